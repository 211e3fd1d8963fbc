/** Stores measured rows in `results.json`, and shows them in the tables of `docs/performance.md`. */
import { fileURLToPath } from "node:url";
import type { Row } from "./harness.ts";

/** A row, with the suite and key of the comparison that gave it. */
type SavedRow = Row & { comparison: string };

const RESULTS = new URL("results.json", import.meta.url);
const PAGE = new URL("../../docs/performance.md", import.meta.url);
const TABLE = /(<!-- table: (.*?) -->).*?(<!-- end -->)/gs;

/** Replaces the rows of one comparison. */
export function saveRows(comparison: string, rows: Row[]): void {
  if (rows.length === 0) return;
  const saved: SavedRow[] = JSON.parse(Deno.readTextFileSync(RESULTS));
  const isOld = (row: SavedRow): boolean => row.comparison === comparison;
  const at = saved.some(isOld) ? saved.findIndex(isOld) : saved.length;
  saved.splice(at, saved.filter(isOld).length, ...rows.map((row) => ({ comparison, ...row })));
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === "number" ? Number(value.toPrecision(4)) : value;
  Deno.writeTextFileSync(RESULTS, JSON.stringify(saved, rounded, 2) + "\n");
  writeTables(saved);
}

/** Each `<!-- table: suite ... -->` of the page is followed by the rows of those suites. */
function writeTables(saved: SavedRow[]): void {
  const page = Deno.readTextFileSync(PAGE).replace(TABLE, (_, start, suites: string, end) => {
    const rows = suites.split(" ").flatMap((suite) =>
      saved.filter(({ comparison }) => comparison.startsWith(`${suite}/`))
    );
    return `${start}\n\n${tableOf(rows)}\n\n${end}`;
  });
  Deno.writeTextFileSync(PAGE, page);
  const args = ["fmt", "--quiet", fileURLToPath(PAGE), fileURLToPath(RESULTS)];
  new Deno.Command(Deno.execPath(), { args }).outputSync();
}

function tableOf(rows: Row[]): string {
  const digits = (value: number): string =>
    value < 10 ? value.toPrecision(2) : Math.round(value).toLocaleString("en-US");
  return [
    ["case", "ours, ms", "range", "first run", "peer", "its ms", "ratio"],
    ["-", "-:", "-:", "-:", "-", "-:", "-:"],
    ...rows.map(({ name, ms, range, firstMs, peer, peerMs }) => [
      name,
      digits(ms),
      range?.map(digits).join("-") ?? "",
      firstMs === undefined ? "" : digits(firstMs),
      peer,
      digits(peerMs),
      `${digits(peerMs / ms)}x`,
    ]),
  ].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

if (import.meta.main) writeTables(JSON.parse(Deno.readTextFileSync(RESULTS)));
