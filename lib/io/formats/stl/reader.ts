import { PointWelder } from "../../../algorithms/point_table.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { Growable } from "../../../core/growable.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { PEEK_BYTES } from "../../source/content.ts";
import { SLICE_BYTES, type Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";
import { buildMesh, type FieldPart } from "../mesh_parts.ts";
import { statedStlSize, STL_FACET_BYTES, STL_HEADER_BYTES } from "./binary_size.ts";

const FACETS_AT_ONCE = Math.floor(PEEK_BYTES / STL_FACET_BYTES);
/** About what a facet takes as text. */
const TEXT_FACET_BYTES = 200;
/** A larger count that the size does not bear out is chance bytes of some other kind of file. */
const MOST_LIKELY_FACETS = 1 << 27;
const TEXT_OR_PADDING = /^[\t\n\r -~]*\0*$/;

/** Gathers triangles, each with a label, from their corners. */
class Triangles {
  /** [corner][xyz] of the triangle to add. */
  readonly corners = new Float64Array(9);
  readonly #welder: PointWelder;
  readonly #ids: Growable<Int32Array>;
  /** Pairs of a triangle at which the label changes and its new value. */
  readonly #changes = new Growable(Int32Array);
  #label = -1;
  #collapsed = 0;
  #notFinite = 0;

  constructor(readonly source: Source, expected: number) {
    this.#welder = new PointWelder(Math.ceil(0.52 * expected));
    this.#ids = new Growable<Int32Array>(Int32Array);
    this.#ids.values = allocate(Int32Array, 3 * expected);
  }

  add(label: number): void {
    const { corners } = this, welder = this.#welder, ids = this.#ids;
    for (let i = 0; i < 9; i++) {
      if (!Number.isFinite(corners[i])) return void this.#notFinite++;
    }
    const a = welder.idAt(corners, 0), b = welder.idAt(corners, 3), c = welder.idAt(corners, 6);
    if (a === b || b === c || c === a) return void this.#collapsed++;
    if (label !== this.#label) this.#changes.append([ids.length / 3, this.#label = label]);
    ids.push(a);
    ids.push(b);
    ids.push(c);
  }

  /** The mesh, with the labels as a cell field if they are not all the same. */
  toMesh(labelName: string, fieldData = new Map<string, FieldPart>()): Mesh {
    const count = this.#ids.length / 3, changes = this.#changes.view();
    const cellFields = new Map<string, FieldPart>();
    if (changes.length > 2) {
      const values = allocate(Int32Array, count);
      for (let i = 0; i < changes.length; i += 2) {
        values.fill(changes[i + 1], changes[i], changes[i + 2]);
      }
      cellFields.set(labelName, { values, components: 1 });
    }
    if (this.#notFinite > 0) {
      if (count === 0) throw this.source.error(0, "finite vertices", "no triangle with three");
      this.source.warn(`left out ${this.#notFinite} triangle(s) with vertices that are not finite`);
    }
    if (this.#collapsed > 0) {
      this.source.warn(`dropped ${this.#collapsed} triangle(s) with two equal vertices`);
    }
    return buildMesh(this.source, 0, {
      positions: this.#welder.positions.view(),
      cellTypes: allocate(Uint8Array, count).fill(CellType.triangle),
      offsets: sequence(count + 1, 3),
      connectivity: this.#ids.view(),
      pointFields: new Map(),
      cellFields,
      fieldData,
    });
  }
}

/** Reads an STL file. Equal vertices become one point; the stored normals are not used. */
export function readStl(source: Source): Promise<Mesh> {
  // Many binary files begin with "solid" too, but their count of facets holds a zero byte.
  const { head } = source;
  const isText = statedStlSize(head) !== source.size && /^\s*solid/i.test(head) &&
    !head.slice(0, 2 * STL_HEADER_BYTES).includes("\0");
  return isText ? readText(source) : readBinary(source);
}

/** Writers leave the count at 0, miscount, or add a note after the facets, so the size has a say. */
function countFacets(source: Source): number {
  const { size } = source, statedSize = statedStlSize(source.head);
  if (statedSize === undefined) {
    throw source.error(size, `"solid" or a header of ${STL_HEADER_BYTES} bytes`, `${size} bytes`);
  }
  const stated = (statedSize - STL_HEADER_BYTES) / STL_FACET_BYTES;
  const room = (size - STL_HEADER_BYTES) / STL_FACET_BYTES, whole = Math.floor(room);
  // A few bytes after the last facet are padding.
  if (whole === stated) return stated;
  const holdsFacets = (at: number): boolean =>
    !TEXT_OR_PADDING.test(source.text(at, STL_FACET_BYTES));
  if (whole > stated && !(holdsFacets(statedSize) && (room === whole || stated === 0))) {
    source.warn(`left out ${size - statedSize} bytes after the ${stated} facets`);
    return stated;
  }
  const isOtherFile = room !== whole && stated > MOST_LIKELY_FACETS;
  if (whole === 0 || isOtherFile || !holdsFacets(STL_HEADER_BYTES)) {
    throw source.error(STL_HEADER_BYTES - 4, `${statedSize} bytes for ${stated} facets`, size);
  }
  const doubt = whole < stated ? "; is the file cut short?" : "";
  source.warn(`the header counts ${stated} facets, but ${whole} are there and were read${doubt}`);
  return whole;
}

async function readBinary(source: Source): Promise<Mesh> {
  const count = countFacets(source);
  const triangles = new Triangles(source, count);
  for (let first = 0; first < count; first += FACETS_AT_ONCE) {
    const at = STL_HEADER_BYTES + first * STL_FACET_BYTES;
    await source.reach(at);
    const length = Math.min(FACETS_AT_ONCE, count - first) * STL_FACET_BYTES;
    addBinaryFacets(triangles, source.content.peek(at, length));
  }
  return triangles.toMesh("attribute");
}

/** A facet is a normal, three corners, and two bytes that some programs keep a colour in. */
function addBinaryFacets(triangles: Triangles, bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length), { corners } = triangles;
  for (let at = 0; at < bytes.length; at += STL_FACET_BYTES) {
    for (let i = 0; i < 9; i++) corners[i] = view.getFloat32(at + 12 + 4 * i, true);
    triangles.add(view.getUint16(at + 48, true));
  }
}

async function readText(source: Source): Promise<Mesh> {
  await source.load();
  const scanner = new Scanner(source), names: string[] = [];
  const triangles = new Triangles(source, Math.ceil(source.size / TEXT_FACET_BYTES));
  while (scanner.hasMore()) {
    const { at } = scanner, heading = /^solid(.*)/is.exec(scanner.line());
    if (!heading && isNote(source, at)) {
      source.warn(`left out ${source.size - at} bytes after the last solid`);
      break;
    }
    if (!heading) throw scanner.unexpected('"solid" or the end of the file');
    names.push(heading[1].trim());
    while (addTextFacets(scanner, triangles, names.length - 1)) await source.reach(scanner.at);
    scanner.hasMore();
    if (!/^end\s*solid/i.test(scanner.line())) throw scanner.unexpected('"facet" or "endsolid"');
  }
  const solids = { values: names, components: 1 };
  return triangles.toMesh("solid", new Map(names.length > 1 ? [["solid_names", solids]] : []));
}

/** Whether the rest of the file is short and holds no triangle. */
function isNote(source: Source, at: number): boolean {
  const length = source.size - at;
  return length <= PEEK_BYTES && !/\b(endfacet|vertex)\b/i.test(source.text(at, length));
}

/** Reads a slice of the file, and tells whether more facets may follow. */
function addTextFacets(scanner: Scanner, triangles: Triangles, solid: number): boolean {
  const { corners } = triangles;
  for (const limit = scanner.at + SLICE_BYTES; scanner.at < limit;) {
    if (!scanner.accept("facet")) return false;
    if (scanner.accept("normal")) { for (let i = 0; i < 3; i++) scanner.skipWord(); }
    scanner.expect("outer");
    scanner.expect("loop");
    for (let i = 0; i < 9; i++) {
      if (i % 3 === 0) scanner.expect("vertex");
      corners[i] = scanner.number("a vertex");
    }
    scanner.expect("endloop");
    scanner.expect("endfacet");
    triangles.add(solid);
  }
  return true;
}
