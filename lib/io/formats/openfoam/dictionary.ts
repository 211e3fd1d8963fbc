/** OpenFOAM's dictionaries, with their macros and includes. Code in them is never run. */
import { posix } from "node:path";
import { hasCompanion, withCompanion } from "../../source/companion_files.ts";
import { quote, type Source } from "../../source/source.ts";
import { CLOSE, CLOSE_BRACE, FoamScanner, OPEN, OPEN_BRACE, SEMICOLON } from "./scanner.ts";

/** The components of each type of value. */
export const WIDTHS: ReadonlyMap<string, number> = new Map(
  Object.entries({ scalar: 1, vector: 3, sphericalTensor: 1, symmTensor: 6, tensor: 9 }),
);

const MOST_DEPTH = 64;
const MOST_INCLUDES = 1000;
/** How many items and entries the macros of one file may stand for. */
const MOST_EXPANDED = 1 << 20;
const [HASH, DOLLAR, OPEN_SQUARE] = [..."#$["].map((character) => character.charCodeAt(0));
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const CASE_PATH = /^(?:\$FOAM_CASE|\$\{FOAM_CASE\}|<case>|<(constant|system)>)\//;

/** Stands for what only running code, or OpenFOAM's installation, could tell. */
export class Unevaluated {
  constructor(readonly text: string) {}
}

/** A list of equal items, as `3{0}`. */
export class Repeated {
  constructor(readonly count: number, readonly item: Item) {}
}

export type Item =
  | string
  | number
  | Item[]
  | Int32Array
  | Float64Array
  | Dictionary
  | Repeated
  | Unevaluated;

/** The value of a keyword, and where it stands. */
export interface Entry {
  readonly items: Item[];
  readonly source: Source;
  readonly at: number;
}

/** Keywords that were written as strings keep their quotes. */
export class Dictionary extends Map<string, Entry> {
  /** The first item of an entry. */
  first(keyword: string): Item | undefined {
    return this.get(keyword)?.items[0];
  }

  child(keyword: string): Dictionary | undefined {
    const item = this.first(keyword);
    return item instanceof Dictionary ? item : undefined;
  }
}

/** Parses one file of a case, with the files that it includes. */
export class DictionaryParser {
  /** The dictionaries being filled, the outermost first. */
  readonly #scopes: Dictionary[] = [];
  #depth = 0;
  #includes = 0;
  #expanded = 0;
  /** How many `#if` are open. */
  #conditions = 0;

  /** `caseFile` is a file in the folder of the case. */
  constructor(private scanner: FoamScanner, private readonly caseFile: Source) {}

  /** All that remains of the file or, with `inBraces`, of the dictionary that was just opened. */
  async dictionary(inBraces = false): Promise<Dictionary> {
    this.#scopes.push(new Dictionary());
    await this.#entries(inBraces);
    return this.#scopes.pop()!;
  }

  /** A list of dictionaries that each follow a name, as patches and zones are. */
  async namedDictionaries(what: string): Promise<[name: string, entry: Entry][]> {
    const { scanner } = this, length = scanner.listLength(what), all: [string, Entry][] = [];
    if (length === 0 && scanner.peek() !== OPEN) return all;
    scanner.expectMark(OPEN, what);
    while (!scanner.acceptMark(CLOSE)) {
      const name = scanner.token(true).replaceAll('"', ""), { source, tokenStart: at } = scanner;
      scanner.expectMark(OPEN_BRACE, what);
      all.push([name, { items: [await this.dictionary(true)], source, at }]);
    }
    // Lists are edited by hand, and their lengths then forgotten.
    if (length >= 0 && length !== all.length) {
      scanner.source.warn(`it states ${length} ${what}, and holds ${all.length}`);
    }
    return all;
  }

  #descend(): void {
    if (++this.#depth <= MOST_DEPTH) return;
    const expected = `brackets and includes at most ${MOST_DEPTH} deep`;
    throw this.scanner.source.error(this.scanner.at, expected, "more, or a file including itself");
  }

