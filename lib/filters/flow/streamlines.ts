import { gatherRows } from "../../algorithms/gather_rows.ts";
import { sortKeys } from "../../algorithms/sort_keys.ts";
import { CellType } from "../../cells/cell_types.ts";
import { isNumericArray, type NumberArray } from "../../core/arrays.ts";
import { describe } from "../../core/checks.ts";
import { distinctName } from "../../core/columns.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, type OptionRule, type OptionRules, rule } from "../../core/options.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sequence, share } from "../../core/shared_memory.ts";
import { type Points, toCoordinates } from "../../data/coordinates.ts";
import { cellIdsOf, type DataSet } from "../../data/data_set.ts";
import { type Field, type FieldInput, numberValues } from "../../data/fields/field.ts";
import { gatherField } from "../../data/fields/gather_fields.ts";
import { GHOST_FIELD } from "../../data/fields/ghost_field.ts";
import { DEGREES_FIELD } from "../../data/mesh/degrees.ts";
import { assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import {
  atPoints,
  findNumbers,
  NAMED_FIELD_RULES,
  type NamedField,
  requireComponents,
} from "../../data/point_values.ts";
import { curveThrough, keyOf } from "../../geometry/curve_keys.ts";
import { collectLists, type ListPool } from "../../parallel/list_pool.ts";
import { runParallel, THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { REASONS } from "./integrator.ts";
import { regionOf, reportBadCells } from "./region.ts";
import {
  CELL_COLUMN,
  FIELD_COLUMNS,
  lacksCells,
  rowWidth,
  type Sampled,
  TIME_COLUMN,
  traceLines,
} from "./trace_lines.ts";

/** Options of {@linkcode streamlines}. The limits hold for each direction on its own. */
export interface StreamlineOptions extends NamedField, ThreadOptions {
  /** Where the lines start. */
  seeds: Points;
  /** With the flow, against it, or one line through the seed. Default: `"forward"`. */
  direction?: "forward" | "backward" | "both";
  /** Default: 20 diagonals of the data set's box, or no limit if there is a `maxTime`. */
  maxLength?: number;
  /** The longest time of flight. Default: no limit. */
  maxTime?: number;
  /** Default: 100,000. */
  maxSteps?: number;
  /** The error allowed in one step, as a share of the width of its cell. Default: 1e-4. */
  tolerance?: number;
}

const limit: OptionRule = (name, value) => value === Infinity || rule.finite(0)(name, value);

export const STREAMLINE_RULES: OptionRules<StreamlineOptions> = {
  ...THREAD_RULES,
  ...NAMED_FIELD_RULES,
  seeds: rule.checkedOnUse,
  direction: rule.oneOf("forward", "backward", "both"),
  maxLength: limit,
  maxTime: limit,
  maxSteps: rule.integer(0),
  tolerance(name, value): void {
    if (typeof value === "number" && value > 0 && value < Infinity) return;
    throw new MeshframeError(`${name} must be a positive number, found ${describe(value)}`);
  },
};

const checkOptions = defineOptions<StreamlineOptions>(STREAMLINE_RULES);

const SIGNS = { forward: [1], backward: [-1], both: [-1, 1] };
const DIAGONALS = 20;
const CURVE_BITS = 15;
const SEEDS_PER_CHUNK = 8;
/** Room that is never reached costs nothing, and too little means tracing twice. */
const ROOM_PER_SEED = 1 << 18, MOST_ROOM = 1 << 27;

/**
 * The paths of massless particles in a steady flow: one polyline for each seed that is inside. On a
 * surface or a flat grid they follow the part of the field that lies along it.
 *
 * Its points have `time`, which is negative upstream, and the source's fields there. Each line has
 * its `seed` and the `reason` for which it ended: `"boundary"`, `"stagnation"`, `"maxLength"`,
 * `"maxTime"`, `"maxSteps"` or `"noVelocity"` (the field is NaN). A line in both directions runs
 * with the flow, and `backward_reason` tells of its first point.
 *
 * @example
 * ```ts
 * import { RegularGrid, streamlines } from "@meshframe/core";
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 *
 * const duct = RegularGrid.from({ dimensions: [5, 2, 2] }).withPointField("u", () => [2, 0, 0]);
 * const lines = streamlines(duct, { field: "u", seeds: [[1, 0.5, 0.5]] });
 * assertEquals([...lines.positions.slice(-3)], [4, 0.5, 0.5]);
 * assertAlmostEquals(lines.pointField("time").values.at(-1)!, 1.5);
 * ```
 */
export function streamlines(source: DataSet, options: StreamlineOptions): Mesh {
  const { direction = "forward", threads } = checkOptions("streamlines", options);
  const found = requireComponents(findNumbers(source, options), 2, 3);
  const seeds = toCoordinates(options.seeds, "seeds"), count = seeds.length / 3;
  let region = regionOf(source, "streamlines", threads, seeds);
  const velocity = atPoints(source, found, { threads });

  const [x0, x1, y0, y1, z0, z1] = source.bounds, diagonal = Math.hypot(x1 - x0, y1 - y0, z1 - z0);
  const { maxTime = Infinity, maxSteps = 100_000, tolerance = 1e-4 } = options;
  const { maxLength = maxTime < Infinity ? Infinity : DIAGONALS * diagonal } = options;
  const limits = { maxLength, maxTime, maxSteps, tolerance }, signs = SIGNS[direction];
  const sampled = sampledFields(source).set(options.field, velocity),
    fields = [...sampled.values()];
  const reasons = allocate(Uint8Array, signs.length * count), velocities = inSpace(velocity);

  const order = orderAlongCurve(seeds, source.bounds, threads);
  const lines = Scratch.use((scratch) => {
    const guess = Math.min(MOST_ROOM, ROOM_PER_SEED * count), width = rowWidth(fields);
    const pool = collectLists(Float64Array, { lists: count, guess, width, scratch }, (pool) => {
      const trace = (order: Int32Array): void => {
        const args = { region, velocities, seeds, order, signs, limits, fields, pool, reasons };
        runParallel(traceLines, args, { count: order.length, chunkSize: SEEDS_PER_CHUNK, threads });
      };
      trace(order);
      if (!lacksCells(region)) return;
      region = regionOf(source, "streamlines", threads);
      trace(share(order.filter((seed) => pool.lengths[seed] === 0)));
    });
    return assembleLines(source, pool, sampled);
  });
  reportBadCells(region, options);
  const reasonsAt = (end: number): FieldInput =>
    Object.freeze(
      Array.from(lines.cellField("seed").values, (seed) =>
        REASONS[reasons[signs.length * seed + end]]),
    );
  const result = lines.withCellField("reason", reasonsAt(signs.length - 1));
  return direction === "both" ? result.withCellField("backward_reason", reasonsAt(0)) : result;
}

/** Lines from nearby seeds visit the same cells, which are then still in the processor's cache. */
function orderAlongCurve(
  seeds: Float64Array,
  bounds: ArrayLike<number>,
  threads?: number,
): Int32Array {
  const { grid, spread, bits } = curveThrough(bounds, CURVE_BITS);
  const keys = allocate(Int32Array, seeds.length / 3);
  for (let i = 0; i < keys.length; i++) {
    keys[i] = keyOf(grid, spread, seeds[3 * i], seeds[3 * i + 1], seeds[3 * i + 2]);
  }
  return sortKeys(keys, bits, { threads }).order;
}

function sampledFields({ pointFields }: DataSet): Map<string, Sampled> {
  return new Map(
    [...pointFields].filter(([name, { values }]) => name !== GHOST_FIELD && isNumericArray(values))
      .map(([name, field]) => [name, { ...field, values: numberValues(field, name) }]),
  );
}

/** Vectors of two components lie in the plane of x and y. */
export function inSpace({ values, components }: Sampled): NumberArray {
  if (components === 3) return values;
  const vectors = allocate(Float64Array, values.length / 2 * 3);
  for (let i = 0; i < values.length; i++) vectors[i + (i >> 1)] = values[i];
  return vectors;
}

/** The polylines of the rows that `LineRecorder` made, with the cell field `seed`. */
export function assembleLines(
  source: DataSet,
  pool: ListPool<Float64Array>,
  sampled: Map<string, Sampled>,
): Mesh {
  const { items, starts, lengths } = pool, width = rowWidth([...sampled.values()]);
  const seeds = sequence(lengths.length).filter((seed) => lengths[seed] > 0);
  const offsets = allocate(Int32Array, seeds.length + 1), count = items.length / width;
  seeds.forEach((seed, line) => offsets[line + 1] = offsets[line] + lengths[seed] / width);
  const columns = (first: number, components: number): Field<Float64Array> => {
    const values = allocate(Float64Array, components * count);
    for (let line = 0, to = 0; line < seeds.length; line++) {
      const start = starts[seeds[line]], end = start + lengths[seeds[line]];
      for (let at = start + first; at < end; at += width) {
        for (let c = 0; c < components; c++) values[to++] = items[at + c];
      }
    }
    return { values, components };
  };

  const fields = new Map<string, Field>([["time", columns(TIME_COLUMN, 1)]]);
  const add = (name: string, field: Field) => fields.set(distinctName(name, fields), field);
  let column = FIELD_COLUMNS;
  for (const [name, { components }] of sampled) {
    add(name, columns(column, components));
    column += components;
  }
  const ofCells = [...source.cellFields]
    .filter(([name]) => !sampled.has(name) && name !== GHOST_FIELD && name !== DEGREES_FIELD);
  if (ofCells.length > 0) {
    const cells = new Int32Array(columns(CELL_COLUMN, 1).values), ids = cellIdsOf(source);
    const rows = ids ? gatherRows(ids, 1, cells) : cells;
    for (const [name, field] of ofCells) add(name, gatherField(field, rows));
  }
  const cellTypes = allocate(Uint8Array, seeds.length).fill(CellType.polyLine);
  const arrays = {
    positions: columns(0, 3).values,
    cellTypes,
    offsets,
    connectivity: sequence(count),
  };
  return assembleMesh(arrays, fields, { seed: seeds }, source.fieldData);
}
