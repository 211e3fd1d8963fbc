/** Hypertree grids: bits that say, tree by tree and level by level, which cells are refined. */
import { rankBits } from "../../../algorithms/bit_vector.ts";
import { sum } from "../../../data/hypertree/descriptor.ts";
import {
  assembleHyperTreeGrid,
  type HyperTreeGrid,
} from "../../../data/hypertree/hyper_tree_grid.ts";
import { toRootGrid } from "../../../data/hypertree/root_grid.ts";
import { StoredTrees } from "../htg/stored_trees.ts";
import { unpackedBits } from "../htg/xml_bits.ts";
import { blamingFile } from "../mesh_parts.ts";
import { readListedFields } from "./fields.ts";
import { readAxes } from "./grids.ts";
import { readCounts, slabOf, type Step } from "./step.ts";

export function readTrees(step: Step): HyperTreeGrid {
  const { group } = step, { source } = group;
  const input = {
    branchFactor: group.numbersAttribute("BranchFactor", 1)[0],
    transposed: group.numbersAttribute("TransposedRootIndexing", 1, [0])[0] !== 0,
    coordinates: readAxes(step, group.numbersAttribute("Dimensions", 3)),
  };
  const trees = new StoredTrees(source, blamingFile(source, 0, () => toRootGrid(input)));
  const next = new Map<string, number>();
  const take = (name: string, count: number) => {
    const first = next.get(name) ?? step.offset(`${name}Offsets`);
    next.set(name, first + count);
    return { first, count };
  };
  // Each partition starts on a new byte.
  const takeBits = (name: string, length: number) =>
    unpackedBits(group.dataset(name).readUint8(slabOf(take(name, Math.ceil(length / 8)))), length);
  const parts = step.parts("NumberOfTrees"),
    bitCounts = readCounts(group, "DescriptorsSize", parts);
  const hasMask = (group.findDataset("Mask")?.length ?? 0) > 0;
  readCounts(group, "NumberOfTrees", parts).forEach((treeCount, part) => {
    const [indices, depths] = ["TreeIds", "DepthPerTree"].map((name) =>
      readCounts(group, name, take(name, treeCount))
    );
    const levels = readCounts(
      group,
      "NumberOfCellsPerTreeDepth",
      take("NumberOfCellsPerTreeDepth", sum(depths)),
    );
    const descriptor = rankBits(takeBits("Descriptors", bitCounts[part]).words);
    let level = 0, end = 0;
    indices.forEach((index, tree) => {
      const sizes = levels.slice(level, level += depths[tree]), begin = end;
      end += sum(sizes.slice(0, -1));
      if (end > bitCounts[part]) throw group.error(`${end} bits in Descriptors`, bitCounts[part]);
      trees.add({ index, at: 0, descriptor, span: [begin, end], sizes });
    });
    if (hasMask) trees.mask.append(takeBits("Mask", sum(levels)).words, 0, sum(levels));
  });
  const fields = readListedFields(step, "CellData", { first: 0, count: trees.cellCount });
  return blamingFile(source, 0, () => assembleHyperTreeGrid(trees.finish(), fields));
}
