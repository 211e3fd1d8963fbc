import { assert } from "@std/assert";
import { readMesh } from "../../mod.ts";
import { fuzzOnce, fuzzSeeds } from "./fuzz.ts";
import { withSeed } from "./seeds.ts";
import { QUIET } from "./support.ts";

Deno.test("mutated files of every format give a valid mesh or a MeshframeError", async () => {
  for (const seed of await fuzzSeeds()) {
    const mesh = await withSeed(
      seed,
      (input) => readMesh(input, { ...QUIET, format: seed.format }),
    );
    assert(mesh.pointCount > 0, seed.name);
    let refused = 0;
    for (let trial = 0; trial < 60; trial++) refused += +await fuzzOnce(seed, trial);
    assert(refused > 10, seed.name);
  }
});
