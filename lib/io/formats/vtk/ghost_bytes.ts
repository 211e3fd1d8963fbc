import type { Fields } from "../../../data/fields/field.ts";
import { GHOST_FIELD, ghostBits } from "../../../data/fields/ghost_field.ts";

/** The fields with their marks of ghosts as bytes, the only type in which VTK heeds them. */
export function withGhostBytes(fields: Fields): Fields {
  const bits = ghostBits(fields);
  if (!bits || bits instanceof Uint8Array) return fields;
  return new Map(fields).set(GHOST_FIELD, { values: Uint8Array.from(bits), components: 1 });
}
