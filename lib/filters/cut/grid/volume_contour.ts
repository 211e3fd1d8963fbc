/**
 * The contour of a volume at one level, or its section by a plane. Like the flying edges of Schroeder, Maynard and Geveci, it
 * counts before it writes, so that threads share no point table; but it goes by bits, not by rows.
 */
import { countsToOffsets } from "../../../algorithms/prefix_sums.ts";
import { CellType } from "../../../cells/cell_types.ts";
import type { Level } from "../../../cells/cut/level_sides.ts";
import { allocateCells } from "../../../cells/new_cells.ts";
import { isFloatArray } from "../../../core/arrays.ts";
import type { Scratch } from "../../../core/scratch.ts";
import { allocate, sequence, sharedCopy } from "../../../core/shared_memory.ts";
import type { Field, Fields } from "../../../data/fields/field.ts";
import { blendFields, carryCellFields, gatherField } from "../../../data/fields/gather_fields.ts";
import { geometryOf, type RegularGrid } from "../../../data/grid/regular_grid.ts";
import { assembleMesh, type Mesh } from "../../../data/mesh/mesh.ts";
import type { PointRecipe } from "../../../geometry/point_recipe.ts";
import { collectLists } from "../../../parallel/list_pool.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { findPoints, findVoxels } from "./find_crossings.ts";
import type { Heights, LevelBits } from "./level_bits.ts";
import { CHUNK_SHIFT, PLACES, VOXEL } from "./voxel_cases.ts";
import { writeSurface } from "./write_surface.ts";

interface Context extends ThreadOptions {
  readonly ghosts?: Uint8Array;
  readonly scratch: Scratch;
}

export function contourVolume(
  source: RegularGrid,
  heights: Heights,
  { reaches, exceeds }: LevelBits,
  { ghosts, scratch, threads }: Context,
): Mesh {
  const grid = geometryOf(source), [nx, ny] = grid.dimensions;
  const level = "values" in heights ? heights : undefined;
  const words = Math.ceil(source.pointCount / 32), lead = Math.ceil((nx * ny + nx + 1) / 32);
  const chunks = Math.ceil(words / (1 << CHUNK_SHIFT));
  const overWords = { count: words, chunkSize: 1 << CHUNK_SHIFT, threads };
  const size = { lists: chunks, guess: source.pointCount / 2, scratch };
  const crossed = scratch.take(Int32Array, lead + words + 1).fill(0, 0, lead);
  const common = {
    reaches,
    exceeds,
    grid,
    crossed,
    lead,
    corners: scratch.take(Int32Array, words).fill(0),
  };

  const triangleCounts = allocate(Int32Array, chunks);
  const voxels = collectLists(Int32Array, { ...size, width: VOXEL }, (pool) => {
    runParallel(findVoxels, { ...common, level, ghosts, triangleCounts, pool }, overWords);
  });
  const ranks = scratch.take(Int32Array, 2 * PLACES * words);
  const points = collectLists(Int32Array, { ...size, width: 2 }, (pool) => {
    runParallel(findPoints, { ...common, ranks, pool }, overWords);
  });

  const firstPoints = sharedCopy(points.lengths.map((length) => length / 2));
  const pointCount = countsToOffsets(firstPoints), triangleCount = countsToOffsets(triangleCounts);
  const cells = allocateCells(triangleCount, 3 * triangleCount);
  const positions = allocate(Float64Array, 3 * pointCount);
  const others = new Map(
    [...source.pointFields].filter(([, { values }]) => values !== level?.values),
  );
  const recipe = others.size > 0 ? takeRecipe(pointCount, scratch) : undefined;
  const found = { voxels, points, ranks, firstPoints, firstTriangles: triangleCounts };
  runParallel(writeSurface, { heights, grid, ...found, positions, recipe, cells }, {
    count: chunks,
    chunkSize: 1,
    threads,
  });
  const blended = recipe && blendGridFields(others, recipe, { threads });
  const { cellTypes, offsets, connectivity, sources } = cells;
  return assembleMesh(
    { positions, cellTypes: cellTypes.fill(CellType.triangle), offsets, connectivity },
    new Map(
      Array.from(
        source.pointFields.keys(),
        (name) => [name, blended?.get(name) ?? constantField(level!, pointCount)],
      ),
    ),
    carryCellFields(source.cellFields, sources, { threads }),
    source.fieldData,
  );
}

/** The field that was followed, in the type that blending would give. */
function constantField({ values, value }: Level, count: number): Field {
  const Type = values instanceof Float32Array ? Float32Array : Float64Array;
  return { values: allocate<Float32Array | Float64Array>(Type, count).fill(value), components: 1 };
}

/** Room for points that each blend two. */
function takeRecipe(count: number, scratch: Scratch): PointRecipe {
  return {
    copies: allocate(Int32Array, 0),
    offsets: scratch.take(Int32Array, count + 1).fill(0, 0, 1),
    ids: scratch.take(Int32Array, 2 * count),
    weights: scratch.take(Float64Array, 2 * count),
  };
}

/** Blending turns integers into doubles first, so only those that it needs are handed to it. */
function blendGridFields(fields: Fields, recipe: PointRecipe, options: ThreadOptions): Fields {
  let ids: Int32Array | undefined;
  return new Map([...fields].flatMap(([name, field]) => {
    if (isFloatArray(field.values)) {
      return [...blendFields(new Map([[name, field]]), recipe, options)];
    }
    const terms = new Map([[name, gatherField(field, recipe.ids, options)]]);
    return [
      ...blendFields(terms, { ...recipe, ids: ids ??= sequence(recipe.ids.length) }, options),
    ];
  }));
}
