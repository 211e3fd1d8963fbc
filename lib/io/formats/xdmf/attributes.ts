/** The `<Attribute>` elements of a grid as fields. */
import type { NumericArray } from "../../../core/arrays.ts";
import { type Mesh, replaceFields } from "../../../data/mesh/mesh.ts";
import { decodeTexts } from "../../hdf5/text_codes.ts";
import { quote } from "../../source/source.ts";
import { addField, blamingFile, type FieldPart } from "../mesh_parts.ts";
import { wantsField } from "../selection.ts";
import { type DataItems, pick } from "./data_items.ts";
import { attributeOf, type Element, keywordOf } from "./element.ts";

type Place = "pointFields" | "cellFields" | "fieldData";

const PLACES = new Map<string, Place>([["node", "pointFields"], ["cell", "cellFields"], [
  "grid",
  "fieldData",
], ["other", "fieldData"]]);
/** Where each component of a full tensor is among xx, xy, xz, yy, yz, zz. */
const SYMMETRIC = [0, 1, 2, 1, 3, 4, 2, 4, 5];

export function nameOfAttribute(attribute: Element): string {
  return attribute.attributes.get("name") ?? "attribute";
}

/** Where an attribute goes; undefined if a mesh has no place for it. */
export function placeOf(attribute: Element): Place | undefined {
  if (!isFunction(attribute)) return PLACES.get(keywordOf(attribute, "Center") ?? "node");
  const element = `${keywordOf(attribute, "ElementFamily")} ${
    attributeOf(attribute, "ElementDegree")
  }`;
  return /^(cg|p|q|lagrange) 1$/.test(element)
    ? "pointFields"
    : /^d[gq] 0$/.test(element)
    ? "cellFields"
    : undefined;
}

function isFunction(attribute: Element): boolean {
  return keywordOf(attribute, "ItemType") === "finiteelementfunction";
}

/** `mesh` with the attributes that were asked for. */
export async function withAttributes(
  items: DataItems,
  mesh: Mesh,
  attributes: Element[],
): Promise<Mesh> {
  const { source } = items, copy = (place: Place) => new Map(mesh[place] as Map<string, FieldPart>);
  const fields = {
    pointFields: copy("pointFields"),
    cellFields: copy("cellFields"),
    fieldData: copy("fieldData"),
  };
  for (const attribute of attributes) {
    const name = nameOfAttribute(attribute), place = placeOf(attribute);
    if (place !== "fieldData" && !wantsField(source, name)) continue;
    if (place) addField(fields[place], name, await readAttribute(items, mesh, attribute, place));
    else {source.warn(
        `the attribute ${quote(name)} is skipped, as it is neither on points nor on cells`,
      );}
  }
  return blamingFile(source, attributes[0]?.at ?? 0, () => replaceFields(mesh, fields));
}

async function readAttribute(
  items: DataItems,
  mesh: Mesh,
  attribute: Element,
  place: Place,
): Promise<FieldPart> {
  const values = isFunction(attribute)
    ? await readFunction(items, mesh, attribute, place)
    : await items.read(items.itemsIn(attribute, 1)[0]);
  if (place === "fieldData") return { values, components: 1 };
  const rows = place === "pointFields" ? mesh.pointCount : mesh.cellCount;
  const components = rows + values.length === 0
    ? items.shapeOf(items.itemsIn(attribute, 1)[0])?.[1] || 1
    : values.length / rows;
  if (!Number.isInteger(components) || components === 0) {
    const expected = `${rows} rows in the attribute ${quote(nameOfAttribute(attribute))}`;
    throw items.source.error(attribute.at, expected, `${values.length} values`);
  }
  const labels = labelsOf(items, attribute);
  if (labels) return { values: decodeTexts(values, labels), components };
  if (components !== 6 || keywordOf(attribute, "AttributeType", "Type") !== "tensor6") {
    return { values, components };
  }
  return {
    values: pick(values, 9 * rows, (i) => 6 * Math.floor(i / 9) + SYMMETRIC[i % 9]),
    components: 9,
  };
}

/** The texts that the numbers stand for, in a file of our own. */
function labelsOf({ source }: DataItems, attribute: Element): string[] | undefined {
  const text = attributeOf(attribute, "MeshframeLabels");
  try {
    return text === undefined ? text : (JSON.parse(text) as unknown[]).map(String);
  } catch (cause) {
    throw source.error(attribute.at, "a list of labels", quote(text!), cause);
  }
}

/** FEniCS lists each cell's degrees of freedom, one component after another, and then their values. */
async function readFunction(
  items: DataItems,
  mesh: Mesh,
  attribute: Element,
  place: Place,
): Promise<NumericArray> {
  const [first, second] = items.itemsIn(attribute, 2), { connectivity, cellCount } = mesh;
  const freedoms = await items.readInt32(first), values = await items.read(second);
  const isOnPoints = place === "pointFields",
    size = isOnPoints ? connectivity.length / cellCount : 1;
  const components = freedoms.length / (size * cellCount);
  if (
    ![size, components].every(Number.isInteger) ||
    freedoms.some((index) => index < 0 || index >= values.length)
  ) {
    throw items.source.error(first.at, `the degrees of freedom of ${cellCount} cells`, "others");
  }
  items.source.reserveDecompressed(first.at, 12 * components * mesh.pointCount);
  const indices = new Int32Array(components * (isOnPoints ? mesh.pointCount : cellCount));
  freedoms.forEach((index, i) => {
    const cell = Math.floor(i / (size * components)),
      row = isOnPoints ? connectivity[cell * size + i % size] : cell;
    indices[row * components + Math.floor(i / size) % components] = index;
  });
  return pick(values, indices.length, (i) => indices[i]);
}
