/** Sorts the cells of a mesh into the entities and blocks in which Gmsh wants them written. */
import type { NumberArray } from "../../../core/arrays.ts";
import type { Field } from "../../../data/fields/field.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { GmshType } from "./element_types.ts";
import { entityKey } from "./physical_groups.ts";

/** A part of the model that cells lie on. Physical groups are made of these. */
export interface Entity {
  readonly dimension: number;
  tag: number;
  readonly groups: number[];
}

/** A run of cells with one entity and type. */
export interface Block {
  readonly entity: Entity;
  readonly type: GmshType;
  readonly begin: number;
  end: number;
}

/**
 * Cuts the cells into blocks, keeping their order. Takes the fields `entity`, `physical`,
 * `physical_2` and so on out of `fields` if they hold tags.
 */
export function blocksOf(
  mesh: Mesh,
  typeOf: (cell: number) => GmshType,
  fields: Map<string, Field<NumberArray>>,
): { blocks: Block[]; entities: Entity[] } {
  const take = (name: string): NumberArray | undefined => {
    const { values, components } = fields.get(name) ?? {};
    const holdsTags = components === 1 && values!.every((tag) => tag >= 0 && tag === (tag | 0));
    return holdsTags && fields.delete(name) ? values : undefined;
  };
  const entityTags = take("entity"), groups: NumberArray[] = [];
  for (let next = take("physical"); next; next = take(`physical_${groups.length + 1}`)) {
    groups.push(next);
  }

  const blocks: Block[] = [], entities = new Map<string, Entity>();
  const columns = entityTags ? [entityTags, ...groups] : groups;
  const firstCodes = new Map<string, number>();
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const type = typeOf(cell), last = blocks.at(-1), { dimension } = type;
    // An entity without dimensions is one point.
    if (
      dimension > 0 && last?.type === type && columns.every((tags) => tags[cell] === tags[cell - 1])
    ) {
      last.end++;
      continue;
    }
    let key = `${dimension || -1 - cell} ${columns.map((tags) => tags[cell])}`;
    // Gmsh sees only the first type of each shape in an entity, so other orders get their own.
    const family = `${key} ${type.shape}`;
    if (!firstCodes.has(family)) firstCodes.set(family, type.code);
    if (firstCodes.get(family) !== type.code) key += ` ${type.code}`;
    if (!entities.has(key)) {
      const own = groups.map((tags) => tags[cell]).filter(Boolean);
      entities.set(key, { dimension, tag: entityTags?.[cell] ?? 0, groups: own });
    }
    blocks.push({ entity: entities.get(key)!, type, begin: cell, end: cell + 1 });
  }
  // The nodes need an entity even if there are no cells.
  const all = entities.size > 0 ? [...entities.values()] : [{ dimension: 3, tag: 0, groups: [] }];
  return { blocks, entities: withDistinctTags(all) };
}

/** Entities keep their tags where they can; the others get ones that are free. */
function withDistinctTags(entities: Entity[]): Entity[] {
  const taken = new Set<number>(), nextFree = [1, 1, 1, 1];
  const claim = ({ dimension, tag }: Entity): boolean =>
    tag > 0 && taken.size < taken.add(entityKey(dimension, tag)).size;
  for (const entity of entities.filter((entity) => !claim(entity))) {
    do entity.tag = nextFree[entity.dimension]++; while (!claim(entity));
  }
  return entities.sort((a, b) => a.dimension - b.dimension);
}
