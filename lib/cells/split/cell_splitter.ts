import type { CellArrays } from "../cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../cell_types.ts";
import { unsupportedCell } from "../reference/elements.ts";
import { isComposite, isFaceted, piecesOf } from "./composite_cells.ts";
import { triangulateFace } from "./face_triangles.ts";
import { fillShell } from "./fill_shell.ts";
import { FLAT_SHARE, type Places } from "./quad_diagonal.ts";
import { enclosedVolume, facesOfSolid, triangulateFaces } from "./solid_surface.ts";
import { IRREGULAR, planCell, TEMPLATES, UNPLANNED } from "./split_templates.ts";

export { isFaceted };

/** Cells with the ranks of their points and, per cell, the plan that follows from those or UNPLANNED. */
export type Planned = CellArrays & Places & { readonly plans?: Uint8Array };

/** What can be wrong with the split of a cell. */
export const Flaw = {
  none: 0,
  /** The triangles of its faces cross, so some tetrahedra are inside out. */
  tangled: 1,
  /** It has no simplices: it is a polyhedron that could not be filled. */
  leftOut: 2,
  /** It is curved so much that some of the straight tetrahedra that follow it are inside out. */
  bent: 3,
} as const;

/** The share of a polyhedron's volume that may be inside out, as when rounding turns a tiny face over. */
const MOST_OVERLAP = 1e-3;

/** Splits one straight cell at a time into simplices with distinct ids, tetrahedra being positive. */
export class CellSplitter {
  /** Entries `begin` up to `end` are indices into the cell's nodes: [simplex][corner]. */
  corners: Uint8Array | number[] = [];
  begin = 0;
  end = 0;
  /** The template that was followed, or IRREGULAR. */
  plan: number = IRREGULAR;
  /** Corners per simplex. */
  size = 0;
  /** The number of nodes. As a corner, this index stands for the centre. */
  nodeCount = 0;
  /** If the split needs a point within the cell, the weights of the nodes there. */
  centre: Float64Array | undefined;
  flaw: number = Flaw.none;
  readonly #arrays: Planned;
  readonly #cutsEars: boolean;

  /** Without `cutsEars` it is quick, but fills no solid that is not star-shaped. */
  constructor(arrays: Planned, { cutsEars = true } = {}) {
    this.#cutsEars = cutsEars;
    this.#arrays = arrays;
  }

  /** A curved cell may be split as the straight `type` on its corners. */
  split(cell: number, type: number = this.#arrays.cellTypes[cell]): void {
    const arrays = this.#arrays, { offsets, connectivity } = arrays, templates = TEMPLATES[type];
    const start = offsets[cell];
    let plan = templates ? arrays.plans?.[cell] ?? UNPLANNED : IRREGULAR;
    if (plan === UNPLANNED) plan = planCell(templates!, arrays, connectivity, start);
    this.plan = plan;
    this.size = CELL_DIMENSIONS[type] + 1;
    this.nodeCount = templates ? templates.nodeCount : offsets[cell + 1] - start;
    this.centre = undefined;
    this.flaw = Flaw.none;
    if (templates && plan !== IRREGULAR) {
      this.corners = templates.corners;
      this.begin = plan * templates.count * templates.size;
      this.end = this.begin + templates.count * templates.size;
      return;
    }
    this.corners = this.#byFaces(cell, type, connectivity.subarray(start, start + this.nodeCount));
    this.begin = 0;
    this.end = this.corners.length;
  }

  #byFaces(cell: number, type: number, ids: Int32Array): number[] {
    const arrays = this.#arrays, templates = TEMPLATES[type];
    if (type === CellType.empty || templates?.count === 1) return [];
    if (type === CellType.polygon || templates?.size === 3) {
      const ring = templates ? [...templates.quads] : [...ids.keys()];
      return withoutRepeats(triangulateFace(ring, ids, arrays).flat(), ids, 3);
    }
    if (isComposite(type)) return withoutRepeats(piecesOf(arrays, cell), ids, this.size);
    if (!templates && !isFaceted(type)) unsupportedCell("Splitting", arrays.cellTypes, cell);

    const faces = templates?.faces ?? facesOfSolid(arrays, cell),
      shell = triangulateFaces(faces ?? [], ids, arrays);
    if (enclosedVolume(shell, ids, arrays.positions) < 0) {
      shell.forEach((triangle) => triangle.reverse());
    }
    const { corners, centre, overlap } = fillShell(shell, ids, arrays, {
      isFixed: !!templates,
      cutsEars: this.#cutsEars,
    });
    if (!faces || (!templates && !(overlap <= MOST_OVERLAP))) {
      this.flaw = Flaw.leftOut;
      return [];
    }
    if (overlap > FLAT_SHARE) this.flaw = Flaw.tangled;
    this.centre = centre;
    return corners;
  }
}

/** The simplices in which no id occurs twice. */
function withoutRepeats(corners: readonly number[], ids: Int32Array, size: number): number[] {
  const kept: number[] = [];
  for (let at = 0; at < corners.length; at += size) {
    let repeats = false;
    for (let i = at + 1; i < at + size; i++) {
      for (let j = at; j < i; j++) repeats ||= ids[corners[i]] === ids[corners[j]];
    }
    for (let i = at; i < at + size && !repeats; i++) kept.push(corners[i]);
  }
  return kept;
}
