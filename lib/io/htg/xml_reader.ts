/**
 * VTK's `.htg`. Versions 0 and 1 have a `<Tree>` element per tree, with its own descriptor, mask and
 * fields. Version 2 has one array of each for all trees. All list cells breadth first, tree by tree.
 */
import { isNumericArray, type NumericArray } from "../../core/arrays.ts";
import { FormatError, LimitError, MeshframeError } from "../../core/errors.ts";
import { rankBits } from "../../hypertree/bits.ts";
import { sum } from "../../hypertree/descriptor.ts";
import { assembleHyperTreeGrid, type HyperTreeGrid } from "../../hypertree/hyper_tree_grid.ts";
import { type Layout, toLayout } from "../../hypertree/layout.ts";
import { checkDepth } from "../../hypertree/limits.ts";
import { addField, type FieldPart, joinArrays } from "../mesh_parts.ts";
import { scalarTypeOf } from "../scalar_types.ts";
import { quote, type Source } from "../source.ts";
import { XmlArrays } from "../vtk/xml_arrays.ts";
import {
  childNamed,
  childrenNamed,
  choiceAttribute,
  countAttribute,
  parseXml,
  type XmlElement,
} from "../vtk/xml_document.ts";
import { StoredTrees } from "./stored_trees.ts";
import { readBits } from "./xml_bits.ts";

type FieldParts = Map<string, FieldPart>;

export function readHtg(source: Source): HyperTreeGrid {
  const root = parseXml(source);
  if (root.name !== "VTKFile") throw source.error(root.at, "<VTKFile>", quote(root.name));
  choiceAttribute(source, root, "type", ["HyperTreeGrid"]);
  const { version = "0" } = root.attributes, major = /^\s*([012])(\.\d+)?\s*$/.exec(version)?.[1];
  if (!major) throw source.error(root.at, "a .htg version of 0, 1 or 2", quote(version));
  const arrays = new XmlArrays(source, root), dataset = requireChild(source, root, "HyperTreeGrid");
  const layout = blaming(source, dataset, () => readLayout(arrays, dataset));
  const element = requireChild(source, dataset, "Trees"), trees = new StoredTrees(source, layout);
  const fields = major === "2"
    ? readJoinedTrees(arrays, dataset, element, trees)
    : readSeparateTrees(arrays, element, trees);
  return assembleHyperTreeGrid(blaming(source, element, () => trees.finish()), fields);
}

/** Gives the complaints of code that knows no file a place in this one. */
function blaming<T>(source: Source, { at }: XmlElement, build: () => T): T {
  try {
    return build();
  } catch (cause) {
    if (!(cause instanceof MeshframeError) || cause instanceof FormatError) throw cause;
    if (cause instanceof LimitError) throw cause;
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

function readNumbers(arrays: XmlArrays, element: XmlElement, count?: number): Float64Array {
  const what = `the array ${element.attributes.Name}`;
  return arrays.numbers(element, { what, count, as: "Float64" }) as Float64Array;
}

function readLayout(arrays: XmlArrays, dataset: XmlElement): Layout {
  const { source } = arrays, grid = requireChild(source, dataset, "Grid");
  const { Dimensions: text = "" } = dataset.attributes, dimensions = text.trim().split(/\s+/);
  if (dimensions.length !== 3 || !dimensions.every((word) => /^[1-9]\d{0,9}$/.test(word))) {
    throw source.error(dataset.at, "three counts as Dimensions", quote(text));
  }
  const transposed = choiceAttribute(source, dataset, "TransposedRootIndexing", ["0", "1"], "0");
  return toLayout({
    branchFactor: countAttribute(source, dataset, "BranchFactor"),
    transposed: transposed === "1",
    coordinates: ["X", "Y", "Z"].map((name, axis) => {
      const element = requireArray(source, grid, `${name}Coordinates`), count = +dimensions[axis];
      // VTK's own source writes both ends of a flat axis, and uses the first.
      if (count === 1) return [readNumbers(arrays, element)[0] ?? 0];
      return readNumbers(arrays, element, count);
    }),
  });
}

function readFields(arrays: XmlArrays, parent: XmlElement, cellCount: number): FieldParts {
  const fields: FieldParts = new Map();
  // Before VTK 9.0, the values of cells were kept as point data.
  for (const section of ["CellData", "PointData"]) {
    for (const element of arraysIn(childNamed(arrays.source, parent, section))) {
      const name = element.attributes.Name || "unnamed";
      addField(fields, name, arrays.field(element, `field ${quote(name)}`, cellCount));
    }
  }
  return fields;
}

/** Adds the mask of the last `count` cells. Trailing zeros may be left out. */
function readMask(arrays: XmlArrays, parent: XmlElement, trees: StoredTrees, count: number): void {
  const element = arrayNamed(parent, "Mask");
  if (!element) return;
  const { words, length } = readBits(arrays, element);
  if (length > count) throw arrays.source.error(element.at, `at most ${count} mask bits`, length);
  trees.mask.pushZeros(trees.cellCount - count - trees.mask.length);
  trees.mask.append(words, 0, length);
}

function readJoinedTrees(
  arrays: XmlArrays,
  dataset: XmlElement,
  parent: XmlElement,
  trees: StoredTrees,
): FieldParts {
  const { source } = arrays, array = (name: string) => requireArray(source, parent, name);
  const indices = readNumbers(arrays, array("TreeIds"));
  const depths = readNumbers(arrays, array("DepthPerTree"), indices.length);
  depths.forEach((depth, tree) => {
    checkDepth(depth - 1, `${source.name}, tree ${indices[tree]}`);
    if (Number.isInteger(depth) && depth >= 1) return;
    throw source.error(array("DepthPerTree").at, `a level in tree ${indices[tree]}`, depth);
  });
  const allSizes = readNumbers(arrays, array("NumberOfVerticesPerDepth"), sum(depths));
  const { at } = array("Descriptors"), { words, length } = readBits(arrays, array("Descriptors"));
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
  readMask(arrays, parent, trees, trees.cellCount);
  return readFields(arrays, dataset, trees.cellCount);
}

function readSeparateTrees(arrays: XmlArrays, parent: XmlElement, trees: StoredTrees): FieldParts {
  const { source } = arrays, [stray] = arraysIn(parent), elements = childrenNamed(parent, "Tree");
  if (stray) throw source.error(stray.at, "<Tree> elements before version 2", "an array");
  const parts = elements.map((element) => {
    const bits = requireArray(source, element, "Descriptor");
    const { words, length } = readBits(arrays, bits);
    const sizes = arrayNamed(element, "NbVerticesByLevel");
    const count = trees.add({
      index: countAttribute(source, element, "Index"),
      at: bits.at,
      descriptor: rankBits(words),
      span: [0, length],
      sizes: sizes && Array.from(readNumbers(arrays, sizes)),
      vertexCount: element.attributes.NumberOfVertices === undefined
        ? undefined
        : countAttribute(source, element, "NumberOfVertices"),
    });
    readMask(arrays, element, trees, count);
    return readFields(arrays, element, count);
  });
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
      ? joinArrays(runs as NumericArray[])
      : (runs as string[][]).flat();
    return [name, { values, components: first.components }];
  }));
}
