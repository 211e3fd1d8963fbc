import { assertEquals } from "@std/assert";
import { resolveLimits } from "../../../../lib/core/limits.ts";
import { readBits } from "../../../../lib/io/formats/htg/xml_bits.ts";
import { XmlArrays } from "../../../../lib/io/formats/vtk/xml/arrays.ts";
import { childNamed, parseXml } from "../../../../lib/io/formats/vtk/xml/document.ts";
import { Source } from "../../../../lib/io/source/source.ts";
import { encode } from "../../support.ts";

Deno.test("the bits that pad the last byte of an array are not read as set", async () => {
  // A size of one byte, then 110 and five bits of padding.
  const data = btoa("\x01\0\0\0\xdf");
  const text = `<VTKFile byte_order="LittleEndian">
    <DataArray type="Bit" format="binary" NumberOfTuples="3">${data}</DataArray></VTKFile>`;
  const source = new Source("bits", encode(text), { limits: resolveLimits(), threads: 1 });
  const root = parseXml(source), element = childNamed(source, root, "DataArray")!;
  const { words, length } = await readBits(new XmlArrays(source, root), element);
  assertEquals([words[0], length], [0b011, 3]);
});
