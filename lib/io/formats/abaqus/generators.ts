/** The keywords that make nodes and elements from earlier ones: *NGEN, *NFILL and *ELGEN. */
import type { Growable } from "../../../core/growable.ts";
import type { Vec3 } from "../../../geometry/bounds.ts";
import { cross, dot, minus, norm, tripleAt } from "../../../geometry/vectors.ts";
import { quote } from "../../source/source.ts";
import { rotate, toGlobal, triple, unit } from "../decks/frames.ts";
import { reserveFill } from "../mesh_parts.ts";
import { type DataReader, namedSet, readPoint, type State } from "./data_lines.ts";
import type { AbaqusLines, Keyword } from "./lines.ts";

/** What a generated node or element costs, with its entry in a Map. */
export const BYTES_EACH = 256;

/** For each list of labels that is searched while it grows: the rows so far. */
const indexes = new WeakMap<object, { rows: Map<number, number>; count: number }>();

export function rowOf(lines: AbaqusLines, labels: Growable<Int32Array>, label: number): number {
  const index = indexes.get(labels) ?? { rows: new Map<number, number>(), count: 0 };
  indexes.set(labels, index);
  for (; index.count < labels.length; index.count++) {
    index.rows.set(labels.values[index.count], index.count);
  }
  const row = index.rows.get(label);
  if (row === undefined) throw lines.source.error(lines.at, "a label that is defined above", label);
  return row;
}

export function placeOf({ scope: { nodes } }: State, lines: AbaqusLines, label: number): Vec3 {
  return tripleAt(nodes.positions.values, rowOf(lines, nodes.tags, label));
}

/** The point a share of the way along a curve. */
type Curve = (share: number) => Vec3;

function straight(a: Vec3, b: Vec3): Curve {
  return (t) => triple((k) => a[k] + t * (b[k] - a[k]));
}

/** The shorter arc, or with a `normal` the one that runs anticlockwise about it. */
function arc(a: Vec3, b: Vec3, center: Vec3, normal: Vec3): Curve {
  const from = minus(a, center), to = minus(b, center), across = cross(from, to);
  const axis = unit(norm(normal) > 0 ? normal : across);
  const angle = (Math.atan2(dot(across, axis), dot(from, to)) * 180 / Math.PI + 360) % 360 || 360;
  return (t) => {
    const arm = rotate(from, axis, t * angle), scale = 1 + t * (norm(to) / norm(from) - 1);
    return triple((k) => center[k] + scale * arm[k]);
  };
}

function parabola(a: Vec3, b: Vec3, middle: Vec3): Curve {
  return (t) =>
    triple((k) => (1 - 2 * t) * ((1 - t) * a[k] - t * b[k]) + 4 * t * (1 - t) * middle[k]);
}

/** *NGEN: nodes between two others. */
export function nodeRowReader(state: State, keyword: Keyword): DataReader {
  const set = namedSet(state, keyword, "node")?.of(),
    kind = keyword.parameters.get("LINE")?.toUpperCase();
  return (lines) => {
    const { at, source } = lines, first = lines.label("a node"), last = lines.label("a node");
    const step = lines.real() || 1, count = (last - first) / step, extra = lines.label("a node");
    if (!Number.isInteger(step) || !Number.isInteger(count) || count < 1) {
      throw source.error(at, `a step that leads from ${first} to ${last}`, step);
    }
    reserveFill(source, at, BYTES_EACH * count, "*NGEN");
    const a = placeOf(state, lines, first), b = placeOf(state, lines, last);
    const given = toGlobal(state.system, readPoint(lines)),
      third = extra ? placeOf(state, lines, extra) : given;
    let curve = straight(a, b);
    if (kind === "C") {
      curve = arc(a, b, third, toGlobal({ ...state.system, origin: [0, 0, 0] }, readPoint(lines)));
    }
    if (kind === "P") curve = parabola(a, b, third);
    if (!curve(0.5).every(Number.isFinite)) {
      throw source.error(at, "the normal of a half circle", "none");
    }
    for (let k = 0; k <= count; k++) {
      if (k > 0 && k < count) state.scope.nodes.push(first + k * step, ...curve(k / count));
      set?.push(first + k * step);
    }
  };
}

/** *NFILL: nodes between those of two sets. Each interval is the one before it over BIAS. */
export function nodeFillReader(state: State, keyword: Keyword): DataReader {
  const set = namedSet(state, keyword, "node")?.of(),
    bias = Number(keyword.parameters.get("BIAS")) || 1;
  return (lines) => {
    const { at, source } = lines;
    const [from, to] = [lines.field(), lines.field()].map((name) => {
      const bound = state.scope.findSet("node", name);
      if (!bound) throw source.error(at, "a node set that is defined above", quote(name));
      return Int32Array.from(new Set(bound.of().view())).sort();
    });
    const count = lines.label("intervals"),
      step = lines.real() || 1,
      rows = Math.min(from.length, to.length);
    reserveFill(source, at, BYTES_EACH * count * rows, "*NFILL");
    const share = (k: number): number =>
      bias === 1 ? k / count : (1 - bias ** -k) / (1 - bias ** -count);
    for (let row = 0; row < rows; row++) {
      const curve = straight(placeOf(state, lines, from[row]), placeOf(state, lines, to[row]));
      for (let k = 1; k < count; k++) {
        state.scope.nodes.push(from[row] + k * step, ...curve(share(k)));
      }
      for (let k = 0; k < count; k++) set?.push(from[row] + k * step);
      set?.push(to[row]);
    }
  };
}

/** *ELGEN: copies of an element in rows, columns and layers. */
export function elementGridReader(state: State, keyword: Keyword): DataReader {
  const { cells } = state.scope, set = namedSet(state, keyword, "element")?.of();
  return (lines) => {
    const { at, source } = lines,
      label = lines.label("an element"),
      master = rowOf(lines, cells.tags, label);
    const axes = [0, 1, 2].map(() => ({
      count: lines.label("elements") || 1,
      nodeStep: lines.real(1),
      step: lines.real(1),
    }));
    const total = axes.reduce((product, { count }) => product * count, 1),
      nodes = cells.nodesOf(master).slice();
    reserveFill(source, at, BYTES_EACH * total, "*ELGEN");
    set?.push(label);
    for (let copy = 1; copy < total; copy++) {
      let rest = copy, shift = 0, own = label;
      for (const { count, nodeStep, step } of axes) {
        shift += rest % count * nodeStep;
        own += rest % count * step;
        rest = Math.floor(rest / count);
      }
      for (const node of nodes) cells.nodes.push(node + shift);
      cells.close(cells.types.values[master], cells.blocks.values[master], own);
      set?.push(own);
    }
  };
}
