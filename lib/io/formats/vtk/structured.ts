/** VTK's grids as read, and how whatever a file holds becomes a mesh or a regular grid. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { allocate, share } from "../../../core/shared_memory.ts";
import { DUPLICATE_BIT, GHOST_FIELD } from "../../../data/fields/ghost_field.ts";
import { gridCells, gridPositions, IDENTITY } from "../../../data/grid/grid_geometry.ts";
import { RegularGrid } from "../../../data/grid/regular_grid.ts";
import { assembleMesh, type Mesh } from "../../../data/mesh/mesh.ts";
import type { Source } from "../../source/source.ts";
import {
  blamingFile,
  buildMesh,
  checkPositions,
  type FieldPart,
  type MeshParts,
  onFinitePoints,
} from "../mesh_parts.ts";
import { noCells } from "./cells.ts";

/** Where image data has the point with indices (0, 0, 0), and its steps and axes. */
export interface ImageFrame {
  origin: readonly number[];
  spacing: readonly number[];
  direction: readonly number[];
}

/** A grid of points as read, placed by exactly one of `frame`, `axes` and `positions`. */
export interface GridParts {
  /** The first and the last index along x, y and z. */
  extent: readonly number[];
  frame?: ImageFrame;
  axes?: Float64Array[];
  positions?: Float64Array;
  pointFields: Map<string, FieldPart>;
  cellFields: Map<string, FieldPart>;
  fieldData?: Map<string, FieldPart>;
}

/** Whatever a VTK file holds, with the byte to blame if it is not valid. */
export interface Dataset {
  readonly at: number;
  readonly parts: MeshParts | GridParts;
}

/** What each point of a grid takes as a mesh: its position, and a cell of eight nodes. */
const BYTES_PER_POINT = 24 + 37;
/** How far from even steps single-precision coordinates may be, as a share of one step. */
const EVEN_TOLERANCE = 1e-4;
/** About how many cells of a grid vote on its handedness. */
const VOTING_CELLS = 1009;

/** The number of points along each axis. */
export function dimensionsOf(extent: readonly number[]): number[] {
  return [0, 2, 4].map((at) => Math.max(0, extent[at + 1] - extent[at] + 1));
}

/** The number of points and of cells in an extent. */
export function countsOf(extent: readonly number[]): { points: number; cells: number } {
  const [nx, ny, nz] = dimensionsOf(extent), points = nx * ny * nz;
  return {
    points,
    cells: points && Math.max(1, nx - 1) * Math.max(1, ny - 1) * Math.max(1, nz - 1),
  };
}

/** A data set as a mesh. Grids give voxels or pixels if they lie along the axes, as in VTK. */
export function toMesh(source: Source, { at, parts }: Dataset): Mesh {
  markGhostLevels(parts);
  if (!("extent" in parts)) return buildMesh(source, at, parts);
  const { points } = countsOf(parts.extent), dimensions = dimensionsOf(parts.extent);
  if (points === 0) {
    return buildMesh(source, at, { ...parts, positions: new Float64Array(0), ...noCells() });
  }
  if (!parts.positions) source.reserveDecompressed(at, BYTES_PER_POINT * points);
  source.checkDeferred();
  parts.axes?.forEach((axis) => checkPositions(source, at, axis));
  return blamingFile(source, at, () => {
    const grid = parts.frame && imageGrid(parts, parts.frame);
    const positions = parts.positions ?? (grid ? gridPositions(grid) : crossAxes(parts.axes!));
    // Any direction but the identity gives hexahedra or quads.
    const direction = parts.axes ? IDENTITY : [0];
    const arrays = gridCells(grid ?? { dimensions, direction, origin: [], spacing: [] }, positions);
    if (isLeftHanded(arrays)) turnOver(arrays.connectivity);
    const build = (finite: Float64Array): Mesh =>
      assembleMesh(
        { ...arrays, positions: share(finite) },
        parts.pointFields,
        parts.cellFields,
        parts.fieldData,
      );
    return parts.positions ? onFinitePoints(source, positions, build) : build(positions);
  });
}

