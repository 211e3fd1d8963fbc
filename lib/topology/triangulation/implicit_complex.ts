/**
 * The relations of a grid, by index arithmetic. What surrounds a simplex depends only on its chain,
 * so each relation is a small table of moves, derived here from the chains themselves.
 */
import { checkEntries, subsets } from "../../algorithms/lists.ts";
import { CELL, type Complex, type ComputedLists, EDGE, KIND_NAMES, VERTEX } from "./complex.ts";
import { GridNumbering, type Numbering } from "./grid_numbering.ts";
import { TtkNumbering } from "./ttk_numbering.ts";

/** A simplex near an anchor, as points. A point is x + 8 y + 64 z, relative to that anchor. */
type Shape = number[];

/** One entry of a list: `target`, wherever the simplex `guard` lies within the grid. */
interface Entry {
  readonly guard: Shape;
  readonly target: Shape;
}

/** A shape as the offset of its anchor, and its chain. */
type Move = [i: number, j: number, k: number, chain: number];

const AXES = [0, 1, 2];
/** No list reaches further from its anchor than this. */
const MIDDLE = 2;

export class ImplicitComplex implements Complex {
  readonly dimension: number;
  /** The points per axis, flat axes last. */
  readonly sizes: number[];
  /** Whether it has TTK's split, which is ours with the first axis reversed. */
  readonly isReversed: boolean;
  readonly #isMirrored: boolean;
  /** By dimension. */
  readonly #numberings: Numbering[];
  /** The same for a grid with room around `MIDDLE`, in which ids come in the same order. */
  readonly #models: Numbering[];

  /** `isMirrored` says that the grid's axes are left-handed in space. */
  constructor(
    dimensions: readonly number[],
    { isMirrored, isReversed }: Record<"isMirrored" | "isReversed", boolean>,
  ) {
    const spanned = dimensions.filter((size) => size > 1);
    this.dimension = spanned.length;
    this.sizes = [...spanned, 1, 1].slice(0, 3);
    this.#isMirrored = isMirrored;
    this.isReversed = isReversed;
    const number = (sizes: number[]): Numbering[] =>
      [0, 1, 2, 3].map((steps) => new (isReversed ? TtkNumbering : GridNumbering)(sizes, steps));
    this.#numberings = number(this.sizes);
    this.#models = number(this.sizes.map((size) => size > 1 ? 2 * MIDDLE + 2 : 1));
  }

  count(kind: number): number {
    return this.#numbering(kind).count;
  }

