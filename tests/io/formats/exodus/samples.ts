/** Writes small Exodus files as NetCDF-3. */
import { Buffer } from "node:buffer";
import { encode } from "../../support.ts";

/** The names of its dimensions, its values, and the attribute `elem_type`. */
export type Variable = [dimensions: string, values: number[] | string[], elementType?: string];

export interface Sample {
  dimensions: Record<string, number>;
  variables: Record<string, Variable>;
}

const NAME_BYTES = 33;
const isReal = (name: string): boolean => /^(coord|vals|time)/.test(name);
const pad = (bytes: Uint8Array) => Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
const integer = (value: number, size: number) =>
  Buffer.from(BigInt.asUintN(8 * size, BigInt(value)).toString(16).padStart(2 * size, "0"), "hex");

/** CDF-5 gets 64-bit ids. */
export function netcdf({ dimensions, variables }: Sample, version = 2): Uint8Array {
  const count = (value: number) => integer(value, version === 5 ? 8 : 4);
  const text = (value: string) => [count(value.length), pad(encode(value))];
  const list = (
    tag: number,
    items: Uint8Array[][],
  ) => [integer(items.length && tag, 4), count(items.length), ...items.flat()];
  const { time_step: steps = 0, ...fixed } = dimensions;
  const sizes = Object.entries({ time_step: 0, len_name: NAME_BYTES, ...fixed });
  const stored = Object.entries(variables).map(([name, [axes, values, elementType]]) => {
    const type = typeof values[0] === "string" ? 2 : isReal(name) ? 6 : version === 5 ? 10 : 4;
    const bytes = Buffer.concat(
      values.map((value) =>
        typeof value === "string"
          ? Buffer.concat([encode(`${value}\0junk`)], NAME_BYTES)
          : type === 6
          ? Buffer.from(Float64Array.of(value).buffer).reverse()
          : integer(value, type === 10 ? 8 : 4)
      ),
    );
    const inRecords = axes.startsWith("time_step");
    const size = inRecords ? bytes.length / steps : pad(bytes).length;
    return { name, axes: axes.split(" "), type, bytes, elementType, inRecords, size, begin: 0 };
  });
  const header = () =>
    Buffer.concat([
      encode(`CDF${String.fromCharCode(version)}`),
      count(steps),
      ...list(10, sizes.map(([name, size]) => [...text(name), count(size)])),
      ...list(12, [
        [...text("title"), integer(2, 4), ...text("sample")],
        [...text("version"), integer(5, 4), count(1), integer(0x41000000, 4)],
        [...text("floating_point_word_size"), integer(4, 4), count(1), integer(8, 4)],
        [...text("file_size"), integer(4, 4), count(1), integer(1, 4)],
      ]),
      ...list(
        11,
        stored.map(({ name, axes, type, elementType, size, begin }) => [
          ...text(name),
          count(axes.length),
          ...axes.map((axis) => count(sizes.findIndex(([known]) => known === axis))),
          ...list(
            12,
            elementType ? [[...text("elem_type"), integer(2, 4), ...text(elementType)]] : [],
          ),
          integer(type, 4),
          count(size),
          integer(begin, version === 1 ? 4 : 8),
        ]),
      ),
    ]);
  const [once, records] = [false, true].map((is) => stored.filter((each) => each.inRecords === is));
  [...once, ...records].reduce((at, each) => (each.begin = at) + each.size, header().length);
  const recordOf = (step: number) =>
    records.map(({ bytes, size }) => bytes.subarray(step * size, (step + 1) * size));
  return Buffer.concat([
    header(),
    ...once.map(({ bytes }) => pad(bytes)),
    ...Array.from({ length: steps }, (_, step) => recordOf(step)).flat(),
  ]);
}

export const numbered = (count: number): number[] => Array.from({ length: count }, (_, i) => i + 1);

