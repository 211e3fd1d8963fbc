/** The one loader of WebAssembly kernels. */
import { LimitError } from "../core/errors.ts";

export const PAGE_BYTES = 1 << 16;

/** Makes an instance on `memory`. `host` has the functions that the kernel's `host.ts` declares. */
export type Instantiate<Exports> = (
  memory: WebAssembly.Memory,
  host?: WebAssembly.ModuleImports,
) => Exports;

/** Takes the text of a `<name>_bytes.ts`, which each thread compiles once, on first use. */
export function defineWasmModule<Exports>(base64: string): Instantiate<Exports> {
  let compiled: WebAssembly.Module | undefined;
  return (memory, host = {}) => {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)));
    return new WebAssembly.Instance(compiled, { env: { memory }, host }).exports as Exports;
  };
}

/** A memory of fixed size. `purpose` names it in the error, should there be no room. */
export function createMemory(
  pages: number,
  { purpose, shared = false }: { purpose: string; shared?: boolean },
): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  } catch (cause) {
    throw new LimitError(`Cannot allocate ${pages * PAGE_BYTES} bytes for ${purpose}`, { cause });
  }
}
