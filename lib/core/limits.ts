import { LimitError, MeshframeError } from "./errors.ts";

/** Bounds on what one read may use. `Infinity` lifts a bound. */
export interface Limits {
  /** The size of a file or download, with the pieces it names, in bytes. Default: 16 GiB. */
  readonly fileBytes: number;
  /** The bytes that gzip, compressed arrays and structured grids expand to. Default: 16 GiB. */
  readonly decompressedBytes: number;
  /** How deeply XML elements may nest. Default: 64. */
  readonly xmlDepth: number;
  /** The polynomial order of a Lagrange or Bezier cell. Default: 20. */
  readonly cellOrder: number;
}

const DEFAULT_LIMITS: Limits = {
  fileBytes: 2 ** 34,
  decompressedBytes: 2 ** 34,
  xmlDepth: 64,
  cellOrder: 20,
};

/** Fills in the defaults, and refuses unknown names and values that are not positive. */
export function resolveLimits(overrides: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(overrides)) {
    if (!Object.hasOwn(limits, name)) {
      const known = Object.keys(limits).join(", ");
      throw new MeshframeError(`limits: expected one of ${known}, found "${name}"`);
    }
    if (value === undefined) continue;
    if (typeof value !== "number" || !(value > 0)) {
      throw new MeshframeError(`limits.${name}: expected a positive number, found ${value}`);
    }
    limits[name as keyof Limits] = value;
  }
  return limits;
}

/** Throws a `LimitError` if `value` is over the named limit. `where` is only called then. */
export function checkLimit(
  limits: Limits,
  name: keyof Limits,
  value: number,
  where: () => string,
): void {
  if (value <= limits[name]) return;
  throw new LimitError(
    `${where()}: expected ${name} of at most ${limits[name]}, found ${value}; ` +
      `raise the option limits.${name} to read this file`,
  );
}
