/** The extension of a path in lower case, without its dot or a `.gz` after it; empty if none. */
export function extensionOf(path: string): string {
  return /\.([^./\\]*)$/.exec(path.replace(/\.gz$/i, ""))?.[1].toLowerCase() ?? "";
}
