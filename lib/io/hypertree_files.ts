import { describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { defineOptions, rule } from "../core/options.ts";
import type { WarningOptions } from "../core/warnings.ts";
import { forestOf, type HyperTreeGrid } from "../data/hypertree/hyper_tree_grid.ts";
import {
  fallbackOf,
  type FormatName,
  formatOfContent,
  formatsWith,
  namesOf,
} from "./choose_format.ts";
import type { FormatReadOptions } from "./format_options.ts";
import { READ_RULES, readInput, type ReadOptions } from "./read_input.ts";
import { extensionOf } from "./source/extension.ts";
import type { FileInput } from "./source/open_source.ts";
import { type Destination, nameOf, save } from "./source/save.ts";

/** Options of {@linkcode readHyperTreeGrid}. */
export interface ReadHyperTreeGridOptions extends ReadOptions {
  /** Leaves out the cells below this level, the roots being level 0. Default: none. */
  readonly maxDepth?: number;
}

/** Options of {@linkcode writeHyperTreeGrid}. */
export interface WriteHyperTreeGridOptions extends WarningOptions {
  /** The format to write. Default: the extension of the path. */
  readonly format?: FormatName<"writeHyperTreeGrid">;
  /** Whether a `.htg` file is compressed with zlib. Default: true. */
  readonly compress?: boolean;
}

const checkReadOptions = defineOptions<ReadHyperTreeGridOptions & FormatReadOptions>({
  ...READ_RULES,
  maxDepth: rule.integer(0),
});

const checkWriteOptions = defineOptions<WriteHyperTreeGridOptions>({
  format: rule.checkedOnUse,
  compress: rule.checkedOnUse,
});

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
  const { maxDepth } = checkReadOptions("readHyperTreeGrid", options);
  const formats = formatsWith("readHyperTreeGrid");
  const grid = await readInput(
    input,
    options,
    async (source) => await formatOfContent(formats, source) ?? fallbackOf(formats),
    (format, source) => format.readHyperTreeGrid(source),
  );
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
  checkWriteOptions("writeHyperTreeGrid", options);
  const name = nameOf(destination),
    { format: asked = extensionOf(name), compress = true } = options;
  const formats = formatsWith("writeHyperTreeGrid"),
    format = formats.find((each) => each.name === asked);
  if (!format) {
    throw new MeshframeError(
      `${name}: expected an extension or format option of ${namesOf(formats)}, found ${
        describe(asked)
      }`,
    );
  }
  await save(destination, await format.writeHyperTreeGrid(grid, { compress }));
}
