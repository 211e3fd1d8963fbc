import { assertEquals, assertThrows } from "@std/assert";
import { resolveLimits } from "../../../lib/core/limits.ts";
import { type Hdf5Group, withHdf5 } from "../../../lib/io/hdf5/group.ts";
import { withSource } from "../../../lib/io/source/open_source.ts";
import { FormatError } from "../../../mod.ts";
import { pythonTest, runPython } from "../../support/python.ts";

function open(path: string, read: (root: Hdf5Group) => void): Promise<void> {
  const settings = { limits: resolveLimits(), threads: 2 };
  return withSource(path, settings, (source) => withHdf5(source, read));
}

function checkTable(root: Hdf5Group, name: string): void {
  const table = root.dataset(name);
  for (const [first, count] of [[0, 150_000], [44_799, 50_001], [140_000, 10_000]]) {
    const slab = { start: [first], count: [count] };
    for (const values of [table.readInt32(slab), table.read(slab)]) {
      const odd = values.findIndex((value, i) => Number(value) !== 3 * first + i);
      assertEquals([values.length, odd], [3 * count, -1], `${name} from row ${first}`);
    }
  }
}

pythonTest("large datasets read the same in every layout", ["h5py"], async (folder) => {
  runPython(new URL("make_layouts.py", import.meta.url), folder);
  for (const file of ["old", "ordered", "latest", "user_block"]) {
    await open(`${folder}/${file}.h5`, (root) => {
      for (const name of root.names()) if (!["half", "wide"].includes(name)) checkTable(root, name);
      assertEquals([...root.dataset("half").readInt32().subarray(9999, 10_001)], [7, 1]);
      assertThrows(() => root.dataset("wide").readInt32(), FormatError, "whole numbers");
    });
  }
  await open(`${folder}/linking.h5`, (root) => checkTable(root, "contiguous"));
});
