/** The header of a Tecplot zone, in the spellings of both old and new versions. */
import { CellType } from "../../../cells/cell_types.ts";
import { quote } from "../../source/source.ts";
import type { Tokens } from "./tokens.ts";

export interface Zone {
  readonly name: string;
  /** The bytes of its data. */
  readonly start: number;
  readonly end: number;
  /** The points along each axis of an ordered zone. */
  readonly dimensions?: readonly number[];
  /** The type of the cells of any other. */
  readonly type: number;
  readonly pointCount: number;
  readonly cellCount: number;
  readonly isBlock: boolean;
  /** These are by the index of a variable. */
  readonly onCells: ReadonlySet<number>;
  readonly passive: ReadonlySet<number>;
  /** The zone that stores a variable which this one shares. */
  readonly shared: ReadonlyMap<number, Zone>;
  readonly sharedCells?: Zone;
  /** The variable that numbers the nodes, if they are not in order. */
  readonly nodeVariable?: number;
  readonly faceCount: number;
  /** Whether lists that are not read follow the cells. */
  readonly hasNeighbours: boolean;
  readonly time?: number;
  readonly strand: number;
}

const CELL_TYPES = new Map<string, number>([
  ["LINESEG", CellType.line],
  ["TRIANGLE", CellType.triangle],
  ["QUADRILATERAL", CellType.quad],
  ["TETRAHEDRON", CellType.tetra],
  ["BRICK", CellType.hexahedron],
  ["POLYGON", CellType.polygon],
  ["POLYHEDRON", CellType.polyhedron],
  ["POLYHEDRAL", CellType.polyhedron],
]);

