import { checkInteger, describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { forestOf, type HyperTreeGrid } from "../data/hypertree/hyper_tree_grid.ts";
import { checkOptions, readInput, type ReadOptions } from "./read_options.ts";
import { extensionOf } from "./registry.ts";
import type { FileInput } from "./source/load.ts";
import { type Destination, nameOf, save } from "./source/save.ts";

/** Options of {@linkcode readHyperTreeGrid}. */
export interface ReadHyperTreeGridOptions extends ReadOptions {
  /** Leaves out the cells below this level, the roots being level 0. Default: none. */
  readonly maxDepth?: number;
}

/** Options of {@linkcode writeHyperTreeGrid}. */
export interface WriteHyperTreeGridOptions {
  /** The format to write. Default: the extension of the path. */
  readonly format?: "htg" | "arrow";
  /** Whether a `.htg` file is compressed with zlib. Default: true. */
  readonly compress?: boolean;
}

/**
 * Reads a hypertree grid from VTK's `.htg`, versions 0 to 2, or from an `.arrow` file written by
 * {@linkcode writeHyperTreeGrid}.
 *
 * @throws {FormatError} if the file is cut short or inconsistent, naming the line or byte.
 * @throws {LimitError} if a tree is deeper than level 32, or the file is over one of the limits.
 */
export async function readHyperTreeGrid(
  input: FileInput,
  options: ReadHyperTreeGridOptions = {},
): Promise<HyperTreeGrid> {
  const maxDepth = options?.maxDepth;
  if (maxDepth !== undefined) checkInteger("maxDepth", maxDepth, 0);
  const grid = await readInput(input, options, async (source) => {
    if (!source.head.startsWith("ARROW1")) {
      return (await import("./formats/htg/xml_reader.ts")).readHtg(source);
    }
    await source.load();
    return (await import("./formats/htg/stored.ts")).readStoredGrid(source);
  });
  return maxDepth === undefined ? grid : grid.limitDepth(maxDepth);
}

/**
 * Writes a hypertree grid with its mask and all its fields as `.htg` (version 2) or `.arrow`. A
 * write that fails leaves any file already there as it was.
 */
export async function writeHyperTreeGrid(
  destination: Destination,
  grid: HyperTreeGrid,
  options: WriteHyperTreeGridOptions = {},
): Promise<void> {
  forestOf(grid); // Refuses anything but a grid.
  checkOptions(options, []);
  const name = nameOf(destination), { format = extensionOf(name), compress = true } = options;
  if (format !== "htg" && format !== "arrow") {
    throw new MeshframeError(
      `${name}: expected an extension or format option of htg or arrow, found ${describe(format)}`,
    );
  }
  const chunks = format === "htg"
    ? (await import("./formats/htg/xml_writer.ts")).writeHtg(grid, compress)
    : (await import("./formats/htg/stored.ts")).writeStoredGrid(grid);
  await save(destination, chunks);
}
