/** Tecplot text files. Each zone is a block on points of its own. */
import { CellType } from "../../../cells/cell_types.ts";
import { allocate } from "../../../core/shared_memory.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import { quote, type Source } from "../../source/source.ts";
import { buildMesh, type CellParts, type FieldPart, reserveFill } from "../mesh_parts.ts";
import { chooseBlocks, chooseStep, joinBlocks, wantsField } from "../selection.ts";
import { TagIndex } from "../tag_index.ts";
import { elementCells, orderedCells } from "./cells.ts";
import { cellsFromFaces } from "./face_cells.ts";
import { type Outline, readOutline, zonesAt } from "./outline.ts";
import { Tokens } from "./tokens.ts";
import type { Zone } from "./zone.ts";

/** What one zone stores itself. */
interface ZoneData {
  readonly columns: Map<number, Float64Array>;
  readonly cells?: CellParts;
}

function outlineOf(source: Source): Promise<Outline> {
  return source.remember("outline", 0, () => readOutline(source));
}

export async function describeTecplot(source: Source): Promise<Contents> {
  const { variables, axes, zones, times } = await outlineOf(source);
  const fields = (onCells: boolean): string[] =>
    variables.filter((_, k) =>
      !axes.includes(k) &&
      zones.some((zone) => zone.onCells.has(k) === onCells && !zone.passive.has(k))
    );
  const blocks = [...new Set(zones.map(({ name }) => name))];
  return { times, blocks, pointFields: fields(false), cellFields: fields(true) };
}

export async function readTecplot(source: Source): Promise<Mesh> {
  const outline = await outlineOf(source), chosen = new Set(chooseBlocks(source, outline.zones));
  const read = new Map<Zone, ZoneData>(), blocks = [];
  const dataOf = (zone: Zone): ZoneData => {
    if (!read.has(zone)) read.set(zone, readData(source, outline, zone));
    return read.get(zone)!;
  };
  for (const zone of zonesAt(outline, chooseStep(source, outline.times.length))) {
    if (!chosen.has(zone)) continue;
    blocks.push({ name: zone.name, mesh: meshOfZone(source, outline, zone, dataOf) });
    await source.reach(zone.end);
  }
  return joinBlocks(source, blocks);
}

function rowCount(zone: Zone, variable: number): number {
  return zone.onCells.has(variable) ? zone.cellCount : zone.pointCount;
}

function meshOfZone(
  source: Source,
  { variables, axes }: Outline,
  zone: Zone,
  dataOf: (zone: Zone) => ZoneData,
): Mesh {
  const { pointCount, cellCount, dimensions, start } = zone;
  dataOf(zone);
  reserveFill(source, start, 24 * pointCount + 40 * cellCount, "a zone");
  const positions = allocate(Float64Array, 3 * pointCount);
  const pointFields = new Map<string, FieldPart>(), cellFields = new Map<string, FieldPart>();
  variables.forEach((name, variable) => {
    const axis = axes.indexOf(variable);
    if (axis < 0 && !wantsField(source, name)) return;
    const values = dataOf(zone.shared.get(variable) ?? zone).columns.get(variable);
    if (!values) return;
    const rows = axis < 0 ? rowCount(zone, variable) : pointCount;
    if (values.length !== rows) {
      throw source.error(start, `${rows} values of ${quote(name)}`, values.length);
    }
    if (axis < 0) {
      (zone.onCells.has(variable) ? cellFields : pointFields).set(name, { values, components: 1 });
    } else for (let point = 0; point < rows; point++) positions[3 * point + axis] = values[point];
  });
  const cells = dimensions
    ? orderedCells(dimensions, cellCount)
    : dataOf(zone.sharedCells ?? zone).cells!;
  return buildMesh(source, start, { positions, ...cells, pointFields, cellFields });
}

function readData(source: Source, { variables, axes }: Outline, zone: Zone): ZoneData {
  const tokens = new Tokens(source, zone.start, zone.end),
    columns = new Map<number, Float64Array>();
  const stored = [...variables.keys()].filter((k) => !zone.shared.has(k) && !zone.passive.has(k));
  for (const variable of stored) {
    const count = rowCount(zone, variable);
    // Repeats let a few bytes stand for many values, so the bytes present are no bound.
    reserveFill(source, zone.start, 8 * count, quote(variables[variable]));
    if (
      axes.includes(variable) || variable === zone.nodeVariable ||
      wantsField(source, variables[variable])
    ) {
      columns.set(variable, allocate(Float64Array, count));
    }
  }
  const names = stored.map((k) => quote(variables[k])), targets = stored.map((k) => columns.get(k));
  if (zone.isBlock) {
    targets.forEach((target, k) =>
      target
        ? tokens.values(target, names[k])
        : tokens.skipValues(rowCount(zone, stored[k]), names[k])
    );
  } else if (stored.some((k) => zone.onCells.has(k))) {
    throw source.error(zone.start, "BLOCK packing with cell-centred variables", "POINT");
  } else if (stored.length > 0) readRows(tokens, zone.pointCount, targets, names);
  const cells = zone.dimensions || zone.sharedCells ? undefined : readCells(tokens, zone, columns);
  if (tokens.hasValue() && !zone.hasNeighbours) {
    throw source.error(
      tokens.at,
      `the end of zone ${quote(zone.name)}`,
      "more values than its header declares",
    );
  }
  return { columns, cells };
}

function readRows(
  tokens: Tokens,
  count: number,
  targets: (Float64Array | undefined)[],
  names: string[],
): void {
  for (let row = 0; row < count; row++) {
    for (let k = 0; k < targets.length; k++) {
      const value = tokens.value(names[k]), target = targets[k];
      if (target) target[row] = value;
    }
  }
}

function readCells(tokens: Tokens, zone: Zone, columns: Map<number, Float64Array>): CellParts {
  if (zone.type === CellType.polygon || zone.type === CellType.polyhedron) {
    return cellsFromFaces(tokens, zone);
  }
  const numbers = columns.get(zone.nodeVariable ?? -1);
  const index = numbers &&
    new TagIndex(tokens.source, zone.start, Int32Array.from(numbers), "node");
  return elementCells(tokens, zone, index && ((node) => index.indexOf(node)));
}
