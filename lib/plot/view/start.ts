/** Runs in the browser, under the rule stated in `unpack.ts`. */
import { attachControls, type Pose } from "./controls.ts";
import type { Context2d, Page, PageElement } from "./dom.ts";
import type { PackedLayer } from "./pack.ts";
import { createRenderer, type Twgl } from "./render.ts";
import { inflate, toVertices, unpackLists } from "./unpack.ts";

/** All that the browser needs. It holds no text of the user's. */
export interface Payload {
  /** The library's source, deflated and in base64. */
  library: string;
  shaders: string[][];
  layers: PackedLayer[];
  home: Pose;
  /** The width and height of the canvas in CSS pixels. */
  size: number[];
  /** Where the canvas lies on the still picture, as CSS. */
  placement: string;
  hint: string;
}

/** Draws the axes of the mesh in the bottom left corner. */
export function drawAxes(context: Context2d, { axes: [right, up] }: Pose, height: number): void {
  context.font = "11px sans-serif";
  context.textAlign = "center";
  ["#c0392b", "#1e8449", "#2a6fb0"].forEach((color, k) => {
    context.strokeStyle = context.fillStyle = color;
    context.beginPath();
    context.moveTo(36, height - 36);
    context.lineTo(36 + 20 * right[k], height - 36 - 20 * up[k]);
    context.stroke();
    context.fillText("xyz"[k], 36 + 27 * right[k], height - 32 - 27 * up[k]);
  });
}

/** Covers the chart of a still picture with a canvas that follows the pointer. */
export async function mount(page: Page, root: PageElement, payload: Payload): Promise<void> {
  const { size, home } = payload, module = { exports: {} };
  // With a module object the library leaves the page's globals and its module loader alone.
  const source = new TextDecoder().decode(await inflate(payload.library));
  new Function("module", "exports", source)(module, module.exports);
  const layers = await Promise.all(payload.layers.map(async (layer) => {
    const lists = unpackLists(await inflate(layer.data));
    return { ...layer, ...toVertices(layer, lists), lastStep: lists.at(-1)!.length - 2 };
  }));
  const render = createRenderer(page, module.exports as Twgl, payload.shaders, layers);
  const canvas = page.document.createElement("canvas");
  const context = canvas.getContext<Context2d>("2d");
  let waiting: Pose | undefined;
  const draw = (pose: Pose): void => {
    waiting = undefined;
    const ratio = Math.min(2, page.devicePixelRatio), image = render(pose, size, ratio);
    [canvas.width, canvas.height] = size.map((length) => Math.round(length * ratio));
    context.fillStyle = "white";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    drawAxes(context, pose, size[1]);
  };
  draw(home);
  canvas.style.cssText = `position:absolute;cursor:grab;touch-action:none;${payload.placement}`;
  root.querySelector("div").append(canvas);
  attachControls(canvas, size[0], home, (pose) => {
    if (!waiting) page.requestAnimationFrame(() => draw(waiting!));
    waiting = pose;
  });
}

/** Starts every copy of a view that the page shows. If that fails, the still picture stays. */
export function start(page: Page, id: string, payload: Payload): void {
  for (const root of page.document.querySelectorAll(`[data-meshframe="${id}"]`)) {
    if (root.dataset.state) continue;
    root.dataset.state = "starting";
    const report = (state: string, text: string): void => {
      root.dataset.state = state;
      root.querySelector("small").textContent = text;
    };
    mount(page, root, payload).then(
      () => report("live", payload.hint),
      (error) => report("still", `This picture cannot be turned: ${error.message}.`),
    );
  }
}
