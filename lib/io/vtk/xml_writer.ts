import { Buffer } from "node:buffer";
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { CellType } from "../../cells/cell_types.ts";
import { bytesOf, isNumericArray } from "../../core/arrays.ts";
import { MeshframeError } from "../../core/errors.ts";
import { escapeMarkup } from "../../core/escape.ts";
import type { Field, Fields } from "../../mesh/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { scalarTypeOf } from "../scalar_types.ts";
import { quote } from "../source.ts";
import { hasReorderedHexahedra } from "./cells.ts";
import { facesToStreams } from "./polyhedra.ts";

const BLOCK_BYTES = 1 << 18;
/** Higher levels take several times as long on mesh data and gain a few percent. */
const ZLIB_LEVEL = 2;
/** Enough blocks at a time to keep zlib's threads busy. */
const BLOCKS_IN_FLIGHT = 16;
/** What XML 1.0 cannot hold, even as a character reference. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const deflateAsync = promisify(deflate);
const encoder = new TextEncoder();

/** A mesh as a `.vtu` file with its arrays appended as raw bytes. */
export async function* writeVtu(
  mesh: Mesh,
  { compress }: { compress: boolean },
): AsyncGenerator<Uint8Array> {
  const sections: Record<string, Fields> = {
    PointData: mesh.pointFields,
    CellData: mesh.cellFields,
    Points: new Map([["Points", { values: mesh.positions, components: 3 }]]),
    Cells: cellArrays(mesh),
  };
  // More readers take version 1.0, but in it higher-order hexahedra have their old node order.
  const version = hasReorderedHexahedra(mesh.cellTypes) ? "2.2" : "1.0";
  const compressor = compress ? ' compressor="vtkZLibDataCompressor"' : "";
  const lines = [
    '<?xml version="1.0"?>',
    `<VTKFile type="UnstructuredGrid" version="${version}" byte_order="LittleEndian" ` +
    `header_type="UInt64"${compressor}>`,
    "  <UnstructuredGrid>",
    `    <Piece NumberOfPoints="${mesh.pointCount}" NumberOfCells="${mesh.cellCount}">`,
  ];
  const appended: Uint8Array[] = [];
  let offset = 0;
  for (const [section, arrays] of Object.entries(sections)) {
    lines.push(`      <${section}>`);
    for (const [name, field] of arrays) {
      lines.push(`        ${arrayTag(name, field, offset)}`);
      const bytes = fieldBytes(name, field);
      for (const chunk of compress ? await compressed(bytes) : [sizes([bytes.length]), bytes]) {
        appended.push(chunk);
        offset += chunk.length;
      }
    }
    lines.push(`      </${section}>`);
  }
  lines.push("    </Piece>", "  </UnstructuredGrid>", '  <AppendedData encoding="raw">', "   _");
  yield encoder.encode(lines.join("\n"));
  yield* appended;
  yield encoder.encode("\n  </AppendedData>\n</VTKFile>\n");
}

function cellArrays(mesh: Mesh): Fields {
  const arrays: Record<string, Field["values"]> = {
    connectivity: mesh.connectivity,
    offsets: mesh.offsets.subarray(1),
    types: mesh.cellTypes,
  };
  if (mesh.cellTypes.includes(CellType.polyhedron)) {
    const { streams, ends } = mesh.polyhedronFaces ? facesToStreams(mesh.polyhedronFaces) : {};
    const bare = mesh.cellTypes.findIndex((type, cell) =>
      type === CellType.polyhedron && (ends?.[cell] ?? -1) < 0
    );
    if (!streams || !ends || bare >= 0) {
      throw new MeshframeError(`A .vtu file needs the faces of polyhedron ${bare}, found none`);
    }
    arrays.faces = streams;
    arrays.faceoffsets = ends;
  }
  return new Map(Object.entries(arrays).map(([name, values]) => [name, { values, components: 1 }]));
}

function arrayTag(name: string, { values, components }: Field, offset: number): string {
  if (name === "" || NOT_XML.test(name)) {
    throw new MeshframeError(
      `A .vtu file needs field names of printable characters, found ${quote(name)}`,
    );
  }
  // A parser turns white space in an attribute into spaces unless it is escaped.
  const escaped = escapeMarkup(name).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);
  const start = isNumericArray(values)
    ? `DataArray type="${scalarTypeOf(values)}"`
    : 'Array type="String"';
  const shape = components === 1 ? "" : ` NumberOfComponents="${components}"`;
  return `<${start} Name="${escaped}"${shape} format="appended" offset="${offset}"/>`;
}

/** Strings end in a zero byte; a null is written as an empty one. */
function fieldBytes(name: string, { values }: Field): Uint8Array {
  if (isNumericArray(values)) return bytesOf(values);
  const bytes = Buffer.alloc(values.reduce((sum, s) => sum + Buffer.byteLength(s ?? "") + 1, 0));
  let at = 0;
  values.forEach((text, index) => {
    if (text?.includes("\0")) {
      throw new MeshframeError(
        `A .vtu file needs strings without a zero character, found one in value ${index} of ` +
          `field ${quote(name)}`,
      );
    }
    at += (text ? bytes.write(text, at) : 0) + 1;
  });
  return bytes;
}

/** The header that lists the blocks, then the blocks. */
async function compressed(bytes: Uint8Array): Promise<Uint8Array[]> {
  const blocks = new Array<Uint8Array>(Math.ceil(bytes.length / BLOCK_BYTES));
  let next = 0;
  await Promise.all(Array.from({ length: BLOCKS_IN_FLIGHT }, async () => {
    for (let block; (block = next++) < blocks.length;) {
      const part = bytes.subarray(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES);
      blocks[block] = await deflateAsync(part, { level: ZLIB_LEVEL, chunkSize: BLOCK_BYTES / 4 });
    }
  }));
  const lengths = blocks.map((block) => block.length);
  return [sizes([blocks.length, BLOCK_BYTES, bytes.length % BLOCK_BYTES, ...lengths]), ...blocks];
}

function sizes(values: number[]): Uint8Array {
  return bytesOf(BigUint64Array.from(values, BigInt));
}
