/** Reads CGNS: every zone of every base, or the zones, patches and families that are asked for. */
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import { lengthOf } from "../../hdf5/dataset.ts";
import { withHdf5 } from "../../hdf5/group.ts";
import { isHdf5 } from "../../hdf5/signature.ts";
import type { Source } from "../../source/source.ts";
import { buildGeometry, type Piece, withStepFields } from "../blocks/geometry.ts";
import { chooseBlocks, chooseStep } from "../selection.ts";
import { withAdf } from "./adf_tree.ts";
import { type Catalog, readCatalog, stepOf, type Zone, type ZoneStep } from "./catalog.ts";
import { Hdf5CgnsNode } from "./hdf5_tree.ts";
import type { CgnsNode } from "./node.ts";
import { listFields, readSolutions, type ZoneRuns } from "./solutions.ts";
import { StructuredCells } from "./structured.ts";
import { UnstructuredCells } from "./unstructured.ts";
import { readPositions } from "./zone_arrays.ts";

/** What is left out, by its label in a zone. */
const SKIPPED = ["ZoneSubRegion_t", "RigidGridMotion_t"];

/** A zone at the step being read, with those of its regions that were chosen. */
interface ChosenZone {
  readonly zone: Zone;
  readonly node: CgnsNode;
  readonly step: ZoneStep;
  readonly regions: readonly { name: string; path: readonly string[] }[];
}

export function describeCgns(source: Source): Promise<Contents> {
  return withTree(source, true, (root, catalog) => {
    const { times, zones, blocks } = catalog;
    const fields = zones.map((zone) =>
      listFields(nodeAt(root, zone.path), zone, zone.steps.at(-1)!)
    );
    return {
      times,
      blocks: blocks.map(({ name }) => name),
      pointFields: [...new Set(fields.flatMap(({ pointFields }) => [...pointFields.keys()]))],
      cellFields: [...new Set(fields.flatMap(({ cellFields }) => [...cellFields.keys()]))],
    };
  });
}

export function readCgnsTimes(source: Source): Promise<number[]> {
  return withTree(source, source.options.blocks !== undefined, (_, { times }) => times);
}

export function readCgns(source: Source): Promise<Mesh> {
  return withTree(source, source.options.blocks !== undefined, async (root, catalog) => {
    const chosen = chooseZones(source, root, catalog);
    const version = JSON.stringify(chosen.map(({ zone, step }) => [zone.path, step.grid]));
    const { geometry, runs } = await source.remember("cgns geometry", version, async () => {
      const pieces = [];
      for (const zone of chosen) {
        pieces.push(readZone(zone, catalog.version));
        await source.progress.reach(0.5 * pieces.length / chosen.length);
      }
      return { geometry: buildGeometry(source, pieces), runs: pieces.map(({ rows }) => rows) };
    });
    const fields = chosen.map(({ node, zone, step }, k) =>
      readSolutions(node, zone, step, runs[k])
    );
    return withStepFields(source, geometry, fields);
  });
}

function withTree<Result>(
  source: Source,
  withParts: boolean,
  read: (root: CgnsNode, catalog: Catalog) => Result | Promise<Result>,
): Promise<Result> {
  const start = async (root: CgnsNode): Promise<Result> =>
    await read(
      root,
      await source.remember("cgns catalog", withParts, () => readCatalog(root, withParts)),
    );
  return isHdf5(source)
    ? withHdf5(source, (root) => start(new Hdf5CgnsNode(root)))
    : withAdf(source, start);
}

function nodeAt(from: CgnsNode, path: readonly string[]): CgnsNode {
  return path.reduce((node, name) => node.child(name), from);
}

function chooseZones(source: Source, root: CgnsNode, catalog: Catalog): ChosenZone[] {
  const index = chooseStep(source, catalog.times.length), { blocks } = source.options;
  const asked = new Set(chooseBlocks(source, catalog.blocks).map(({ name }) => name));
  return catalog.zones.flatMap((zone) => {
    const step = stepOf(zone, catalog, index);
    const regions = zone.regions
      .filter(({ path, names }) => blocks ? names.some((name) => asked.has(name)) : !path.length)
      .map(({ path, names }) => ({ path, name: names.find((name) => asked.has(name))! }));
    if (!step.isPresent || regions.length === 0 || lengthOf(zone.pointSizes) === 0) return [];
    return [{ zone, node: nodeAt(root, zone.path), step, regions }];
  });
}

function readZone(chosen: ChosenZone, version: number): Piece & { rows: ZoneRuns } {
  const { zone: { isStructured, pointSizes, cellSizes, cellDimension }, node, step } = chosen;
  const positions = readPositions(node.child(step.grid), pointSizes);
  const all = isStructured
    ? new StructuredCells(pointSizes)
    : new UnstructuredCells(node, pointSizes[0], cellDimension, version);
  const runs = chosen.regions.map(({ name, path }) => ({
    name,
    ...path.length > 0 ? all.part(nodeAt(node, path)) : all.whole(),
  }));
  const rows = runs.map(({ cells, rows }) => ({ count: cells.cellTypes.length, rows }));
  const whole = rows.find((run) => !run.rows);
  if (whole && whole.count !== lengthOf(cellSizes)) {
    node.source.warn(`${node.path} states ${lengthOf(cellSizes)} cells, and has ${whole.count}`);
  }
  for (const { path } of node.children(...SKIPPED)) node.source.warn(`skipped ${path}`);
  return { positions, runs, rows };
}
