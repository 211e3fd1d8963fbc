/** The values of one step: on nodes, on the chosen blocks and sets, and global. */
import type { Field, Fields } from "../../../data/fields/field.ts";
import { type FieldRun, readField, type Variable } from "../blocks/components.ts";
import { ownCellFieldName, type PieceFields } from "../blocks/geometry.ts";
import { numberedName } from "../mesh_parts.ts";
import { wantsField } from "../selection.ts";
import { type Catalog, type Entity, type ExodusFile, type Kind, KINDS } from "./catalog.ts";

/** A block or set of the mesh, and how many cells it has there. */
export interface EntityRows {
  readonly entity: Entity;
  readonly rows: number;
}

export function readVariables(
  file: ExodusFile,
  catalog: Catalog,
  chosen: readonly EntityRows[],
  step: number,
): PieceFields {
  return {
    pointFields: readNodal(file, catalog, step),
    cellFields: readPerCell(file, catalog, chosen, step),
  };
}

export function readGlobals(
  file: ExodusFile,
  { globalNames }: Catalog,
  step: number,
): Map<string, Field> {
  const fields = new Map<string, Field>(), stored = file.netcdf.find("vals_glo_var");
  if (!stored || globalNames.length === 0 || step >= stored.shape[0]) return fields;
  const values = file.column(stored, [step], globalNames.length);
  globalNames.forEach((name, i) =>
    fields.set(numberedName(name, fields), { values: values.slice(i, i + 1), components: 1 })
  );
  return fields;
}

function readNodal(file: ExodusFile, { nodal, pointCount }: Catalog, step: number): Fields {
  const fields = new Map<string, Field>(), together = file.netcdf.find("vals_nod_var");
  const run: FieldRun = {
    rows: pointCount,
    read: (part) =>
      together
        ? file.column(together, [step, part], pointCount)
        : readStep(file, `vals_nod_var${part + 1}`, step, pointCount),
  };
  for (const variable of nodal) {
    const field = wantsField(file.source, variable.name) && readField(variable, [run]);
    if (field) fields.set(variable.name, field);
  }
  return fields;
}

function readPerCell(
  file: ExodusFile,
  { perCell }: Catalog,
  chosen: readonly EntityRows[],
  step: number,
): Fields {
  const fields = new Map<string, Field>();
  const kinds = [...new Set(chosen.map(({ entity }) => entity.kind))];
  const isDefined = new Map(kinds.map((kind) => [kind, truthTable(file, kind)]));
  for (const variable of kinds.flatMap((kind) => perCell[kind])) {
    const { name, parts } = variable;
    if (fields.has(name) || !wantsField(file.source, ownCellFieldName(name))) continue;
    const runs = chosen.map(({ entity: { kind, number }, rows }): FieldRun => {
      // Each kind numbers its variables by itself.
      const own = perCell[kind].find((other) => isSame(other, variable));
      return {
        rows,
        read(part) {
          const index = own?.parts[parts.indexOf(part)] ?? -1;
          if (index < 0 || !isDefined.get(kind)!(number - 1, index)) return undefined;
          const stored = `vals_${KINDS[kind].tag}_var${index + 1}${kind}${number}`;
          return readStep(file, stored, step, rows);
        },
      };
    });
    const field = readField(variable, runs);
    if (field) fields.set(name, field);
  }
  return fields;
}

function isSame(a: Variable, b: Variable): boolean {
  return a.name === b.name && a.parts.length === b.parts.length;
}

/** Whether a block or set has a variable. Without a table, it has those that are stored. */
function truthTable(file: ExodusFile, kind: Kind): (entity: number, variable: number) => boolean {
  const table = file.netcdf.find(`${KINDS[kind].tag}_var_tab`), flags = table?.readInt32();
  return (entity, variable) => flags?.[entity * table!.shape[1] + variable] !== 0;
}

function readStep(file: ExodusFile, name: string, step: number, rows: number) {
  const stored = file.netcdf.find(name);
  // In netCDF-4, a variable that was never written has no steps.
  return stored && stored.shape[0] !== 0 ? file.column(stored, [step], rows) : undefined;
}
