/** Decides which way each patch faces, so that bodies count +1 and their cavities -1. */
import { share } from "../../../core/shared_memory.ts";
import { buildDipoleTree, type DipoleTree, fitDipoles, windingNumber } from "./dipole_tree.ts";
import { type Facets, measureFacet } from "./facets.ts";
import { JUNCTION, type Patches, RIM } from "./patches.ts";

interface Patch {
  readonly members: Int32Array;
  /** Whether it is closed but for small holes, and so has an inside of its own. */
  readonly isShell: boolean;
  /** Three times what it encloses as it is wound now: alone, and seen from the first of all points. */
  readonly volume: number;
  readonly cone: number;
  /** 1 if most of it was given as it is wound now, else -1. */
  readonly given: number;
}

/** The holes of a shell add up, as vectors, to less than this share of its area. */
const LARGEST_OPENING = 0.25;
/** How far behind a facet its samples lie, as a share of its width. */
const DEPTH = 1e-5;
/** A shell of up to so many facets is also sampled near their corners. */
const COARSE = 2000;
const NEAR_CORNER = 0.99;
/** A winding number this far from a whole one is spoilt by a hole or a surface close by. */
const UNCLEAR = 0.3;

/**
 * Shells face outwards, and one that lies wholly within an odd number of others faces inwards. Other
 * patches keep their given winding, which is reversed for all if it encloses a negative volume.
 * It leaves the result in `patches.flips` too.
 */
export function orientShells(patches: Patches, threads?: number): DipoleTree {
  const { starts, members } = patches, flips = share(patches.flips);
  const all = starts.slice(1).map((end, i) => measure(patches, members.subarray(starts[i], end)));
  const reverse = (patch: Patch): void => patch.members.forEach((facet) => flips[facet] ^= 1);
  const sense = all.reduce((sum, { cone, given }) => sum + given * cone, 0) < 0 ? -1 : 1;
  for (const patch of all) {
    if ((patch.isShell ? patch.volume : sense * patch.given) < 0) reverse(patch);
  }
  const tree = buildDipoleTree(patches.facets, flips, threads);
  const cavities = all.filter((patch) => {
    if (all.length === 1 || !patch.isShell) return false;
    const [least, most] = nestingOf(tree, patch.members);
    if (least < 1 || least > most) return false;
    // Where the bodies round it overlap, only the given winding can tell.
    return least === most ? least % 2 === 1 : sense * patch.given * patch.volume < 0;
  });
  cavities.forEach(reverse);
  if (cavities.length > 0) fitDipoles(tree);
  patches.flips.set(flips);
  return tree;
}

const measures = new Float64Array(6), opening = new Float64Array(3), sample = new Float64Array(3);

function measure({ facets, twins, flips }: Patches, members: Int32Array): Patch {
  const { positions, corners } = facets, own = 3 * corners[4 * members[0]];
  let area = 0, agreeing = 0, volume = 0, openEdges = 0;
  opening.fill(0);
  for (let i = 0; i < members.length; i++) {
    const facet = members[i], size = measureFacet(facets, facet, measures);
    const sign = 1 - 2 * flips[facet];
    area += size;
    agreeing += sign * size;
    for (let k = 0; k < 3; k++) {
      opening[k] += sign * measures[3 + k];
      volume += sign * measures[3 + k] * (measures[k] - positions[own + k]);
    }
    for (let edge = 4 * facet; edge < 4 * facet + 4; edge++) {
      openEdges += +(twins[edge] === RIM || twins[edge] === JUNCTION);
    }
  }
  const cone = opening.reduce(
    (sum, part, k) => sum + part * (positions[own + k] - positions[k]),
    volume,
  );
  const isShell = Math.hypot(...opening) < LARGEST_OPENING * area && openEdges < members.length;
  return { members, isShell, volume, cone, given: agreeing < 0 ? -1 : 1 };
}

/** The least and the greatest number of other shells round the points of an outward one. */
function nestingOf(tree: DipoleTree, members: Int32Array): [number, number] {
  const samples = members.length > COARSE ? 1 : 5;
  let least = Infinity, most = -Infinity;
  for (let i = 0; i < members.length && least > 0; i++) {
    for (let corner = -1; corner < samples - 1; corner++) {
      placeSample(tree, members[i], corner, tree.flips[members[i]] ? DEPTH : -DEPTH);
      const others = windingNumber(tree, sample) - 1, whole = Math.round(others);
      if (!(Math.abs(others - whole) < UNCLEAR)) continue;
      least = Math.min(least, whole);
      most = Math.max(most, whole);
    }
  }
  return [least, most];
}

/** Sets `sample` just off a facet: by one of its corners, or for -1 by its centre. */
function placeSample(facets: Facets, facet: number, corner: number, height: number): void {
  const { positions, corners } = facets, width = Math.sqrt(measureFacet(facets, facet, measures));
  const isTriangle = corners[4 * facet + 2] === corners[4 * facet + 3];
  const at = (k: number, step: number): number =>
    positions[3 * corners[4 * facet + ((corner + step) & 3)] + k];
  for (let k = 0; k < 3; k++) {
    let onFacet = measures[k];
    if (corner >= 0) {
      // On a quad's bilinear surface, the twist grows with the square of the way from a corner.
      const twist = isTriangle ? 0 : (at(k, 0) - at(k, 1) + at(k, 2) - at(k, 3)) / 4;
      onFacet += NEAR_CORNER * (at(k, 0) - onFacet - (1 - NEAR_CORNER) * twist);
    }
    sample[k] = onFacet + height * measures[3 + k] / width;
  }
}
