/** Loads the HDF5 library, and makes its calls fail by exceptions and without lasting harm. */
import { messageOf } from "../source/source.ts";

/** The bindings of h5wasm. Its classes are not used: they copy each array once more. */
export type Hdf5Module = Awaited<typeof import("h5wasm").ready>;

const STANDARD_ERROR = 2;

/** A failure within the library, which knows no file name. */
export class Hdf5Fault extends Error {}

let loading: Promise<Hdf5Library> | undefined;
let loadCount = 0;

/** The library, loaded on first use. */
export function loadHdf5(): Promise<Hdf5Library> {
  return loading ??= instantiate().then((module) => new Hdf5Library(module));
}

async function instantiate(): Promise<Hdf5Module> {
  if (loadCount++ > 0) {
    // Under another URL the package runs again, and makes a new instance.
    try {
      return await (await import(`${import.meta.resolve("h5wasm")}?${loadCount}`)).ready;
    } catch {
      // Where packages have no URL, as in a bundle, the first instance has to serve.
    }
  }
  return await (await import("h5wasm")).ready;
}

/** One instance of the library. It sees no files but those that are mounted for it. */
export class Hdf5Library {
  constructor(readonly module: Hdf5Module) {}

  /** Runs calls into the library, and throws an `Hdf5Fault` if it complains of any. */
  call<Result>(run: (module: Hdf5Module) => Result): Result {
    const { module } = this;
    const stream =
      (module.FS as unknown as { streams: { stream_ops: object }[] }).streams[STANDARD_ERROR];
    const operations = stream.stream_ops;
    let report = "", result!: Result, failure: unknown;
    // Errors are taken from what HDF5 prints. Its throwing handler would leave objects open.
    stream.stream_ops = {
      write(_: unknown, heap: Int8Array, at: number, length: number): number {
        report += new TextDecoder().decode(heap.subarray(at, at + length));
        return length;
      },
    };
    const guarded = (): void => {
      try {
        result = run(module);
      } catch (cause) {
        failure = cause;
      }
    };
    // An exception leaves the C stack pointer where it was; `ccall` with a string puts it back.
    Object.assign(module, { _guarded: guarded }).ccall("guarded", null, ["string"], [""]);
    Object.assign(module, { _guarded: undefined });
    stream.stream_ops = operations;
    if (failure === undefined && report === "") return result;
    // After a trap, the heap cannot be trusted with another file.
    if (failure instanceof WebAssembly.RuntimeError || failure instanceof RangeError) {
      loading = undefined;
    }
    throw new Hdf5Fault(firstCause(report) ?? messageOf(failure), { cause: failure });
  }

  /** Lends `use` a block of the library's heap. */
  withHeap<Result>(byteCount: number, use: (address: number) => Result): Result {
    const address = byteCount < 2 ** 31 ? this.call((h5) => h5._malloc(byteCount || 1)) : 0;
    if (address === 0) throw new Hdf5Fault(`no room for ${byteCount} bytes at once`);
    try {
      return use(address);
    } finally {
      this.call((h5) => h5._free(address));
    }
  }

  /** A view of the heap, valid until the next call. */
  bytes(address: number, byteCount: number): Uint8Array {
    return this.module.HEAPU8.subarray(address, address + byteCount);
  }
}

/** The innermost entry of the first error stack in what HDF5 printed. */
function firstCause(report: string): string | undefined {
  const [, stack = ""] = report.split("HDF5-DIAG");
  return [...stack.matchAll(/#\d+: .*?\(\): (.*)/g)].at(-1)?.[1].slice(0, 200);
}
