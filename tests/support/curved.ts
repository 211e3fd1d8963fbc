import { lagrangeElement } from "../../lib/cells/reference/curved_elements.ts";
import { clampToDomain } from "../../lib/cells/reference/domain.ts";
import type { Degrees, Element } from "../../lib/cells/reference/element.ts";
import { elementOfType } from "../../lib/cells/reference/elements.ts";
import { CellType, cellTypeName, Mesh } from "../../mod.ts";
import { boxMesh, type Filling, type Transform } from "./meshes.ts";
import { randomPoints } from "./random.ts";

/** Every curved type of fixed size, and a choice of Lagrange cells. */
export const CURVED_ELEMENTS: Element[] = [
  ...Array.from({ length: 15 }, (_, i) => elementOfType(CellType.quadraticEdge + i)!),
  lagrangeElement(CellType.lagrangeCurve, [5, 0, 0]),
  lagrangeElement(CellType.lagrangeTriangle, [4, 4, 0]),
  lagrangeElement(CellType.lagrangeQuad, [3, 2, 0]),
  lagrangeElement(CellType.lagrangeTetra, [3, 3, 3]),
  lagrangeElement(CellType.lagrangeTetra, [2, 2, 2], 15),
  lagrangeElement(CellType.lagrangeHexahedron, [3, 3, 3]),
  lagrangeElement(CellType.lagrangeHexahedron, [2, 4, 1]),
  lagrangeElement(CellType.lagrangeWedge, [3, 3, 3]),
  lagrangeElement(CellType.lagrangeWedge, [2, 2, 4]),
  lagrangeElement(CellType.lagrangeWedge, [2, 2, 2], 21),
];

export function nameOf({ type, nodeCount }: Element): string {
  return `${cellTypeName(type)} of ${nodeCount} nodes`;
}

/** A smooth, one-to-one bend of the unit cube. */
export const BEND: Transform = (x, y, z) => [
  x + 0.15 * Math.sin(2.5 * y + z),
  y + 0.15 * Math.sin(2.5 * z + x + 1),
  z + 0.15 * Math.sin(3 * x + 2 * y),
];

/** The cells of a linear mesh as `element`, with shared nodes, which `transform` then moves. */
export function raiseOrder(mesh: Mesh, element: Element, transform: Transform): Mesh {
  const ids = new Map<string, number>(), positions: number[][] = [], connectivity: number[] = [];
  for (let id = 0; id < mesh.cellCount; id++) {
    const cell = mesh.cell(id);
    for (let at = 0; at < element.nodes.length; at += 3) {
      const point = cell.toWorld(element.nodes.subarray(at, at + 3));
      const key = point.map((c) => Math.round(c * Math.PI * 1e6)).join();
      if (!ids.has(key)) ids.set(key, positions.push(transform(...point)) - 1);
      connectivity.push(ids.get(key)!);
    }
  }
  const { type, nodeCount, degrees } = element, rows = { length: mesh.cellCount };
  return Mesh.from({
    positions,
    cellTypes: type,
    connectivity,
    offsets: Array.from({ length: mesh.cellCount + 1 }, (_, i) => i * nodeCount),
    cellFields: type < CellType.lagrangeCurve
      ? {}
      : { HigherOrderDegrees: Array.from(rows, (): Degrees => degrees) },
  });
}

/** One cell of any element, on its reference shape moved by `transform`. */
export function oneCell(element: Element, transform: Transform = BEND): Mesh {
  const { type, nodes, nodeCount } = element.linear, positions = nodes.slice();
  const linear = Mesh.from({
    positions,
    cellTypes: type,
    connectivity: [...Array(nodeCount).keys()],
  });
  return raiseOrder(linear, element, transform);
}

/** `boxMesh` in curved cells. */
export function curvedBoxMesh(element: Element, n: number, transform: Transform = BEND): Mesh {
  return raiseOrder(boxMesh(cellTypeName(element.linear.type) as Filling, n), element, transform);
}

/** Seeded points of the domain. With a margin, some lie on its faces, edges and corners. */
export function parametricPoints({ domain }: Element, count: number, margin = 0): number[][] {
  return Array.from({ length: count }, (_, i) => {
    const pcoords = randomPoints(1, i).map((c, k) =>
      k < domain.dimension ? c * (1 + 2 * margin) - margin : 0
    );
    clampToDomain(domain, pcoords);
    return [...pcoords];
  });
}

export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Math.hypot(...Array.from(a, (c, k) => c - b[k]));
}
