import type { ScalarType } from "../../source/scalar_types.ts";
import { quote } from "../../source/source.ts";
import type { Scanner } from "../../text/scanner.ts";

/** PLY's first name for each type of number. */
export const PLY_TYPES: Partial<Record<ScalarType, string>> = {
  Int8: "char",
  UInt8: "uchar",
  Int16: "short",
  UInt16: "ushort",
  Int32: "int",
  UInt32: "uint",
  // Not in the standard; meshio writes them.
  Int64: "int64",
  UInt64: "uint64",
  Float32: "float",
  Float64: "double",
};

const TYPES = new Map(
  Object.entries(PLY_TYPES).flatMap(([type, name]) =>
    [[name, type], [type.toLowerCase(), type]] as [string, ScalarType][]
  ),
);

const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

/** One value in each record, or a list if it has a `lengthType`. */
export interface PlyProperty {
  readonly name: string;
  readonly type: ScalarType;
  readonly lengthType?: ScalarType;
}

/** A run of records with the same properties. */
export interface PlyElement {
  readonly name: string;
  readonly count: number;
  readonly properties: PlyProperty[];
  /** The byte at which the header declares it. */
  readonly at: number;
}

/** What the header of a PLY file declares. */
export interface PlyHeader {
  readonly encoding: typeof ENCODINGS[number];
  readonly elements: PlyElement[];
  readonly vectors: PlyVector[];
}

/** A comment of ours, which says that some properties are the components of one field. */
export interface PlyVector {
  readonly element: string;
  readonly name: string;
  readonly properties: string[];
}

export const VECTOR_COMMENT = "comment meshframe vector";

/** Reads the header, and leaves the scanner at the first byte of data. */
export function readPlyHeader(scanner: Scanner): PlyHeader {
  const { source, bytes } = scanner, elements: PlyElement[] = [], vectors: PlyVector[] = [];
  let stray: string | undefined;
  scanner.hasMore();
  if (!/^ply(\s|$)/i.test(scanner.line())) throw scanner.unexpected('"ply"');
  const linesEndInReturn = bytes[scanner.at - 1] === 13;
  let encoding: PlyHeader["encoding"] | undefined;
  for (;;) {
    const more = scanner.hasMore(), at = scanner.at, line = scanner.line().trim();
    const [first, ...words] = line.split(/\s+/), keyword = first.toLowerCase();
    const refuse = (expected: string): never => {
      throw source.error(at, expected, more ? quote(line) : "the end of the file");
    };
    if (keyword === "end_header") {
      // A line feed after a lone carriage return is the first byte of binary data.
      if (linesEndInReturn && bytes[scanner.at - 1] === 10) scanner.at--;
      if (stray) source.warn(`passed over header lines without a keyword, such as ${quote(stray)}`);
      return { encoding: encoding ?? refuse('a "format" line before this'), elements, vectors };
    } else if (keyword === "format") {
      encoding = ENCODINGS.find((each) => each === words[0]?.toLowerCase()) ??
        refuse(ENCODINGS.join(" or "));
    } else if (keyword === "element") {
      if (!/^\d{1,15}$/.test(words[1] ?? "")) refuse('"element", a name and a count');
      if (words.length > 2) source.warn(`passed over what follows the count in ${quote(line)}`);
      if (elements.some(({ name }) => name === words[0])) refuse("each element once");
      elements.push({ name: words[0], count: Number(words[1]), properties: [], at });
    } else if (keyword === "property") {
      const element = elements.at(-1) ?? refuse('an "element" line before this');
      element.properties.push(toProperty(words) ?? refuse('"property", a type and a name'));
    } else if (line.startsWith(`${VECTOR_COMMENT} `)) {
      const [element, name, ...properties] = words.slice(2);
      vectors.push({ element, name, properties });
    } else if (!/^(comment|obj_info)/.test(keyword)) {
      // Data here means that the end of the header is missing.
      if (!more || /^[-+.\d\s]+$|[^\P{Cc}\t]/u.test(line)) {
        refuse('"element", "property", "comment" or "end_header"');
      }
      stray ??= line;
    }
  }
}

function toProperty(words: string[]): PlyProperty | undefined {
  const isList = words[0] === "list";
  const [typeName, ...name] = words.slice(isList ? 2 : 0);
  const type = TYPES.get(typeName?.toLowerCase()),
    lengthType = isList ? TYPES.get(words[1]?.toLowerCase()) : undefined;
  if (!type || name.length === 0 || (isList && !lengthType)) return undefined;
  return { name: name.join(" "), type, lengthType };
}
