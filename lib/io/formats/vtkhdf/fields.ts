import type { Hdf5Dataset, Hyperslab } from "../../hdf5/dataset.ts";
import type { Hdf5Group } from "../../hdf5/group.ts";
import { decodeTexts } from "../../hdf5/text_codes.ts";
import { addField, type FieldPart } from "../mesh_parts.ts";
import { wantsField } from "../selection.ts";
import { type Rows, slabOf, type Step } from "./step.ts";

export type Section = "PointData" | "CellData";
export type FieldParts = Map<string, FieldPart>;

/** The attribute that keeps the name of a field, where a dataset cannot bear it. */
export const OWN_NAME = "MeshframeName";

/** Beside a section: for each field of text in it, the labels that its numbers stand for. */
export const labelsOf = (section: Section): string => `${section}Labels`;

/** The fields of a data set that lists its rows. `first` serves a field that has no offsets. */
export function readListedFields(
  step: Step,
  section: Section,
  { first, count }: Rows,
  skip = 0,
): FieldParts {
  return readSection(
    step.group,
    section,
    count,
    (name) => slabOf({ first: step.offset(`${section}Offsets/${name}`, first) + skip, count }),
  );
}

/** The fields of a grid, whose axes are (time, z, y, x, component). */
export function readGridFields(step: Step, section: Section, count: number): FieldParts {
  return readSection(
    step.group,
    section,
    count,
    (name) =>
      step.steps &&
      slabOf({ first: step.offset(`${section}Offsets/${name}`, step.index), count: 1 }),
  );
}

/** The arrays of the whole data set. One that has no values in this step is left out. */
export function readFieldData(step: Step): FieldParts {
  const fields: FieldParts = new Map();
  for (const [own, dataset] of datasetsIn(step.group, "FieldData")) {
    const { name, shape } = dataset, width = shape[1] ?? 1;
    if (!step.steps) {
      addField(fields, own, { values: valuesOf(dataset), components: Math.max(1, width) });
      continue;
    }
    const [components = width, count = 1] = step.row(`FieldDataSizes/${name}`) ?? [];
    if (count === 0) continue;
    const first = step.offset(`FieldDataOffsets/${name}`, step.index < shape[0] ? step.index : 0);
    const slab = {
      start: [first],
      count: shape.length > 1 ? [count, components] : [count * components],
    };
    addField(fields, own, { values: valuesOf(dataset, slab), components });
  }
  return fields;
}

function readSection(
  group: Hdf5Group,
  section: Section,
  rows: number,
  slabFor: (name: string) => Hyperslab | undefined,
): FieldParts {
  const fields: FieldParts = new Map();
  for (const [own, dataset] of datasetsIn(group, section)) {
    if (!wantsField(group.source, own)) continue;
    const { name, shape } = dataset, labels = group.findDataset(`${labelsOf(section)}/${name}`);
    const slab = slabFor(name);
    const values = labels
      ? decodeTexts(dataset.read(slab), labels.readStrings())
      : valuesOf(dataset, slab);
    const components = rows > 0 ? values.length / rows : shape[1] || 1;
    if (components !== 1 && components !== shape.at(-1) && rows > 0) {
      throw dataset.error(`${rows} rows`, `the shape [${shape}]`);
    }
    addField(fields, own, { values, components });
  }
  return fields;
}

/** The datasets of a section, by the names of their fields. */
export function datasetsIn(group: Hdf5Group, name: string): Map<string, Hdf5Dataset> {
  const section = group.findGroup(name), datasets = new Map<string, Hdf5Dataset>();
  for (const name of section?.names() ?? []) {
    const dataset = section!.findDataset(name);
    if (dataset && dataset.type !== "Other") {
      datasets.set(dataset.textAttribute(OWN_NAME) ?? name, dataset);
    } else {group.source.warn(
        `${section!.path}/${name} is skipped, as it holds neither numbers nor text`,
      );}
  }
  return datasets;
}

function valuesOf(dataset: Hdf5Dataset, slab?: Hyperslab): FieldPart["values"] {
  return dataset.type === "String" ? dataset.readStrings(slab) : dataset.read(slab);
}
