/** All steps of a data set lie end to end in its arrays; the group `Steps` says where each starts. */
import type { Hdf5Group } from "../../hdf5/group.ts";

/** The rows of an array from `first` on. */
export interface Rows {
  readonly first: number;
  readonly count: number;
}

/** The times of a data set; empty if it has none. */
export function timesOf(group: Hdf5Group): number[] {
  const steps = group.findGroup("Steps");
  if (!steps) return [];
  const values = steps.dataset("Values");
  const [count] = steps.numbersAttribute("NSteps", 1, [values.length]);
  const times = Array.from(values.readFloat64({ count: [count] }));
  if (times.length === count && times.every(Number.isFinite)) return times;
  throw values.error(`${count} finite times`, "others");
}

/** The counts in some rows of a dataset that has one for each partition. */
export function readCounts(group: Hdf5Group, name: string, rows?: Rows): number[] {
  const dataset = group.dataset(name);
  const counts = Array.from(dataset.readFloat64(rows && slabOf(rows)));
  const odd = counts.find((count) => !Number.isSafeInteger(count) || count < 0);
  if (odd !== undefined) throw dataset.error("counts", odd);
  if (rows && counts.length !== rows.count) {
    throw dataset.error("a list", `the shape [${dataset.shape}]`);
  }
  return counts;
}

export function slabOf({ first, count }: Rows): { start: number[]; count: number[] } {
  return { start: [first], count: [count] };
}

/** Runs of these lengths, one after another. */
export function runsOf(first: number, counts: readonly number[]): Rows[] {
  return counts.map((count) => ({ first: (first += count) - count, count }));
}

/** One step of one data set. */
export class Step {
  /** The group of offsets; undefined if the data set has no steps. */
  readonly steps?: Hdf5Group;

  constructor(readonly group: Hdf5Group, readonly index: number, steps = group.findGroup("Steps")) {
    this.steps = steps;
  }

  /** This step's row of a dataset of `Steps`, if there is one. */
  row(name: string): number[] | undefined {
    const row = this.steps?.findDataset(name)?.readFloat64({ start: [this.index], count: [1] });
    return row && Array.from(row);
  }

  /** Where this step starts, by a dataset of `Steps`. */
  offset(name: string, fallback = 0): number {
    return this.row(name)?.[0] ?? fallback;
  }

  /** The partitions of this step, among those that the dataset `name` has a count for. */
  parts(name: string): Rows {
    const all = this.group.dataset(name).length;
    if (!this.steps) return { first: 0, count: all };
    const stepCount = this.steps.findDataset("Values")?.length ?? 1;
    const first = this.offset("PartOffsets", all % stepCount ? 0 : this.index * all / stepCount);
    const stated = this.row("NumberOfParts")?.[0];
    if (stated !== undefined) return { first, count: stated };
    // The partitions of a step end where the next ones start.
    const starts = this.steps.findDataset("PartOffsets")?.readFloat64();
    if (!starts) return { first, count: all % stepCount ? all : all / stepCount };
    if (starts.every((start) => start === 0) && all % stepCount === 0 && !this.#holdsAll()) {
      return { first, count: all / stepCount };
    }
    return { first, count: (starts.find((start) => start > first) ?? all) - first };
  }

  /** Whether each listed partition has cells of its own, and is not a count repeated per step. */
  #holdsAll(): boolean {
    const cells = this.group.findDataset("NumberOfCells")?.readFloat64();
    return cells?.reduce((sum, count) => sum + count, 0) ===
      this.group.findDataset("Types")?.length;
  }
}
