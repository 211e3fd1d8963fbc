import { describe } from "./checks.ts";
import { MeshframeError } from "./errors.ts";

/** Returns an option that is true, false or absent. The string "false" would count as true. */
export function checkFlag(name: string, value: unknown): boolean {
  if (typeof value === "boolean" || value === undefined) return value ?? false;
  throw new MeshframeError(`${name} must be true or false, found ${describe(value)}`);
}
