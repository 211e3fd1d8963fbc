import { assert, assertEquals, assertMatch } from "@std/assert";
import { readMesh } from "../../../../lib/io/mod.ts";
import { FormatError } from "../../../../mod.ts";
import {
  contentsOf,
  encode,
  EXPECTED,
  fixturePath,
  fixtureText,
  QUIET,
  VTK_FIXTURES,
} from "../../support.ts";

const expectedOf = (name: string) => EXPECTED[name.split("_")[0]];

for (const name of VTK_FIXTURES) {
  Deno.test(`${name} holds what VTK wrote`, async () => {
    assertEquals(contentsOf(await readMesh(fixturePath(name))), expectedOf(name));
  });
}

Deno.test("line ends, tabs and byte-order marks change nothing", async () => {
  for (const name of VTK_FIXTURES.filter((name) => /ascii|_base64\./.test(name))) {
    const text = fixtureText(name);
    const utf16 = Uint16Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0));
    const variants = [
      encode(text.replaceAll("\n", "\r\n")),
      encode(text.replaceAll("\n", "\r")),
      encode(text.replaceAll("\n", " \t\n")),
      encode(`\ufeff${text}`),
      new Uint8Array(utf16.buffer),
    ];
    for (const bytes of variants) assertEquals(contentsOf(await readMesh(bytes)), expectedOf(name));
  }
});

Deno.test("a file cut short is refused with a position", async () => {
  for (const name of VTK_FIXTURES) {
    const bytes = await Deno.readFile(fixturePath(name));
    for (let length = 0; length < bytes.length - 1; length += name.endsWith("vtk") ? 11 : 149) {
      const result = await readMesh(bytes.subarray(0, length), QUIET).catch((error) => error);
      if (result instanceof Error) {
        assert(result instanceof FormatError, `${name} at ${length}: ${result.stack}`);
        assertMatch(result.message, /^the given bytes, .*byte \d+\)?: expected .*, found /);
        continue;
      }
      // A legacy file has no end mark: cut between sections, it is a smaller, valid file.
      assert(name.endsWith("vtk"), `${name} at ${length}`);
      const { positions, cells } = contentsOf(result);
      // Only the last number before the cut can be wrong.
      const wrong = [0, 1, 2].filter((k) =>
        positions.some((x, i) => i % 3 === k && x !== expectedOf(name).positions[i])
      );
      assertEquals(positions.length, expectedOf(name).positions.length);
      assert(
        wrong.length === 0 || !/\s/.test(String.fromCharCode(bytes[length - 1], bytes[length])),
        `${name} at ${length}`,
      );
      assertEquals(cells, expectedOf(name).cells.slice(0, cells.length));
    }
  }
});
