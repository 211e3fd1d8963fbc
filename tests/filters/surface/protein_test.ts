import { assertAlmostEquals, assertEquals } from "@std/assert";
import { contour, decimate, largestRegion, readMesh, smooth, writeMesh } from "../../../mod.ts";
import { corpusPath, corpusTest } from "../../support/corpus.ts";
import { withFolder } from "../../support/folder.ts";
import { pythonTest, runPython } from "../../support/python.ts";
import { eulerNumber } from "./shapes.ts";

const NAME = "the largest piece of a protein's isosurface, smoothed and decimated, is VTK's";

async function compareWithVtk(folder: string): Promise<void> {
  const path = corpusPath("vtk-data/ironProt.vtk"), stl = `${folder}/protein.stl`;

  const protein = await readMesh(path);
  const piece = largestRegion(contour(protein, { field: "scalars", values: [64.5] }));
  const coarse = decimate(smooth(piece), { ratio: 0.25 });
  await writeMesh(stl, coarse, { onWarning(): void {} });

  const { vtk, saved } = runPython(
    new URL("protein_oracle.py", import.meta.url),
    path,
    "64.5",
    stl,
  );
  assertEquals([saved.cells, eulerNumber(coarse)], [coarse.cellCount, eulerNumber(piece)]);
  assertAlmostEquals(coarse.cellCount, piece.cellCount / 4, 2);
  assertAlmostEquals(saved.volume / vtk.volume, 1, 0.02);
  assertAlmostEquals(saved.area / vtk.area, 1, 0.02);
}

if (Deno.env.get("MESHFRAME_CORPUS")) pythonTest(NAME, ["vtk"], compareWithVtk);
else corpusTest(NAME, () => withFolder(compareWithVtk));
