import * as observablePlot from "@observablehq/plot";

/** Observable Plot's marks and transforms, in the version that `plot` draws with. */
export const Plot: typeof observablePlot = observablePlot;

/**
 * Plot's own marks, which Plot documents.
 * @ignore
 */
export type Markish = observablePlot.Markish;

/**
 * Plot's own options, less the two that `plot` sets.
 * @ignore
 */
export type ChartOptions = Omit<observablePlot.PlotOptions, "document" | "figure">;
