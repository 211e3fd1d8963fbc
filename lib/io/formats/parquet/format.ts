import type { Format } from "../../format.ts";

const reader = () => import("./reader.ts");

export const parquet: Format<"readMesh" | "readTable" | "readPoints" | "writeTable"> = {
  aliases: ["pq"],
  loadsOnDemand: true,
  // A page or the footer follows, unlike in a table of text whose first column is named so.
  // deno-lint-ignore no-control-regex
  signature: /^PAR[1E][\x00-\x08\x15]/,
  readMesh: async (source) => (await reader()).readParquetCloud(source),
  readTable: async (source) => (await reader()).readParquetTable(source),
  readPoints: async (source) => (await reader()).readParquetPoints(source),
  writeTable: async (table) => [await (await import("./writer.ts")).writeParquetTable(table)],
};