/** Reads from after the word ZONE to the next record. */
export function readZone(tokens: Tokens, variableCount: number, earlier: readonly Zone[]): Zone {
  const { source, at } = tokens, header = readParameters(tokens), start = tokens.at;
  tokens.skipToRecord();
  const end = tokens.at,
    text = (...keys: string[]) => keys.map((key) => header.get(key)).find(Boolean);
  const count = (...keys: string[]): number | undefined => {
    const value = text(...keys);
    if (value === undefined) return undefined;
    if (/^\+?\d{1,10}$/.test(value)) return Number(value);
    throw source.error(at, `a count for ${keys[0]}`, quote(value));
  };
  const variablesIn = (list = ""): number[] =>
    Array.from(list.matchAll(/(\d+)(?:\s*-\s*(\d+))?/g)).flatMap(([range, first, last = first]) => {
      if (+first < 1 || +last > variableCount) {
        throw source.error(at, `variables from 1 to ${variableCount}`, range);
      }
      return Array.from({ length: +last - +first + 1 }, (_, k) => +first - 1 + k);
    });
  const earlierZone = (number = earlier.length): Zone => {
    if (earlier[number - 1]) return earlier[number - 1];
    throw source.error(at, "an earlier zone to share with", `zone ${number}`);
  };

  const shared = new Map<number, Zone>(), duplicates = text("D") ?? "";
  const share = (variable: number, zone: Zone) =>
    shared.set(variable, zone.shared.get(variable) ?? zone);
  for (
    const [, list, zone] of (text("VARSHARELIST") ?? "").matchAll(/\[([^\][]*)\](?:\s*=\s*(\d+))?/g)
  ) {
    for (const variable of variablesIn(list)) {
      share(variable, earlierZone(zone ? +zone : undefined));
    }
  }
  for (const variable of variablesIn(duplicates)) share(variable, earlierZone());
  const lenderNumber = /FECONNECT/i.test(duplicates)
    ? earlier.length
    : count("CONNECTIVITYSHAREZONE") || undefined;
  const lender = lenderNumber === undefined ? undefined : earlierZone(lenderNumber);

  const onCells = new Set(centredVariables(text("VARLOCATION") ?? "", variablesIn));
  for (const [variable, zone] of shared) {
    if (zone.onCells.has(variable)) onCells.add(variable);
  }
  const packing = text("DATAPACKING", "F")?.toUpperCase(),
    time = text("SOLUTIONTIME")?.replace(/d/i, "e");
  const kind = text("ZONETYPE", "ET")?.toUpperCase().replace(/^FE/, "") ??
    (packing?.startsWith("FE") ? "QUADRILATERAL" : "ORDERED");
  const type = CELL_TYPES.get(kind) ?? CellType.empty;
  if (!type && kind !== "ORDERED") {
    throw source.error(at, "an ordered or classic FE zone", quote(kind));
  }
  if (time && !Number.isFinite(Number(time))) {
    throw source.error(at, "a solution time", quote(time));
  }

  let dimensions, pointCount, cellCount;
  if (type) {
    pointCount = count("NODES", "N", "I") ?? lender?.pointCount;
    cellCount = count("ELEMENTS", "E", "J") ?? lender?.cellCount;
    if (pointCount === undefined || cellCount === undefined) {
      throw source.error(at, "NODES and ELEMENTS in a finite-element zone", "not both");
    }
  } else {
    dimensions = ["I", "J", "K"].map((key) => count(key) ?? 1);
    if (!text("I", "J", "K")) {
      dimensions[0] = Math.ceil(
        tokens.countValues(start, end) / (variableCount - shared.size || 1),
      );
    }
    pointCount = dimensions.reduce((product, size) => product * size);
    cellCount = pointCount &&
      dimensions.reduce((product, size) => product * Math.max(1, size - 1), 1);
  }
  if (
    lender &&
    (lender.type !== type || lender.cellCount !== cellCount || lender.pointCount !== pointCount)
  ) {
    throw source.error(
      at,
      "shared cells from a zone of the same kind and size",
      quote(lender.name),
    );
  }
  const isPoly = type === CellType.polygon || type === CellType.polyhedron;
  return {
    name: text("T") ?? `zone_${earlier.length + 1}`,
    start,
    end,
    dimensions,
    type,
    pointCount,
    cellCount,
    isBlock: packing ? packing.endsWith("BLOCK") : isPoly || onCells.size > 0,
    onCells,
    passive: new Set(variablesIn(text("PASSIVEVARLIST"))),
    shared,
    sharedCells: lender?.sharedCells ?? lender,
    nodeVariable: variablesIn(text("NV"))[0],
    faceCount: count("FACES") ?? 0,
    hasNeighbours: Boolean(count("FACENEIGHBORCONNECTIONS") || count("NUMCONNECTEDBOUNDARYFACES")),
    time: time ? Number(time) : undefined,
    strand: Number(text("STRANDID")) || 0,
  };
}

function readParameters(tokens: Tokens): Map<string, string> {
  const header = new Map<string, string>();
  while (tokens.hasMore() && !tokens.atNumber() && !tokens.peekRecord()) {
    let key = tokens.token().toUpperCase();
    if (key === "AUXDATA") key += ` ${tokens.token()}`;
    if (!tokens.acceptEquals()) throw tokens.unexpected("a parameter of a zone with = and a value");
    const isBareList = tokens.hasMore() && tokens.source.text(tokens.at, 1) === "[";
    let value = tokens.token();
    while (isBareList && !value.includes("]")) value += `,${tokens.token()}`;
    header.set(key, value);
  }
  return header;
}

/** From `[3-5]=CELLCENTERED, 6=NODAL`, or from a location for each variable in turn. */
function centredVariables(locations: string, variablesIn: (list: string) => number[]): number[] {
  if (!locations.includes("=")) {
    return locations.split(/[\s,]+/).flatMap((word, k) => /^CELL/i.test(word) ? k : []);
  }
  return Array.from(locations.matchAll(/(\[[^\][]*\]|\b\d+(?:-\d+)?)\s*=\s*CELL/gi))
    .flatMap(([, list]) => variablesIn(list));
}
