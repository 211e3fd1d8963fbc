import { type CellArrays, countCellTypes } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { curvedElementOf, hasElement, unsupportedCell } from "../../../cells/reference/elements.ts";
import { dropUnusedPoints } from "../../../cells/used_points.ts";
import { Growable } from "../../../core/growable.ts";
import { Scratch } from "../../../core/scratch.ts";
import { byKind, type DataSet } from "../../../data/data_set.ts";
import { deriveMesh } from "../../../data/derive_mesh.ts";
import { DEGREES_FIELD } from "../../../data/mesh/degrees.ts";
import { arraysOf, type Mesh } from "../../../data/mesh/mesh.ts";
import { checkThreadOptions, type ThreadOptions } from "../../../parallel/run.ts";
import { findOuterSides, type SideList } from "./boundary_match.ts";
import { cornersOf, runsBackwards, type Sides, sidesOf } from "./boundary_sides.ts";
import { jacobianSign, mirrorOrder, volumeSign } from "./boundary_winding.ts";
import { boundaryOfHyperTreeGrid } from "./hypertree_boundary.ts";

const operation = "boundary";
const { vertex, line, triangle, quad, polygon, quadraticPolygon, polyhedron } = CellType;
const TYPE_BY_CORNERS = [CellType.empty, vertex, line, triangle, quad];
/** Types whose sides are known although they have no element. */
const WITHOUT_ELEMENT: number[] = [
  CellType.pentagonalPrism,
  CellType.hexagonalPrism,
  CellType.convexPointSet,
  polyhedron,
  quadraticPolygon,
];

/**
 * The sides that only one cell has: the outward-facing skin of solids, the border lines of a surface
 * or the ends of curves. Only the cells of the highest dimension count, and curved cells give curved
 * sides. The result has the points it uses, all fields, and each side's cell in `source_cell`.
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
  const { threads } = checkThreadOptions("boundary", options);
  return byKind(source, {
    mesh: (mesh) => boundaryOfMesh(mesh, threads),
    hyperTreeGrid: boundaryOfHyperTreeGrid,
  });
}

function boundaryOfMesh(mesh: Mesh, threads?: number): Mesh {
  const arrays = arraysOf(mesh);
  const outer = Scratch.use((scratch) =>
    findOuterSides(arrays, highestCells(arrays, scratch), { operation, threads })
  );
  const skin = writeSides(arrays, outer);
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

/** The cells of the highest dimension; none if that is 0. */
function highestCells({ cellTypes }: CellArrays, scratch: Scratch): Int32Array {
  const types = [...countCellTypes(cellTypes).keys()];
  const dimension = Math.max(1, ...types.map((type) => CELL_DIMENSIONS[type]));
  for (const type of types.filter((type) => CELL_DIMENSIONS[type] === dimension)) {
    if (hasElement(type) || WITHOUT_ELEMENT.includes(type)) continue;
    unsupportedCell(operation, cellTypes, cellTypes.indexOf(type));
  }
  const cells = scratch.take(Int32Array, cellTypes.length);
  let count = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (CELL_DIMENSIONS[cellTypes[cell]] === dimension) cells[count++] = cell;
  }
  return cells.subarray(0, count);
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

  add(type: number, points: readonly number[], degrees: readonly number[] = [0, 0, 0]): void {
    this.types.push(type);
    for (const point of points) this.connectivity.push(point);
    this.offsets.push(this.connectivity.length);
    for (const degree of degrees) this.degrees.push(degree);
    this.isUneven ||= type === CellType.lagrangeQuad && degrees[0] !== degrees[1];
  }
}

function writeSides(arrays: CellArrays, outer: SideList): Skin {
  const skin = new Skin(), isInverted = findInverted(arrays, outer.cells);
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

function curvedElement(arrays: CellArrays, cell: number): Element | undefined {
  const element = curvedElementOf(arrays, cell);
  return element?.isCurved ? element : undefined;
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

/** Whether each of these cells is a solid whose faces point inwards. Flat ones follow the majority. */
function findInverted(arrays: CellArrays, cells: number[]): boolean[] {
  const loaded = new LoadedCell(arrays);
  let sign = 1;
  const signs = cells.map((cell, i) => {
    if (cell === cells[i - 1] || CELL_DIMENSIONS[arrays.cellTypes[cell]] < 3) return sign;
    return sign = curvedElement(arrays, cell)
      ? jacobianSign(loaded, cell)
      : volumeSign(arrays.positions, sidesOf(arrays, cell, operation));
  });
  const majority = signs.reduce((sum, own) => sum + own, 0);
  return signs.map((own) => (own || majority) < 0);
}
