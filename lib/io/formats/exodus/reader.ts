/** Reads Exodus II: one file, or the files `name.N.k` of a decomposed case. */
import { basename, dirname } from "node:path";
import type { Field } from "../../../data/fields/field.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import { withHdf5 } from "../../hdf5/group.ts";
import { isHdf5 } from "../../hdf5/signature.ts";
import { namesInFolder, withCompanion } from "../../source/companion_files.ts";
import type { Source } from "../../source/source.ts";
import { positionsOf } from "../blocks/components.ts";
import {
  buildGeometry,
  ownCellFieldName,
  type Piece,
  type PieceFields,
  withStepFields,
} from "../blocks/geometry.ts";
import { chooseBlocks, chooseStep } from "../selection.ts";
import { ElementBlocks } from "./blocks.ts";
import { type Catalog, type Entity, ExodusFile, readCatalog } from "./catalog.ts";
import { openNetcdf4 } from "./netcdf.ts";
import { openNetcdf3, readNetcdf3Header } from "./netcdf3.ts";
import { readNodeSet, SideSets } from "./sets.ts";
import { type EntityRows, readGlobals, readVariables } from "./variables.ts";

/** What is left out, by the dimension that counts it. */
const SKIPPED = {
  num_ed_blk: "edge blocks",
  num_edge_sets: "edge sets",
  num_face_sets: "face sets",
  num_elem_sets: "element sets",
  num_edge_var: "edge variables",
  num_face_var: "face variables",
};

export function describeExodus(source: Source): Promise<Contents> {
  return withFile(source, "", (file, { entities, nodal, perCell }) => ({
    times: file.numbers("time_whole"),
    blocks: [...new Set(entities.map(({ name }) => name))],
    pointFields: nodal.map(({ name }) => name),
    cellFields: [
      ...new Set(Object.values(perCell).flat().map(({ name }) => ownCellFieldName(name))),
    ],
  }));
}

export async function readExodus(source: Source): Promise<Mesh> {
  const names = await source.remember("exodus files", 0, () => filesOfCase(source));
  const inEachFile = async <Result>(
    read: (file: ExodusFile, catalog: Catalog, index: number) => Result,
  ): Promise<Result[]> => {
    const results: Result[] = [];
    for (const [index, name] of (names ?? [""]).entries()) {
      const open = (from: Source) => withFile(from, name, (...file) => read(...file, index));
      results.push(
        await (name ? withCompanion(source, { name, at: 0, kind: "piece" }, open) : open(source)),
      );
      await source.progress.reach(0);
    }
    return results;
  };
  const { geometry, rows } = await source.remember("exodus geometry", 0, async () => {
    const pieces = await inEachFile((file, catalog) => readPiece(file, catalog, !!names));
    return { geometry: buildGeometry(source, pieces), rows: pieces.map(({ rows }) => rows) };
  });
  let step: number | undefined, globals: Map<string, Field> | undefined;
  const fields = await inEachFile((file, catalog, index): PieceFields => {
    const stepCount = file.netcdf.find("time_whole")?.shape[0] ?? 0;
    step ??= chooseStep(source, stepCount);
    if (stepCount === 0 && step === 0) return { pointFields: new Map(), cellFields: new Map() };
    globals ??= readGlobals(file, catalog, step);
    return readVariables(file, catalog, rows[index], step);
  });
  return withStepFields(source, geometry, fields, globals);
}

/** `key` tells the files of a case apart in what is remembered. */
async function withFile<Result>(
  source: Source,
  key: string,
  read: (file: ExodusFile, catalog: Catalog) => Result,
): Promise<Result> {
  const start = async (file: ExodusFile): Promise<Result> =>
    read(file, await source.remember(`exodus catalog ${key}`, 0, () => readCatalog(file)));
  if (!source.head.startsWith("CDF") && isHdf5(source)) {
    return await withHdf5(source, (root) => start(new ExodusFile(source, openNetcdf4(root))));
  }
  const header = await source.remember(`netcdf header ${key}`, 0, () => readNetcdf3Header(source));
  return await start(new ExodusFile(source, openNetcdf3(source, header)));
}

/** The names of all pieces, if this file is one and is not alone in its folder. */
function filesOfCase(source: Source): string[] | undefined {
  const { location = "" } = source.settings, own = basename(location);
  const [, stem, count, rank] = /^(.+\.(\d{1,6})\.)(\d+)$/.exec(own) ?? [];
  if (!stem || Number(count) < 2 || Number(rank) >= Number(count)) return undefined;
  const names = Array.from(
    { length: Number(count) },
    (_, k) => stem + String(k).padStart(rank.length, "0"),
  );
  const present = new Set(namesInFolder(dirname(location)));
  if (names.some((name) => name !== own && present.has(name))) return names;
  source.warn(`read one piece of ${count}, since the others are not in a local folder with it`);
}

function readPiece(
  file: ExodusFile,
  catalog: Catalog,
  isDecomposed: boolean,
): Piece & { rows: EntityRows[] } {
  const chosen = chooseBlocks(file.source, catalog.entities);
  const positions = readPositions(file, catalog), blocks = new ElementBlocks(file, catalog);
  const sideSets = new SideSets(blocks, positions);
  const readers = {
    eb: (block: Entity) => blocks.get(block)?.cells,
    ss: (set: Entity) => sideSets.read(set),
    ns: (set: Entity) => readNodeSet(blocks, set),
  };
  const runs = chosen.flatMap((entity) => {
    const cells = readers[entity.kind](entity);
    return cells ? [{ name: entity.name, cells, entity }] : [];
  });
  warnOfSkipped(file, chosen);
  const rows = runs.map(({ entity, cells }) => ({ entity, rows: cells.cellTypes.length }));
  if (!isDecomposed || catalog.pointCount === 0) return { positions, runs, rows };
  const numbers = file.column(file.variable("node_num_map"), [], catalog.pointCount);
  return { positions, runs, rows, globalIds: Float64Array.from<number | bigint>(numbers, Number) };
}

function readPositions(file: ExodusFile, { pointCount, dimension }: Catalog): Float64Array {
  const together = file.netcdf.find("coord");
  const columns = [..."xyz"].slice(0, pointCount > 0 ? dimension : 0).map((name, axis) =>
    together
      ? file.column(together, [axis], pointCount)
      : file.column(file.variable(`coord${name}`), [], pointCount)
  );
  return positionsOf(pointCount, columns);
}

function warnOfSkipped({ source, netcdf }: ExodusFile, chosen: readonly Entity[]): void {
  const skipped = Object.entries(SKIPPED).filter(([count]) => netcdf.dimension(count) > 0)
    .map(([, what]) => what);
  if (chosen.some(({ kind, number }) => kind === "eb" && netcdf.find(`attrib${number}`))) {
    skipped.push("element attributes");
  }
  if (skipped.length > 0) source.warn(`skipped the ${skipped.join(", ")}`);
}
