/** Runs in the browser, under the rule stated in `unpack.ts`. */
import type { InputEvent, PageElement } from "./dom.ts";

/** Where a view looks from. */
export interface Pose {
  /** The directions to the right, upwards and towards the viewer. */
  axes: readonly number[][];
  /** The unit vector about which a sideways drag turns the scene. */
  pole: number[];
  /** CSS pixels per side of the scene's cube. */
  zoom: number;
  /** Where the cube's centre is, in CSS pixels right of and above the middle of the canvas. */
  centre: number[];
}

/** Rodrigues' rotation of a vector about a unit axis. */
export function rotate(v: number[], axis: number[], angle: number): number[] {
  const cos = Math.cos(angle), along = (1 - cos) * v.reduce((sum, c, k) => sum + c * axis[k], 0);
  return v.map((c, k) => {
    const i = (k + 1) % 3, j = (k + 2) % 3;
    return cos * c + Math.sin(angle) * (axis[i] * v[j] - axis[j] * v[i]) + along * axis[k];
  });
}

/** The pose after a drag by so many pixels right and up. */
export function turned(pose: Pose, right: number, up: number): Pose {
  const spun = pose.axes.map((axis) => rotate(axis, pose.pole, -0.008 * right));
  return { ...pose, axes: spun.map((axis) => rotate(axis, spun[0], 0.008 * up)) };
}

/** The pose magnified about a place on the canvas, within what single precision can show. */
export function zoomed(pose: Pose, factor: number, about: number[]): Pose {
  const zoom = Math.max(10, Math.min(1e7, pose.zoom * factor));
  const centre = about.map((fixed, k) => fixed + (pose.centre[k] - fixed) * zoom / pose.zoom);
  return { ...pose, zoom, centre };
}

/** Calls `show` with a new pose on every drag, pinch, turn of the wheel or double click. */
export function attachControls(
  canvas: PageElement,
  width: number,
  home: Pose,
  show: (pose: Pose) => void,
): void {
  const pointers = new Map<number, number[]>();
  let pose = home;
  const placeOf = ({ clientX, clientY }: InputEvent): number[] => {
    const box = canvas.getBoundingClientRect();
    return [clientX - box.left - box.width / 2, box.top + box.height / 2 - clientY]
      .map((pixels) => pixels * width / box.width);
  };
  const on = (type: string, handle: (event: InputEvent) => unknown): void =>
    canvas.addEventListener(type, (event) => {
      // Or the notebook would scroll, select cells or open its menu.
      event.preventDefault();
      event.stopPropagation();
      handle(event);
    }, { passive: false });
  on("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeOf(event));
  });
  on("lostpointercapture", (event) => pointers.delete(event.pointerId));
  on("pointermove", (event) => {
    const from = pointers.get(event.pointerId), to = placeOf(event);
    if (!from) return;
    pointers.set(event.pointerId, to);
    const other = [...pointers.values()].find((place) => place !== to);
    const gap = ([x, y]: number[]): number => Math.hypot(x - other![0], y - other![1]) || 1;
    if (other) pose = zoomed(pose, gap(to) / gap(from), other);
    else if (event.shiftKey || event.buttons > 1) {
      pose = { ...pose, centre: pose.centre.map((at, k) => at + to[k] - from[k]) };
    } else pose = turned(pose, to[0] - from[0], to[1] - from[1]);
    show(pose);
  });
  on("wheel", (event) => {
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    show(pose = zoomed(pose, Math.exp(-0.0015 * pixels), placeOf(event)));
  });
  on("dblclick", () => show(pose = home));
  on("contextmenu", () => {});
}
