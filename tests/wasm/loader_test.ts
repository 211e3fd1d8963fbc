import { assertEquals, assertThrows } from "@std/assert";
import { createMemory, PAGE_BYTES } from "../../lib/wasm/loader.ts";
import { LimitError } from "../../mod.ts";

Deno.test("a memory has the size asked for, or is refused with a LimitError", () => {
  const { buffer } = createMemory(2, { purpose: "a test", shared: true });
  assertEquals([buffer.byteLength, buffer instanceof SharedArrayBuffer], [2 * PAGE_BYTES, true]);
  assertThrows(() => createMemory(1 << 17, { purpose: "a test" }), LimitError, "bytes for a test");
});
