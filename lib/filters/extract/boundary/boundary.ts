import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { takesDegrees } from "../../../cells/reference/lagrange_orders.ts";
import { dropUnusedPoints } from "../../../cells/used_points.ts";
import { Growable } from "../../../core/growable.ts";
import { Scratch } from "../../../core/scratch.ts";
import { byKind, type DataSet } from "../../../data/data_set.ts";
import { deriveMesh } from "../../../data/derive_mesh.ts";
import { DEGREES_FIELD } from "../../../data/mesh/degrees.ts";
import { arraysOf, type Mesh } from "../../../data/mesh/mesh.ts";
import { checkThreadOptions, type ThreadOptions } from "../../../parallel/run.ts";
import { warnOfOpenCells } from "../../bad_cells.ts";
import { findOuterSides, type SideList } from "./boundary_match.ts";
import { cornersOf, runsBackwards, type Sides, sidesOf } from "./boundary_sides.ts";
import { curvedElement, findInverted, mirrorOrder } from "./boundary_winding.ts";
import { chooseCells } from "./choose_cells.ts";
import { boundaryOfRegularGrid } from "./grid_boundary.ts";
import { boundaryOfHyperTreeGrid } from "./hypertree_boundary.ts";

const operation = "boundary";
const { vertex, line, triangle, quad, polygon, quadraticPolygon } = CellType;
const NO_DEGREES = [0, 0, 0];
const TYPE_BY_CORNERS = [CellType.empty, vertex, line, triangle, quad];

/**
 * The sides that only one cell has: the outward-facing skin of solids, the border lines of a surface
 * or the ends of curves. Only the cells of the highest dimension count, and curved cells give curved
 * sides. The result has the points it uses, all fields, and each side's cell in `source_cell`.
 * A hidden cell is as if absent; a duplicate one has no sides, but hides those against it.
 *
 * @example
 * ```ts
 * import { boundary, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const skin = boundary(RegularGrid.from({ dimensions: [3, 3, 3] }));
 * assertEquals([skin.pointCount, skin.cellCount], [26, 24]);
 * ```
 */
export function boundary(source: DataSet, options: ThreadOptions = {}): Mesh {
  const checked = checkThreadOptions("boundary", options);
  return byKind(source, {
    mesh: (mesh) => boundaryOfMesh(mesh, checked),
    regularGrid: (grid) => boundaryOfRegularGrid(grid, checked),
    hyperTreeGrid: boundaryOfHyperTreeGrid,
  });
}

function boundaryOfMesh(mesh: Mesh, options: ThreadOptions): Mesh {
  const arrays = arraysOf(mesh), { threads } = options;
  const outer = Scratch.use((scratch) => {
    const { cells, faceless } = chooseCells(arrays, scratch);
    warnOfOpenCells(operation, faceless, options);
    return withoutGhosts(findOuterSides(arrays, cells, { operation, threads }), arrays.ghosts);
  });
  const skin = writeSides(arrays, outer, findInverted(arrays, outer, options));
  const sides = {
    cellTypes: skin.types.toShared(),
    offsets: skin.offsets.toShared(),
    connectivity: skin.connectivity.toShared(),
  };
  const hasDegrees = skin.isUneven || mesh.cellFields.has(DEGREES_FIELD);
  return deriveMesh(mesh, {
    ...dropUnusedPoints(sides, mesh.pointCount, { threads }),
    sources: Int32Array.from(outer.cells),
    degrees: hasDegrees ? { values: skin.degrees.toShared(), components: 3 } : null,
  }, { threads });
}

/** Duplicates only hide the sides of their neighbours. */
function withoutGhosts(outer: SideList, ghosts?: Uint8Array): SideList {
  if (!ghosts) return outer;
  const counts = (_: number, i: number): boolean => !ghosts[outer.cells[i]];
  return { cells: outer.cells.filter(counts), sides: outer.sides.filter(counts) };
}

/** The output cells, on the ids of the input's points. */
class Skin {
  readonly types = new Growable(Uint8Array);
  readonly offsets = new Growable(Int32Array);
  readonly connectivity = new Growable(Int32Array);
  readonly degrees = new Growable(Int32Array);
  /** Whether some Lagrange face has orders that its node count does not tell. */
  isUneven = false;

  constructor() {
    this.offsets.push(0);
  }

  add(type: number, points: readonly number[], degrees: readonly number[] = NO_DEGREES): void {
    this.types.push(type);
    for (let k = 0; k < points.length; k++) this.connectivity.push(points[k]);
    this.offsets.push(this.connectivity.length);
    for (let k = 0; k < 3; k++) this.degrees.push(degrees[k]);
    this.isUneven ||= takesDegrees(type) && degrees[0] !== degrees[1];
  }
}

function writeSides(arrays: CellArrays, outer: SideList, isInverted: boolean[]): Skin {
  const skin = new Skin();
  let sides!: Sides;
  outer.cells.forEach((cell, i) => {
    const side = outer.sides[i], element = curvedElement(arrays, cell);
    if (element && element.domain.dimension > 1) {
      return addCurvedSide(skin, arrays, { cell, side, element, isInverted: isInverted[i] });
    }
    if (cell !== outer.cells[i - 1]) sides = sidesOf(arrays, cell, operation);
    const corners = cornersOf(sides, side);
    if (arrays.cellTypes[cell] === quadraticPolygon) {
      const middle = sides.ids[sides.base + sides.loops.length + side];
      return skin.add(CellType.quadraticEdge, [...corners, middle]);
    }
    skin.add(
      TYPE_BY_CORNERS[corners.length] ?? polygon,
      isInverted[i] ? corners.reverse() : corners,
    );
  });
  return skin;
}

function addCurvedSide(
  skin: Skin,
  { offsets, connectivity }: CellArrays,
  of: { cell: number; side: number; element: Element; isInverted: boolean },
): void {
  const { cell, side, element } = of, isSolid = element.domain.dimension === 3;
  const own = (isSolid ? element.faceElements : element.edgeElements)[side];
  let nodes = (isSolid ? element.faces : element.edges)[side];
  if (isSolid ? of.isInverted : runsBackwards(element, nodes)) {
    nodes = mirrorOrder(own).map((k) => nodes[k]);
  }
  skin.add(own.type, nodes.map((node) => connectivity[offsets[cell] + node]), own.degrees);
}
