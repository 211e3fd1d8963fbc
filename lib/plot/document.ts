/** The document Plot draws into: linkedom, plus the little of a canvas that Plot asks for. */
import type { Context, RenderFunction } from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { type Bitmap, pngDataUrl } from "../render/png.ts";
import { parseColor } from "./color.ts";

/** The part of a DOM node that we read. Naming it spares users the DOM's type library. */
export interface SvgNode {
  nodeType: number;
  localName: string;
  textContent: string;
  attributes: Iterable<{ name: string; value: string }>;
  childNodes: Iterable<SvgNode>;
  getAttribute(name: string): string | null;
  querySelectorAll(selector: string): Iterable<SvgNode>;
}

/** A canvas that is its own 2D context. Colour ramps and raster marks only ever set pixels. */
class PixelCanvas {
  width = 1;
  height = 1;
  fillStyle = "black";
  globalAlpha = 1;
  #bitmap?: Bitmap;

  getContext(): this {
    this.#bitmap ??= this.createImageData(this.width, this.height);
    return this;
  }

  createImageData(width: number, height: number): Bitmap {
    return { width, height, data: new Uint8ClampedArray(4 * width * height) };
  }

  putImageData(bitmap: Bitmap): void {
    this.#bitmap = bitmap;
  }

  /** Plot reads back only whole canvases. */
  getImageData(): Bitmap {
    return { ...this.#bitmap!, data: this.#bitmap!.data.slice() };
  }

  clearRect(x: number, y: number, width: number, height: number): void {
    this.#set(x, y, width, height, [0, 0, 0, 0]);
  }

  fillRect(x: number, y: number, width: number, height: number): void {
    const [red, green, blue, alpha] = parseColor(String(this.fillStyle));
    this.#set(x, y, width, height, [red, green, blue, alpha * this.globalAlpha]);
  }

  toDataURL(): string {
    return pngDataUrl(this.#bitmap!);
  }

  #set(left: number, top: number, width: number, height: number, rgba: number[]): void {
    for (let y = top; y < top + height; y++) {
      for (let x = left; x < left + width; x++) {
        this.#bitmap!.data.set(rgba, 4 * (y * this.width + x));
      }
    }
  }
}

/** A new document for one picture. */
export function createDocument(): unknown {
  const { document } = parseHTML("<!doctype html><html></html>") as unknown as {
    document: { createElement(name: string): unknown };
  };
  const createElement = document.createElement.bind(document);
  document.createElement = (name) => name === "canvas" ? new PixelCanvas() : createElement(name);
  return document;
}

/** An SVG image of a bitmap that covers a chart, for a mark to return. */
export function imageElement(
  document: Context["document"],
  bitmap: Bitmap,
  pixelRatio: number,
  label: string,
): ReturnType<RenderFunction> {
  const image = document.createElementNS("http://www.w3.org/2000/svg", "image");
  image.setAttribute("aria-label", label);
  image.setAttribute("width", `${bitmap.width / pixelRatio}`);
  image.setAttribute("height", `${bitmap.height / pixelRatio}`);
  image.setAttribute("href", pngDataUrl(bitmap));
  return image;
}
