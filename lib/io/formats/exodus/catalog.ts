/** The blocks, sets and variables of an Exodus file, from its header and its tables of names. */
import { lengthOf } from "../../hdf5/dataset.ts";
import type { Source } from "../../source/source.ts";
import { groupComponents, type Variable } from "../blocks/components.ts";
import { textRows } from "../blocks/padded_text.ts";
import type { Block } from "../selection.ts";
import type { NetcdfFile, NetcdfVariable } from "./netcdf.ts";

/** Element blocks, side sets and node sets, as the names of NetCDF variables abbreviate them. */
export type Kind = "eb" | "ss" | "ns";

export interface Entity extends Block {
  readonly kind: Kind;
  /** Its place among those of its kind, from 1. */
  readonly number: number;
}

export interface Catalog {
  readonly dimension: number;
  readonly pointCount: number;
  readonly entities: readonly Entity[];
  readonly nodal: readonly Variable[];
  readonly perCell: Readonly<Record<Kind, readonly Variable[]>>;
  readonly globalNames: readonly string[];
}

/** Per kind: the dimension that counts them, what they are called, and the tag of their variables. */
export const KINDS = {
  eb: { count: "num_el_blk", word: "block", suffix: "", tag: "elem" },
  ss: { count: "num_side_sets", word: "sideset", suffix: "_sides", tag: "sset" },
  ns: { count: "num_node_sets", word: "nodeset", suffix: "_nodes", tag: "nset" },
} as const;

/** An open file. */
export class ExodusFile {
  constructor(readonly source: Source, readonly netcdf: NetcdfFile) {}

  /** A variable that must be there. */
  variable(name: string): NetcdfVariable {
    const found = this.netcdf.find(name);
    if (found) return found;
    throw this.source.error(0, `the Exodus variable ${name}`, "none");
  }

  /** The values at `leading`, of which there must be `count`. */
  column(variable: NetcdfVariable, leading: readonly number[], count: number) {
    if (lengthOf(variable.shape.slice(leading.length)) === count) return variable.read(leading);
    throw variable.error(`rows of ${count} values`, `the shape [${variable.shape}]`);
  }

  /** All the values of a variable; none if it is absent. */
  numbers(name: string): number[] {
    return Array.from<number | bigint, number>(this.netcdf.find(name)?.read() ?? [], Number);
  }

  names(name: string): string[] {
    const table = this.netcdf.find(name);
    return table ? textRows(this.source, table.readBytes(), table.shape.at(-1) ?? 0) : [];
  }
}

export function readCatalog(file: ExodusFile): Catalog {
  const { source, netcdf } = file, dimension = netcdf.dimension("num_dim");
  if (dimension < 1 || dimension > 3) {
    throw source.error(0, "an Exodus file, whose num_dim is from 1 to 3", dimension || "none");
  }
  const namesOf = (tag: string): string[] =>
    file.names(`name_${tag}_var`).map((name, index) => name || `${tag}_var_${index + 1}`);
  const variablesOf = (tag: string): Variable[] => groupComponents(namesOf(tag), dimension);
  const [eb, ss, ns] = Object.values(KINDS).map(({ tag }) => variablesOf(tag));
  return {
    dimension,
    pointCount: netcdf.dimension("num_nodes"),
    entities: readEntities(file),
    nodal: variablesOf("nod"),
    perCell: { eb, ss, ns },
    globalNames: namesOf("glo"),
  };
}

function readEntities(file: ExodusFile): Entity[] {
  const entities: Entity[] = [];
  for (const kind of Object.keys(KINDS) as Kind[]) {
    const { count, word, suffix } = KINDS[kind], taken = new Set(entities.map(({ name }) => name));
    const ids = file.numbers(`${kind}_prop1`), names = file.names(`${kind}_names`);
    const stated = file.netcdf.dimension(count);
    if (stated > file.source.size / 4) {
      throw file.source.error(0, `a ${count} that the file can hold`, stated);
    }
    for (let index = 0; index < stated; index++) {
      const own = names[index] || `${word}_${ids[index] ?? index + 1}`;
      // Many writers give each side set a node set of the same name.
      const name = taken.has(own) ? own + suffix : own;
      entities.push({ name, kind, number: index + 1, isExtra: kind !== "eb" });
    }
  }
  return entities;
}
