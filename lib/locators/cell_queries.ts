/** Between users and the kernels of cell locators: checks on the way in, tables on the way out. */
import type { Table } from "apache-arrow";
import type { CellArrays } from "../cells/cell_arrays.ts";
import { isNumericArray } from "../core/arrays.ts";
import { checkFinite, checkNumbers, describe } from "../core/checks.ts";
import {
  type Column,
  listColumn,
  type NamedColumn,
  numericColumn,
  tableOf,
  validityOfIds,
} from "../core/columns.ts";
import { MeshframeError } from "../core/errors.ts";
import { Scratch } from "../core/scratch.ts";
import { allocate } from "../core/shared_memory.ts";
import type { Points } from "../data/coordinates.ts";
import type { Vec3 } from "../geometry/bounds.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import { ANSWER, FROM, PCOORDS, POSITION, RADIUS, TO, VALUE } from "../wasm/box_tree_memory.ts";
import {
  answerBatch,
  answerPoints,
  type Answers,
  type Batch,
  listBatch,
} from "./box_tree/batch.ts";
import { newWorkspaceCounter } from "./box_tree/kernel.ts";
import {
  HIT_WIDTH,
  type ListQueryKind,
  type RowQueryKind,
  TreeSearcher,
  widthOf,
} from "./box_tree/searcher.ts";
import type { CellIndex } from "./cell_index.ts";
import type { RayHit, RayOptions } from "./cell_results.ts";
import { isClosed } from "./queries/distance/closed_surface.ts";
import { decideSides } from "./queries/winding/enclosure.ts";
import { toQueries } from "./query_points.ts";

type QueryKind = RowQueryKind | ListQueryKind;
type Vector = ArrayLike<number>;

const ARGUMENT_NAMES: Partial<Record<QueryKind, readonly [string, string]>> = {
  segment: ["from", "to"],
  line: ["from", "to"],
  ray: ["origin", "direction"],
  plane: ["origin", "normal"],
};

/** The queries on one tree. Queries about a point ignore the second vector. */
export class CellQueries {
  readonly #index: CellIndex;
  readonly #arrays: CellArrays;
  readonly #cellIds?: Int32Array;
  /** One that is interrupted stays half done, so it is only kept between queries. */
  #searcher?: TreeSearcher;
  readonly #point = new Float64Array(3);
  readonly #side = new Float64Array(1);

  /** `cellIds` are the ids to report for the cells of the index, if not their own. */
  constructor(index: CellIndex, cellIds?: Int32Array) {
    this.#index = index;
    this.#arrays = index.cells.arrays;
    this.#cellIds = cellIds;
  }

