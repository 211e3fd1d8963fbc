import { assertEquals } from "@std/assert";
import { describeFile } from "../../../../mod.ts";
import { assertRefused, encode, QUIET } from "../../support.ts";
import { assertSizes, assertSpellings, blocksOf, read } from "../decks/support.ts";
import { ZONES } from "./samples.ts";

Deno.test("SU2 zones are blocks, and markers come by name", async () => {
  const mesh = await read(ZONES);
  assertEquals(blocksOf(mesh), ["zone_1", "zone_1", "zone_2", "zone_2"]);
  assertSizes(mesh, [1, 0.5, 1, 0.5]);
  assertEquals([...(await read(ZONES, { blocks: ["wall"] })).positions], [
    1,
    0,
    0,
    2,
    0,
    0,
    6,
    0,
    0,
    7,
    0,
    0,
  ]);
  assertEquals((await describeFile(encode(ZONES), QUIET)).blocks, ["zone_1", "zone_2", "wall"]);
  await assertSpellings(ZONES);
});

Deno.test("faults in SU2 files are named", async () => {
  await assertRefused(ZONES.replace("3 1 4", "3 1 5"), /below 5, found 5/);
  await assertRefused(ZONES.replace("NELEM= 2", "NELEM= 1"), /line 7.*a keyword/);
  await assertRefused(ZONES.replace("NZONE= 2", "NZONE= 3"), /3 zones/);
  await assertRefused(ZONES.replace("NPOIN= 5", "NPOIN= 500000000"), /more bytes/);
});
