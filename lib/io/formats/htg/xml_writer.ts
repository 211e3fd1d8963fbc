import { BitWriter } from "../../../algorithms/bit_vector.ts";
import type { Field } from "../../../data/fields/field.ts";
import { levelSizes } from "../../../data/hypertree/descriptor.ts";
import type { Forest } from "../../../data/hypertree/forest.ts";
import { forestOf, type HyperTreeGrid } from "../../../data/hypertree/hyper_tree_grid.ts";
import { arrayTag, compressed, fieldBytes, sizes } from "../vtk/xml/writer.ts";
import { type BitArray, packedBytes } from "./xml_bits.ts";

type Arrays = Iterable<readonly [name: string, array: Field | BitArray]>;

const encoder = new TextEncoder();

/** A grid as a `.htg` file of version 2, with its arrays appended as raw bytes. */
export async function* writeHtg(
  grid: HyperTreeGrid,
  compress: boolean,
): AsyncGenerator<Uint8Array> {
  const { coordinates, branchFactor, transposed } = grid;
  const sections: Record<string, Arrays> = {
    Grid: coordinates.map((
      values,
      axis,
    ) => [`${"XYZ"[axis]}Coordinates`, { values, components: 1 }]),
    Trees: treeArrays(forestOf(grid)),
    CellData: grid.cellFields,
  };
  const lines = [
    '<?xml version="1.0"?>',
    '<VTKFile type="HyperTreeGrid" version="2.0" byte_order="LittleEndian" header_type="UInt64"' +
    (compress ? ' compressor="vtkZLibDataCompressor">' : ">"),
    `  <HyperTreeGrid BranchFactor="${branchFactor}" TransposedRootIndexing="${+transposed}" ` +
    `Dimensions="${coordinates.map(({ length }) => length).join(" ")}">`,
  ];
  const appended: Uint8Array[] = [];
  let offset = 0;
  for (const [section, arrays] of Object.entries(sections)) {
    lines.push(`    <${section}>`);
    for (const [name, array] of arrays) {
      const isBits = "words" in array;
      const bytes = isBits ? packedBytes(array) : fieldBytes(name, array);
      const count = isBits ? array.length : array.values.length / array.components;
      const tuples = ` NumberOfTuples="${count}"`;
      const tag = isBits
        ? `<DataArray type="Bit" Name="${name}"${tuples} format="appended" offset="${offset}"/>`
        : arrayTag(name, array, offset, tuples);
      lines.push(`      ${tag}`);
      for (const chunk of compress ? await compressed(bytes) : [sizes([bytes.length]), bytes]) {
        appended.push(chunk);
        offset += chunk.length;
      }
    }
    lines.push(`    </${section}>`);
  }
  lines.push("  </HyperTreeGrid>", '  <AppendedData encoding="raw">', "   _");
  yield encoder.encode(lines.join("\n"));
  yield* appended;
  yield encoder.encode("\n  </AppendedData>\n</VTKFile>\n");
}

/** In the order in which VTK looks for them. */
function treeArrays(forest: Forest): Arrays {
  const { refined, starts, treeIndices, masked, cellCount, rootGrid } = forest;
  const descriptors = new BitWriter(), allSizes: number[] = [];
  const depths = Uint32Array.from(treeIndices, (index, tree) => {
    const begin = starts[tree], end = starts[tree + 1];
    const own = levelSizes(refined, [begin, end], rootGrid.childCount, `Tree ${index}`);
    descriptors.append(refined.words, begin, end - own.at(-1)!);
    allSizes.push(...own);
    return own.length;
  });
  const integers = (values: Iterable<number>): Field => ({
    values: BigInt64Array.from(values, BigInt),
    components: 1,
  });
  return [
    ["Descriptors", { words: descriptors.finish(), length: descriptors.length }],
    ["NumberOfVerticesPerDepth", integers(allSizes)],
    ["TreeIds", integers(treeIndices)],
    ["DepthPerTree", { values: depths, components: 1 }],
    ...masked ? [["Mask", { words: masked, length: cellCount }] as const] : [],
  ];
}
