/**
 * Runs Meshframe beside its peers and prints the ratios: `deno task bench:peers [--save] [word...]`.
 * Words choose comparisons by name; `--save` updates their rows in `results.json`.
 */
import { existsSync, readdirSync } from "node:fs";
import type { Row, Suite } from "./harness.ts";

const RESULTS = new URL("results.json", import.meta.url);

function format({ name, ms, peer, peerMs, target, note }: Row): string {
  const ratio = peerMs / ms, digits = (value: number): string => value.toFixed(value < 10 ? 2 : 0);
  const verdict = target === undefined
    ? ""
    : ` (target ${target}x: ${ratio >= target ? "met" : "MISSED"})`;
  return `${name}\n  ${digits(ms)} ms against ${digits(peerMs)} ms for ${peer}: ` +
    `${ratio.toFixed(2)}x${verdict}${note ? `\n  ${note}` : ""}`;
}

function save(rows: Row[]): void {
  const earlier: Row[] = existsSync(RESULTS) ? JSON.parse(Deno.readTextFileSync(RESULTS)) : [];
  const kept = earlier.filter(({ name }) => !rows.some((row) => row.name === name));
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === "number" ? Number(value.toPrecision(4)) : value;
  Deno.writeTextFileSync(RESULTS, JSON.stringify([...kept, ...rows], rounded, 2) + "\n");
}

const words = Deno.args.filter((arg) => arg !== "--save");
const files = readdirSync(import.meta.dirname!).filter((file) => file.endsWith("_suite.ts")).sort();
const names: string[] = [];
let ran = 0;
for (const file of files) {
  const suite: Suite = (await import(`./${file}`)).default;
  for (const [key, compare] of Object.entries(suite)) {
    const name = `${file.replace("_suite.ts", "")}/${key}`;
    names.push(name);
    if (words.length > 0 && !words.some((word) => name.includes(word))) continue;
    const rows = await compare();
    rows.forEach((row) => console.log(format(row)));
    if (Deno.args.includes("--save")) save(rows);
    ran++;
  }
}
if (ran === 0) {
  console.error(`No comparison matches ${words.join(" or ")}. There are:\n${names.join("\n")}`);
  Deno.exit(1);
}