  #spend(count: number): void {
    if ((this.#expanded += count) <= MOST_EXPANDED) return;
    const expected = `macros that stand for at most ${MOST_EXPANDED} items`;
    throw this.scanner.source.error(this.scanner.at, expected, "more");
  }

  async #entries(inBraces: boolean): Promise<void> {
    const { scanner } = this, { source } = scanner, scope = this.#scopes.at(-1)!;
    this.#descend();
    while (inBraces ? !scanner.acceptMark(CLOSE_BRACE) : scanner.hasMore()) {
      if (scanner.acceptMark(SEMICOLON)) continue;
      const first = scanner.peek(), { at } = scanner;
      if (first < 0) throw scanner.unexpected('"}"');
      if (first === HASH) {
        await this.#directive();
        continue;
      }
      let keyword;
      if (first === DOLLAR) {
        const [value] = this.#macro();
        if (value instanceof Dictionary) this.#merge(scope, value);
        if (typeof value !== "string") continue;
        keyword = value;
      } else keyword = scanner.token(true);
      let items: Item[] = scanner.acceptMark(OPEN_BRACE)
        ? [await this.dictionary(true)]
        : await this.#items(SEMICOLON);
      if (this.#conditions > 0) items = [new Unevaluated("#if")];
      this.#put(scope, keyword, { items, source, at });
    }
    this.#depth--;
  }

  /** A later entry replaces an earlier one, but two dictionaries are merged. */
  #put(scope: Dictionary, keyword: string, entry: Entry): void {
    const old = scope.child(keyword), [added] = entry.items;
    if (old && added instanceof Dictionary) {
      const merged = new Dictionary();
      this.#merge(merged, old);
      this.#merge(merged, added);
      entry = { ...entry, items: [merged] };
    }
    scope.set(keyword, entry);
  }

