/** Whole analyses, each in a few lines without a loop. */
import { assert, assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { plotLine, plotMesh } from "../../lib/plot/mod.ts";
import {
  integrate,
  mapFields,
  principalValues,
  readMesh,
  resample,
  threshold,
  vonMises,
  warp,
} from "../../mod.ts";
import { assertClose } from "../support/analysis.ts";
import { corpusPath, corpusTest } from "../support/corpus.ts";
import { boxMesh } from "../support/meshes.ts";
import { pythonTest, runPython } from "../support/python.ts";

const vtk = (job: string, name: string) =>
  runPython(new URL("vtk_structure.py", import.meta.url), job, corpusPath(name));

/** It needs both the corpus and VTK. */
const jobTest = (name: string, fn: () => Promise<void>) =>
  Deno.env.get("MESHFRAME_CORPUS") ? pythonTest(name, ["vtk"], fn) : corpusTest(name, fn);

jobTest("where a cell result is in its top tenth, its volume and its picture", async () => {
  const part = await readMesh(corpusPath("vtk-data/kiefer_fea.vtu"));
  const field = "Equivalent (von-Mises) Stress (psi)";
  const min = part.cellField(field).values.toSorted()[Math.floor(0.9 * part.cellCount)];
  const hot = threshold(part, { field, min });
  const { size } = integrate(hot).get(0)!;
  const picture = plotMesh(hot, { field });

  const { cells, points, volume } = vtk("top_tenth", "vtk-data/kiefer_fea.vtu");
  assertEquals([hot.cellCount, hot.pointCount], [cells, points]);
  // VTK cuts curved cells into straight ones.
  assertAlmostEquals(size / volume, 1, 2e-3);
  assertStringIncludes(picture.svg, field);
});

jobTest("von Mises stress across a notch, and the plate drawn deformed", async () => {
  const plate = await readMesh(corpusPath("vtk-data/notch_stress_fixed.vtk"));
  const stress = plate.pointField("Nodal Stress");
  const solved = plate.withPointField("mises", vonMises(stress));
  const across = plotLine(solved, { field: "mises", from: [0.2, 0, 0.005], to: [0.2, 0.1, 0.005] });
  const moved = await readMesh(corpusPath("vtk-data/notch_disp.vtu"));
  const deformed = warp(moved, { field: "Nodal Displacement", scale: 1000 });
  const picture = plotMesh(deformed, { field: "Nodal Displacement" });

  const { mises, principal } = vtk("stresses", "vtk-data/notch_stress_fixed.vtk");
  const tolerance = 1e-12 * Math.max(...mises);
  assertClose(solved.pointField("mises").values, mises, tolerance);
  assertClose(principalValues(stress).values, principal, tolerance);
  assertClose(deformed.positions, vtk("deformed", "vtk-data/notch_disp.vtu"), 1e-7);
  assert(across.svg.includes("mises") && picture.svg.includes("Nodal Displacement"));
});

Deno.test("one mesh's field moved onto another, and the difference integrated", () => {
  const coarse = boxMesh("tetra", 4).withPointField("t", (x) => x * x);
  const fine = boxMesh("hexahedron", 12).withPointField("t", (x) => x * x);
  const both = resample(coarse.renameFields({ t: "coarse" }), fine);
  const gap = mapFields([both.pointField("coarse"), both.pointField("t")], (a, b) => a - b);
  const { difference } = integrate(both.withPointField("difference", gap)).get(0)!;

  // The trapezoidal rule with the step h overestimates the integral of x² by h² / 6.
  assertAlmostEquals(difference, (1 / 4 ** 2 - 1 / 12 ** 2) / 6, 1e-14);
});
