import { MeshframeError } from "../core/errors.ts";
import { defineOptions, rule } from "../core/options.ts";
import { byKind, checkDataSet, type DataSet } from "../data/data_set.ts";
import { type FormatName, FORMATS, formatToWrite } from "./choose_format.ts";
import type { WriteSettings } from "./format.ts";
import { FORMAT_WRITE_RULES, type FormatWriteOptions, pickOptions } from "./format_options.ts";
import type { TwoWordsWriteOptions } from "./formats/twm/options.ts";
import { OutputFiles } from "./source/output_files.ts";
import { type Chunks, type Destination, nameOf } from "./source/save.ts";

/** Options of {@linkcode writeMesh}. */
export interface WriteMeshOptions extends TwoWordsWriteOptions {
  /** The format to write. Default: the extension of the path. */
  readonly format?: FormatName<"writeMesh" | "writeGrid" | "writeHyperTreeGrid">;
  /** Whether the arrays of a VTK XML or HDF5 file are compressed with zlib. Default: true. */
  readonly compress?: boolean;
  /** Whether a format that has both forms is written as text. Default: false. */
  readonly ascii?: boolean;
  /** Told of what the format cannot hold. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

const checkOptions = defineOptions<WriteMeshOptions>({
  ...FORMAT_WRITE_RULES,
  format: rule.checkedOnUse,
  compress: rule.flag,
  ascii: rule.flag,
  onWarning: rule.callback,
});

const WRITABLE = FORMATS.filter((each) =>
  each.writeMesh ?? each.writeGrid ?? each.writeHyperTreeGrid
);

/**
 * Writes any data set with its fields, and warns of whatever the format cannot hold. A path
 * that ends in `.gz` is gzipped. A write that fails leaves any file already there as it was.
 */
export async function writeMesh(
  destination: Destination,
  mesh: DataSet,
  options: WriteMeshOptions = {},
): Promise<void> {
  const name = nameOf(destination);
  checkDataSet(mesh);
  checkOptions("writeMesh", options);
  const { writeMesh, writeGrid, writeHyperTreeGrid } = formatToWrite(
    WRITABLE,
    name,
    options.format,
  );
  const settings = writeSettingsOf(name, options);
  await OutputFiles.save(destination, (output) => {
    const asCells = (source: DataSet, kind: string): Promise<Chunks> => {
      if (writeMesh) return writeMesh(source.toMesh(), settings, output);
      const expected = writeGrid ? "RegularGrid" : "HyperTreeGrid";
      throw new MeshframeError(`${name}: expected a ${expected}, found a ${kind}; use .vtu`);
    };
    return byKind(mesh, {
      mesh: (mesh) => asCells(mesh, "Mesh"),
      regularGrid: (grid) => writeGrid?.(grid, settings) ?? asCells(grid, "RegularGrid"),
      // Where a format holds both, the leaves are written, so that `readMesh` opens the file.
      hyperTreeGrid: (grid) =>
        writeHyperTreeGrid && !writeMesh
          ? writeHyperTreeGrid(grid, settings)
          : asCells(grid, "HyperTreeGrid"),
    });
  });
}

/** What a writer gets of the checked options of a write to `name`. */
export function writeSettingsOf(
  name: string,
  options: Omit<WriteMeshOptions, "format">,
): WriteSettings {
  const { compress = true, ascii = false, onWarning = console.warn } = options;
  return {
    ...pickOptions<FormatWriteOptions>(FORMAT_WRITE_RULES, options),
    compress,
    ascii,
    warn: (message) => onWarning(`${name}: ${message}`),
  };
}
