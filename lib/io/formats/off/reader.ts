import { CellType } from "../../../cells/cell_types.ts";
import { Growable } from "../../../core/growable.ts";
import { allocate } from "../../../core/shared_memory.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { inSlices, type Source } from "../../source/source.ts";
import { LineScanner } from "../../text/line_scanner.ts";
import { allocateCells, buildMesh, faceType, type FieldPart } from "../mesh_parts.ts";

/** The letters say what follows each position. Some collections glue the first count on. */
const KEYWORD = /^(ST)?(C)?(N)?(C)?(4)?(n)?OFF/;
const MOST_VALUES = 12;

/** The colours of points or faces: an index into a palette, RGB or RGBA, as they are written. */
class Colors {
  #values?: Float32Array;
  #components = 0;

  constructor(readonly rows: number) {}

  set(row: number, color: Float64Array): void {
    (this.#values ??= new Float32Array(4 * this.rows).fill(NaN)).set(color, 4 * row);
    this.#components = Math.max(this.#components, color.length);
  }

  addTo(fields: Map<string, FieldPart>): Map<string, FieldPart> {
    const wide = this.#values, components = this.#components;
    if (!wide) return fields;
    const values = allocate(Float32Array, components * this.rows);
    for (let i = 0; i < values.length; i++) {
      values[i] = wide[4 * Math.floor(i / components) + i % components];
    }
    return fields.set("color", { values, components });
  }
}

/** Reads Geomview's OFF format, with the normals, colours and texture coordinates it may have. */
export async function readOff(source: Source): Promise<Mesh> {
  const scanner = new LineScanner(source);
  scanner.nextRecord();
  const [keyword = "", uv, , normal, , weight, anyDimension] = KEYWORD.exec(scanner.word()) ?? [];
  scanner.at = scanner.tokenStart + keyword.length;
  if (weight || scanner.accept("binary")) throw scanner.unexpected("a text OFF file in 2D or 3D");
  const count = (what: string): number => (scanner.nextRecord(), scanner.count(what));
  const axes = anyDimension ? count("the dimension") : 3;
  if (axes !== 2 && axes !== 3) throw scanner.unexpected("2 or 3 dimensions");
  const pointCount = count(keyword ? "the vertices" : 'the vertices, or "OFF"');
  const faceCount = count("the faces");
  if (scanner.moreOnLine()) scanner.count("the edges");
  scanner.requireRoom(axes * pointCount + 2 * faceCount, "vertices and faces");

  const points = await readVertices(scanner, pointCount, axes, normal ? 3 : 0, uv ? 2 : 0);
  const faces = await readFaces(scanner, faceCount, pointCount);
  if (scanner.nextRecord() && scanner.word()) {
    throw scanner.unexpected(`the file to end after ${faceCount} faces`);
  }
  return buildMesh(source, 0, { ...points, ...faces });
}

const extras = new Float64Array(MOST_VALUES);

/** Reads the rest of a record into `extras`, and returns how many numbers that was. */
function readExtras(scanner: LineScanner, what: string): number {
  let count = 0;
  while (count < MOST_VALUES && scanner.moreOnLine()) extras[count++] = scanner.number(what);
  return count;
}

async function readVertices(
  scanner: LineScanner,
  count: number,
  axes: number,
  normalSize: number,
  uvSize: number,
): Promise<{ positions: Float64Array; pointFields: Map<string, FieldPart> }> {
  const positions = allocate(Float64Array, 3 * count), colors = new Colors(count);
  const normals = allocate(Float64Array, normalSize * count);
  const uvs = allocate(Float64Array, uvSize * count);
  await inSlices(scanner, count, (begin, end) => {
    for (let point = begin; point < end; point++) {
      scanner.nextRecord();
      for (let axis = 0; axis < axes; axis++) {
        positions[3 * point + axis] = scanner.numberOnLine("a vertex");
      }
      const found = readExtras(scanner, "a vertex"), colorSize = found - normalSize - uvSize;
      if (colorSize < 0 || colorSize === 2 || colorSize > 4) {
        const expected = `${axes + normalSize + uvSize} numbers and perhaps a colour for a vertex`;
        throw scanner.source.error(scanner.at, expected, axes + found);
      }
      if (colorSize > 0) colors.set(point, extras.subarray(normalSize, normalSize + colorSize));
      for (let k = 0; k < normalSize; k++) normals[3 * point + k] = extras[k];
      for (let k = 0; k < uvSize; k++) uvs[2 * point + k] = extras[found - 2 + k];
    }
  });
  const pointFields = new Map<string, FieldPart>();
  if (normalSize > 0) pointFields.set("normal", { values: normals, components: 3 });
  if (uvSize > 0) pointFields.set("uv", { values: uvs, components: 2 });
  return { positions, pointFields: colors.addTo(pointFields) };
}

async function readFaces(
  scanner: LineScanner,
  count: number,
  pointCount: number,
): Promise<ReturnType<typeof allocateCells> & { cellFields: Map<string, FieldPart> }> {
  const cells = allocateCells(count, 3 * count), colors = new Colors(count);
  const ids = new Growable<Int32Array>(Int32Array);
  ids.values = cells.connectivity;
  await inSlices(scanner, count, (begin, end) => {
    for (let face = begin; face < end; face++) {
      scanner.nextRecord();
      const size = scanner.count("the vertices of a face");
      if (size === 0) throw scanner.unexpected("a face with vertices");
      for (let i = 0; i < size; i++) {
        if (!scanner.moreOnLine()) throw scanner.endedEarly("a number for a face");
        const id = scanner.integer("a face");
        if (id >>> 0 !== id || id >= pointCount) {
          throw scanner.unexpected(`a vertex number from 0 to below ${pointCount}`);
        }
        ids.push(id);
      }
      cells.offsets[face + 1] = ids.length;
      cells.cellTypes[face] = size > 2
        ? faceType(size)
        : size > 1
        ? CellType.line
        : CellType.vertex;
      const colorSize = readExtras(scanner, "a colour");
      if (colorSize === 2 || colorSize > 4) {
        throw scanner.source.error(scanner.at, "a colour of 1, 3 or 4 numbers", colorSize);
      }
      if (colorSize > 0) colors.set(face, extras.subarray(0, colorSize));
    }
  });
  return { ...cells, connectivity: ids.view(), cellFields: colors.addTo(new Map()) };
}
