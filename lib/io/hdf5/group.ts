/** Where reading an HDF5 file starts: `withHdf5` gives its root group. */
import { quote, type Source } from "../source/source.ts";
import { Hdf5Dataset } from "./dataset.ts";
import { loadHdf5 } from "./library.ts";
import { Hdf5Node } from "./node.ts";
import { OpenHdf5File } from "./open_file.ts";
import { isHdf5 } from "./signature.ts";

/** Opens a source as HDF5 for as long as `read` takes. Only what is asked for is read. */
export async function withHdf5<Result>(
  source: Source,
  read: (root: Hdf5Group) => Result | Promise<Result>,
): Promise<Result> {
  if (!isHdf5(source)) throw source.error(0, "an HDF5 file", quote(source.head));
  const file = new OpenHdf5File(await loadHdf5(), source);
  try {
    file.open();
    return await read(new Hdf5Group(file, "/"));
  } finally {
    file.close();
  }
}

/**
 * A group. A member is named by its path from here. Links are followed, those to other files as far
 * as companions may lie; since they can form a circle, a walk must bound its depth.
 */
export class Hdf5Group extends Hdf5Node {
  /** The names of the members: in the order of their making if the file keeps it, else sorted. */
  names(): string[] {
    return this.file.call(this.path, (h5, id) => h5.get_names(id, this.path, false));
  }

  /** What a member is; undefined if there is none, or it is neither. */
  kindOf(name: string): "group" | "dataset" | undefined {
    const path = this.#pathOf(name);
    if (path === "/") return "group";
    return this.file.call(path, (h5, id) => {
      const kind = h5.get_type(id, path);
      // A link that leads nowhere: opening it makes the library say why.
      if (kind === h5.H5G_LINK || kind === h5.H5G_UDLINK) h5.get_attribute_names(id, path);
      return kind === h5.H5G_GROUP ? "group" : kind === h5.H5G_DATASET ? "dataset" : undefined;
    });
  }

  findGroup(name: string): Hdf5Group | undefined {
    return this.kindOf(name) === "group" ? new Hdf5Group(this.file, this.#pathOf(name)) : undefined;
  }

  findDataset(name: string): Hdf5Dataset | undefined {
    if (this.kindOf(name) !== "dataset") return undefined;
    return new Hdf5Dataset(this.file, this.#pathOf(name));
  }

  /** A group that must be there. */
  group(name: string): Hdf5Group {
    return this.findGroup(name) ?? this.#missing("group", name);
  }

  /** A dataset that must be there. */
  dataset(name: string): Hdf5Dataset {
    return this.findDataset(name) ?? this.#missing("dataset", name);
  }

  #missing(kind: string, name: string): never {
    throw this.error(`the ${kind} ${JSON.stringify(name.slice(0, 200))}`, "none");
  }

  #pathOf(name: string): string {
    return `/${`${this.path}/${name}`.split("/").filter(Boolean).join("/")}`;
  }
}
