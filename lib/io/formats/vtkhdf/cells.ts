/** Unstructured grids and polydata: partitions end to end, each numbering its points from 0. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { firstOutOfRange } from "../../../core/arrays.ts";
import { sum } from "../../../data/hypertree/descriptor.ts";
import { appendCells } from "../../../data/mesh/append_meshes.ts";
import { type Mesh, replaceFields } from "../../../data/mesh/mesh.ts";
import type { Hdf5Group } from "../../hdf5/group.ts";
import { blamingFile, buildMesh, type CellParts, type IdLists } from "../mesh_parts.ts";
import { POLY_GROUPS, polyDataCells, type PolyGroup } from "../vtk/cells.ts";
import { facesFromTable } from "../vtk/polyhedra.ts";
import { readFieldData, readListedFields } from "./fields.ts";
import { readCounts, type Rows, runsOf, slabOf, type Step } from "./step.ts";

const POLY_NAMES = ["Vertices", "Lines", "Polygons", "Strips"];

/** The datasets of one kind of list of ids: offsets, ids, and the number of each per partition. */
type ListNames = readonly [offsets: string, ids: string, listCounts: string, idCounts: string];

export const CELL_LISTS: ListNames = [
  "Offsets",
  "Connectivity",
  "NumberOfCells",
  "NumberOfConnectivityIds",
];
export const FACE_LISTS: ListNames = [
  "FaceOffsets",
  "FaceConnectivity",
  "NumberOfFaces",
  "NumberOfFaceConnectivityIds",
];
export const POLYHEDRON_LISTS: ListNames = [
  "PolyhedronOffsets",
  "PolyhedronToFaces",
  "NumberOfCells",
  "NumberOfPolyhedronToFaceIds",
];

/** Where the lists of each partition of a step are. */
class Lists {
  readonly lists: Rows[];
  readonly ids: Rows[];

  /** Without `starts`, the step follows all partitions before it. */
  constructor(
    private readonly group: Hdf5Group,
    private readonly names: ListNames,
    private readonly parts: Rows,
    starts: readonly (number | undefined)[] = [],
  ) {
    [this.lists, this.ids] = [names[2], names[3]].map((name, k) =>
      runsOf(
        starts[k] ?? sum(readCounts(group, name, { first: 0, count: parts.first })),
        readCounts(group, name, parts),
      )
    );
  }

  /** The lists of one partition, whose ids must be below `limit`. */
  read(part: number, limit: number): IdLists {
    const { first, count } = this.lists[part], { group, names } = this;
    if (count === 0) return { offsets: new Int32Array(1), connectivity: new Int32Array(0) };
    const [starts, ids] = [group.dataset(names[0]), group.dataset(names[1])];
    // Each partition has one offset more than it has lists.
    const offsets = starts.readInt32(
      slabOf({ first: first + this.parts.first + part, count: count + 1 }),
    );
    const connectivity = ids.readInt32(slabOf(this.ids[part]));
    if (offsets.length !== count + 1 || !risesTo(offsets, connectivity.length)) {
      throw starts.error(
        `offsets that rise from 0 to ${connectivity.length}`,
        `others in partition ${part}`,
      );
    }
    // Making the mesh checks the nodes of its cells, but cannot tell one partition from the next.
    const isCheckedLater = this.parts.count === 1 && names === CELL_LISTS;
    const odd = isCheckedLater ? -1 : firstOutOfRange(connectivity, limit);
    if (odd >= 0) {
      throw ids.error(`ids from 0 to below ${limit}`, `${connectivity[odd]} at index ${odd}`);
    }
    return { offsets, connectivity };
  }
}

function risesTo(offsets: Int32Array, end: number): boolean {
  for (let i = 1; i < offsets.length; i++) if (offsets[i] < offsets[i - 1]) return false;
  return offsets[0] === 0 && offsets[offsets.length - 1] === end;
}

