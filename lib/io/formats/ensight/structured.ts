/** A part that is a structured block. */
import { reserveFill } from "../mesh_parts.ts";
import { countsOf, dimensionsOf, type GridParts, toMesh } from "../vtk/structured.ts";
import { type Part, readCoordinates } from "./part.ts";
import type { Records } from "./records.ts";

/** What a point takes once it is part of a mesh. */
const BYTES_PER_POINT = 61;

export function readBlock(records: Records, isWanted: boolean): Omit<Part, "number" | "name"> {
  const options = records.expect("block").split(" "), { source } = records;
  let extent = [0, 1, 2].flatMap(() => [1, records.count("the points of a block")]);
  if (options.includes("range")) extent = extent.map(() => records.count("the range of a block"));
  const { points, cells: count } = countsOf(extent), dimensions = dimensionsOf(extent);
  const grid: GridParts = { extent, pointFields: new Map(), cellFields: new Map() };
  const isUniform = options.includes("uniform"), hasAxes = options.includes("rectilinear");
  if (isWanted && (isUniform || hasAxes)) {
    reserveFill(source, records.start, BYTES_PER_POINT * points, "a block");
  }
  if (hasAxes) {
    grid.axes = dimensions.map((size) => new Float64Array(records.floats(size, "an axis")));
  } else if (isUniform) {
    const frame = records.floats(6, "the origin and steps of a block");
    grid.axes = dimensions.map((size, k) =>
      Float64Array.from(
        { length: isWanted && points ? size : 0 },
        (_, i) => frame[k] + i * frame[k + 3],
      )
    );
  } else if (isWanted) grid.positions = readCoordinates(records, points);
  else records.skip(3 * points, "coordinates");

  const flags = (length: number, what: string): Int32Array | undefined =>
    isWanted ? records.integers(length, what) : void records.skip(length, what);
  const iblank = options.includes("iblanked") ? flags(points, "iblank") : undefined;
  const ghostFlags = records.accept("ghost_flags") ? flags(count, "ghost flags") : undefined;
  if (records.accept("node_ids")) records.skip(points, "the ids of nodes");
  if (records.accept("element_ids")) records.skip(count, "the ids of elements");
  if (!isWanted) return { pointCount: points, sections: [{ type: "block", count }] };

  const mesh = toMesh(source, { at: records.start, parts: grid });
  if (mesh.pointCount < points) throw records.error("finite coordinates in a block", "others");
  const { positions, cellTypes, offsets, connectivity } = mesh;
  const sections = [{ type: "block", count, cells: { cellTypes, offsets, connectivity } }];
  return { pointCount: points, sections, positions, iblank, ghostFlags };
}
