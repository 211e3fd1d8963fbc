/** The base of every error that input can cause. Anything else thrown is a bug. */
export class MeshframeError extends Error {
  /** The class name, as shown in stack traces. */
  override name = "MeshframeError";
}

/** A file or byte string does not follow its format. */
export class FormatError extends MeshframeError {
  /** The class name, as shown in stack traces. */
  override name = "FormatError";
}

/** Points, cells or fields do not fit together, or do not suit the operation. */
export class InvalidMeshError extends MeshframeError {
  /** The class name, as shown in stack traces. */
  override name = "InvalidMeshError";
}

/** The input is larger or deeper than a documented limit. */
export class LimitError extends MeshframeError {
  /** The class name, as shown in stack traces. */
  override name = "LimitError";
}
