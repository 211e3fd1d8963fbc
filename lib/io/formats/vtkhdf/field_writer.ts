/** Appends the fields of each step to one section of a VTKHDF file. */
import { isFloatArray, isNumericArray } from "../../../core/arrays.ts";
import { distinctName } from "../../../core/columns.ts";
import { MeshframeError } from "../../../core/errors.ts";
import type { Field, Fields } from "../../../data/fields/field.ts";
import type { WriteSettings } from "../../format.ts";
import { TextCodes } from "../../hdf5/text_codes.ts";
import type { Hdf5Writer } from "../../hdf5/writer.ts";
import { allocateScalars, type ScalarType, scalarTypeOf } from "../../source/scalar_types.ts";
import { labelsOf, OWN_NAME, type Section } from "./fields.ts";

export const TOP = "/VTKHDF";

/** Counts and offsets, as the format stores them. */
export function int64(...values: number[]): BigInt64Array {
  return BigInt64Array.from(values, BigInt);
}

/** A field, and where each step that has it lies in its dataset. */
interface Stored {
  readonly name: string;
  readonly type: ScalarType | "String";
  readonly components: number;
  readonly codes: TextCodes;
  readonly steps: ({ first: number; count: number } | undefined)[];
}

export class FieldWriter {
  readonly #stored = new Map<string, Stored>();
  /** The number of points or cells in each step. */
  readonly #rowCounts: number[] = [];

  constructor(
    private readonly file: Hdf5Writer,
    private readonly section: Section | "FieldData",
    private readonly settings: WriteSettings,
  ) {
    file.addGroup(`${TOP}/${section}`);
  }

  addStep(fields: Fields, rowCount: number): void {
    for (const [name, field] of fields) {
      const stored = this.#storedFor(name, field), { values, components } = field;
      const first = this.file.rowsOf(this.#pathOf(stored));
      stored.steps[this.#rowCounts.length] = { first, count: values.length / components };
      if (isNumericArray(values)) this.#append(stored, values);
      else if (this.section !== "FieldData") this.#append(stored, stored.codes.encode(values));
      else this.#append(stored, values.map((text) => text ?? ""));
    }
    this.#rowCounts.push(rowCount);
  }

  /** Writes the labels of text, and with `hasSteps` where each step starts. */
  finish(hasSteps: boolean): void {
    const { file, section } = this, all = [...this.#stored.values()];
    const texts = all.filter(({ type }) => type === "String");
    if (section !== "FieldData" && texts.length > 0) {
      file.addGroup(`${TOP}/${labelsOf(section)}`);
      for (const { name, codes } of texts) {
        file.append(`${TOP}/${labelsOf(section)}/${name}`, codes.labels);
      }
    }
    for (const [own, stored] of this.#stored) {
      if (own && own !== stored.name) file.setAttribute(this.#pathOf(stored), OWN_NAME, own);
    }
    if (!hasSteps) return;
    file.addGroup(`${TOP}/Steps/${section}Offsets`);
    if (section === "FieldData") file.addGroup(`${TOP}/Steps/FieldDataSizes`);
    for (const stored of all) {
      const gap = section === "FieldData" ? 0 : this.#fillGaps(stored);
      const steps = this.#rowCounts.map((_, step) =>
        stored.steps[step] ?? { first: gap, count: 0 }
      );
      file.append(
        `${TOP}/Steps/${section}Offsets/${stored.name}`,
        int64(...steps.map(({ first }) => first)),
      );
      if (section !== "FieldData") continue;
      const sizes = int64(...steps.flatMap(({ count }) => [stored.components, count]));
      file.append(`${TOP}/Steps/FieldDataSizes/${stored.name}`, sizes, [2]);
    }
  }

  /** Every step must have every field: adds rows for those that lack this one, and says where. */
  #fillGaps(stored: Stored): number {
    const first = this.file.rowsOf(this.#pathOf(stored)), { type, components, name } = stored;
    const lacking = this.#rowCounts.filter((_, step) => !stored.steps[step]);
    if (lacking.length === 0) return first;
    const rows = lacking.reduce((most, count) => Math.max(most, count));
    const values = allocateScalars(type === "String" ? "Int32" : type, rows * components);
    const fill = type === "String" ? -1 : isFloatArray(values) ? NaN : 0;
    if (fill !== 0) values.fill(fill as never);
    this.settings.warn(
      `the field "${name}" is ${fill < 0 ? "null" : fill} in the steps that lack it`,
    );
    this.#append(stored, values);
    return first;
  }

  #storedFor(own: string, { values, components }: Field): Stored {
    const type = isNumericArray(values) ? scalarTypeOf(values) : "String";
    let stored = this.#stored.get(own);
    if (!stored) {
      const taken = new Set(Array.from(this.#stored.values(), ({ name }) => name));
      const name = distinctName(own.replace(/[/\0]|^\.?$/g, "_"), taken);
      if (name !== own) {
        this.settings.warn(`other programs will see the field "${own}" as "${name}"`);
      }
      this.#stored.set(own, stored = { name, type, components, codes: new TextCodes(), steps: [] });
    }
    if (stored.type === type && stored.components === components) return stored;
    throw new MeshframeError(
      `VTKHDF needs the field "${own}" to be ${stored.type} x ${stored.components} in every step, ` +
        `found ${type} x ${components}; use .pvd`,
    );
  }

  #append(stored: Stored, values: Parameters<Hdf5Writer["append"]>[1]): void {
    this.file.append(
      this.#pathOf(stored),
      values,
      stored.components > 1 ? [stored.components] : [],
    );
  }

  #pathOf({ name }: Stored): string {
    return `${TOP}/${this.section}/${name}`;
  }
}
