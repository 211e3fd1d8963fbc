/** An HDF5 file that is open for reading, with the files that it links to. */
import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { FormatError, MeshframeError } from "../../core/errors.ts";
import { localCompanion } from "../source/companion_files.ts";
import { Content } from "../source/content.ts";
import { countBytes } from "../source/open_source.ts";
import { quote, type Source } from "../source/source.ts";
import { MAX_DEFLATE_RATIO } from "../source/unwrap.ts";
import { Hdf5Fault, type Hdf5Library, type Hdf5Module } from "./library.ts";
import { Mount, type MountedFile } from "./mount.ts";

/** Values that were never written take no room in a file. This many bytes of them are believed. */
const UNWRITTEN_BYTES = 1 << 24;

/** What the groups and datasets of one file share. */
export class OpenHdf5File {
  readonly #mount: Mount;
  readonly #descriptors: number[] = [];
  #id = -1n;
  #storedBytes: number;

  constructor(readonly library: Hdf5Library, readonly source: Source) {
    this.#mount = new Mount(library, source.content, (path) => this.#openLinked(path));
    this.#storedBytes = source.size;
  }

  open(): void {
    this.#id = this.call("/", (h5) => h5.open(this.#mount.path, h5.H5F_ACC_RDONLY, false, -1, -1));
  }

  close(): void {
    try {
      if (this.#id >= 0n) this.library.call((h5) => h5.close_file(this.#id));
    } catch (cause) {
      // Nothing was written, and the fault that damaged the file's state is the one to report.
      if (!(cause instanceof Hdf5Fault)) throw cause;
    } finally {
      this.#id = -1n;
      this.#mount.remove();
      for (const descriptor of this.#descriptors) closeSync(descriptor);
    }
  }

  /** Calls the library about the object at `path`, which is blamed for any failure. */
  call<Result>(path: string, run: (module: Hdf5Module, id: bigint) => Result): Result {
    return this.blaming(path, () => this.library.call((h5) => run(h5, this.#id)));
  }

  /** Turns the library's faults into errors that name this file and the object at `path`. */
  blaming<Result>(path: string, run: () => Result): Result {
    this.#mount.failure = undefined;
    try {
      return run();
    } catch (cause) {
      if (!(cause instanceof Hdf5Fault)) throw cause;
      const failure: unknown = this.#mount.failure;
      if (failure instanceof MeshframeError) throw failure;
      throw this.error(path, "whole HDF5 data", `this fault: ${cause.message}`, cause);
    }
  }

  error(path: string, expected: string, found: string | number, cause?: unknown): FormatError {
    const message = `${this.source.name}, at ${path}: expected ${expected}, found ${found}`;
    return new FormatError(message, cause === undefined ? undefined : { cause });
  }

  /** Refuses to allocate more than the file could hold, or the limits allow. */
  reserve(path: string, byteCount: number): void {
    if (byteCount > UNWRITTEN_BYTES + MAX_DEFLATE_RATIO * this.#storedBytes) {
      const expected = `values that a file of ${this.#storedBytes} bytes can hold`;
      throw this.error(path, expected, `${byteCount} bytes of them`);
    }
    this.source.reserveDecompressed(0, byteCount);
  }

  /** Where the header of an object lies; undefined if it may be in a linked file. */
  headerAddress(path: string): number | undefined {
    if (this.#descriptors.length > 0) return undefined;
    const reference = this.call(path, (h5, id) => h5.create_object_reference(id, path));
    return Array.from(reference).reduceRight((address, byte) => 256 * address + (byte & 255), 0);
  }

  /** HDF5 would fill a virtual dataset with zeros where one of its files is not to be had. */
  requireLinked(name: string): void {
    this.#storedBytes += statSync(this.#locate(name)).size;
  }

  #locate(name: string): string {
    return localCompanion(this.source, { name, at: 0, kind: "linked file" });
  }

  #openLinked(name: string): MountedFile | "folder" {
    const path = this.#locate(name), status = statSync(path);
    if (status.isDirectory()) return "folder";
    if (!status.isFile()) throw this.error("/", `a file as ${quote(name)}`, "a device or pipe");
    const descriptor = openSync(path, "r");
    this.#descriptors.push(descriptor);
    const { size } = fstatSync(descriptor);
    countBytes(this.source.settings, size, path);
    this.#storedBytes += size;
    return new Content({ path, descriptor, size });
  }
}
