/** Reads the element blocks of an Exodus file, each at most once. */
import { quote } from "../../source/source.ts";
import {
  cellsOfLayout,
  joinCells,
  offsetsOfSizes,
  polygonCells,
  polyhedronCells,
  toIds,
} from "../blocks/cell_runs.ts";
import type { CellParts, IdLists } from "../mesh_parts.ts";
import type { Catalog, Entity, ExodusFile } from "./catalog.ts";
import { type ExodusType, exodusType } from "./element_types.ts";

export interface ElementBlock {
  /** In capitals. */
  readonly typeName: string;
  readonly cells: CellParts;
  /** Undefined for polygons and polyhedra. */
  readonly type?: ExodusType;
}

export class ElementBlocks {
  readonly #read = new Map<Entity, ElementBlock | undefined>();
  #faces?: IdLists;

  constructor(readonly file: ExodusFile, readonly catalog: Catalog) {}

  /** How many elements the file gives a block. */
  sizeOf({ number }: Entity): number {
    return this.file.netcdf.dimension(`num_el_in_blk${number}`);
  }

  /** Undefined if the block is empty, or of a type that has no shape. */
  get(block: Entity): ElementBlock | undefined {
    if (!this.#read.has(block)) this.#read.set(block, this.#readBlock(block));
    return this.#read.get(block);
  }

  #readBlock(block: Entity): ElementBlock | undefined {
    const { file, catalog: { pointCount, dimension } } = this, { name, number } = block;
    const count = this.sizeOf(block);
    if (count === 0) return undefined;
    if (file.netcdf.find(`facconn${number}`) && !file.netcdf.find(`connect${number}`)) {
      const faces = this.#faceTable(), faceCount = faces.offsets.length - 1;
      const lists = this.#lists(`facconn${number}`, `ebepecnt${number}`, faceCount, count);
      return { typeName: "NFACED", cells: polyhedronCells(lists, faces, pointCount) };
    }
    const connect = file.variable(`connect${number}`);
    const typeName = connect.textAttribute("elem_type")?.trim().toUpperCase() ?? "";
    if (typeName === "NSIDED") {
      const lists = this.#lists(`connect${number}`, `ebepecnt${number}`, pointCount, count);
      return { typeName, cells: polygonCells(lists) };
    }
    const [rows, nodeCount] = connect.shape;
    if (rows !== count || connect.shape.length !== 2) {
      throw connect.error(`${count} rows of nodes`, `the shape [${connect.shape}]`);
    }
    const type = exodusType(typeName, nodeCount, dimension);
    const what = `the block ${quote(name)}, of type ${quote(typeName)} with ${nodeCount} nodes`;
    if (!type) return void file.source.warn(`skipped ${what}`);
    if (type.places.length < nodeCount) {
      file.source.warn(`kept ${type.places.length} nodes of each element of ${what}`);
    }
    const cells = cellsOfLayout(type, toIds(connect.readInt32(), pointCount, connect));
    return { typeName, type, cells };
  }

  /** Lists of numbers up to `most`, with their sizes in a variable of their own. */
  #lists(itemsName: string, sizesName: string, most: number, count?: number): IdLists {
    const items = this.file.variable(itemsName), sizes = this.file.variable(sizesName);
    const connectivity = toIds(items.readInt32(), most, items), counts = sizes.readInt32();
    if (count !== undefined && counts.length !== count) {
      throw sizes.error(`${count} sizes`, counts.length);
    }
    return { connectivity, offsets: offsetsOfSizes(counts, 3, connectivity.length, sizes) };
  }

  /** The faces of all face blocks, which are numbered through. */
  #faceTable(): IdLists {
    if (this.#faces) return this.#faces;
    const { file, catalog: { pointCount } } = this, runs: CellParts[] = [];
    const blockCount = file.numbers("fa_prop1").length || 1;
    for (let number = 1; number <= blockCount; number++) {
      const connect = file.netcdf.find(`fbconn${number}`);
      if (!connect) continue;
      if (connect.shape.length === 1) {
        runs.push(polygonCells(this.#lists(`fbconn${number}`, `fbepecnt${number}`, pointCount)));
        continue;
      }
      const nodeCount = connect.shape[1], type = exodusType("SHELL", nodeCount, 3);
      if (!type) throw connect.error("faces", `rows of ${nodeCount} nodes`);
      const { linear } = type.element, places = type.places.subarray(0, linear.nodeCount);
      const ids = toIds(connect.readInt32(), pointCount, connect);
      runs.push(cellsOfLayout({ element: linear, nodeCount, places }, ids));
    }
    return this.#faces = joinCells(runs);
  }
}
