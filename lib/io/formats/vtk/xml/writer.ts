import { Buffer } from "node:buffer";
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { CellType } from "../../../../cells/cell_types.ts";
import { bytesOf, isNumericArray } from "../../../../core/arrays.ts";
import { MeshframeError } from "../../../../core/errors.ts";
import { escapeMarkup } from "../../../../core/escape.ts";
import { share } from "../../../../core/shared_memory.ts";
import type { Field, Fields } from "../../../../data/fields/field.ts";
import { gatherFields } from "../../../../data/fields/gather_fields.ts";
import type { RegularGrid } from "../../../../data/grid/regular_grid.ts";
import type { Mesh } from "../../../../data/mesh/mesh.ts";
import type { WriteSettings } from "../../../format.ts";
import { encode, textValues } from "../../../source/encode_chunks.ts";
import { scalarTypeOf } from "../../../source/scalar_types.ts";
import { quote } from "../../../source/source.ts";
import { convertToSurface } from "../../convert_cells.ts";
import { hasReorderedHexahedra, POLY_GROUPS } from "../cells.ts";
import { withGhostBytes } from "../ghost_bytes.ts";
import { faceStreamsOf } from "../polyhedra.ts";

const BLOCK_BYTES = 1 << 18;
/** Higher levels take several times as long on mesh data and gain a few percent. */
const ZLIB_LEVEL = 2;
/** Enough blocks at a time to keep zlib's threads busy. */
const BLOCKS_IN_FLIGHT = 16;
/** What XML 1.0 cannot hold, even as a character reference. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** By section, the field that shapes curved cells. VTK uses it only if the section names it. */
const ROLES = new Map([["PointData", "RationalWeights"], ["CellData", "HigherOrderDegrees"]]);

const deflateAsync = promisify(deflate);

/** The types of cell in each of the groups of polydata. */
const GROUP_TYPES: number[][] = [
  [CellType.vertex, CellType.polyVertex],
  [CellType.line, CellType.polyLine],
  [CellType.triangle, CellType.quad, CellType.polygon],
  [CellType.triangleStrip],
];

type Chunks = AsyncGenerator<Uint8Array>;

/** A data set of one piece. The attributes are text that needs no escapes. */
interface Document {
  readonly type: string;
  readonly version?: string;
  readonly attributes?: string;
  readonly pieceAttributes: string;
  readonly data: { pointFields: Fields; cellFields: Fields; fieldData?: Fields };
  readonly geometry?: Record<string, Fields>;
}

/** A mesh as a `.vtu` file. */
export function writeVtu(mesh: Mesh, settings: WriteSettings): Chunks {
  const { connectivity, offsets, cellTypes: types } = mesh;
  const faces = types.includes(CellType.polyhedron) ? faceStreamsOf(mesh) : undefined;
  const polyhedra = faces && { faces: faces.streams, faceoffsets: faces.ends };
  return writeDocument({
    type: "UnstructuredGrid",
    // More readers take version 1.0, but in it higher-order hexahedra have their old node order.
    version: hasReorderedHexahedra(types) ? "2.2" : "1.0",
    pieceAttributes: `NumberOfPoints="${mesh.pointCount}" NumberOfCells="${mesh.cellCount}"`,
    data: mesh,
    geometry: {
      Points: pointsOf(mesh),
      Cells: scalars({ connectivity, offsets: offsets.subarray(1), types, ...polyhedra }),
    },
  }, settings);
}

/** A mesh as a `.vtp` file, which lists vertices, lines, polygons and strips in that order. */
export function writeVtp(input: Mesh, settings: WriteSettings): Chunks {
  const mesh = convertToSurface(input, GROUP_TYPES.flat(), settings, { marksGhosts: true });
  const { cellTypes, offsets, pointFields, fieldData } = mesh;
  const geometry: Record<string, Fields> = { Points: pointsOf(mesh) };
  const all = new Int32Array(mesh.cellCount).map((_, cell) => cell);
  const order = share(all);
  let pieceAttributes = `NumberOfPoints="${mesh.pointCount}"`, filled = 0;
  POLY_GROUPS.forEach((group, g) => {
    const cells = all.filter((cell) => GROUP_TYPES[g].includes(cellTypes[cell]));
    let size = 0;
    const ends = cells.map((cell) => size += offsets[cell + 1] - offsets[cell]);
    const connectivity = new Int32Array(size);
    for (let i = 0, at = 0; i < cells.length; i++) {
      for (let k = offsets[cells[i]]; at < ends[i];) connectivity[at++] = mesh.connectivity[k++];
    }
    geometry[group] = scalars({ connectivity, offsets: ends });
    pieceAttributes += ` NumberOf${group}="${cells.length}"`;
    order.set(cells, (filled += cells.length) - cells.length);
  });
  let { cellFields } = mesh;
  if (order.some((cell, i) => cell !== i)) {
    settings.warn("the format renumbers cells: vertices, then lines, polygons and strips");
    cellFields = gatherFields(cellFields, order, { threads: 1 });
  }
  const data = { pointFields, cellFields, fieldData };
  return writeDocument({ type: "PolyData", pieceAttributes, data, geometry }, settings);
}

