import { assert, assertEquals } from "@std/assert";
import { Scratch } from "../../lib/core/scratch.ts";
import { totalAllocatedBytes } from "../../lib/core/shared_memory.ts";

Deno.test("a loop over growing inputs does not pile up temporaries", () => {
  const before = totalAllocatedBytes();
  for (let length = 100_000; length <= 200_000; length += 100) {
    Scratch.use((scratch) => assertEquals(scratch.take(Float64Array, length).length, length));
  }
  assert(totalAllocatedBytes() - before < 4 * 8 * 200_000);
});

Deno.test("temporaries in use never share memory, also when calls nest", () => {
  for (const length of [0, 1, 5000, 5000]) {
    Scratch.use((outer) => {
      const held = [outer.take(Int32Array, length), outer.take(Uint8Array, 4 * length)];
      const inner = Scratch.use((scratch) => scratch.take(Int32Array, length).buffer);
      assertEquals(new Set([inner, ...held.map(({ buffer }) => buffer)]).size, 3);
    });
  }
});
