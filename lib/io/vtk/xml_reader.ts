import type { Mesh } from "../../mesh/mesh.ts";
import {
  addField,
  buildMesh,
  checkPositions,
  type FieldPart,
  joinPieces,
  type MeshParts,
} from "../mesh_parts.ts";
import { scalarTypeOf } from "../scalar_types.ts";
import { quote, type Source } from "../source.ts";
import { upgradeHexahedra } from "./cells.ts";
import { XmlArrays } from "./xml_arrays.ts";
import { readGridCells, readPolyCells } from "./xml_cells.ts";
import {
  childNamed,
  childrenNamed,
  choiceAttribute,
  countAttribute,
  parseXml,
  type XmlElement,
} from "./xml_document.ts";

const NEWEST_MAJOR_VERSION = 2;
/** The first version with today's node order in Lagrange hexahedra. */
const LAGRANGE_ORDER_VERSION = 2.1;

/** Reads an unstructured grid or polydata from a VTK XML file. */
export function readVtkXml(source: Source): Mesh {
  const root = parseXml(source);
  if (root.name !== "VTKFile") throw source.error(root.at, "<VTKFile>", quote(root.name));
  const version = parseFloat(root.attributes.version ?? "") || 0;
  if (Math.floor(version) > NEWEST_MAJOR_VERSION) {
    throw source.error(root.at, `a VTK XML version up to ${NEWEST_MAJOR_VERSION}.x`, version);
  }
  const type = choiceAttribute(source, root, "type", ["UnstructuredGrid", "PolyData"]);
  const dataset = childNamed(source, root, type);
  if (!dataset) throw source.error(root.at, `<${type}> in <VTKFile>`, "none");
  const elements = childrenNamed(dataset, "Piece");
  if (elements.length === 0) throw source.error(dataset.at, `a <Piece> in <${type}>`, "none");

  const arrays = new XmlArrays(source, root);
  const pieces = elements.map((piece): MeshParts => {
    const pointCount = countAttribute(source, piece, "NumberOfPoints");
    const positions = readPositions(arrays, piece, pointCount);
    const cells = (type === "PolyData" ? readPolyCells : readGridCells)(arrays, piece, pointCount);
    const pointFields = readFields(arrays, piece, "PointData", pointCount);
    const cellFields = readFields(arrays, piece, "CellData", cells.cellTypes.length);
    return { positions, ...cells, pointFields, cellFields };
  });
  if (pieces.length > 1) {
    alignFields(source, elements, pieces.map((p) => [p.pointFields, p.positions.length]));
    alignFields(source, elements, pieces.map((p) => [p.cellFields, p.cellTypes.length]));
  }
  const parts = joinPieces(pieces);
  if (version < LAGRANGE_ORDER_VERSION) upgradeHexahedra(parts);
  return buildMesh(source, (childNamed(source, elements[0], "Cells") ?? elements[0]).at, parts);
}

function arraysIn(source: Source, piece: XmlElement, name: string): XmlElement[] {
  const children = childNamed(source, piece, name)?.children ?? [];
  return children.filter((child) => child.name === "DataArray" || child.name === "Array");
}

function readPositions(arrays: XmlArrays, piece: XmlElement, pointCount: number): Float64Array {
  const { source } = arrays;
  if (pointCount === 0) return new Float64Array(0);
  const [element] = arraysIn(source, piece, "Points");
  if (!element) throw source.error(piece.at, `<Points> with ${pointCount} points`, "none");
  const components = countAttribute(source, element, "NumberOfComponents", 3);
  if (components !== 3) throw source.error(element.at, "3 components in <Points>", components);
  const request = { what: "<Points>", count: 3 * pointCount, as: "Float64" } as const;
  const positions = arrays.numbers(element, request) as Float64Array;
  checkPositions(source, element.at, positions);
  return positions;
}

function readFields(
  arrays: XmlArrays,
  piece: XmlElement,
  section: string,
  tuples: number,
): Map<string, FieldPart> {
  const fields = new Map<string, FieldPart>();
  for (const element of arraysIn(arrays.source, piece, section)) {
    const name = element.attributes.Name || "unnamed";
    addField(fields, name, arrays.field(element, `field ${quote(name)}`, tuples));
  }
  return fields;
}

/** Refuses pieces whose fields differ. Empty pieces have no say, and lose theirs. */
function alignFields(
  source: Source,
  elements: XmlElement[],
  pieces: [fields: Map<string, FieldPart>, size: number][],
): void {
  let expected: string | undefined;
  pieces.forEach(([fields, size], index) => {
    if (size === 0) return fields.clear();
    const found = [...fields].map(([name, { values, components }]) => {
      const type = Array.isArray(values) ? "String" : scalarTypeOf(values);
      return `${JSON.stringify(name)} (${type} x ${components})`;
    }).sort().join(", ") || "none";
    if (found === (expected ??= found)) return;
    throw source.error(elements[index].at, `the fields of the pieces before: ${expected}`, found);
  });
}
