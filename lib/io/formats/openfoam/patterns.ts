/**
 * Matches the regular expressions that stand for patch names. It follows sets of positions instead
 * of backtracking, so that no pattern in a file can take exponential time.
 */

const TOKEN = /\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\{\d+,?\d*\}|./gs;
const MOST_PATTERN_LENGTH = 4096;
const CLASSES: Record<string, string> = {
  digit: "0-9",
  alpha: "A-Za-z",
  alnum: "A-Za-z0-9",
  upper: "A-Z",
  lower: "a-z",
};

/** Where in the name a part of the pattern can end, if it starts at `start`. */
type Matcher = (start: number) => readonly number[];

/** Whether the pattern matches all of the name. One that is not valid matches nothing. */
export function matchesPattern(pattern: string, name: string): boolean {
  if (pattern.length > MOST_PATTERN_LENGTH) return false;
  const ignoresCase = pattern.startsWith("(?i)");
  const tokens = [...pattern.slice(ignoresCase ? 4 : 0).replaceAll("(?:", "(").match(TOKEN) ?? []];
  let next = 0;

  function alternatives(): Matcher {
    const choices: Matcher[][] = [[]];
    for (let token; (token = tokens[next++]) !== undefined && token !== ")";) {
      const parts = choices.at(-1)!, counts = countsOf(token);
      if (token === "|") choices.push([]);
      else if (counts && parts.length > 0) parts.push(repeat(parts.pop()!, counts, name.length));
      else if (token === "(") parts.push(alternatives());
      else if (token !== "^" && token !== "$") parts.push(character(token));
    }
    return memoize((start) => choices.flatMap((parts) => parts.reduce(advance, [start])));
  }

  function character(token: string): Matcher {
    const spelled = token.replace(/\[:(\w+):\]/g, (_, kind) => CLASSES[kind] ?? "");
    const test = new RegExp(spelled, ignoresCase ? "i" : "");
    return (start) => start < name.length && test.test(name[start]) ? [start + 1] : [];
  }

  try {
    return alternatives()(0).includes(name.length);
  } catch {
    return false;
  }
}

/** The least and most repeats that a quantifier allows. */
function countsOf(token: string): number[] | undefined {
  const [, least, comma, most] = /^\{(\d+)(,?)(\d*)\}$/.exec(token) ?? [];
  if (least) return [+least, comma ? +(most || Infinity) : +least];
  return { "*": [0, Infinity], "+": [1, Infinity], "?": [0, 1] }[token];
}

function advance(starts: number[], part: Matcher): number[] {
  return [...new Set(starts.flatMap(part))];
}

function repeat(part: Matcher, [least, most]: number[], nameLength: number): Matcher {
  return memoize((start) => {
    const ends = least === 0 ? [start] : [];
    // More repeats than characters can only be empty ones, which change nothing.
    for (let count = 1, reached = [start]; count <= Math.min(most, nameLength + 1); count++) {
      reached = advance(reached, part);
      if (count >= least || count > nameLength) ends.push(...reached);
    }
    return ends;
  });
}

function memoize(match: Matcher): Matcher {
  const known: number[][] = [];
  return (start) => known[start] ??= [...new Set(match(start))];
}
