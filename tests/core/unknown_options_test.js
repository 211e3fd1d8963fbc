import { assert, assertEquals, assertMatch } from "@std/assert";
import * as plots from "../../lib/plot/mod.ts";
import * as m from "../../mod.ts";
import { boxMesh } from "../support/meshes.ts";

const mesh = boxMesh("tetra", 1).withPointField("f", (x, y) => x + y);
const p = [0.2, 0.3, 0.4], q = [0.9, 0.8, 0.7], bounds = [0, 1, 0, 1];
const grid = m.RegularGrid.from({ dimensions: [2, 2, 1] }).withPointField("f", (x) => x);
const tree = m.HyperTreeGrid.from({ bounds }), skin = m.boundary(mesh);
const closed = m.Mesh.from({
  positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
  cellTypes: m.CellType.triangle,
  connectivity: [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3],
});
const series = m.Series.from([0], () => mesh);
const plane = { origin: p, normal: q }, field = "f", width = 120;

/** The arguments of each call, the options last. */
const ARGUMENTS = {
  "Mesh.from": [{ positions: p }],
  "Mesh.fromArrow": [{ points: mesh.points }],
  "RegularGrid.from": [{ dimensions: [2, 2, 2] }],
  "HyperTreeGrid.from": [{ bounds }],
  "HyperTreeGrid.fromArrow": [tree.toArrow()],
  "HyperTreeGrid.fromFunction": [() => 0, { bounds, tolerance: 1, maxDepth: 1 }],
  "HyperTreeGrid.fromGrid": [grid, { field, tolerance: 1 }],
  referenceCell: [m.CellType.tetra, {}],
  HyperTree: [{ dimension: 2 }],
  "Triangulation.fromCellArray": [closed, [3, 0, 1, 2], {}],
  plotLine: [mesh, { field, from: p, to: q, samples: 5 }],
  plotPlane: [mesh, { field, samples: 5 }],
  plotMesh: [mesh, { width }],
  plotLeaves: [tree, { width }],
  view: [mesh, { width }],
  leafMark: [tree, {}],
  boxMark: [new m.PointLocator(mesh).boxes(), { strokeDasharray: "2", inset: 1, tip: false }],
  woodMark: [m.schnyderWood(closed), closed, {}],
  sideBySide: [[plots.plot({})], {}],
  schnyderWood: [closed, {}],
  schnyderDrawing: [closed, {}],
  encodeTwoWords: [closed, {}],
  writeTable: [new WritableStream(), mesh.points, {}],
  writeHyperTreeGrid: [new WritableStream(), tree, {}],
  clip: [mesh, plane],
  slice: [mesh, plane],
  contour: [mesh, { field, values: 1 }],
};

/** The parameters of a function, or of a class's constructor, as its source has them. */
function parametersOf(callable) {
  const source = String(callable);
  const list = source.startsWith("class ") ? /constructor\((.*)\)/ : /\((.*)\)/;
  return list.exec(source)?.[1].split(",").map((name) => name.trim().split(" ")[0]) ?? [];
}

function* membersOf(object, end) {
  for (let at = object; at !== end; at = Object.getPrototypeOf(at)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (typeof value === "function" && name !== "constructor") yield [name, value];
    }
  }
}

const INSTANCES = [
  ...[m.PointLocator, m.OctreeLocator, m.CellTreeLocator, m.BspTreeLocator]
    .map((Locator) => new Locator(skin)),
  new m.OctreeLocator(mesh).root,
  new m.HyperTree({ dimension: 2 }),
  m.Triangulation.fromMesh(mesh),
  mesh.cell(0),
  mesh,
  grid,
  tree,
];

/** Every public function, constructor and method: its name, its source, and how to call it. */
function* publicCalls() {
  for (const [name, value] of Object.entries({ ...m, ...plots })) {
    if (typeof value !== "function" || value.prototype instanceof Error) continue;
    if (!String(value).startsWith("class ")) {
      yield [name, value, value];
      continue;
    }
    yield [name, value, (...args) => new value(...args)];
    for (const [key, method] of membersOf(value, Function.prototype)) {
      yield [`${name}.${key}`, method, method.bind(value)];
    }
  }
  for (const instance of INSTANCES) {
    for (const [key, method] of membersOf(instance, Object.prototype)) {
      yield [`${instance.constructor.name}#${key}`, method, method.bind(instance)];
    }
  }
}

/** What `call` says of `name`. Arguments that do not suit it are refused after its options. */
async function warningsOf(call, args, name) {
  const heard = [], onWarning = (message) => heard.push(message);
  try {
    await call(...args.slice(0, -1), { ...args.at(-1), [name]: 1, onWarning });
  } catch (error) {
    if (!(error instanceof m.MeshframeError)) throw error;
  }
  return heard.filter((message) => message.includes("unknown option"));
}

/** For a call that is not listed, by the names of its parameters. */
function guessArgument(name) {
  if (/^(options|settings)$/.test(name)) return {};
  if (/^(source|mesh|meshes|surface|target)$/.test(name)) return mesh;
  if (name === "triangulation") return m.Triangulation.fromMesh(mesh);
  if (name === "series") return series;
  if (name === "destination") return new WritableStream();
  if (name === "shouldSplit") return () => false;
  if (name === "field") return [0, 1, 2, 3];
  if (name === "other") return mesh.cell(1);
  return /^(k|radius|value)$/.test(name) ? 1 : p;
}

Deno.test("every public call that takes options names an unknown one, once", async () => {
  const wrong = [];
  let count = 0;
  for (const [name, source, call] of publicCalls()) {
    const parameters = parametersOf(source);
    if (!ARGUMENTS[name] && parameters.at(-1) !== "options") continue;
    const heard = await warningsOf(call, ARGUMENTS[name] ?? parameters.map(guessArgument), "zzz");
    if (heard.length !== 1 || !heard[0].includes('"zzz"')) wrong.push([name, ...heard]);
    count++;
  }
  assertEquals(wrong, []);
  assert(count > 100, `only ${count} calls were found`);
});

Deno.test("the nearest known option is suggested, also in a layer", async () => {
  const layered = (layer) => plots.meshMark([{ mesh, ...layer }]);
  for (
    const [call, args, given, meant] of [
      [m.clip, ARGUMENTS.clip, "inverse", "invert"],
      [m.probe, [mesh, p, {}], "THREADS", "threads"],
      [m.Mesh.from, ARGUMENTS["Mesh.from"], "pointData", "pointFields"],
      [layered, [{}], "feild", "field"],
    ]
  ) assertMatch((await warningsOf(call, args, given))[0], RegExp(`"${given}".*"${meant}"$`));
});

Deno.test("a loop floods neither the console nor, in single queries, onWarning", () => {
  const { warn } = console, locator = new m.PointLocator(mesh);
  const counts = { console: 0, batch: 0, single: 0 }, onWarning = () => counts.single++;
  console.warn = () => counts.console++;
  try {
    for (let i = 0; i < 5; i++) {
      locator.nearest(p, { loop: 1 });
      locator.nearestPoint(p, { loop: 1 });
      locator.nearest(p, { loop: 1, onWarning: () => counts.batch++ });
      locator.nearestPoint(p, { loop: 1, onWarning });
      m.Mesh.fromArrow(mesh);
    }
  } finally {
    console.warn = warn;
  }
  assertEquals(counts, { console: 2, batch: 5, single: 1 });
});
