/** The keywords that copy a set of nodes or elements: *NCOPY and *ELCOPY. */
import type { Vec3 } from "../../../geometry/bounds.ts";
import { cross, dot, minus } from "../../../geometry/vectors.ts";
import { quote } from "../../source/source.ts";
import { rotate, triple, unit } from "../decks/frames.ts";
import { reserveFill } from "../mesh_parts.ts";
import { type DataReader, readPoint, type State } from "./data_lines.ts";
import { BYTES_EACH, placeOf, rowOf } from "./generators.ts";
import type { AbaqusLines, Keyword } from "./lines.ts";
import type { SetKind } from "./model.ts";

/** Where a point goes in a copy, counted from 1. */
type Motion = (point: Vec3, copy: number) => Vec3;

export function nodeCopyReader(state: State, lines: AbaqusLines, keyword: Keyword): DataReader {
  const { at, parameters } = keyword, { labels, set } = setsOf(state, lines, keyword, "node");
  const change = integerOf(lines, keyword, "CHANGENUMBER");
  const count = parameters.has("MULTIPLE") ? integerOf(lines, keyword, "MULTIPLE") : 1;
  return (data) => {
    reserveFill(lines.source, at, BYTES_EACH * Math.max(0, count) * labels.length, "*NCOPY");
    const move = readMotion(state, data, keyword);
    for (const label of labels) {
      const from = placeOf(state, data, label);
      for (let copy = 1; copy <= count; copy++) {
        const point = move(from, copy);
        if (!point.every(Number.isFinite)) {
          throw data.source.error(at, "points that span an axis or a plane", "others");
        }
        state.scope.nodes.push(label + copy * change, ...point);
        set?.push(label + copy * change);
      }
    }
  };
}

export function copyElements(state: State, lines: AbaqusLines, keyword: Keyword): void {
  const { cells } = state.scope, { labels, set } = setsOf(state, lines, keyword, "element");
  const change = integerOf(lines, keyword, "ELEMENTSHIFT");
  const shift = integerOf(lines, keyword, "SHIFTNODES");
  reserveFill(lines.source, keyword.at, BYTES_EACH * labels.length, "*ELCOPY");
  const { blocks } = state.scope, copiedBlocks = new Map<number, number>();
  const name = keyword.parameters.get("NEWSET");
  const owner = name ? state.scope.set("element", name) : undefined;
  for (const label of labels) {
    const row = rowOf(lines, cells.tags, label), block = cells.blocks.values[row];
    if (!copiedBlocks.has(block)) {
      copiedBlocks.set(block, blocks.push({ type: blocks[block].type, set: owner }) - 1);
    }
    for (const node of cells.nodesOf(row).slice()) cells.nodes.push(node + shift);
    cells.close(cells.types.values[row], copiedBlocks.get(block)!, label + change);
    set?.push(label + change);
  }
}

/** The labels of OLD SET, and the list of NEW SET if there is one. */
function setsOf({ scope }: State, lines: AbaqusLines, { at, parameters }: Keyword, kind: SetKind) {
  const oldName = parameters.get("OLDSET") ?? "", newName = parameters.get("NEWSET");
  const old = scope.findSet(kind, oldName);
  if (!old) throw lines.source.error(at, "an OLD SET that is defined above", quote(oldName));
  const labels = [...new Set(old.of().view())];
  return { labels, set: newName ? scope.set(kind, newName).of() : undefined };
}

function integerOf({ source }: AbaqusLines, { at, parameters }: Keyword, key: string): number {
  const text = parameters.get(key) ?? "";
  if (/^[+-]?\d{1,9}$/.test(text)) return Number(text);
  throw source.error(at, `an integer for ${key}`, quote(text));
}

function readMotion(state: State, lines: AbaqusLines, { at, parameters }: Keyword): Motion {
  if (parameters.has("POLE")) {
    const label = lines.label("a node");
    const pole = label ? placeOf(state, lines, label) : readPoint(lines);
    return (point) => reflected(pole, point);
  }
  const first = readPoint(lines), kind = parameters.get("REFLECT")?.toUpperCase();
  if (kind === "POINT") return (point) => reflected(point, first);
  if (kind === "LINE") return turning([0, 0, 0], first, readPoint(lines), 180);
  if (kind === "MIRROR") {
    const along = minus(readPoint(lines), first);
    if (!toNextLine(lines)) throw lines.source.error(at, "three points of a mirror", 2);
    const normal = unit(cross(along, minus(readPoint(lines), first)));
    return (point) => triple((k) => point[k] - 2 * dot(minus(point, first), normal) * normal[k]);
  }
  if (!parameters.has("SHIFT")) throw lines.source.error(at, "SHIFT, REFLECT or POLE", "none");
  if (!toNextLine(lines)) return turning(first, first, first, 0);
  return turning(first, readPoint(lines), readPoint(lines), lines.real());
}

function toNextLine(lines: AbaqusLines): boolean {
  lines.skipLine();
  return lines.peek() === "data";
}

function reflected(point: Vec3, center: Vec3): Vec3 {
  return triple((k) => 2 * center[k] - point[k]);
}

/** One shift, then for each copy a turn about the axis from `a` to `b`. */
function turning(shift: Vec3, a: Vec3, b: Vec3, degrees: number): Motion {
  const axis = unit(minus(b, a));
  return (point, copy) => {
    const moved = triple((k) => point[k] + shift[k]);
    if (degrees === 0) return moved;
    const arm = rotate(minus(moved, a), axis, copy * degrees);
    return triple((k) => a[k] + arm[k]);
  };
}
