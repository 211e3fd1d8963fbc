import { CellType } from "../../../cells/cell_types.ts";
import { isNumericArray, type NumericArray } from "../../../core/arrays.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { WriteSettings } from "../../format.ts";
import { encode, formatValues, textLines, warnOfFields } from "../../source/encode_chunks.ts";
import { convertToSurface } from "../convert_cells.ts";

const KEYWORDS = new Map<number, string>([
  [CellType.vertex, "p"],
  [CellType.polyVertex, "p"],
  [CellType.line, "l"],
  [CellType.polyLine, "l"],
  [CellType.triangle, "f"],
  [CellType.quad, "f"],
  [CellType.polygon, "f"],
]);
const LABELS = [["object", "o"], ["group", "g"], ["material", "usemtl"]];

/** A mesh as an OBJ file, with the fields that reading one gives. */
export function* writeObj(input: Mesh, settings: WriteSettings): Generator<Uint8Array> {
  const mesh = convertToSurface(input, [...KEYWORDS.keys()], settings);
  const { positions, pointCount, cellTypes, offsets, connectivity } = mesh;
  const pointFields = new Map(mesh.pointFields), cellFields = new Map(mesh.cellFields);
  const take = (name: string, size: number): NumericArray | undefined => {
    const { values, components } = pointFields.get(name) ?? {};
    if (components === size && isNumericArray(values) && pointFields.delete(name)) return values;
  };
  const color = take("color", 3), uv = take("uv", 2), normal = take("normal", 3);
  const labels = LABELS.flatMap(([name, keyword]) => {
    const { values, components } = cellFields.get(name) ?? {};
    const fits = components === 1 && Array.isArray(values) &&
      !values.some((label) => /[\r\n#\\]/.test(label ?? ""));
    return fits && cellFields.delete(name) ? [{ keyword, values }] : [];
  });
  const lost = [pointFields, cellFields, mesh.fieldData].flatMap((fields) => [...fields.keys()]);
  warnOfFields(settings, "fields", lost);

  yield encode(`# ${pointCount} vertices, ${mesh.cellCount} elements\n`);
  const tuple = (values: NumericArray, size: number, point: number): string =>
    formatValues(values, size * point, size * (point + 1));
  yield* textLines(
    pointCount,
    (point) => `v ${tuple(positions, 3, point)}${color ? " " + tuple(color, 3, point) : ""}`,
  );
  if (uv) yield* textLines(pointCount, (point) => `vt ${tuple(uv, 2, point)}`);
  if (normal) yield* textLines(pointCount, (point) => `vn ${tuple(normal, 3, point)}`);
  yield* textLines(mesh.cellCount, (cell) => {
    let line = "";
    for (const { keyword, values } of labels) {
      if (values[cell] !== values[cell - 1]) line += `${keyword} ${values[cell] ?? ""}\n`;
    }
    const keyword = KEYWORDS.get(cellTypes[cell]);
    line += keyword;
    for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
      const number = connectivity[i] + 1;
      line += ` ${number}`;
      if (keyword !== "f") continue;
      if (uv || normal) line += `/${uv ? number : ""}`;
      if (normal) line += `/${number}`;
    }
    return line;
  });
}
