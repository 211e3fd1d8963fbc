/**
 * Runs Meshframe beside its peers and prints the ratios: `deno task bench:peers [--save] [word...]`.
 * Words choose comparisons by name; `--save` updates their rows in `results.json` and the manual.
 */
import { readdirSync } from "node:fs";
import type { Row, Suite } from "./harness.ts";
import { saveRows } from "./report.ts";

function format({ name, ms, firstMs, range, peer, peerMs, target, note }: Row): string {
  const ratio = peerMs / ms, digits = (value: number): string => value.toFixed(value < 10 ? 2 : 0);
  const verdict = target === undefined
    ? ""
    : ` (target ${target}x: ${ratio >= target ? "met" : "MISSED"})`;
  const spread = range ? ` (${range.map(digits).join(" to ")}; first ${digits(firstMs!)})` : "";
  return `${name}\n  ${digits(ms)} ms${spread} against ${digits(peerMs)} ms for ${peer}: ` +
    `${ratio.toFixed(2)}x${verdict}${note ? `\n  ${note}` : ""}`;
}

const words = Deno.args.filter((arg) => arg !== "--save");
const files = readdirSync(new URL("suites", import.meta.url)).filter((file) =>
  file.endsWith("_suite.ts")
).sort();
const names: string[] = [];
let ran = 0;
for (const file of files) {
  const suite: Suite = (await import(`./suites/${file}`)).default;
  for (const [key, compare] of Object.entries(suite)) {
    const name = `${file.replace("_suite.ts", "")}/${key}`;
    names.push(name);
    if (words.length > 0 && !words.some((word) => name.includes(word))) continue;
    // One comparison that fails should not cost the results of those after it.
    const rows = await compare().catch((error): Row[] => {
      console.error(`${name} failed:`, error);
      Deno.exitCode = 1;
      return [];
    });
    rows.forEach((row) => console.log(format(row)));
    if (Deno.args.includes("--save")) saveRows(name, rows);
    ran++;
  }
}
if (ran === 0) {
  console.error(`No comparison matches ${words.join(" or ")}. There are:\n${names.join("\n")}`);
  Deno.exit(1);
}
