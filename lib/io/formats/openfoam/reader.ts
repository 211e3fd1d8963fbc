/** Reads an OpenFOAM case: the chosen blocks of each region, with the fields of one time. */
import { posix } from "node:path";
import { gatherRows } from "../../../algorithms/gather_rows.ts";
import { groupBy } from "../../../core/arrays.ts";
import { listNames } from "../../../core/checks.ts";
import { appendMeshes, joinArrays } from "../../../data/mesh/append_meshes.ts";
import { type Mesh, replaceFields } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import type { Source } from "../../source/source.ts";
import { addField, blamingFile, type FieldPart } from "../mesh_parts.ts";
import { type Block, chooseBlocks, chooseStep, wantsField } from "../selection.ts";
import { CaseFiles } from "./case_files.ts";
import { findMeshFile, findSteps, type Step } from "./case_layout.ts";
import { type FieldKind, fieldKindOf, readPieceField } from "./fields.ts";
import type { ChosenBlock } from "./piece.ts";
import { readPatches, readZones } from "./poly_mesh.ts";
import { ONE_THREAD, readRegionMesh, type RegionMesh } from "./region.ts";

const BACKUP = /^\.|(~|\.(orig|org|bak|old|save|template))$/i;

interface RegionBlock extends ChosenBlock, Block {
  readonly region: string;
}

async function openCase(source: Source): Promise<{ files: CaseFiles; steps: Step[] }> {
  const files = new CaseFiles(source);
  return { files, steps: await source.remember("steps", 0, () => findSteps(files)) };
}

function timesOf(steps: readonly Step[]): number[] {
  return steps.map(({ folder }) => Number(folder)).filter((time) => !Number.isNaN(time));
}

export async function readOpenFoamTimes(source: Source): Promise<number[]> {
  return timesOf((await openCase(source)).steps);
}

/** The fields are those of the first and the last step. */
export async function describeOpenFoam(source: Source): Promise<Contents> {
  const { files, steps } = await openCase(source), last = steps.at(-1)!;
  const names = { vol: new Set<string>(), point: new Set<string>(), surface: new Set<string>() };
  for (const step of new Set([steps[0], last])) {
    for (const region of step.storage.meshFolders.keys()) {
      for (const name of fileNamesOf(files, step, region)) {
        const kind = fieldKindOf(await classOf(files, step, region, name));
        if (kind) names[kind.on].add(name);
      }
    }
  }
  const blocks = [...volumesOf(files, last, last), ...await extrasOf(files, last)];
  return {
    times: timesOf(steps),
    blocks: [...new Set(blocks.map(({ name }) => name))],
    pointFields: [...names.point],
    cellFields: [...names.vol],
  };
}

export async function readOpenFoam(source: Source): Promise<Mesh> {
  const { files, steps } = await openCase(source), step = steps[chooseStep(source, steps.length)];
  const extras = source.options.blocks ? await extrasOf(files, step) : [];
  const chosen = chooseBlocks(files.source, [...volumesOf(files, step, steps.at(-1)!), ...extras]);
  const meshes = [], regions = groupBy(chosen, ({ region }) => region);
  for (const [region, blocks] of regions) {
    const geometry = await readRegionMesh(files, step, region, blocks);
    await source.progress.reach((meshes.length + 0.7) / regions.size);
    const hasPatches = blocks.some(({ kind }) => kind === "patch");
    meshes.push(await addFields(files, step, region, geometry, hasPatches));
  }
  return appendMeshes(meshes, (message) => files.source.warn(message));
}

/** The cells of each region. A mesh that was split into the regions is read only when named. */
function volumesOf(files: CaseFiles, { storage }: Step, last: Step): RegionBlock[] {
  const regions = [...storage.meshFolders.keys()];
  const isSplit = regions.length > 1 &&
    (files.has("constant", "regionProperties") || fileNamesOf(files, last, "").length === 0);
  return regions.map((region) => {
    const name = region || "internalMesh";
    return { name, own: name, region, kind: "cells", isExtra: isSplit && region === "" };
  });
}

/** The cell zones and patches, which every piece lists. */
async function extrasOf(files: CaseFiles, step: Step): Promise<RegionBlock[]> {
  const blocks: RegionBlock[] = [], [piece] = step.storage.pieces;
  for (const region of step.storage.meshFolders.keys()) {
    const folder = posix.dirname(findMeshFile(files, step, region, "faces"));
    const add = (kind: "zone" | "patch", own: string): void =>
      void blocks.push({
        name: region ? `${region}/${own}` : own,
        own,
        region,
        kind,
        isExtra: true,
      });
    const patches = await readPatches(await files.open(piece, folder, "boundary"), files.source);
    for (const { name, block } of patches) if (block === name) add("patch", name);
    if (!files.has(piece.folder, folder, "cellZones")) continue;
    const zones = await readZones(await files.open(piece, folder, "cellZones"), files.source);
    for (const [name] of zones) add("zone", name);
  }
  return blocks;
}

/** The files of a time folder that may be fields. */
function fileNamesOf(files: CaseFiles, { folder, storage }: Step, region: string): string[] {
  if (folder === "constant") return [];
  const path = posix.join(storage.pieces[0].folder, folder, region);
  const names = (files.names(path) ?? [])
    .filter((name) => name !== "uniform")
    .filter((name) => !files.reaches(path, name) || !files.names(path, name))
    .map((name) => name.replace(/\.gz$/, ""));
  return [...new Set(names)].filter((name) => !BACKUP.test(name));
}

function classOf(files: CaseFiles, step: Step, region: string, name: string): Promise<string> {
  return files.classOf(step.storage.pieces[0].folder, step.folder, region, name);
}

async function addFields(
  files: CaseFiles,
  step: Step,
  region: string,
  geometry: RegionMesh,
  hasPatches: boolean,
): Promise<Mesh> {
  const { source } = files, { mesh } = geometry, onFaces = [], others = [];
  const pointFields = new Map<string, FieldPart>();
  const cellFields = new Map(mesh.cellFields as Map<string, FieldPart>);
  for (const name of fileNamesOf(files, step, region)) {
    if (!wantsField(source, name)) continue;
    const kind = fieldKindOf(await classOf(files, step, region, name));
    if (!kind) others.push(name);
    else if (kind.on === "surface" && !hasPatches) onFaces.push(name);
    else {
      const field = await readField(files, posix.join(step.folder, region, name), kind, geometry);
      if (field) addField(kind.on === "point" ? pointFields : cellFields, name, field);
    }
  }
  const hasParticles = files.has(step.storage.pieces[0].folder, step.folder, region, "lagrangian");
  if (hasParticles && !source.options.fields) source.warn("left out the particles in lagrangian");
  if (others.length > 0) source.warn(`left out files that hold no field: ${listNames(others)}`);
  if (onFaces.length > 0) {
    source.warn(`left out fields on faces, which only patches have: ${listNames(onFaces)}`);
  }
  return blamingFile(source, 0, () => replaceFields(mesh, { pointFields, cellFields }));
}

async function readField(
  files: CaseFiles,
  path: string,
  kind: FieldKind,
  { pieces, pointRows, cellRows }: RegionMesh,
): Promise<FieldPart | undefined> {
  const runs = [], { components } = kind, rows = kind.on === "point" ? pointRows : cellRows;
  for (const each of pieces) {
    const run = await readPieceField(await files.open(each.piece, path), files.source, kind, each);
    if (!run) return undefined;
    runs.push(run);
  }
  const all = runs.length === 1 ? runs[0] : joinArrays(Float64Array, runs);
  return { values: rows ? gatherRows(all, components, rows, ONE_THREAD) : all, components };
}
