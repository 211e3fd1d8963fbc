import { Mesh } from "../../../../mod.ts";
import { awkwardMesh } from "../../../codec/support.ts";

/** A mesh whose fields call on every type and coding. The frozen `.twm` files hold it. */
export function sampleMesh(): Mesh {
  const { connectivity, cellTypes, pointCount, cellCount } = awkwardMesh();
  const rows = <T>(value: (i: number) => T, length = pointCount) =>
    Array.from({ length }, (_, i) => value(i));
  const cycle = <T>(...values: T[]) => rows((i) => values[i % values.length]);
  return Mesh.from({
    positions: rows((i) => [i % 9 / 7, Math.floor(i / 9) / 3, (i % 9) ** 2 / 70 - 0.5]),
    cellTypes,
    connectivity,
    pointFields: {
      decimal: cycle(-0, 0, 1.25, -17.003),
      shortDecimal: Float32Array.from(cycle(0.1, -0.2, 3)),
      scientific: cycle(-4.33681e-19, 0.348799, -0, 0, 5e-324, -9.99999999e307, 1e21),
      single: Float32Array.from(cycle(1 / 3, NaN, -Infinity, -1e-40)),
      widened: rows((i) => Math.fround((i - 40) / 7)),
      double: cycle(NaN, Infinity, -0, 5e-324, -Number.MAX_VALUE),
      tensor: { values: Int16Array.from(rows((i) => 401 * i, 6 * pointCount)), components: 6 },
      int8: Int8Array.from(cycle(-128, 127)),
      uint8: Uint8Array.from(cycle(0, 255)),
      uint16: Uint16Array.from(cycle(0, 65535)),
      int32: Int32Array.from(cycle(-(2 ** 31), 2 ** 31 - 1)),
      uint32: Uint32Array.from(cycle(0, 2 ** 32 - 1)),
      int64: BigInt64Array.from(cycle(-(2n ** 63n), 2n ** 63n - 1n, -1n)),
      uint64: BigUint64Array.from(cycle(2n ** 64n - 1n, 5n)),
      position: cycle("a", null, "", '"é"\n'),
    },
    cellFields: { id: Int32Array.from(rows((i) => i, cellCount)), zero: rows(() => 0, cellCount) },
  }).withPointField("id", Int32Array.from(rows((i) => i)));
}
