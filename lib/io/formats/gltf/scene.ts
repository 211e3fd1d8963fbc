/** The meshes that a glTF scene shows, each with its place in the world. */
import type { Vec3 } from "../../../geometry/bounds.ts";
import { type Frame, GLOBAL_FRAME, toGlobal, triple } from "../decks/frames.ts";
import type { JsonNode } from "./json_node.ts";

export interface Shown {
  readonly name: string;
  readonly mesh: JsonNode;
  readonly frame: Frame;
  /** Absent in a file that is only a library of meshes. */
  readonly node?: JsonNode;
}

export function shownMeshes(root: JsonNode): Shown[] {
  const nodes = root.get("nodes"), meshes = root.get("meshes"), shown: Shown[] = [];
  const nameOf = (mesh: JsonNode): string =>
    mesh.get("name").text("") || `mesh_${mesh.path.replace(/\D/g, "")}`;
  if (nodes.items().length === 0) {
    return meshes.items().map((mesh) => ({ name: nameOf(mesh), mesh, frame: GLOBAL_FRAME }));
  }
  const seen = new Set<string>();
  const pending = topNodes(root).reverse().map((node) => ({ node, parent: GLOBAL_FRAME }));
  while (pending.length > 0) {
    const { node, parent } = pending.pop()!, frame = compose(parent, frameOf(node));
    if (seen.has(node.path)) throw node.error("a tree of nodes", "this one twice in it");
    seen.add(node.path);
    if (node.get("mesh").exists) {
      const mesh = node.get("mesh").within(meshes);
      shown.push({ name: node.get("name").text("") || nameOf(mesh), mesh, frame, node });
    }
    for (const child of node.get("children").items().reverse()) {
      pending.push({ node: child.within(nodes), parent: frame });
    }
  }
  return shown;
}

/** Those of the default scene, else of the first, else all that have no parent. */
function topNodes(root: JsonNode): JsonNode[] {
  const scenes = root.get("scenes"), nodes = root.get("nodes");
  const scene = root.get("scene").exists ? root.get("scene").within(scenes) : scenes.items()[0];
  if (scene) return scene.get("nodes").items().map((index) => index.within(nodes));
  const children = new Set(
    nodes.items().flatMap((node) => node.get("children").items().map(({ value }) => value)),
  );
  return nodes.items().filter((_, index) => !children.has(index));
}

function frameOf(node: JsonNode): Frame {
  if (node.get("matrix").exists) {
    const matrix = node.get("matrix").numbers(new Array(16)),
      column = (at: number) => triple((k) => matrix[at + k]);
    return { origin: column(12), axes: [0, 4, 8].map(column) };
  }
  const shift = node.get("translation").numbers([0, 0, 0]),
    scale = node.get("scale").numbers([1, 1, 1]);
  const [x, y, z, w] = node.get("rotation").numbers([0, 0, 0, 1]),
    s = 2 / (x * x + y * y + z * z + w * w || 1);
  const turned: Vec3[] = [
    [1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)],
    [s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)],
    [s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)],
  ];
  return {
    origin: triple((k) => shift[k]),
    axes: turned.map((axis, i) => triple((k) => scale[i] * axis[k])),
  };
}

function compose(outer: Frame, inner: Frame): Frame {
  const linear: Frame = { origin: [0, 0, 0], axes: outer.axes };
  return {
    origin: toGlobal(outer, inner.origin),
    axes: inner.axes.map((axis) => toGlobal(linear, axis)),
  };
}
