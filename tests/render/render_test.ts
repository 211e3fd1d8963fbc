import { assertEquals, assertThrows } from "@std/assert";
import { MeshframeError } from "../../lib/core/errors.ts";
import { flatAxis, lookFrom, project } from "../../lib/render/camera.ts";
import { paint, type PaintLayer, type Rgba } from "../../lib/render/paint.ts";

const RED: Rgba = [255, 0, 0, 255], BLUE: Rgba = [0, 0, 255, 255];

function square(color: Rgba, z: number): PaintLayer {
  return {
    offsets: [0, 4],
    vertices: [0, 1, 2, 3],
    projected: Float64Array.of(0, 0, z, 8, 0, z, 8, 8, z, 0, 8, z),
    isBlended: false,
    isFilled: true,
    hasEdges: false,
    hasDots: false,
    opacity: 1,
    radii: [0, 0, 0],
    colors: { palette: () => color, edge: color, dot: color },
  };
}

function middlePixel(...layers: PaintLayer[]) {
  const { data } = paint(layers, { width: 8, height: 8, pixelRatio: 1, toX: Number, toY: Number });
  return [...data.subarray(4 * 36, 4 * 37)];
}

Deno.test("the nearer layer shows, and the later of two that coincide", () => {
  assertEquals(middlePixel(square(RED, 5), square(BLUE, 0)), [...RED]);
  assertEquals(middlePixel(square(RED, 0), square(BLUE, 0)), [...BLUE]);
});

Deno.test("a line along x is flat along z rather than y", () => {
  assertEquals([[1, 0, 0], [1, 1e-7, 1], [1, 1, 1]].map(flatAxis), [2, 1, -1]);
});

Deno.test("a camera on +x has y to the right and z up", () => {
  assertEquals([...project([1, 2, 3], lookFrom([5, 0, 0]))], [2, 3, 1]);
  assertThrows(() => lookFrom([1, NaN, 0]), MeshframeError, "from must be finite");
  assertThrows(() => lookFrom([0, 0, 1], [0, 0, 2]), MeshframeError, "up to differ");
});
