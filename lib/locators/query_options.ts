/** The checks of the options of locators' queries. */
import { checkObject } from "../core/checks.ts";
import { defineOptions, type OptionCheck, type OptionRules, rule } from "../core/options.ts";
import { THREAD_RULES } from "../parallel/run.ts";
import type { FindCellOptions, InsideOptions, RayOptions } from "./cell_results.ts";

/** The default of a single query, which its check knows at a glance. */
export const NO_OPTIONS: Record<never, never> = Object.freeze({});

/**
 * `defineOptions` for a query that takes well under a microsecond. Its one usual option is checked
 * on use, so the rules are only looked up if there is any other.
 */
export function defineQueryOptions<Options>(
  usual: keyof Options,
  rules: OptionRules<Options>,
): OptionCheck<Options> {
  const check = defineOptions(rules, { isSingleQuery: true });
  return (call, options) => {
    if (options === NO_OPTIONS) return options;
    for (const name in checkObject("options", options)) {
      if (name as string !== usual) return check(call, options);
    }
    return options;
  };
}

// Single queries share these types with batches, but seldom look at `threads`.
const SHARED = { ...THREAD_RULES, threads: rule.checkedOnUse };

export const checkFindOptions: OptionCheck<FindCellOptions> = defineQueryOptions<FindCellOptions>(
  "tolerance",
  { ...SHARED, tolerance: rule.checkedOnUse },
);

/** For rays, planes and closest points, which differ in whether the radius may be infinite. */
export const checkRadiusOptions: OptionCheck<RayOptions> = defineQueryOptions<RayOptions>(
  "radius",
  { ...SHARED, radius: rule.checkedOnUse },
);

export const checkInsideOptions: OptionCheck<InsideOptions> = defineQueryOptions<InsideOptions>(
  "allowOpen",
  { ...SHARED, allowOpen: rule.checkedOnUse },
);
