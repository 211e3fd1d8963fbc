import type { EnvelopeReader, Signature } from "../../../codec/bytes/envelope.ts";
import { quote } from "../../source/source.ts";
import { ARRAY_TYPES, type Column } from "./columns.ts";
import { MOST_DIGITS, MOST_PLACES } from "./decimals.ts";

export const SIGNATURE: Signature = { magic: "MF2M", version: 1 };

/** The JSON that says what the lanes of a file hold. */
export interface Header {
  /** Whether lanes that restore the original numbering come first. */
  readonly keepOrder: boolean;
  readonly positions: Column;
  readonly pointFields: readonly (Column & { readonly name: string })[];
  readonly cellFields: readonly (Column & { readonly name: string })[];
}

export function readHeader(reader: EnvelopeReader): Header {
  const header = parse(reader.block("the header"));
  const refuse = (expected: string, found: unknown): Error =>
    reader.error(`${expected} in the header`, quote(`${JSON.stringify(found)}`));
  if (typeof header?.keepOrder !== "boolean") throw refuse("JSON with keepOrder", header);
  const { positions, pointFields, cellFields } = header;
  if (!isColumn(positions) || positions.type !== "float64" || positions.components !== 3) {
    throw refuse("positions of three doubles", positions);
  }
  for (const fields of [pointFields, cellFields]) {
    if (!Array.isArray(fields)) throw refuse("a list of fields", fields);
    const names = new Set<string>();
    for (const field of fields) {
      if (!isColumn(field)) throw refuse("a field of a known type and coding", field);
      if (typeof field.name !== "string" || names.has(field.name)) {
        throw refuse("a new field name", field.name);
      }
      names.add(field.name);
    }
  }
  return header;
}

function parse(bytes: Uint8Array): Header | undefined {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    return undefined;
  }
}

function isColumn(column: Column | undefined): boolean {
  if (!column || !isWhole(column.components, 1, 2 ** 31 - 1)) return false;
  const { type } = column;
  if (column.coding === "dictionary") {
    return type === "utf8" && Array.isArray(column.strings) &&
      column.strings.every((text) => text === null || typeof text === "string");
  }
  if (typeof type !== "string" || !Object.hasOwn(ARRAY_TYPES, type)) return false;
  const isFloat = type.startsWith("float"), isWide = type.endsWith("64");
  switch (column.coding) {
    case "integer":
      return !isFloat && !isWide;
    case "single":
      return isFloat;
    case "halves":
      return isWide;
    case "decimal":
      return isFloat && isWhole(column.places, 0, MOST_PLACES);
    case "scientific":
      return type === "float64" && isWhole(column.digits, 1, MOST_DIGITS) &&
        isWhole(column.exponent, -324, 0);
    case "grid":
      return type === "float64" && column.components === 3 && Array.isArray(column.origin) &&
        column.origin.length === 3 && [...column.origin, column.step].every(Number.isFinite);
    default:
      return false;
  }
}

function isWhole(value: number, min: number, max: number): boolean {
  return Number.isInteger(value) && value >= min && value <= max;
}
