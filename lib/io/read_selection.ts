/** Gives every format the options `step`, `blocks` and `fields`, and a description. */
import { listNames } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import type { Fields } from "../data/fields/field.ts";
import { type Mesh, replaceFields } from "../data/mesh/mesh.ts";
import { meshFormatToRead } from "./choose_format.ts";
import type { AnyFormat, Contents, Format } from "./format.ts";
import { BLOCK_FIELD, chooseBlocks, chooseStep, wantsField } from "./formats/selection.ts";
import type { Source } from "./source/source.ts";

/** As in a `.series` of `.pvd` files of `.vtm` files. */
const MOST_NESTED_LISTS = 3;

/** Reads what the options choose. A field that the file does not have at all is an error. */
export async function readSelection(format: Format<"readMesh">, source: Source): Promise<Mesh> {
  const { fields = [] } = source.options, known = new Set<string>();
  const mesh = await readPresent(format, source, 0, known);
  const absent = fields.filter((name) => !mesh.pointFields.has(name) && !mesh.cellFields.has(name));
  if (absent.length === 0) return mesh;
  const contents = await format.describe?.(source, anyFormat(1));
  for (const name of contents ? [...contents.pointFields, ...contents.cellFields] : []) {
    known.add(name);
  }
  const missing = absent.filter((name) => !known.has(name));
  if (missing.length > 0) {
    throw new MeshframeError(
      `${source.name}: there is no field ${listNames(missing)}; known: ${listNames(known)}`,
    );
  }
  source.warn(`the step and blocks that were read have no field ${listNames(absent)}`);
  return mesh;
}

/** Reads what the options choose, as far as the fields are there. `seen` gets the names of all. */
export async function readPresent(
  format: Format<"readMesh">,
  source: Source,
  depth = 0,
  seen?: Set<string>,
): Promise<Mesh> {
  if (!format.describe) {
    chooseStep(source, 0);
    chooseBlocks(source, []);
  }
  const mesh = await format.readMesh(source, anyFormat(depth + 1));
  source.warnOfEncoding(() =>
    [...mesh.pointFields, ...mesh.cellFields, ...mesh.fieldData]
      .flatMap(([name, { values }]) => Array.isArray(values) ? [name, ...values] : name)
  );
  if (!source.options.fields) return mesh;
  for (const name of [...mesh.pointFields.keys(), ...mesh.cellFields.keys()]) seen?.add(name);
  const chosen = (all: Fields): Fields =>
    new Map([...all].filter(([name]) => wantsField(source, name)));
  return replaceFields(mesh, {
    pointFields: chosen(mesh.pointFields),
    cellFields: chosen(mesh.cellFields),
  });
}

/** What a file holds. A format that cannot tell from an index is read whole. */
export async function contentsOf(
  format: Format<"readMesh">,
  source: Source,
  depth = 0,
): Promise<Contents> {
  if (format.describe) return await format.describe(source, anyFormat(depth + 1));
  const { pointFields, cellFields } = await format.readMesh(source, anyFormat(depth + 1));
  return {
    times: [],
    blocks: [],
    pointFields: [...pointFields.keys()],
    cellFields: [...cellFields.keys()].filter((name) => name !== BLOCK_FIELD),
  };
}

/** For the files that are named by one within `depth` lists. */
function anyFormat(depth: number): AnyFormat {
  const open = async (source: Source): Promise<Format<"readMesh">> => {
    if (depth > MOST_NESTED_LISTS) {
      const expected = `lists of files at most ${MOST_NESTED_LISTS} deep`;
      throw source.error(0, expected, "deeper ones, or one that names itself");
    }
    const format = await meshFormatToRead(source, undefined);
    if (!format.loadsOnDemand) await source.load();
    return format;
  };
  return {
    readMesh: async (source) => readPresent(await open(source), source, depth),
    describe: async (source) => contentsOf(await open(source), source, depth),
  };
}
