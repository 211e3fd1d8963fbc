import { assertAlmostEquals, assertEquals } from "@std/assert";
import { flux, readMesh, slice, streamlines } from "../../../mod.ts";
import { corpusPath, corpusTest } from "../../support/corpus.ts";
import { pythonTest, runPython } from "../../support/python.ts";
import { assertClose } from "../surface/shapes.ts";

const NAME = "streamlines from the office's inlet, and the flow through a plane, are VTK's";

async function compareWithVtk(): Promise<void> {
  const path = corpusPath("vtk-data/office.binary.vtk");

  const office = await readMesh(path);
  const seeds = [[0.1, 2.1, 0.5], [0.1, 2.25, 0.4], [0.1, 2.4, 0.3], [0.1, 2.25, 0.2]];
  const lines = streamlines(office, { field: "vectors", seeds, maxLength: 3 });
  const plane = slice(office, { origin: [2.2, 0, 0], normal: [-1, 0, 0] }); // it faces +x
  const through = flux(plane, { field: "vectors" }).get(0)!.flux;

  const oracle = new URL("office_oracle.py", import.meta.url);
  const vtk = runPython(oracle, path, JSON.stringify(seeds), "3", "2.2");
  const ends = [...lines.offsets.subarray(1)]
    .flatMap((end) => [...lines.positions.subarray(3 * end - 3, 3 * end)]);
  assertEquals([...lines.cellField("seed").values], [0, 1, 2, 3]);
  assertClose(ends, vtk.ends, 2e-3);
  // The two sides cut the plane's rectangles along different diagonals, which shows in a net flow
  // that is the small difference of what goes each way.
  assertAlmostEquals(through, vtk.flow, 0.02 * vtk.gross);
}

if (Deno.env.get("MESHFRAME_CORPUS")) pythonTest(NAME, ["vtk"], compareWithVtk);
else corpusTest(NAME, compareWithVtk);
