/** Fills a closed shell of triangles with tetrahedra that have those triangles for faces. */
import { clipEars, type Filling } from "./clip_ears.ts";
import { normalOf } from "./face_triangles.ts";
import { firstOf, FLAT_SHARE, type Places } from "./quad_diagonal.ts";
import { conesFromMean, findCentre } from "./solid_surface.ts";
import { sixVolume } from "./split_templates.ts";

/** A share of a shell's area. */
const TINY_FACE = 1e-3;

/** A filling, and the volume that is inside out as a share of the whole. */
export interface ShellFilling extends Filling {
  readonly overlap: number;
}

/**
 * The shell faces outwards, and its corners are indices into `ids`. If no way is found to fill it
 * once, the result has tetrahedra that are inside out, and their signed volumes add up to its own.
 */
export function fillShell(
  shell: number[][],
  ids: Int32Array,
  places: Places,
  { isFixed, cutsEars }: { isFixed: boolean; cutsEars: boolean },
): ShellFilling {
  const { positions } = places, apex = firstOf(places, ids);
  const far = shell.filter((triangle) => triangle.every((node) => ids[node] !== ids[apex]));
  const volumes = far.map(([a, b, c]) => sixVolume(positions, ids[apex], ids[a], ids[b], ids[c]));
  const total = volumes.reduce((sum, volume) => sum + volume, 0);
  const corners = far.flatMap((triangle) => [apex, ...triangle]);
  if (volumes.every((volume) => volume > FLAT_SHARE * total)) return { corners, overlap: 0 };

  // Coincident points, as where a layer pinches out, make triangles that no point can see.
  const hasArea = ([a, b, c]: number[]): boolean =>
    normalOf(positions, ids[a], ids[b], ids[c]).some((value) => value !== 0);
  const centre = findCentre(shell.filter(hasArea), ids, positions);
  if (centre) {
    return { corners: shell.flatMap((triangle) => [ids.length, ...triangle]), centre, overlap: 0 };
  }

  const inverted = volumes.reduce((sum, volume) => sum - Math.min(0, volume), 0);
  const fromApex = { corners, overlap: inverted === 0 ? 0 : inverted / Math.abs(total) };
  // In a cell of fixed size, no point sees every triangle only if some of them cross.
  if (isFixed) return fromApex;
  const cones = conesFromMean(shell, ids, positions);
  // The cones will do if only tiny faces are in the way. At a pinch, large ones are seen edge on.
  const areas = shell.map(([a, b, c]) =>
    Math.hypot(...normalOf(positions, ids[a], ids[b], ids[c]))
  );
  const tiny = TINY_FACE * areas.reduce((sum, area) => sum + area, 0);
  const willDo = cones.overlap <= FLAT_SHARE &&
    cones.volumes.every((volume, k) =>
      volume > FLAT_SHARE * total / shell.length || areas[k] < tiny
    );
  const ears = willDo || !cutsEars ? undefined : clipEars(shell, ids, positions);
  if (ears) return { ...ears, overlap: 0 };
  return cones.overlap < Infinity && fromApex.overlap < cones.overlap ? fromApex : cones;
}
