export type { Limits } from "../core/limits.ts";
export type { MeshFormat } from "./formats.ts";
export type { FileInput } from "./load.ts";
export { readMesh, type ReadMeshOptions } from "./read_mesh.ts";
export { writeMesh, type WriteMeshOptions } from "./write_mesh.ts";
export { writeTable } from "./write_table.ts";
