import { Buffer } from "node:buffer";
import { share } from "../../../core/shared_memory.ts";
import { GHOST_FIELD } from "../../../data/fields/ghost_field.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import { PEEK_BYTES } from "../../source/content.ts";
import { quote, type Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";
import { SparseScanner } from "../../text/sparse_scanner.ts";
import { checkCellOrders } from "../cell_orders.ts";
import { idsWhere, keepRows } from "../keep_rows.ts";
import { addField, blamingFile, buildMesh, type FieldPart, onFinitePoints } from "../mesh_parts.ts";
import { chooseStep, wantsField } from "../selection.ts";
import { TagIndex } from "../tag_index.ts";
import { groupsOf, keepChosenGroups } from "./blocks.ts";
import { Elements } from "./elements.ts";
import { GmshInput } from "./input.ts";
import { type Nodes, readNodeBlocks, readNodeList } from "./nodes.ts";
import { type EntityGroups, readEntities, readPhysicalNames } from "./physical_groups.ts";
import { mergeRepeats } from "./repeated_elements.ts";
import { findParts, readHeading, readViews, type ViewSection, ViewSteps } from "./views.ts";

/** What version 1 calls its sections. */
const OLD_SECTIONS = new Map([["NOD", "Nodes"], ["ELM", "Elements"]]);

/** Reads a Gmsh file of version 1, 2 or 4, text or binary. */
export async function readGmsh(source: Source): Promise<Mesh> {
  return await (await readSections(source)).toMesh();
}

/** The times, physical groups and fields of a Gmsh file. The values of views are passed over. */
export async function describeGmsh(source: Source): Promise<Contents> {
  return (await readSections(source)).describe();
}

async function readSections(source: Source): Promise<GmshFile> {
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
    const renamed = file.input.version === 1 ? OLD_SECTIONS.get(name) : undefined;
    const endTag = renamed ? `$END${name}` : `$End${name}`;
    if (!await file.readSection(renamed ?? name)) skipSection(scanner, name);
    if (scanner.word() !== endTag) throw scanner.unexpected(endTag);
    if (name === "Elements") meshBytes = scanner.at;
  }
  return file;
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
  const start = scanner.at;
  if (scanner.accept("$nod")) {
    await source.load();
    return new GmshFile(new GmshInput(new Scanner(source, start), 1));
  }
  if (!scanner.accept("$meshformat")) throw scanner.unexpected("$MeshFormat");
  const version = scanner.number("the version");
  if (version !== 4 && version !== 4.1 && Math.floor(version) !== 2) {
    throw scanner.unexpected("version 2, 4.0 or 4.1 (set Mesh.MshFileVersion and save again)");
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
    input = new GmshInput(scanner, version, { sizeBytes, littleEndian: one === "1000" });
  } else {
    await source.load();
    input = new GmshInput(scanner = new Scanner(source, scanner.at), version);
  }
  if (!scanner.accept("$endmeshformat")) throw scanner.unexpected("$EndMeshFormat");
  return new GmshFile(input);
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

function tagFields({ physical, entity, ghosts }: Elements): Map<string, FieldPart> {
  const fields = new Map<string, FieldPart>();
  for (const values of physical) addField(fields, "physical", { values, components: 1 });
  fields.set("entity", { values: entity, components: 1 });
  if (ghosts) fields.set(GHOST_FIELD, { values: ghosts, components: 1 });
  return fields;
}

/** What the sections read so far have given. */
class GmshFile {
  readonly #fieldData = new Map<string, FieldPart>();
  readonly #groups: EntityGroups = new Map();
  readonly #ghostEntities = new Set<number>();
  readonly #pointViews: ViewSection[] = [];
  readonly #cellViews: ViewSection[] = [];
  readonly hasBlocks: boolean;
  #nodes?: Nodes;
  #elements?: Elements;
  #originals?: Int32Array;
  #elementsAt = 0;

  constructor(readonly input: GmshInput) {
    this.hasBlocks = input.version >= 4;
  }

  /** Reads up to the end tag; false if it leaves the section to be skipped. */
  async readSection(name: string): Promise<boolean> {
    const { input } = this, { scanner, source } = input;
    if (name === "PhysicalNames") readPhysicalNames(scanner, this.#fieldData);
    else if (this.hasBlocks && /^(Partitioned)?Entities$/.test(name)) {
      if (this.#elements) throw scanner.unexpected("entities before $Elements");
      for (const tag of readEntities(input, name !== "Entities", this.#groups)) {
        this.#ghostEntities.add(tag);
      }
    } else if (name === "Nodes" || name === "ParametricNodes") {
      if (this.#nodes) throw scanner.unexpected("one section of nodes");
      this.#nodes =
        await (this.hasBlocks ? readNodeBlocks(input) : readNodeList(input, name !== "Nodes"));
    } else if (name === "Elements") {
      if (this.#elements) throw scanner.unexpected("one section of elements");
      await this.#readElements(this.#required(this.#nodes, "$Nodes").tags);
    } else if (name === "NodeData") {
      this.#required(this.#nodes, "$Nodes");
      return this.#noteView(this.#pointViews);
    } else if (name === "ElementData") {
      this.#required(this.#elements, "$Elements");
      return this.#noteView(this.#cellViews);
    } else {
      if (name !== "ElementNodeData") return false;
      source.warn(
        `left out ${quote(readHeading(input).name)}, which has values per element and node`,
      );
      return false;
    }
    return true;
  }

  describe(): Contents {
    const { elements } = this.#finish();
    const namesOf = (views: ViewSection[]): string[] => findParts(views).map(({ name }) => name);
    return {
      times: this.#steps().times,
      blocks: [...new Set(groupsOf(elements, this.#fieldData).map(({ name }) => name))],
      pointFields: [...new Set(namesOf(this.#pointViews))],
      cellFields: [...new Set([...tagFields(elements).keys(), ...namesOf(this.#cellViews)])],
    };
  }

  async toMesh(): Promise<Mesh> {
    const { input } = this, { source } = input, at = this.#elementsAt, originals = this.#originals;
    const { nodes, elements } = this.#finish(), { cellTypes, offsets } = elements;
    if (elements.reducedPyramids > 0) {
      source.warn(`${elements.reducedPyramids} pyramid(s) of 14 nodes lost the one in their base`);
    }
    const pointFields = new Map<string, FieldPart>();
    const cellFields = new Map(
      [...tagFields(elements)].filter(([name]) => wantsField(source, name)),
    );
    await readViews(
      input,
      this.#chosen(this.#pointViews),
      { tags: nodes.tags, what: "a node" },
      pointFields,
    );
    const cellViews = this.#chosen(this.#cellViews);
    if (cellViews.length > 0) {
      const tags = new TagIndex(source, at, elements.tags, "element");
      // Gmsh saves a whole view, but only the elements in physical groups. Version 2 also renumbers
      // them, so there an unknown tag puts all others in doubt.
      const owners = { tags, what: "an element", skipsUnknown: this.hasBlocks, originals };
      await readViews(input, cellViews, owners, cellFields);
    }
    const connectivity = elements.connectivity.view(), fieldData = this.#fieldData;
    const parts = { cellTypes, offsets, connectivity, pointFields, cellFields, fieldData };
    if (!originals && !source.options.blocks) return buildMesh(source, at, { ...parts, ...nodes });
    // Cells are chosen while they still have the numbers of the file.
    const isCell = (row: number): boolean => !originals || originals[row] < 0;
    const all = assembleMesh(
      { positions: nodes.positions, cellTypes, offsets, connectivity },
      pointFields,
      cellFields,
      fieldData,
    );
    const kept = source.options.blocks
      ? keepChosenGroups(source, all, elements, groupsOf(elements, fieldData), isCell)
      : keepRows(all, idsWhere(all.cellCount, isCell));
    checkCellOrders(source, at, kept);
    const build = (positions: Float64Array): Mesh =>
      assembleMesh(
        { ...arraysOf(kept), positions: share(positions) },
        kept.pointFields,
        kept.cellFields,
        fieldData,
      );
    return blamingFile(source, at, () => onFinitePoints(source, kept.positions, build));
  }

  #finish(): { nodes: Nodes; elements: Elements } {
    const { scanner } = this.input;
    scanner.tokenStart = scanner.at;
    const nodes = this.#required(this.#nodes, "$Nodes");
    return { nodes, elements: this.#required(this.#elements, "$Elements") };
  }

  #steps(): ViewSteps {
    return new ViewSteps([...this.#pointViews, ...this.#cellViews]);
  }

  /** Unless a step or fields are asked for, every step of a view is a field. */
  #chosen(views: ViewSection[]): ViewSection[] {
    const { source } = this.input, { step, fields } = source.options, sections = findParts(views);
    if (step === undefined && !fields) return sections;
    const steps = this.#steps();
    return steps.sectionsAt(chooseStep(source, steps.times.length), sections)
      .filter(({ name }) => wantsField(source, name));
  }

  /** Rows are read once all steps are known. Returns whether it went past them. */
  #noteView(views: ViewSection[]): boolean {
    const { input } = this, section = readHeading(input), { name, count, components } = section;
    const rowBytes = input.bytesOf("int") + components * input.bytesOf("double");
    input.require(count, rowBytes, `rows of field ${quote(name)}`);
    views.push(section);
    if (input.binary) input.scanner.at += count * rowBytes;
    return input.binary !== undefined;
  }

  async #readElements(nodes: TagIndex): Promise<void> {
    const { input } = this;
    this.#elementsAt = input.at;
    if (!this.hasBlocks) {
      const total = input.scanner.count("the elements");
      input.endLine();
      const elements = this.#elements = new Elements(input, nodes, total);
      if (input.version === 1) await elements.readOldLines();
      else await (input.binary ? elements.readRuns() : elements.readLines());
      this.#originals = mergeRepeats(elements, this.#elementsAt);
      return;
    }
    input.endLine();
    const [blockCount, total] = input.sectionCounts("$Elements");
    const elements = this.#elements = new Elements(input, nodes, total);
    for (let block = 0; block < blockCount; block++) {
      await elements.readBlock(this.#groups, this.#ghostEntities);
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
