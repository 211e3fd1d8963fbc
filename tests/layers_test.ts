import { assert, assertEquals } from "@std/assert";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";

const TESTS = import.meta.dirname!, LIB = join(TESTS, "..", "lib");
const FLOORS = [
  "core",
  "parallel",
  "wasm",
  "algorithms",
  "geometry",
  "cells",
  "data",
  "topology",
  "locators",
  "codec",
  "filters",
  "io",
  "pieces",
  "render",
  "plot",
];
const MOST_FILES = 20;

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.[jt]s$/.test(name)).map((name) => join(folder, name));

const sources = new Map(filesIn(LIB).map((path) => [path, readFileSync(path, "utf8")]));

/** With `all`, also those of types alone and those that wait for first use. */
function importsOf(path: string, { all }: { all: boolean }) {
  const text = sources.get(path) ?? readFileSync(path, "utf8");
  const atOnce = [...text.matchAll(/^(?:import|export) (type )?[^;=]*?from "([^"]+)";/gm)]
    .filter((match) => all || !match[1]).map((match) => match[2]);
  const later = all ? [...text.matchAll(/\bimport\("([^"]+)"\)/g)].map((match) => match[1]) : [];
  return [...atOnce, ...later].map((name) => name[0] === "." ? join(dirname(path), name) : name);
}

const ownImportsOf = (path: string) =>
  importsOf(path, { all: true }).filter((name) => name.endsWith(".ts"));

/** Every module and package that importing `path` loads. */
function loadedBy(path: string) {
  const loaded = new Set([path]);
  for (const module of loaded) {
    if (module.endsWith(".ts")) importsOf(module, { all: false }).forEach((n) => loaded.add(n));
  }
  return loaded;
}

Deno.test("a folder imports only from the folders below it", () => {
  const floorOf = (path: string) => FLOORS.indexOf(relative(LIB, path).split(sep)[0]);
  for (const path of sources.keys()) {
    assert(floorOf(path) >= 0, `${path} is on no floor`);
    for (const target of ownImportsOf(path)) {
      assert(floorOf(target) >= 0 && floorOf(target) <= floorOf(path), `${path} imports ${target}`);
    }
  }
});

Deno.test("no files import each other in a circle", () => {
  const cleared = new Set<string>();
  const visit = (path: string, trail: string[]) => {
    if (cleared.has(path)) return;
    const circle = [...trail.slice(trail.indexOf(path)), path].map((each) => relative(LIB, each));
    assert(!trail.includes(path), circle.join(" > "));
    for (const target of ownImportsOf(path)) visit(target, [...trail, path]);
    cleared.add(path);
  };
  for (const path of sources.keys()) visit(path, []);
});

Deno.test(`no folder holds more than ${MOST_FILES} files of code`, () => {
  const folders = Map.groupBy(
    [LIB, TESTS, join(LIB, "..", "bench")].flatMap(filesIn),
    (path) => dirname(path),
  );
  assertEquals([...folders].filter(([, files]) => files.length > MOST_FILES).map(([f]) => f), []);
});

Deno.test("the folders of tests mirror those of lib", () => {
  const strays = filesIn(TESTS).filter((path) => /_test\.[jt]s$/.test(path))
    .map((path) => relative(TESTS, dirname(path)))
    .filter((folder) => !existsSync(join(LIB, folder)));
  assertEquals([...new Set(strays)].filter((name) => !["notebooks", "package"].includes(name)), []);
});

Deno.test("the kinds of data set are told apart in one place", () => {
  const testsKind = /instanceof (Mesh|RegularGrid|HyperTreeGrid)\b/;
  const files = [...sources].filter(([, text]) => testsKind.test(text)).map(([p]) => basename(p));
  assertEquals(files.sort(), ["data_set.ts", "hyper_tree_grid.ts", "mesh.ts"]);
});

Deno.test("whole meshes are cut by the filters, and one cell at a time below them", () => {
  const below = filesIn(join(LIB, "cells")).filter((path) => /list_pool/.test(sources.get(path)!));
  assertEquals(below, []);
});

Deno.test("no kernel makes its workers load Arrow", () => {
  const kernels = [...sources].filter(([, text]) => /= defineKernel/.test(text)).map(([p]) => p);
  assert(kernels.length > 0);
  assertEquals(kernels.filter((path) => loadedBy(path).has("apache-arrow")), []);
});

Deno.test("the rasteriser knows neither Plot nor a DOM", () => {
  const loaded = filesIn(join(LIB, "render")).flatMap((path) => [...loadedBy(path)]);
  assertEquals(loaded.filter((name) => ["@observablehq/plot", "linkedom"].includes(name)), []);
});

Deno.test("the main entry point loads neither Plot, a DOM, a reader nor a writer", () => {
  const loaded = loadedBy(join(LIB, "..", "mod.ts"));
  const packages = ["apache-arrow", "@observablehq/plot", "linkedom"];
  assertEquals(packages.filter((name) => loaded.has(name)), ["apache-arrow"]);
  const inFormats = [...loaded].filter((path) => path.startsWith(join(LIB, "io", "formats")));
  assertEquals(inFormats.filter((path) => /(reader|writer)\.ts$/.test(path)), []);
});
