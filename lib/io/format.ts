/**
 * How a file format describes itself, in the `format.ts` of its folder. That file is loaded with
 * the library, so it imports its readers and writers only when they are called.
 */
import type { Table } from "apache-arrow";
import type { DataSet } from "../data/data_set.ts";
import type { RegularGrid } from "../data/grid/regular_grid.ts";
import type { HyperTreeGrid } from "../data/hypertree/hyper_tree_grid.ts";
import type { Mesh } from "../data/mesh/mesh.ts";
import type { TimeStep } from "../data/series/series.ts";
import type { FormatWriteOptions } from "./format_options.ts";
import type { Hdf5Group } from "./hdf5/group.ts";
import type { OutputFiles } from "./source/output_files.ts";
import type { Chunks } from "./source/save.ts";
import type { Source } from "./source/source.ts";

/** The checked options of one write. */
export interface WriteSettings extends FormatWriteOptions {
  readonly compress: boolean;
  readonly ascii: boolean;
  /** Tells the user of something that the file will not hold. */
  readonly warn: (message: string) => void;
}

/** What a file holds, found without reading its bulk data. */
export interface Contents {
  /** The time of each step; empty if the file has none. */
  readonly times: number[];
  /** The names that the option `blocks` takes: blocks of elements, then patches and sets. */
  readonly blocks: string[];
  /** The names of the point fields. */
  readonly pointFields: string[];
  /** The names of the cell fields, without `block`. */
  readonly cellFields: string[];
}

/** Reads a file of whatever format, for one that lists other files. */
export interface AnyFormat {
  /** Leaves out, with no error, those of the option `fields` that the file lacks. */
  readMesh(source: Source): Promise<Mesh>;
  describe(source: Source): Promise<Contents>;
}

/** What a format may be able to do. A reader finds the user's options in `source.options`. */
export interface Operations {
  readMesh(source: Source, any: AnyFormat): Promise<Mesh>;
  /** A format that has this honours the options `step`, `blocks` and `fields` in `readMesh`. */
  describe(source: Source, any: AnyFormat): Promise<Contents>;
  /** The times that `describe` gives, for a format that finds them at far less cost. */
  readTimes(source: Source): Promise<number[]>;
  readGrid(source: Source): Promise<RegularGrid>;
  readHyperTreeGrid(source: Source): Promise<HyperTreeGrid>;
  readTable(source: Source): Promise<Table>;
  /** A table whose coordinates are the column `position`. */
  readPoints(source: Source): Promise<Table>;
  /** Gives the main file. Any other goes through `output`. */
  writeMesh(mesh: Mesh, settings: WriteSettings, output: OutputFiles): Promise<Chunks>;
  /** There is at least one step, and their times rise. */
  writeSeries(
    steps: AsyncIterable<TimeStep<DataSet>>,
    settings: WriteSettings,
    output: OutputFiles,
  ): Promise<Chunks>;
  writeGrid(grid: RegularGrid, settings: WriteSettings): Promise<Chunks>;
  writeHyperTreeGrid(grid: HyperTreeGrid, settings: { compress: boolean }): Promise<Chunks>;
  writeTable(table: Table): Promise<Chunks>;
}

export type Operation = keyof Operations;

/** How the files of a format are told from others, and opened. */
export interface Traits {
  /** Extensions other than the name under which the format is exported. */
  readonly aliases?: readonly string[];
  /** Extensions that are read as this format, but too vague to be written as it. */
  readonly readAliases?: readonly string[];
  /** Claims a file that no signature can tell. It is asked before any signature is tried. */
  readonly recognize?: (source: Source) => boolean | Promise<boolean>;
  /** Claims an HDF5 file by what it holds. Such a format should also load on demand. */
  readonly recognizeHdf5?: (root: Hdf5Group) => boolean;
  /** Matches the start of a file, one character per byte, and that of no other format. */
  readonly signature?: RegExp;
  /** As `signature`, but tried last, since other text, such as a table, may match by chance. */
  readonly weakSignature?: RegExp;
  /** Whether a file that it claims is still open to `readTable`, as rows below a header. */
  readonly mayBeTable?: boolean;
  /** Whether it gets the tables or hypertree grids that no other format claims. */
  readonly isFallback?: boolean;
  /**
   * For a format that is a folder: given the names in one, the path within it of the file that the
   * reader is handed, or undefined. The whole folder is then open to it as companion files.
   */
  readonly findEntry?: (
    names: readonly string[],
    namesBelow: (path: string) => readonly string[],
  ) => string | undefined;
  /** Whether its readers leave parts of the file out of memory. Otherwise all is loaded first. */
  readonly loadsOnDemand?: boolean;
}

/** A format with the operations `Has`. The types of the `format` options follow from these. */
export type Format<Has extends Operation = never> =
  & Traits
  & Partial<Operations>
  & Pick<Operations, Has>;
