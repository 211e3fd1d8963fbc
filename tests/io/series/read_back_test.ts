/** What we write, as VTK and meshio read it. */
import { assertEquals } from "@std/assert";
import { CellType, Mesh, readMesh, type TimeStep, writeMesh, writeSeries } from "../../../mod.ts";
import { pythonTest, runPython } from "../../support/python.ts";
import { heatedMesh, heatedSteps } from "../../support/steps.ts";
import { fixturePath, QUIET } from "../support.ts";

const MIXED = Mesh.from({
  positions: heatedMesh(0).positions,
  cellTypes: [CellType.tetra, CellType.triangle, CellType.line, CellType.pyramid],
  offsets: [0, 4, 7, 9, 14],
  connectivity: [0, 1, 2, 3, 1, 2, 4, 0, 4, 0, 1, 4, 2, 3],
  cellFields: { "a <b> & c": Float32Array.of(1, 2, 3, 4), block: ["x", "y", "x", null] },
  pointFields: { pair: { values: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], components: 2 } },
});

/** Text is stored as the number of each label. */
function factsOf({ time, mesh }: { time: number | null; mesh: Mesh }, reader: string) {
  const fields = [...mesh.pointFields, ...mesh.cellFields]
    .map((
      [name, { values }],
    ) => [name, name === "block" ? [0, 1, 0, -1] : [...values].map((x) => Number(x))]);
  const faces = [...mesh.cellTypes.keys()].reduce((sum, id) => sum + mesh.cell(id).faces.length, 0);
  const geometry = { positions: [...mesh.positions], connectivity: [...mesh.connectivity] };
  return {
    time,
    fields: Object.fromEntries(fields),
    ...geometry,
    ...reader === "vtk" && { faces },
  };
}

async function check(reader: string, files: Record<string, Mesh | TimeStep[]>, folder: string) {
  const expected = [];
  for (const [name, content] of Object.entries(files)) {
    const path = `${folder}/${name}`, options = { ascii: name.startsWith("text") };
    await (Array.isArray(content)
      ? writeSeries(path, content, options)
      : writeMesh(path, content, options));
    const steps = Array.isArray(content) ? content : [{ time: null, mesh: content }];
    expected.push(steps.map((step) => factsOf(step, reader)));
  }
  const paths = Object.keys(files).map((name) => `${folder}/${name}`);
  const found = runPython(new URL("read_back.py", import.meta.url), reader, ...paths);
  // Through JSON, as what was found is, which has no -0.
  const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
  expected.forEach((steps, k) => assertEquals(plain(found[k]), plain(steps), paths[k]));
}

pythonTest("VTK reads the series and meshes that we write", ["vtk", "meshio"], async (folder) => {
  const grid = await readMesh(fixturePath("grid_ascii.vtu"), QUIET);
  const { positions, cellTypes, offsets, connectivity, polyhedronFaces } = grid;
  const polyhedra = Mesh.from({ positions, cellTypes, offsets, connectivity, polyhedronFaces });
  const bare = Mesh.from({ positions, cellTypes: CellType.tetra, connectivity: [0, 1, 3, 4] });
  const moving = [...heatedSteps(), { time: 3, mesh: heatedMesh(3, 5) }];
  await check("vtk", {
    "a.pvd": moving,
    "a.vtkhdf": moving,
    "a.xdmf": moving,
    "b.vtkhdf": MIXED,
    "b.xdmf": MIXED,
    "text.xdmf": MIXED,
    "c.vtkhdf": polyhedra,
    "d.vtkhdf": [bare, polyhedra, polyhedra, bare, polyhedra].map((mesh, time) => ({ time, mesh })),
  }, folder);
});

pythonTest("meshio reads the XDMF that we write", ["vtk", "meshio", "h5py"], async (folder) => {
  await check("meshio", { "a.xdmf": heatedSteps(), "b.xdmf": MIXED, "text.xdmf": MIXED }, folder);
});
