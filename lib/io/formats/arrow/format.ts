import type { Format } from "../../format.ts";

const tableReader = () => import("./table_reader.ts");
const writer = () => import("./writer.ts");
const hyperTreeGrid = () => import("./hypertree_grid.ts");

export const arrow: Format<
  | "readMesh"
  | "readHyperTreeGrid"
  | "readTable"
  | "readPoints"
  | "writeMesh"
  | "writeHyperTreeGrid"
  | "writeTable"
> = {
  aliases: ["feather", "ipc"],
  // A file, or a stream.
  signature: /^(ARROW1|\xff\xff\xff\xff)/,
  readMesh: async (source) => (await import("./mesh_reader.ts")).readArrowMesh(source),
  readHyperTreeGrid: async (source) => (await hyperTreeGrid()).readStoredGrid(source),
  readTable: async (source) =>
    (await tableReader()).withArrowTable(source, "a valid table", (table) => table),
  async readPoints(source) {
    const { withArrowTable } = await tableReader();
    const { pointsOf } = await import("../table/points.ts");
    return withArrowTable(source, "a table of points", (table) => pointsOf(source, table));
  },
  writeMesh: async (mesh) => (await writer()).writeArrowMesh(mesh),
  writeHyperTreeGrid: async (grid) => (await hyperTreeGrid()).writeStoredGrid(grid),
  async writeTable(table) {
    const { normalizeTable } = await import("./normalize_table.ts");
    return (await writer()).writeArrowTable(normalizeTable(table));
  },
};
