import { CellType } from "../../../cells/cell_types.ts";
import { bytesOf, groupBy, type NumberArray } from "../../../core/arrays.ts";
import { distinctName } from "../../../core/columns.ts";
import type { Fields } from "../../../data/fields/field.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { WriteSettings } from "../../format.ts";
import {
  binaryRecords,
  encode,
  fieldsAsNumbers,
  formatValues,
  textLines,
  warnOfFields,
} from "../../source/encode_chunks.ts";
import { scalarTypeOf } from "../../source/scalar_types.ts";
import { quote } from "../../source/source.ts";
import { convertToSurface } from "../convert_cells.ts";
import { PLY_TYPES, VECTOR_COMMENT } from "./header.ts";
import { standardForm } from "./vectors.ts";

const TYPES = [CellType.line, CellType.triangle, CellType.quad, CellType.polygon];

/** The values of a row run from `begin(row)` for `length(row)`; a list is written with its length. */
interface Property {
  readonly name: string;
  readonly values: NumberArray;
  readonly begin: (row: number) => number;
  readonly length: (row: number) => number;
  readonly isList?: boolean;
  /** The field that it is one component of. */
  readonly vector?: string;
}

interface Element {
  readonly name: string;
  readonly rows: ArrayLike<number>;
  readonly properties: Property[];
}

/** A mesh as a PLY file. A field of several components, but for colours and normals, is a list. */
export function* writePly(input: Mesh, settings: WriteSettings): Generator<Uint8Array> {
  const mesh = convertToSurface(input, TYPES, settings), elements = elementsOf(mesh, settings);
  warnOfFields(settings, "field data", mesh.fieldData.keys());
  const lines = ["ply", `format ${settings.ascii ? "ascii" : "binary_little_endian"} 1.0`];
  const longest = elements.map(({ rows, properties }) =>
    properties.map(({ length }) => {
      let most = 0;
      for (let i = 0; i < rows.length; i++) most = Math.max(most, length(rows[i]));
      return most;
    })
  );
  for (const { name, properties } of elements) {
    for (const [vector, parts] of groupBy(properties, ({ vector }) => vector)) {
      if (vector) {
        lines.push([VECTOR_COMMENT, name, vector, ...parts.map((part) => part.name)].join(" "));
      }
    }
  }
  elements.forEach(({ name, rows, properties }, e) => {
    lines.push(`element ${name} ${rows.length}`);
    properties.forEach(({ name, values, isList }, p) => {
      const list = isList ? `list ${longest[e][p] > 255 ? "int" : "uchar"} ` : "";
      lines.push(`property ${list}${PLY_TYPES[scalarTypeOf(values)]} ${name}`);
    });
  });
  yield encode(`${lines.join("\n")}\nend_header\n`);
  for (const [e, element] of elements.entries()) {
    yield* settings.ascii ? textRecords(element) : packedRecords(element, longest[e]);
  }
}

function elementsOf(mesh: Mesh, settings: WriteSettings): Element[] {
  const { positions, cellTypes, offsets, connectivity } = mesh, one = (): number => 1;
  const axes = [..."xyz"].map((name, axis): Property => (
    { name, values: positions, begin: (point) => 3 * point + axis, length: one }
  ));
  const corners: Property = {
    name: "vertex_indices",
    values: connectivity,
    begin: (cell) => offsets[cell],
    length: (cell) => offsets[cell + 1] - offsets[cell],
    isList: true,
  };
  const ends = ["vertex1", "vertex2"].map((name, end): Property => (
    { name, values: connectivity, begin: (cell) => offsets[cell] + end, length: one }
  ));
  const pointFields = propertiesOf(mesh.pointFields, axes, settings);
  const cellFields = propertiesOf(mesh.cellFields, [corners, ...ends], settings);
  const ids = (count: number): Int32Array => new Int32Array(count).map((_, id) => id);
  const faces = ids(mesh.cellCount).filter((cell) => cellTypes[cell] !== CellType.line);
  const edges = ids(mesh.cellCount).filter((cell) => cellTypes[cell] === CellType.line);
  if (edges[0] < faces[faces.length - 1]) settings.warn("the format puts lines after faces");
  return [
    { name: "vertex", rows: ids(mesh.pointCount), properties: [...axes, ...pointFields] },
    { name: "face", rows: faces, properties: [corners, ...cellFields] },
    ...edges.length > 0
      ? [{ name: "edge", rows: edges, properties: [...ends, ...cellFields] }]
      : [],
  ];
}

function propertiesOf(fields: Fields, reserved: Property[], settings: WriteSettings): Property[] {
  const taken = new Set(reserved.map(({ name }) => name));
  return [...fieldsAsNumbers(fields, "strings of", settings)].flatMap(([own, field]) => {
    const { values, components } = field;
    const name = distinctName(own.replace(/[\s\p{C}]/gu, "_") || "unnamed", taken);
    taken.add(name);
    if (name !== own) settings.warn(`the field ${quote(own)} is written as ${quote(name)}`);
    const begin = (row: number): number => row * components;
    const whole: Property = {
      name,
      values,
      begin,
      length: () => components,
      isList: components > 1,
    };
    const standard = standardForm(own, field);
    if (!standard || standard.names.some((part) => taken.has(part) || fields.has(part))) {
      return [whole];
    }
    const parts = standard.names.map((part, k): Property => {
      taken.add(part);
      return {
        name: part,
        values: standard.values,
        begin: (row) => begin(row) + k,
        length: () => 1,
        vector: name,
      };
    });
    // Colours that were rounded to bytes are also written as they are.
    return standard.values === values ? parts : [...parts, whole];
  });
}

function textRecords({ rows, properties }: Element): Generator<Uint8Array> {
  return textLines(rows.length, (i) =>
    properties.map(({ values, begin, length, isList }) => {
      const start = begin(rows[i]), count = length(rows[i]);
      return (isList ? `${count} ` : "") + formatValues(values, start, start + count);
    }).join(" "));
}

function packedRecords({ rows, properties }: Element, longest: number[]): Generator<Uint8Array> {
  const sources = properties.map(({ values }) => bytesOf(values));
  const sizes = properties.map(({ values }) => values.BYTES_PER_ELEMENT);
  const mostBytes = longest.reduce((sum, length, p) => sum + 4 + length * sizes[p], 0);
  return binaryRecords(rows.length, mostBytes, (view, at, i) => {
    for (let p = 0; p < properties.length; p++) {
      const { begin, length, isList } = properties[p], count = length(rows[i]), bytes = sources[p];
      if (isList) {
        view.setInt32(at, count, true);
        at += longest[p] > 255 ? 4 : 1;
      }
      for (let from = begin(rows[i]) * sizes[p], end = from + count * sizes[p]; from < end;) {
        view.setUint8(at++, bytes[from++]);
      }
    }
    return at;
  });
}
