/** The cells of an unstructured `<Topology>`. */
import { CellType } from "../../../cells/cell_types.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import { quote, type Source } from "../../source/source.ts";
import { allocateCells, type CellParts } from "../mesh_parts.ts";
import { facesFromStreams, replaceStreamsByNodes } from "../vtk/polyhedra.ts";
import { CELL_KINDS, type CellKind, kindNamed, typeOfKind } from "./cell_kinds.ts";
import { type DataItems, pick } from "./data_items.ts";
import { countsOf, type Element } from "./element.ts";

const KIND_OF_CODE: (CellKind | undefined)[] = [];
for (const kind of CELL_KINDS) KIND_OF_CODE[kind.code] = kind;

/** `name` is the type of the topology, in lower case. */
export async function readCells(
  items: DataItems,
  topology: Element,
  name: string,
  pointCount: number,
): Promise<CellParts> {
  const { source } = items,
    { at } = topology,
    kind = kindNamed(name),
    [item] = items.itemsIn(topology, 0);
  if (!kind && name !== "mixed") {
    throw source.error(at, "a TopologyType that is supported", quote(name));
  }
  const stated = countsOf(source, topology, "NumberOfElements", "Dimensions")?.[0];
  let cells;
  if (!kind || kind.type === CellType.polyhedron) {
    const stream = await items.readInt32(items.itemsIn(topology, 1)[0]);
    cells = cellsOfStream(source, at, stream, kind);
    // Some writers state the length of the stream.
    if (stated !== undefined && stated !== stream.length && stated !== cells.cellTypes.length) {
      throw source.error(at, `${stated} cells`, cells.cellTypes.length);
    }
  } else {
    const size = kind.nodeCount || countsOf(source, topology, "NodesPerElement")?.[0] ||
      (item && items.shapeOf(item)?.[1]) || (kind.type === CellType.polyLine ? 2 : 1);
    // Without an item, the cells take the points in turn.
    const ids = item
      ? await items.readInt32(item)
      : sequence(Math.min(pointCount, (stated ?? Infinity) * size));
    if (
      ids.length % size ||
      (stated !== undefined && stated * size !== ids.length && stated !== ids.length)
    ) {
      throw source.error(
        at,
        `${size} ids for each of ${stated ?? "the"} cells`,
        `${ids.length} ids`,
      );
    }
    const count = ids.length / size, order = countsOf(source, topology, "Order");
    if (order && (order.length !== size || order.some((node) => node >= size))) {
      throw source.error(at, `an Order of ${size} nodes`, quote(order.join(" ")));
    }
    cells = {
      cellTypes: allocate(Uint8Array, count).fill(typeOfKind(kind, size)),
      offsets: sequence(count + 1, size),
      connectivity: order
        ? pick(ids, ids.length, (i) => i - i % size + order[i % size]) as Int32Array
        : ids,
    };
  }
  const [base] = countsOf(source, topology, "BaseOffset", "Offset") ?? [0];
  for (const ids of base ? [cells.connectivity, cells.polyhedronFaces?.nodes ?? []] : []) {
    for (let i = 0; i < ids.length; i++) ids[i] -= base;
  }
  return cells;
}

/** Each cell is its code, unless all are of the kind `only`; then its size if that varies; then ids. */
function cellsOfStream(source: Source, at: number, stream: Int32Array, only?: CellKind): CellParts {
  let hasPolyhedra = false;
  const walk = (visit: (type: number, begin: number, end: number) => void): void => {
    for (let next = 0, cell = 0; next < stream.length; cell++) {
      const kind = only ?? KIND_OF_CODE[stream[next++]];
      if (!kind) {
        throw source.error(at, `the code of a supported cell as cell ${cell}`, stream[next - 1]);
      }
      let size = kind.nodeCount;
      if (kind.type === CellType.polyhedron) {
        hasPolyhedra = true;
        size = 1;
        for (let faces = stream[next]; faces > 0 && size > 0; faces--) {
          size = stream[next + size] > 0 ? size + 1 + stream[next + size] : 0;
        }
      } else if (size === 0) size = stream[next++];
      if (!(size > 0 && next + size <= stream.length)) {
        throw source.error(at, `the nodes of cell ${cell}`, "a count that does not fit the array");
      }
      visit(typeOfKind(kind, size), next, next += size);
    }
  };
  let cellCount = 0, idCount = 0;
  walk((_, begin, end) => {
    cellCount++;
    idCount += end - begin;
  });
  const cells = allocateCells(cellCount, idCount), { cellTypes, offsets, connectivity } = cells;
  let cell = 0, filled = 0;
  walk((type, begin, end) => {
    for (let i = begin; i < end; i++) connectivity[filled++] = stream[i];
    cellTypes[cell] = type;
    offsets[++cell] = filled;
  });
  if (hasPolyhedra) {
    cells.polyhedronFaces = facesFromStreams(source, at, cellTypes, cells);
    replaceStreamsByNodes(cells, cells.polyhedronFaces);
  }
  return cells;
}
