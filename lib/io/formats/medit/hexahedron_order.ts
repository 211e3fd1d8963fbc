/** Writers of `HexahedraQ2` agree only on the corners, so the order is found from where nodes lie. */
import { CellType } from "../../../cells/cell_types.ts";
import { elementOfType } from "../../../cells/reference/elements.ts";
import type { Source } from "../../source/source.ts";
import { nodesOf, placesAmong } from "../blocks/node_places.ts";

const CORNERS = 8;
const NODES = 27;
const MOST_SAMPLES = 200;

/** Puts the nodes of all cells in `ids` into VTK's order: that which most sampled cells show. */
export function sortHexahedronNodes(
  source: Source,
  at: number,
  ids: Int32Array,
  positions: Float64Array,
): void {
  if (ids.length === 0) return;
  const weights = nodesOf(elementOfType(CellType.triquadraticHexahedron)!);
  const votes = new Map<string, number>(), stride = Math.ceil(ids.length / NODES / MOST_SAMPLES);
  for (let start = 0; start < ids.length; start += stride * NODES) {
    const points = Array.from(
      ids.subarray(start, start + NODES),
      (id) => [...positions.subarray(3 * id, 3 * id + 3)],
    );
    const straight = weights.map((node) =>
      [0, 1, 2].map((axis) => node.reduce((sum, share, k) => sum + share * points[k][axis], 0))
    );
    const places = placesAmong(straight.slice(CORNERS), points.slice(CORNERS));
    // A cell that is curved by more than its thickness shows no order.
    if (new Set(places).size < places.length) continue;
    votes.set(places.join(), (votes.get(places.join()) ?? 0) + 1);
  }
  const [best] = [...votes].sort((a, b) => b[1] - a[1]);
  if (!best) throw source.error(at, "HexahedraQ2 whose shapes show their node order", "none");
  const places = best[0].split(",").map(Number), given = new Int32Array(places.length);
  for (let start = CORNERS; start < ids.length; start += NODES) {
    for (let k = 0; k < given.length; k++) given[k] = ids[start + k];
    for (let k = 0; k < given.length; k++) ids[start + k] = given[places[k]];
  }
}
