// The two charts that are not against a shared cursor's axis alone: the cyclogram, and torque against speed.
import { gearing, loadCases, torqueIn } from "../analysis/torque.js";
import type { Axis } from "../machine/machine.js";
import { DEGREE, TURN } from "../math/angle.js";
import { curveAt } from "../math/curve.js";
import { rangeOf } from "../math/levels.js";
import { evenlySpaced, largest, mean } from "../math/lists.js";
import { figure, RPM } from "../text/format.js";
import { COLOURS } from "./colours.js";
import { html, type Markup } from "./html.js";

const LANE = 54;
const LEFT = 130;
const PER_DEGREE = 2.2;

function polyline(points: readonly (readonly number[])[], colour: string): Markup {
  return html`<polyline fill="none" stroke="${colour}" stroke-width="2" points="${points.map((point) => point.map((value) => value.toFixed(1))).join(" ")}"/>`;
}

/** Every load's position in a lane of its own, with the dwells shaded. */
export function cyclogramChart(axes: readonly Axis[]): Markup {
  const across = (angle: number): number => Math.round(10 * (LEFT + (angle / DEGREE) * PER_DEGREE)) / 10;
  const bottom = axes.length * LANE;
  const lanes = axes.map(({ name, reference: { output } }, lane) => {
    const { least, most } = rangeOf(output);
    const height = (angle: number): number =>
      (lane + 1) * LANE - 8 - ((curveAt(output, angle).value - least) / (most - least || 1)) * (LANE - 16);
    const dwells = output.pieces.filter(({ still }) => still);
    return html`${dwells.map(({ from, to }) => html`<rect class="dwell" x="${across(from)}" y="${lane * LANE + 3}" width="${figure(across(to) - across(from))}" height="${LANE - 6}"/>`)}
<text x="${LEFT - 10}" y="${lane * LANE + LANE / 2 + 4}" text-anchor="end">${name.length > 18 ? `${name.slice(0, 17)}…` : name}</text>
${polyline(
  evenlySpaced(0, TURN, 360).map((angle) => [across(angle), height(angle)]),
  COLOURS.load,
)}`;
  });
  const grid = evenlySpaced(0, 360, 12).map((degrees) => {
    const x = across(degrees * DEGREE);
    return html`<line class="grid" x1="${x}" x2="${x}" y2="${bottom}"/><text x="${x}" y="${bottom + 15}" text-anchor="middle">${degrees}°</text>`;
  });
  return html`<svg class="chart" role="img" aria-label="Cyclogram" viewBox="0 0 ${across(TURN) + 20} ${bottom + 22}">${lanes}${grid}
<line id="cyclogram-cursor" class="cursor" data-per-degree="${PER_DEGREE}" x1="${LEFT}" x2="${LEFT}" y2="${bottom}"/></svg>`;
}

const PLOT = { left: 56, top: 12, width: 350, height: 190 };

/** The size of the torque against the size of the speed through one cycle, with the RMS point and the motor's limits. */
export function torqueSpeedChart(axis: Axis, speed: number, rms: number): Markup {
  const { maxSpeed, peakTorque, ratedTorque } = axis.servo;
  const rpmAt = (master: number): number =>
    Math.abs(gearing(axis) * curveAt(axis.reference.input, master).d1 * speed) / RPM;
  const path = loadCases(axis).flatMap((loadCase) =>
    evenlySpaced(loadCase.from + 1e-9, loadCase.to - 1e-9, 2 + Math.ceil((loadCase.to - loadCase.from) / DEGREE)).map(
      (master) => [rpmAt(master), Math.abs(torqueIn(axis, loadCase, master, speed))],
    ),
  );
  const rpmLimit = maxSpeed && maxSpeed / RPM;
  const [fastest, strongest] = [rpmLimit, Math.max(peakTorque ?? 0, ratedTorque ?? 0)].map(
    (limit, part) => 1.1 * largest([limit ?? 0, ...path.map((point) => point[part])]) || 1,
  );
  const x = (rpm: number): number => Math.round(PLOT.left + (rpm / fastest) * PLOT.width);
  const y = (torque: number): number => Math.round(PLOT.top + (1 - torque / strongest) * PLOT.height);
  const ticks = (most: number): number[] => {
    const decade = 10 ** Math.floor(Math.log10(most / 2));
    const step = [1, 2, 5].map((multiple) => multiple * decade).find((size) => most / size <= 6) ?? 10 * decade;
    return evenlySpaced(0, Math.floor(most / step) * step, Math.floor(most / step));
  };
  const zone = (torque: number | undefined, name: string): Markup | false =>
    torque !== undefined &&
    html`<rect class="zone" x="${x(0)}" y="${y(torque)}" width="${x(rpmLimit ?? fastest) - x(0)}" height="${y(0) - y(torque)}"/><text x="${x(rpmLimit ?? fastest) - 4}" y="${y(torque) + 13}" text-anchor="end">${name}</text>`;
  const meanRpm = mean(evenlySpaced(0, TURN, 360).map(rpmAt));
  return html`<svg class="chart" role="img" aria-label="Torque against speed" viewBox="0 0 420 240">
${ticks(fastest).map((rpm) => html`<line class="grid" x1="${x(rpm)}" x2="${x(rpm)}" y1="${PLOT.top}" y2="${y(0)}"/><text x="${x(rpm)}" y="${y(0) + 15}" text-anchor="middle">${figure(rpm)}</text>`)}
${ticks(strongest).map((torque) => html`<line class="grid" x1="${x(0)}" x2="${x(fastest)}" y1="${y(torque)}" y2="${y(torque)}"/><text x="${x(0) - 6}" y="${y(torque) + 4}" text-anchor="end">${figure(torque)}</text>`)}
${zone(peakTorque, "peak")}${zone(ratedTorque, "rated")}
${rpmLimit !== undefined && html`<line stroke="${COLOURS.limit}" x1="${x(rpmLimit)}" x2="${x(rpmLimit)}" y1="${PLOT.top}" y2="${y(0)}"/>`}
${polyline(
  path.map(([rpm, torque]) => [
    PLOT.left + (rpm / fastest) * PLOT.width,
    PLOT.top + (1 - torque / strongest) * PLOT.height,
  ]),
  COLOURS.servo,
)}
<circle cx="${x(meanRpm)}" cy="${y(rms)}" r="4"/><text x="${x(meanRpm) + 7}" y="${y(rms) + 4}">RMS</text>
<text x="${x(fastest / 2)}" y="236" text-anchor="middle">rpm</text><text transform="translate(12 ${y(strongest / 2)}) rotate(-90)" text-anchor="middle">N·m</text></svg>`;
}
