/** The arithmetic of a DataItem of the type Function. It is parsed here; nothing is ever run. */
import { allocate } from "../../../core/shared_memory.ts";
import { joinArrays } from "../../../data/mesh/append_meshes.ts";
import { quote, type Source } from "../../source/source.ts";

const TOKEN = /\$\w+|[a-z_]\w*|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|\S/gi;
const MOST_TOKENS = 500;
const { abs, sqrt, exp, log, sin, cos, tan, asin, acos, atan } = Math;
const FUNCTIONS = new Map(
  Object.entries({ abs, sqrt, exp, log, sin, cos, tan, asin, acos, atan, join: Number }),
);
const OPERATORS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

/** `$0` is the first operand. Commas interlace arrays, and semicolons lay them end to end. */
export function evaluate(
  source: Source,
  at: number,
  expression: string,
  operands: Float64Array[],
): Float64Array {
  const tokens = expression.toLowerCase().match(TOKEN) ?? [];
  let next = 0;
  const refuse = (expected: string): never => {
    throw source.error(
      at,
      `${expected} in the function ${quote(expression)}`,
      quote(tokens[next] ?? ""),
    );
  };
  const accept = (marks: string): string | undefined =>
    tokens[next]?.length === 1 && marks.includes(tokens[next]) ? tokens[next++] : undefined;
  /** An array as long as the longest of `arrays`, which must be that long or single numbers. */
  const resultFor = (arrays: Float64Array[], width = 1): Float64Array => {
    const length = arrays.find(({ length }) => length !== 1)?.length ?? 1;
    if (arrays.some((array) => array.length !== 1 && array.length !== length)) {
      refuse("arrays of one length");
    }
    source.reserveDecompressed(at, 8 * length * width);
    return allocate(Float64Array, length * width);
  };
  const combine = (
    a: Float64Array,
    b: Float64Array,
    operate: (a: number, b: number) => number,
  ): Float64Array => {
    const result = resultFor([a, b]);
    for (let i = 0; i < result.length; i++) result[i] = operate(a[i % a.length], b[i % b.length]);
    return result;
  };
  const chain = (marks: string, operand: () => Float64Array) => (): Float64Array => {
    let value = operand();
    for (let mark; (mark = accept(marks));) value = combine(value, operand(), OPERATORS[mark]);
    return value;
  };
  const list = (marks: string, operand: () => Float64Array): Float64Array[] => {
    const parts = [operand()];
    while (accept(marks)) parts.push(operand());
    return parts;
  };
  const factor = (): Float64Array => {
    if (accept("-")) return combine(factor(), Float64Array.of(-1), OPERATORS["*"]);
    const token = tokens[next] ?? "", apply = FUNCTIONS.get(token);
    if (apply) next++;
    if (accept("(")) {
      const value = whole();
      if (!accept(")")) refuse('")"');
      return apply && token !== "join" ? combine(value, value, apply) : value;
    }
    const value = token[0] === "$"
      ? operands[Number(token.slice(1))]
      : /^\.?\d/.test(token) && Float64Array.of(Number(token));
    if (!value) return refuse("a number, an operand or a known function");
    next++;
    return value;
  };
  const sum = chain("+-", chain("*/", factor));
  const interlaced = (): Float64Array => {
    const parts = list(",#", sum), width = parts.length;
    if (width === 1) return parts[0];
    const result = resultFor(parts, width);
    parts.forEach((part, k) => {
      for (let i = 0, at = k; at < result.length; i++, at += width) {
        result[at] = part[i % part.length];
      }
    });
    return result;
  };
  const whole = (): Float64Array => {
    const parts = list(";|", interlaced);
    if (parts.length === 1) return parts[0];
    for (const part of parts) source.reserveDecompressed(at, part.byteLength);
    return joinArrays(Float64Array, parts);
  };
  if (tokens.length > MOST_TOKENS) refuse(`at most ${MOST_TOKENS} terms`);
  const result = whole();
  return next < tokens.length ? refuse("an operator") : result;
}
