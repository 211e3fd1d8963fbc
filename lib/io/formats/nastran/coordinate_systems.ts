/** Takes grid points from their coordinate systems to the basic one. */
import type { FormatError } from "../../../core/errors.ts";
import type { Growable } from "../../../core/growable.ts";
import type { Vec3 } from "../../../geometry/bounds.ts";
import { minus, tripleAt } from "../../../geometry/vectors.ts";
import type { Source } from "../../source/source.ts";
import { deckError } from "../decks/deck_error.ts";
import {
  axesFrom,
  type Frame,
  fromCylindrical,
  fromSpherical,
  toGlobal,
  triple,
} from "../decks/frames.ts";
import type { NodeList } from "../decks/node_list.ts";
import type { CardReader } from "./cards.ts";

/** The system of a grid point that names none, and so has that of GRDSET. */
export const DEFAULT_SYSTEM = -1;
const DEEPEST = 200;

/** An origin, a point on the z axis and one in the xz plane: in another system, or as grid points. */
type Definition =
  & { readonly kind: string }
  & ({ readonly parent: number; readonly points: Vec3[] } | { readonly grids: number[] });

export class CoordinateSystems {
  defaultSystem = 0;
  readonly #source: Source;
  readonly #nodes: NodeList;
  /** The system of each node. */
  readonly #systems: Growable<Int32Array>;
  readonly #definitions = new Map<number, Definition>();
  readonly #frames = new Map<number, Frame>();
  #nodeOfTag?: Map<number, number>;

  constructor(source: Source, nodes: NodeList, systems: Growable<Int32Array>) {
    this.#source = source;
    this.#nodes = nodes;
    this.#systems = systems;
  }

  /** Takes a CORD1 or CORD2 card. */
  define(card: CardReader): void {
    const kind = card.name[5];
    if (card.name[4] === "2") {
      const points = [2, 5, 8].map((first) => triple((k) => card.real(first + k)));
      const parent = card.integer(1, "a coordinate system", 0);
      this.#definitions.set(card.integer(0, "an id"), { kind, parent, points });
      return;
    }
    for (const first of card.isBlank(4) ? [0] : [0, 4]) {
      const grids = [1, 2, 3].map((k) => card.integer(first + k, "a grid point"));
      this.#definitions.set(card.integer(first, "an id"), { kind, grids });
    }
  }

  /** Moves every node to the basic system. */
  apply(): void {
    const systems = this.#systems.view();
    for (let node = 0; node < systems.length; node++) {
      if (this.#systemOf(node) === 0) continue;
      this.#nodes.positions.values.set(this.#place(node, 0), 3 * node);
      systems[node] = 0;
    }
  }

  #systemOf(node: number): number {
    const system = this.#systems.values[node];
    return system === DEFAULT_SYSTEM ? this.defaultSystem : system;
  }

  #place(node: number, depth: number): Vec3 {
    const local = tripleAt(this.#nodes.positions.values, node);
    return this.#toBasic(this.#systemOf(node), local, depth);
  }

  #toBasic(id: number, point: Vec3, depth: number): Vec3 {
    if (id === 0) return point;
    const definition = this.#definitions.get(id);
    if (!definition) throw this.#error(id, "a CORD1 or CORD2 card", "none");
    if (!this.#frames.has(id)) this.#frames.set(id, this.#frameOf(id, definition, depth + 1));
    const { kind } = definition;
    const local = kind === "C"
      ? fromCylindrical(point)
      : kind === "S"
      ? fromSpherical(point)
      : point;
    return toGlobal(this.#frames.get(id)!, local);
  }

  #frameOf(id: number, definition: Definition, depth: number): Frame {
    if (depth > DEEPEST) throw this.#error(id, "a chain that ends in the basic system", "a circle");
    const [origin, onZ, inXz] = "points" in definition
      ? definition.points.map((point) => this.#toBasic(definition.parent, point, depth))
      : definition.grids.map((tag) => this.#place(this.#find(id, tag), depth));
    const axes = axesFrom(minus(onZ, origin), minus(inXz, origin));
    if (!axes) throw this.#error(id, "three points that span a plane", "them in a line");
    const [z, x, y] = axes;
    return { origin, axes: [x, y, z] };
  }

  #find(id: number, tag: number): number {
    this.#nodeOfTag ??= new Map(Array.from(this.#nodes.tags.view(), (tag, node) => [tag, node]));
    const node = this.#nodeOfTag.get(tag);
    if (node === undefined) throw this.#error(id, "grid points that are defined", tag);
    return node;
  }

  #error(id: number, expected: string, found: string | number): FormatError {
    return deckError(this.#source, `coordinate system ${id}`, expected, found);
  }
}
