/** A `<Topology>` and a `<Geometry>` as a mesh without fields. */
import { allocate } from "../../../core/shared_memory.ts";
import { IDENTITY } from "../../../data/grid/grid_geometry.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { lengthOf } from "../../hdf5/dataset.ts";
import { quote } from "../../source/source.ts";
import { buildMesh, checkPositions } from "../mesh_parts.ts";
import { type GridParts, toMesh } from "../vtk/structured.ts";
import type { DataItems } from "./data_items.ts";
import { attributeOf, countsOf, type Element, keywordOf } from "./element.ts";
import { readCells } from "./topology.ts";

/** For each type of geometry, the number of its items and of the axes that they place. */
const LAYOUTS = new Map<string, [items: number, axes: number]>([
  ["xyz", [1, 3]],
  ["xy", [1, 2]],
  ["x", [1, 1]],
  ["x_y_z", [3, 3]],
  ["x_y", [2, 2]],
  ["vxvyvz", [3, 3]],
  ["vxvy", [2, 2]],
  ["origin_dxdydz", [2, 3]],
  ["origin_dxdy", [2, 2]],
]);

export async function readGeometry(
  items: DataItems,
  topology: Element,
  geometry: Element,
): Promise<Mesh> {
  const { source } = items, { at } = geometry;
  const layout = keywordOf(geometry, "GeometryType", "Type") ?? "xyz";
  if (!LAYOUTS.has(layout)) {
    throw source.error(at, "a GeometryType that is supported", quote(layout));
  }
  const [itemCount, axisCount] = LAYOUTS.get(layout)!, arrays: Float64Array[] = [];
  const own = items.itemsIn(geometry, layout.startsWith("x_") ? 1 : itemCount).slice(0, itemCount);
  for (const item of own) arrays.push(await items.readFloat64(item));
  for (const array of arrays) checkPositions(source, at, array);
  const name = keywordOf(topology, "TopologyType", "Type") ?? "";
  const fields = { pointFields: new Map(), cellFields: new Map() };
  const positions = layout[0] === "x"
    ? positionsOf(items, geometry, arrays, layout, axisCount)
    : undefined;
  if (!/^[23]d(s|rect|corect)mesh$/.test(name)) {
    if (!positions) throw source.error(at, "a position for each point of the cells", quote(layout));
    const cells = await readCells(items, topology, name, positions.length / 3);
    return buildMesh(source, topology.at, { positions, ...cells, ...fields });
  }
  // The slowest axis comes first: in the dimensions, the origin and the spacing.
  const sizes = countsOf(source, topology, "Dimensions", "NumberOfElements")?.reverse() ?? [];
  if (sizes.length < 2 || sizes.length > 3) {
    throw source.error(topology.at, "2 or 3 Dimensions", sizes.length);
  }
  const dimensions = [0, 1, 2].map((axis) => sizes[axis] ?? 1);
  const parts: GridParts = {
    extent: dimensions.flatMap((size) => [0, size - 1]),
    positions,
    ...fields,
  };
  const lengths = arrays.map(({ length }) => length);
  let fits;
  if (positions) fits = positions.length === 3 * lengthOf(dimensions);
  else if (layout[0] === "v") {
    parts.axes = dimensions.map((_, axis) => arrays[axis] ?? new Float64Array(1));
    fits = parts.axes.every(({ length }, axis) => length === dimensions[axis]);
  } else {
    const [origin, spacing] = arrays.map((values, k) =>
      [0, 1, 2].map((axis) => values[axisCount - 1 - axis] ?? k)
    );
    parts.frame = {
      origin,
      spacing: spacing.map((step, axis) => dimensions[axis] > 1 ? step : step || 1),
      direction: IDENTITY,
    };
    fits = lengths.every((length) => length >= axisCount);
  }
  if (!fits) {
    throw source.error(
      at,
      `the geometry of ${dimensions.join(" x ")} points`,
      `${lengths.join(", ")} values`,
    );
  }
  return toMesh(source, { at, parts });
}

function positionsOf(
  { source }: DataItems,
  geometry: Element,
  arrays: Float64Array[],
  layout: string,
  axisCount: number,
): Float64Array {
  const isApart = arrays.length > 1, count = arrays[0].length / (isApart ? 1 : axisCount);
  if (
    !Number.isInteger(count) ||
    (isApart && (arrays.length < axisCount || arrays.some(({ length }) => length !== count)))
  ) {
    const found = `${arrays.map(({ length }) => length).join(", ")} values`;
    throw source.error(geometry.at, `${axisCount} coordinates for each point`, found);
  }
  const origin = attributeOf(geometry, "Origin")?.split(/\s+/).map(Number) ?? [];
  if (layout === "xyz" && origin.length === 0) return arrays[0];
  const positions = allocate(Float64Array, 3 * count), isInterlaced = !layout.includes("_");
  for (let axis = 0; axis < axisCount; axis++) {
    const values = arrays[isApart ? axis : 0], shift = origin[axis] ?? 0;
    const first = isApart ? 0 : isInterlaced ? axis : axis * count,
      step = isInterlaced ? axisCount : 1;
    for (let i = 0; i < count; i++) positions[3 * i + axis] = shift + values[first + i * step];
  }
  return positions;
}
