/** Every file format, a line to a folder. Each export is a `Format` under its own name. */
export * from "./formats/arrow/format.ts";
export * from "./formats/cgns/format.ts";
export * from "./formats/collection/format.ts";
export * from "./formats/ensight/format.ts";
export * from "./formats/exodus/format.ts";
export * from "./formats/gmsh/format.ts";
export * from "./formats/htg/format.ts";
export * from "./formats/obj/format.ts";
export * from "./formats/off/format.ts";
export * from "./formats/openfoam/format.ts";
export * from "./formats/ply/format.ts";
export * from "./formats/stl/format.ts";
export * from "./formats/table/format.ts";
export * from "./formats/twm/format.ts";
export * from "./formats/vtk/format.ts";
export * from "./formats/vtkhdf/format.ts";
export * from "./formats/xdmf/format.ts";
