/** Physical groups as the blocks that a user can choose. One without a name goes by its tag. */
import { CELL_DIMENSIONS } from "../../../cells/cell_types.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Source } from "../../source/source.ts";
import { idsWhere, keepRows, pointsOfCells } from "../keep_rows.ts";
import type { FieldPart } from "../mesh_parts.ts";
import { BLOCK_FIELD, chooseBlocks } from "../selection.ts";
import type { Elements } from "./elements.ts";
import { entityKey } from "./physical_groups.ts";

/** A physical group. Its key is made like that of an entity. */
export interface Group {
  readonly key: number;
  readonly name: string;
}

/** The groups that have cells, those of the highest dimension first. */
export function groupsOf(
  { physical, cellTypes }: Elements,
  fieldData: Map<string, FieldPart>,
): Group[] {
  const [names, tags, dimensions] = ["names", "tags", "dimensions"]
    .map((part) => fieldData.get(`physical_${part}`)?.values ?? []);
  const named = new Map(
    (names as string[]).map((name, i) => [entityKey(Number(dimensions[i]), Number(tags[i])), name]),
  );
  const keys = new Set<number>();
  for (const column of physical) {
    column.forEach((tag, cell) =>
      tag && keys.add(entityKey(CELL_DIMENSIONS[cellTypes[cell]], tag))
    );
  }
  return [...keys].sort((a, b) => (b & 3) - (a & 3) || a - b)
    .map((key) => ({ key, name: named.get(key) || String(Math.floor(key / 4)) }));
}

/** The cells in the groups that were asked for, on their own points and with `block`. */
export function keepChosenGroups(
  source: Source,
  mesh: Mesh,
  { physical, cellTypes }: Elements,
  groups: Group[],
  isCell: (row: number) => boolean,
): Mesh {
  const chosen = new Map(chooseBlocks(source, groups).map(({ key, name }) => [key, name]));
  const nameOf = (cell: number): string | undefined => {
    for (const column of physical) {
      const name = chosen.get(entityKey(CELL_DIMENSIONS[cellTypes[cell]], column[cell]));
      if (name !== undefined) return name;
    }
  };
  const cells = idsWhere(mesh.cellCount, (cell) => isCell(cell) && nameOf(cell) !== undefined);
  const values = Object.freeze(Array.from(cells, (cell) => nameOf(cell)!));
  return keepRows(mesh, cells, pointsOfCells(mesh, cells)).withCellField(BLOCK_FIELD, {
    values,
    components: 1,
  });
}
