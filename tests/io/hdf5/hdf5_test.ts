import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { resolveLimits } from "../../../lib/core/limits.ts";
import { type Hdf5Group, withHdf5 } from "../../../lib/io/hdf5/group.ts";
import { createHdf5 } from "../../../lib/io/hdf5/writer.ts";
import { withSource } from "../../../lib/io/source/open_source.ts";
import { type FileInput, FormatError } from "../../../mod.ts";
import { pythonTest, runPython } from "../../support/python.ts";
import { folderTest } from "../support.ts";

function open(input: FileInput, read: (root: Hdf5Group) => void, root?: string): Promise<void> {
  const settings = { limits: resolveLimits(), threads: 1, root };
  return withSource(input, settings, (source) => withHdf5(source, read));
}

pythonTest(
  "files that h5py wrote are read, and their links are confined",
  ["h5py"],
  async (folder) => {
    runPython(new URL("make_files.py", import.meta.url), folder);
    const path = `${folder}/case/main.h5`;
    await open(path, (root) => {
      const attributes = ["fixed", "varying", "numbers", "none"].map((name) =>
        root.attribute(name)
      );
      assertEquals(attributes, [["text"], ["süd"], [1, 2], undefined]);
      assertEquals(root.group("group").names(), ["big_endian", "chunked"]);
      assertEquals([root.kindOf("none/deeper"), root.findGroup("scalar")], [undefined, undefined]);
      for (const name of ["group/big_endian", "group/chunked"]) {
        const cube = root.dataset(name),
          slab = { start: [1, 2, 3], count: [2, 1, 2], stride: [1, 1, 5] };
        assertEquals([cube.length, cube.readInt32().findIndex((value, i) => value !== i)], [
          600000,
          -1,
        ]);
        assertEquals([...cube.readFloat64(slab)], [200803, 200808, 400803, 400808]);
        assertThrows(
          () => cube.read({ start: [3], count: [1] }),
          FormatError,
          "the shape [3,500,400]",
        );
      }
      assertEquals(root.dataset("strings").readStrings(), ["a", "", "süd"]);
      assertEquals([...root.dataset("soft").read()], [2.5]);
      assertThrows(() => root.dataset("scalar").readInt32(), FormatError, "whole numbers");
      assertThrows(() => root.dataset("huge").read(), FormatError, "can hold");
      assertThrows(() => root.dataset("lzf").read(), FormatError, "at /lzf");
      for (const name of ["inside", "virtual_inside"]) {
        assertEquals([...root.dataset(name).readInt32()], [1, 2, 3]);
      }
      for (const name of ["outside", "virtual_outside", "absolute", "raw_outside"]) {
        assertThrows(() => root.dataset(name).read(), FormatError, "main.h5");
      }
    });
    await open(
      path,
      (root) => assertEquals([...root.dataset("outside").readInt32()], [1, 2, 3]),
      folder,
    );
    await open(`${folder}/large.h5`, (root) => {
      assertEquals([...root.dataset("values").read({ start: [5 * 2 ** 27 - 2] })], [4, 5]);
    });
  },
);

folderTest("what is written comes back, and a cut file is refused", async (folder) => {
  const path = `${folder}/a.h5`, values = Float32Array.from({ length: 3e5 }, (_, i) => i);
  await createHdf5(path, { compress: true }, (file) => {
    file.addGroup("/g");
    file.setAttribute("/g", "kind", "text");
    file.append("/g/rows", values, [3]);
    file.append("/g/rows", Float32Array.of(1, 2, 3), [3]);
    file.append("/g/names", ["süd", "", "b"]);
  });
  await open(path, (root) => {
    assertEquals(root.group("g").textAttribute("kind"), "text");
    assertEquals([...root.dataset("g/rows").read({ start: [99999] })], [
      299997,
      299998,
      299999,
      1,
      2,
      3,
    ]);
    assertEquals(root.dataset("g/names").readStrings(), ["süd", "", "b"]);
  });
  const cut = Deno.readFileSync(path).subarray(0, 3000);
  await assertRejects(() => open(cut, () => {}), FormatError, "truncated file");
});
