/** Reads a `<DataItem>`: an array in the XML, in HDF5 or in a raw file, or one made of others. */
import { bytesOf, type NumericArray } from "../../../core/arrays.ts";
import { joinArrays } from "../../../data/mesh/append_meshes.ts";
import { type Hyperslab, lengthOf } from "../../hdf5/dataset.ts";
import { readValues, storeValues } from "../../source/binary_values.ts";
import { withCompanion } from "../../source/companion_files.ts";
import { encode } from "../../source/encode_chunks.ts";
import {
  allocateScalars,
  SCALAR_ARRAYS,
  type ScalarType,
  scalarTypeOf,
  sizeOf,
} from "../../source/scalar_types.ts";
import { messageOf, quote, Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";
import type { XdmfDocument } from "./document.ts";
import {
  attributeOf,
  childrenOf,
  countsOf,
  type Element,
  keywordOf,
  parseCounts,
} from "./element.ts";
import { evaluate } from "./expression.ts";
import { HeavyFiles } from "./heavy_files.ts";

/** The type to convert to; undefined keeps the stored one. */
type Target = "Float64" | "Int32" | undefined;

const MOST_NESTED_ITEMS = 16;

export class DataItems {
  readonly files: HeavyFiles;
  #visits = 0;

  constructor(readonly source: Source, readonly document: XdmfDocument) {
    this.files = new HeavyFiles(source);
  }

  /** The items in an element, of which there must be at least `count`. */
  itemsIn(parent: Element, count: number): Element[] {
    const items = childrenOf(parent, "DataItem");
    if (items.length >= count) return items;
    throw this.source.error(parent.at, `${count} <DataItem> in <${parent.name}>`, items.length);
  }

  /** The Dimensions that an item states. */
  shapeOf(item: Element): number[] | undefined {
    return countsOf(this.source, this.document.follow(this.source, item), "Dimensions");
  }

  readFloat64(item: Element, depth = 0): Promise<Float64Array> {
    return this.read(item, "Float64", depth) as Promise<Float64Array>;
  }

  readInt32(item: Element, depth = 0): Promise<Int32Array> {
    return this.read(item, "Int32", depth) as Promise<Int32Array>;
  }

  /** The values in row-major order, in an array of their own on shared memory. */
  async read(given: Element, as?: Target, depth = 0): Promise<NumericArray> {
    const { source, document } = this, item = document.follow(source, given);
    if (depth > MOST_NESTED_ITEMS || ++this.#visits > document.mostVisits) {
      throw source.error(item.at, "data items that end", "a circle, or too many");
    }
    const values = await this.#readItem(item, as, depth + 1);
    if (!as || values instanceof SCALAR_ARRAYS[as]) return values;
    const converted = allocateScalars(as, values.length);
    if (
      storeValues(bytesOf(values), { type: scalarTypeOf(values), bigEndian: false }, converted, 0)
    ) return converted;
    throw source.error(item.at, "whole numbers that fit 32 bits", "others");
  }

  async #readItem(item: Element, as: Target, depth: number): Promise<NumericArray> {
    const { source } = this, kind = keywordOf(item, "ItemType", "Type") ?? "uniform";
    if (kind === "hyperslab") return await this.#readHyperslab(item, as, depth);
    if (kind === "coordinates" || kind === "coordinate") {
      return await this.#readCoordinates(item, as, depth);
    }
    if (kind === "function" || kind === "collection" || kind === "tree") {
      const operands = [];
      for (const child of childrenOf(item, "DataItem")) {
        operands.push(await this.readFloat64(child, depth));
      }
      if (kind !== "function") return joinArrays(Float64Array, operands);
      return evaluate(source, item.at, attributeOf(item, "Function") ?? item.text, operands);
    }
    if (kind !== "uniform") throw source.error(item.at, "a known ItemType", quote(kind));
    const format = keywordOf(item, "Format") ?? "xml";
    if (format === "xml") return this.#readText(item, as);
    if (format === "binary") return await this.#readBinary(item);
    if (isHdf(item)) return (await this.#readHdf(item, as))!;
    throw source.error(item.at, "XML, HDF or Binary as Format", quote(format));
  }

  #typeOf(item: Element): ScalarType {
    const name = keywordOf(item, "NumberType", "DataType") ?? "float";
    const [, unsigned, kind] = /^(u?)(float|int|char|short)$/.exec(name) ?? [];
    const size = kind === "char"
      ? 1
      : kind === "short"
      ? 2
      : Number(attributeOf(item, "Precision") ?? 4);
    const type = `${unsigned ? "U" : ""}${kind === "float" ? "Float" : "Int"}${8 * size}`;
    if (kind && type in SCALAR_ARRAYS) return type as ScalarType;
    throw this.source.error(
      item.at,
      "a NumberType and Precision of numbers",
      quote(`${name} ${size}`),
    );
  }

  #readText(item: Element, as: Target): NumericArray {
    const { source } = this, shape = this.shapeOf(item), stated = this.#typeOf(item);
    const scanner = new Scanner(new Source("its text", encode(item.text), source.settings));
    const count = scanner.countWords();
    if (shape && lengthOf(shape) !== count) {
      throw source.error(item.at, `${lengthOf(shape)} values in <DataItem>`, count);
    }
    // Digits are kept unless the file asks for single precision; ids may be written as floats.
    const type = as
      ? "Float64"
      : stated === "Float32" && !attributeOf(item, "Precision")
      ? "Float64"
      : stated;
    source.reserveDecompressed(item.at, count * sizeOf(type));
    const values = allocateScalars(type, count);
    try {
      scanner.fill(values, "the array");
    } catch (cause) {
      throw source.error(
        item.at,
        "numbers in <DataItem>",
        `this fault in ${messageOf(cause)}`,
        cause,
      );
    }
    return values;
  }

  #readBinary(item: Element): Promise<NumericArray> {
    const { source } = this, type = this.#typeOf(item), shape = this.shapeOf(item);
    const [seek] = countsOf(source, item, "Seek") ?? [0],
      compression = keywordOf(item, "Compression") ?? "raw";
    if (!shape) throw source.error(item.at, "Dimensions for binary data", "none");
    if (compression !== "raw") throw source.error(item.at, "raw binary data", quote(compression));
    const companion = { ...this.files.companionOf(item, item.text.trim()), isRaw: true };
    return withCompanion(source, companion, (file) => {
      const end = seek + lengthOf(shape) * sizeOf(type);
      if (end > file.size) throw file.error(file.size, `${end} bytes`, "the end of the file");
      source.reserveDecompressed(item.at, end - seek);
      const values = allocateScalars(type, lengthOf(shape));
      readValues(
        file.content,
        seek,
        { type, bigEndian: keywordOf(item, "Endian") === "big" },
        values,
      );
      return values;
    });
  }

  /** "file:/path", maybe with "|start:stride:count:shape". Undefined if `part` is of another rank. */
  async #readHdf(item: Element, as: Target, part?: Hyperslab): Promise<NumericArray | undefined> {
    const { source } = this, text = item.text.trim(), bar = text.search(/\|[\d\s:]*$/);
    const address = bar < 0 ? text : text.slice(0, bar), slash = address.indexOf(":/", 2);
    const colon = slash < 0 ? address.lastIndexOf(":") : slash;
    if (colon < 1) throw source.error(item.at, "a file and a dataset, as in a.h5:/b", quote(text));
    const root = await this.files.open(item, address.slice(0, colon).replace(/^FILE:/, "").trim());
    const dataset = root.dataset(address.slice(colon + 1).trim()), shape = this.shapeOf(item);
    if (part && (bar >= 0 || part.start!.length !== dataset.shape.length)) return undefined;
    let slab = part;
    if (bar >= 0) {
      const [start, stride, count] = text.slice(bar + 1).split(":").map((each) =>
        parseCounts(source, item.at, each, "a hyperslab")
      );
      slab = { start, stride, count };
    } else if (!part && shape && lengthOf(shape) !== dataset.length) {
      // Less than is stored is the corner of it; more is refused by the dataset.
      if (shape.length === dataset.shape.length) slab = { count: shape };
      else {throw dataset.error(
          `the shape [${shape}] that ${source.where(item.at)} states`,
          `[${dataset.shape}]`,
        );}
    }
    return as === "Int32"
      ? dataset.readInt32(slab)
      : as
      ? dataset.readFloat64(slab)
      : dataset.read(slab);
  }

  async #readHyperslab(item: Element, as: Target, depth: number): Promise<NumericArray> {
    const { source } = this, [selector, whole] = this.itemsIn(item, 2);
    const numbers = Array.from(await this.readFloat64(selector, depth)), rank = numbers.length / 3;
    if (
      !Number.isInteger(rank) || rank < 1 || rank > 32 ||
      !numbers.every((n) => Number.isSafeInteger(n) && n >= 0)
    ) {
      throw source.error(
        selector.at,
        "a start, a stride and a count for each axis",
        quote(numbers.join(" ")),
      );
    }
    const [start, stride, count] = [0, 1, 2].map((k) => numbers.slice(k * rank, (k + 1) * rank));
    const target = this.document.follow(source, whole);
    const direct = isHdf(target) && await this.#readHdf(target, as, { start, stride, count });
    if (direct) return direct;
    const values = await this.read(target, as, depth),
      shape = this.#shapeOfRank(target, values, rank);
    if (
      shape.some((size, axis) =>
        stride[axis] < 1 || start[axis] + (count[axis] - 1) * stride[axis] >= size
      )
    ) {
      throw source.error(selector.at, `a hyperslab within [${shape}]`, quote(numbers.join(" ")));
    }
    return pick(values, lengthOf(count), (i) => {
      let index = 0;
      for (let axis = rank - 1, step = 1; axis >= 0; step *= shape[axis--]) {
        index += step * (start[axis] + stride[axis] * (i % count[axis]));
        i = Math.floor(i / count[axis]);
      }
      return index;
    });
  }

  async #readCoordinates(item: Element, as: Target, depth: number): Promise<NumericArray> {
    const [selector, whole] = this.itemsIn(item, 2),
      indices = await this.readInt32(selector, depth);
    const values = await this.read(whole, as, depth), rank = this.shapeOf(selector)?.[1] || 1;
    const shape = this.#shapeOfRank(whole, values, rank);
    if (
      indices.length % rank || indices.some((index, i) => index < 0 || index >= shape[i % rank])
    ) {
      throw this.source.error(selector.at, `indices within [${shape}]`, "others");
    }
    return pick(
      values,
      indices.length / rank,
      (i) => shape.reduce((index, size, axis) => index * size + indices[i * rank + axis], 0),
    );
  }

  #shapeOfRank(item: Element, { length }: NumericArray, rank: number): number[] {
    const shape = rank === 1 ? [length] : this.shapeOf(item);
    if (shape?.length === rank && lengthOf(shape) === length) return shape;
    throw this.source.error(item.at, `${rank} Dimensions of ${length} values`, `[${shape ?? ""}]`);
  }
}

function isHdf(item: Element): boolean {
  return /^(hdf5?|h5)$/.test(keywordOf(item, "Format") ?? "") &&
    (keywordOf(item, "ItemType", "Type") ?? "uniform") === "uniform";
}

/** `count` of the values, in an array of their type. */
export function pick(
  values: NumericArray,
  count: number,
  indexOf: (i: number) => number,
): NumericArray {
  const picked = allocateScalars(scalarTypeOf(values), count);
  for (let i = 0; i < count; i++) picked[i] = values[indexOf(i)];
  return picked;
}
