/** The options that the public calls only check, and hand on to readers and writers. */
import type { OptionRules } from "../core/options.ts";
import { SELECTION_RULES, type SelectionOptions } from "./formats/selection_options.ts";
import { TABLE_RULES, type TableOptions } from "./formats/table/options.ts";
import { TWO_WORDS_RULES, type TwoWordsWriteOptions } from "./formats/twm/options.ts";

/** What a reader finds in `source.options`. */
export type FormatReadOptions = TableOptions & SelectionOptions;

export const FORMAT_READ_RULES: OptionRules<FormatReadOptions> = {
  ...TABLE_RULES,
  ...SELECTION_RULES,
};

/** What a writer finds in its settings, beside those that all share. */
export type FormatWriteOptions = TwoWordsWriteOptions;

export const FORMAT_WRITE_RULES: OptionRules<FormatWriteOptions> = { ...TWO_WORDS_RULES };

/** A copy of the options that `rules` name, which later changes by the caller cannot reach. */
export function pickOptions<Options>(rules: OptionRules<Options>, options: Options): Options {
  const names = Object.keys(rules) as (keyof Options)[];
  return Object.fromEntries(names.map((name) => [name, options[name]])) as Options;
}
