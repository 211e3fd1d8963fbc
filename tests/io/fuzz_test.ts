import { assert } from "@std/assert";
import { readMesh } from "../../mod.ts";
import { fuzzOnce, fuzzSeeds } from "./fuzz.ts";
import { QUIET } from "./support.ts";

Deno.test("mutated files of every format give a valid mesh or a MeshframeError", async () => {
  for (const seed of await fuzzSeeds()) {
    assert((await readMesh(seed.bytes, { ...QUIET, format: seed.format })).pointCount > 0);
    let refused = 0;
    for (let trial = 0; trial < 60; trial++) refused += +await fuzzOnce(seed, trial);
    assert(refused > 10, seed.name);
  }
});
