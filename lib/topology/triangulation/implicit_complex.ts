/**
 * The relations of a grid, by index arithmetic. What surrounds a simplex depends only on its chain,
 * so each relation is a small table of moves, derived here from the chains themselves.
 */
import { checkEntries, subsets } from "../../algorithms/lists.ts";
import { CELL, type Complex, type ComputedLists, EDGE, KIND_NAMES, VERTEX } from "./complex.ts";
import { GridNumbering } from "./grid_numbering.ts";

/** A simplex near an anchor, as points. A point is x + 8 y + 64 z, relative to that anchor. */
type Shape = number[];

/** One entry of a list: `target`, wherever the simplex `guard` lies within the grid. */
interface Entry {
  readonly guard: Shape;
  readonly target: Shape;
}

/** A shape as the offset of its anchor, and its chain. */
type Move = [i: number, j: number, k: number, chain: number];

export class ImplicitComplex implements Complex {
  readonly dimension: number;
  /** The points per axis, flat axes last. */
  readonly sizes: number[];
  readonly #isMirrored: boolean;
  /** By dimension. */
  readonly #numberings: GridNumbering[];

  /** `isMirrored` says that the grid's axes are left-handed in space. */
  constructor(dimensions: readonly number[], isMirrored: boolean) {
    const spanned = dimensions.filter((size) => size > 1);
    this.dimension = spanned.length;
    this.sizes = [...spanned, 1, 1].slice(0, 3);
    this.#isMirrored = isMirrored;
    this.#numberings = [0, 1, 2, 3].map((steps) => new GridNumbering(this.sizes, steps));
  }

  count(kind: number): number {
    return this.#numbering(kind).count;
  }

  incidence(from: number, to: number): ComputedLists {
    return this.#lists(from, [to, to], (shape) => {
      const shapes = to < from
        ? subsets(from === CELL ? this.#oriented(shape) : shape, to + 1)
        : this.#around(shape, to);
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
        subsets(cell, this.dimension).flatMap((facet) => this.#around(facet, CELL))
          .filter((other) => String(other) !== String(cell)).sort(lexicographic)
          .map((target) => ({ guard: target, target })),
    );
  }

  boundary(kind: number): (id: number) => boolean {
    return (id) => this.#numbering(kind).isOnSide(id);
  }

  boundaryFacetCount(): number {
    // Every facet has two cells, but for those on the boundary.
    return 2 * this.count(this.dimension - 1) - (this.dimension + 1) * this.count(CELL);
  }

  footprint(): Map<string, number> {
    return new Map();
  }

  clear(): void {}

  #numbering(kind: number): GridNumbering {
    return this.#numberings[kind === CELL ? this.dimension : kind];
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
    return anchors.flatMap((anchor) => chains.map((chain) => chain.map((k) => anchor + pointOf(k))))
      .filter((other) => shape.every((point) => other.includes(point))).sort(lexicographic);
  }

  /** A cell is positive if its chain takes the axes in an even order; else two corners swap. */
  #oriented(cell: Shape): Shape {
    const steps = cell.slice(1).map((point, k) => point - cell[k]);
    const swaps = subsets(steps, 2).filter(([a, b]) => a > b).length + +this.#isMirrored;
    return swaps % 2 === 0 ? cell : [...cell.slice(0, -2), cell.at(-1)!, cell.at(-2)!];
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

function lexicographic(a: Shape, b: Shape): number {
  return a.reduce((order, point, k) => order || point - b[k], 0);
}

function moveTo(shape: Shape, { chains }: GridNumbering): Move {
  const [anchor, ...rest] = shape.toSorted((a, b) => a - b);
  const chain = chains.findIndex((corners) =>
    rest.every((point, k) => point - anchor === pointOf(corners[k + 1]))
  );
  return [coordinate(anchor, 0), coordinate(anchor, 1), coordinate(anchor, 2), chain];
}