  #merge(scope: Dictionary, added: Dictionary): void {
    this.#spend(added.size);
    this.#descend();
    for (const [keyword, entry] of added) this.#put(scope, keyword, entry);
    this.#depth--;
  }

  async #items(closing: number): Promise<Item[]> {
    const { scanner } = this, items: Item[] = [];
    this.#descend();
    while (!scanner.acceptMark(closing)) {
      const first = scanner.peek(), last = items.at(-1);
      if (first < 0) throw scanner.unexpected(`"${String.fromCharCode(closing)}"`);
      if (scanner.acceptMark(OPEN)) items.push(await this.#items(CLOSE));
      else if (first === OPEN_SQUARE) scanner.skipPast("]");
      else if (first === HASH) {
        items.push(this.#code());
        // The semicolon after code is often left out.
        if (closing === SEMICOLON && scanner.bytes[scanner.at - 1] === CLOSE_BRACE) break;
      } else if (first === DOLLAR) {
        for (const item of this.#macro()) items.push(item);
      } else if (first === OPEN_BRACE && typeof last === "number") {
        scanner.expectMark(OPEN_BRACE, "a list");
        items.push(new Repeated(last, (await this.#items(CLOSE_BRACE))[0]));
      } else if (scanner.acceptMark(OPEN_BRACE)) items.push(await this.dictionary(true));
      else items.push(this.#word());
    }
    this.#depth--;
    return items;
  }

  #word(): Item {
    const { scanner } = this, word = scanner.token();
    if (NUMBER.test(word)) return Number(word);
    if (/^-?(nan|inf)$/i.test(word)) return Number(word.replace(/inf/i, "Infinity"));
    if (word.startsWith("-$")) {
      const [value] = this.#lookUp(word.slice(2));
      return typeof value === "number" ? -value : new Unevaluated(word);
    }
    const type = /^List<(\w+)>$/.exec(word)?.[1] ?? "", width = WIDTHS.get(type);
    if (scanner.peek() === DOLLAR) return word;
    if (width) return scanner.scalars(width, type !== "scalar", word);
    if (type === "label") return scanner.labels(word);
    return type === "bool" && scanner.header.isBinary ? scanner.labels(word, "UInt8") : word;
  }

  /** Passes over `#{ ... #}`, or a function such as `#codeStream` with its braces. */
  #code(): Unevaluated {
    const { scanner } = this, name = scanner.token();
    if (name === "#") scanner.skipPast("#}");
    else if (scanner.peek() === OPEN_BRACE) this.#skipBraces();
    return new Unevaluated(name === "#" ? "#{" : name);
  }

  #skipBraces(): void {
    const { scanner } = this, { bytes, end } = scanner;
    for (let depth = 0; scanner.at < end;) {
      const byte = bytes[scanner.at++];
      if (byte === HASH && bytes[scanner.at] === OPEN_BRACE) scanner.skipPast("#}");
      else if (byte === OPEN_BRACE) depth++;
      else if (byte === CLOSE_BRACE && --depth === 0) return;
    }
    throw scanner.source.error(end, '"}"', "the end of the file");
  }

  #macro(): Item[] {
    const { scanner } = this, name = scanner.token().slice(1), start = scanner.at;
    if (name !== "" || scanner.bytes[start] !== OPEN_BRACE) return this.#lookUp(name);
    this.#skipBraces();
    return this.#lookUp(scanner.source.decode(scanner.bytes.subarray(start + 1, scanner.at - 1)));
  }

  /** Takes `a`, `a.b` and `a/b`, from the top after `:`, `!` or `/`, and upwards after dots. */
  #lookUp(name: string): Item[] {
    const [start] = /^([:!/]|(\.\.\/)+|\.*)/.exec(name)!, path = name.slice(start.length);
    const up = start.includes("/") ? start.length / 3 : Math.max(0, start.length - 1);
    const scopes = this.#scopes.slice(0, /^[:!/]/.test(start) ? 1 : this.#scopes.length - up);
    for (const scope of scopes.reverse()) {
      const keywords = scope.has(path) ? [path] : path.split(path.includes("/") ? "/" : ".");
      const last = keywords.pop()!;
      const entry = keywords
        .reduce<Dictionary | undefined>((outer, keyword) => outer?.child(keyword), scope)
        ?.get(last);
      if (!entry) continue;
      this.#spend(entry.items.length);
      return entry.items;
    }
    return [new Unevaluated(`$${name}`)];
  }

  async #directive(): Promise<void> {
    const { scanner } = this, { source, at } = scanner, { text: name } = this.#code();
    if (["#include", "#sinclude", "#includeIfPresent"].includes(name)) {
      return await this.#include(scanner.token().replaceAll('"', ""), at, name !== "#include");
    }
    if (name === "#if" || name === "#ifeq" || name === "#ifEq") this.#conditions++;
    if (name === "#endif") this.#conditions = Math.max(0, this.#conditions - 1);
    const takesNothing = ["#else", "#endif", "#codeStream", "#{"].includes(name);
    const rest = takesNothing ? "" : scanner.line();
    // These set no values.
    if (/^#(inputMode|else|endif)$/.test(name) || rest.includes("setConstraintTypes")) return;
    source.warn(`${quote(`${name} ${rest.trim()}`.trim())} is not carried out`);
  }

  async #include(path: string, at: number, isOptional: boolean): Promise<void> {
    const { scanner } = this, inCase = CASE_PATH.exec(path);
    if (++this.#includes > MOST_INCLUDES) {
      throw scanner.source.error(at, `at most ${MOST_INCLUDES} includes`, "more");
    }
    const from = inCase ? this.caseFile : scanner.source, kind = "included file";
    const name = inCase ? posix.join(inCase[1] ?? ".", path.slice(inCase[0].length)) : path;
    const companion = [name, `${name}.gz`].map((name) => ({ name, at: inCase ? 0 : at, kind }));
    const found = companion.find((each) => hasCompanion(from, each));
    if (!found && isOptional) return;
    this.scanner = await withCompanion(
      from,
      found ?? companion[0],
      (file) => new FoamScanner(file),
    );
    this.scanner.readHeader();
    await this.#entries(false);
    this.scanner = scanner;
  }
}