/** Blocks of one element each, on points given as digits, with the first `sides` of the first. */
export function elements(points: string, blocks: [string, number[]][], sides = 0): Sample {
  const words = points.split(" "), dimension = words[0].length;
  const sample: Sample = {
    dimensions: {
      num_dim: dimension,
      num_nodes: words.length,
      num_elem: blocks.length,
      num_el_blk: blocks.length,
    },
    variables: {
      eb_prop1: ["num_el_blk", numbered(blocks.length).map((k) => 10 * k)],
      eb_status: ["num_el_blk", blocks.map(() => 1)],
    },
  };
  const { dimensions, variables } = sample;
  for (let axis = 0; axis < dimension; axis++) {
    variables[`coord${"xyz"[axis]}`] = ["num_nodes", words.map((word) => Number(word[axis]))];
  }
  blocks.forEach(([type, nodes], k) => {
    const axes = [`num_el_in_blk${k + 1}`, `num_nod_per_el${k + 1}`];
    Object.assign(dimensions, { [axes[0]]: 1, [axes[1]]: nodes.length });
    variables[`connect${k + 1}`] = [axes.join(" "), nodes, type];
  });
  if (sides === 0) return sample;
  Object.assign(dimensions, { num_side_sets: 1, num_side_ss1: sides });
  variables.ss_prop1 = ["num_side_sets", [1]];
  variables.ss_status = ["num_side_sets", [1]];
  variables.ss_names = ["num_side_sets len_name", ["skin"]];
  variables.elem_ss1 = ["num_side_ss1", Array(sides).fill(1)];
  variables.side_ss1 = ["num_side_ss1", numbered(sides)];
  return sample;
}

export function extended(sample: Sample, more: Sample): Sample {
  return {
    dimensions: { ...sample.dimensions, ...more.dimensions },
    variables: { ...sample.variables, ...more.variables },
  };
}

/** A quad and a triangle over two steps. Only the triangle has `heat`. */
export const PLATE: Sample = extended(
  elements("00 10 11 01 20", [["QUAD4", [1, 2, 3, 4]], ["tri", [2, 5, 3]]], 2),
  {
    dimensions: {
      time_step: 2,
      num_node_sets: 1,
      num_nod_ns1: 2,
      num_nod_var: 3,
      num_elem_var: 2,
      num_glo_var: 1,
      num_sset_var: 1,
    },
    variables: {
      time_whole: ["time_step", [0.5, 1.5]],
      eb_names: ["num_el_blk len_name", ["steel", ""]],
      ns_names: ["num_node_sets len_name", ["skin"]],
      node_ns1: ["num_nod_ns1", [5, 4]],
      name_nod_var: ["num_nod_var len_name", ["u", "disp_x", "disp_y"]],
      ...Object.fromEntries([1, 2, 3].map((k) => [
        `vals_nod_var${k}`,
        ["time_step num_nodes", numbered(10).map((i) => 100 * k + i)],
      ])),
      name_elem_var: ["num_elem_var len_name", ["mass", "heat"]],
      elem_var_tab: ["num_el_blk num_elem_var", [1, 0, 1, 1]],
      vals_elem_var1eb1: ["time_step num_el_in_blk1", [1, 2]],
      vals_elem_var1eb2: ["time_step num_el_in_blk2", [3, 4]],
      vals_elem_var2eb2: ["time_step num_el_in_blk2", [5, 6]],
      name_sset_var: ["num_sset_var len_name", ["heat"]],
      vals_sset_var1ss1: ["time_step num_side_ss1", [1, 2, 7, 8]],
      name_glo_var: ["num_glo_var len_name", ["energy"]],
      vals_glo_var: ["time_step num_glo_var", [8, 9]],
    },
  },
);

/** A tetrahedron as a polyhedron, whose faces are wound at random, then a pentagon. */
export const POLYTOPES: Sample = extended(elements("000 600 060 006 700 710 610", [], 4), {
  dimensions: { num_el_blk: 2, num_el_in_blk1: 1, num_el_in_blk2: 1, four: 4, five: 5, twelve: 12 },
  variables: {
    eb_prop1: ["num_el_blk", [1, 2]],
    facconn1: ["four", [1, 2, 3, 4], "nfaced"],
    ebepecnt1: ["num_el_in_blk1", [4]],
    fbconn1: ["twelve", [1, 2, 3, 1, 2, 4, 2, 3, 4, 1, 3, 4]],
    fbepecnt1: ["four", [3, 3, 3, 3]],
    connect2: ["five", [1, 2, 5, 6, 7], "nsided"],
    ebepecnt2: ["num_el_in_blk2", [5]],
  },
});
