import { sharedCopy } from "../../../../core/shared_memory.ts";
import { IDENTITY } from "../../../../data/grid/grid_geometry.ts";
import type { Contents } from "../../../format.ts";
import { withCompanion } from "../../../source/companion_files.ts";
import { quote, type Source } from "../../../source/source.ts";
import type { MeshParts } from "../../mesh_parts.ts";
import { chooseBlocks } from "../../selection.ts";
import { hasReorderedHexahedra, upgradeHexahedra } from "../cells.ts";
import { joinDatasets } from "../join_pieces.ts";
import { countsOf, type Dataset, dimensionsOf, type GridParts } from "../structured.ts";
import { XmlArrays } from "./arrays.ts";
import { readGridCells, readPolyCells } from "./cells.ts";
import {
  childNamed,
  childrenNamed,
  choiceAttribute,
  countAttribute,
  numbersAttribute,
  parseXml,
  type XmlElement,
} from "./document.ts";
import { arraysIn, fieldArrays, readFields, readPositions } from "./fields.ts";
import { unlessRepeated } from "./repeated_geometry.ts";
import { keepChosenStep, timesOf } from "./time_steps.ts";

const NEWEST_MAJOR_VERSION = 2;
/** The first version with today's node order in Lagrange hexahedra. */
const LAGRANGE_ORDER_VERSION = 2.1;
/** Appended data that starts within this many bytes is read from the file as it is needed. */
const TAGS_BYTES = 1 << 17;

const TYPES = ["UnstructuredGrid", "PolyData", "ImageData", "RectilinearGrid", "StructuredGrid"];
/** Files that only name the files of their pieces. */
const PARALLEL_TYPES = TYPES.map((type) => `P${type}`);
const WAYS_OUT = new Map([
  ["HyperTreeGrid", "open it with readHyperTreeGrid"],
  ["Collection", "open one of the files that it lists"],
  ["vtkMultiBlockDataSet", "open one of the files that it lists"],
]);

/** The tags of a file that holds one data set. */
interface Outline {
  readonly root: XmlElement;
  readonly version: number;
  readonly type: string;
  readonly dataset: XmlElement;
  /** Its pieces. */
  readonly elements: XmlElement[];
}

function readOutline(source: Source, types: string[]): Outline {
  const root = parseXml(source);
  if (root.name !== "VTKFile") throw source.error(root.at, "<VTKFile>", quote(root.name));
  const version = parseFloat(root.attributes.version ?? "") || 0;
  if (Math.floor(version) > NEWEST_MAJOR_VERSION) {
    throw source.error(root.at, `a VTK XML version up to ${NEWEST_MAJOR_VERSION}.x`, version);
  }
  const wayOut = WAYS_OUT.get(root.attributes.type ?? "");
  if (wayOut) throw source.error(root.at, "one mesh", `a ${root.attributes.type}; ${wayOut}`);
  const type = choiceAttribute(source, root, "type", types);
  const dataset = childNamed(source, root, type);
  if (!dataset) throw source.error(root.at, `<${type}> in <VTKFile>`, "none");
  const elements = childrenNamed(dataset, "Piece");
  if (elements.length === 0) throw source.error(dataset.at, `a <Piece> in <${type}>`, "none");
  return { root, version, type, dataset, elements };
}

/** The times and fields of a VTK XML file, from its tags. */
export async function describeVtkXml(
  source: Source,
  types = [...TYPES, ...PARALLEL_TYPES],
): Promise<Contents> {
  const { root, type, dataset, elements } = readOutline(source, types);
  const [{ at, attributes: { Source: name } }] = elements;
  const piece = PARALLEL_TYPES.includes(type) && name
    ? await withCompanion(
      source,
      { name, at, kind: "piece" },
      (file) => describeVtkXml(file, [type.slice(1)]),
    )
    : undefined;
  let times = piece?.times ?? timesOf(source, dataset);
  const isStepped = !piece && times.length > 0;
  const namesIn = (section: string, more: string[] = []): string[] => {
    const arrays = [
      fieldArrays(dataset, `P${section}`),
      ...elements.map((each) => fieldArrays(each, section)),
    ];
    const names = arrays.flatMap((each) => [...each]).map(([name, { attributes }]) =>
      isStepped && attributes.TimeStep ? attributes.Name || "unnamed" : name
    );
    return [...new Set([...names, ...more])];
  };
  const time = fieldArrays(dataset, "FieldData").get("TimeValue");
  if (times.length === 0 && time && time.attributes.type !== "String") {
    const { values } = await new XmlArrays(source, root).readField(time, 'field "TimeValue"');
    if (values.length === 1) times = [Number(values[0])];
  }
  return {
    times,
    blocks: [],
    pointFields: namesIn("PointData", piece?.pointFields),
    cellFields: namesIn("CellData", piece?.cellFields),
  };
}

