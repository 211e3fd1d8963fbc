/** VTKHDF: one data set in the group `VTKHDF`, or several in groups below it. */
import { checkLimit } from "../../../core/limits.ts";
import type { RegularGrid } from "../../../data/grid/regular_grid.ts";
import type { HyperTreeGrid } from "../../../data/hypertree/hyper_tree_grid.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import { type Hdf5Group, withHdf5 } from "../../hdf5/group.ts";
import { quote, type Source } from "../../source/source.ts";
import {
  BLOCK_FIELD,
  chooseBlocks,
  chooseNestedBlocks,
  chooseStep,
  joinBlocks,
  nameNestedBlocks,
} from "../selection.ts";
import { toGrid, toMesh } from "../vtk/structured.ts";
import { readCellSet } from "./cells.ts";
import { datasetsIn } from "./fields.ts";
import { GRID_TYPES, readGridParts, readLevel } from "./grids.ts";
import { Step, timesOf } from "./step.ts";
import { readTrees } from "./trees.ts";

const NEWEST_VERSION = 2;
const COMPOSITE_TYPES = ["MultiBlockDataSet", "PartitionedDataSetCollection"];
/** The least that a group takes in a file, which bounds how many an assembly can truly have. */
const BYTES_PER_GROUP = 16;

/** A data set of a composite file, or a level of an AMR one. */
interface Leaf {
  readonly path: string[];
  readonly group: Hdf5Group;
}

/** What a file holds. `leaves` is undefined for a single data set. */
interface Layout {
  readonly top: Hdf5Group;
  readonly type: string;
  readonly times: number[];
  readonly leaves?: (Leaf & { name: string })[];
}

export function readVtkHdf(source: Source): Promise<Mesh> {
  return withLayout(source, async ({ top, type, times, leaves }) => {
    const index = chooseStep(source, times.length);
    if (!leaves) {
      chooseBlocks(source, []);
      return await readDataSet(top, index);
    }
    const chosen = chooseNestedBlocks(source, leaves), blocks = [];
    for (const [k, { name, group }] of chosen.entries()) {
      const mesh = type === "OverlappingAMR"
        ? readLevel(top, name, index, chosen[k + 1]?.name)
        : await readDataSet(group, index);
      blocks.push({ name, mesh });
      await source.progress.reach((k + 1) / (chosen.length + 1));
    }
    return joinBlocks(source, blocks);
  });
}

export function describeVtkHdf(source: Source): Promise<Contents> {
  return withLayout(source, ({ top, times, leaves }) => {
    const namesIn = (section: string): string[] => [
      ...new Set(
        (leaves ?? [{ group: top }]).flatMap(({ group }) => [...datasetsIn(group, section).keys()]),
      ),
    ];
    return {
      times,
      blocks: [...new Set(leaves?.map(({ name }) => name))],
      pointFields: namesIn("PointData"),
      cellFields: namesIn("CellData").filter((name) => name !== BLOCK_FIELD),
    };
  });
}

export function readVtkHdfGrid(source: Source): Promise<RegularGrid> {
  return withLayout(source, ({ top, type, times }) => {
    if (!GRID_TYPES.includes(type)) {
      throw top.error("image data", `${quote(type)}; open it with readMesh`);
    }
    const parts = readGridParts(new Step(top, chooseStep(source, times.length)), type);
    return toGrid(source, { at: 0, parts });
  });
}

export function readVtkHdfTrees(source: Source): Promise<HyperTreeGrid> {
  return withLayout(source, ({ top, type, times }) => {
    if (type !== "HyperTreeGrid") {
      throw top.error("a hypertree grid", `${quote(type)}; open it with readMesh`);
    }
    return readTrees(new Step(top, chooseStep(source, times.length)));
  });
}

async function readDataSet(group: Hdf5Group, index: number): Promise<Mesh> {
  const type = typeOf(group), step = new Step(group, index);
  if (type === "UnstructuredGrid" || type === "PolyData") {
    return await readCellSet(step, type === "PolyData");
  }
  if (type === "HyperTreeGrid") return readTrees(step).toMesh();
  if (GRID_TYPES.includes(type)) {
    return toMesh(group.source, { at: 0, parts: readGridParts(step, type) });
  }
  throw group.error("a Type of mesh or grid", type ? quote(type) : "none");
}

/** Version 1.0 did not state it. Empty for a group that is no data set. */
function typeOf(group: Hdf5Group): string {
  return group.textAttribute("Type")?.trim() ??
    (group.attribute("WholeExtent")
      ? "ImageData"
      : group.kindOf("Types") === "dataset"
      ? "UnstructuredGrid"
      : "");
}

function withLayout<Result>(
  source: Source,
  read: (layout: Layout) => Result | Promise<Result>,
): Promise<Result> {
  return withHdf5(source, (root) => {
    const top = root.group("VTKHDF"), type = typeOf(top);
    const [major, minor] = top.numbersAttribute("Version", 2, [1, 0]);
    if (major > NEWEST_VERSION) {
      throw top.error(`a version up to ${NEWEST_VERSION}`, `${major}.${minor}`);
    }
    const isComposite = COMPOSITE_TYPES.includes(type);
    const leaves = type === "OverlappingAMR"
      ? levelsOf(top)
      : isComposite
      ? leavesOf(top, type)
      : undefined;
    // The blocks of a composite file all have the same times, if any.
    const timed = isComposite ? leaves!.find(({ group }) => group.findGroup("Steps"))?.group : top;
    return read({
      top,
      type,
      times: timesOf(timed ?? top),
      leaves: leaves && nameNestedBlocks(leaves),
    });
  });
}

function levelsOf(top: Hdf5Group): Leaf[] {
  const levels = [];
  for (let group; (group = top.findGroup(`Level${levels.length}`));) {
    levels.push({ path: [group.name], group });
  }
  return levels;
}

/** A collection lists each data set once at the top; a multiblock names them only in its assembly. */
function leavesOf(top: Hdf5Group, type: string): Leaf[] {
  const { source } = top,
    assembly = type === "MultiBlockDataSet" ? top.findGroup("Assembly") : undefined;
  let visited = 0;
  const walk = (parent: Hdf5Group, above: string[]): Leaf[] =>
    parent.names().flatMap((name) => {
      checkLimit(
        source.limits,
        "xmlDepth",
        above.length,
        () => `${source.name}, at ${parent.path}`,
      );
      if (++visited > source.size / BYTES_PER_GROUP) {
        throw parent.error("a tree of blocks", "links that repeat");
      }
      const group = parent.findGroup(name), path = [...above, name];
      if (!group) {
        return [];
      }
      return typeOf(group) ? { path, group } : assembly ? walk(group, path) : [];
    });
  const leaves = walk(assembly ?? top, []);
  if (assembly) return leaves;
  const indexOf = ({ group }: Leaf): number => group.numbersAttribute("Index", 1, [0])[0];
  return leaves.map((leaf) => ({ ...leaf, index: indexOf(leaf) })).sort((a, b) =>
    a.index - b.index
  );
}
