import { quote, type Source } from "../../../source/source.ts";
import { addField, type FieldPart, numberedName } from "../../mesh_parts.ts";
import { wantsField } from "../../selection.ts";
import type { XmlArrays } from "./arrays.ts";
import { childNamed, childrenNamed, countAttribute, type XmlElement } from "./document.ts";

/** The arrays in the child of `parent` that has the given name. */
export function arraysIn(source: Source, parent: XmlElement, name: string): XmlElement[] {
  const children = childNamed(source, parent, name)?.children ?? [];
  return children.filter(isArray);
}

function isArray({ name }: XmlElement): boolean {
  return /^P?(Data)?Array$/.test(name);
}

/** The arrays of a section by distinct names. If it is repeated, the last comes first, as in VTK. */
export function fieldArrays(parent: XmlElement, section: string): Map<string, XmlElement> {
  const arrays = new Map<string, XmlElement>();
  for (const { children } of childrenNamed(parent, section).reverse()) {
    for (const element of children.filter(isArray)) {
      arrays.set(numberedName(element.attributes.Name || "unnamed", arrays), element);
    }
  }
  return arrays;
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
  const request = { what: "<Points>", count: 3 * pointCount, components, as: "Float64" } as const;
  return await arrays.readNumbers(element, request) as Float64Array;
}

/** The fields in one `section` of a piece or data set. */
export async function readFields(
  arrays: XmlArrays,
  parent: XmlElement,
  section: string,
  tuples?: number,
): Promise<Map<string, FieldPart>> {
  const fields = new Map<string, FieldPart>();
  for (const [name, element] of fieldArrays(parent, section)) {
    const isAlwaysRead = section === "FieldData" || name === "vtkGhostLevels";
    if (!isAlwaysRead && !wantsField(arrays.source, name)) continue;
    addField(fields, name, await arrays.readField(element, `field ${quote(name)}`, tuples));
  }
  return fields;
}
