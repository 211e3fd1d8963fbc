/** VTK's cell codes by name. */
export const CellType = {
  empty: 0,
  vertex: 1,
  polyVertex: 2,
  line: 3,
  polyLine: 4,
  triangle: 5,
  triangleStrip: 6,
  polygon: 7,
  pixel: 8,
  quad: 9,
  tetra: 10,
  voxel: 11,
  hexahedron: 12,
  wedge: 13,
  pyramid: 14,
  pentagonalPrism: 15,
  hexagonalPrism: 16,
  quadraticEdge: 21,
  quadraticTriangle: 22,
  quadraticQuad: 23,
  quadraticTetra: 24,
  quadraticHexahedron: 25,
  quadraticWedge: 26,
  quadraticPyramid: 27,
  biquadraticQuad: 28,
  triquadraticHexahedron: 29,
  quadraticLinearQuad: 30,
  quadraticLinearWedge: 31,
  biquadraticQuadraticWedge: 32,
  biquadraticQuadraticHexahedron: 33,
  biquadraticTriangle: 34,
  cubicLine: 35,
  quadraticPolygon: 36,
  triquadraticPyramid: 37,
  convexPointSet: 41,
  polyhedron: 42,
  parametricCurve: 51,
  parametricSurface: 52,
  parametricTriangleSurface: 53,
  parametricQuadSurface: 54,
  parametricTetraRegion: 55,
  parametricHexahedronRegion: 56,
  higherOrderCurve: 60,
  higherOrderTriangle: 61,
  higherOrderQuad: 62,
  higherOrderPolygon: 63,
  higherOrderTetra: 64,
  higherOrderWedge: 65,
  higherOrderPyramid: 66,
  higherOrderHexahedron: 67,
  lagrangeCurve: 68,
  lagrangeTriangle: 69,
  lagrangeQuad: 70,
  lagrangeTetra: 71,
  lagrangeHexahedron: 72,
  lagrangeWedge: 73,
  lagrangePyramid: 74,
  bezierCurve: 75,
  bezierTriangle: 76,
  bezierQuad: 77,
  bezierTetra: 78,
  bezierHexahedron: 79,
  bezierWedge: 80,
  bezierPyramid: 81,
} as const;

type CellTypeName = keyof typeof CellType;
/** A dimension, then the number of nodes; a negative number -n stands for "n or more". */
type Layout = readonly [dimension: number, nodes: number];

// deno-fmt-ignore
const LAYOUTS: Record<CellTypeName, Layout> = {
  empty: [0, 0], vertex: [0, 1], polyVertex: [0, -1], line: [1, 2], polyLine: [1, -1],
  triangle: [2, 3], triangleStrip: [2, -3], polygon: [2, -3], pixel: [2, 4], quad: [2, 4],
  tetra: [3, 4], voxel: [3, 8], hexahedron: [3, 8], wedge: [3, 6], pyramid: [3, 5],
  pentagonalPrism: [3, 10], hexagonalPrism: [3, 12], convexPointSet: [3, -4], polyhedron: [3, -4],
  quadraticEdge: [1, 3], cubicLine: [1, 4], quadraticPolygon: [2, -6],
  quadraticTriangle: [2, 6], biquadraticTriangle: [2, 7],
  quadraticLinearQuad: [2, 6], quadraticQuad: [2, 8], biquadraticQuad: [2, 9],
  quadraticTetra: [3, 10], quadraticPyramid: [3, 13], triquadraticPyramid: [3, 19],
  quadraticLinearWedge: [3, 12], quadraticWedge: [3, 15], biquadraticQuadraticWedge: [3, 18],
  quadraticHexahedron: [3, 20], biquadraticQuadraticHexahedron: [3, 24],
  triquadraticHexahedron: [3, 27],
  parametricCurve: [1, -2], parametricSurface: [2, -3], parametricTriangleSurface: [2, -3],
  parametricQuadSurface: [2, -4], parametricTetraRegion: [3, -4],
  parametricHexahedronRegion: [3, -8],
  higherOrderCurve: [1, -2], higherOrderTriangle: [2, -3], higherOrderQuad: [2, -4],
  higherOrderPolygon: [2, -3], higherOrderTetra: [3, -4], higherOrderWedge: [3, -6],
  higherOrderPyramid: [3, -5], higherOrderHexahedron: [3, -8],
  lagrangeCurve: [1, -2], lagrangeTriangle: [2, -3], lagrangeQuad: [2, -4], lagrangeTetra: [3, -4],
  lagrangeHexahedron: [3, -8], lagrangeWedge: [3, -6], lagrangePyramid: [3, -5],
  bezierCurve: [1, -2], bezierTriangle: [2, -3], bezierQuad: [2, -4], bezierTetra: [3, -4],
  bezierHexahedron: [3, -8], bezierWedge: [3, -6], bezierPyramid: [3, -5],
};

/** Per code: the cell's dimension, or -1 if VTK defines no such code. */
export const CELL_DIMENSIONS: Int8Array = new Int8Array(256).fill(-1);
/** Per code: the fewest nodes that a cell can have. */
export const FEWEST_NODES: Int32Array = new Int32Array(256);
/** Per code: the most nodes that a cell can have; -1 if VTK defines no such code. */
export const MOST_NODES: Int32Array = new Int32Array(256).fill(-1);
const NAMES: string[] = [];

for (const [name, [dimension, nodes]] of Object.entries(LAYOUTS)) {
  const code = CellType[name as CellTypeName];
  NAMES[code] = name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  CELL_DIMENSIONS[code] = dimension;
  FEWEST_NODES[code] = Math.abs(nodes);
  MOST_NODES[code] = nodes < 0 ? 0x7fffffff : nodes;
}

/** The name of a VTK cell code in words, such as "quadratic tetra" for 24. */
export function cellTypeName(code: number): string {
  return NAMES[code] ?? "unknown";
}

/** A cell type as error messages give it: "quadratic tetra (type 24)". */
export function describeCellType(code: number): string {
  return `${cellTypeName(code)} (type ${code})`;
}

/** Whether the type is one of higher order, whose cells can bulge past their nodes. */
export function isCurvedType(code: number): boolean {
  return code >= CellType.quadraticEdge && code !== CellType.convexPointSet &&
    code !== CellType.polyhedron;
}

/** The node count of a type that has only one, else undefined. */
export function fixedNodeCount(code: number): number | undefined {
  return FEWEST_NODES[code] === MOST_NODES[code] ? FEWEST_NODES[code] : undefined;
}
