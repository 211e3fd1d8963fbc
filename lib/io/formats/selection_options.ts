import { type OptionRules, rule } from "../../core/options.ts";

/** Which part of a file to read. */
export interface SelectionOptions {
  /** The index of a time step. Default: the last; for the `TimeStep` arrays of VTK XML, the first. */
  readonly step?: number;
  /** The blocks, patches or sets, by name. Default: all blocks of elements. */
  readonly blocks?: readonly string[];
  /** The point and cell fields, by name. Default: all. */
  readonly fields?: readonly string[];
}

export const SELECTION_RULES: OptionRules<SelectionOptions> = {
  step: rule.integer(0),
  blocks: rule.names,
  fields: rule.names,
};
