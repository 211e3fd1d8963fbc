/** Writes XDMF 3. Arrays go into an HDF5 file beside it, or for text and streams into the XML. */
import { CellType } from "../../../cells/cell_types.ts";
import { isFloatArray, isNumericArray, type NumericArray } from "../../../core/arrays.ts";
import { listNames } from "../../../core/checks.ts";
import { escapeMarkup } from "../../../core/escape.ts";
import { Growable } from "../../../core/growable.ts";
import type { DataSet } from "../../../data/data_set.ts";
import type { Fields } from "../../../data/fields/field.ts";
import { arraysOf, type Mesh } from "../../../data/mesh/mesh.ts";
import type { TimeStep } from "../../../data/series/series.ts";
import { haveSameCells, haveSameGeometry } from "../../../data/series/shared_geometry.ts";
import type { WriteSettings } from "../../format.ts";
import { TextCodes } from "../../hdf5/text_codes.ts";
import { createHdf5 } from "../../hdf5/writer.ts";
import { encode, textValues } from "../../source/encode_chunks.ts";
import type { OutputFiles } from "../../source/output_files.ts";
import type { Chunks } from "../../source/save.ts";
import { scalarTypeOf } from "../../source/scalar_types.ts";
import { convertCells } from "../convert_cells.ts";
import { faceStreamsOf } from "../vtk/polyhedra.ts";
import { kindOfType } from "./cell_kinds.ts";

type Steps = AsyncIterable<TimeStep<DataSet>> | [{ mesh: Mesh; time?: undefined }];

/** Stores an array of rows of `width` values, and gives its `<DataItem>`. */
type Store = (values: NumericArray, width: number) => Uint8Array[];

const KINDS = Array.from({ length: 256 }, (_, type) => kindOfType(type));
/** Six components are no `Tensor6`, whose order is another. */
const ATTRIBUTE_TYPES: Record<number, string> = { 1: "Scalar", 3: "Vector", 9: "Tensor" };

export function writeXdmf(
  mesh: Mesh,
  settings: WriteSettings,
  output: OutputFiles,
): Promise<Chunks> {
  return writeXdmfSeries([{ mesh }], settings, output);
}

export async function writeXdmfSeries(
  steps: Steps,
  settings: WriteSettings,
  output: OutputFiles,
): Promise<Chunks> {
  if (settings.ascii || output.path === undefined) {
    return documentOf(
      steps,
      settings,
      "",
      (
        values,
        width,
      ) => [
        encode(`${itemTag(values, width, "XML")}\n`),
        ...textValues(values, width),
        encode("</DataItem>\n"),
      ],
    );
  }
  const { name, path, comment } = await output.addCompanion("h5"), chunks: Uint8Array[] = [];
  await createHdf5(path, settings, async (file) => {
    let count = 0;
    const store: Store = (values, width) => {
      const dataset = `/array_${count++}`;
      file.append(dataset, values, width > 1 ? [width] : []);
      return [
        encode(`${itemTag(values, width, "HDF")}${escapeMarkup(name)}:${dataset}</DataItem>\n`),
      ];
    };
    for await (const chunk of documentOf(steps, settings, `${comment}\n`, store)) {
      chunks.push(chunk);
    }
  });
  return chunks;
}

function itemTag(values: NumericArray, width: number, format: string): string {
  const type = isFloatArray(values) ? "Float" : scalarTypeOf(values).replace(/\d+/, "");
  const dimensions = width > 1 ? `${values.length / width} ${width}` : values.length;
  return `<DataItem Dimensions="${dimensions}" NumberType="${type}" Precision="${values.BYTES_PER_ELEMENT}" Format="${format}">`;
}

