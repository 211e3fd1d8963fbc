import { Buffer } from "node:buffer";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { PEEK_BYTES } from "../../source/content.ts";
import { quote, type Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";
import { SparseScanner } from "../../text/sparse_scanner.ts";
import { addField, buildMesh, type FieldPart } from "../mesh_parts.ts";
import { Elements } from "./elements.ts";
import { GmshInput } from "./input.ts";
import { type Nodes, readNodeBlocks, readNodeList } from "./nodes.ts";
import {
  type EntityGroups,
  entityKey,
  readEntities,
  readPhysicalNames,
} from "./physical_groups.ts";
import { TagIndex } from "./tag_index.ts";
import { readHeading, Views } from "./views.ts";

/** Reads a Gmsh file of version 2 or 4.1, text or binary. */
export async function readGmsh(source: Source): Promise<Mesh> {
  const file = await openFile(source), { scanner } = file.input;
  let meshBytes = 0;
  while (scanner.hasMore()) {
    // Gmsh saves the mesh again before each view that it appends.
    if (meshBytes > 0 && repeatsStart(source, scanner.at, meshBytes)) {
      scanner.at += meshBytes;
      continue;
    }
    const name = /^\$(?!End)(\w+)$/.exec(scanner.word())?.[1];
    if (!name) throw scanner.unexpected("a section such as $Nodes");
    if (!await file.readSection(name)) skipSection(scanner, name);
    if (scanner.word() !== `$End${name}`) throw scanner.unexpected(`$End${name}`);
    if (name === "Elements") meshBytes = scanner.at;
  }
  return file.toMesh();
}

/** Whether the first `length` bytes of the file come again from byte `at` on. */
function repeatsStart(source: Source, at: number, length: number): boolean {
  if (source.text(at, 11) !== "$MeshFormat") return false;
  const [first, second] = [0, at]
    .map((start) => source.content.range(start, start + length).subarray(start, start + length));
  return Buffer.compare(first, second) === 0;
}

async function openFile(source: Source): Promise<GmshFile> {
  let scanner: Scanner = new SparseScanner(source);
  while (scanner.accept("$comments")) {
    skipSection(scanner, "Comments");
    scanner.word();
  }
  if (!scanner.accept("$meshformat")) throw scanner.unexpected("$MeshFormat");
  const version = scanner.number("the version");
  if (version !== 4.1 && Math.floor(version) !== 2) {
    throw scanner.unexpected("version 2.2 or 4.1 (set Mesh.MshFileVersion and save again)");
  }
  const isBinary = scanner.count("the file type") > 0, sizeBytes = scanner.count("the data size");
  let input: GmshInput;
  if (isBinary) {
    if (sizeBytes !== 8 && (sizeBytes !== 4 || version < 4)) {
      throw scanner.unexpected("a data size of 8");
    }
    scanner.line();
    const one = scanner.take(4, "the byte order").join("");
    if (one !== "1000" && one !== "0001") throw scanner.unexpected("the number 1 in binary");
    input = new GmshInput(scanner, { sizeBytes, littleEndian: one === "1000" });
  } else {
    await source.load();
    input = new GmshInput(scanner = new Scanner(source, scanner.at));
  }
  if (!scanner.accept("$endmeshformat")) throw scanner.unexpected("$EndMeshFormat");
  return new GmshFile(input, version > 4);
}

/** Goes to the end tag of a section whose content is of no use. */
function skipSection(scanner: Scanner, name: string): void {
  const { source } = scanner, tag = `$End${name}`;
  for (let at = scanner.at, step = 1024; at < source.size; at += step, step = PEEK_BYTES / 2) {
    const found = source.text(at, Math.min(step + tag.length, PEEK_BYTES)).indexOf(tag);
    if (found >= 0) return void (scanner.at = at + found);
  }
  throw source.error(source.size, quote(tag), "the end of the file");
}

/** What the sections read so far have given. */
class GmshFile {
  readonly #fieldData = new Map<string, FieldPart>();
  readonly #groups: EntityGroups = new Map();
  readonly #pointViews = new Views();
  readonly #cellViews: Views;
  #nodes?: Nodes;
  #elements?: Elements;
  #elementTags?: TagIndex;
  #elementsAt = 0;

  constructor(readonly input: GmshInput, readonly hasBlocks: boolean) {
    // Gmsh saves a whole view, but only the elements in physical groups. Version 2 also renumbers
    // them, so there an unknown tag puts all others in doubt.
    this.#cellViews = new Views(hasBlocks);
  }

  /** Reads up to the end tag; false if it leaves the section to be skipped. */
  async readSection(name: string): Promise<boolean> {
    const { input } = this, { scanner, source } = input;
    if (name === "PhysicalNames") readPhysicalNames(scanner, this.#fieldData);
    else if (this.hasBlocks && /^(Partitioned)?Entities$/.test(name)) {
      if (this.#elements) throw scanner.unexpected("entities before $Elements");
      readEntities(input, name !== "Entities", this.#groups);
    } else if (name === "Nodes" || name === "ParametricNodes") {
      if (this.#nodes) throw scanner.unexpected("one section of nodes");
      this.#nodes =
        await (this.hasBlocks ? readNodeBlocks(input) : readNodeList(input, name !== "Nodes"));
    } else if (name === "Elements") {
      if (this.#elements) throw scanner.unexpected("one section of elements");
      await this.#readElements(this.#required(this.#nodes, "$Nodes").tags);
    } else if (name === "NodeData") {
      await this.#pointViews.read(input, this.#required(this.#nodes, "$Nodes").tags, "a node");
    } else if (name === "ElementData") {
      const { tags } = this.#required(this.#elements, "$Elements");
      this.#elementTags ??= new TagIndex(source, this.#elementsAt, tags, "element");
      await this.#cellViews.read(input, this.#elementTags, "an element");
    } else {
      if (name !== "ElementNodeData") return false;
      source.warn(
        `left out ${quote(readHeading(input).name)}, which has values per element and node`,
      );
      return false;
    }
    return true;
  }

  toMesh(): Mesh {
    const { source, scanner } = this.input;
    scanner.tokenStart = scanner.at;
    const { positions } = this.#required(this.#nodes, "$Nodes");
    const elements = this.#required(this.#elements, "$Elements"), { cellTypes, offsets } = elements;
    if (elements.reducedPyramids > 0) {
      source.warn(`${elements.reducedPyramids} pyramid(s) of 14 nodes lost the one in their base`);
    }
    const cellFields = new Map<string, FieldPart>();
    for (const values of elements.physical) {
      addField(cellFields, "physical", { values, components: 1 });
    }
    addField(cellFields, "entity", { values: elements.entity, components: 1 });
    for (const [name, field] of this.#cellViews.fields) addField(cellFields, name, field);
    return buildMesh(source, this.#elementsAt, {
      positions,
      cellTypes,
      offsets,
      connectivity: elements.connectivity.view(),
      pointFields: this.#pointViews.fields,
      cellFields,
      fieldData: this.#fieldData,
    });
  }

  async #readElements(nodes: TagIndex): Promise<void> {
    const { input } = this;
    this.#elementsAt = input.at;
    if (!this.hasBlocks) {
      const total = input.scanner.count("the elements");
      input.endLine();
      const elements = this.#elements = new Elements(input, nodes, total);
      return await (input.binary ? elements.readRuns() : elements.readLines());
    }
    input.endLine();
    const [blockCount, total] = Array.from({ length: 4 }, () => input.read("size", "$Elements"));
    const elements = this.#elements = new Elements(input, nodes, total);
    for (let block = 0; block < blockCount; block++) {
      await elements.readBlock((dimension, tag) =>
        this.#groups.get(entityKey(dimension, tag)) ?? []
      );
    }
    if (elements.count < total) {
      throw input.source.error(input.at, `${total} elements in all`, elements.count);
    }
  }

  #required<Section>(section: Section | undefined, name: string): Section {
    if (section) return section;
    throw this.input.scanner.unexpected(name);
  }
}
