/** Reads an EnSight case: the chosen parts at one time, each variable by its own time set. */
import { listNames } from "../../../core/checks.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { DUPLICATE_BIT, GHOST_FIELD, HIDDEN_POINT_BIT } from "../../../data/fields/ghost_field.ts";
import { appendFields } from "../../../data/mesh/append_meshes.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import { quote, type Source } from "../../source/source.ts";
import {
  buildGeometry,
  ownCellFieldName,
  type Piece,
  type PieceFields,
  withStepFields,
} from "../blocks/geometry.ts";
import { addField, blamingFile, type FieldPart } from "../mesh_parts.ts";
import { chooseBlocks, chooseStep, wantsField } from "../selection.ts";
import { type CaseFile, type Listed, readCaseFile } from "./case_file.ts";
import { MEASURED, type Model, readModel, readParticles } from "./geometry_file.ts";
import type { Part } from "./part.ts";
import { type Place, placeOf, stepAt, timeSetOf, timesOf, withStep } from "./steps.ts";
import { readVariable } from "./variable_file.ts";

type FieldParts = Map<string, FieldPart>;

/** The fields of each part; under `undefined`, those of the points that parts share. */
type PartFields = Map<Part | undefined, { pointFields: FieldParts; cellFields: FieldParts }>;

/** Parts on one set of points, which is that of `owner` or else the shared one. */
interface Group {
  readonly owner?: Part;
  readonly parts: Part[];
  readonly positions: Float64Array;
}

function openCase(source: Source): Promise<CaseFile> {
  return source.remember("case", 0, () => readCaseFile(source));
}

function placeAt(source: Source, file: CaseFile, listed: Listed, time: number): Place {
  return placeOf(source, file, listed, stepAt(timeSetOf(source, file, listed), time));
}

export async function readEnSightTimes(source: Source): Promise<number[]> {
  return timesOf(await openCase(source));
}

/** The blocks are those of the last step. */
export async function describeEnSight(source: Source): Promise<Contents> {
  const file = await openCase(source), place = placeAt(source, file, file.model, Infinity);
  const { parts } = await withStep(source, place, undefined, (records) => {
    return readModel(records, file.isGold, () => false);
  });
  const namesOf = (onElements: boolean): string[] => [
    ...new Set(
      file.variables.filter(({ on }) => (on === "element") === onElements).map(({ name }) => name),
    ),
  ];
  return {
    times: timesOf(file),
    blocks: [...new Set([...parts.map(({ name }) => name), ...file.measured ? [MEASURED] : []])],
    pointFields: namesOf(false),
    cellFields: namesOf(true).map(ownCellFieldName),
  };
}

export async function readEnSight(source: Source): Promise<Mesh> {
  const file = await openCase(source), times = timesOf(file), { blocks } = source.options;
  const time = times[chooseStep(source, times.length)] ?? 0;
  if (file.skipped.length > 0) source.warn(`left out the entries ${listNames(file.skipped)}`);
  const place = placeAt(source, file, file.model, time);
  const measured = file.measured && blocks?.includes(MEASURED)
    ? placeAt(source, file, file.measured, time)
    : undefined;
  const version = JSON.stringify([place, measured, blocks]);
  const { model, particles, groups, geometry } = await source.remember(
    "mesh",
    version,
    async () => {
      const model = await readMovedModel(source, file, place);
      const particles = measured && await withStep(source, measured, undefined, readParticles);
      const listed = file.measured ? particles?.parts ?? [{ name: MEASURED, isExtra: true }] : [];
      const chosen = chooseBlocks(source, [...model.parts, ...listed]) as Part[];
      const groups = groupParts(model, chosen);
      return { model, particles, groups, geometry: buildGeometry(source, groups.map(pieceOf)) };
    },
  );

  const wanted = new Set(groups.flatMap(({ parts }) => parts));
  const fields: PartFields = new Map([undefined, ...wanted].map((part) => [part, ghostsOf(part)]));
  for (const [k, variable] of file.variables.entries()) {
    await source.progress.reach((k + 1) / (file.variables.length + 1));
    const { name, on, components } = variable, own = on === "measured node" ? particles : model;
    if (!own || !wantsField(source, on === "element" ? ownCellFieldName(name) : name)) continue;
    const found = await withStep(
      source,
      placeAt(source, file, variable, time),
      own.encoding,
      (records) => readVariable(records, variable, own, wanted),
    );
    for (const [part, values] of found) {
      const { pointFields, cellFields } = fields.get(part)!;
      addField(on === "element" ? cellFields : pointFields, name, { values, components });
    }
  }
  const pieces = groups.map((group) => fieldsOfGroup(source, group, fields));
  return blamingFile(
    source,
    0,
    () => withStepFields(source, geometry, pieces, constantsAt(file, time)),
  );
}

