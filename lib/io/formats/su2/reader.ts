/** SU2's native mesh: sections opened by `KEY= count`, with VTK's cell codes and ids from 0. */
import { CellType, fixedNodeCount } from "../../../cells/cell_types.ts";
import { Growable } from "../../../core/growable.ts";
import { inSlices, quote, type Source } from "../../source/source.ts";
import { LineScanner } from "../../text/line_scanner.ts";
import { CellList } from "../decks/cell_list.ts";
import type { Deck, DeckBlock } from "../decks/deck.ts";
import { checkIds } from "../mesh_parts.ts";

const PERCENT = 37;
const NODE_COUNTS = new Uint8Array(256);
for (
  const name of [
    "vertex",
    "line",
    "triangle",
    "quad",
    "tetra",
    "hexahedron",
    "wedge",
    "pyramid",
  ] as const
) {
  NODE_COUNTS[CellType[name]] = fixedNodeCount(CellType[name])!;
}

/** A run of cells, whose ids count from the first point of their zone. */
interface Section {
  readonly at: number;
  readonly list: CellList;
  readonly begin: number;
  readonly end: number;
}

export function parseSu2(source: Source): Promise<Deck> {
  return new Su2Reader(source).read();
}

class Su2Reader extends LineScanner {
  readonly #positions = new Growable(Float64Array);
  readonly #cells = new CellList();
  readonly #zones: DeckBlock[] = [];
  readonly #markers: DeckBlock[] = [];
  #dimension = 0;
  #zoneStart = 0;
  #sections: Section[] = [];
  /** The counts that the present zone has declared. */
  readonly #counts = new Map<string, number>();
  #markerCount = 0;

  async read(): Promise<Deck> {
    const skipped = new Set<string>();
    let zoneCount = 1, marker: string | undefined, isSkipping = false;
    while (this.#nextLine()) {
      const at = this.at, line = this.line().replace(/%.*/, ""), equals = line.indexOf("=");
      if (equals < 0 && isSkipping) continue;
      if (equals < 0) throw this.source.error(at, "a keyword of SU2, such as NELEM=", quote(line));
      const key = line.slice(0, equals).trim().toUpperCase(), value = line.slice(equals + 1).trim();
      const count = (): number => {
        if (/^\d{1,10}(\s|$)/.test(value)) return parseInt(value);
        throw this.source.error(at, `a count after ${key}=`, quote(value));
      };
      isSkipping = false;
      if (key === "NZONE") zoneCount = count();
      else if (key === "IZONE") this.#endZoneIfBegun(at);
      else if (key === "NDIME") this.#setDimension(at, count());
      else if (key === "NPOIN") await this.#readPoints(at, this.#declare(at, key, count()));
      else if (key === "NELEM") await this.#readCells(this.#cells, this.#declare(at, key, count()));
      else if (key === "NMARK") this.#declare(at, key, count());
      else if (key === "MARKER_TAG") marker = value;
      else if (key === "MARKER_ELEMS") {
        if (!marker) throw this.source.error(at, "a MARKER_TAG with a name", key);
        await this.#readMarker(marker, count());
        marker = undefined;
      } else {
        isSkipping = true;
        skipped.add(key.replace(/^(FFD|BSPLINE)_.*/, "FFD boxes"));
      }
    }
    this.#endZone(this.end);
    if (this.#zones.length < zoneCount) {
      throw this.source.error(this.end, `${zoneCount} zones`, this.#zones.length);
    }
    if (skipped.size > 0) this.source.warn(`skipped ${[...skipped].join(", ")}`);
    return {
      positions: this.#positions.toShared(),
      cells: this.#cells,
      blocks: [...this.#zones, ...this.#markers],
      pointFields: new Map(),
    };
  }

  #nextLine(): boolean {
    while (this.nextRecord() && this.bytes[this.at] === PERCENT) this.line();
    return this.at < this.end;
  }

  #declare(at: number, key: string, count: number): number {
    if (this.#counts.has(key)) throw this.source.error(at, `one ${key} in a zone`, "a second");
    this.#counts.set(key, count);
    return count;
  }

  #setDimension(at: number, dimension: number): void {
    if (dimension !== 2 && dimension !== 3) throw this.source.error(at, "NDIME= 2 or 3", dimension);
    if (this.#counts.has("NPOIN")) this.#endZone(at);
    this.#dimension = dimension;
  }

  #endZoneIfBegun(at: number): void {
    if (this.#counts.size > 0) this.#endZone(at);
  }

  #endZone(at: number): void {
    for (const key of ["NELEM", "NPOIN"]) {
      if (!this.#counts.has(key)) throw this.source.error(at, `${key}= in each zone`, "none");
    }
    const markers = this.#counts.get("NMARK") ?? 0, start = this.#zoneStart;
    if (this.#markerCount < markers) {
      throw this.source.error(at, `${markers} markers`, this.#markerCount);
    }
    for (const { at, list, begin, end } of this.#sections) {
      const ids = list.nodes.values.subarray(begin, end);
      checkIds(this.source, at, ids, this.#counts.get("NPOIN")!);
      for (let i = 0; start > 0 && i < ids.length; i++) ids[i] += start;
    }
    this.#zones.push({ name: `zone_${this.#zones.length + 1}` });
    this.#zoneStart = this.#positions.length / 3;
    this.#sections = [];
    this.#counts.clear();
    this.#markerCount = 0;
  }

  async #readPoints(at: number, count: number): Promise<void> {
    const dimension = this.#dimension, positions = this.#positions;
    if (dimension === 0) throw this.source.error(at, "NDIME= before the points", "NPOIN=");
    this.requireRoom(count * dimension, "coordinates");
    positions.reserve(3 * count);
    await inSlices(this, count, (begin, end) => {
      for (let point = begin; point < end; point++) {
        this.#nextLine();
        for (let axis = 0; axis < 3; axis++) {
          positions.push(axis < dimension ? this.numberOnLine("a coordinate") : 0);
        }
        this.skipWords();
      }
    });
  }

  async #readCells(list: CellList, count: number): Promise<void> {
    const { at } = this, begin = list.nodes.length, zone = this.#zones.length;
    this.requireRoom(2 * count, "elements");
    list.reserve(count, 4);
    await inSlices(this, count, (first, end) => {
      for (let cell = first; cell < end; cell++) {
        this.#nextLine();
        const type = this.integer("an element type"), size = NODE_COUNTS[type];
        if (!size) throw this.unexpected("an element type of 1, 3, 5, 9, 10, 12, 13 or 14");
        for (let k = 0; k < size; k++) {
          if (!this.moreOnLine()) throw this.endedEarly(`${size} nodes`);
          const node = this.integer("a node");
          if (node !== (node | 0)) throw this.unexpected("the id of a node");
          list.nodes.push(node);
        }
        list.close(type, zone, 0);
        this.skipWords();
      }
    });
    this.#sections.push({ at, list, begin, end: list.nodes.length });
  }

  async #readMarker(name: string, count: number): Promise<void> {
    const list = new CellList(), cells = this.#cells;
    // The markers between partitions and periodic sides name their partner first.
    if (this.#nextLine() && this.source.text(this.at, 7).toUpperCase() === "SEND_TO") this.line();
    await this.#readCells(list, count);
    this.#markerCount++;
    const select = (): number[] =>
      Array.from(list.types.view(), (type, cell) => {
        cells.nodes.append(list.nodesOf(cell));
        return cells.close(type, -1, 0);
      });
    this.#markers.push({ name, isExtra: true, select });
  }

  protected override numberIn(word: string): string {
    return super.numberIn(word).replace(/%.*/s, "");
  }
}
