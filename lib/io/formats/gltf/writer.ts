/** A surface as a GLB file: one node, whose triangles, lines and vertices share their points. */
import { CellType } from "../../../cells/cell_types.ts";
import { bytesOf, type NumberArray } from "../../../core/arrays.ts";
import { LimitError, MeshframeError } from "../../../core/errors.ts";
import { Growable } from "../../../core/growable.ts";
import type { Field } from "../../../data/fields/field.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { WriteSettings } from "../../format.ts";
import { encode, fieldsAsNumbers, warnOfFields } from "../../source/encode_chunks.ts";
import { convertToSurface } from "../convert_cells.ts";
import { BINARY_CHUNK, GLB_MAGIC, JSON_CHUNK, Mode } from "./constants.ts";

const MODES = new Map<number, number>([[CellType.triangle, Mode.triangles], [
  CellType.line,
  Mode.lines,
], [CellType.vertex, Mode.points]]);
const SHAPES = ["SCALAR", "VEC2", "VEC3", "VEC4"];
const FLOAT = 5126;
const UNSIGNED_INT = 5125;
const VERTEX_BUFFER = 34962;
const INDEX_BUFFER = 34963;
/** Points farther from the origin than this many times their extent are stored from their centre. */
const FAR = 16;

export function writeGlb(input: Mesh, settings: WriteSettings): Uint8Array[] {
  const mesh = convertToSurface(input, [...MODES.keys()], settings);
  warnOfFields(settings, "cell fields", input.cellFields.keys());
  warnOfFields(settings, "field data", input.fieldData.keys());
  const asset = { version: "2.0", generator: "Meshframe" };
  if (mesh.pointCount === 0) return container({ asset, scene: 0, scenes: [{}] }, []);

  const chunks: Uint8Array[] = [], bufferViews: object[] = [], accessors: object[] = [];
  let byteLength = 0;
  const add = (values: Float32Array | Uint32Array, components: number, more = {}): number => {
    const isIndex = values instanceof Uint32Array;
    const target = isIndex ? INDEX_BUFFER : VERTEX_BUFFER,
      componentType = isIndex ? UNSIGNED_INT : FLOAT;
    bufferViews.push({ buffer: 0, byteOffset: byteLength, byteLength: values.byteLength, target });
    byteLength += values.byteLength;
    const bufferView = chunks.push(bytesOf(values)) - 1, count = values.length / components;
    return accessors.push({
      bufferView,
      componentType,
      count,
      type: SHAPES[components - 1],
      ...more,
    }) - 1;
  };

  const { positions, translation, min, max } = singlePositions(mesh);
  const attributes: Record<string, number> = { POSITION: add(positions, 3, { min, max }) },
    unfit = [];
  for (const [name, field] of fieldsAsNumbers(mesh.pointFields, "point fields", settings)) {
    const [key, values] = attributeOf(name, field);
    if (field.components > 4 || !values.every(Number.isFinite)) unfit.push(name);
    else attributes[key] = add(values, field.components);
  }
  warnOfFields(settings, "point fields that are not finite or have over 4 components,", unfit);
  const primitives: object[] = mesh.cellCount === 0 ? [{ attributes, mode: Mode.points }] : [];
  for (const [type, mode] of MODES) {
    const ids = nodesOfType(mesh, type);
    if (ids.length > 0) primitives.push({ attributes, mode, material: 0, indices: add(ids, 1) });
  }
  return container({
    asset,
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0, translation }],
    meshes: [{ primitives }],
    materials: [{ doubleSided: true, pbrMetallicRoughness: { metallicFactor: 0 } }],
    accessors,
    bufferViews,
    buffers: [{ byteLength }],
  }, chunks);
}

function singlePositions(mesh: Mesh) {
  const { bounds } = mesh,
    low = [0, 2, 4].map((at) => bounds[at]),
    high = [1, 3, 5].map((at) => bounds[at]);
  const extent = Math.max(...high.map((x, k) => x - low[k]));
  const translation = low.map((x, k) => Math.abs(x) > FAR * extent ? (x + high[k]) / 2 : 0);
  const [min, max] = [low, high].map((corner) =>
    corner.map((x, k) => Math.fround(x - translation[k]))
  );
  if (![...min, ...max].every(Number.isFinite)) {
    throw new MeshframeError("GLB needs coordinates that fit single precision, found larger ones");
  }
  const exact = mesh.positions, positions = new Float32Array(exact.length);
  for (let i = 0; i < exact.length; i++) positions[i] = exact[i] - translation[i % 3];
  return { positions, translation, min, max };
}

/** A field under the standard name if it meets that one's rules, else as an attribute of our own. */
function attributeOf(
  name: string,
  { values, components }: Field<NumberArray>,
): [string, Float32Array] {
  const floats = new Float32Array(values);
  const isUnit = (_: number, i: number): boolean =>
    i % 3 > 0 || Math.abs(Math.hypot(floats[i], floats[i + 1], floats[i + 2]) - 1) < 5e-4;
  if (name === "uv" && components === 2) return ["TEXCOORD_0", floats];
  if (name === "normal" && components === 3 && floats.every(isUnit)) return ["NORMAL", floats];
  if (name === "color" && components >= 3) {
    const shares = values instanceof Uint8Array ? floats.map((x) => x / 255) : floats;
    if (shares.every((x) => x >= 0 && x <= 1)) return ["COLOR_0", shares];
  }
  return [`_${name}`, floats];
}

function nodesOfType({ cellTypes, offsets, connectivity }: Mesh, type: number): Uint32Array {
  const ids = new Growable(Uint32Array);
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (cellTypes[cell] !== type) continue;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) ids.push(connectivity[at]);
  }
  return ids.view();
}

function container(json: object, data: Uint8Array[]): Uint8Array[] {
  const words = (...values: number[]): Uint8Array => bytesOf(Uint32Array.from(values));
  const lengthOf = (chunks: Uint8Array[]): number =>
    chunks.reduce((sum, { length }) => sum + length, 0);
  const text = encode(JSON.stringify(json)), padded = [text, encode(" ".repeat(-text.length & 3))];
  const body = [words(lengthOf(padded), JSON_CHUNK), ...padded];
  if (data.length > 0) body.push(words(lengthOf(data), BINARY_CHUNK), ...data);
  const size = 12 + lengthOf(body);
  if (size >= 2 ** 32) {
    throw new LimitError(`GLB holds less than 4 GiB, found ${size} bytes to write`);
  }
  return [words(GLB_MAGIC, 2, size), ...body];
}
