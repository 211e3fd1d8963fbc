/** The fields of a zone at one step. */
import { gatherRows } from "../../../algorithms/gather_rows.ts";
import { isFloatArray, type NumericArray } from "../../../core/arrays.ts";
import type { Field } from "../../../data/fields/field.ts";
import { lengthOf } from "../../hdf5/dataset.ts";
import { groupComponents, readField, type Variable } from "../blocks/components.ts";
import { ownCellFieldName, type PieceFields } from "../blocks/geometry.ts";
import { numberedName } from "../mesh_parts.ts";
import { wantsField } from "../selection.ts";
import type { Zone, ZoneStep } from "./catalog.ts";
import type { CgnsNode } from "./node.ts";
import { locationOf, readCore } from "./zone_arrays.ts";

/** A field, and the arrays that its `parts` stand for. */
interface StoredField extends Variable {
  readonly solution: CgnsNode;
  readonly arrays: readonly string[];
}

/** The runs of cells that the mesh has of a zone: how long each is, and which cells it holds. */
export type ZoneRuns = readonly { readonly count: number; readonly rows?: Int32Array }[];

/** The fields by name. `skip` is told of solutions that are not on all points or all cells. */
export function listFields(
  node: CgnsNode,
  zone: Zone,
  { solutions }: ZoneStep,
  skip?: (message: string) => void,
): Record<keyof PieceFields, Map<string, StoredField>> {
  const pointFields = new Map<string, StoredField>(), cellFields = new Map<string, StoredField>();
  for (const solution of solutions.map((name) => node.child(name))) {
    const location = locationOf(solution);
    const isAtCells = location === "CellCenter" ||
      (location === "FaceCenter" && zone.cellDimension === 2);
    const isPartial = solution.find("PointList") ?? solution.find("PointRange");
    if (isPartial || !(isAtCells || location === "Vertex")) {
      skip?.(`skipped ${solution.path}, which is on ${isPartial ? "part of the zone" : location}`);
      continue;
    }
    const arrays = solution.children("DataArray_t").map(({ name }) => name);
    const fields = isAtCells ? cellFields : pointFields;
    for (const variable of groupComponents(arrays, zone.spaceDimension)) {
      const own = isAtCells ? ownCellFieldName(variable.name) : variable.name;
      fields.set(numberedName(own, fields), { ...variable, solution, arrays });
    }
  }
  return { pointFields, cellFields };
}

export function readSolutions(
  node: CgnsNode,
  zone: Zone,
  step: ZoneStep,
  runs: ZoneRuns,
): PieceFields {
  const { source } = node, all = listFields(node, zone, step, (message) => source.warn(message));
  const readAll = (stored: Map<string, StoredField>, sizes: readonly number[], on: ZoneRuns) => {
    const fields = new Map<string, Field>();
    if (on.every(({ rows }) => rows?.every((row) => row < 0))) return fields;
    for (const [name, field] of stored) {
      if (!wantsField(source, name)) continue;
      const columns = field.parts.map((part) =>
        part < 0 ? undefined : readCore(field.solution, field.arrays[part], sizes)
      );
      const whole = on.find(({ rows }) => !rows);
      if (whole && whole.count !== lengthOf(sizes)) {
        throw field.solution.error(`values for ${whole.count} cells`, lengthOf(sizes));
      }
      const fieldRuns = on.map(({ count, rows }) => ({
        rows: count,
        read: (part: number) => rowsOf(columns[field.parts.indexOf(part)]!, rows),
      }));
      fields.set(name, readField(field, fieldRuns)!);
    }
    return fields;
  };
  return {
    pointFields: readAll(all.pointFields, zone.pointSizes, [{ count: lengthOf(zone.pointSizes) }]),
    cellFields: readAll(all.cellFields, zone.cellSizes, runs),
  };
}

function rowsOf(column: NumericArray, rows?: Int32Array): NumericArray {
  if (!rows) return column;
  const floats = isFloatArray(column) ? column : Float64Array.from<number | bigint>(column, Number);
  return gatherRows(floats, 1, rows, { threads: 1 });
}
