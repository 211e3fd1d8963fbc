/** Runs in the browser, under the rule stated in `unpack.ts`. */
import type * as twgl from "twgl.js";
import type { Pose } from "./controls.ts";
import type { Page } from "./dom.ts";
import type { PackedLayer } from "./pack.ts";
import type { Vertices } from "./unpack.ts";

/** The WebGL library. */
export type Twgl = typeof twgl;
type Gl = Parameters<Twgl["createBufferInfoFromArrays"]>[0];

/** A layer with its vertices, and the number of its last colour. */
export type LoadedLayer = PackedLayer & Vertices & { lastStep: number };

/** One context for all the views of a page, since browsers allow only a few. */
export function sharedContext(page: Page): Gl {
  const key = Symbol.for("meshframe.view.context"), store = page as Page & Record<symbol, Gl>;
  if (!store[key] || store[key].isContextLost()) {
    store[key] = page.document.createElement("canvas").getContext<Gl>("webgl2");
  }
  if (!store[key]) throw new Error("this browser has no WebGL 2");
  return store[key];
}

/** Puts a layer on the graphics card, and returns the function that draws it. */
export function upload(
  library: Twgl,
  gl: Gl,
  programs: twgl.ProgramInfo[],
  layer: LoadedLayer,
): (uniforms: object) => void {
  const { colors: src, opacity, radii, edgeColor, dotColor, lastStep } = layer;
  const shape = { width: 1024, height: src.length / 4096, minMag: gl.NEAREST };
  const colors = library.createTexture(gl, { src, ...shape });
  const own = { colors, opacity, radii, edgeColor, dotColor, lastStep, isFilled: +layer.isFilled };
  const buffers = [layer.faces, layer.strokes].map((data) => {
    const buffer = library.createBufferFromTypedArray(gl, data);
    const part = (numComponents: number, offset: number): twgl.AttribInfo => (
      { buffer, numComponents, offset, stride: 32, type: gl.FLOAT }
    );
    const attribs = {
      first: part(3, 0),
      second: part(3, 12),
      place: part(1, 24),
      kind: part(1, 28),
    };
    return { numElements: data.length / 8, attribs };
  });
  return (uniforms) =>
    programs.forEach((program, i) => {
      if (buffers[i].numElements === 0) return;
      gl.useProgram(program.program);
      // Faces are set back by their slope, so that lines which lie on them stay visible.
      gl.polygonOffset(i === 0 ? 1.5 : 0, 0);
      library.setBuffersAndAttributes(gl, program, buffers[i]);
      library.setUniforms(program, { ...own, ...uniforms });
      library.drawBufferInfo(gl, buffers[i]);
    });
}

/** Makes the function that draws one view. It starts again if the context was lost. */
export function createRenderer(
  page: Page,
  library: Twgl,
  shaders: string[][],
  layers: LoadedLayer[],
): (pose: Pose, size: number[], ratio: number) => unknown {
  let gl: Gl, drawers: ((uniforms: object) => void)[];
  return ({ axes, zoom, centre }, size, ratio) => {
    if (gl !== sharedContext(page)) {
      gl = sharedContext(page);
      const programs = shaders.map((sources) => library.createProgramInfo(gl, sources));
      drawers = layers.map((layer) => upload(library, gl, programs, layer));
    }
    const [width, height] = size.map((length) => Math.round(length * ratio));
    if (gl.canvas.width !== width || gl.canvas.height !== height) {
      Object.assign(gl.canvas, { width, height });
    }
    gl.viewport(0, 0, width, height);
    for (const feature of [gl.DEPTH_TEST, gl.BLEND, gl.POLYGON_OFFSET_FILL]) gl.enable(feature);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const turn = [0, 1, 2].flatMap((k) => axes.map((axis) => axis[k]));
    // Each layer is a little nearer than the last, so that the later of two coincident ones shows.
    const draw = (i: number): void =>
      drawers[i]({ turn, zoom, centre, size, ratio, lift: i * zoom / 2000 });
    const opaque = [...layers.keys()].filter((i) => layers[i].opacity === 1);
    opaque.forEach(draw);
    for (const i of [...layers.keys()].filter((i) => !opaque.includes(i))) {
      // Only the nearest surface of a translucent layer shows, and it hides no other layer.
      gl.clear(gl.DEPTH_BUFFER_BIT);
      gl.colorMask(false, false, false, false);
      [...opaque, i].forEach(draw);
      gl.colorMask(true, true, true, true);
      draw(i);
    }
    return gl.canvas;
  };
}
