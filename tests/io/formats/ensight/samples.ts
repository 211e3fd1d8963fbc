/** Writes small EnSight cases. */
import { Buffer } from "node:buffer";

/** A line, an integer, or an array. */
export type Item = string | number | Int32Array | Float32Array;
export type Files = Record<string, string | Uint8Array>;

export const ENCODINGS = ["text", "c", "c-big", "fortran", "fortran-big"] as const;
export type Encoding = typeof ENCODINGS[number];

export const ints = (...values: number[]) => Int32Array.from(values);
export const floats = (...values: number[]) => Float32Array.from(values);

export function dataFile(encoding: Encoding, items: Item[], isGeometry = false): Uint8Array {
  if (encoding === "text") {
    const lines = items.map((item) =>
      item instanceof Float32Array
        ? Array.from(item, (x) => x.toExponential(6).padStart(12)).join(" ").replaceAll(" -", "-")
        : item instanceof Int32Array
        ? item.join(" ")
        : item
    );
    return Buffer.from(`${lines.join("\n")}\n`);
  }
  const isFortran = encoding.startsWith("fortran");
  const encode = (item: Item): Buffer => {
    if (typeof item === "string") return Buffer.from(item.padEnd(80, isFortran ? " " : "\0"));
    const data = Buffer.from((typeof item === "number" ? ints(item) : item.slice()).buffer);
    return encoding.endsWith("big") ? data.swap32() : data;
  };
  const records = [...isGeometry ? [isFortran ? "Fortran Binary" : "C Binary"] : [], ...items]
    .map(encode);
  return Buffer.concat(
    records.flatMap((data) => isFortran ? [encode(data.length), data, encode(data.length)] : data),
  );
}

export const caseFile = (body: string, type = "ensight gold"): string =>
  `# made by hand\nFORMAT\ntype: ${type}\n\nGEOMETRY\n${body}\n`;

const HEAD = ["a model", "", "node id off", "element id off"];
const pointsOf = (words: string): number[][] =>
  words.split(" ").map((word) => Array.from(word, Number));
const columns = (points: number[][]): Item[] =>
  [0, 1, 2].map((k) => floats(...points.map((p) => p[k])));

const CUBE = "000 200 220 020 002 202 222 022";
/** The nodes of each type in EnSight's order, and its volume. */
export const ELEMENTS: [type: string, nodes: string, volume?: number][] = [
  ["point", "000"],
  ["bar2", "000 200"],
  ["bar3", "000 100 200"],
  ["tria3", "000 200 020"],
  ["tria6", "000 200 020 100 110 010"],
  ["quad4", "000 200 220 020"],
  ["quad8", "000 200 220 020 100 210 120 010"],
  ["tetra4", "000 200 020 002", 4 / 3],
  ["tetra10", "000 200 020 002 100 110 010 001 101 011", 4 / 3],
  ["pyramid5", "000 200 220 020 002", 8 / 3],
  ["pyramid13", "000 200 220 020 002 100 210 120 010 001 101 111 011", 8 / 3],
  ["penta6", "000 200 020 002 202 022", 4],
  ["penta15", "000 200 020 002 202 022 100 110 010 102 112 012 001 201 021", 4],
  ["hexa8", CUBE, 8],
  ["hexa20", `${CUBE} 100 210 120 010 102 212 122 012 001 201 221 021`, 8],
];

/** A part for each type, then one of a polygon, a polyhedron and a ghost, all with ids. */
export function everyElement(encoding: Encoding): Files {
  const part = (number: number, name: string, nodes: string): Item[] => {
    const points = pointsOf(nodes), ids = ints(...points.map((_, i) => 90 - i));
    return ["part", number, name, "coordinates", points.length, ids, ...columns(points)];
  };
  const geometry = [
    ...["a model", "", "node id given", "element id ignore", "extents", floats(0, 2, 0, 2, 0, 2)],
    ...ELEMENTS.flatMap(([type, nodes], k) => [
      ...part(k + 1, type, nodes),
      ...[type, 1, ints(7), ints(...pointsOf(nodes).map((_, i) => i + 1))],
    ]),
    ...part(300, "Any shape", CUBE),
    ...["nsided", 1, ints(1), ints(5), ints(1, 2, 3, 7, 5)],
    ...["nfaced", 1, ints(2), ints(4), ints(3, 3, 3, 3), ints(1, 4, 2, 1, 2, 5, 2, 4, 5, 4, 1, 5)],
    ...["g_bar2", 2, ints(3, 4), ints(1, 2, 2, 3)],
  ];
  const inLast = (...items: Item[]) => dataFile(encoding, ["", "part", 300, ...items]);
  return {
    "all.case": caseFile(`model: geo
VARIABLE
constant per case: Re 100
scalar per element: s s
tensor symm per element: stress t
complex vector per node: wave v v 50`),
    geo: dataFile(encoding, geometry, true),
    s: inLast("g_bar2 undef", floats(-9), floats(-9, -4), "nsided", floats(1)),
    t: inLast("nfaced", ...[11, 22, 33, 12, 13, 23].map((x) => floats(x))),
    v: inLast("coordinates partial", 2, ints(8, 1), floats(1, 2), floats(3, 4), floats(5, 6)),
  };
}

