/**
 * The order in which the basins of a field join. They can only join at saddles, so only these are
 * sorted, and each finds the basins around it by walking downhill.
 */
import type { ThreadOptions } from "../../../parallel/run.ts";
import { sortByHeight } from "../heights.ts";
import type { LinkCounts } from "../link_counts.ts";
import type { Slope } from "./slope.ts";

/** The minima of a slope. At `saddles[k]`, the basin of `minima[k]` joins that of `elders[k]`. */
export interface Merges {
  /** In the order in which they join; then the lowest of each component, which never do. */
  readonly minima: number[];
  readonly saddles: number[];
  readonly elders: number[];
}

/** Leaves every path of the slope ending at the lowest vertex of its component. */
export function mergeBasins(slope: Slope, links: LinkCounts, options: ThreadOptions): Merges {
  const { neighbors, heights, sign } = slope, pieces = sign > 0 ? links.lower : links.upper;
  const candidates = Int32Array.from(links.vertices.filter((_, row) => pieces[row] > 1));
  const sorted = sortByHeight(candidates, (vertex) => heights[vertex], options);
  const merges: Merges = { minima: [], saddles: [], elders: [] }, lower: number[] = [];
  for (const saddle of sign > 0 ? sorted : sorted.reverse()) {
    neighbors.load(saddle);
    for (let k = neighbors.begin; k < neighbors.end; k++) {
      if (slope.isBelow(neighbors.list[k], saddle)) lower.push(neighbors.list[k]);
    }
    for (let elder = slope.bottom(lower.pop()!); lower.length > 0;) {
      let basin = slope.bottom(lower.pop()!);
      if (basin === elder) continue;
      if (slope.isBelow(basin, elder)) [basin, elder] = [elder, basin];
      slope.drain(basin, elder);
      merges.minima.push(basin);
      merges.saddles.push(saddle);
      merges.elders.push(elder);
    }
  }
  links.vertices.forEach((vertex, row) => {
    if (pieces[row] === 0 && slope.bottom(vertex) === vertex) merges.minima.push(vertex);
  });
  return merges;
}

/** The value at which the basin of `minima[k]` joins a deeper one; infinite if it never does. */
export function deathOf({ heights, sign }: Slope, { saddles }: Merges, k: number): number {
  return k < saddles.length ? heights[saddles[k]] : sign * Infinity;
}
