/** CGNS in ADF, with links to other nodes and to files in the same folder or below. */
import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { NumericArray } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { lengthOf } from "../../hdf5/dataset.ts";
import { readValues } from "../../source/binary_values.ts";
import { localCompanion } from "../../source/companion_files.ts";
import { Content } from "../../source/content.ts";
import { countBytes } from "../../source/open_source.ts";
import { allocateScalars, type ScalarType, sizeOf } from "../../source/scalar_types.ts";
import { quote, Source } from "../../source/source.ts";
import { AdfFile, type AdfRecord } from "./adf_file.ts";
import { CgnsNode, MOST_LINKS } from "./node.ts";

const TYPES = new Map<string, ScalarType>(Object.entries(
  {
    C1: "UInt8",
    B1: "UInt8",
    LK: "UInt8",
    I4: "Int32",
    U4: "UInt32",
    I8: "Int64",
    U8: "UInt64",
    R4: "Float32",
    R8: "Float64",
  } as const,
));

/** Gives the root for as long as `read` takes. */
export async function withAdf<Result>(
  source: Source,
  read: (root: CgnsNode) => Result | Promise<Result>,
): Promise<Result> {
  const linked = new LinkedFiles(), file = new AdfFile(source);
  try {
    return await read(new AdfNode(linked, file, file.record(file.rootAt), ""));
  } finally {
    linked.close();
  }
}

class LinkedFiles {
  readonly #files = new Map<string, AdfFile>();
  readonly #descriptors: number[] = [];

  open(from: Source, name: string, at: number): AdfFile {
    const path = localCompanion(from, { name, at, kind: "linked file" });
    if (this.#files.has(path)) return this.#files.get(path)!;
    if (!statSync(path).isFile()) {
      throw from.error(at, `a file as ${quote(name)}`, "something else");
    }
    const descriptor = openSync(path, "r");
    this.#descriptors.push(descriptor);
    const { size } = fstatSync(descriptor), { settings } = from;
    countBytes(settings, size, path);
    const root = settings.root ?? dirname(settings.location!);
    const content = new Content({ path, descriptor, size });
    const file = new AdfFile(new Source(path, content, { ...settings, location: path, root }));
    this.#files.set(path, file);
    return file;
  }

  close(): void {
    for (const descriptor of this.#descriptors) closeSync(descriptor);
  }
}

class AdfNode extends CgnsNode {
  #table?: Map<string, number>;

  constructor(
    readonly linked: LinkedFiles,
    readonly file: AdfFile,
    readonly record: AdfRecord,
    path: string,
  ) {
    super(file.source, path);
  }

  get label(): string {
    return this.record.label;
  }

  get shape(): readonly number[] {
    return this.record.type === "MT" ? [] : this.record.shape;
  }

  get #children(): Map<string, number> {
    return this.#table ??= this.file.childrenOf(this.record);
  }

  childNames(): readonly string[] {
    return [...this.#children.keys()];
  }

  read(): NumericArray {
    return this.#read(allocateScalars);
  }

  readInt32(): Int32Array {
    return this.#read((_, length) => allocate(Int32Array, length));
  }

  protected open(name: string, budget = { links: MOST_LINKS }): AdfNode | undefined {
    const { linked, file } = this, at = this.#children.get(name), path = `${this.path}/${name}`;
    if (at === undefined) return undefined;
    const node = new AdfNode(linked, file, file.record(at), path);
    return node.record.type === "LK" ? node.#follow(at, budget) : node;
  }

  /** A link holds "file>path", with no file if it stays within its own. */
  #follow(at: number, budget: { links: number }): AdfNode {
    if (budget.links-- === 0) throw this.error("a link that ends", "links in a circle");
    const { linked, source } = this, text = this.text();
    const [, name = "", path = text] = /^(.*?)[>|](.*)$/s.exec(text) ??
      /^(\S+) (\/.*)$/s.exec(text) ?? [];
    const file = name ? linked.open(source, name, at) : this.file;
    let target: AdfNode | undefined = new AdfNode(linked, file, file.record(file.rootAt), "");
    for (const step of path.split("/").filter(Boolean)) target = target?.open(step, budget);
    if (!target) throw this.error(`the node ${quote(path)} in ${file.source.name}`, "none");
    return new AdfNode(linked, target.file, target.record, this.path);
  }

  #read<Values extends NumericArray>(make: (type: ScalarType, length: number) => Values): Values {
    const { file, record, source, shape } = this, type = TYPES.get(record.type);
    if (shape.length === 0 || lengthOf(shape) === 0) return make("UInt8", 0);
    if (!type) throw this.error("numbers or text", `the type ${quote(record.type)}`);
    const chunks = file.chunksOf(record), byteCount = lengthOf(shape) * sizeOf(type);
    const stored = Math.min(source.size, chunks.reduce((sum, { length }) => sum + length, 0));
    if (byteCount > stored) throw this.error(`${byteCount} bytes of data`, stored);
    source.reserveDecompressed(0, byteCount);
    const copy = (from: number, target: Uint8Array): void => {
      let first = -from;
      for (const { at, length } of chunks) {
        const part = target.subarray(Math.max(0, first), Math.max(0, first + length));
        if (part.length > 0) source.content.copy(at + Math.max(0, -first), part);
        first += length;
      }
    };
    const values = make(type, lengthOf(shape));
    if (readValues({ copy }, 0, { type, bigEndian: file.bigEndian }, values)) return values;
    throw this.error("whole numbers that fit 32 bits", "others");
  }
}