export function blocks(encoding: Encoding): Files {
  const lattice = pointsOf("000 100 200 010 110 210 001 101 201 011 111 211");
  const geometry = [
    ...HEAD,
    ...["part", 1, "curved", "block iblanked", ints(3, 2, 2), ...columns(lattice)],
    ints(1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2),
    ...["part", 2, "axes", "block rectilinear with_ghost", ints(3, 2, 2)],
    ...[floats(0, 1, 4), floats(0, 2), floats(0, 1), "ghost_flags", ints(0, 1)],
    ...["part", 3, "even", "block uniform range", ints(9, 9, 9), ints(2, 3, 1, 2, 4, 5)],
    ...[floats(5, 5, 5), floats(1, 2, 3), "element_ids", ints(4)],
  ];
  return {
    "blocks.case": caseFile("model: geo\nVARIABLE\nscalar per element: s s"),
    geo: dataFile(encoding, geometry, true),
    s: dataFile(encoding, ["s", "part", 2, "block", floats(1, 2), "part", 3, "block", floats(3)]),
  };
}

/** A bar that grows at the times 0 and 2, with `a` at 0, 1, 2 and 3, and `b` at 1 and 3. */
export function transient(encoding: Encoding): Files {
  const step = (items: Item[]): Item[] => ["BEGIN TIME STEP", ...items, "END TIME STEP"];
  const bar = (
    x: number,
  ) => [...HEAD, "part", 1, "bar", "coordinates", 2, floats(0, x, 0, 0, 0, 0)];
  const value = (x: number): Item[] => ["value", "part", 1, "bar2", floats(x)];
  return {
    "steps.case": caseFile(`model: 1 1 geo change_coords_only
measured: dust
VARIABLE
scalar per element: 2 2 a a*
scalar per element: 3 b "b values/***"
scalar per measured node: size size
constant per case: 3 load 10 30
TIME
time set: 1 of the geometry
number of steps: 2
time values: 0 2
time set: 2
number of steps: 4
time values: 0 1
  2 3
time set: 3
number of steps: 2
filename start number: 5
filename increment: 10
time values file: times
FILE
file set: 1
number of steps: 2
file set: 2
filename index: 1
number of steps: 1
filename index: 2
number of steps: 3`),
    times: "1 3\n",
    geo: dataFile(encoding, [...step([...bar(1), "bar2", 1, ints(1, 2)]), ...step(bar(2))], true),
    a1: dataFile(encoding, step(value(0))),
    a2: dataFile(encoding, [1, 2, 3].flatMap((x) => step(value(x)))),
    "b values/005": dataFile(encoding, value(-1)),
    "b values/015": dataFile(encoding, value(-3)),
    dust: dataFile(encoding, ["dust", "particle coordinates", 1, ints(4), floats(7, 8, 9)], true),
    size: dataFile(encoding, ["size", floats(0.5)]),
  };
}

/** Two parts on shared nodes, which their elements name by id. */
export function version6(encoding: Encoding): Files {
  const ids = [40, 30, 20, 10], points = [[0, 0, 0], [1, 0, 0], [0, -1, 0], [1, -1, 0]];
  const nodes = encoding === "text"
    ? points.flatMap((point, i) => [ids[i], floats(...point)])
    : [ints(...ids), floats(...points.flat())];
  const geometry = [
    ...["a model", "", "node id given", "element id given", "coordinates", 4, ...nodes],
    ...["part 1", "left", "tria3", 1, ints(5), ints(40, 30, 20)],
    ...["part 2", "right", "tria3", 1, ints(6), ints(30, 10, 20)],
  ];
  return {
    "six.case": caseFile(
      "model: geo\nVARIABLE\nvector per node: x x\nvector per element: v v",
      "ensight",
    ),
    geo: dataFile(encoding, geometry, true),
    x: dataFile(encoding, ["x", floats(...points.flat())]),
    v: dataFile(encoding, ["v", "part 2", "tria3", floats(1, 2, 3)]),
  };
}
