import type { Format } from "../../format.ts";

const reader = () => import("./reader.ts");

/** A case's mesh lies at most this deep, as in `processor0/constant/solid/polyMesh`. */
const MESH_DEPTH = 3;
const CASE_FOLDER = /^(constant|processor0|processors[\d_-]*|[\d.e+-]+)$/;

export const foam: Format<"readMesh" | "describe"> = {
  readAliases: ["openfoam"],
  loadsOnDemand: true,
  recognize: ({ name }) => /\.(open)?foam$/i.test(name),
  findEntry(names, namesBelow) {
    const folders = names.filter((name) => CASE_FOLDER.test(name)).reverse();
    return names.find((name) => name.endsWith(".foam")) ?? findMeshFile(folders, namesBelow);
  },
  readMesh: async (source) => (await reader()).readOpenFoam(source),
  describe: async (source) => (await reader()).describeOpenFoam(source),
  readTimes: async (source) => (await reader()).readOpenFoamTimes(source),
};

/** A file of any `polyMesh` folder in or below the given ones; the small `boundary` if it is there. */
function findMeshFile(
  folders: readonly string[],
  namesBelow: (path: string) => readonly string[],
  depth = 1,
): string | undefined {
  for (const folder of folders) {
    const names = namesBelow(`${folder}/polyMesh`);
    const file = names.find((name) => /^(boundary|faces|owner|points)(\.gz)?$/.test(name));
    if (file) return `${folder}/polyMesh/${file}`;
    if (depth === MESH_DEPTH) continue;
    const below = namesBelow(folder).map((name) => `${folder}/${name}`).reverse();
    const found = findMeshFile(below, namesBelow, depth + 1);
    if (found) return found;
  }
}
