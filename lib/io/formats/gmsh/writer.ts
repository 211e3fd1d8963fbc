import { CellType } from "../../../cells/cell_types.ts";
import { curvedElementOf, elementOfType, hasElement } from "../../../cells/reference/elements.ts";
import { isLagrange } from "../../../cells/reference/lagrange_orders.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import type { Field, Fields } from "../../../data/fields/field.ts";
import { arraysOf, type Mesh } from "../../../data/mesh/mesh.ts";
import type { WriteSettings } from "../../format.ts";
import {
  binaryRecords,
  encode,
  fieldsAsNumbers,
  formatValues,
  textLines,
  warnOfFields,
} from "../../source/encode_chunks.ts";
import { quote } from "../../source/source.ts";
import { convertCells, withoutGhosts } from "../convert_cells.ts";
import { type GmshType, gmshTypeOf } from "./element_types.ts";
import { type Block, blocksOf, type Entity } from "./entities.ts";
import { VIEW_COMPONENTS } from "./views.ts";

type Chunks = Generator<Uint8Array>;

const GROUP_FIELDS = ["physical_dimensions", "physical_tags", "physical_names"];

/** A mesh as a Gmsh file of version 4.1. Tags are ids plus one. */
export function* writeGmsh(given: Mesh, settings: WriteSettings): Chunks {
  const input = withoutGhosts(given, settings);
  const mesh = convertCells(
    input,
    (cell, type) => typeIn(input, cell, type) !== undefined,
    settings,
  );
  const pointFields = fieldsAsNumbers(mesh.pointFields, "strings of", settings);
  const cellFields = fieldsAsNumbers(mesh.cellFields, "strings of", settings);
  const typeOf = (cell: number): GmshType => typeIn(mesh, cell, mesh.cellTypes[cell])!;
  const { blocks, entities } = blocksOf(mesh, typeOf, cellFields), out = new Output(settings.ascii);

  yield encode(`$MeshFormat\n4.1 ${settings.ascii ? "0 8" : "1 8\n\x01\0\0\0"}\n$EndMeshFormat\n`);
  yield encode(physicalNames(mesh.fieldData, settings));
  yield* out.section("Entities", entityRecords(mesh, entities, blocks, out));
  yield* out.section("Nodes", nodeRecords(mesh, entities.at(-1)!, out));
  yield* out.section("Elements", elementRecords(mesh, blocks, out));
  for (const [name, field] of asViews(pointFields)) {
    yield* out.section("NodeData", view(name, field, out, settings));
  }
  for (const [name, field] of asViews(cellFields)) {
    yield* out.section("ElementData", view(name, field, out, settings));
  }
}

/** A field whose number of components Gmsh does not take gives a view for each. */
function* asViews(
  fields: Map<string, Field<NumberArray>>,
): Generator<[string, Field<NumberArray>]> {
  for (const [name, field] of fields) {
    const { values, components } = field;
    if (VIEW_COMPONENTS.includes(components)) {
      yield [name, field];
      continue;
    }
    for (let k = 0; k < components; k++) {
      const part = new Float64Array(values.length / components).map((_, row) =>
        values[components * row + k]
      );
      yield [`${name}:${k}`, { values: part, components: 1 }];
    }
  }
}

function typeIn(mesh: Mesh, cell: number, type: number): GmshType | undefined {
  if (type === CellType.empty || !hasElement(type)) return undefined;
  const element = isLagrange(type) ? curvedElementOf(arraysOf(mesh), cell) : elementOfType(type);
  // A strip or a polyline has the element of its pieces.
  return element?.type === type ? gmshTypeOf(element) : undefined;
}

/** Writes records whose layout is a letter for each number: `i`nt, `s`ize or `d`ouble. */
class Output {
  constructor(readonly ascii: boolean) {}

  *section(name: string, content: Chunks): Chunks {
    yield encode(`$${name}\n`);
    yield* content;
    yield encode(`${this.ascii ? "" : "\n"}$End${name}\n`);
  }

  record(layout: string, values: number[]): Chunks {
    return this.records(1, layout, (_, record) => record.set(values));
  }