async function* documentOf(
  steps: Steps,
  settings: WriteSettings,
  comment: string,
  store: Store,
): AsyncGenerator<Uint8Array> {
  const hasSteps = !Array.isArray(steps);
  yield encode(`<?xml version="1.0"?>\n${comment}<Xdmf Version="3.0">\n<Domain>\n`);
  if (hasSteps) {
    yield encode('<Grid Name="mesh" GridType="Collection" CollectionType="Temporal">\n');
  }
  let last: Mesh | undefined, topology: Uint8Array[] = [], points: Uint8Array[] = [];
  for await (const { time, mesh: data } of steps) {
    const mesh = convertCells(data.toMesh(), (_, type) => KINDS[type] !== undefined, settings);
    if (!last || !haveSameGeometry(last, mesh)) {
      points = store(mesh.positions, 3);
      if (!last || !haveSameCells(last, mesh)) topology = topologyOf(mesh, store);
    }
    last = mesh;
    if (mesh.fieldData.size > 0) {
      settings.warn(`the field data ${listNames(mesh.fieldData.keys())} is left out`);
    }
    yield encode(
      `<Grid Name="mesh" GridType="Uniform">\n${hasSteps ? `<Time Value="${time}"/>\n` : ""}`,
    );
    yield* [
      ...topology,
      encode('<Geometry GeometryType="XYZ">\n'),
      ...points,
      encode("</Geometry>\n"),
    ];
    yield* attributesOf(mesh.pointFields, "Node", store);
    yield* attributesOf(mesh.cellFields, "Cell", store);
    yield encode("</Grid>\n");
  }
  yield encode(`${hasSteps ? "</Grid>\n" : ""}</Domain>\n</Xdmf>\n`);
}

function topologyOf(mesh: Mesh, store: Store): Uint8Array[] {
  const { cellTypes, offsets, cellCount } = mesh, [first] = cellTypes, size = offsets[1];
  const isUniform = cellCount > 0 && first !== CellType.polyhedron &&
    cellTypes.every((type, cell) => type === first && offsets[cell + 1] - offsets[cell] === size);
  const kind = isUniform ? `"${KINDS[first]!.name}" NodesPerElement="${size}"` : '"Mixed"';
  return [
    encode(`<Topology TopologyType=${kind} NumberOfElements="${cellCount}">\n`),
    ...isUniform ? store(mesh.connectivity, size) : store(mixedStream(mesh), 1),
    encode("</Topology>\n"),
  ];
}

function mixedStream(mesh: Mesh): Int32Array {
  const { cellTypes, offsets, connectivity } = mesh, stream = new Growable(Int32Array);
  const faces = cellTypes.includes(CellType.polyhedron) ? faceStreamsOf(arraysOf(mesh)) : undefined;
  let faceAt = 0;
  cellTypes.forEach((type, cell) => {
    const { code, nodeCount } = KINDS[type]!;
    stream.push(code);
    if (type === CellType.polyhedron) {
      return stream.append(faces!.streams.subarray(faceAt, faceAt = faces!.ends[cell]));
    }
    if (nodeCount === 0) stream.push(offsets[cell + 1] - offsets[cell]);
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) stream.push(connectivity[at]);
  });
  return stream.toShared();
}

function* attributesOf(fields: Fields, center: string, store: Store): Generator<Uint8Array> {
  for (const [name, { values, components }] of fields) {
    const codes = new TextCodes(), numbers = isNumericArray(values) ? values : codes.encode(values);
    const labels = isNumericArray(values)
      ? ""
      : ` MeshframeLabels="${attributeText(JSON.stringify(codes.labels))}"`;
    const type = ATTRIBUTE_TYPES[components] ?? "Matrix";
    yield encode(
      `<Attribute Name="${
        attributeText(name)
      }" AttributeType="${type}" Center="${center}"${labels}>\n`,
    );
    yield* store(numbers, components);
    yield encode("</Attribute>\n");
  }
}

/** XML turns white space in an attribute into spaces, and has no way to hold other controls. */
function attributeText(text: string): string {
  return escapeMarkup(text).replace(
    /[^ -\ufffd]/g,
    (mark) => /[\t\n\r]/.test(mark) ? `&#${mark.charCodeAt(0)};` : "\ufffd",
  );
}
