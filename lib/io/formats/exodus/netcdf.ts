/** What Exodus needs of NetCDF, and that for netCDF-4, which is HDF5. */
import type { NumericArray } from "../../../core/arrays.ts";
import type { Hdf5Dataset } from "../../hdf5/dataset.ts";
import type { Hdf5Group } from "../../hdf5/group.ts";
import type { Blamed } from "../blocks/cell_runs.ts";

/** An array. Each read gives the part whose first indices are `leading`. */
export interface NetcdfVariable extends Blamed {
  readonly shape: readonly number[];
  textAttribute(name: string): string | undefined;
  read(leading?: readonly number[]): NumericArray;
  readInt32(): Int32Array;
  readBytes(): Uint8Array;
}

export interface NetcdfFile {
  /** The length of a dimension; 0 if there is none. */
  dimension(name: string): number;
  find(name: string): NetcdfVariable | undefined;
}

/** A dimension is a dataset of its length that holds nothing. */
export function openNetcdf4(root: Hdf5Group): NetcdfFile {
  const names = new Set(root.names());
  const find = (name: string) => names.has(name) ? root.findDataset(name) : undefined;
  return {
    dimension: (name) => find(name)?.shape[0] ?? 0,
    find(name) {
      const dataset = find(name);
      return dataset && variableOf(dataset);
    },
  };
}

function variableOf(dataset: Hdf5Dataset): NetcdfVariable {
  return {
    shape: dataset.shape,
    error: (expected, found) => dataset.error(expected, found),
    textAttribute: (name) => dataset.textAttribute(name),
    read: (start = []) => dataset.read({ start, count: start.map(() => 1) }),
    readInt32: () => dataset.readInt32(),
    readBytes: () => dataset.readBytes(),
  };
}
