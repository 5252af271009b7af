// What the page hands its script.

export interface PlotData {
  /** Master angle in deg. */
  readonly x: readonly number[];
  readonly series: readonly {
    readonly label: string;
    readonly role: "servo" | "load" | "limit";
    readonly values: readonly (number | null)[];
  }[];
}

export interface PageData {
  /** By the number in each element's data-plot. */
  readonly plots: readonly PlotData[];
  /** By the number in each element's data-drawing: its content at evenly spaced master angles. */
  readonly drawings: readonly (readonly string[])[];
}
