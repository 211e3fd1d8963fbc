/** Choosing fields by name. */
import { describe, listNames } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { DEGREES_FIELD } from "../mesh/degrees.ts";
import { WEIGHTS_FIELD } from "../mesh/rational_weights.ts";
import type { Field, Fields } from "./field.ts";
import { GHOST_FIELD } from "./ghost_field.ts";

/** @ignore The fields of a data set's points and cells. */
export interface RowFields {
  readonly pointFields: Fields;
  readonly cellFields: Fields;
}

/** Fields that say what the cells are, and so are no quantities. */
export const STRUCTURAL_FIELDS: readonly string[] = [GHOST_FIELD, DEGREES_FIELD, WEIGHTS_FIELD];

/** The error for a name that is not there, which lists those that are. */
export function missingField(
  { pointFields, cellFields }: RowFields,
  name: string,
  at?: "points" | "cells",
): MeshframeError {
  return new MeshframeError(
    `There is no ${at ? `${at.slice(0, -1)} ` : ""}field ${describe(name)}; ` +
      `point fields: ${listNames(pointFields.keys())}; cell fields: ${
        listNames(cellFields.keys())
      }`,
  );
}

/** Checks that `names` are all there, then gives each field a new name, or drops it by undefined. */
export function mapNames(
  source: RowFields,
  names: readonly string[],
  newName: (name: string) => string | undefined,
): RowFields {
  for (const name of names) {
    if (source.pointFields.has(name) || source.cellFields.has(name)) continue;
    throw missingField(source, name);
  }
  const [pointFields, cellFields] = [source.pointFields, source.cellFields].map((fields) => {
    const renamed = new Map<string, Field>();
    for (const [old, field] of fields) {
      const name = newName(old);
      if (name === undefined) continue;
      if (renamed.has(name)) {
        throw new MeshframeError(`Two fields would be named ${describe(name)}`);
      }
      renamed.set(name, field);
    }
    return renamed;
  });
  return { pointFields, cellFields };
}
