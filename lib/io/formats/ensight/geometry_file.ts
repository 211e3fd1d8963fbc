/** One step of a geometry file, of EnSight Gold or 6, or of a file of measured particles. */
import { CellType } from "../../../cells/cell_types.ts";
import { sequence } from "../../../core/shared_memory.ts";
import { cellsOfType } from "../blocks/cell_runs.ts";
import { type ElementSyntax, isElementType, readSection, type Section } from "./elements.ts";
import { type Part, readCoordinates, readNodes } from "./part.ts";
import type { Encoding, Records } from "./records.ts";
import { readBlock } from "./structured.ts";

/** The name of the block of measured particles. */
export const MEASURED = "measured";

export interface Model {
  readonly encoding: Encoding;
  readonly parts: Part[];
  /** In EnSight 6: the points of all parts that are not structured. */
  readonly sharedPositions?: Float64Array;
}

/** Takes the line `part`, and gives its number. EnSight 6 has that on the same line. */
export function readPartNumber(records: Records): number {
  const rest = records.expect("part"), number = rest ? Number(rest) : records.integer("a part");
  if (Number.isInteger(number)) return number;
  throw records.error("the number of a part", JSON.stringify(rest));
}

/** Parts that are not wanted are only counted. */
export function readModel(
  records: Records,
  isGold: boolean,
  wants: (name: string) => boolean,
): Model {
  // Some writers leave out a line of the description.
  const { encoding } = records, description = [records.line()];
  while (!/^node +id/i.test(description.at(-1)!)) {
    if (description.length === 3) throw records.error('"node id"', "another line");
    description.push(records.line());
  }
  const nodeIds = description.at(-1)!.toLowerCase(), hasNodeIds = /given|ignore/.test(nodeIds);
  const hasElementIds = /given|ignore/.test(records.expect("element id"));
  if (records.accept("extents")) records.skip(6, "the extents");

  const shared = isGold ? undefined : readSharedNodes(records, hasNodeIds, /given/.test(nodeIds));
  const idPlace = !isGold && encoding.kind === "text" ? "each" : "first";
  const ids = hasElementIds ? idPlace : undefined, parts: Part[] = [];
  while (records.peek()) {
    const number = readPartNumber(records), name = records.line() || `part_${number}`;
    const isWanted = wants(name);
    if (records.peek().startsWith("block")) {
      parts.push({ number, name, ...readBlock(records, isWanted) });
      continue;
    }
    const own = shared ? { pointCount: 0 } : readOwnNodes(records, hasNodeIds, isWanted);
    const syntax: ElementSyntax = { ...shared ?? own, ids }, sections: Section[] = [];
    while (isElementType(records.peek())) sections.push(readSection(records, syntax, isWanted));
    if (records.peek() && !records.peek().startsWith("part")) {
      throw records.unexpected('an element type or "part"');
    }
    parts.push({ number, name, ...own, sections });
  }
  return { encoding, parts, sharedPositions: shared?.positions };
}

function readOwnNodes(
  records: Records,
  hasIds: boolean,
  isWanted: boolean,
): Pick<Part, "pointCount" | "positions"> {
  const pointCount = records.accept("coordinates") ? records.count("nodes") : 0;
  if (hasIds) records.skip(pointCount, "the ids of nodes");
  if (isWanted) return { pointCount, positions: readCoordinates(records, pointCount) };
  records.skip(3 * pointCount, "coordinates");
  return { pointCount };
}

function readSharedNodes(
  records: Records,
  hasIds: boolean,
  usesIds: boolean,
): ElementSyntax & { positions: Float64Array } {
  records.expect("coordinates");
  const pointCount = records.count("nodes");
  const { positions, ids } = readNodes(records, pointCount, hasIds);
  const nodeNumbers = usesIds ? new Map(Array.from(ids!, (id, i) => [id, i + 1])) : undefined;
  return { pointCount, positions, nodeNumbers };
}

/** The particles, as a part of vertices. */
export function readParticles(records: Records): Model {
  records.line();
  records.expect("particle coordinates");
  const count = records.count("particles"), { positions } = readNodes(records, count, true);
  const sections = [{
    type: "point",
    count,
    cells: cellsOfType(CellType.vertex, 1, sequence(count)),
  }];
  const part = { number: 0, name: MEASURED, pointCount: count, positions, sections };
  return { encoding: records.encoding, parts: [part] };
}
