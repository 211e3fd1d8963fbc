import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { MeshframeError } from "../../core/errors.ts";
import { escapeMarkup } from "../../core/escape.ts";
import { rule } from "../../core/options.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { dot } from "../../geometry/vectors.ts";
import { save } from "../../io/source/save.ts";
import { defaultUp } from "../../render/camera.ts";
import type { Drawable } from "../layers/drawable.ts";
import { checkLayers, type Layer, type MeshLayer } from "../layers/layer.ts";
import { definePlotOptions } from "../option_rules.ts";
import type { Picture } from "../picture.ts";
import { buildFigure, type Figure } from "../plot.ts";
import {
  PLOT_MESH_RULES,
  type PlotMeshOptions,
  prepareScene,
  type Scene,
  sceneChart,
} from "../plot_mesh.ts";
import type { Pose } from "./controls.ts";
import { packLayer } from "./pack.ts";
import { type Primitives, toPrimitives } from "./primitives.ts";
import { viewScript } from "./script.ts";
import { type Cube, simplify } from "./simplify.ts";

const HINT = "Drag to turn, scroll to zoom, shift-drag to move, double-click to reset.";

/** The options of `plotMesh`, less those that could not follow the camera. */
export interface ViewOptions extends Omit<PlotMeshOptions, "labels" | "marks" | "x" | "y"> {
  /** The most triangles, segments and dots to send; more are simplified. Default 125,000. */
  maxTriangles?: number;
}

const checkViewOptions = definePlotOptions<ViewOptions>({
  ...PLOT_MESH_RULES,
  maxTriangles: rule.orNull(rule.integer(1)),
});

/** A 3D view. It shows itself when it ends a notebook cell. */
export interface View {
  /** An HTML fragment that refers to nothing outside itself. */
  readonly html: string;
  /** What is shown where scripts do not run. */
  readonly still: Picture;
  /** Writes the view as a page, to a file whose name ends in `.html`. */
  save(path: string | URL): Promise<void>;
}

/**
 * One or more meshes, shaded, to turn and zoom in a notebook or a browser. It needs no network and
 * no extension, only permission to read the installed WebGL library, which it carries along.
 *
 * ```ts
 * import { readMesh } from "@meshframe/core";
 * import { view } from "@meshframe/core/plot";
 *
 * view(await readMesh("data/bracket.vtu"), { field: "von_mises", edges: true });
 * ```
 */
export function view(
  meshes: Drawable | readonly (Drawable | MeshLayer)[],
  options: ViewOptions = {},
): View {
  const limit = checkViewOptions("view", options).maxTriangles ?? 125_000;
  checkLayers("view", meshes, options);
  const scene = prepareScene(meshes, options), { layers } = scene, cube = cubeAround(layers);
  // A flat or long mesh needs room to turn in.
  const height = options.height ?? Math.round(0.7 * (options.width ?? 640));
  const figure = buildFigure(sceneChart(scene, { pixelRatio: 1, ...options, height }));
  const whole = layers.map(toPrimitives), sent = fitWithin(whole, cube, limit);
  const [before, after] = [whole, sent].map((all) => countOf(all).toLocaleString("en"));
  const { picture, top } = figure, percent = (y: number): string => `${100 * y / picture.height}%`;
  const payload = {
    layers: layers.map((layer, i) => packLayer(layer, sent[i], cube, figure.scale("color"))),
    home: poseOf(scene, figure, cube, options.up),
    size: [picture.width, figure.height],
    placement: `left:0;top:${percent(top)};width:100%;height:${percent(figure.height)}`,
    hint: before === after ? HINT : `${HINT} Simplified from ${before} to ${after} pieces.`,
  };
  const id = createHash("sha256").update(picture.svg).update(JSON.stringify(payload)).digest("hex")
    .slice(0, 16);
  const label = String(options.title ?? options.field ?? "A mesh");
  const script = viewScript(id, payload, options);
  return new HtmlView(markup(id, picture, label, script), picture, label);
}

function markup(id: string, { svg, width }: Picture, label: string, script: string): string {
  const source = `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
  return `<div data-meshframe="${id}" style="width:${width}px;max-width:100%">` +
    `<div style="position:relative"><img alt="${escapeMarkup(label)}" src="${source}" ` +
    `style="display:block;width:100%;margin:0"></div><small style="color:gray"></small>` +
    `<script>${script}</script></div>`;
}

function countOf(layers: Primitives[]): number {
  return layers.reduce((sum, { marks }) => sum + marks.length, 0);
}

/** Small layers stay whole; the others share what they leave of the limit. */
function fitWithin(layers: Primitives[], cube: Cube, limit: number): Primitives[] {
  const fitted = [...layers], sizeOf = (i: number): number => fitted[i].marks.length;
  [...layers.keys()].sort((a, b) => sizeOf(a) - sizeOf(b)).forEach((i, done) => {
    const share = Math.max(1, Math.floor(limit / (layers.length - done)));
    if (sizeOf(i) > share) fitted[i] = simplify(layers[i], cube, share);
    limit -= sizeOf(i);
  });
  return fitted;
}

function cubeAround(layers: Layer[]): Cube {
  const least = [Infinity, Infinity, Infinity], most = [-Infinity, -Infinity, -Infinity];
  for (const { positions, vertices } of layers) {
    for (let i = 0; i < vertices.length; i++) {
      for (let k = 0; k < 3; k++) {
        const value = positions[3 * vertices[i] + k];
        if (value < least[k]) least[k] = value;
        if (value > most[k]) most[k] = value;
      }
    }
  }
  if (least[0] > most[0]) return { low: [0, 0, 0], side: 1 };
  const side = Math.max(...most.map((end, k) => end - least[k])) || 1;
  return { low: least.map((start, k) => (start + most[k] - side) / 2), side };
}

/** The pose in which the canvas shows just what the still picture does. */
function poseOf({ camera }: Scene, figure: Figure, cube: Cube, up?: ArrayLike<number>): Pose {
  const x = figure.scale("x")!, y = figure.scale("y")!;
  const middle = cube.low.map((low) => low + cube.side / 2) as Vec3;
  const across = dot(middle, camera[0]), pole = Array.from(up ?? defaultUp(camera[2]));
  return {
    axes: camera,
    pole: pole.map((value) => value / Math.hypot(...pole)),
    zoom: x.apply(across + cube.side) - x.apply(across),
    centre: [
      x.apply(across) - figure.picture.width / 2,
      figure.height / 2 - y.apply(dot(middle, camera[1])),
    ],
  };
}

class HtmlView implements View {
  readonly #label: string;

  constructor(readonly html: string, readonly still: Picture, label: string) {
    this.#label = label;
  }

  async save(path: string | URL): Promise<void> {
    if (!/\.html?$/i.test(String(path))) {
      throw new MeshframeError(`A view is saved as HTML: expected a .html name, found "${path}".`);
    }
    const page = `<!doctype html>\n<meta charset="utf-8">\n` +
      `<title>${escapeMarkup(this.#label)}</title>\n${this.html}\n`;
    await save(path, [new TextEncoder().encode(page)]);
  }

  toString(): string {
    return `View (${this.still.width} × ${this.still.height})`;
  }

  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return { "text/html": this.html, "image/svg+xml": this.still.svg, "text/plain": `${this}` };
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}