/** Reads a VTK XML file of one of the given types. */
export async function readVtkXml(
  source: Source,
  types = [...TYPES, ...PARALLEL_TYPES],
): Promise<Dataset> {
  if (!source.text(0, TAGS_BYTES).includes("<AppendedData")) await source.load();
  const { root, version, type, dataset, elements } = readOutline(source, types);
  chooseBlocks(source, []);
  if (!PARALLEL_TYPES.includes(type)) keepChosenStep(source, dataset);
  const arrays = new XmlArrays(source, root), pieces: Dataset[] = [];
  const fieldData = await readFields(arrays, dataset, "FieldData");
  for (const [index, element] of elements.entries()) {
    if (PARALLEL_TYPES.includes(type)) {
      const progress = source.progress.part(index / elements.length, (index + 1) / elements.length);
      const { at, attributes: { Source: name } } = element;
      if (!name) throw source.error(at, "the Source of a <Piece>", "none");
      const parts = await withCompanion(
        source,
        { name, at, kind: "piece", progress },
        async (file) => {
          const { parts } = await readVtkXml(file, [type.slice(1)]);
          file.checkDeferred();
          return parts;
        },
      );
      pieces.push({ at: element.at, parts });
    } else if (type === "UnstructuredGrid" || type === "PolyData") {
      const parts = await readMeshPiece(arrays, element, type === "PolyData");
      if (version < LAGRANGE_ORDER_VERSION && hasReorderedHexahedra(parts.cellTypes)) {
        // On a copy, since the next file of a series may share these cells.
        parts.connectivity = sharedCopy(parts.connectivity);
        upgradeHexahedra(parts);
      }
      pieces.push({ at: (childNamed(source, element, "Cells") ?? element).at, parts });
    } else {
      pieces.push({ at: element.at, parts: await readGridPiece(arrays, dataset, element) });
    }
  }
  const joined = joinDatasets(source, pieces);
  joined.parts.fieldData = new Map([...joined.parts.fieldData ?? [], ...fieldData]);
  return joined;
}

async function readMeshPiece(
  arrays: XmlArrays,
  piece: XmlElement,
  isPolyData: boolean,
): Promise<MeshParts> {
  const pointCount = countAttribute(arrays.source, piece, "NumberOfPoints");
  const { positions, cells } = await unlessRepeated(
    arrays.source,
    arrays.root,
    piece,
    async () => ({
      positions: await readPositions(arrays, piece, pointCount),
      cells: await (isPolyData ? readPolyCells : readGridCells)(arrays, piece, pointCount),
    }),
  );
  const pointFields = await readFields(arrays, piece, "PointData", pointCount);
  const cellFields = await readFields(arrays, piece, "CellData", cells.cellTypes.length);
  return { positions, ...cells, pointFields, cellFields };
}

async function readGridPiece(
  arrays: XmlArrays,
  dataset: XmlElement,
  piece: XmlElement,
): Promise<GridParts> {
  const { source } = arrays;
  const extent = piece.attributes.Extent === undefined
    ? numbersAttribute(source, dataset, "WholeExtent", 6)
    : numbersAttribute(source, piece, "Extent", 6);
  if (extent.some((index) => index !== (index | 0))) {
    throw source.error(piece.at, "an extent of 32-bit integers", extent.join(" "));
  }
  const { points, cells } = countsOf(extent);
  const parts: GridParts = {
    extent,
    pointFields: await readFields(arrays, piece, "PointData", points),
    cellFields: await readFields(arrays, piece, "CellData", cells),
  };
  if (dataset.name === "ImageData") {
    parts.frame = {
      origin: numbersAttribute(source, dataset, "Origin", 3, [0, 0, 0]),
      spacing: numbersAttribute(source, dataset, "Spacing", 3, [1, 1, 1]),
      direction: numbersAttribute(source, dataset, "Direction", 9, IDENTITY),
    };
  } else if (dataset.name === "StructuredGrid") {
    parts.positions = await readPositions(arrays, piece, points);
  } else {
    parts.axes = [];
    const elements = arraysIn(source, piece, "Coordinates");
    if (points === 0) return parts;
    if (elements.length !== 3) throw source.error(piece.at, "3 <Coordinates>", elements.length);
    for (const [axis, count] of dimensionsOf(extent).entries()) {
      const request = { what: `the ${"xyz"[axis]} coordinates`, count, as: "Float64" } as const;
      parts.axes.push(await arrays.readNumbers(elements[axis], request) as Float64Array);
    }
  }
  return parts;
}
