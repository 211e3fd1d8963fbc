/** The zones, patches, solutions and times of a CGNS file, as names that outlast the open file. */
import { groupBy } from "../../../core/arrays.ts";
import { type Block, nameNestedBlocks } from "../selection.ts";
import type { CgnsNode } from "./node.ts";

/** A zone, or a part of one. */
export interface Region {
  /** The nodes that lead to it from the zone; none for the zone itself. */
  readonly path: readonly string[];
  /** Its own name, then others by which it can be asked for, such as that of its family. */
  readonly names: readonly string[];
}

export interface Zone {
  /** Its base, then itself. */
  readonly path: readonly string[];
  readonly cellDimension: number;
  readonly spaceDimension: number;
  readonly isStructured: boolean;
  /** How many points and cells it has along each axis; an unstructured zone has one axis. */
  readonly pointSizes: readonly number[];
  readonly cellSizes: readonly number[];
  readonly regions: readonly Region[];
  readonly times: readonly number[];
  /** For each of `times`; there is one step if there are none. */
  readonly steps: readonly ZoneStep[];
}

export interface ZoneStep {
  readonly isPresent: boolean;
  readonly grid: string;
  readonly solutions: readonly string[];
}

export interface Catalog {
  readonly version: number;
  readonly times: number[];
  readonly zones: readonly Zone[];
  readonly blocks: readonly Block[];
}

const GRID = "GridCoordinates";

/** Patches and sections are most of the nodes in a file, so they are listed only `withParts`. */
export function readCatalog(root: CgnsNode, withParts: boolean): Catalog {
  const [version = 4] = root.find("CGNSLibraryVersion")?.numbers() ?? [];
  const bases = root.children("CGNSBase_t");
  if (bases.length === 0) throw root.error("a CGNS base", "none");
  const found = bases.flatMap((base) => {
    const steps = readBaseSteps(base);
    return base.children("Zone_t").map((node) => ({
      base,
      steps,
      node,
      path: [base.name, node.name],
    }));
  });
  const zones = nameNestedBlocks(found).map(({ base, steps, node, name, path }): Zone => ({
    path,
    ...readSizes(base, node),
    regions: withParts ? readRegions(node, name, base.name) : [{ path: [], names: [name] }],
    times: steps.times,
    steps: readZoneSteps(node, steps),
  }));
  const lists = [...new Set(zones.map(({ times }) => times))].filter(({ length }) => length > 0);
  const times = lists.length === 1
    ? [...lists[0]]
    : [...new Set(lists.flat())].sort((a, b) => a - b);
  const regions = zones.flatMap((zone) => zone.regions);
  const own = regions.filter(({ path }) => path.length === 0).map(({ names }) => names[0]);
  const others = new Set(regions.flatMap(({ names }) => names));
  for (const name of own) others.delete(name);
  const blocks = [
    ...own.map((name) => ({ name })),
    ...Array.from(others, (name) => ({ name, isExtra: true })),
  ];
  return { version, times, zones, blocks };
}

/** What a zone has at a step of the file. Where bases differ in their times, it is its latest. */
export function stepOf({ times, steps }: Zone, catalog: Catalog, step: number): ZoneStep {
  const time = catalog.times[step];
  return steps[times[step] === time ? step : times.findLastIndex((own) => own <= time)] ?? steps[0];
}

function readSizes(base: CgnsNode, zone: CgnsNode) {
  const [cellDimension, spaceDimension = cellDimension] = base.readInt32();
  if (!(cellDimension >= 0 && cellDimension <= 3)) {
    throw base.error("a cell dimension up to 3", cellDimension ?? "none");
  }
  const isStructured = zone.find("ZoneType")?.text() !== "Unstructured";
  const sizes = [...zone.readInt32()], rank = isStructured ? Math.floor(sizes.length / 3) : 1;
  if (rank < 1 || rank > 3 || sizes.length < 2 || sizes.some((size) => size < 0)) {
    throw zone.error("counts of points and cells", `[${sizes.slice(0, 9)}]`);
  }
  const pointSizes = sizes.slice(0, rank);
  const cellSizes = isStructured ? pointSizes.map((size) => Math.max(1, size - 1)) : [sizes[1]];
  return { cellDimension, spaceDimension, isStructured, pointSizes, cellSizes };
}

function readRegions(zone: CgnsNode, name: string, base: string): Region[] {
  const familiesOf = (node: CgnsNode): string[] =>
    node.children("FamilyName_t", "AdditionalFamilyName_t").map((family) => family.text());
  const patches = zone.children("ZoneBC_t").flatMap((list) =>
    list.children("BC_t").map((patch) => ({
      path: [list.name, patch.name],
      names: [patch.name, ...familiesOf(patch)],
    }))
  );
  // A boundary condition often has a section of its name, with the same faces.
  const taken = new Set([name, ...patches.flatMap(({ names }) => names)]);
  const sections = zone.children("Elements_t").filter((section) => !taken.has(section.name))
    .map((section) => ({ path: [section.name], names: [section.name] }));
  const whole = { path: [], names: [name, ...familiesOf(zone), base] };
  return [whole, ...patches, ...sections];
}

interface BaseSteps {
  readonly times: number[];
  /** The names of the zones at each step, if they change. */
  readonly zones?: string[][];
}

function readBaseSteps(base: CgnsNode): BaseSteps {
  const [data] = base.children("BaseIterativeData_t");
  const stored = data?.find("TimeValues") ?? data?.find("IterationValues");
  const times = stored?.numbers().slice(0, data.readInt32()[0]) ?? [];
  const pointers = data?.find("ZonePointers");
  if (pointers?.shape[2] !== times.length) return { times };
  const names = pointers.textRows().map((path) => path.split("/").at(-1)!);
  const most = pointers.shape[1];
  return { times, zones: times.map((_, step) => names.slice(step * most, (step + 1) * most)) };
}

function readZoneSteps(zone: CgnsNode, { times, zones }: BaseSteps): ZoneStep[] {
  const all = zone.children("FlowSolution_t", "DiscreteData_t").map(({ name }) => name);
  const [data] = zone.children("ZoneIterativeData_t");
  if (times.length === 0) return [{ isPresent: true, grid: GRID, solutions: all }];
  const pointersLike = (pattern: RegExp): string[][] =>
    (data?.childNames() ?? []).filter((name) => pattern.test(name))
      .map((name) => data.child(name).textRows().map((path) => path.split("/").at(-1)!));
  const [grids] = pointersLike(/^GridCoordinatesPointers$/);
  const known = new Set(all);
  let pointers = pointersLike(/^(FlowSolution|DiscreteData).*Pointers$/);
  if (!pointers.flat().some((name) => known.has(name))) {
    pointers = guessPointers(all, times.length);
  }
  const changing = new Set(pointers.flat()), steady = all.filter((name) => !changing.has(name));
  const isNode = (name?: string): name is string => !!name && name !== "Null";
  return times.map((_, step) => ({
    isPresent: zones?.[step].includes(zone.name) ?? true,
    grid: isNode(grids?.[step]) ? grids[step] : GRID,
    solutions: [...new Set(pointers.map((names) => names[step]).filter(isNode)), ...steady],
  }));
}

/** Without pointers, solutions that differ only by a number and are one for each step are the steps. */
function guessPointers(solutions: readonly string[], stepCount: number): string[][] {
  const names = solutions.toSorted((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return [...groupBy(names, (name) => name.replace(/[\d.]+/g, "")).values()]
    .filter(({ length }) => length === stepCount);
}
