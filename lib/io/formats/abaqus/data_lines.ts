/** What the data lines of each keyword add to the model. */
import type { Growable } from "../../../core/growable.ts";
import type { Vec3 } from "../../../geometry/bounds.ts";
import { cross, minus, norm } from "../../../geometry/vectors.ts";
import { quote } from "../../source/source.ts";
import {
  axesFrom,
  type Frame,
  fromCylindrical,
  fromSpherical,
  GLOBAL_FRAME,
  rotate,
  toGlobal,
  triple,
  unit,
} from "../decks/frames.ts";
import { reserveFill } from "../mesh_parts.ts";
import type { Shape } from "./element_types.ts";
import type { AbaqusLines, Keyword } from "./lines.ts";
import { LabelSet, type Model, type Scope, type SetKind, splitName } from "./model.ts";

/** Reads one record, which starts a line. What it leaves of its last line is passed over. */
export type DataReader = (lines: AbaqusLines) => void;

/** Where the keywords so far have led. */
export interface State {
  readonly model: Model;
  scope: Scope;
  /** The system in which nodes are given. */
  system: Frame;
}

/** The labels of the set that a parameter names, if it is given. */
export function namedSet(
  { scope }: State,
  { parameters }: Keyword,
  kind: SetKind,
): LabelSet | undefined {
  const name = parameters.get(kind === "node" ? "NSET" : "ELSET");
  return name ? scope.set(kind, name) : undefined;
}

export function readPoint(lines: AbaqusLines): Vec3 {
  return [lines.real(), lines.real(), lines.real()];
}

export function nodeReader(state: State, keyword: Keyword): DataReader {
  const { scope: { nodes }, system } = state, set = namedSet(state, keyword, "node")?.of();
  const kind = keyword.parameters.get("SYSTEM")?.toUpperCase();
  return (lines) => {
    const label = lines.label("a node");
    let point = readPoint(lines);
    if (kind === "C") point = fromCylindrical(point);
    // The second angle rises from the xy plane.
    if (kind === "S") point = fromSpherical([point[0], 90 - point[2], point[1]]);
    if (system !== GLOBAL_FRAME) point = toGlobal(system, point);
    nodes.push(label, point[0], point[1], point[2]);
    set?.push(label);
  };
}

/** An origin and a point on the x axis, then a point in the xy plane. All but the first may lack. */
export function systemReader(state: State): DataReader {
  state.system = GLOBAL_FRAME;
  return (lines) => {
    const { at } = lines, origin = readPoint(lines);
    let axes: readonly Vec3[] | undefined = GLOBAL_FRAME.axes;
    if (lines.hasField()) {
      const along = minus(readPoint(lines), origin);
      lines.skipLine();
      // Without a third point, z stays as it is.
      if (lines.peek() === "data") axes = axesFrom(along, minus(readPoint(lines), origin));
      else axes = axesFrom([along[0], along[1], 0], cross([0, 0, 1], along));
    }
    if (!axes) throw lines.source.error(at, "points that span a plane", "them in a line");
    state.system = { origin, axes };
  };
}

export function elementReader(
  state: State,
  keyword: Keyword,
  type: string,
  full: Shape,
): DataReader {
  const { cells, blocks, foreignNodes } = state.scope, set = namedSet(state, keyword, "element");
  const block = blocks.push({ type, set }) - 1, members = set?.of();
  const size = full.order.length, least = (full.reduced ?? full).order.length;
  const given = new Int32Array(size);
  return (lines) => {
    const { at } = lines, label = lines.label("an element");
    let count = 0;
    for (let k = 0; k < size; k++) {
      if (!lines.hasField() && ((k >= least && !lines.sawComma) || lines.peek() !== "data")) break;
      const node = lines.labelOrName();
      if (node === 0) continue;
      given[count++] = typeof node === "number" ? node : -foreignNodes.push(node);
      // A connector may leave out its first node as well as its last.
      if (count <= k && count <= least && least > 1) {
        throw lines.source.error(lines.tokenStart, `${least} nodes of a ${type}`, "a gap");
      }
    }
    if (count < least) throw lines.source.error(at, `${least} nodes of a ${type}`, count);
    const { type: cellType, order } = count === size ? full : full.reduced!;
    for (let k = 0; k < order.length; k++) cells.nodes.push(given[order[k]]);
    cells.close(cellType, block, label);
    members?.push(label);
  };
}

/** A translation, then optionally two points on an axis and the angle to turn about it. */
export function placementReader(instance: Scope): DataReader {
  let isMoved = false;
  return (lines) => {
    const { at } = lines, first = readPoint(lines), { origin, axes } = instance.frame;
    if (!isMoved && !lines.hasField()) instance.frame = { origin: first, axes };
    else {
      const direction = minus(readPoint(lines), first), angle = lines.real();
      if (angle === 0) return;
      if (norm(direction) === 0) throw lines.source.error(at, "two points on an axis", "one twice");
      const turn = (vector: Vec3): Vec3 => rotate(vector, unit(direction), angle);
      const arm = turn(minus(origin, first));
      instance.frame = { origin: triple((k) => first[k] + arm[k]), axes: axes.map(turn) };
    }
    isMoved = true;
  };
}

export function setReader(
  state: State,
  keyword: Keyword,
  kind: SetKind,
  set: LabelSet,
): DataReader {
  const instance = keyword.parameters.get("INSTANCE")?.toUpperCase() ?? "";
  if (keyword.parameters.has("GENERATE")) return rangeReader(set.of(instance));
  return (lines) => {
    while (lines.hasField()) addMember(state, lines, kind, set, instance, lines.labelOrName());
  };
}

function rangeReader(labels: Growable<Int32Array>): DataReader {
  return (lines) => {
    const { at, source } = lines,
      first = lines.label("the first"),
      last = lines.label("the last") || first;
    const step = lines.label("the step") || 1;
    if (last < first) throw source.error(at, "a rising range", `${first} to ${last}`);
    reserveFill(source, at, 4 * Math.ceil((last - first + 1) / step), "a generated set");
    for (let label = first; label <= last; label += step) labels.push(label);
  };
}

/** Each line has an element or a set of them, and the name of a side. */
export function surfaceReader(state: State, name: string): DataReader {
  const sides = new Map<string, LabelSet>();
  state.scope.surfaces.set(name.toUpperCase(), { name, sides });
  return (lines) => {
    const member = lines.labelOrName(), side = lines.field().toUpperCase();
    if (!sides.has(side)) sides.set(side, new LabelSet(side));
    addMember(state, lines, "element", sides.get(side)!, "", member);
  };
}

/** Adds a label, or the labels of an earlier set. Either may be preceded by an instance. */
function addMember(
  { model, scope }: State,
  { source, tokenStart }: AbaqusLines,
  kind: SetKind,
  set: LabelSet,
  instance: string,
  member: number | string,
): void {
  if (typeof member === "number") return member ? set.of(instance).push(member) : undefined;
  let [owner, own] = [instance, member];
  if (model.instances.has(splitName(member)[0])) [owner, own] = splitName(member);
  if (/^\d{1,9}$/.test(own)) return set.of(owner).push(Number(own));
  const other = (owner ? model.instances.get(owner) : scope)?.findSet(kind, own);
  if (!other) return void model.skipped.add(`the undefined set ${quote(member)}`);
  for (const [inner, labels] of [...other.labels]) {
    reserveFill(source, tokenStart, 4 * labels.length, "a set of sets");
    set.of(inner || owner).append(labels.view());
  }
}
