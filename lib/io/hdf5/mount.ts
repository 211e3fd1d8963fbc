/**
 * Shows files to the HDF5 library, which has a file system of its own. Bytes pass only when it asks
 * for them, so a file may be larger than its heap.
 */
import type { Hdf5Library } from "./library.ts";

/** A file as the library needs it. */
export interface MountedFile {
  readonly size: number;
  /** Fills `target` with the bytes from `at` on, which are there. */
  copy(at: number, target: Uint8Array): void;
  write?(at: number, bytes: Uint8Array): void;
  resize?(size: number): void;
}

/** What lies at a path from the folder of the first file. It throws if that may not be opened. */
export type Neighbours = (path: string) => MountedFile | "folder";

/** What is used of the nodes of Emscripten's file system. */
interface Node {
  usedBytes: number;
  node_ops: { mknod(parent: Node, name: string, mode: number, device: number): Node };
  stream_ops: object;
}

interface FileSystem {
  root: Node & { contents: Record<string, Node> };
  ErrnoError: new (code: number) => Error;
  destroyNode(node: Node): void;
}

const FOLDER_MODE = 0o40777;
const FILE_MODE = 0o100666;
const IO_ERROR = 29;
const NO_ENTRY = 44;
/** How many folders a link may climb. */
const DEPTH = 8;

/** A file, and on demand those around it, under a name that no other file can guess. */
export class Mount {
  /** Where the library finds the file. */
  readonly path: string;
  /** Why a file was last denied to the library, which itself reports only that it failed. */
  failure: unknown;
  readonly #system: FileSystem;
  readonly #name = crypto.randomUUID();
  readonly #nodes: Node[] = [];

  constructor(library: Hdf5Library, file: MountedFile, readonly neighbours?: Neighbours) {
    this.#system = library.module.FS as unknown as FileSystem;
    let folder: Node = this.#system.root;
    for (let up = DEPTH; up >= 0; up--) {
      folder = this.#addFolder(folder, this.#name, "../".repeat(up));
    }
    this.#addFile(folder, this.#name, file);
    this.path = `/${this.#name}`.repeat(DEPTH + 2);
  }

  remove(): void {
    for (const node of this.#nodes) this.#system.destroyNode(node);
    delete this.#system.root.contents[this.#name];
  }

  #add(parent: Node, name: string, mode: number): Node {
    const node = parent.node_ops.mknod(parent, name, mode, 0);
    this.#nodes.push(node);
    return node;
  }

  #addFolder(parent: Node, name: string, prefix: string): Node {
    const node = this.#add(parent, name, FOLDER_MODE);
    const lookup = (_: Node, child: string): Node =>
      this.#orErrno(NO_ENTRY, () => {
        const found = this.neighbours!(prefix + child);
        return found === "folder"
          ? this.#addFolder(node, child, `${prefix}${child}/`)
          : this.#addFile(node, child, found);
      });
    if (this.neighbours) node.node_ops = Object.assign({}, node.node_ops, { lookup });
    return node;
  }

  #addFile(parent: Node, name: string, file: MountedFile): Node {
    const node = this.#add(parent, name, FILE_MODE);
    const view = (heap: Int8Array, address: number, length: number): Uint8Array =>
      new Uint8Array(heap.buffer, heap.byteOffset + address, length);
    node.usedBytes = file.size;
    node.node_ops = Object.assign({}, node.node_ops, {
      setattr: (_: Node, { size }: { size?: number }): void => {
        if (size !== undefined) this.#orErrno(IO_ERROR, () => file.resize!(node.usedBytes = size));
      },
    });
    node.stream_ops = {
      ...node.stream_ops,
      read: (_: unknown, heap: Int8Array, address: number, length: number, at: number): number => {
        const count = Math.max(0, Math.min(length, node.usedBytes - at));
        if (count > 0) this.#orErrno(IO_ERROR, () => file.copy(at, view(heap, address, count)));
        return count;
      },
      write: (_: unknown, heap: Int8Array, address: number, length: number, at: number): number => {
        this.#orErrno(IO_ERROR, () => file.write!(at, view(heap, address, length)));
        node.usedBytes = Math.max(node.usedBytes, at + length);
        return length;
      },
    };
    return node;
  }

  /** An exception must not unwind through the library, so it is kept and a code goes instead. */
  #orErrno<Result>(code: number, run: () => Result): Result {
    try {
      return run();
    } catch (cause) {
      this.failure = cause;
      throw new this.#system.ErrnoError(code);
    }
  }
}
