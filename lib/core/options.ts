import { describe } from "./checks.ts";
import { MeshframeError } from "./errors.ts";

/** Returns `options` if it is an object. A bare radius or mask in its place would go unheeded. */
export function requireOptions<Options>(options: Options): Options {
  if (typeof options === "object" && options !== null && !("length" in options)) return options;
  throw new MeshframeError(`Expected an object of options, found ${describe(options)}`);
}
