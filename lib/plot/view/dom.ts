/** The parts of the DOM that the browser's side of a view uses. The package has no DOM types. */

/** A pointer or wheel event. */
export interface InputEvent {
  pointerId: number;
  clientX: number;
  clientY: number;
  buttons: number;
  shiftKey: boolean;
  deltaY: number;
  deltaMode: number;
  preventDefault(): void;
  stopPropagation(): void;
}

/** A 2D drawing context. */
export interface Context2d {
  fillStyle: string;
  font: string;
  textAlign: string;
  strokeStyle: string;
  setTransform(...matrix: number[]): void;
  fillRect(x: number, y: number, width: number, height: number): void;
  drawImage(source: unknown, x: number, y: number, width: number, height: number): void;
  fillText(text: string, x: number, y: number): void;
  beginPath(): void;
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  stroke(): void;
}

/** An element, which may be a canvas. */
export interface PageElement {
  width: number;
  height: number;
  textContent: string;
  dataset: Record<string, string>;
  style: { cssText: string };
  append(child: PageElement): void;
  querySelector(selector: string): PageElement;
  getContext<Context>(type: string): Context;
  getBoundingClientRect(): { left: number; top: number; width: number; height: number };
  setPointerCapture(id: number): void;
  addEventListener(type: string, listener: (event: InputEvent) => void, options?: object): void;
}

/** The window. */
export interface Page {
  devicePixelRatio: number;
  document: {
    createElement(name: string): PageElement;
    querySelectorAll(selector: string): Iterable<PageElement>;
  };
  requestAnimationFrame(callback: () => void): void;
}
