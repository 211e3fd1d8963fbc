import { defineOptions, rule } from "../core/options.ts";
import { meshFormatToRead } from "./choose_format.ts";
import type { SelectionOptions } from "./formats/selection_options.ts";
import { READ_RULES, readInput } from "./read_input.ts";
import type { MeshFormat, ReadMeshOptions } from "./read_mesh.ts";
import { contentsOf } from "./read_selection.ts";
import type { FileInput } from "./source/open_source.ts";

/** What {@linkcode describeFile} finds. */
export interface FileDescription {
  /** The format, as the option `format` names it. */
  readonly format: MeshFormat;
  /** The time of each step; empty if the file has none. */
  readonly times: number[];
  /** The names that the option `blocks` takes: blocks of elements, then patches and sets. */
  readonly blocks: string[];
  /** The names of the point fields. */
  readonly pointFields: string[];
  /** The names of the cell fields, without `block`. */
  readonly cellFields: string[];
}

const checkOptions = defineOptions<ReadMeshOptions>({ ...READ_RULES, format: rule.checkedOnUse });

/**
 * The format, times, blocks and fields of any file that {@linkcode readMesh} opens. Of a format that
 * has an index, only the index is read.
 *
 * @example
 * ```ts
 * import { describeFile } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const csv = new TextEncoder().encode("x,y,z,heat\n0,0,0,20\n");
 * assertEquals((await describeFile(csv, { format: "csv" })).pointFields, ["heat"]);
 * ```
 */
export async function describeFile(
  input: FileInput,
  options: Omit<ReadMeshOptions, keyof SelectionOptions> = {},
): Promise<FileDescription> {
  const { format: asked } = checkOptions("describeFile", options);
  return await readInput(
    input,
    { ...options, step: undefined, blocks: undefined, fields: undefined },
    (source) => meshFormatToRead(source, asked),
    async (format, source) => {
      const { times, blocks, pointFields, cellFields } = await contentsOf(format, source);
      return { format: format.name as MeshFormat, times, blocks, pointFields, cellFields };
    },
  );
}
