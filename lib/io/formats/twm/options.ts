import { type OptionRules, rule } from "../../../core/options.ts";

/** Options for `.twm` files. */
export interface TwoWordsWriteOptions {
  /** In a `.twm` file, how far each coordinate may move. Default: 0, which is lossless. */
  readonly maxError?: number;
  /**
   * Whether a `.twm` file keeps the ids of points and triangles, which costs several times what the
   * connectivity does. Default: true if lossless, else false.
   */
  readonly keepOrder?: boolean;
}

/** The writer checks them, since other formats pass over whatever they are. */
export const TWO_WORDS_RULES: OptionRules<TwoWordsWriteOptions> = {
  maxError: rule.checkedOnUse,
  keepOrder: rule.checkedOnUse,
};
