/**
 * A mesh kernel that keeps meshes and results in Apache Arrow tables.
 *
 * @module
 */

export type { NumberArray, NumericArray } from "./lib/core/arrays.ts";
export { FormatError, InvalidMeshError, LimitError, MeshframeError } from "./lib/core/errors.ts";
export type { FieldTable, ListValue, ResultTable } from "./lib/core/result_table.ts";
export type { WarningOptions } from "./lib/core/warnings.ts";

export type { ThreadOptions } from "./lib/parallel/run.ts";

export type { Bounds, Vec3 } from "./lib/geometry/bounds.ts";

export type { Cell, CellLocation } from "./lib/cells/cell.ts";
export type { PolyhedronFaces } from "./lib/cells/cell_arrays.ts";
export type { CellBoundary, CellCrossing, TouchOptions } from "./lib/cells/cell_results.ts";
export { CellType, cellTypeName } from "./lib/cells/cell_types.ts";
export type { CellPieces, PieceOptions } from "./lib/cells/cut/one_cell.ts";
export type { NodeValues } from "./lib/cells/node_values.ts";
export {
  type OrderedMeshInput,
  type OrderedPoint,
  type OrderedPointType,
  OrderedTriangulator,
  type TetrahedronClass,
} from "./lib/cells/ordered/ordered_triangulator.ts";
export type { ParametricPoints } from "./lib/cells/basis/tabulate.ts";
export { referenceCell, type ReferenceCellOptions } from "./lib/cells/reference_cell.ts";
export type { Tetrahedron } from "./lib/cells/tetrahedron.ts";
export type { Sphere } from "./lib/geometry/vectors.ts";

export type { CellInput, Integers } from "./lib/data/mesh/cell_input.ts";
export type { Points } from "./lib/data/coordinates.ts";
export type {
  Field,
  FieldInput,
  Fields,
  FieldsInput,
  FieldValues,
} from "./lib/data/fields/field.ts";
export type { AbstractDataSet } from "./lib/data/abstract_data_set.ts";
export type { DataSet } from "./lib/data/data_set.ts";
export { RegularGrid, type RegularGridInput } from "./lib/data/grid/regular_grid.ts";
export { Mesh, type MeshInput } from "./lib/data/mesh/mesh.ts";
export { Series, type StepLoader, type TimeStep } from "./lib/data/series/series.ts";
export {
  statisticsOverTime,
  type StatisticsOverTimeOptions,
} from "./lib/data/series/statistics.ts";

export * from "./lib/topology/mod.ts";

export type { LocatorStructure } from "./lib/locators/boxes.ts";
export { BspTreeLocator, type BspTreeOptions } from "./lib/locators/bsp_tree_locator.ts";
export type { CellLocator } from "./lib/locators/cell_locator.ts";
export type * from "./lib/locators/cell_results.ts";
export { CellTreeLocator, type CellTreeOptions } from "./lib/locators/cell_tree_locator.ts";
export { OctreeLocator, type OctreeOptions } from "./lib/locators/points/octree_locator.ts";
export type { NodeBoxOptions, OctreeNode } from "./lib/locators/points/octree_node.ts";
export {
  type Bucket,
  PointLocator,
  type PointLocatorOptions,
} from "./lib/locators/points/point_locator.ts";
export type {
  AbstractPointLocator,
  MatchOptions,
  NearestOptions,
  Neighbor,
  RadiusOptions,
} from "./lib/locators/points/point_queries.ts";

export * from "./lib/codec/mod.ts";

export * from "./lib/data/hypertree/mod.ts";

export { boundary } from "./lib/filters/extract/boundary/boundary.ts";
export { cellSizes } from "./lib/filters/measure/cell_sizes.ts";
export { clip, type ClipOptions } from "./lib/filters/cut/clip.ts";
export { contour, slice } from "./lib/filters/cut/contour.ts";
export type { ContourOptions, SliceOptions } from "./lib/filters/cut/contour_mesh.ts";
export type { SplitOptions } from "./lib/filters/cut/cut_mesh.ts";
export { gradient, type GradientOptions } from "./lib/filters/measure/gradient/gradient.ts";
export { mergePoints, type MergePointsOptions } from "./lib/filters/extract/merge_points.ts";
export { curvature } from "./lib/filters/surface/curvature.ts";
export { decimate, type DecimateOptions } from "./lib/filters/surface/decimate.ts";
export { featureEdges, type FeatureEdgesOptions } from "./lib/filters/surface/feature_edges.ts";
export { smooth, type SmoothOptions } from "./lib/filters/surface/smooth.ts";
export { type PathlineOptions, pathlines } from "./lib/filters/flow/pathlines.ts";
export { type StreamlineOptions, streamlines } from "./lib/filters/flow/streamlines.ts";
export { normals, type NormalsOptions, orient } from "./lib/filters/surface/normals.ts";
export { probe, type ProbeOptions } from "./lib/filters/sample/probe.ts";
export type { Centred, Plane } from "./lib/filters/cut/planes.ts";
export type { FieldChoice, NamedField } from "./lib/data/point_values.ts";
export { tetrahedralize } from "./lib/filters/cut/tetrahedralize.ts";

export { append } from "./lib/filters/extract/append.ts";
export { clean } from "./lib/filters/extract/clean.ts";
export type { Placement } from "./lib/filters/extract/affine_matrix.ts";
export { transform, type TransformOptions } from "./lib/filters/extract/transform.ts";
export * from "./lib/filters/fields/derive_fields.ts";
export {
  type MoveFieldsOptions,
  toCellFields,
  toPointFields,
  type WithPoints,
} from "./lib/filters/fields/move_fields.ts";
export { cellCenters } from "./lib/filters/measure/quality/cell_centers.ts";
export * from "./lib/filters/measure/quality/cell_quality.ts";
export { warp, type WarpOptions } from "./lib/filters/extract/warp.ts";
export { resample, type ResampleOptions } from "./lib/filters/sample/resample/resample.ts";
export { labelRegions, largestRegion } from "./lib/filters/extract/regions.ts";
export { type CellSelection, selectCells } from "./lib/filters/extract/select_cells.ts";
export { threshold, type ThresholdOptions } from "./lib/filters/extract/threshold.ts";
export * from "./lib/filters/measure/integrate/integrate.ts";
export type { GroupOptions } from "./lib/filters/measure/integrate/sum_by_group.ts";

export * from "./lib/io/hypertree_files.ts";
export * from "./lib/io/mod.ts";
