import { assert, assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { tableFromIPC } from "apache-arrow";
import { fileURLToPath } from "node:url";

async function demo(folder: string, ...args: string[]) {
  const script = fileURLToPath(new URL("../data/demo.ts", import.meta.url));
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", script, ...args],
    cwd: folder,
    env: { INIT_CWD: folder },
  }).output();
  return { code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}

Deno.test("the demo", async (t) => {
  const folder = await Deno.makeTempDir();
  await t.step("refuses a missing or damaged file, and writes nothing", async () => {
    await Deno.writeTextFile(`${folder}/damaged.vtu`, "<VTKFile");
    for (const name of ["missing.vtu", "damaged.vtu"]) {
      const { code, err } = await demo(folder, name);
      assertEquals(code, 1);
      assertStringIncludes(err, name);
      assert(!err.includes("    at "), err);
    }
    assertEquals([...Deno.readDirSync(folder)].length, 1);
  });
  await t.step("probes the heat sink and writes a table and a picture", async () => {
    const { code, out, err } = await demo(folder);
    assertEquals(code, 0, err);
    assertStringIncludes(out, "temperature");
    const table = tableFromIPC(await Deno.readFile(`${folder}/out/heat_sink_probes.arrow`));
    assertEquals(table.schema.names, ["position", "cell", "temperature", "heat_flux"]);
    const metal = (50 * 4 + 7 * 2 * 22) / (50 * 26);
    assertAlmostEquals(1 - table.getChild("cell")!.nullCount / 1e6, metal, 0.005);
    assertStringIncludes(await Deno.readTextFile(`${folder}/out/heat_sink.svg`), "temperature");
  });
  await Deno.remove(folder, { recursive: true });
});
