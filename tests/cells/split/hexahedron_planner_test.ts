import { assert, assertEquals } from "@std/assert";
import { CellType } from "../../../lib/cells/cell_types.ts";
import { HexahedronPlanner } from "../../../lib/cells/split/hexahedron_planner.ts";
import { planSolid, TEMPLATES } from "../../../lib/cells/split/split_templates.ts";

Deno.test("the short cut plans skewed, thin, flat and mirrored hexahedra as planSolid does", () => {
  const templates = TEMPLATES[CellType.hexahedron]!, planner = new HexahedronPlanner(templates);
  const ids = Int32Array.of(0, 1, 3, 2, 4, 5, 7, 6), plans = new Set<number>();
  let state = 1;
  const random = (): number => (state = state * 48271 % 2147483647) / 2147483647 - 0.5;
  for (let trial = 0; trial < 20000; trial++) {
    const map = Array.from({ length: 9 }, random), jitter = trial % 4 * 0.4;
    const thickness = [1, 1, 1e-4, 1e-12, 0][trial % 5];
    const positions = Float64Array.from([...ids.keys()].flatMap((id) => {
      const [r, s, t] = [0, 1, 2].map((axis) => (id >> axis & 1) + jitter * random());
      return [0, 3, 6].map((at) => map[at] * r + map[at + 1] * s + map[at + 2] * t * thickness);
    }));
    const places = { positions, shifts: trial % 3 ? undefined : Float64Array.from(ids, random) };
    const plan = planSolid(templates, places, ids, 0);
    assertEquals(planner.plan(places, ids, 0), plan, `trial ${trial}`);
    plans.add(plan);
  }
  assert(plans.size > 64);
});
