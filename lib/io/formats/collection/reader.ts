import { appendMeshes } from "../../../data/mesh/append_meshes.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { AnyFormat, Contents } from "../../format.ts";
import { withCompanion } from "../../source/companion_files.ts";
import type { Source } from "../../source/source.ts";
import { chooseNestedBlocks, chooseStep, joinBlocks, nameNestedBlocks } from "../selection.ts";
import { type Entry, type FileList, parseMultiBlock, parsePvd, parseSeries } from "./lists.ts";

const PARSERS = { pvd: parsePvd, series: parseSeries, vtm: parseMultiBlock };

type Kind = keyof typeof PARSERS;

function listOf(kind: Kind, source: Source): Promise<FileList> {
  return source.remember("list", kind, () => PARSERS[kind](source));
}

/** Whether the list names the blocks. If not, they are those of the files in it. */
function hasBlocks({ steps }: FileList): boolean {
  return steps.flat().every(({ path }) => path.length > 0);
}

/** The files of one step, joined. */
export async function readCollection(kind: Kind, source: Source, any: AnyFormat): Promise<Mesh> {
  const list = await listOf(kind, source), { blocks } = source.options;
  const all = nameNestedBlocks(list.steps[chooseStep(source, list.steps.length)]);
  const isNamed = hasBlocks(list);
  const entries = isNamed
    ? chooseNestedBlocks(source, all, blocks && nameNestedBlocks(list.steps.flat()))
    : all;
  const options = { ...source.options, step: undefined, blocks: isNamed ? undefined : blocks };
  const parts = [];
  for (const [k, { name, file, at }] of entries.entries()) {
    const progress = source.progress.part(k / entries.length, (k + 1) / entries.length);
    const companion = {
      name: file,
      at,
      kind: "data set",
      progress,
      options,
      acrossFiles: keptFor(source, k),
    };
    parts.push({ name, mesh: await withCompanion(source, companion, any.readMesh) });
  }
  if (isNamed) return joinBlocks(source, parts);
  return appendMeshes(parts.map(({ mesh }) => mesh), (message) => source.warn(message));
}

/** What the files that stand in one place of each step hand on to each other. */
function keptFor(
  { settings: { acrossFiles } }: Source,
  place: number,
): Map<unknown, unknown> | undefined {
  if (acrossFiles && !acrossFiles.has(place)) acrossFiles.set(place, new Map());
  return acrossFiles?.get(place) as Map<unknown, unknown> | undefined;
}

/** The fields are those of the first and the last step. */
export async function describeCollection(
  kind: Kind,
  source: Source,
  any: AnyFormat,
): Promise<Contents> {
  const list = await listOf(kind, source), { times, steps } = list, parts: Contents[] = [];
  for (const { file, at } of new Set<Entry>([...steps.at(-1)!, ...steps[0]])) {
    const options = { ...source.options, step: undefined, blocks: undefined };
    parts.push(
      await withCompanion(source, { name: file, at, kind: "data set", options }, any.describe),
    );
  }
  const allOf = (
    key: Exclude<keyof Contents, "times">,
  ): string[] => [...new Set(parts.flatMap((part) => part[key]))];
  const blocks = hasBlocks(list)
    ? [...new Set(nameNestedBlocks(steps.flat()).map(({ name }) => name))]
    : allOf("blocks");
  return {
    times: [...times],
    blocks,
    pointFields: allOf("pointFields"),
    cellFields: allOf("cellFields"),
  };
}

/** The times, from the list alone. */
export async function timesOfCollection(kind: Kind, source: Source): Promise<number[]> {
  return [...(await listOf(kind, source)).times];
}