  records(
    count: number,
    layout: string,
    fill: (row: number, record: Float64Array) => void,
  ): Chunks {
    const record = new Float64Array(layout.length);
    if (this.ascii) {
      return textLines(count, (row) => (fill(row, record), formatValues(record, 0, record.length)));
    }
    return binaryRecords(count, 8 * layout.length, (view, at, row) => {
      fill(row, record);
      for (let k = 0; k < layout.length; k++) {
        if (layout[k] === "d") view.setFloat64(at, record[k], true);
        else view.setInt32(at, record[k], true);
        at += layout[k] === "i" ? 4 : 8;
      }
      return at;
    });
  }
}

function quoted(name: string, { warn }: WriteSettings): string {
  const safe = name.replace(/["\p{Cc}]/gu, "_");
  if (safe !== name) warn(`the name ${quote(name)} is written as ${quote(safe)}`);
  return `"${safe}"`;
}

function physicalNames(fieldData: Fields, settings: WriteSettings): string {
  const [dimensions, tags, names] = GROUP_FIELDS.map((name) => fieldData.get(name)?.values);
  const fits = Array.isArray(names) &&
    [dimensions, tags].every((values) => values?.length === names.length && !Array.isArray(values));
  const lost = [...fieldData.keys()].filter((name) => !fits || !GROUP_FIELDS.includes(name));
  warnOfFields(settings, "field data", lost);
  if (!fits) return "";
  const lines = names.map((name, i) =>
    `${dimensions![i]} ${tags![i]} ${quoted(name ?? "", settings)}\n`
  );
  return `$PhysicalNames\n${lines.length}\n${lines.join("")}$EndPhysicalNames\n`;
}

function* entityRecords(mesh: Mesh, entities: Entity[], blocks: Block[], out: Output): Chunks {
  const { positions, connectivity, offsets } = mesh;
  const box = [0, 2, 4, 1, 3, 5].map((side) => mesh.pointCount > 0 ? mesh.bounds[side] : 0);
  const nodeOf = new Map(blocks.map(({ entity, begin }) => [entity, connectivity[offsets[begin]]]));
  const counts = [0, 1, 2, 3].map((k) =>
    entities.filter(({ dimension }) => dimension === k).length
  );
  yield* out.record("ssss", counts);
  for (const entity of entities) {
    const { dimension, tag, groups } = entity, list = "s" + "i".repeat(groups.length);
    const at = 3 * nodeOf.get(entity)!;
    yield* dimension === 0
      ? out.record(`iddd${list}`, [
        tag,
        ...positions.subarray(at, at + 3),
        groups.length,
        ...groups,
      ])
      : out.record(`idddddd${list}s`, [tag, ...box, groups.length, ...groups, 0]);
  }
}

function* nodeRecords({ positions, pointCount }: Mesh, entity: Entity, out: Output): Chunks {
  yield* out.record("ssss", [1, pointCount, Math.min(1, pointCount), pointCount]);
  yield* out.record("iiis", [entity.dimension, entity.tag, 0, pointCount]);
  yield* out.records(pointCount, "s", (point, record) => record[0] = point + 1);
  yield* out.records(pointCount, "ddd", (point, record) => {
    for (let axis = 0; axis < 3; axis++) record[axis] = positions[3 * point + axis];
  });
}

function* elementRecords(mesh: Mesh, blocks: Block[], out: Output): Chunks {
  const { cellCount, offsets, connectivity } = mesh;
  yield* out.record("ssss", [blocks.length, cellCount, Math.min(1, cellCount), cellCount]);
  for (const { entity, type: { code, places }, begin, end } of blocks) {
    yield* out.record("iiis", [entity.dimension, entity.tag, code, end - begin]);
    yield* out.records(end - begin, "s".repeat(1 + places.length), (row, record) => {
      const start = offsets[begin + row];
      record[0] = begin + row + 1;
      for (let k = 0; k < places.length; k++) record[1 + places[k]] = connectivity[start + k] + 1;
    });
  }
}

function* view(
  name: string,
  { values, components }: Field<NumberArray>,
  out: Output,
  settings: WriteSettings,
): Chunks {
  const rows = values.length / components;
  yield encode(`1\n${quoted(name, settings)}\n1\n0\n3\n0\n${components}\n${rows}\n`);
  yield* out.records(rows, "i" + "d".repeat(components), (row, record) => {
    record[0] = row + 1;
    for (let k = 0; k < components; k++) record[1 + k] = values[row * components + k];
  });
}