/** One step. Its geometry is read only if it lies elsewhere than that of the step read before. */
export async function readCellSet(step: Step, isPolyData: boolean): Promise<Mesh> {
  const { group } = step, { source } = group, parts = step.parts("NumberOfPoints");
  const firstPoint = step.offset("PointOffsets");
  const [firstCells = [], firstIds = []] = [
    step.row("CellOffsets"),
    step.row("ConnectivityIdOffsets"),
  ];
  const listsIn = (group: Hdf5Group, k: number) =>
    new Lists(group, CELL_LISTS, parts, [firstCells[k], firstIds[k]]);
  const version = JSON.stringify([parts, firstPoint, firstCells, firstIds]);
  const geometry = await source.remember(`geometry ${group.path}`, version, () => {
    const readCells = isPolyData
      ? polyDataReader(group, listsIn)
      : gridReader(group, parts, listsIn(group, 0));
    const pieces = runsOf(firstPoint, readCounts(group, "NumberOfPoints", parts))
      .map((points, part) => ({
        positions: readPoints(group, points),
        ...readCells(part, points.count),
      }));
    return pieces.length === 1 ? pieces[0] : appendCells(pieces) as CellArrays;
  });
  const fields = {
    pointFields: readListedFields(step, "PointData", {
      first: firstPoint,
      count: geometry.positions.length / 3,
    }),
    cellFields: readListedFields(step, "CellData", {
      first: sum(firstCells),
      count: geometry.cellTypes.length,
    }),
    fieldData: readFieldData(step),
  };
  const build = (): Mesh => buildMesh(source, 0, { ...geometry, ...fields });
  // The first mesh is made with its fields, since one of them may give the orders of its cells.
  const first = await source.remember(
    `mesh ${group.path}`,
    version,
    build,
  );
  // Where points that are not finite were left out, the rows of the fields must go with them.
  if (3 * first.pointCount < geometry.positions.length) return build();
  return blamingFile(source, 0, () => replaceFields(first, fields));
}

function readPoints(group: Hdf5Group, rows: Rows): Float64Array {
  if (rows.count === 0) return new Float64Array(0);
  const points = group.dataset("Points"), { shape } = points;
  if (shape.length === 2 && shape[1] === 3) return points.readFloat64(slabOf(rows));
  throw points.error("three coordinates a point", `the shape [${shape}]`);
}

type CellReader = (part: number, pointCount: number) => CellParts;

function gridReader(group: Hdf5Group, parts: Rows, cells: Lists): CellReader {
  const hasFaces = (group.findDataset(FACE_LISTS[1])?.length ?? 0) > 0;
  const faces = hasFaces ? new Lists(group, FACE_LISTS, parts) : undefined;
  const polyhedra = faces && new Lists(group, POLYHEDRON_LISTS, parts);
  return (part, pointCount) => {
    const types = group.dataset("Types"), faceCount = faces?.lists[part].count ?? 0;
    return {
      cellTypes: types.readUint8(slabOf(cells.lists[part])),
      ...cells.read(part, pointCount),
      polyhedronFaces: faceCount > 0
        ? facesOf(group, polyhedra!.read(part, faceCount), faces!.read(part, pointCount))
        : undefined,
    };
  };
}

function facesOf(
  group: Hdf5Group,
  cellFaces: IdLists,
  table: IdLists,
): CellParts["polyhedronFaces"] {
  let nodeCount = 0;
  for (const face of cellFaces.connectivity) {
    nodeCount += table.offsets[face + 1] - table.offsets[face];
  }
  group.source.reserveDecompressed(0, 4 * nodeCount);
  return facesFromTable(cellFaces, table);
}

function polyDataReader(
  group: Hdf5Group,
  listsIn: (group: Hdf5Group, k: number) => Lists,
): CellReader {
  const kinds = POLY_NAMES.flatMap((name, k) => {
    const found = group.findGroup(name);
    return found ? { kind: POLY_GROUPS[k], lists: listsIn(found, k) } : [];
  });
  return (part, pointCount) =>
    polyDataCells(
      new Map<PolyGroup, IdLists>(
        kinds.map(({ kind, lists }) => [kind, lists.read(part, pointCount)]),
      ),
    );
}
