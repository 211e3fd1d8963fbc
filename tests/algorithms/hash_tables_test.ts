import { assertEquals } from "@std/assert";
import { PointWelder } from "../../lib/algorithms/point_table.ts";
import { TupleTable } from "../../lib/algorithms/tuple_table.ts";
import { seededRandom } from "../support/random.ts";

/** Numbers keys as the tables should. */
function numbering() {
  const ids = new Map<string, number>();
  return (key: unknown) => ids.get(`${key}`) ?? ids.set(`${key}`, ids.size).size - 1;
}

Deno.test("a tuple table numbers like a Map, by every way in and as it grows", () => {
  const random = seededRandom(1);
  for (const width of [1, 2, 3, 4, 5]) {
    const table = new TupleTable(width), expected = numbering();
    for (let k = 0; k < 3000; k++) {
      const key = Int32Array.from({ length: width + 1 }, () => 6 * random() - 2);
      const id = expected(key.subarray(1));
      assertEquals(table.indexOf(key, 1), id < table.count ? id : -1);
      if (width === 2 && k % 2) assertEquals(table.internPair(key[1], key[2]), id);
      else if (width === 4 && k % 2) assertEquals(table.internQuad(key, 1), id);
      else assertEquals(table.intern(key, 1), id);
    }
  }
});

Deno.test("a welder gives equal points one id, whatever the sign of zero", () => {
  const random = seededRandom(2), welder = new PointWelder(), expected = numbering();
  for (let k = 0; k < 5000; k++) {
    const [x, y, z] = [0, 1, 2].map(() => Math.round(12 * random() - 6) / 10);
    const id = welder.idOf(x, y, z);
    assertEquals(id, expected([x, y, z]));
    assertEquals(`${welder.positions.values.subarray(3 * id, 3 * id + 3)}`, `${[x, y, z]}`);
  }
});
