/**
 * VTK's `.htg`. Versions 0 and 1 have a `<Tree>` element per tree, with its own descriptor, mask and
 * fields. Version 2 has one array of each for all trees. All list cells breadth first, tree by tree,
 * but for the fields of version 0.
 */
import { rankBits } from "../../../algorithms/bit_vector.ts";
import { arrayTypeOf, isNumericArray, type NumericArray } from "../../../core/arrays.ts";
import { LimitError, MeshframeError } from "../../../core/errors.ts";
import { gatherFields } from "../../../data/fields/gather_fields.ts";
import { sum } from "../../../data/hypertree/descriptor.ts";
import {
  assembleHyperTreeGrid,
  type HyperTreeGrid,
} from "../../../data/hypertree/hyper_tree_grid.ts";
import { checkDepth } from "../../../data/hypertree/limits.ts";
import { type RootGrid, toRootGrid } from "../../../data/hypertree/root_grid.ts";
import { joinArrays } from "../../../data/mesh/append_meshes.ts";
import { scalarTypeOf } from "../../source/scalar_types.ts";
import { quote, type Source } from "../../source/source.ts";
import type { FieldPart } from "../mesh_parts.ts";
import { XmlArrays } from "../vtk/xml/arrays.ts";
import {
  childNamed,
  childrenNamed,
  choiceAttribute,
  countAttribute,
  parseXml,
  type XmlElement,
} from "../vtk/xml/document.ts";
import { readFields } from "../vtk/xml/fields.ts";
import { depthFirstRows, StoredTrees } from "./stored_trees.ts";
import { readBits } from "./xml_bits.ts";

type FieldParts = Map<string, FieldPart>;

export async function readHtg(source: Source): Promise<HyperTreeGrid> {
  const root = parseXml(source);
  if (root.name !== "VTKFile") throw source.error(root.at, "<VTKFile>", quote(root.name));
  choiceAttribute(source, root, "type", ["HyperTreeGrid"]);
  const { version = "0" } = root.attributes, major = /^\s*([012])(\.\d+)?\s*$/.exec(version)?.[1];
  if (!major) throw source.error(root.at, "a .htg version of 0, 1 or 2", quote(version));
  const arrays = new XmlArrays(source, root), dataset = requireChild(source, root, "HyperTreeGrid");
  const rootGrid = await readRootGrid(arrays, dataset);
  const element = requireChild(source, dataset, "Trees"), trees = new StoredTrees(source, rootGrid);
  const fields = major === "2"
    ? await readJoinedTrees(arrays, dataset, element, trees)
    : await readSeparateTrees(arrays, element, trees);
  if (arraysIn(childNamed(source, dataset, "FieldData")).length > 0) {
    source.warn("its <FieldData> is left out, as a hypertree grid has only cell fields");
  }
  const forest = blaming(source, element, () => trees.finish());
  return assembleHyperTreeGrid(
    forest,
    major === "0" ? gatherFields(fields, depthFirstRows(forest)) : fields,
  );
}

/** Gives the complaints of code that knows no file a place in this one. */
function blaming<T>(source: Source, { at }: XmlElement, build: () => T): T {
  try {
    return build();
  } catch (cause) {
    if (!(cause instanceof MeshframeError) || cause instanceof LimitError) throw cause;
    throw source.error(at, "a valid hypertree grid", `this fault: ${cause.message}`, cause);
  }
}

function requireChild(source: Source, parent: XmlElement, name: string): XmlElement {
  const child = childNamed(source, parent, name);
  if (child) return child;
  throw source.error(parent.at, `<${name}> in <${parent.name}>`, "none");
}

function arraysIn(parent: XmlElement | undefined): XmlElement[] {
  return parent?.children.filter(({ name }) => name === "DataArray" || name === "Array") ?? [];
}

function arrayNamed(parent: XmlElement, ...names: string[]): XmlElement | undefined {
  return arraysIn(parent).find(({ attributes }) => names.includes(attributes.Name ?? ""));
}

function requireArray(source: Source, parent: XmlElement, name: string): XmlElement {
  const array = arrayNamed(parent, name);
  if (array) return array;
  throw source.error(parent.at, `an array named ${name} in <${parent.name}>`, "none");
}

async function readNumbers(
  arrays: XmlArrays,
  element: XmlElement,
  count?: number,
): Promise<Float64Array> {
  const what = `the array ${element.attributes.Name}`;
  return await arrays.readNumbers(element, { what, count, as: "Float64" }) as Float64Array;
}

async function readRootGrid(arrays: XmlArrays, dataset: XmlElement): Promise<RootGrid> {
  const { source } = arrays, grid = requireChild(source, dataset, "Grid");
  const { Dimensions: text = "" } = dataset.attributes, dimensions = text.trim().split(/\s+/);
  if (dimensions.length !== 3 || !dimensions.every((word) => /^[1-9]\d{0,9}$/.test(word))) {
    throw source.error(dataset.at, "three counts as Dimensions", quote(text));
  }
  const transposed = choiceAttribute(source, dataset, "TransposedRootIndexing", ["0", "1"], "0");
  const branchFactor = countAttribute(source, dataset, "BranchFactor");
  const coordinates: ArrayLike<number>[] = [];
  for (const [axis, count] of dimensions.map(Number).entries()) {
    const element = requireArray(source, grid, `${"XYZ"[axis]}Coordinates`);
    // VTK may write both ends of a flat axis, and uses the first.
    const edges = await readNumbers(arrays, element, count === 1 ? undefined : count);
    coordinates.push(count === 1 ? [edges[0] ?? 0] : edges);
  }
  const input = { branchFactor, transposed: transposed === "1", coordinates };
  return blaming(source, dataset, () => toRootGrid(input));
}

