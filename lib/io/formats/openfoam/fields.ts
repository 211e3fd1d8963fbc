/** The values of a field on the cells, patches or points of one piece. */
import { checkMemory } from "../../../core/memory_limit.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { joinArrays } from "../../../data/mesh/append_meshes.ts";
import { quote, type Source } from "../../source/source.ts";
import {
  Dictionary,
  DictionaryParser,
  type Entry,
  Repeated,
  Unevaluated,
  WIDTHS,
} from "./dictionary.ts";
import { matchesPattern } from "./patterns.ts";
import type { PieceRows } from "./piece.ts";
import type { Patch } from "./poly_mesh.ts";
import type { FoamScanner } from "./scanner.ts";

/** Where xx yy zz xy yz xz lie in OpenFOAM's xx xy xz yy yz zz. */
const SYMMETRIC_PLACES = [0, 3, 5, 1, 4, 2];

export interface FieldKind {
  readonly on: "vol" | "point" | "surface";
  readonly components: number;
}

/** Undefined for a class that is no field of a mesh. */
export function fieldKindOf(className: string): FieldKind | undefined {
  const [, on, type = ""] = /^(vol|point|surface)(\w+)Field(::\w*Internal\w*)?$/.exec(className) ??
    [];
  const components = WIDTHS.get(type.replace(/^./, (letter) => letter.toLowerCase()));
  return components ? { on: on as FieldKind["on"], components } : undefined;
}

/** A value for each point or row of the piece. Undefined, with a warning, if only code could tell. */
export async function readPieceField(
  scanner: FoamScanner,
  caseFile: Source,
  { on, components }: FieldKind,
  { pointCount, cellCount, hasCells, patches }: PieceRows,
): Promise<Float64Array | undefined> {
  const { source } = scanner, file = await new DictionaryParser(scanner, caseFile).dictionary();
  const entry = file.get("internalField") ?? file.get("value");
  if (!entry) throw source.error(scanner.end, "the entry internalField", "the end of the file");
  const inside = on === "surface"
    ? filled([NaN], cellCount * components)
    : valuesOf(entry, on === "point" ? pointCount : cellCount, components, "the field");
  if (!inside) return undefined;
  const runs = hasCells || on === "point" ? [inside] : [];
  for (const patch of on === "point" ? [] : patches) {
    const condition = conditionOf(file.child("boundaryField"), patch);
    const stated = statedValue(condition), length = patch.count * components;
    if (stated) {
      const values = valuesOf(stated, patch.count, components, `the patch ${quote(patch.name)}`);
      runs.push(values ?? filled([NaN], length));
    } else if (condition?.first("type") === "noSlip") runs.push(new Float64Array(length));
    else {
      const at = (i: number): number => patch.owners[Math.floor(i / components)] * components;
      runs.push(Float64Array.from({ length }, (_, i) => inside[at(i) + i % components]));
    }
  }
  const values = runs.length === 1 ? runs[0] : joinArrays(Float64Array, runs);
  const level = [file.first("referenceLevel")].flat().filter((item) => typeof item === "number");
  if (level.length === components) values.forEach((x, i) => values[i] = x + level[i % components]);
  return components === 6 ? reorderSymmetric(values) : values;
}

/** A patch's entry: by its name, else by the last of its groups, else by the last pattern. */
function conditionOf(all: Dictionary | undefined, { name, groups }: Patch): Dictionary | undefined {
  const keywords = [...all?.keys() ?? []];
  const keyword = keywords.find((each) => each === name) ??
    keywords.findLast((each) => groups.includes(each)) ??
    keywords.findLast((each) => each.startsWith('"') && matchesPattern(each.slice(1, -1), name));
  return keyword === undefined ? undefined : all!.child(keyword);
}

function statedValue(condition: Dictionary | undefined): Entry | undefined {
  if (!condition || condition.first("type") === "empty") return undefined;
  const constant = condition.get("uniformValue");
  const isConstant = constant?.items[0] === "constant" ||
    (constant?.items.length === 1 && !(constant.items[0] instanceof Dictionary) &&
      typeof constant.items[0] !== "string");
  return condition.get("value") ?? (isConstant ? constant : undefined);
}

function valuesOf(
  { items, source, at }: Entry,
  count: number,
  components: number,
  what: string,
): Float64Array | undefined {
  const last = items.at(-1), length = count * components;
  if (last instanceof Repeated) {
    if (last.count !== count) throw source.error(at, `${count} values for ${what}`, last.count);
    return valuesOf({ items: [last.item], source, at }, count, components, what);
  }
  const isTyped = last instanceof Float64Array || last instanceof Int32Array;
  // Rows are measured before they are flattened, since macros can repeat a long one.
  const flat =
    isTyped || (Array.isArray(last) && last.some((row) => Array.isArray(row) && row.length > 9))
      ? []
      : [last].flat(2);
  const code = [...items, ...flat].find((item) => item instanceof Unevaluated);
  if (code) {
    source.warn(`left out the values of ${what}, since ${quote(code.text)} is not evaluated`);
    return undefined;
  }
  if (!isTyped && !flat.every((item) => typeof item === "number")) {
    throw source.error(at, `uniform or nonuniform numbers for ${what}`, "something else");
  }
  const numbers = isTyped ? last : flat as number[];
  if (items[0] !== "nonuniform" && !isTyped) {
    if (numbers.length === components) return filled(numbers, length);
    throw source.error(at, `a value of ${components} component(s) for ${what}`, numbers.length);
  }
  if (count === 0 && last === 0) return new Float64Array(0);
  if (numbers.length !== length) {
    throw source.error(at, `${count} values for ${what}`, numbers.length / components);
  }
  return numbers instanceof Float64Array ? numbers : filled(numbers, length);
}

/** `pattern` over and over. */
function filled(pattern: ArrayLike<number>, length: number): Float64Array {
  checkMemory(8 * length, () => "A uniform field");
  const values = allocate(Float64Array, length);
  if (length > 0) values.set(pattern);
  for (let done = pattern.length; done < length; done *= 2) values.copyWithin(done, 0, done);
  return values;
}

function reorderSymmetric(stored: Float64Array): Float64Array {
  const values = allocate(Float64Array, stored.length);
  for (let at = 0; at < values.length; at += 6) {
    for (let k = 0; k < 6; k++) values[at + k] = stored[at + SYMMETRIC_PLACES[k]];
  }
  return values;
}
