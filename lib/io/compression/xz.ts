import xz from "xz-decompress";

/** Unpacks an xz stream, and tells whether it was whole and filled `output` exactly. */
export async function unpackXz(packed: Uint8Array, output: Uint8Array): Promise<boolean> {
  const input = new ReadableStream<Uint8Array>({
    start(controller): void {
      controller.enqueue(packed);
      controller.close();
    },
  });
  let filled = 0;
  try {
    for await (const chunk of new xz.XzReadableStream(input)) {
      if (filled + chunk.length > output.length) return false;
      output.set(chunk, filled);
      filled += chunk.length;
      // Each chunk is a copy, and left to the collector they pile up. Node 20 has no `transfer`.
      (chunk.buffer as ArrayBuffer).transfer?.(0);
    }
  } catch {
    return false;
  }
  return filled === output.length;
}
