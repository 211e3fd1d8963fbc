import { join } from "node:path";
import { escapeMarkup } from "../../../core/escape.ts";
import { type DataSet, isRegularGrid } from "../../../data/data_set.ts";
import type { TimeStep } from "../../../data/series/series.ts";
import type { WriteSettings } from "../../format.ts";
import { textLines } from "../../source/encode_chunks.ts";
import { type OutputFiles, stepFileName } from "../../source/output_files.ts";
import { type Chunks, save } from "../../source/save.ts";
import { writeVti, writeVtu } from "../vtk/xml/writer.ts";

/** Writes each step into a folder, as `.vtu` or for a regular grid as `.vti`, and gives the list. */
export async function writePvd(
  steps: AsyncIterable<TimeStep<DataSet>>,
  settings: WriteSettings,
  output: OutputFiles,
): Promise<Chunks> {
  const folder = await output.addCompanion(), entries: string[] = [];
  for await (const { time, mesh } of steps) {
    const name = stepFileName(entries.length, isRegularGrid(mesh) ? "vti" : "vtu");
    const content = isRegularGrid(mesh)
      ? writeVti(mesh, settings)
      : writeVtu(mesh.toMesh(), settings);
    await save(join(folder.path, name), await content);
    const file = escapeMarkup(`${folder.name}/${name}`);
    entries.push(`    <DataSet timestep="${time}" part="0" file="${file}"/>`);
  }
  const lines = [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="0.1" byte_order="LittleEndian">',
    `  ${folder.comment}`,
    "  <Collection>",
    ...entries,
    "  </Collection>",
    "</VTKFile>",
  ];
  return textLines(lines.length, (row) => lines[row]);
}
