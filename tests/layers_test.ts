import { assert, assertEquals } from "@std/assert";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const LIB = join(import.meta.dirname!, "..", "lib");
const FLOORS = [
  "core",
  "parallel",
  "geometry",
  "cells",
  "mesh",
  "topology",
  "locators",
  "codec",
  "hypertree",
  "filters",
  "io",
  "plot",
];

const sources = new Map(
  readdirSync(LIB, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"))
    .map((name) => [join(LIB, name), readFileSync(join(LIB, name), "utf8")]),
);

function importsOf(path: string, { types }: { types: boolean }) {
  const text = sources.get(path) ?? readFileSync(path, "utf8");
  return [...text.matchAll(/^(?:import|export) (type )?[^;=]*?from "([^"]+)";/gm)]
    .filter((match) => types || !match[1])
    .map(([, , name]) => name.startsWith(".") ? join(dirname(path), name) : name);
}

/** Every module and package that importing `path` loads. */
function loadedBy(path: string) {
  const loaded = new Set([path]);
  for (const module of loaded) {
    if (module.endsWith(".ts")) {
      importsOf(module, { types: false }).forEach((name) => loaded.add(name));
    }
  }
  return loaded;
}

Deno.test("a folder imports only from the folders below it", () => {
  const floorOf = (path: string) => FLOORS.indexOf(relative(LIB, path).split(sep)[0]);
  for (const path of sources.keys()) {
    assert(floorOf(path) >= 0, `${path} is on no floor`);
    for (const target of importsOf(path, { types: true }).filter((name) => name.endsWith(".ts"))) {
      assert(floorOf(target) >= 0 && floorOf(target) <= floorOf(path), `${path} imports ${target}`);
    }
  }
});

Deno.test("no kernel makes its workers load Arrow", () => {
  const kernels = [...sources].filter(([, text]) => /= defineKernel/.test(text)).map(([path]) =>
    path
  );
  assert(kernels.length > 0);
  assertEquals(kernels.filter((path) => loadedBy(path).has("apache-arrow")), []);
});

Deno.test("the main entry point loads neither Plot nor a DOM", () => {
  const loaded = loadedBy(join(LIB, "..", "mod.ts"));
  assertEquals(["apache-arrow", "@observablehq/plot", "linkedom"].map((name) => loaded.has(name)), [
    true,
    false,
    false,
  ]);
});
