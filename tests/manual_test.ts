import { assert, assertMatch } from "@std/assert";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const ROOT = join(import.meta.dirname!, "..");

Deno.test("the README's example runs and prints what it says", async () => {
  const [, example] = readFileSync(join(ROOT, "README.md"), "utf8").match(/```ts\r?\n(.*?)```/s)!;
  const cwd = Deno.makeTempDirSync();
  try {
    cpSync(join(ROOT, "data", "heat_sink.vtu"), join(cwd, "data", "heat_sink.vtu"));
    writeFileSync(join(cwd, "example.ts"), example);
    const args = ["run", "-A", "--config", join(ROOT, "deno.json"), "example.ts"];
    const output = await new Deno.Command(Deno.execPath(), { args, cwd, env: { NO_COLOR: "1" } })
      .output();
    assert(output.success, new TextDecoder().decode(output.stderr));
    assertMatch(new TextDecoder().decode(output.stdout), /^\d+ \d+\.\d+\nnull null\n$/);
    assertMatch(readFileSync(join(cwd, "section.svg"), "utf8"), /<svg.*temperature/s);
  } finally {
    rmSync(cwd, { recursive: true });
  }
});

Deno.test("every link within the manual leads to a file", () => {
  const pages = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
  for (const page of [join(ROOT, "README.md"), ...pages.map((name) => join(ROOT, "docs", name))]) {
    const prose = readFileSync(page, "utf8").replace(/```.*?```|`[^`]*`/gs, "");
    for (const [, target] of prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      assert(existsSync(join(dirname(page), target)), `${page} links to ${target}`);
    }
  }
});
