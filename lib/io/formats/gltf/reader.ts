/** The scene of a glTF or GLB file as one mesh in world coordinates. A block is a node. */
import { firstOutOfRange, groupBy, type NumberArray } from "../../../core/arrays.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import { appendCells } from "../../../data/mesh/append_meshes.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Vec3 } from "../../../geometry/bounds.ts";
import { cross, dot } from "../../../geometry/vectors.ts";
import type { Contents } from "../../format.ts";
import type { Source } from "../../source/source.ts";
import { type Frame, triple } from "../decks/frames.ts";
import { buildMesh, type FieldPart } from "../mesh_parts.ts";
import { chooseBlocks, chooseStep, joinBlocks, wantsField } from "../selection.ts";
import { readAccessor } from "./accessors.ts";
import { FIELD_OF_ATTRIBUTE, Mode } from "./constants.ts";
import { compressed, GltfDocument } from "./document.ts";
import type { JsonNode } from "./json_node.ts";
import { cellsOfMode } from "./primitives.ts";
import { type Shown, shownMeshes } from "./scene.ts";

const DRACO = "KHR_draco_mesh_compression";

/** The attributes of a primitive that become fields, by the fields' names. */
function fieldsOf(primitive: JsonNode): [string, JsonNode][] {
  const attributes = primitive.get("attributes");
  return attributes.keys().filter((key) => !/^(POSITION$|TANGENT$|JOINTS_|WEIGHTS_|_$|$)/.test(key))
    .map((key) => [FIELD_OF_ATTRIBUTE.get(key) ?? key.replace(/^_/, ""), attributes.get(key)]);
}

function primitivesOf({ mesh }: Shown): JsonNode[] {
  return mesh.get("primitives").items().filter((each) =>
    each.get("attributes").get("POSITION").exists
  );
}

export function describeGltf(source: Source): Contents {
  const shown = shownMeshes(new GltfDocument(source).root);
  const fields = shown.flatMap(primitivesOf).flatMap(fieldsOf).map(([name]) => name);
  const blocks = [...new Set(shown.map(({ name }) => name))];
  return { times: [], blocks, pointFields: [...new Set(fields)], cellFields: [] };
}

export async function readGltf(source: Source): Promise<Mesh> {
  chooseStep(source, 0);
  const document = new GltfDocument(source), blocks = [];
  const chosen = chooseBlocks(source, shownMeshes(document.root));
  for (const shown of chosen) {
    // Primitives that differ only in material often index the same points.
    const groups = groupBy(
      primitivesOf(shown),
      (each) => JSON.stringify(each.get("attributes").value),
    );
    for (const group of groups.values()) {
      blocks.push({ name: shown.name, mesh: await readPrimitives(document, group, shown.frame) });
    }
    await source.progress.reach(Math.min(blocks.length / chosen.length, 0.99));
  }
  warnOfSkipped(document, chosen);
  return joinBlocks(source, blocks);
}

function warnOfSkipped({ source, root }: GltfDocument, chosen: Shown[]): void {
  const skipped = Object.entries({
    "animations": root.get("animations").exists,
    "skins": chosen.some(({ node }) => node?.get("skin").exists),
    "morph targets": chosen.flatMap(primitivesOf).some((each) => each.get("targets").exists),
    "the copies of EXT_mesh_gpu_instancing": chosen.some(({ node }) =>
      node?.get("extensions").get("EXT_mesh_gpu_instancing").exists
    ),
  }).filter(([, isThere]) => isThere).map(([name]) => name);
  if (skipped.length > 0) source.warn(`skipped ${skipped.join(", ")}`);
}

async function readPrimitives(
  document: GltfDocument,
  group: JsonNode[],
  frame: Frame,
): Promise<Mesh> {
  const { source, root } = document,
    [first] = group,
    position = first.get("attributes").get("POSITION");
  if (
    first.get("extensions").get(DRACO).exists &&
    !position.within(root.get("accessors")).get("bufferView").exists
  ) {
    throw compressed(first, DRACO);
  }
  const stored = await readAccessor(document, position), pointCount = stored.values.length / 3;
  if (stored.components !== 3) throw position.error("3 components", stored.components);
  const positions = mapPoints(stored.values, frame, allocate(Float64Array, 3 * pointCount));
  const [u, v, w] = frame.axes, isMirrored = dot(u, cross(v, w)) < 0;

  const pointFields = new Map<string, FieldPart>();
  for (const [name, index] of fieldsOf(first).filter(([name]) => wantsField(source, name))) {
    const { values, components } = await readAccessor(document, index);
    if (values.length !== components * pointCount) {
      throw index.error(`${pointCount} rows`, values.length / components);
    }
    const isNormal = name === "normal" && components === 3;
    pointFields.set(name, {
      values: isNormal ? mapNormals(values, frame, isMirrored) : values,
      components,
    });
  }

  const parts = [];
  for (const primitive of group) {
    const mode = primitive.get("mode"), indices = primitive.get("indices");
    if (mode.count(Mode.triangles) > Mode.triangleFan) throw mode.error("a mode from 0 to 6");
    const ids = indices.exists
      ? (await readAccessor(document, indices)).values
      : sequence(pointCount);
    source.reserveDecompressed(0, 16 * ids.length);
    const { type, size, nodes } = cellsOfMode(mode.count(Mode.triangles), ids, isMirrored);
    const wrong = firstOutOfRange(nodes, pointCount), count = nodes.length / size;
    if (wrong >= 0) throw indices.error(`indices below ${pointCount}`, nodes[wrong] >>> 0);
    const cellTypes = allocate(Uint8Array, count).fill(type);
    // Without points of their own, the parts keep their ids when they are joined.
    parts.push({
      positions: new Float64Array(0),
      cellTypes,
      offsets: sequence(count + 1, size),
      connectivity: nodes,
    });
  }
  const cells = parts.length === 1 ? parts[0] : appendCells(parts);
  return buildMesh(source, 0, { ...cells, positions, pointFields, cellFields: new Map() });
}

function mapPoints<Target extends NumberArray>(
  values: NumberArray,
  { origin, axes: [u, v, w] }: Frame,
  target: Target,
): Target {
  for (let at = 0; at < values.length; at += 3) {
    const x = values[at], y = values[at + 1], z = values[at + 2];
    for (let k = 0; k < 3; k++) target[at + k] = origin[k] + x * u[k] + y * v[k] + z * w[k];
  }
  return target;
}

/** Normals go by the inverse transpose, which is the cofactors but for its length. */
function mapNormals(
  values: NumberArray,
  { axes: [u, v, w] }: Frame,
  isMirrored: boolean,
): Float32Array {
  const axes = [cross(v, w), cross(w, u), cross(u, v)],
    largest = Math.max(...axes.flat().map(Math.abs));
  const scaled = (axis: Vec3): Vec3 =>
    triple((k) => axis[k] / ((isMirrored ? -largest : largest) || 1));
  const normals = mapPoints(
    values,
    { origin: [0, 0, 0], axes: axes.map(scaled) },
    allocate(Float32Array, values.length),
  );
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2) || 1;
    for (let k = 0; k < 3; k++) normals[at + k] /= length;
  }
  return normals;
}