/** A grid as a `.vti` file. */
export function writeVti(grid: RegularGrid, settings: WriteSettings): Chunks {
  const extent = grid.dimensions.map((size) => `0 ${size - 1}`).join(" ");
  return writeDocument({
    type: "ImageData",
    attributes: ` WholeExtent="${extent}" Origin="${grid.origin.join(" ")}" ` +
      `Spacing="${grid.spacing.join(" ")}" Direction="${grid.direction.join(" ")}"`,
    pieceAttributes: `Extent="${extent}"`,
    data: grid,
  }, settings);
}

function pointsOf({ positions }: Mesh): Fields {
  return new Map([["Points", { values: positions, components: 3 }]]);
}

function scalars(arrays: Record<string, Field["values"]>): Fields {
  return new Map(Object.entries(arrays).map(([name, values]) => [name, { values, components: 1 }]));
}

/** Arrays are text in their elements, or else appended as raw bytes. */
async function* writeDocument(document: Document, { compress, ascii }: WriteSettings): Chunks {
  const { type, version = "1.0", attributes = "", pieceAttributes, data, geometry } = document;
  const appended: Uint8Array[] = [];
  let offset = 0;
  async function* section(tag: string, fields: Fields, indent: string): Chunks {
    const role = ROLES.get(tag), mark = role && fields.has(role) ? ` ${role}="${role}"` : "";
    yield encode(`${indent}<${tag}${mark}>\n`);
    for (const [name, field] of withGhostBytes(fields)) {
      const { values, components } = field, bytes = fieldBytes(name, field);
      const tuples = tag === "FieldData" ? ` NumberOfTuples="${values.length / components}"` : "";
      yield encode(`${indent}  ${arrayTag(name, field, ascii ? undefined : offset, tuples)}\n`);
      if (ascii) {
        const isText = !isNumericArray(values);
        yield* textValues(isText ? new Int8Array(bytes) : values, components > 1 ? components : 8);
        yield encode(`${indent}  </${isText ? "Array" : "DataArray"}>\n`);
        continue;
      }
      for (const chunk of compress ? await compressed(bytes) : [sizes([bytes.length]), bytes]) {
        appended.push(chunk);
        offset += chunk.length;
      }
    }
    yield encode(`${indent}</${tag}>\n`);
  }
  const compressor = compress && !ascii ? ' compressor="vtkZLibDataCompressor"' : "";
  yield encode(
    `<?xml version="1.0"?>\n<VTKFile type="${type}" version="${version}" ` +
      `byte_order="LittleEndian" header_type="UInt64"${compressor}>\n  <${type}${attributes}>\n`,
  );
  if (data.fieldData?.size) yield* section("FieldData", data.fieldData, "    ");
  yield encode(`    <Piece ${pieceAttributes}>\n`);
  const sections = { PointData: data.pointFields, CellData: data.cellFields, ...geometry };
  for (const [tag, fields] of Object.entries(sections)) yield* section(tag, fields, "      ");
  yield encode(`    </Piece>\n  </${type}>\n`);
  if (!ascii) {
    yield* [encode('  <AppendedData encoding="raw">\n   _'), ...appended];
    yield encode("\n  </AppendedData>\n");
  }
  yield encode("</VTKFile>\n");
}

/** The tag of an appended array, or without an `offset` the opening tag of one written as text. */
export function arrayTag(
  name: string,
  { values, components }: Field,
  offset?: number,
  more = "",
): string {
  if (name === "" || NOT_XML.test(name)) {
    throw new MeshframeError(
      `A VTK XML file needs field names of printable characters, found ${quote(name)}`,
    );
  }
  // A parser turns white space in an attribute into spaces unless it is escaped.
  const escaped = escapeMarkup(name).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);
  const start = isNumericArray(values)
    ? `DataArray type="${scalarTypeOf(values)}"`
    : 'Array type="String"';
  const shape = components === 1 ? "" : ` NumberOfComponents="${components}"`;
  const end = offset === undefined ? 'format="ascii">' : `format="appended" offset="${offset}"/>`;
  return `<${start} Name="${escaped}"${shape}${more} ${end}`;
}

/** Strings end in a zero byte; a null is written as an empty one. */
export function fieldBytes(name: string, { values }: Field): Uint8Array {
  if (isNumericArray(values)) return bytesOf(values);
  const bytes = Buffer.alloc(values.reduce((sum, s) => sum + Buffer.byteLength(s ?? "") + 1, 0));
  let at = 0;
  values.forEach((text, index) => {
    if (text?.includes("\0")) {
      throw new MeshframeError(
        `A VTK XML file needs strings without a zero character, found one in value ${index} of ` +
          `field ${quote(name)}`,
      );
    }
    at += (text ? bytes.write(text, at) : 0) + 1;
  });
  return bytes;
}

/** The header that lists the blocks, then the blocks. */
export async function compressed(bytes: Uint8Array): Promise<Uint8Array[]> {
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

/** The 64-bit header of an appended array. */
export function sizes(values: number[]): Uint8Array {
  return bytesOf(BigUint64Array.from(values, BigInt));
}
