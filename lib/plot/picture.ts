import { MeshframeError } from "../core/errors.ts";
import { rule } from "../core/options.ts";
import type { WarningOptions } from "../core/warnings.ts";
import { save } from "../io/source/save.ts";
import { definePlotOptions } from "./option_rules.ts";
import { arrange, type Block, svgDocument } from "./svg.ts";

/** A finished picture: one SVG document that refers to nothing outside itself. */
export interface Picture {
  /** The SVG document. */
  readonly svg: string;
  /** Width in CSS pixels. */
  readonly width: number;
  /** Height in CSS pixels, with title and legend. */
  readonly height: number;
  /** Writes the picture to a file whose name ends in `.svg`. */
  save(path: string | URL): Promise<void>;
}

/** A picture that shows itself in Jupyter, and as one line in a console. */
export class SvgPicture implements Picture {
  readonly svg: string;
  readonly width: number;
  readonly height: number;

  constructor(block: Block) {
    this.svg = svgDocument(block);
    this.width = block.width;
    this.height = block.height;
  }

  async save(path: string | URL): Promise<void> {
    if (!/\.svg$/i.test(String(path))) {
      throw new MeshframeError(`A picture is saved as SVG: expected a .svg name, found "${path}".`);
    }
    await save(path, [new TextEncoder().encode(this.svg)]);
  }

  toString(): string {
    return `Picture (${this.width} × ${this.height})`;
  }

  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return { "image/svg+xml": this.svg, "text/plain": this.toString() };
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

const checkSideBySideOptions = definePlotOptions<{ columns?: number }>({
  columns: rule.checkedOnUse,
});

/** Several pictures as one, in rows of `columns` (default: all in one row). */
export function sideBySide(
  pictures: readonly Picture[],
  options: { columns?: number } & WarningOptions = {},
): Picture {
  const { columns = pictures.length } = checkSideBySideOptions("sideBySide", options);
  if (pictures.length === 0 || !Number.isInteger(columns) || columns < 1) {
    throw new MeshframeError(
      `Expected at least one picture and one column, found ${pictures.length} and ${columns}.`,
    );
  }
  const blocks = pictures.map(({ svg, width, height }) => ({ markup: svg, width, height }));
  const rows: Block[][] = [];
  while (blocks.length > 0) rows.push(blocks.splice(0, columns));
  return new SvgPicture(arrange(rows));
}
