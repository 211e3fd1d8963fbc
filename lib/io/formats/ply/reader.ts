import { CellType } from "../../../cells/cell_types.ts";
import { arrayTypeOf, type NumberArray, type NumericArray } from "../../../core/arrays.ts";
import { listNames } from "../../../core/checks.ts";
import { Growable } from "../../../core/growable.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import { numberValues } from "../../../data/fields/field.ts";
import { joinArrays, joinOffsets } from "../../../data/mesh/append_meshes.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { allocateScalars, scalarTypeOf } from "../../source/scalar_types.ts";
import type { Source } from "../../source/source.ts";
import { isSpace, Scanner } from "../../text/scanner.ts";
import { roundUnlessHarmful } from "../../text/single_precision.ts";
import {
  addField,
  buildMesh,
  type CellParts,
  checkIds,
  faceType,
  type FieldPart,
  reserveFill,
} from "../mesh_parts.ts";
import { type PlyElement, type PlyVector, readPlyHeader } from "./header.ts";
import { isSingleCoordinate, type PlyColumn, readRecords } from "./records.ts";
import { joinVectors } from "./vectors.ts";

/** The records of one element. Columns are taken out as they find a use. */
interface Records {
  readonly element: PlyElement;
  readonly columns: PlyColumn[];
  readonly vectors: PlyVector[];
  /** The byte at which they start. */
  readonly at: number;
}

/** The cells that one element gives. */
interface CellGroup extends CellParts {
  fields: Map<string, FieldPart>;
}

const EDGE_ENDS = [["vertex1", "v1", "source"], ["vertex2", "v2", "target"]];
const CELL_ELEMENTS = new Map([["face", faces], ["tristrips", strips], ["edge", edges]]);

/** Reads a PLY file. Every property that is not a position or a vertex number becomes a field. */
export async function readPly(source: Source): Promise<Mesh> {
  const scanner = new Scanner(source), { encoding, elements, vectors } = readPlyHeader(scanner);
  const all: Records[] = [];
  for (const element of elements) {
    const { at } = scanner, columns = await readRecords(scanner, element, encoding);
    all.push({
      element,
      at,
      columns,
      vectors: vectors.filter((each) => each.element === element.name),
    });
  }
  const extra = source.bytes.subarray(scanner.at).findIndex((byte) => byte > 0 && !isSpace(byte));
  if (extra >= 0) {
    // More numbers mean that a count is too low, and then records have been misread.
    if (encoding === "ascii" && /[-+.\d]/.test(source.text(scanner.at + extra, 1))) {
      throw source.error(scanner.at + extra, "the file to end after its declared records", "more");
    }
    source.warn(`left out ${source.size - scanner.at} bytes after the declared records`);
  }
  const vertices = all.find(({ element }) => element.name === "vertex");
  if (!vertices) {
    throw source.error(
      0,
      'an element "vertex"',
      listNames(elements.map((e) => e.name)),
    );
  }
  const positions = toPositions(source, vertices);
  const singles = vertices.element.properties.filter((each) =>
    isSingleCoordinate(vertices.element, each)
  );
  const axisCount = vertices.element.properties.filter(({ name }) => /^[xyz]$/i.test(name)).length;
  if (encoding === "ascii" && singles.length === axisCount) roundUnlessHarmful(positions, 3);
  const groups: CellGroup[] = [], fieldData = new Map<string, FieldPart>();
  for (const records of all) {
    const { name, count } = records.element, toCells = CELL_ELEMENTS.get(name);
    if (records === vertices || count === 0) continue;
    if (toCells && (name !== "edge" || hasEnds(records))) {
      const group = toCells(source, records);
      source.defer(() => checkIds(source, records.at, group.connectivity, positions.length / 3));
      groups.push(group);
    } else {
      if (toCells) source.warn("the edges name no vertices, so their properties are field data");
      for (const [key, field] of toFields(source, records)) fieldData.set(`${name}.${key}`, field);
    }
  }
  const pointFields = toFields(source, vertices);
  return buildMesh(source, vertices.at, {
    positions,
    pointFields,
    ...joined(source, groups),
    fieldData,
  });
}

function takeColumn(
  source: Source,
  { element, columns }: Records,
  names: string[],
  isList: boolean,
): { values: NumberArray; offsets?: Int32Array } {
  const index = columns.findIndex(({ property, offsets }) =>
    names.includes(property.name.toLowerCase()) && Boolean(offsets) === isList
  );
  if (index >= 0) {
    const [{ values, offsets, what }] = columns.splice(index, 1);
    return { values: numberValues({ values, components: 1 }, what), offsets };
  }
  const expected = `a ${isList ? "list" : "property"} "${names[0]}" in element ${element.name}`;
  throw source.error(element.at, expected, listNames(element.properties.map((p) => p.name)));
}

function toPositions(source: Source, records: Records): Float64Array {
  const isFlat = !records.columns.some(({ property }) => property.name.toLowerCase() === "z");
  const axes = [..."xyz".slice(0, isFlat ? 2 : 3)]
    .map((name) => takeColumn(source, records, [name], false).values);
  const positions = allocate(Float64Array, 3 * records.element.count);
  axes.forEach((values, axis) => {
    for (let i = 0; i < values.length; i++) positions[3 * i + axis] = values[i];
  });
  return positions;
}

