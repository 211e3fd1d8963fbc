import type { Format } from "../../format.ts";

type Reads = "readMesh" | "readTable" | "readPoints";

const points = () => import("./points.ts");
const writer = () => import("./text_writer.ts");

/** One reader serves all: it finds the delimiter from the content. */
const text: Format<Reads> = {
  readMesh: async (source) => (await points()).readPointCloud(source),
  readPoints: async (source) => (await points()).readTextPoints(source, "points"),
  async readTable(source) {
    const { readTextTable } = await import("./text_reader.ts");
    return (await readTextTable(source, "table")).table;
  },
};

export const csv: Format<Reads | "writeTable"> = {
  ...text,
  isFallback: true,
  readAliases: ["txt"],
  writeTable: async (table) => (await writer()).writeTextTable(table, ","),
};

export const tsv: Format<Reads | "writeTable"> = {
  ...text,
  writeTable: async (table) => (await writer()).writeTextTable(table, "\t"),
};

export const xyz: Format<Reads> = { ...text, aliases: ["pts", "asc"] };
