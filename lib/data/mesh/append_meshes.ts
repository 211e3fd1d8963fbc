/** Lays meshes end to end, with every field that any of them has. */
import type { CellArrays, PolyhedronFaces } from "../../cells/cell_arrays.ts";
import {
  type ArrayType,
  arrayTypeOf,
  isFloatArray,
  isNumericArray,
  type NumericArray,
} from "../../core/arrays.ts";
import { distinctName } from "../../core/columns.ts";
import { LimitError } from "../../core/errors.ts";
import { allocate } from "../../core/shared_memory.ts";
import { type Field, type Fields, numberValues } from "../fields/field.ts";
import { GHOST_FIELD } from "../fields/ghost_field.ts";
import { DEGREES_FIELD } from "./degrees.ts";
import { assembleMesh, type Mesh } from "./mesh.ts";
import { WEIGHTS_FIELD } from "./rational_weights.ts";

/** The fields of one mesh's points or cells, and how many of those it has. */
export interface FieldRows {
  readonly fields: Fields;
  readonly rows: number;
}

/** Fields in which a number already says "none". */
const IF_ABSENT = new Map([[GHOST_FIELD, 0], [DEGREES_FIELD, 0], [WEIGHTS_FIELD, 1]]);

/** No points are merged. `warn` is told of fields of one name that cannot be one. */
export function appendMeshes(meshes: readonly Mesh[], warn: (message: string) => void): Mesh {
  if (meshes.length === 1) return meshes[0];
  return assembleMesh(
    appendCells(meshes),
    appendFields(meshes.map((mesh) => ({ fields: mesh.pointFields, rows: mesh.pointCount })), warn),
    appendFields(meshes.map((mesh) => ({ fields: mesh.cellFields, rows: mesh.cellCount })), warn),
    new Map(meshes.toReversed().flatMap((mesh) => [...mesh.fieldData])),
  );
}

/** The cells of each part in turn, on its own points. */
export function appendCells(parts: readonly CellArrays[]): CellArrays {
  const pointCounts = parts.map(({ positions }) => positions.length / 3);
  const faces = parts.map(({ polyhedronFaces, offsets }) => polyhedronFaces ?? noFaces(offsets));
  return {
    positions: joinArrays(Float64Array, parts.map(({ positions }) => positions)),
    cellTypes: joinArrays(Uint8Array, parts.map(({ cellTypes }) => cellTypes)),
    connectivity: joinIds(parts.map(({ connectivity }) => connectivity), pointCounts),
    offsets: joinOffsets(parts.map(({ offsets }) => offsets)),
    ...parts.some(({ polyhedronFaces }) => polyhedronFaces) && {
      polyhedronFaces: {
        nodes: joinIds(faces.map(({ nodes }) => nodes), pointCounts),
        cellOffsets: joinOffsets(faces.map(({ cellOffsets }) => cellOffsets)),
        faceOffsets: joinOffsets(faces.map(({ faceOffsets }) => faceOffsets)),
      },
    },
  };
}

/** Where a part lacks a field, its rows are NaN or null. */
export function appendFields(parts: readonly FieldRows[], warn: (message: string) => void): Fields {
  const groups = new Map<string, { name: string; members: (Field | undefined)[] }>();
  const taken = new Set<string>(), all = new Set(parts.flatMap(({ fields }) => [...fields.keys()]));
  parts.forEach(({ fields }, part) => {
    for (const [own, field] of fields) {
      const key = `${field.components} ${isNumericArray(field.values)} ${own}`;
      if (!groups.has(key)) {
        const name = taken.has(own) ? distinctName(own, new Set([...all, ...taken])) : own;
        if (name !== own) warn(`the fields named "${own}" differ in kind, so one is now "${name}"`);
        taken.add(name);
        groups.set(key, { name, members: [] });
      }
      groups.get(key)!.members[part] = field;
    }
  });
  return new Map(
    Array.from(groups.values(), ({ name, members }) => [name, joinField(name, members, parts)]),
  );
}

function joinField(
  name: string,
  members: readonly (Field | undefined)[],
  parts: readonly FieldRows[],
): Field {
  const { values: sample, components } = members.find(Boolean)!;
  const lengths = parts.map(({ rows }) => rows * components);
  if (!isNumericArray(sample)) {
    const strings = lengths.flatMap((length, k) =>
      members[k]?.values as string[] ?? Array<null>(length).fill(null)
    );
    return { values: Object.freeze(strings), components };
  }
  const Own = arrayTypeOf(sample), fill = IF_ABSENT.get(name) ?? NaN;
  const keepsType = lengths.every((length, k) =>
    members[k]
      ? arrayTypeOf(members[k].values as NumericArray) === Own
      : length === 0 || fill === 0 || isFloatArray(sample)
  );
  const values = allocate<NumericArray>(keepsType ? Own : Float64Array, sum(lengths));
  let at = 0;
  lengths.forEach((length, k) => {
    const member = members[k];
    if (member) values.set((keepsType ? member.values : numberValues(member, name)) as never, at);
    else if (fill !== 0 && isFloatArray(values)) values.fill(fill, at, at + length);
    at += length;
  });
  return { values, components };
}

/** Arrays of one type, end to end. */
export function joinArrays<T extends NumericArray>(Type: ArrayType<T>, arrays: readonly T[]): T {
  const joined = allocate(Type, sum(arrays.map(({ length }) => length)));
  let at = 0;
  for (const array of arrays) {
    joined.set(array as never, at);
    at += array.length;
  }
  return joined;
}

/** The offsets of several runs of lists, laid end to end. */
export function joinOffsets(runs: readonly Int32Array[]): Int32Array {
  const joined = allocate(Int32Array, 1 + sum(runs.map(({ length }) => length - 1)));
  let last = 0;
  for (const run of runs) {
    const base = joined[last];
    for (let i = 1; i < run.length; i++) joined[++last] = base + run[i];
  }
  return joined;
}

function joinIds(runs: readonly Int32Array[], pointCounts: readonly number[]): Int32Array {
  const length = sum(runs.map((run) => run.length)), most = Math.max(length, sum(pointCounts));
  if (most > 0x7fffffff) {
    throw new LimitError(`A mesh holds at most 2147483647 points or cell nodes, found ${most}`);
  }
  const joined = allocate(Int32Array, length);
  for (let k = 0, at = 0, first = 0; k < runs.length; first += pointCounts[k++]) {
    for (let i = 0, run = runs[k]; i < run.length; i++) joined[at++] = first + run[i];
  }
  return joined;
}

function noFaces({ length }: Int32Array): PolyhedronFaces {
  const cellOffsets = new Int32Array(length);
  return { cellOffsets, faceOffsets: new Int32Array(1), nodes: new Int32Array(0) };
}

function sum(counts: readonly number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}
