/** Writes SVG as XML. linkedom's own serialiser writes HTML, which a stand-alone file cannot be. */
import { escapeMarkup } from "../core/escape.ts";
import type { SvgNode } from "./document.ts";

const ELEMENT_NODE = 1;
const SIZE_ATTRIBUTES = new Set(["width", "height", "viewBox", "class"]);
const NOT_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** A piece of SVG markup with its top left corner at the origin. */
export interface Block {
  markup: string;
  width: number;
  height: number;
}

/** XML has no way to write most control characters, so they are replaced. */
function escapeXml(text: string): string {
  return escapeMarkup(text.replace(NOT_XML, "\uFFFD"));
}

function serialize(node: SvgNode): string {
  if (node.nodeType !== ELEMENT_NODE) return escapeXml(node.textContent);
  return element(node.localName, [...node.attributes], [...node.childNodes]);
}

function element(name: string, attributes: SvgNode["attributes"], children: SvgNode[]): string {
  const pairs = Array.from(attributes, (a) => ` ${a.name}="${escapeXml(String(a.value))}"`);
  return `<${name}${pairs.join("")}>${children.map(serialize).join("")}</${name}>`;
}

/** An `<svg>` of Plot's as a group, without the style sheet that sizes it for a web page. */
export function toBlock(svg: SvgNode): Block {
  const attributes = [...svg.attributes].filter(({ name }) => !SIZE_ATTRIBUTES.has(name));
  const children = [...svg.childNodes].filter((child) => child.localName !== "style");
  return {
    markup: element("g", attributes, children),
    width: Number(svg.getAttribute("width")),
    height: Number(svg.getAttribute("height")),
  };
}

/** One line of text. There are no font metrics here, so its width is a generous estimate. */
export function textBlock(text: string, size: number, weight = "normal"): Block {
  return {
    markup: `<text y="${1.15 * size}" font-size="${size}" font-weight="${weight}">` +
      `${escapeXml(text)}</text>`,
    width: Math.ceil(0.62 * size * text.length),
    height: Math.ceil(1.6 * size),
  };
}

/** Text broken at spaces into lines that fit a width. */
export function paragraph(text: string, size: number, width: number, weight?: string): Block {
  const perLine = Math.max(1, Math.floor(width / (0.58 * size)));
  const lines = text.match(new RegExp(`\\S.{0,${perLine - 1}}(?=\\s|$)|\\S{${perLine}}`, "gu"));
  return { ...arrange((lines ?? []).map((line) => [textBlock(line, size, weight)])), width };
}

/** The block with empty space to its left and above it. */
export function shift({ markup, width, height }: Block, x: number, y: number): Block {
  return {
    markup: `<g transform="translate(${x},${y})">${markup}</g>`,
    width: width + x,
    height: height + y,
  };
}

/** Rows from top to bottom, the blocks of each from left to right. */
export function arrange(rows: Block[][], gap = 0): Block {
  const whole = { markup: "", width: 0, height: 0 };
  for (const row of rows) {
    const top = whole.height;
    let left = 0;
    for (const block of row) {
      const placed = shift(block, left, top);
      whole.markup += placed.markup;
      whole.width = Math.max(whole.width, placed.width);
      whole.height = Math.max(whole.height, placed.height);
      left = placed.width + gap;
    }
  }
  return whole;
}

/** A complete SVG document, black on white whatever the theme around it. */
export function svgDocument({ markup, width, height }: Block): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ` +
    `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="black" ` +
    `font-family="system-ui, sans-serif" style="--plot-background:white;white-space:pre">` +
    `<rect width="${width}" height="${height}" fill="white"/>${markup}</svg>`;
}
