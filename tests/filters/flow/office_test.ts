import { assertAlmostEquals, assertEquals } from "@std/assert";
import { CellType, flux, type Mesh, readMesh, slice, streamlines } from "../../../mod.ts";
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
  // On our own pieces nothing is left to differ.
  assertAlmostEquals(through, flowAlongX(plane, "vectors"), 1e-12 * vtk.gross);
}

/** Through triangles in a plane of constant x: each one's area times its mean speed. */
function flowAlongX(plane: Mesh, field: string): number {
  const { positions, connectivity } = plane, { values } = plane.pointField<Float32Array>(field);
  assertEquals(new Set(plane.cellTypes), new Set([CellType.triangle]));
  let flow = 0;
  for (let at = 0; at < connectivity.length; at += 3) {
    const [a, b, c] = connectivity.subarray(at, at + 3).map((point) => 3 * point);
    const side = (to: number, axis: number) => positions[to + axis] - positions[a + axis];
    const area = Math.abs(side(b, 1) * side(c, 2) - side(b, 2) * side(c, 1)) / 2;
    flow += area * (values[a] + values[b] + values[c]) / 3;
  }
  return flow;
}

if (Deno.env.get("MESHFRAME_CORPUS")) pythonTest(NAME, ["vtk"], compareWithVtk);
else corpusTest(NAME, compareWithVtk);
