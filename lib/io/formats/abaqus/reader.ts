/** Follows the keywords of an Abaqus or CalculiX input file that define its mesh. */
import { quote, SLICE_BYTES, type Source } from "../../source/source.ts";
import type { Deck } from "../decks/deck.ts";
import { GLOBAL_FRAME } from "../decks/frames.ts";
import { Includes } from "../decks/includes.ts";
import { assemble } from "./assemble.ts";
import { copyElements, nodeCopyReader } from "./copies.ts";
import {
  type DataReader,
  elementReader,
  nodeReader,
  placementReader,
  setReader,
  type State,
  surfaceReader,
  systemReader,
} from "./data_lines.ts";
import { shapeOf } from "./element_types.ts";
import { elementGridReader, nodeFillReader, nodeRowReader } from "./generators.ts";
import { AbaqusLines, type Keyword } from "./lines.ts";
import { Scope } from "./model.ts";

const OTHER_FORMATS: [start: RegExp, found: string][] = [
  [/^(\s*#.*[\r\n])*\s*(\d+[ \t]+){4}\d+\s/, "an AVS UCD file; save it as .vtu"],
  [/^\s*(;.*\s+)?\[[A-Z]+\]/, "a network of EPANET or SWMM"],
];

/** Keywords without which the mesh would be another. */
const UNSUPPORTED = ["NMAP", "IMPORT", "SYMMETRICMODELGENERATION"];
const WITH_INPUT = ["INCLUDE", "NODE", "ELEMENT", "NSET", "ELSET"];
const WRITE_OUT = "write the model out in full from Abaqus/CAE";

export async function parseAbaqus(source: Source): Promise<Deck> {
  const reader = new KeywordReader(source);
  await reader.readFile(source);
  const deck = assemble(source, reader.model), { head } = source;
  if (deck.positions.length === 0) {
    const found = OTHER_FORMATS.find(([start]) => start.test(head))?.[1] ??
      `none in ${quote(head)}`;
    throw source.error(0, "an Abaqus input file with *NODE", found);
  }
  const { skipped } = reader.model;
  if (skipped.size > 0) source.warn(`skipped ${[...skipped].slice(0, 20).join(", ")}`);
  return deck;
}

class KeywordReader implements State {
  readonly model = {
    top: new Scope(""),
    parts: new Map<string, Scope>(),
    instances: new Map<string, Scope>(),
    skipped: new Set<string>(),
  };
  scope = this.model.top;
  system = GLOBAL_FRAME;
  readonly #includes: Includes;
  /** It outlasts a file, since the data of a keyword may be included. */
  #readData?: DataReader;

  constructor(source: Source) {
    this.#includes = new Includes(source);
  }

  async readFile(file: Source): Promise<void> {
    const lines = new AbaqusLines(file);
    for (let kind; (kind = lines.peek()) !== "end";) {
      if (kind === "data") {
        this.#readRecords(lines, lines.at + SLICE_BYTES);
        await file.reach(lines.at);
        continue;
      }
      const keyword = lines.keyword(), input = keyword.parameters.get("INPUT");
      if (keyword.name !== "INCLUDE") this.#readData = this.#open(lines, keyword);
      else if (!input) throw file.error(keyword.at, "INPUT= after *INCLUDE", "none");
      if (input && WITH_INPUT.includes(keyword.name)) {
        await this.#includes.read(file, keyword.at, input, (inner) => this.readFile(inner));
      }
    }
  }

  #readRecords(lines: AbaqusLines, pause: number): void {
    const read = this.#readData;
    while (lines.at < pause && lines.peek() === "data") {
      read?.(lines);
      lines.endRecord();
    }
  }

  /** Acts on a keyword, and gives what reads its data, if they matter. */
  #open(lines: AbaqusLines, keyword: Keyword): DataReader | undefined {
    const { name, at, parameters } = keyword, { model } = this, file = lines.source;
    const required = (key: string): string => {
      if (parameters.get(key)) return parameters.get(key)!;
      throw file.error(at, `${key}= after *${name}`, "none");
    };
    const refuse = (what: string): never => {
      throw file.error(at, "a mesh that is written out", `${what}; ${WRITE_OUT}`);
    };
    if (UNSUPPORTED.includes(name)) refuse(`*${name}`);
    switch (name) {
      case "PART":
        this.#enter(new Scope(required("NAME")), model.parts);
        return;
      case "INSTANCE": {
        if (parameters.has("LIBRARY")) refuse("an instance from another analysis");
        const part = model.parts.get(required("PART").toUpperCase());
        if (!part) throw file.error(at, "a part that is defined above", quote(required("PART")));
        this.#enter(new Scope(required("NAME"), part), model.instances);
        return placementReader(this.scope);
      }
      case "ENDPART":
      case "ENDINSTANCE":
        this.#enter(model.top);
        return;
      case "SYSTEM":
        return systemReader(this);
      case "NODE":
        return nodeReader(this, keyword);
      case "ELEMENT": {
        const type = required("TYPE").toUpperCase(), shape = shapeOf(type);
        if (shape) return elementReader(this, keyword, type, shape);
        model.skipped.add(`the elements of type ${quote(type)}`);
        return;
      }
      case "NSET":
        if (!parameters.has("ELSET")) {
          return setReader(this, keyword, "node", this.scope.set("node", required("NSET")));
        }
        model.skipped.add(`the node set ${quote(required("NSET"))}, which is made from elements`);
        return;
      case "ELSET":
        return setReader(this, keyword, "element", this.scope.set("element", required("ELSET")));
      case "SURFACE":
        if (!/^(ELEMENT)?$/i.test(parameters.get("TYPE") ?? "") || parameters.has("COMBINE")) {
          return;
        }
        return surfaceReader(this, required("NAME"));
      case "NGEN":
        if (/^[CS]$/i.test(parameters.get("SYSTEM") ?? "")) refuse("*NGEN with SYSTEM");
        return nodeRowReader(this, keyword);
      case "NFILL":
        if (parameters.has("SINGULAR") || parameters.has("TWOSTEP")) {
          refuse("*NFILL with SINGULAR or TWO STEP");
        }
        return nodeFillReader(this, keyword);
      case "NCOPY":
        if (this.system !== GLOBAL_FRAME) refuse("*NCOPY under *SYSTEM");
        return nodeCopyReader(this, lines, keyword);
      case "ELCOPY":
        if (parameters.has("REFLECT")) refuse("*ELCOPY with REFLECT");
        copyElements(this, lines, keyword);
        return;
      case "ELGEN":
        return elementGridReader(this, keyword);
    }
  }

  #enter(scope: Scope, among?: Map<string, Scope>): void {
    among?.set(scope.name.toUpperCase(), scope);
    this.scope = scope;
    this.system = GLOBAL_FRAME;
  }
}