function toFields(source: Source, { columns, element, vectors }: Records): Map<string, FieldPart> {
  const fields = new Map<string, FieldPart>();
  for (const { property, values, offsets, what } of columns) {
    const components = offsets?.[1] ?? 1;
    if (components > 0 && (offsets?.every((offset, i) => offset === i * components) ?? true)) {
      addField(fields, property.name, { values, components });
    } else if (offsets![element.count] > 0) {
      source.warn(`left out ${what}, whose lists differ in length`);
    }
  }
  return vectors.reduce(joinVectors, fields);
}

function toIds(source: Source, at: number, values: NumberArray): Int32Array {
  if (values instanceof Int32Array || values instanceof Uint32Array) {
    return new Int32Array(values.buffer, values.byteOffset, values.length);
  }
  const ids = allocate(Int32Array, values.length);
  ids.set(values);
  const odd = ids.findIndex((id, i) => id !== values[i]);
  if (odd >= 0) throw source.error(at, "whole vertex numbers", values[odd]);
  return ids;
}

function indexLists(source: Source, records: Records): { offsets: Int32Array; ids: Int32Array } {
  const column = takeColumn(source, records, ["vertex_indices", "vertex_index"], true);
  return { offsets: column.offsets!, ids: toIds(source, records.at, column.values) };
}

function faces(source: Source, records: Records): CellGroup {
  const { offsets, ids: connectivity } = indexLists(source, records);
  const cellTypes = allocate(Uint8Array, offsets.length - 1);
  const short = [CellType.empty, CellType.vertex, CellType.line];
  for (let face = 0; face < cellTypes.length; face++) {
    const size = offsets[face + 1] - offsets[face];
    cellTypes[face] = size < 3 ? short[size] : faceType(size);
  }
  return { cellTypes, offsets, connectivity, fields: toFields(source, records) };
}

function uniformCells(type: number, size: number, connectivity: Int32Array): CellParts {
  const cellTypes = allocate(Uint8Array, connectivity.length / size).fill(type);
  return { cellTypes, offsets: sequence(cellTypes.length + 1, size), connectivity };
}

/** -1 ends a strip. A triangle that repeats a vertex only joins two strips, and is no face. */
function strips(source: Source, records: Records): CellGroup {
  const { offsets, ids } = indexLists(source, records);
  const triangles = new Growable(Int32Array), owners = new Growable(Int32Array);
  for (let record = 0; record + 1 < offsets.length; record++) {
    for (let i = offsets[record], run = 0; i < offsets[record + 1]; i++) {
      run = ids[i] === -1 ? 0 : run + 1;
      if (run < 3) continue;
      const a = ids[i - 1 - (run & 1)], b = ids[i - 2 + (run & 1)], c = ids[i];
      if (a === b || b === c || c === a) continue;
      triangles.append([a, b, c]);
      owners.push(record);
    }
  }
  const fields = toFields(source, records);
  for (const field of fields.values()) {
    const { components } = field, values = field.values as NumericArray;
    reserveFill(source, records.at, 8 * owners.length * components, "the fields of strips");
    const spread = field.values = allocateScalars(scalarTypeOf(values), owners.length * components);
    for (let i = 0; i < spread.length; i++) {
      spread[i] = values[owners.values[Math.floor(i / components)] * components + i % components];
    }
  }
  return { ...uniformCells(CellType.triangle, 3, triangles.toShared()), fields };
}

function hasEnds({ columns }: Records): boolean {
  const names = [...EDGE_ENDS.flat(), "vertex_indices", "vertex_index"];
  return columns.some(({ property }) => names.includes(property.name.toLowerCase()));
}

function edges(source: Source, records: Records): CellGroup {
  if (records.columns[0]?.offsets) return faces(source, records);
  const connectivity = allocate(Int32Array, 2 * records.element.count);
  EDGE_ENDS.forEach((names, end) => {
    const ids = toIds(source, records.at, takeColumn(source, records, names, false).values);
    for (let i = 0; i < ids.length; i++) connectivity[2 * i + end] = ids[i];
  });
  return { ...uniformCells(CellType.line, 2, connectivity), fields: toFields(source, records) };
}

/** A field that only some groups have is NaN in the others. */
function joined(
  source: Source,
  groups: CellGroup[],
): CellParts & { cellFields: Map<string, FieldPart> } {
  if (groups.length === 0) {
    return { ...uniformCells(CellType.empty, 1, new Int32Array(0)), cellFields: new Map() };
  }
  if (groups.length === 1) return { ...groups[0], cellFields: groups[0].fields };
  const cellTypes = joinArrays(Uint8Array, groups.map((group) => group.cellTypes));
  const cellFields = new Map<string, FieldPart>(), done = new Set<FieldPart>();
  for (const [name, field] of groups.flatMap(({ fields }) => [...fields])) {
    if (done.has(field)) continue;
    const { components } = field;
    const parts = groups.map(({ fields, cellTypes }) => {
      const part = fields.get(name);
      if (part?.components !== components) {
        reserveFill(source, 0, 8 * cellTypes.length * components, "the fields of some cells");
        return new Float64Array(cellTypes.length * components).fill(NaN);
      }
      done.add(part);
      return part.values as NumericArray;
    });
    const isMixed = new Set(parts.map(scalarTypeOf)).size > 1;
    const values = joinArrays<NumericArray>(
      isMixed ? Float64Array : arrayTypeOf(parts[0]),
      isMixed ? parts.map((part) => Float64Array.from<number | bigint>(part, Number)) : parts,
    );
    addField(cellFields, name, { values, components });
  }
  return {
    cellTypes,
    offsets: joinOffsets(groups.map((group) => group.offsets)),
    connectivity: joinArrays(Int32Array, groups.map((group) => group.connectivity)),
    cellFields,
  };
}
