/** Small CGNS trees, and a writer of ADF, version A. */
import { Buffer } from "node:buffer";
import { encode } from "../../support.ts";

type Data = Int32Array | Float64Array | string[];

export interface Node {
  name: string;
  label: string;
  data?: Data;
  shape?: number[];
  children: Node[];
}

export function node(name: string, label: string, data?: Data, ...children: Node[]): Node {
  return { name, label: `${label}_t`, data, children };
}

const ints = (...values: number[]) => Int32Array.from(values);
export const integers = (name: string, values: number[], label = "DataArray") =>
  node(name, label, ints(...values));
export const reals = (name: string, values: number[]) =>
  node(name, "DataArray", Float64Array.from(values));
export const link = (name: string, target: string): Node => ({
  ...node(name, "", [target]),
  label: "",
});
export const location = (where: string) => node("GridLocation", "GridLocation", [where]);
export const range = (name: string, ...ends: number[]): Node => ({
  ...integers(name, ends, "IndexRange"),
  shape: [ends.length / 2, 2],
});
export const patch = (name: string, ...children: Node[]) =>
  node(name, "BC", ["BCWall"], ...children);
export const family = (name: string) => node("FamilyName", "FamilyName", [name]);
export const solution = (name: string, ...children: Node[]) =>
  node(name, "FlowSolution", undefined, ...children);
export const base = (name: string, ...children: Node[]) =>
  node(name, "CGNSBase", ints(3, 3), ...children);

/** Points are words of three digits. */
export function grid(points: string, name = "GridCoordinates", ...more: Node[]): Node {
  const columns = [..."XYZ"].map((axis, k) =>
    reals(`Coordinate${axis}`, points.split(" ").map((word) => Number(word[k])))
  );
  return node(name, "GridCoordinates", undefined, ...columns, ...more);
}

export function zone(name: string, sizes: number[], ...children: Node[]): Node {
  const type = node("ZoneType", "ZoneType", [sizes.length > 3 ? "Structured" : "Unstructured"]);
  return { ...node(name, "Zone", ints(...sizes), type, ...children), shape: [sizes.length / 3, 3] };
}

export function section(
  name: string,
  code: number,
  ends: number[],
  ids: number[],
  ...more: Node[]
) {
  const parts = [
    integers("ElementRange", ends, "IndexRange"),
    integers("ElementConnectivity", ids),
  ];
  return node(name, "Elements", ints(code, 0), ...parts, ...more);
}

const END_TAGS: Record<string, string> = { SNTb: "snTE", DCtb: "dcTE", DaTa: "dEnD" };

/** Arrays of more than 64 bytes are stored in two chunks. */
export function adf(bases: Node[], { version = 4.4, bigEndian = false } = {}): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 186;
  const hex = (value: number, digits: number) => value.toString(16).padStart(digits, "0");
  const pointer = (at: number) => hex(at >> 12, 8) + hex(at & 4095, 4);
  const add = (bytes: Uint8Array) => (size += parts[parts.push(bytes) - 1].length) - bytes.length;
  const table = (tag: string, body: Uint8Array) =>
    add(
      Buffer.concat([encode(tag + pointer(size + 16 + body.length)), body, encode(END_TAGS[tag])]),
    );
  const write = ({ name, label, data, shape, children }: Node): number => {
    const entries = children.map((child) => child.name.padEnd(32) + pointer(write(child)));
    const childrenAt = table("SNTb", encode(entries.join("")));
    let type = "MT", bytes = Buffer.alloc(0), chunks = 0, dataAt = 0;
    if (Array.isArray(data)) {
      type = label ? "C1" : "LK";
      bytes = Buffer.from(data.length > 1 ? data.map((row) => row.padEnd(32)).join("") : data[0]);
      shape = data.length > 1 ? [32, data.length] : [bytes.length];
    } else if (data) {
      type = data instanceof Int32Array ? "I4" : "R8";
      bytes = Buffer.from(data.slice().buffer);
      if (bigEndian) bytes[type === "I4" ? "swap32" : "swap64"]();
    }
    if (bytes.length > 64) {
      const runs = [bytes.subarray(0, 24), bytes.subarray(24)]
        .map((run) => pointer(table("DaTa", run)) + pointer(size - 4));
      [chunks, dataAt] = [2, table("DCtb", encode(runs.join("")))];
    } else if (data) [chunks, dataAt] = [1, table("DaTa", bytes)];
    shape ??= data ? [data.length] : [];
    return add(encode(
      `NoDe${name.padEnd(32)}${label.padEnd(32)}${hex(children.length, 8).repeat(2)}` +
        `${pointer(childrenAt)}${type.padEnd(32)}${hex(shape.length, 2)}` +
        `${shape.map((length) => hex(length, 8)).join("").padEnd(96, "0")}` +
        `${hex(chunks, 4)}${pointer(dataAt)}TaiL`,
    ));
  };
  const stated = node("CGNSLibraryVersion", "CGNSLibraryVersion", Float64Array.of(version));
  const root = write(node("ADF MotherNode", "Root", undefined, stated, ...bases));
  const header = "@(#)ADF Database Version A02011>AdF0".padEnd(64) + "AdF1".padEnd(32) +
    `AdF2${bigEndian ? "B" : "L"}BAdF3010204080408080808080808AdF4` +
    `${pointer(root)}${pointer(size - 1)}${pointer(4096).repeat(2)}AdF5`;
  return Buffer.concat([encode(header), ...parts]);
}

