import type { Scanner } from "../../text/scanner.ts";
import type { FieldPart } from "../mesh_parts.ts";
import type { GmshInput } from "./input.ts";

/** The physical groups of each entity, by `entityKey`. */
export type EntityGroups = Map<number, number[]>;

/** One number for an entity, whose tag is only unique within its dimension. */
export function entityKey(dimension: number, tag: number): number {
  return 4 * tag + dimension;
}

/** A line of text without the quotes around it. */
export function readQuoted(scanner: Scanner): string {
  scanner.hasMore();
  return scanner.line().trim().replace(/^"(.*)"$/s, "$1");
}

/** `$PhysicalNames`, which is text in every file, as three fields of the data set. */
export function readPhysicalNames(scanner: Scanner, fieldData: Map<string, FieldPart>): void {
  const dimensions = [], tags = [], names = [];
  for (let left = scanner.count("$PhysicalNames"); left > 0; left--) {
    dimensions.push(scanner.count("the dimension of a physical group"));
    tags.push(scanner.number("the tag of a physical group"));
    names.push(readQuoted(scanner));
  }
  if (names.length === 0) return;
  fieldData.set("physical_names", { values: names, components: 1 });
  fieldData.set("physical_tags", { values: Int32Array.from(tags), components: 1 });
  fieldData.set("physical_dimensions", { values: Int32Array.from(dimensions), components: 1 });
}

/** Notes the physical groups in `$Entities` or `$PartitionedEntities`, and gives the ghost entities. */
export function readEntities(
  input: GmshInput,
  isPartitioned: boolean,
  groups: EntityGroups,
): number[] {
  const what = "an entity", int = (): number => input.read("int", what);
  const list = (width = 1): number[] => {
    const count = width * input.read("size", what);
    input.require(count, input.bytesOf("int"), "tags");
    return Array.from({ length: count }, int);
  };
  input.endLine();
  let ghosts: number[] = [];
  if (isPartitioned) {
    input.read("size", "the partitions");
    // Each tag is followed by a partition.
    ghosts = list(2).filter((_, i) => i % 2 === 0);
  }
  const counts = Array.from({ length: 4 }, () => input.read("size", "the entities"));
  counts.forEach((count, dimension) => {
    for (let left = count; left > 0; left--) {
      const tag = int();
      const [parentDimension] = isPartitioned ? [int(), int(), list()] : [dimension];
      for (let k = dimension === 0 && input.version > 4 ? 3 : 6; k > 0; k--) {
        input.read("double", what);
      }
      // A sign gives the entity's direction in the group. Seams between partitions are in none.
      const own = list().map(Math.abs);
      groups.set(entityKey(dimension, tag), parentDimension === dimension ? own : []);
      if (dimension > 0) list(); // The entities that bound it.
    }
  });
  return ghosts;
}