/** Older files keep the values of cells as point data. */
function readCellFields(arrays: XmlArrays, parent: XmlElement, count: number): Promise<FieldParts> {
  const section = childNamed(arrays.source, parent, "CellData") ? "CellData" : "PointData";
  return readFields(arrays, parent, section, count);
}

/** Adds the mask of the last `count` cells. Trailing zeros may be left out. */
async function readMask(
  arrays: XmlArrays,
  parent: XmlElement,
  trees: StoredTrees,
  count: number,
): Promise<void> {
  const element = arrayNamed(parent, "Mask");
  if (!element) return;
  const { words, length } = await readBits(arrays, element, count);
  if (length > count) throw arrays.source.error(element.at, `at most ${count} mask bits`, length);
  trees.mask.pushZeros(trees.cellCount - count - trees.mask.length);
  trees.mask.append(words, 0, length);
}

async function readJoinedTrees(
  arrays: XmlArrays,
  dataset: XmlElement,
  parent: XmlElement,
  trees: StoredTrees,
): Promise<FieldParts> {
  const { source } = arrays, array = (name: string) => requireArray(source, parent, name);
  const indices = await readNumbers(arrays, array("TreeIds"));
  if (indices.length === 0) return await readCellFields(arrays, dataset, 0);
  const depths = await readNumbers(arrays, array("DepthPerTree"), indices.length);
  depths.forEach((depth, tree) => {
    checkDepth(depth - 1, `${source.name}, tree ${indices[tree]}`);
    if (Number.isInteger(depth) && depth >= 1) return;
    throw source.error(array("DepthPerTree").at, `a level in tree ${indices[tree]}`, depth);
  });
  const allSizes = await readNumbers(arrays, array("NumberOfVerticesPerDepth"), sum(depths));
  const { at } = array("Descriptors");
  const { words, length } = await readBits(arrays, array("Descriptors"));
  const descriptor = rankBits(words);
  let level = 0, end = 0;
  indices.forEach((index, tree) => {
    const sizes = Array.from(allSizes.subarray(level, level += depths[tree])), begin = end;
    end += sum(sizes) - sizes.at(-1)!;
    if (!(end >= begin && end <= length)) {
      throw source.error(at, `${end} bits in Descriptors up to the end of tree ${index}`, length);
    }
    trees.add({ index, at, descriptor, span: [begin, end], sizes });
  });
  if (end < length) throw source.error(at, `${end} bits in Descriptors`, length);
  await readMask(arrays, parent, trees, trees.cellCount);
  return await readCellFields(arrays, dataset, trees.cellCount);
}

async function readSeparateTrees(
  arrays: XmlArrays,
  parent: XmlElement,
  trees: StoredTrees,
): Promise<FieldParts> {
  const { source } = arrays, [stray] = arraysIn(parent), elements = childrenNamed(parent, "Tree");
  if (stray) throw source.error(stray.at, "<Tree> elements before version 2", "an array");
  const parts: FieldParts[] = [];
  for (const element of elements) {
    const bits = requireArray(source, element, "Descriptor");
    const { words, length } = await readBits(arrays, bits);
    const sizes = arrayNamed(element, "NbVerticesByLevel");
    const count = trees.add({
      index: countAttribute(source, element, "Index"),
      at: bits.at,
      descriptor: rankBits(words),
      span: [0, length],
      sizes: sizes && Array.from(await readNumbers(arrays, sizes)),
      vertexCount: element.attributes.NumberOfVertices === undefined
        ? undefined
        : countAttribute(source, element, "NumberOfVertices"),
    });
    await readMask(arrays, element, trees, count);
    parts.push(await readCellFields(arrays, element, count));
  }
  const shapes = parts.map(describeFields), odd = shapes.findIndex((shape) => shape !== shapes[0]);
  if (odd < 0) return joinFields(parts);
  throw source.error(elements[odd].at, `the fields of the trees before: ${shapes[0]}`, shapes[odd]);
}

function describeFields(fields: FieldParts): string {
  return Array.from(fields, ([name, { values, components }]) => {
    const type = isNumericArray(values) ? scalarTypeOf(values) : "String";
    return `${quote(name)} (${type} x ${components})`;
  }).sort().join(", ") || "none";
}

function joinFields(parts: FieldParts[]): FieldParts {
  return new Map(Array.from(parts[0] ?? [], ([name, first]) => {
    const runs = parts.map((fields) => fields.get(name)!.values);
    const values = isNumericArray(first.values)
      ? joinArrays(arrayTypeOf(first.values), runs as NumericArray[])
      : (runs as string[][]).flat();
    return [name, { values, components: first.components }];
  }));
}
