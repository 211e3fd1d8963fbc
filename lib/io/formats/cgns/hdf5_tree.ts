/** CGNS in HDF5: a node is a group, and members whose names start with a blank are its own parts. */
import type { NumericArray } from "../../../core/arrays.ts";
import type { Hdf5Dataset } from "../../hdf5/dataset.ts";
import type { Hdf5Group } from "../../hdf5/group.ts";
import { CgnsNode, MOST_LINKS } from "./node.ts";

export class Hdf5CgnsNode extends CgnsNode {
  readonly #group: Hdf5Group;
  readonly #members: Set<string>;
  #label?: string;
  #dataset?: Hdf5Dataset;

  constructor(group: Hdf5Group, path = "") {
    super(group.source, path);
    let members = group.names();
    for (let links = 0; members.includes(" link"); links++) {
      if (links === MOST_LINKS) throw this.error("a link that ends", "links in a circle");
      group = group.group(" link");
      members = group.names();
    }
    this.#group = group;
    this.#members = new Set(members);
  }

  get label(): string {
    return this.#label ??= this.#group.textAttribute("label")?.trim() ?? "";
  }

  get shape(): readonly number[] {
    return this.#data?.shape.toReversed() ?? [];
  }

  get #data(): Hdf5Dataset | undefined {
    return this.#members.has(" data") ? this.#dataset ??= this.#group.dataset(" data") : undefined;
  }

  childNames(): readonly string[] {
    return [...this.#members].filter((name) => !name.startsWith(" "));
  }

  read(): NumericArray {
    const data = this.#data;
    return (data?.type === "String" ? data.readBytes() : data?.read()) ?? new Uint8Array(0);
  }

  readInt32(): Int32Array {
    return this.#data?.readInt32() ?? new Int32Array(0);
  }

  protected open(name: string): CgnsNode | undefined {
    const group = this.#members.has(name) ? this.#group.findGroup(name) : undefined;
    return group && new Hdf5CgnsNode(group, `${this.path}/${name}`);
  }
}
