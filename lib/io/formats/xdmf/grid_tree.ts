/** Flattens the tree of `<Grid>` elements into leaves, each with its name and its time. */
import { groupBy } from "../../../core/arrays.ts";
import { checkLimit } from "../../../core/limits.ts";
import { quote } from "../../source/source.ts";
import { nameNestedBlocks } from "../selection.ts";
import type { DataItems } from "./data_items.ts";
import { attributeOf, childrenOf, type Element, keywordOf } from "./element.ts";

/** A grid that has cells, or a set of one. */
export interface Leaf {
  readonly name: string;
  readonly path: string[];
  readonly grid: Element;
  readonly set?: Element;
  readonly isExtra: boolean;
  /** The grid of the domain that it lies in. */
  readonly top: Element;
  readonly time?: number;
  /** The temporal collection that it lies in. */
  readonly track?: Element;
}

export interface GridTree {
  readonly times: number[];
  readonly leaves: Leaf[];
}

type Place = Pick<Leaf, "path" | "top" | "time" | "track">;

export async function readGridTree(items: DataItems): Promise<GridTree> {
  const { source, document } = items, leaves: Omit<Leaf, "name">[] = [];
  let visits = 0;
  const visit = async (grid: Element, place: Place, depth: number): Promise<void> => {
    checkLimit(source.limits, "xmlDepth", depth, () => source.where(grid.at));
    if (++visits > document.mostVisits) {
      throw source.error(grid.at, "a tree of grids", "includes that repeat");
    }
    const kind = keywordOf(grid, "GridType") ?? "uniform", children = followed(items, grid, "Grid");
    const isTemporal = kind === "collection" && keywordOf(grid, "CollectionType") === "temporal";
    const times = await timesOf(items, grid, children.length);
    const here = isTemporal
      ? { ...place, track: place.track ?? grid }
      : { ...place, time: times[0] ?? place.time };
    if (kind !== "collection" && kind !== "tree") {
      leaves.push({ ...here, grid, isExtra: false });
      followed(items, grid, "Set").forEach((set, k) => {
        leaves.push({
          ...here,
          grid,
          set,
          isExtra: true,
          path: [...here.path, attributeOf(set, "Name") ?? `set_${k}`],
        });
      });
      return;
    }
    for (const [k, child] of children.entries()) {
      // The steps of a collection are one block, whatever each is called.
      await visit(
        child,
        isTemporal
          ? { ...here, time: times[k] ?? k }
          : { ...here, path: [...here.path, nameOf(child, k)] },
        depth + 1,
      );
    }
  };
  const tops = followed(items, document.root, "Domain").flatMap((domain) =>
    followed(items, domain, "Grid")
  );
  if (tops.length === 0) throw source.error(document.root.at, "a <Grid> in a <Domain>", "none");
  for (const [k, top] of tops.entries()) await visit(top, { path: [nameOf(top, k)], top }, 0);
  const times = new Set(leaves.flatMap(({ time }) => time ?? []));
  return { times: [...times].sort((a, b) => a - b), leaves: nameNestedBlocks(leaves) };
}

/** The leaves of a step. A temporal collection that lacks its time gives the last one before it. */
export function leavesAt({ times, leaves }: GridTree, step: number): Leaf[] {
  const now = times[step], shown = new Map<Element | undefined, number>();
  for (const [track, members] of groupBy(leaves, ({ track }) => track)) {
    const latest = members.reduce(
      (best, { time = Infinity }) => time <= now ? Math.max(best, time) : best,
      -Infinity,
    );
    shown.set(track, track ? latest : now);
  }
  return leaves.filter(({ time, track }) => time === undefined || time === shown.get(track));
}

/** The children of one name, with references followed. */
export function followed(
  { source, document }: DataItems,
  parent: Element,
  name: string,
): Element[] {
  return childrenOf(parent, name).map((child) => document.follow(source, child));
}

function nameOf(grid: Element, index: number): string {
  return attributeOf(grid, "Name") ?? `grid_${index}`;
}

/** The time of a grid, or those of the `count` grids in it. */
async function timesOf(items: DataItems, grid: Element, count: number): Promise<number[]> {
  const [time] = followed(items, grid, "Time");
  if (!time) return [];
  const text = attributeOf(time, "Value");
  let times = text?.split(/\s+/).map((word) => Number(word.replace(/d/i, "e"))) ??
    Array.from(await items.readFloat64(items.itemsIn(time, 1)[0]));
  const kind = keywordOf(time, "TimeType", "Type"), [start, stride] = times;
  if (kind === "hyperslab") {
    times = Array.from({ length: count || 1 }, (_, k) => start + k * stride);
  }
  if (kind === "range") times = count > 0 ? [] : [start];
  if (times.every(Number.isFinite)) return times;
  throw items.source.error(time.at, "finite times", quote(text ?? times.join(" ")));
}