/** Old files count layers of ghosts, where new ones set a bit. */
function markGhostLevels({ pointFields, cellFields }: MeshParts | GridParts): void {
  for (const fields of [pointFields, cellFields]) {
    const { values, components } = fields.get("vtkGhostLevels") ?? {};
    if (!(values instanceof Uint8Array) || components !== 1 || fields.has(GHOST_FIELD)) continue;
    fields.set(GHOST_FIELD, { values: values.map((level) => level && DUPLICATE_BIT), components });
  }
}

/** Whether most solid cells of a grid are inside out, as a mirrored or descending axis makes them. */
function isLeftHanded({ positions, cellTypes, connectivity }: CellArrays): boolean {
  if (cellTypes[0] !== CellType.voxel && cellTypes[0] !== CellType.hexahedron) return false;
  // The nodes on the low and the high side along each axis, so that collapsed edges do no harm.
  const highSides = cellTypes[0] === CellType.voxel ? [0xaa, 0xcc, 0xf0] : [0x66, 0xcc, 0xf0];
  const step = Math.max(1, cellTypes.length / VOTING_CELLS);
  let votes = 0;
  for (let place = 0; place < cellTypes.length; place += step) {
    const nodes = connectivity.subarray(8 * Math.floor(place)).subarray(0, 8);
    const [u, v, w] = highSides.map((side) =>
      [0, 1, 2].map((axis) =>
        nodes.reduce((sum, id, k) => sum + (side >> k & 1 ? 1 : -1) * positions[3 * id + axis], 0)
      )
    );
    const volume = u[0] * (v[1] * w[2] - v[2] * w[1]) + u[1] * (v[2] * w[0] - v[0] * w[2]) +
      u[2] * (v[0] * w[1] - v[1] * w[0]);
    votes += Math.sign(volume) || 0;
  }
  return votes < 0;
}

/** Swaps the bottom and the top of cells of eight nodes. */
function turnOver(connectivity: Int32Array): void {
  for (let at = 0; at < connectivity.length; at++) {
    if (at & 4) continue;
    const bottom = connectivity[at];
    connectivity[at] = connectivity[at + 4];
    connectivity[at + 4] = bottom;
  }
}

/** Image data, or a rectilinear grid with even steps, as a regular grid. */
export function toGrid(source: Source, { at, parts }: Dataset): RegularGrid {
  const refuse = (found: string): never => {
    throw source.error(at, "evenly spaced image data", `${found}; open it with readMesh`);
  };
  if (!("extent" in parts)) return refuse("a mesh of cells");
  markGhostLevels(parts);
  if (parts.positions) return refuse("a structured grid with a position for each point");
  const frame = parts.frame ?? evenFrame(parts.axes!) ?? refuse("a grid with uneven steps");
  const extent = parts.frame ? parts.extent : dimensionsOf(parts.extent).flatMap((n) => [0, n - 1]);
  return blamingFile(source, at, () => imageGrid({ ...parts, extent }, frame));
}

function imageGrid(parts: GridParts, { origin, spacing, direction }: ImageFrame): RegularGrid {
  const { extent, pointFields, cellFields } = parts;
  const first = origin.map((start, row) =>
    spacing.reduce((sum, step, k) => sum + direction[3 * row + k] * step * extent[2 * k], start)
  );
  const dimensions = dimensionsOf(extent);
  return RegularGrid.from({
    dimensions,
    origin: first,
    spacing,
    direction,
    pointFields,
    cellFields,
  });
}

function evenFrame(axes: Float64Array[]): ImageFrame | undefined {
  const spacing = axes.map((axis) =>
    axis.length > 1 ? (axis[axis.length - 1] - axis[0]) / (axis.length - 1) : 1
  );
  const isEven = axes.every((axis, k) =>
    axis.every((x, i) => Math.abs((x - axis[0]) / spacing[k] - i) <= EVEN_TOLERANCE)
  );
  return isEven ? { origin: axes.map((axis) => axis[0]), spacing, direction: IDENTITY } : undefined;
}

function crossAxes([xs, ys, zs]: Float64Array[]): Float64Array {
  const positions = allocate(Float64Array, 3 * xs.length * ys.length * zs.length);
  for (let k = 0, at = 0; k < zs.length; k++) {
    for (let j = 0; j < ys.length; j++) {
      for (let i = 0; i < xs.length; i++, at += 3) {
        positions[at] = xs[i];
        positions[at + 1] = ys[j];
        positions[at + 2] = zs[k];
      }
    }
  }
  return positions;
}
