/** Small files of our own making in the formats that people write by hand. */
export const OBJ = `# a square, a triangle, a line and a point
mtllib none.mtl
v 0 0 0
v 1000 0 0
v 1000 1.5 0
v 0 1.5 0 1.0
vt 0 0
vt 1 0
vn 0 0 1
g floor
f 1/1/1 2/2/1 \\
  3//1 4/1/1
v 0.5 0.5 2 # the top
g roof tiles
f -1/1 -5/2 -4/1
l 1 2 5
p 3
`;

export const OFF = `OFF
# corners, then faces
5 3 0
0 0 0
1000 0 0
1000 1.5 0
0 1.5 0
0.5 0.5 2
4 0 1 2 3 255 0 0
3 4 0 1
3 4 1 2 0 10 20 30
`;

export const PLY = `ply
format ascii 1.0
comment made by hand
element vertex 4
property float x
property float y
property double z
property uchar red
property float quality
element face 2
property short flags
property list uchar uint vertex_indices
property list uchar float texcoord
element camera 1
property float zoom
end_header
0 0 0 255 nan
1000 0 0 0 -inf
1000 1.5 0 10 0.25
0 1.5 0 20 1
-7 3 0 1 2 2 0 0.5
8 4 0 1 2 3 2 1 1
2.5
`;

const facet = (...corners: string[]): string =>
  `facet normal 0 0 1\nouter loop\nvertex ${corners.join("\nvertex ")}\nendloop\nendfacet\n`;

export const STL = "solid first part\n" + facet("0 0 0", "1000 0 0", "0 1.5 0") +
  facet("0 0 0", "-0 0 0", "1000 0 0") + "endsolid first part\nsolid\n" +
  facet("1000 0 0", "1000 1.5 0", "0 1.5 -0") + "endsolid\n";

export const MSH = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Comments
# anything
$EndComments
$Nodes
4
2000000000 0 1.5 0
7 0 0 0
31 1000 0 0
5 0 0 2
$EndNodes
$Elements
2
90 4 2 3 1 7 31 2000000000 5
12 2 0 5 31 7
$EndElements
$NodeData
1
"heat flux"
1
0.0
3
0
1
2
5 1000
31 -inf
$EndNodeData
`;

export const CSV = `name,x,y,z,load
"north, upper",1000,2.5,-3,0.125
"say ""hi""",4.25,5,6,
süd,7,8.5,9e-3,nan
`;

/** Each by the format option that reads it. */
export const SAMPLES = { obj: OBJ, off: OFF, ply: PLY, stl: STL, msh: MSH, csv: CSV } as const;