export const POINTS = "000 600 060 006 666";
const FACES = [[1, 3, 2], [1, 2, 4], [1, 4, 3], [2, 3, 4], [2, 3, 5], [3, 4, 5], [4, 2, 5]];
const CELLS = [[1, 2, 3, 4], [-4, 5, 6, 7]];
const HEAT = solution("Cells", location("CellCenter"), reals("heat", [1, 2]));
const counted = (lists: number[][]) => lists.flatMap((list) => [list.length, ...list]);
const starts = (count: number, size: number) =>
  integers("ElementStartOffset", Array.from({ length: count + 1 }, (_, i) => i * size));
const PARENTS = integers("ParentElements", [8, 8, 8, 8, 9, 9, 9, 0, 0, 0, 9, 0, 0, 0]);

/** Two tetrahedra, of volumes 36 and 72, whose element 1 is the face on z = 0. */
export const TETRAHEDRA: Record<string, Node[]> = {
  sections: [
    section("second", 10, [3, 3], [2, 3, 4, 5]),
    section("first", 10, [2, 2], [1, 2, 3, 4]),
    section("faces", 5, [1, 1], FACES[0]),
  ],
  mixed: [section("all", 20, [1, 3], [5, ...FACES[0], 10, 1, 2, 3, 4, 10, 2, 3, 4, 5])],
  counted: [
    section("faces", 22, [1, 7], counted(FACES)),
    section("cells", 23, [8, 9], counted(CELLS)),
  ],
  offsets: [
    section("faces", 22, [1, 7], FACES.flat(), starts(7, 3)),
    section("cells", 23, [8, 9], CELLS.flat(), starts(2, 4)),
  ],
  parents: [section("faces", 22, [1, 7], FACES.flat(), starts(7, 3), PARENTS)],
};

export function tetrahedra(name: string, sections: Node[]): Node {
  const patches = [
    patch("floor", location("FaceCenter"), range("PointRange", 1, 1), family("walls")),
    patch("corners", integers("PointList", [1, 2, 3], "IndexArray")),
  ];
  const list = node("ZoneBC", "ZoneBC", undefined, ...patches);
  return zone(name, [5, 2, 0], grid(POINTS), ...sections, HEAT, list);
}

/** Two unit cubes over two steps, in the second of which they stretch. The cells' values have rind. */
export const CHANNEL: Node = base(
  "Flow",
  node("Steps", "BaseIterativeData", ints(2), reals("TimeValues", [0.5, 1.5])),
  zone(
    "channel",
    [3, 2, 2, 2, 1, 1, 0, 0, 0],
    grid("000 100 200 010 110 210 001 101 201 011 111 211"),
    grid("000 100 300 010 110 310 001 101 301 011 111 311", "Moved"),
    ...[1, 2].map((step) =>
      solution(
        `Step${step}`,
        location("CellCenter"),
        integers("Rind", [1, 0, 0, 0, 1, 0], "Rind"),
        ...[..."XYZ"].map((axis, k) => reals(`Velocity${axis}`, [9, 9, 9, 9, step, k])),
      )
    ),
    node(
      "Pointers",
      "ZoneIterativeData",
      undefined,
      node("FlowSolutionPointers", "DataArray", ["Step1", "Step2"]),
      node("GridCoordinatesPointers", "DataArray", ["GridCoordinates", "Moved"]),
    ),
    node(
      "ZoneBC",
      "ZoneBC",
      undefined,
      patch("inlet", range("PointRange", 1, 1, 1, 1, 2, 2), family("walls")),
      patch(
        "outlet",
        range("PointRange", 3, 1, 1, 3, 1, 1),
        location("FaceCenter"),
        family("walls"),
      ),
      patch(
        "front",
        range("PointRange", 1, 1, 1, 2, 1, 1),
        location("JFaceCenter"),
        family("walls"),
      ),
      patch("back", range("PointRange", 3, 2, 2, 1, 2, 1), family("walls")),
      patch("bottom", range("PointRange", 1, 1, 1, 3, 2, 1), family("walls")),
      patch("top", range("PointRange", 1, 1, 2, 3, 2, 2), family("walls")),
    ),
  ),
);

/** The tree that the CGNS library's `cgnsconvert` has stored as the two files in `converted`. */
export const CONVERTED: Node[] = [base("Solid", tetrahedra("part", TETRAHEDRA.offsets))];

export const converted = (kind: "adf" | "hdf5"): Uint8Array =>
  Deno.readFileSync(new URL(`../../fixtures/cgns/${kind}.cgns`, import.meta.url));
