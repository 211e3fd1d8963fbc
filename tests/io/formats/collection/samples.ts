/** Lists of our own making, with the files that they name. */
import { heatedMesh } from "../../../support/steps.ts";
import { written } from "../../support.ts";

export const vtkFile = (type: string, body: string): string =>
  `<?xml version="1.0"?>\n<VTKFile version="1.0" type="${type}">\n<${type}>${body}</${type}>\n</VTKFile>`;

export const LISTS = {
  "run.pvd": vtkFile(
    "Collection",
    `
    <DataSet timestep="2.5e0" part="0" file="b.vtu"/> <DataSet timestep="2.5" part="1" file="c.vtu"/>
    <DataSet timestep="1" part="0" file="a.vtu"/>`,
  ),
  "run.vtu.series": `{"files": [{"name": "b.vtu", "time": 7}, {"name": "a.vtu", "time": -1}],
    "file-series-version": "1.0"}`,
  "parts.vtm": vtkFile(
    "vtkMultiBlockDataSet",
    `
    <Block index="0" name="left"><DataSet index="0" name="wall" file="a.vtu"/><DataSet index="1"/></Block>
    <Block index="1" name="right"><Block index="0"/><DataSet index="1" name="wall" file="b.vtu"/></Block>
    <Piece index="2" name="core"><DataSet index="0" file="c.vtu"/><DataSet index="1" file="a.vtu"/></Piece>`,
  ),
};

/** `c.vtu` alone has the field `extra`. */
export async function dataSets(): Promise<Record<string, Uint8Array>> {
  const meshes = {
    a: heatedMesh(1),
    b: heatedMesh(2),
    c: heatedMesh(3, 5).withCellField("extra", [8, 9]),
  };
  const files: Record<string, Uint8Array> = {};
  for (const [name, mesh] of Object.entries(meshes)) {
    files[`${name}.vtu`] = (await written(mesh, { format: "vtu", ascii: true })).bytes;
  }
  return files;
}