  /** One answer, with its value as `t`. */
  answer(kind: RowQueryKind, a: Vector, b: Vector, options: RayOptions): RayHit | null {
    const searcher = this.#take(kind, a, b, options), { rows } = searcher;
    searcher.answer(kind, 1);
    const hit = rows[ANSWER] < 0 ? null : hitAt(rows, ANSWER, this.#cellIds);
    this.#putBack(searcher, options);
    return hit;
  }

  hits(kind: ListQueryKind, a: Vector, b: Vector, options: RayOptions): RayHit[] | null {
    const items = this.#list(kind, a, b, options);
    return items &&
      Array.from(
        { length: items.length / HIT_WIDTH },
        (_, i) => hitAt(items, i * HIT_WIDTH, this.#cellIds),
      );
  }

  cells(kind: ListQueryKind, a: Vector, b: Vector, options: RayOptions): Int32Array | null {
    const items = this.#list(kind, a, b, options);
    return items && toSourceIds(Int32Array.from(items), this.#cellIds);
  }

  /** Whether a point is in or on a surface. */
  isInside(point: Vector, options: ThreadOptions): boolean | null {
    const crossed = this.answer(sideQueryOf(this.#arrays), point, point, options);
    if (!crossed) return null;
    this.#point.set(point);
    this.#side[0] = crossed.t;
    decideSides(this.#arrays, this.#point, this.#side, options.threads);
    return this.#side[0] === 1;
  }

  answers(kind: RowQueryKind, a: Points, b: Points, options: RayOptions): Answers {
    return this.#answer(
      kind,
      [a, b],
      options,
      (batch, scratch) =>
        kind === "closest"
          ? answerPoints(batch, scratch, (binned) => answerBatch(kind, binned, { scratch }))
          : answerBatch(kind, batch),
    );
  }

  /** The value is 1 for a point in or on a surface, and else 0. */
  sides(points: Points, options: ThreadOptions): Answers {
    return this.#answer(
      "crossings",
      [points, points],
      options,
      (batch, scratch) => answerPoints(batch, scratch, (binned) => sidesOf(binned, scratch)),
    );
  }

  signedDistances(points: Points, options: ThreadOptions): Answers {
    return this.#answer(
      "crossings",
      [points, points],
      options,
      (batch, scratch) =>
        answerPoints(batch, scratch, (binned) => signedDistancesOf(binned, scratch)),
    );
  }

  /** A table with a row for each query, and a list in each column. */
  lists(kind: ListQueryKind, a: Points, b: Points, options: RayOptions): Table {
    const { pool: { items, starts }, counts: lengths } = Scratch.use((scratch) =>
      listBatch(kind, this.#batch(kind, [a, b], options, scratch))
    );
    this.#index.cells.report(options);
    const offsets = new Int32Array(lengths.length + 1), width = widthOf(kind);
    lengths.forEach((length, query) => offsets[query + 1] = offsets[query] + Math.max(0, length));
    const validity = validityOfIds(lengths), total = offsets[lengths.length];
    const gather = (out: Int32Array | Float64Array, first: number, components: number): Column => {
      for (let query = 0, to = 0; query < lengths.length; query++) {
        for (let i = 0, at = starts[query] + first - ANSWER; i < lengths[query]; i++, at += width) {
          for (let k = 0; k < components; k++) out[to++] = items[at + k];
        }
      }
      return listColumn(offsets, numericColumn(out, components), validity);
    };
    const ids = new Int32Array(total), cells: NamedColumn = ["cell", gather(ids, ANSWER, 1)];
    toSourceIds(ids, this.#cellIds);
    return tableOf(
      width === 1 ? [cells] : [
        cells,
        ["t", gather(new Float64Array(total), VALUE, 1)],
        ["position", gather(new Float64Array(3 * total), POSITION, 3)],
        ["pcoords", gather(new Float64Array(3 * total), PCOORDS, 3)],
      ],
    );
  }

  #answer(
    kind: RowQueryKind,
    points: Points[],
    options: RayOptions,
    run: (batch: Batch, scratch: Scratch) => Answers,
  ): Answers {
    const answers = Scratch.use((scratch) =>
      run(this.#batch(kind, points, options, scratch), scratch)
    );
    toSourceIds(answers.cells, this.#cellIds);
    this.#index.cells.report(options);
    return answers;
  }

  #list(kind: ListQueryKind, a: Vector, b: Vector, options: RayOptions): number[] | null {
    const searcher = this.#take(kind, a, b, options), items = searcher.list(kind);
    this.#putBack(searcher, options);
    return items;
  }

  #putBack(searcher: TreeSearcher, options: RayOptions): void {
    this.#searcher = searcher;
    this.#index.cells.report(options);
  }

  /** The searcher, with the query in its first row. */
  #take(kind: QueryKind, a: Vector, b: Vector, options: RayOptions): TreeSearcher {
    const names = ARGUMENT_NAMES[kind], radius = radiusOf(kind, options);
    checkNumbers(names ? names[0] : "point", a, 3);
    if (names) checkNumbers(names[1], b, 3);
    const searcher = this.#searcher ??
      new TreeSearcher(this.#arrays, this.#index.boxTree(options.threads), newWorkspaceCounter());
    this.#searcher = undefined;
    const { rows } = searcher;
    for (let k = 0; k < 3; k++) {
      rows[FROM + k] = a[k];
      rows[TO + k] = b[k];
    }
    rows[RADIUS] = radius;
    return searcher;
  }

  #batch(kind: QueryKind, [a, b]: Points[], options: RayOptions, scratch: Scratch): Batch {
    const names = ARGUMENT_NAMES[kind], radius = radiusOf(kind, options);
    const first = toQueries(a, names ? names[0] : "points", scratch);
    const second = b === a ? first : toQueries(b, names ? names[1] : "points", scratch);
    const counts = [first.length / 3, second.length / 3], { threads } = options;
    if (counts[0] !== counts[1] && !counts.includes(1)) {
      throw new MeshframeError(
        `${names?.join(" and ")} must have equally many points, or one of them a single point, ` +
          `found ${counts.join(" and ")}`,
      );
    }
    const count = counts[0] === 1 ? counts[1] : counts[0], tree = this.#index.boxTree(threads);
    return { arrays: this.#arrays, tree, count, first, second, radius, threads };
  }
}

/** Renumbers cells of a mesh, in place, as those of the data set that it stands for. -1 stays. */
export function toSourceIds(cells: Int32Array, cellIds: Int32Array | undefined): Int32Array {
  for (let i = 0; cellIds && i < cells.length; i++) if (cells[i] >= 0) cells[i] = cellIds[cells[i]];
  return cells;
}

/** A table of `cell`, the value under the given name, `position` and `pcoords`. */
export function tableOfAnswers(answers: Answers, valueName: string): Table {
  const { cells, values, positions, pcoords } = answers, validity = validityOfIds(cells);
  return tableOf([
    ["cell", numericColumn(cells, 1, validity)],
    [valueName, numericColumn(values, 1, validity)],
    ["position", numericColumn(positions, 3, validity)],
    ["pcoords", numericColumn(pcoords, 3, validity)],
  ]);
}

/** The first and the last three numbers of each box, as queries take them. */
export function halveBoxes(boxes: Vector | readonly Vector[]): [Float64Array, Float64Array] {
  const isNested = Array.isArray(boxes) && typeof boxes[0] === "object";
  const flat = isNested
    ? boxes.flatMap((box, i) => Array.from(checkNumbers(`boxes[${i}]`, box, 6)))
    : boxes;
  if (!(Array.isArray(flat) || isNumericArray(flat)) || flat.length % 6 !== 0) {
    throw new MeshframeError(`boxes must have 6 numbers each, found ${describe(boxes)}`);
  }
  const numbers = checkNumbers("boxes", flat, flat.length);
  const half = (start: number): Float64Array => {
    const xyz = allocate(Float64Array, numbers.length / 2);
    for (let i = 0; i < xyz.length; i++) xyz[i] = numbers[2 * i - i % 3 + start];
    return xyz;
  };
  return [half(0), half(3)];
}

function radiusOf(kind: QueryKind, { radius }: RayOptions): number {
  if (kind === "closest" && (radius === undefined || radius === Infinity)) return Infinity;
  return radius === undefined ? 0 : checkFinite("radius", radius, 0);
}

function hitAt(values: Vector, at: number, cellIds?: Int32Array): RayHit {
  const triple = (first: number): Vec3 => [values[first], values[first + 1], values[first + 2]];
  return {
    cell: cellIds ? cellIds[values[at]] : values[at] | 0,
    t: values[at + VALUE - ANSWER],
    position: triple(at + POSITION - ANSWER),
    pcoords: triple(at + PCOORDS - ANSWER),
  };
}

/** On an open surface, a ray only tells whether it starts on a cell. */
function sideQueryOf(arrays: CellArrays): RowQueryKind {
  return isClosed(arrays) ? "crossings" : "contact";
}

function sidesOf(batch: Batch, scratch: Scratch): Answers {
  const answers = answerBatch(sideQueryOf(batch.arrays), batch, { scratch, hasPlaces: false });
  decideSides(batch.arrays, batch.first, answers.values, batch.threads);
  return answers;
}

function signedDistancesOf(batch: Batch, scratch: Scratch): Answers {
  const { values: sides } = sidesOf(batch, scratch), unbounded = { ...batch, radius: Infinity };
  const answers = answerBatch("closest", unbounded, { scratch, hasPlaces: false });
  const { values } = answers;
  // Unlike negating, subtracting gives no -0.
  for (let i = 0; i < values.length; i++) if (sides[i] === 1) values[i] = 0 - values[i];
  return answers;
}