  incidence(from: number, to: number): ComputedLists {
    return this.#lists(from, [to, to], (shape) => {
      const shapes = to >= from
        ? this.#around(shape, to)
        : from === CELL
        ? subsets(this.#oriented(shape), to + 1)
        : this.#sorted(subsets(shape, to + 1), to);
      return shapes.map((target) => ({ guard: target, target }));
    });
  }

  link(kind: number): ComputedLists {
    const opposite = this.dimension - kind - 1;
    if (opposite < 0) return this.#lists(kind, [VERTEX, VERTEX], () => []);
    return this.#opposites(kind, CELL, opposite);
  }

  vertexNeighbors(): ComputedLists {
    return this.#opposites(VERTEX, EDGE, VERTEX);
  }

  cellNeighbors(): ComputedLists {
    return this.#lists(
      CELL,
      [CELL, CELL],
      (cell) =>
        this.#sorted(
          subsets(cell, this.dimension).flatMap((facet) => this.#around(facet, CELL)),
          CELL,
        )
          .filter((other) => String(other) !== String(cell))
          .map((target) => ({ guard: target, target })),
    );
  }

  boundary(kind: number): (id: number) => boolean {
    const numbering = this.#numbering(kind);
    const spans = numbering.chains.map((chain) => chain.reduce((axes, corner) => axes | corner));
    // Such a simplex lies flat in one of the sides of the grid.
    return (id) => {
      numbering.locate(id);
      const span = spans[numbering.chain], indices = [numbering.i, numbering.j, numbering.k];
      return this.sizes.some((size, axis) =>
        size > 1 && !(span >> axis & 1) && indices[axis] % (size - 1) === 0
      );
    };
  }

  boundaryFacetCount(): number {
    // Every facet has two cells, but for those on the boundary.
    return 2 * this.count(this.dimension - 1) - (this.dimension + 1) * this.count(CELL);
  }

  footprint(): Map<string, number> {
    return new Map();
  }

  clear(): void {}

  #numbering(kind: number, numberings = this.#numberings): Numbering {
    return numberings[kind === CELL ? this.dimension : kind];
  }

  #opposites(kind: number, around: number, opposite: number): ComputedLists {
    return this.#lists(kind, [around, opposite], (shape) =>
      this.#around(shape, around)
        .map((guard) => ({ guard, target: guard.filter((point) => !shape.includes(point)) })));
  }

  /** The simplices of a kind that contain `shape` in a grid without end, in order of their ids. */
  #around(shape: Shape, kind: number): Shape[] {
    const anchors = Array.from({ length: 1 << this.dimension }, (_, k) => shape[0] - pointOf(k));
    const { chains } = this.#numbering(kind);
    const near = anchors.flatMap((anchor) =>
      chains.map((chain) => chain.map((k) => anchor + pointOf(k)))
    );
    return this.#sorted(
      near.filter((other) => shape.every((point) => other.includes(point))),
      kind,
    );
  }

  #sorted(shapes: Shape[], kind: number): Shape[] {
    const model = this.#numbering(kind, this.#models);
    const [i0, j0, k0] = this.sizes.map((size) => size > 1 ? MIDDLE : 0);
    const ids = new Map(shapes.map((shape) => {
      const [i, j, k, chain] = moveTo(shape, model);
      return [shape, model.idOf(i0 + i, j0 + j, k0 + k, chain)];
    }));
    return shapes.toSorted((a, b) => ids.get(a)! - ids.get(b)!);
  }

  /** Swaps the last two corners of a cell that is not positive. */
  #oriented(cell: Shape): Shape {
    // The flat axes stand in for the sides that a line or a triangle lacks.
    const [u, v, w] = AXES.map((k) => k < this.dimension ? cell[k + 1] - cell[0] : pointOf(1 << k))
      .map((side) => AXES.map((axis) => coordinate(side, axis)));
    const volume = AXES.reduce(
      (sum, k) => sum + u[k] * (v[(k + 1) % 3] * w[(k + 2) % 3] - v[(k + 2) % 3] * w[(k + 1) % 3]),
      0,
    );
    return volume > 0 !== this.#isMirrored
      ? cell
      : [...cell.slice(0, -2), cell.at(-1)!, cell.at(-2)!];
  }

  #lists(
    from: number,
    [guardKind, targetKind]: [number, number],
    entriesOf: (shape: Shape) => Entry[],
  ): ComputedLists {
    const [source, guards, targets] = [from, guardKind, targetKind].map((k) => this.#numbering(k));
    checkEntries(targets.count, `${KIND_NAMES[targetKind]} ids`);
    let entries = 0;
    const tables = source.chains.map((chain) => {
      const own = chain.map(pointOf);
      return Int32Array.from(
        entriesOf(own).flatMap(({ guard, target }) => {
          entries += this.#placements([...own, ...guard]);
          return [...moveTo(guard, guards), ...moveTo(target, targets)];
        }),
      );
    });
    const write = (id: number, out: Int32Array): number => {
      source.locate(id);
      const { i, j, k } = source, moves = tables[source.chain];
      let size = 0;
      for (let at = 0; at < moves.length; at += 8) {
        let found = guards.idOf(i + moves[at], j + moves[at + 1], k + moves[at + 2], moves[at + 3]);
        if (found < 0) continue;
        if (targets !== guards) {
          found = targets.idOf(
            i + moves[at + 4],
            j + moves[at + 5],
            k + moves[at + 6],
            moves[at + 7],
          );
        }
        out[size++] = found;
      }
      return size;
    };
    return { count: source.count, entries, write };
  }

  /** At how many anchors all these points lie within the grid. */
  #placements(points: Shape): number {
    return this.sizes.reduce((count, size, axis) => {
      const along = points.map((point) => coordinate(point, axis));
      return count * Math.max(0, size - Math.max(...along) + Math.min(...along));
    }, 1);
  }
}

function pointOf(corner: number): number {
  return (corner & 1) + 8 * (corner >> 1 & 1) + 64 * (corner >> 2);
}

function coordinate(point: number, axis: number): number {
  // Adding 4 on each axis makes every digit positive.
  return ((point + 4 * pointOf(7)) >> 3 * axis & 7) - 4;
}

function moveTo(shape: Shape, { chains }: Numbering): Move {
  const [i, j, k] = AXES.map((axis) => Math.min(...shape.map((point) => coordinate(point, axis))));
  const anchor = i + 8 * j + 64 * k;
  const chain = chains.findIndex((corners) =>
    corners.every((corner) => shape.includes(anchor + pointOf(corner)))
  );
  return [i, j, k, chain];
}
