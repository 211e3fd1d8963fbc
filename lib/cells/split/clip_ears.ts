/** Splits a solid that is not star-shaped, by cutting tetrahedra off it until the rest is. */
import { stopIfCancelled } from "../../parallel/job.ts";
import { OPPOSITE_FACES } from "../ordered/delaunay.ts";
import { wrappingsOf } from "./gift_wrapping.ts";
import { FLAT_SHARE } from "./quad_diagonal.ts";
import { enclosedVolume, findCentre } from "./solid_surface.ts";
import { sixVolume } from "./split_templates.ts";

/** Tetrahedra as indices into a solid's nodes; the index past the last stands for the centre. */
export interface Filling {
  readonly corners: number[];
  readonly centre?: Float64Array;
}

/** Six times the volume of the tetrahedron on four nodes. */
type Volume = (nodes: readonly number[]) => number;

/** How many orders of cutting are tried. */
const ATTEMPTS = 16;
/** Its multiples spread the choices of the attempts evenly. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** The work grows with the cube of a shell's size, so larger ones are not tried. */
const MOST_TRIANGLES = 400;
/** In barycentric coordinates: what comes this near to a tetrahedron touches it. */
const TOUCHING = 1e-9;

/** How much less a length counts along the direction of the ranks, in each attempt at wrapping. */
const SQUASHES = [1e-3, 0.5, 0.9, 0.99, 0.25, 0.75];

/** The tetrahedra to try next, best first, given what is left and how many corners were cut off. */
type Strategy = (rest: number[][], cut: number) => Iterable<number[]>;

/** Fills an outward shell. Undefined if every attempt gets stuck, as some shapes make it. */
export function clipEars(
  shell: number[][],
  ids: Int32Array,
  xyz: Float64Array,
): Filling | undefined {
  if (shell.length > MOST_TRIANGLES) return undefined;
  const volume: Volume = ([a, b, c, d]) => sixVolume(xyz, ids[a], ids[b], ids[c], ids[d]);
  const flat = Math.abs(6 * FLAT_SHARE * enclosedVolume(shell, ids, xyz) / shell.length);
  const isSolid = (nodes: number[]): boolean => volume(nodes) > flat;
  const byEars = (attempt: number): Strategy => (rest, cut) => {
    const ears = earsOf(rest).filter(isSolid);
    const first = Math.floor(ears.length * (attempt * (cut + 1) * GOLDEN_RATIO % 1));
    return [...ears.slice(first), ...ears.slice(0, first)];
  };
  // Ears alone open no ring and reach no cavity.
  const byWrapping = (squash: number): Strategy => (rest) =>
    wrappingsOf(rest, { ids, xyz, squash }).filter(isSolid);
  const strategies = [...Array(ATTEMPTS).keys()].map(byEars);
  strategies.splice(1, 0, ...SQUASHES.map(byWrapping));
  for (const strategy of strategies) {
    const corners: number[] = [];
    for (let rest = shell;;) {
      stopIfCancelled();
      if (rest.length === 0) return { corners };
      const centre = findCentre(rest, ids, xyz);
      if (centre) {
        return { corners: [...corners, ...rest.flatMap((face) => [ids.length, ...face])], centre };
      }
      const ear = Iterator.from(strategy(rest, corners.length)).find((ear) =>
        isFree(ear, rest, volume)
      );
      if (!ear) break;
      corners.push(...ear);
      rest = without(rest, ear);
    }
  }
}

/** For each edge, the tetrahedron behind its two triangles. Its first two corners are the edge. */
function earsOf(shell: number[][]): number[][] {
  const turns = shell.flatMap(([a, b, c]) => [[a, b, c], [b, c, a], [c, a, b]]);
  const beyond = new Map(turns.map(([a, b, c]) => [`${b} ${a}`, c]));
  return turns.filter(([a, b]) => a < b && beyond.has(`${a} ${b}`)).map((
    [a, b, c],
  ) => [a, b, beyond.get(`${a} ${b}`)!, c]);
}

/** Whether the shell meets the tetrahedron only in corners, edges and faces that both have. */
function isFree(ear: number[], shell: number[][], volume: Volume): boolean {
  const whole = volume(ear);
  const weightsOf = (node: number): number[] =>
    ear.map((_, k) => volume(ear.with(k, node)) / whole);
  const meetsEar = (from: number, to: number): boolean => {
    if (ear.includes(to)) return !ear.includes(from) && meetsEar(to, from);
    const start = weightsOf(from), end = weightsOf(to);
    if (ear.includes(from)) return end.every((weight, k) => ear[k] === from || weight > -TOUCHING);
    let enter = 0, leave = 1;
    start.forEach((weight, k) => {
      const crossing = (weight + TOUCHING) / (weight - end[k]);
      if (end[k] >= weight) enter = Math.max(enter, weight < -TOUCHING ? Math.abs(crossing) : 0);
      else leave = Math.min(leave, crossing);
    });
    return enter <= leave;
  };
  const pierces = (c: number, d: number, face: number[]): boolean =>
    !face.includes(c) && !face.includes(d) && volume([...face, c]) * volume([...face, d]) < 0 &&
    Math.abs(
        face.reduce((sum, node, k) => sum + Math.sign(volume([c, d, node, face[(k + 1) % 3]])), 0),
      ) === 3;
  // The first three corners are a triangle of the shell, so only edges to the last can be new.
  return !shell.some((face) =>
    face.some((node, k) => pierces(ear[k], ear[3], face) || meetsEar(node, face[(k + 1) % 3]))
  );
}

/** The shell of what is left when a tetrahedron is cut off. */
function without(shell: number[][], ear: number[]): number[][] {
  const isSame = (a: number[], b: number[]): boolean => a.every((node) => b.includes(node));
  const faces = OPPOSITE_FACES.map((face) => face.map((corner) => ear[corner]));
  const bared = faces.filter((face) => !shell.some((other) => isSame(face, other)));
  return [
    ...shell.filter((other) => !faces.some((face) => isSame(face, other))),
    ...bared.map((face) => face.reverse()),
  ];
}
