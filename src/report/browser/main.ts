// The report's script: plots with one cursor, and mechanisms that follow it.
import uPlot from "uplot";
import { COLOURS } from "../colours.js";
import type { PageData, PlotData } from "../page-data.js";

const PLOT_HEIGHT = 150;
const PLAY_DEGREES_PER_MS = 0.09;

const byId = <Kind extends Element>(id: string): Kind => document.querySelector(`#${id}`) as Kind;
const data: PageData = JSON.parse(byId("data").textContent ?? "");
const slider = byId<HTMLInputElement>("angle");
const plots: { readonly plot: uPlot; readonly readout: Element }[] = [];
let moving = false;

function show(angle: number): void {
  // Setting one plot's cursor calls back here.
  if (moving) return;
  moving = true;
  slider.value = `${angle}`;
  byId("shown").textContent = `${angle.toFixed(1)}°`;
  const cursor = byId<SVGElement>("cyclogram-cursor");
  cursor.setAttribute("transform", `translate(${angle * Number(cursor.dataset.perDegree)} 0)`);
  for (const drawing of document.querySelectorAll<SVGElement>("[data-drawing]")) {
    const poses = data.drawings[Number(drawing.dataset.drawing)];
    drawing.innerHTML = poses[Math.round((angle / 360) * (poses.length - 1))];
  }
  for (const { plot, readout } of plots) {
    plot.setCursor({ left: plot.valToPos(angle, "x"), top: 0 });
    readout.textContent = `${plot.data[1][plot.valToIdx(angle)] ?? ""}`;
  }
  moving = false;
}

function addPlot(holder: HTMLElement, { x, series }: PlotData): void {
  const lines = series.map(({ label, role }) => ({
    label,
    stroke: COLOURS[role],
    width: role === "limit" ? 1 : 1.5,
    dash: role === "limit" ? [5, 4] : [],
    spanGaps: true,
    pxAlign: false,
    points: { show: false },
  }));
  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: PLOT_HEIGHT,
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: { x: { time: false } },
    axes: [
      { incrs: [30, 60, 90], size: 28, values: (_, ticks) => ticks.map((tick) => `${tick}°`) },
      { size: 70, space: 24 },
    ],
    series: [{}, ...lines],
    hooks: { setCursor: [({ cursor }) => void (typeof cursor.idx === "number" && show(x[cursor.idx]))] },
  };
  const plot = new uPlot(options, [[...x], ...series.map(({ values }) => [...values])], holder);
  const readout = document.createElement("output");
  holder.previousElementSibling?.append(readout);
  plots.push({ plot, readout });
  new ResizeObserver(() => plot.setSize({ width: holder.clientWidth, height: PLOT_HEIGHT })).observe(holder);
}

function togglePlaying(button: HTMLElement): void {
  const playing = (): boolean => button.textContent === "Pause";
  button.textContent = playing() ? "Play" : "Pause";
  const [from, start] = [Number(slider.value), performance.now()];
  const frame = (): void => {
    if (!playing()) return;
    show((from + (performance.now() - start) * PLAY_DEGREES_PER_MS) % 360);
    requestAnimationFrame(frame);
  };
  frame();
}

for (const holder of document.querySelectorAll<HTMLElement>("[data-plot]"))
  addPlot(holder, data.plots[Number(holder.dataset.plot)]);
slider.addEventListener("input", () => show(Number(slider.value)));
byId<HTMLElement>("play").addEventListener("click", ({ target }) => togglePlaying(target as HTMLElement));