/** Where only coordinates change, a step may leave its elements to another. */
async function readMovedModel(source: Source, file: CaseFile, place: Place): Promise<Model> {
  const { blocks } = source.options, { elementStep } = file;
  const read = (place: Place): Promise<Model> =>
    withStep(source, place, undefined, (records) => {
      const model = readModel(records, file.isGold, (name) => blocks?.includes(name) ?? true);
      if (model.parts.length > 0 || elementStep !== undefined) return model;
      throw records.unexpected('"part"');
    });
  const model = await read(place), isBare = ({ sections }: Part) => sections.length === 0;
  if (elementStep === undefined || (model.parts.length > 0 && !model.parts.some(isBare))) {
    return model;
  }
  const whole = await source.remember(
    "elements",
    JSON.stringify(blocks),
    () => read(placeOf(source, file, file.model, elementStep)),
  );
  const moved = new Map(model.parts.map((part) => [part.number, part]));
  const parts = whole.parts.map((part) => {
    const now = moved.get(part.number) ?? part;
    if (now.pointCount === part.pointCount) {
      return isBare(now) ? { ...now, sections: part.sections } : now;
    }
    const expected = `${part.pointCount} nodes in part ${part.number} of ${quote(place.name)}`;
    throw source.error(place.at, expected, now.pointCount);
  });
  return { ...model, parts };
}

function groupParts({ sharedPositions }: Model, chosen: readonly Part[]): Group[] {
  const sharing = chosen.filter(({ positions }) => !positions);
  return [
    ...sharing.length > 0 ? [{ parts: sharing, positions: sharedPositions! }] : [],
    ...chosen.flatMap((owner) =>
      owner.positions ? { owner, parts: [owner], positions: owner.positions } : []
    ),
  ];
}

function pieceOf({ parts, positions }: Group): Piece {
  const runs = parts.flatMap(({ name, sections }) =>
    sections.map(({ cells }) => ({ name, cells: cells! }))
  );
  return { positions, runs };
}

function cellCountOf({ sections }: Part): number {
  return sections.reduce((sum, { count }) => sum + count, 0);
}

/** The fields that mark a part's ghost elements and blanked points, if it has any. */
function ghostsOf(part: Part | undefined): { pointFields: FieldParts; cellFields: FieldParts } {
  const fields = { pointFields: new Map(), cellFields: new Map() };
  const { iblank, ghostFlags, sections = [] } = part ?? {};
  if (iblank?.includes(0)) {
    const values = Uint8Array.from(iblank, (flag) => flag === 0 ? HIDDEN_POINT_BIT : 0);
    fields.pointFields.set(GHOST_FIELD, { values, components: 1 });
  }
  if (ghostFlags || sections.some(({ type }) => type.startsWith("g_"))) {
    const values = allocate(Uint8Array, cellCountOf(part!));
    let at = 0;
    for (const { type, count } of sections) {
      values.fill(type.startsWith("g_") ? DUPLICATE_BIT : 0, at, at += count);
    }
    ghostFlags?.forEach((flag, cell) => values[cell] = flag === 0 ? 0 : DUPLICATE_BIT);
    fields.cellFields.set(GHOST_FIELD, { values, components: 1 });
  }
  return fields;
}

function fieldsOfGroup(source: Source, { owner, parts }: Group, fields: PartFields): PieceFields {
  if (owner) return fields.get(owner)!;
  const rows = parts.map((part) => ({
    fields: fields.get(part)!.cellFields,
    rows: cellCountOf(part),
  }));
  const cellFields = appendFields(rows, (message) => source.warn(message));
  return { pointFields: fields.get(undefined)!.pointFields, cellFields };
}

function constantsAt({ constants, timeSets }: CaseFile, time: number): FieldParts {
  const fieldData: FieldParts = new Map();
  for (const { name, timeSet = 1, values } of constants) {
    const value = values[values.length > 1 ? stepAt(timeSets.get(timeSet), time) : 0] ?? NaN;
    addField(fieldData, name, { values: Float64Array.of(value), components: 1 });
  }
  return fieldData;
}
