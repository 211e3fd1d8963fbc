import { checkId, describe } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { Scratch } from "../../core/scratch.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { trianglesOf } from "../words/encode.ts";
import { closeHoles } from "./close_holes.ts";
import { next, previous, type Surface, toSurface } from "./half_edges.ts";
import { COLOR_NAMES, type Parents, RED } from "./parents.ts";
import { planarWood, type SchnyderWood } from "./wood.ts";

/**
 * Checks that `wood` is a Schnyder wood of `source`, whoever made it. Each inner edge has one colour
 * and direction. A root receives only its own colour. Counterclockwise about any other vertex come
 * red out, black in, blue out, red in, black out, blue in, with one edge in each "out".
 *
 * @throws {InvalidMeshError} naming the vertex or edge that breaks a rule.
 */
export function checkSchnyderWood(source: DataSet, wood: SchnyderWood): void {
  const mesh = asMesh(source);
  planarWood(mesh, {}); // Refuses a mesh that has no wood.
  const parents = readParents(wood, mesh.pointCount);
  const roots = [wood.roots?.red, wood.roots?.blue, wood.roots?.black];
  for (const root of roots) checkId("root vertex", root, mesh.pointCount);
  Scratch.use((scratch) => {
    const surface = closeHoles(toSurface(trianglesOf(mesh), mesh.pointCount, scratch), scratch);
    const { triangles } = surface, [red, blue, black] = roots;
    const isOuter = (vertex: number, edge: number): boolean =>
      vertex === red && triangles[next(edge)] === black && triangles[previous(edge)] === blue;
    if (!triangles.some(isOuter)) {
      throw broken("the red, black and blue roots to be a face", `${red}, ${black}, ${blue}`);
    }
    // Every inner edge is then found to have exactly one row, so a further row is no inner edge.
    const expected = 3 * (surface.vertexCount - 3), { numRows } = wood.edges;
    checkEdges(surface, parents, roots);
    if (numRows !== expected) throw broken(`${expected} inner edges`, `${numRows} rows`);
    checkTurns(surface, parents, roots);
  });
}

function broken(expected: string, found: string): InvalidMeshError {
  return new InvalidMeshError(`Not a Schnyder wood: expected ${expected}, found ${found}`);
}

function readParents(wood: SchnyderWood, pointCount: number): Parents {
  const [sources, targets, colors] = ["source", "target", "color"].map((name) => {
    const column = wood?.edges?.getChild?.(name);
    if (column) return column.toArray();
    throw new MeshframeError(`The edges of a wood must be a table with a column "${name}"`);
  });
  const none = (): Int32Array => new Int32Array(pointCount).fill(-1);
  const parents: Parents = [none(), none(), none()];
  for (let row = 0; row < sources.length; row++) {
    const source = checkId("vertex", Number(sources[row]), pointCount);
    const parent = parents[COLOR_NAMES.indexOf(colors[row])];
    if (!parent) throw broken(`red, blue or black in row ${row}`, describe(colors[row]));
    if (parent[source] >= 0) throw broken(`one ${colors[row]} edge out of vertex ${source}`, "two");
    parent[source] = checkId("vertex", Number(targets[row]), pointCount);
  }
  return parents;
}

function checkEdges({ triangles }: Surface, parents: Parents, roots: number[]): void {
  triangles.forEach((from, edge) => {
    const to = triangles[next(edge)];
    if (roots.includes(from) && roots.includes(to)) return;
    let rows = 0;
    for (const parent of parents) rows += +(parent[from] === to) + +(parent[to] === from);
    if (rows !== 1) throw broken(`one row for the edge between ${from} and ${to}`, `${rows}`);
    const color = roots.indexOf(to);
    if (color < 0 || parents[color][from] === to) return;
    const name = COLOR_NAMES[color];
    throw broken(`a ${name} edge from vertex ${from} to the ${name} root ${to}`, "another");
  });
}

/** The roots send nothing, so the count of rows leaves each inner vertex all three colours. */
function checkTurns({ triangles, twins }: Surface, parents: Parents, roots: number[]): void {
  triangles.forEach((vertex, first) => {
    if (parents[RED][vertex] !== triangles[next(first)] || roots.includes(vertex)) return;
    let color = RED;
    for (let edge = first; (edge = twins[previous(edge)]) !== first;) {
      const neighbor = triangles[next(edge)], out = (color + 1) % 3, into = (color + 2) % 3;
      if (parents[out][vertex] === neighbor) color = out;
      else if (parents[into][neighbor] !== vertex) {
        throw broken(
          `${COLOR_NAMES[into]} in or ${COLOR_NAMES[out]} out after the ${COLOR_NAMES[color]} ` +
            `edge out of vertex ${vertex}`,
          `another edge, with vertex ${neighbor}`,
        );
      }
    }
  });
}
