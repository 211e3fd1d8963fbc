import { CellType } from "../../../cells/cell_types.ts";
import { EnvelopeReader } from "../../../codec/bytes/envelope.ts";
import { DECISIONS_PER_BYTE, RangeDecoder } from "../../../codec/bytes/range_coder.ts";
import { unpackWords } from "../../../codec/bytes/word_bytes.ts";
import { next, previous } from "../../../codec/woods/half_edges.ts";
import { type Connectivity, decodeSurface } from "../../../codec/words/surgery.ts";
import { InvalidMeshError } from "../../../core/errors.ts";
import { sequence } from "../../../core/shared_memory.ts";
import type { Field } from "../../../data/fields/field.ts";
import { Mesh } from "../../../data/mesh/mesh.ts";
import type { Source } from "../../source/source.ts";
import { type Column, fromNumbers, laneCount, rangeOf } from "./columns.ts";
import { type Header, readHeader, SIGNATURE } from "./header.ts";
import { LaneCoder } from "./lanes.ts";
import { type Surroundings, surroundingsOf } from "./predictors.ts";

/** Every number of a lane takes at least the six decisions of its width. */
const NUMBERS_PER_BYTE = DECISIONS_PER_BYTE / 6;

export function readTwoWordsMesh(source: Source): Mesh {
  const reader = new EnvelopeReader(source.bytes, SIGNATURE, source.name);
  const header = readHeader(reader);
  const packed = reader.block("the connectivity"), stream = reader.block("the lanes");
  reader.finish();
  const { triangles, pointCount } = readConnectivity(packed, source);
  const cellCount = triangles.length / 3;
  checkRoom(header, pointCount, cellCount, stream.length, reader, source);

  const { points, cells } = surroundings(triangles, pointCount, reader);
  const decoder = new RangeDecoder(stream, source.name);
  const readIds = (count: number, stride: number, around: Surroundings): Int32Array =>
    header.keepOrder
      ? toPermutation(new LaneCoder(decoder, around).read(count), stride, reader)
      : sequence(count, stride);
  const order = readIds(pointCount, 1, points), corners = readIds(cellCount, 3, cells);
  const connectivity = new Int32Array(triangles.length);
  corners.forEach((corner, t) => {
    connectivity[corner] = order[triangles[3 * t]];
    connectivity[next(corner)] = order[triangles[3 * t + 1]];
    connectivity[previous(corner)] = order[triangles[3 * t + 2]];
  });

  const read = (column: Column, ids: Int32Array, around: Surroundings): Field =>
    readField(new LaneCoder(decoder, around), column, ids, reader);
  const readFields = (columns: Header["cellFields"], ids: Int32Array, around: Surroundings) =>
    new Map(columns.map((column) => [column.name, read(column, ids, around)]));
  const positions = read(header.positions, order, points).values as Float64Array;
  const pointFields = readFields(header.pointFields, order, points);
  const cellFields = readFields(header.cellFields, corners.map((corner) => corner / 3), cells);
  decoder.finish();
  const cellTypes = CellType.triangle;
  return Mesh.from({ positions, cellTypes, connectivity, pointFields, cellFields });
}

function readConnectivity(packed: Uint8Array, source: Source): Connectivity {
  // Each vertex of the words becomes two triangles of 12 bytes.
  const reserve = (vertices: number): void => source.reserveDecompressed(0, 24 * vertices);
  const { words, surgery } = unpackWords(packed, `${source.name}, connectivity`, reserve);
  return decodeSurface(words, surgery);
}

/** Refuses more numbers than the stream could hold or the limits allow, before any is allocated. */
function checkRoom(
  { keepOrder, positions, pointFields, cellFields }: Header,
  pointCount: number,
  cellCount: number,
  streamBytes: number,
  reader: EnvelopeReader,
  source: Source,
): void {
  const lanes = (columns: readonly Column[]): number =>
    columns.reduce((sum, column) => sum + laneCount(column), +keepOrder);
  const pointLanes = lanes([positions, ...pointFields]), cellLanes = lanes(cellFields);
  const numbers = pointLanes * pointCount + cellLanes * cellCount;
  // A lane also spends two bits on naming its predictor.
  const needed = Math.ceil(numbers / NUMBERS_PER_BYTE + (pointLanes + cellLanes) / 4);
  if (needed > streamBytes) throw reader.error(`${needed} bytes or more of lanes`, streamBytes);
  source.reserveDecompressed(0, 8 * numbers);
}

function surroundings(
  triangles: Int32Array,
  pointCount: number,
  reader: EnvelopeReader,
): ReturnType<typeof surroundingsOf> {
  try {
    return surroundingsOf(triangles, pointCount);
  } catch (error) {
    if (!(error instanceof InvalidMeshError)) throw error;
    throw reader.error("seams that give a manifold", `this: ${error.message}`);
  }
}

/** Checks that each run of `stride` ids is named once. */
function toPermutation(lane: Float64Array, stride: number, reader: EnvelopeReader): Int32Array {
  const taken = new Uint8Array(lane.length);
  for (const id of lane) {
    const slot = Math.floor(id / stride);
    if (taken[slot] !== 0) throw reader.error(`an unused id below ${stride * lane.length}`, id);
    taken[slot] = 1;
  }
  return new Int32Array(lane);
}

function readField(
  coder: LaneCoder,
  column: Column,
  ids: Int32Array,
  reader: EnvelopeReader,
): Field {
  const lanes = laneCount(column), numbers = new Float64Array(lanes * ids.length);
  const [min, max] = rangeOf(column);
  for (let k = 0; k < lanes; k++) {
    const lane = coder.read(ids.length);
    for (let row = 0; row < ids.length; row++) {
      if (lane[row] >= min && lane[row] <= max) numbers[lanes * ids[row] + k] = lane[row];
      else throw reader.error(`a number from ${min} to ${max} in row ${row}`, lane[row]);
    }
  }
  return { values: fromNumbers({ column, numbers }), components: column.components };
}
