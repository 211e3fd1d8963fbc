import type { NumericArray } from "../../../core/arrays.ts";
import { allocateScalars, type ScalarType } from "../../source/scalar_types.ts";
import type { Scanner } from "../../text/scanner.ts";
import { roundUnlessHarmful } from "../../text/single_precision.ts";

const SLICE_VALUES = 1 << 18;

/** Reports that more bytes of the file are dealt with. Rejects if the read was aborted. */
export type Advance = (byteCount: number) => Promise<void>;

/** What to read of one array, in either syntax and any encoding. */
export interface ArrayRequest {
  /** The array's name in messages. */
  readonly what: string;
  /** How many values there must be. */
  readonly count: number;
  /** The type to convert them to. Default: the file's. */
  readonly as?: "Float64" | "Int32" | "UInt8";
  /** For coordinates: how many values make a point. Default: 1. */
  readonly components?: number;
  /** How many zeros to put before them. */
  readonly lead?: number;
}

/** Reads values written as text and declared to be of `type`. */
export async function readAsciiValues(
  scanner: Scanner,
  type: ScalarType,
  request: ArrayRequest,
  advance: Advance,
): Promise<NumericArray> {
  const { what, count, as = type, lead = 0 } = request;
  scanner.requireRoom(count, what);
  const values = allocateScalars(as, lead + count);
  for (let start = lead; start < values.length; start += SLICE_VALUES) {
    const before = scanner.at;
    scanner.fill(values.subarray(start, start + SLICE_VALUES), what);
    await advance(scanner.at - before);
  }
  if (type === "Float32" && values instanceof Float64Array) {
    roundUnlessHarmful(values, request.components ?? 1);
  }
  return values;
}
