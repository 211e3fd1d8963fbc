import { assert, assertEquals, assertThrows } from "@std/assert";
import { progressBar } from "../../lib/plot/mod.ts";
import { MeshframeError } from "../../mod.ts";

/** What a script that uses `progressBar` writes to its standard output and error. */
async function outputOf(script: string) {
  const module = import.meta.resolve("../../lib/plot/progress_bar.ts");
  const args = ["eval", `import { progressBar } from "${module}"; ${script}`];
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  return [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
}

const LOOP = `const bar = progressBar("<b>\\x1b"); for (let i = 1; i < 999; i++) bar(i, 500);`;

Deno.test("a log gets few lines, no control characters, and one end", async () => {
  const [out, log] = await outputOf(LOOP);
  assertEquals(out, "");
  assert(/^<b> {2}░{24} 0%, [\d.]+ s\n<b> {2}█{24} 100%, [\d.]+ s\n$/.test(log), log);
});

Deno.test("a notebook gets one display and then its updates, with the label as text", async () => {
  const [out] = await outputOf(
    `const broadcast = async (...all) => console.log(JSON.stringify(all));
    Object.defineProperty(globalThis, "Deno", { value: { jupyter: { broadcast } } }); ${LOOP}`,
  );
  const messages = out.trim().split("\n").map((line) => JSON.parse(line));
  const [type, first] = messages[0], [lastType, last] = messages.at(-1);
  assertEquals([type, lastType], ["display_data", "update_display_data"]);
  assertEquals(first.transient, last.transient);
  assert(last.data["text/html"].includes(`&lt;b&gt;  <progress value="1"`));
});

Deno.test("progress that is no number is refused", () => {
  assertThrows(() => progressBar()(NaN), MeshframeError, "done");
  assertThrows(() => progressBar()(1, -1), MeshframeError, "total");
});
