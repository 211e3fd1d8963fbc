/** Writes an unstructured grid of one partition a step. Points and cells are stored when they change. */
import { CellType } from "../../../cells/cell_types.ts";
import { MeshframeError } from "../../../core/errors.ts";
import { sequence } from "../../../core/shared_memory.ts";
import type { DataSet } from "../../../data/data_set.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { TimeStep } from "../../../data/series/series.ts";
import { haveSameCells, haveSameGeometry } from "../../../data/series/shared_geometry.ts";
import type { WriteSettings } from "../../format.ts";
import { createHdf5, type Hdf5Writer } from "../../hdf5/writer.ts";
import type { OutputFiles } from "../../source/output_files.ts";
import type { Chunks } from "../../source/save.ts";
import { CELL_LISTS, FACE_LISTS, POLYHEDRON_LISTS } from "./cells.ts";
import { FieldWriter, int64, TOP } from "./field_writer.ts";

const VERSION = [2, 5];

/** The datasets of `Steps` that say where cells start, with the dataset whose rows they count. */
const CELL_OFFSETS = {
  PartOffsets: "NumberOfCells",
  CellOffsets: "Types",
  ConnectivityIdOffsets: "Connectivity",
  FaceConnectivityOffsets: "FaceConnectivity",
  PolyhedronToFaceIdOffsets: "PolyhedronToFaces",
  FaceOffsetsOffsets: "PolyhedronToFaces",
};

export function writeVtkHdf(
  mesh: Mesh,
  settings: WriteSettings,
  output: OutputFiles,
): Promise<Chunks> {
  return writeSteps([{ mesh }], settings, output);
}

export function writeVtkHdfSeries(
  steps: AsyncIterable<TimeStep<DataSet>>,
  settings: WriteSettings,
  output: OutputFiles,
): Promise<Chunks> {
  return writeSteps(steps, settings, output);
}

function writeSteps(
  steps: AsyncIterable<TimeStep<DataSet>> | [{ mesh: Mesh; time?: undefined }],
  settings: WriteSettings,
  output: OutputFiles,
): Promise<Chunks> {
  const hasSteps = !Array.isArray(steps);
  return output.viaFile((path) =>
    createHdf5(path, settings, async (file) => {
      file.addGroup(TOP);
      file.setAttribute(TOP, "Version", int64(...VERSION));
      file.setAttribute(TOP, "Type", "UnstructuredGrid");
      if (hasSteps) file.addGroup(`${TOP}/Steps`);
      const geometry = new GeometryWriter(file);
      const sections = (["PointData", "CellData", "FieldData"] as const).map((name) =>
        new FieldWriter(file, name, settings)
      );
      for await (const { time, mesh: data } of steps) {
        const mesh = data.toMesh(), offsets = geometry.add(mesh);
        sections[0].addStep(mesh.pointFields, mesh.pointCount);
        sections[1].addStep(mesh.cellFields, mesh.cellCount);
        sections[2].addStep(mesh.fieldData, 0);
        if (time === undefined) continue;
        file.append(`${TOP}/Steps/Values`, Float64Array.of(time));
        for (const [name, offset] of offsets) file.append(`${TOP}/Steps/${name}`, int64(offset));
      }
      for (const section of sections) section.finish(hasSteps);
      if (hasSteps) {
        file.setAttribute(`${TOP}/Steps`, "NSteps", int64(file.rowsOf(`${TOP}/Steps/Values`)));
      }
    })
  );
}

class GeometryWriter {
  readonly #offsets = new Map([["NumberOfParts", 1]]);
  /** The cell counts of the partitions so far, while none has had polyhedra. */
  #withoutFaces?: number[] = [];
  #last?: Mesh;

  constructor(private readonly file: Hdf5Writer) {}

  /** Stores what is new in a step, and gives its row of each dataset of `Steps`. */
  add(mesh: Mesh): Map<string, number> {
    const { file } = this, last = this.#last;
    if (!last || !haveSameGeometry(last, mesh)) {
      this.#offsets.set("PointOffsets", file.rowsOf(`${TOP}/Points`));
      file.append(`${TOP}/Points`, mesh.positions, [3]);
      if (!last || !haveSameCells(last, mesh)) this.#addCells(mesh);
    }
    this.#last = mesh;
    return this.#offsets;
  }

  #addCells(mesh: Mesh): void {
    const { file } = this, { cellTypes, cellCount, polyhedronFaces: faces } = mesh;
    if (!faces && cellTypes.includes(CellType.polyhedron)) {
      throw new MeshframeError("A VTKHDF file needs the faces of its polyhedra, found none");
    }
    for (const [name, counted] of Object.entries(CELL_OFFSETS)) {
      this.#offsets.set(name, file.rowsOf(`${TOP}/${counted}`));
    }
    file.append(`${TOP}/NumberOfPoints`, int64(mesh.pointCount));
    file.append(`${TOP}/Types`, cellTypes);
    this.#addLists(CELL_LISTS, mesh.offsets, mesh.connectivity);
    if (!faces && this.#withoutFaces) return void this.#withoutFaces.push(cellCount);
    for (const count of this.#withoutFaces ?? []) this.#addFaces(count);
    this.#withoutFaces = undefined;
    this.#addFaces(cellCount, faces);
  }

  #addFaces(cellCount: number, faces?: Mesh["polyhedronFaces"]): void {
    const { faceOffsets = new Int32Array(1), nodes = new Int32Array(0) } = faces ?? {};
    this.#addLists(FACE_LISTS, faceOffsets, nodes);
    this.#addLists(
      POLYHEDRON_LISTS,
      faces?.cellOffsets ?? new Int32Array(cellCount + 1),
      sequence(faceOffsets.length - 1),
    );
  }

  #addLists(names: typeof CELL_LISTS, offsets: Int32Array, ids: Int32Array): void {
    const values = [offsets, ids, int64(offsets.length - 1), int64(ids.length)];
    names.forEach((name, k) => {
      // The lists of polyhedra share their count with those of the cells.
      if (names !== POLYHEDRON_LISTS || name !== CELL_LISTS[k]) {
        this.file.append(`${TOP}/${name}`, values[k]);
      }
    });
  }
}
