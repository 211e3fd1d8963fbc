import { assertEquals } from "@std/assert";
import { readMesh } from "../../../../lib/io/mod.ts";
import { assertRefused, contentsOf, encode, QUIET } from "../../support.ts";

const TRIANGLE = `# vtk DataFile Version 3.0
title
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 3 double
0 0 0 1 0 0 0 1 0
CELLS 1 4
3 0 1 2
CELL_TYPES 1
5
`;

const read = (text: string) => readMesh(encode(text), QUIET);

Deno.test("keywords in any case, FIELD before POINTS, vtkIdType and escaped names", async () => {
  const text = TRIANGLE.replace("POINTS", "Field f 1\nTIME 1 1 double\n2.5\nPoints").toLowerCase() +
    "Cell_Data 1\nFIELD f 2\nNULL_ARRAY\nMy%20Id%zz 1 1 vtkIdType\n7\n";
  assertEquals(contentsOf(await read(text)).cellFields, {
    "My Id%zz": { type: "int32", components: 1, values: [7] },
  });
});

Deno.test("every kind of attribute becomes a field, and a repeated name is numbered", async () => {
  const mesh = await read(`${TRIANGLE}CELL_DATA 1
SCALARS a float 2
LOOKUP_TABLE table
1 2
LOOKUP_TABLE table 1
0 0 0 1
SCALARS a int
3
COLOR_SCALARS rgb 3
0 0.5 1
TEXTURE_COORDINATES uv 2 float
0.25 nan
METADATA
INFORMATION 2
NAME WORDS LOCATION here
DATA 2
one
two
NAME UNITS LOCATION here
DATA m

TENSORS6 stress double
1 2 3 4 5 6
GLOBAL_IDS id vtkIdType
9`);
  const values = [...mesh.cellFields].map(([name, field]) => [name, ...field.values].join(" "));
  assertEquals(values, [
    "a 1 2",
    "a_2 3",
    "rgb 0 128 255",
    "uv 0.25 NaN",
    "stress 1 2 3 4 5 6",
    "id 9",
  ]);
});

Deno.test("polydata cells are numbered vertices first, whatever the file's order", async () => {
  const points = TRIANGLE.replace("UNSTRUCTURED_GRID", "POLYDATA").split("CELLS")[0];
  const mesh = await read(`${points}POLYGONS 1 4\n3 0 1 2\nVERTICES 1 2\n1 2\n`);
  assertEquals(contentsOf(mesh).cells, [{ type: 1, nodes: [2] }, { type: 5, nodes: [0, 1, 2] }]);
  assertEquals((await read(points)).cellCount, 0);
});

Deno.test("Lagrange hexahedra before version 5.1 get today's node order", async () => {
  const ids = Array.from({ length: 64 }, (_, id) => id);
  const text = TRIANGLE.split("POINTS")[0] + `POINTS 64 int\n${"0 ".repeat(192)}\n` +
    `CELLS 1 65\n64 ${ids.join(" ")}\nCELL_TYPES 1\n72\n`;
  assertEquals([...(await read(text)).connectivity], ids.toSpliced(28, 4, 30, 31, 28, 29));
  assertEquals([...(await read(text.replace("3.0", "5.1"))).connectivity], ids);
});

Deno.test("inconsistent legacy files are refused at the line at fault", async () => {
  const cases: [string, string, RegExp][] = [
    ["3.0", "6.0", /line 1 .*up to 5.1, found 6.0/],
    ["ASCII", "TEXT", /line 3 .*ASCII or BINARY, found "TEXT"/],
    ["POINTS 3", "POINTS 4", /line 7 .*a number for POINTS, found "CELLS"/],
    ["POINTS 3", "POINTS 2", /line 6 .*expected CELLS, CELL_TYPES/],
    ["POINTS 3", "POINTS 99999999999", /line 5 .*299999999997 values of POINTS, found only/],
    ["POINTS 3", "POINTS -3", /line 5 .*a count for POINTS/],
    ["double", "real", /line 5 .*a data type.*"real"/],
    ["0 0 0 1 0 0 0 1 0", "nan 0 0 nan 0 0 0 inf 0", /no point has finite coordinates/],
    ["3 0 1 2", "3 0 1 3", /line 7 .*below 3, found 3/],
    ["3 0 1 2", "4 0 1 2", /line 7 .*cell 0 with 4 nodes/],
    ["3 0 1 2", "2 0 1 2", /line 7 .*1 left over/],
    ["CELLS 1", "CELLS 99999999999", /line 7 .*more cells than values/],
    ["1\n5", "2\n5 5", /line 9 .*CELL_TYPES for 1 cells, found 2/],
    ["CELL_TYPES 1\n5", "", /CELL_TYPES for 1 cells, found 0/],
    ["1\n5", "1\n10", /line 7 .*needs 4 nodes, found 3/],
    ["1\n5", "1\n261", /line 10 .*fits UInt8/],
    ["1\n5", "1\n42", /line 7 .*faces of polyhedron 0/],
    ["1\n5", "1\n5\nPOINT_DATA 4", /line 11 .*POINT_DATA 3, found "4"/],
    ["1\n5", "1\n5\nCELL_DATA 1\nFIELD f 1\na 1 2 int\n1 2", /line 13 .*1 tuples in field "a"/],
    ["1\n5", "1\n5\nCELL_DATA 1\nSCALARS a int\n1 2", /line 13 .*found "2"/],
  ];
  for (const [from, to, message] of cases) await assertRefused(TRIANGLE.replace(from, to), message);
});
