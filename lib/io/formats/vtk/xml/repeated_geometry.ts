/**
 * The files of a series mostly repeat one geometry. Comparing its stored bytes with those of the
 * file before costs far less than decoding them.
 */
import { areSameBytes } from "../../../../data/series/shared_geometry.ts";
import type { Source } from "../../../source/source.ts";
import type { XmlElement } from "./document.ts";

const SECTIONS = ["Points", "Cells", "Verts", "Lines", "Polys", "Strips"];
const SLOT = "VTK XML geometry";
/** Aligned, and small enough to stay in the cache. */
const block = new Uint8Array(1 << 17);

interface Known<Geometry> {
  readonly tags: string;
  readonly stored: Uint8Array[];
  readonly geometry: Geometry;
}

/** What `read` gives for a piece, unless the last file stored the same. It must not be changed. */
export async function unlessRepeated<Geometry>(
  source: Source,
  root: XmlElement,
  piece: XmlElement,
  read: () => Promise<Geometry>,
): Promise<Geometry> {
  const { acrossFiles } = source.settings;
  if (!acrossFiles) return await read();
  const sections = piece.children.filter(({ name }) => SECTIONS.includes(name));
  const appended = root.children.find(({ name }) => name === "AppendedData");
  const tags = JSON.stringify([
    [root, piece, appended].map((element) => element?.attributes),
    sections.map((
      { name, children },
    ) => [name, children.map(({ attributes }) => ({ ...attributes, offset: undefined }))]),
  ]);
  const ranges = sections.flatMap(({ children }) => children).flatMap((array) =>
    array.attributes.offset === undefined || !appended
      ? array.text
      : [...array.text, appendedRange(root, appended, array)]
  );
  if (
    !ranges.every(({ start, end }) =>
      Number.isInteger(start) && start >= 0 && start <= end && end <= source.size
    )
  ) return await read();
  const known = acrossFiles.get(SLOT) as Known<Geometry> | undefined;
  const isRepeated = known?.tags === tags && known.stored.length === ranges.length &&
    ranges.every(({ start, end }, k) => holds(source, start, end, known.stored[k]));
  if (isRepeated) return known.geometry;
  const geometry = await read();
  // A geometry that has changed once is likely to go on changing, and is not worth a copy.
  const stored = known ? [] : ranges.map(({ start, end }) => {
    const bytes = new Uint8Array(end - start);
    source.content.copy(start, bytes);
    return bytes;
  });
  acrossFiles.set(SLOT, known ? { tags: "" } : { tags, stored, geometry });
  return geometry;
}

/** An appended array ends where the next one starts, at the latest. */
function appendedRange(
  root: XmlElement,
  { text: [data] }: XmlElement,
  array: XmlElement,
): XmlElement["text"][0] {
  const own = Number(array.attributes.offset), all = [root];
  let end = data?.end;
  for (const { attributes, children } of all) {
    const offset = Number(attributes.offset);
    if (offset > own) end = Math.min(end, data?.start + offset);
    for (const child of children) all.push(child);
  }
  return { start: data?.start + own, end };
}

function holds({ content }: Source, start: number, end: number, stored: Uint8Array): boolean {
  if (stored.length !== end - start) return false;
  for (let at = 0; at < stored.length; at += block.length) {
    const expected = stored.subarray(at, at + block.length),
      found = block.subarray(0, expected.length);
    content.copy(start + at, found);
    if (!areSameBytes(found, expected)) return false;
  }
  return true;
}
