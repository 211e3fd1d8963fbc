import { assert, assertMatch } from "@std/assert";
import { withFolder } from "../../support/folder.ts";

const PROGRAM = `
  import { RegularGrid } from "${import.meta.resolve("../../../mod.ts")}";
  import { view } from "${import.meta.resolve("../../../lib/plot/mod.ts")}";
  const { html } = view(RegularGrid.from({ dimensions: [2, 2, 2] }), { onWarning: console.log });
  console.log(html.includes("<img"), html.includes('"library"'));`;

Deno.test("a view that may not read its library warns, and shows the still picture", () =>
  withFolder(async (folder) => {
    await Deno.writeTextFile(`${folder}/main.js`, PROGRAM);
    const { success, stdout } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "--no-prompt", "--allow-env", "--config=deno.json", `${folder}/main.js`],
      env: { NO_COLOR: "1" },
    }).output();
    assert(success);
    assertMatch(new TextDecoder().decode(stdout), /only a still picture[^]*\ntrue false\n$/);
  }));
