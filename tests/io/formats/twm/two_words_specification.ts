/** A plain decoder of the lanes in docs/two-words-format.md that shares no code with the library. */
import {
  byteReader,
  streamReader,
  wordsBySpecification,
} from "../../../codec/bytes/specification.ts";

type Column = ReturnType<typeof JSON.parse>;
type Terms = (predictor: number, row: number, lane: number[]) => number[];

function readLane(
  stream: ReturnType<typeof streamReader>,
  contexts: Map<string, number[]>,
  rows: number,
  terms: Terms,
) {
  const predictor = stream.raw(2), lane: number[] = [];
  for (let row = 0, recent = 0; row < rows; row++) {
    let node = 1, size = 0, sign = 1;
    while (node < 64) node = 2 * node + stream.decide(contexts, Math.floor(recent / 4), node);
    const width = node - 64;
    recent = Math.floor(recent / 2) + 2 * width;
    if (width > 0) [sign, size] = [stream.decide(contexts, "sign", width) ? -1 : 1, 1];
    if (width > 1) size = 2 + stream.decide(contexts, "second", width);
    for (let left = width - 2; left > 0; left -= 8) {
      size = size * 2 ** Math.min(left, 8) + stream.raw(Math.min(left, 8));
    }
    const used = [[0], [lane[row - 1] ?? 0], terms(2, row, lane), terms(3, row, lane)]
      .findLast((list, i) => i <= predictor && list.length > 0 && list.length <= 256)!;
    const sum = used.reduce((a, b) => a + b, used.length >> 1);
    lane.push(Math.floor(sum / used.length) + sign * size);
  }
  return lane;
}

function valueOf(column: Column, lanes: number[][], row: number, component: number): unknown {
  const k = lanes[component][row], size = k < 0 ? -1 - k : k, sign = k < 0 ? -1 : 1;
  const unfold = (word: number) => word < 0 ? word ^ 0x7fffffff : word;
  if (column.coding === "integer") return k;
  if (column.coding === "dictionary") return column.strings[k];
  if (column.coding === "grid") return column.origin[component] + k * column.step;
  if (column.coding === "single") return new Float32Array(Int32Array.of(unfold(k)).buffer)[0];
  if (column.coding === "decimal") {
    const value = sign * size / 10 ** column.places;
    return column.type === "float32" ? Math.fround(value) : value;
  }
  if (column.coding === "scientific") {
    const first = 10 ** (column.digits - 1), decades = Math.floor((size - 1) / (9 * first));
    const digits = first + (size - 1) % (9 * first);
    const power = column.exponent + decades - column.digits + 1;
    return sign * (size && Number(`${digits}e${power}`));
  }
  const low = lanes[2 * component][row], high = lanes[2 * component + 1][row];
  if (column.type === "float64") {
    return new Float64Array(Int32Array.of(low, unfold(high)).buffer)[0];
  }
  return new (column.type === "int64" ? BigInt64Array : BigUint64Array)(
    Int32Array.of(low, high).buffer,
  )[0];
}

/** The values of the positions, the point fields and the cell fields. */
export function valuesBySpecification(bytes: Uint8Array): unknown[][] {
  const { block } = byteReader(bytes), header = JSON.parse(new TextDecoder().decode(block()));
  const { triangles, pointCount } = wordsBySpecification(block()), stream = streamReader(block());
  const corners = triangles.map((_, i) => [0, 1, 2].map((k) => triangles[i - i % 3 + (i + k) % 3]));
  const across = corners.map(([a, b]) => corners.findIndex(([c, d]) => c === b && d === a));
  const pointTerms: Terms = (predictor, v, lane) => {
    if (predictor === 2) {
      const around = new Set(corners.filter(([a]) => a === v).flat());
      return [...around].filter((a) => a < v).map((a) => lane[a]);
    }
    return corners.flatMap(([a, b, apex], i) => {
      const c = corners[across[i]]?.[2];
      return apex === v && Math.max(a, b, c) < v ? [lane[a] + lane[b] - lane[c]] : [];
    });
  };
  const cellTerms: Terms = (predictor, t, lane) =>
    across.slice(3 * t, 3 * t + 3).filter((i) => predictor === 2 && i >= 0 && i < 3 * t)
      .map((i) => lane[Math.floor(i / 3)]);
  const [points, cells] = [pointTerms, cellTerms].map((terms, isCell) => {
    const rows = isCell ? triangles.length / 3 : pointCount;
    const ids = header.keepOrder
      ? readLane(stream, new Map(), rows, terms).map((id) => Math.floor(id / (isCell ? 3 : 1)))
      : Array.from({ length: rows }, (_, row) => row);
    return (column: Column) => {
      const { components, coding } = column, contexts = new Map(), values: unknown[] = [];
      const length = components * (coding === "halves" ? 2 : 1);
      const lanes = Array.from({ length }, () => readLane(stream, contexts, rows, terms));
      ids.forEach((id, row) => {
        for (let k = 0; k < components; k++) {
          values[components * id + k] = valueOf(column, lanes, row, k);
        }
      });
      return values;
    };
  });
  return [
    ...[header.positions, ...header.pointFields].map(points),
    ...header.cellFields.map(cells),
  ];
}
