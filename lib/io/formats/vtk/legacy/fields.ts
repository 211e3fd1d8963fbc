import { quote } from "../../../source/source.ts";
import { addField, type FieldPart } from "../../mesh_parts.ts";
import { type LegacyArrays, unescapeLegacy } from "./arrays.ts";

/** Attributes headed `KEYWORD name type`, with their number of components. */
const FIXED_COMPONENTS = new Map([
  ["vectors", 3],
  ["normals", 3],
  ["tensors", 9],
  ["tensors6", 6],
  ["global_ids", 1],
  ["pedigree_ids", 1],
  ["process_ids", 1],
  ["edge_flags", 1],
]);

/** Reads the arrays after POINT_DATA or CELL_DATA, up to the first word that starts none. */
export async function readAttributes(
  arrays: LegacyArrays,
  tuples: number,
  fields: Map<string, FieldPart>,
): Promise<void> {
  const { scanner } = arrays;
  while (scanner.hasMore()) {
    if (scanner.accept("field")) {
      await readFieldBlock(arrays, tuples, fields);
    } else if (scanner.accept("lookup_table")) {
      scanner.word();
      await arrays.colors(4 * scanner.count("LOOKUP_TABLE"), "LOOKUP_TABLE");
    } else {
      const before = scanner.at;
      const keyword = scanner.word().toLowerCase();
      const name = unescapeLegacy(scanner.word());
      const field = await readAttribute(arrays, keyword, `field ${quote(name)}`, tuples);
      if (!field) {
        scanner.at = before;
        return;
      }
      addField(fields, name, field);
    }
  }
}

/** Reads a FIELD block. `tuples` is undefined for a block that describes the whole data set. */
export async function readFieldBlock(
  arrays: LegacyArrays,
  tuples: number | undefined,
  fields: Map<string, FieldPart>,
): Promise<void> {
  const { scanner } = arrays;
  scanner.word();
  for (let left = scanner.count("the arrays of FIELD"); left > 0; left--) {
    if (scanner.accept("null_array")) continue;
    const name = unescapeLegacy(scanner.word());
    const what = `field ${quote(name)}`;
    const components = readComponents(arrays, what);
    const count = scanner.count(`the tuples of ${what}`);
    if (count !== (tuples ?? count)) throw scanner.unexpected(`${tuples} tuples in ${what}`);
    addField(fields, name, await arrays.field(arrays.type(), what, count, components));
  }
}

async function readAttribute(
  arrays: LegacyArrays,
  keyword: string,
  what: string,
  tuples: number,
): Promise<FieldPart | undefined> {
  if (keyword === "scalars") return readScalars(arrays, what, tuples);
  if (keyword === "color_scalars") {
    const components = readComponents(arrays, what);
    const values = await arrays.colors(tuples * components, what);
    arrays.skipMetadata(components);
    return { values, components };
  }
  const components = keyword === "texture_coordinates"
    ? readComponents(arrays, what)
    : FIXED_COMPONENTS.get(keyword);
  return components ? arrays.field(arrays.type(), what, tuples, components) : undefined;
}

/** `SCALARS name type [components]`, then a LOOKUP_TABLE line that some writers leave out. */
function readScalars(arrays: LegacyArrays, what: string, tuples: number): Promise<FieldPart> {
  const { scanner } = arrays;
  const type = arrays.type();
  const afterType = scanner.at;
  const hasComponents = /^\s*[-+\d]/.test(scanner.line());
  scanner.at = afterType;
  const components = hasComponents ? readComponents(arrays, what) : 1;
  if (scanner.accept("lookup_table")) scanner.word();
  return arrays.field(type, what, tuples, components);
}

function readComponents({ scanner }: LegacyArrays, what: string): number {
  const components = scanner.count(`the components of ${what}`);
  if (components === 0) throw scanner.unexpected(`at least one component in ${what}`);
  return components;
}
