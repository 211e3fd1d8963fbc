/** Finds the integers in a footer, which is in Thrift's compact protocol, and where they stand. */
import type { Source } from "../../source/source.ts";

/** An integer, and the bytes of the footer that hold it. */
export interface Integer {
  readonly value: number;
  readonly at: number;
  readonly end: number;
}

/** A struct by field number, or a list by index. Other values than these are left out. */
export interface Struct {
  readonly integers: Record<number, Integer | undefined>;
  readonly children: Map<number, Struct>;
}

const TRUE = 1, FALSE = 2, BYTE = 3, I16 = 4, I32 = 5, I64 = 6, DOUBLE = 7, BINARY = 8;
const LIST = 9, SET = 10, STRUCT = 12;
const LONG_LIST = 15;
const MOST_DEPTH = 32;

/** Parses the struct that `bytes`, from byte `start` of the file, begin with. */
export function parseStruct(source: Source, start: number, bytes: Uint8Array): Struct {
  let at = 0;

  function nextByte(): number {
    if (at < bytes.length) return bytes[at++];
    throw source.error(start + bytes.length, "more of the footer", "its end");
  }

  function unsigned(): number {
    for (let value = 0, scale = 1;; scale *= 128) {
      const byte = nextByte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  function signed(): number {
    const zigzag = unsigned();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  function readValue(type: number, parent: Struct, key: number, depth: number): void {
    if (type === I16 || type === I32 || type === I64) {
      parent.integers[key] = { at, value: signed(), end: at };
    } else if (type === STRUCT || type === LIST || type === SET) {
      parent.children.set(key, readNested(type, depth + 1));
    } else if (type === BINARY) {
      const length = unsigned();
      at += length;
    } else if (type === DOUBLE) at += 8;
    else if (type === TRUE || type === FALSE || type === BYTE) nextByte();
    else throw source.error(start + at, "a type that a Parquet footer has", type);
    if (!(at <= bytes.length)) nextByte();
  }

  function readNested(type: number, depth: number): Struct {
    if (depth > MOST_DEPTH) throw source.error(start + at, `${MOST_DEPTH} levels at most`, "more");
    const nested: Struct = { integers: {}, children: new Map() };
    if (type !== STRUCT) {
      const head = nextByte(), count = head >> 4 === LONG_LIST ? unsigned() : head >> 4;
      for (let index = 0; index < count; index++) readValue(head & 15, nested, index, depth);
      return nested;
    }
    for (let field = 0, head = nextByte(); head !== 0; head = nextByte()) {
      field = head >> 4 ? field + (head >> 4) : signed();
      // The type of a boolean field is its value.
      if ((head & 15) > FALSE) readValue(head & 15, nested, field, depth);
    }
    return nested;
  }

  return readNested(STRUCT, 0);
}

/** Writes a value from 0 to the old one in its place, padded to the same length. */
export function lowerInteger(bytes: Uint8Array, { at, end }: Integer, value: number): void {
  for (let i = at, rest = 2 * value; i < end; i++, rest = Math.floor(rest / 128)) {
    bytes[i] = rest % 128 + (i < end - 1 ? 128 : 0);
  }
}
