/** The grid points and elements of Nastran bulk data. A block is the elements of one property. */
import { CELL_DIMENSIONS } from "../../../cells/cell_types.ts";
import { elementOfType } from "../../../cells/reference/elements.ts";
import { listNames } from "../../../core/checks.ts";
import { Growable } from "../../../core/growable.ts";
import { quote, SLICE_BYTES, type Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";
import { CellList } from "../decks/cell_list.ts";
import type { Deck } from "../decks/deck.ts";
import { deckError } from "../decks/deck_error.ts";
import { Includes } from "../decks/includes.ts";
import { NodeList } from "../decks/node_list.ts";
import type { Block } from "../selection.ts";
import { CardReader } from "./cards.ts";
import { CoordinateSystems, DEFAULT_SYSTEM } from "./coordinate_systems.ts";
import { ELEMENT_CARDS, type ElementCard, OTHER_ELEMENTS } from "./element_cards.ts";

const LONGEST_PATH = 4096;

export async function parseNastran(source: Source): Promise<Deck> {
  const reader = new BulkReader(source);
  await reader.readFile(source, bulkStart(source));
  return reader.finish();
}

/** Where the line after BEGIN BULK starts, or 0 if the file is bulk data from its start. */
function bulkStart(source: Source): number {
  for (const scanner = new Scanner(source); scanner.hasMore();) {
    const line = scanner.line();
    if (/^BEGIN\s+BULK/i.test(line)) return scanner.at;
    if (/^(GRID|CTETRA|CHEXA|CQUAD4|CTRIA3)\*?[\s,]+\d/i.test(line)) break;
  }
  return 0;
}

class BulkReader {
  readonly #source: Source;
  readonly #includes: Includes;
  readonly #nodes = new NodeList();
  readonly #systemOfNode = new Growable(Int32Array);
  readonly #systems: CoordinateSystems;
  readonly #cells = new CellList();
  readonly #blocks: Block[] = [];
  readonly #blockOf = new Map<number | string, number>();
  readonly #otherCards = new Set<string>();
  /** The points made for mid-side nodes that are left out, by the ends of their edge. */
  readonly #midpoints = new Map<string, number>();

  constructor(source: Source) {
    this.#source = source;
    this.#includes = new Includes(source);
    this.#systems = new CoordinateSystems(source, this.#nodes, this.#systemOfNode);
  }

  async readFile(file: Source, start: number): Promise<void> {
    const card = new CardReader(file);
    card.at = start;
    while (this.#readGeometry(card, card.at + SLICE_BYTES)) {
      await file.reach(card.at);
      if (card.name.startsWith("ENDDATA")) return;
      if (card.name.startsWith("INCLUDE")) await this.#include(card);
      else if (card.name.startsWith("BEGIN") && !/^\s*BEGIN\s+BULK\s*(\$|$)/i.test(card.line)) {
        return file.warn(`skipped all from ${quote(card.line)} on, which has ids of its own`);
      }
    }
  }

  /** Reads up to byte `pause`, or a card that steers the reading. False at the end of the file. */
  #readGeometry(card: CardReader, pause: number): boolean {
    let name = "", element: ElementCard | undefined, followsGeometry = false;
    while (card.next()) {
      if (card.name !== name) {
        followsGeometry = name === "GRID" || element !== undefined;
        name = card.name;
        element = ELEMENT_CARDS.get(name);
      }
      if (element) this.#addElement(card, element);
      else if (name === "GRID") this.#addGrid(card);
      else if (/^(ENDDATA|INCLUDE|BEGIN)/.test(name)) return true;
      else if (/^CORD[12][RCS]$/.test(name)) this.#systems.define(card);
      else if (name === "GRDSET") this.#systems.defaultSystem = card.integer(1, "a system", 0);
      else if (name.startsWith("=") && followsGeometry) {
        throw card.source.error(card.start, "cards written out", "replication; use ECHO=PUNCH");
      } else if (/^GRID\s/.test(name) || ELEMENT_CARDS.has(name.split(/\s/)[0])) {
        throw card.source.error(card.start, "fields of 8 columns, or commas", quote(card.line));
      } else this.#otherCards.add(name);
      if (card.at > pause && (element || name === "GRID")) return true;
    }
    return false;
  }

  /** A quoted path may run over several lines. */
  async #include(card: CardReader): Promise<void> {
    const { source, start } = card, text = source.text(start, LONGEST_PATH);
    const match = /^\s*INCLUDE[\s,]*(?:'([^']*)'|"([^"]*)"|([^\s'"$]+))/i.exec(text);
    if (!match) throw source.error(start, "a path after INCLUDE", quote(card.line));
    const written = Uint8Array.from(match[1] ?? match[2] ?? match[3], (c) => c.charCodeAt(0));
    const path = source.decode(written).split(/[\r\n]/).map((part) => part.trim()).join("");
    await this.#includes.read(source, start, path, (file) => this.readFile(file, bulkStart(file)));
  }

  #addGrid(card: CardReader): void {
    this.#nodes.push(card.integer(0, "an id"), card.real(2), card.real(3), card.real(4));
    this.#systemOfNode.push(card.integer(1, "a coordinate system", DEFAULT_SYSTEM));
  }

  #addElement(card: CardReader, { types, sizes, fields, hasProperty }: ElementCard): void {
    const { nodes } = this.#cells, start = nodes.length;
    let order = 0;
    for (let k = 0; k < fields.length; k++) {
      const tag = card.integer(fields[k], "a grid point", 0);
      if (tag === 0 && k < sizes[0]) throw card.unexpected(fields[k], "a grid point");
      while (tag !== 0 && k >= sizes[order]) order++;
      nodes.push(tag);
    }
    // Gmsh writes complete quadratic solids under the same names, in an order of its own.
    if (CELL_DIMENSIONS[types[0]] === 3 && order > 0 && !card.isBlank(2 + fields.length)) {
      throw card.unexpected(2 + fields.length, `at most ${fields.length} grid points`);
    }
    nodes.length = start + sizes[order];
    const key = (hasProperty && card.integer(1, "a property", 0)) || card.name;
    let block = this.#blockOf.get(key);
    if (block === undefined) {
      block = this.#blocks.push({ name: String(key) }) - 1;
      this.#blockOf.set(key, block);
    }
    this.#cells.close(types[order], block, card.integer(0, "an id"));
  }

  finish(): Deck {
    const source = this.#source, nodes = this.#nodes, cells = this.#cells;
    if (nodes.tags.length === 0) {
      throw source.error(0, "Nastran bulk data with GRID cards", `none in ${quote(source.head)}`);
    }
    this.#systems.apply();
    const index = nodes.index(source), ids = cells.nodes.values, offsets = cells.offsets.values;
    for (let cell = 0; cell < cells.length; cell++) {
      for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
        const tag = ids[at];
        ids[at] = tag === 0 ? this.#midpoint(cell, at - offsets[cell]) : index.indexOf(tag);
        if (ids[at] >= 0) continue;
        throw deckError(
          source,
          `element ${cells.tags.values[cell]}`,
          "grid points that are defined",
          tag,
        );
      }
    }
    const skipped = [...this.#otherCards].filter((name) => OTHER_ELEMENTS.test(name));
    if (skipped.length > 0) source.warn(`skipped the elements ${listNames(skipped)}`);
    return {
      positions: nodes.positions.toShared(),
      cells,
      blocks: this.#blocks,
      pointFields: new Map([["node_id", { values: nodes.tags.toShared(), components: 1 }]]),
      tagField: "element_id",
    };
  }

  /** The point for a mid-side node that a cell leaves out. Its corners are ids by now. */
  #midpoint(cell: number, node: number): number {
    const nodes = this.#nodes, ids = this.#cells.nodesOf(cell);
    const { edges } = elementOfType(this.#cells.types.values[cell])!;
    const [first, last] = edges.find((edge) => edge[2] === node)!, a = ids[first], b = ids[last];
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    if (!this.#midpoints.has(key)) {
      const xyz = nodes.positions.values;
      const [x, y, z] = [0, 1, 2].map((axis) => (xyz[3 * a + axis] + xyz[3 * b + axis]) / 2);
      this.#midpoints.set(key, nodes.tags.length);
      nodes.push(0, x, y, z);
    }
    return this.#midpoints.get(key)!;
  }
}
