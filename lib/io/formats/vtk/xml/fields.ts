import { quote, type Source } from "../../../source/source.ts";
import { addField, checkPositions, type FieldPart } from "../../mesh_parts.ts";
import type { XmlArrays } from "./arrays.ts";
import { childNamed, countAttribute, type XmlElement } from "./document.ts";

/** The arrays in the child of `parent` that has the given name. */
export function arraysIn(source: Source, parent: XmlElement, name: string): XmlElement[] {
  const children = childNamed(source, parent, name)?.children ?? [];
  return children.filter((child) => child.name === "DataArray" || child.name === "Array");
}

/** The `<Points>` of a piece. */
export async function readPositions(
  arrays: XmlArrays,
  piece: XmlElement,
  pointCount: number,
): Promise<Float64Array> {
  const { source } = arrays;
  if (pointCount === 0) return new Float64Array(0);
  const [element] = arraysIn(source, piece, "Points");
  if (!element) throw source.error(piece.at, `<Points> with ${pointCount} points`, "none");
  const components = countAttribute(source, element, "NumberOfComponents", 3);
  if (components !== 3) throw source.error(element.at, "3 components in <Points>", components);
  const request = { what: "<Points>", count: 3 * pointCount, as: "Float64" } as const;
  const positions = await arrays.readNumbers(element, request) as Float64Array;
  source.defer(() => checkPositions(source, element.at, positions));
  return positions;
}

/** The fields in one `section` of a piece or data set. */
export async function readFields(
  arrays: XmlArrays,
  parent: XmlElement,
  section: string,
  tuples?: number,
): Promise<Map<string, FieldPart>> {
  const fields = new Map<string, FieldPart>();
  for (const element of arraysIn(arrays.source, parent, section)) {
    const name = element.attributes.Name || "unnamed";
    addField(fields, name, await arrays.readField(element, `field ${quote(name)}`, tuples));
  }
  return fields;
}
