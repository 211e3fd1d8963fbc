/** As much of XPath and XPointer as XDMF files use: paths of names, with simple predicates. */
import { attributeOf, type Element } from "./element.ts";

const QUOTED = `"[^"]*"|'[^']*'`;
const STEP = new RegExp(
  `\\s*(//|/|)\\s*(\\*|[\\w:.-]+)((?:\\s*\\[(?:${QUOTED}|[^\\]"'])*\\])*)\\s*(\\||)`,
  "y",
);
const PREDICATE = new RegExp(`\\[((?:${QUOTED}|[^\\]"'])*)\\]`, "g");
const TEST = new RegExp(
  `\\s*(?:self::([\\w:]+)|@([\\w:]+)\\s*(?:(!?=)\\s*(${QUOTED}))?)\\s*(or\\b|and\\b|$)`,
  "y",
);

/** The elements of `document` that a pointer or path names; undefined if it is not understood. */
export function select(document: Element, pointer: string): Element[] | undefined {
  const [, scheme, inner] = /^(xpointer|element)\((.*)\)$/s.exec(pointer.trim()) ?? [];
  const path = scheme === "element" ? inner.replace(/\/(\d+)/g, "/*[$1]") : inner ?? pointer.trim();
  const found: Element[][] = [];
  let current = [document];
  for (let at = 0; at < path.length;) {
    STEP.lastIndex = at;
    const [whole, axis, name, predicates, union] = STEP.exec(path) ?? [];
    if (!whole) return undefined;
    at += whole.length;
    const next = new Set<Element>();
    for (const parent of axis === "//" ? withDescendants(current) : current) {
      let children: Element[] | undefined = parent.children.filter((child) =>
        name === "*" || child.name === name
      );
      if (children.length === 0) continue;
      for (const [, predicate] of predicates.matchAll(PREDICATE)) {
        children &&= filter(children, predicate.trim());
      }
      if (!children) return undefined;
      for (const child of children) next.add(child);
    }
    current = [...next];
    if (!union && at < path.length) continue;
    found.push(current);
    current = [document];
  }
  return found.flat();
}

function withDescendants(elements: Element[]): Set<Element> {
  const all = new Set(elements);
  for (const { children } of all) for (const child of children) all.add(child);
  return all;
}

function filter(elements: Element[], predicate: string): Element[] | undefined {
  if (predicate === "last()") return elements.slice(-1);
  if (/^\d+$/.test(predicate)) return elements.filter((_, k) => k + 1 === Number(predicate));
  // Alternatives, each a list of tests that must all hold.
  const alternatives: ((element: Element) => boolean)[][] = [[]];
  for (let at = 0; at < predicate.length;) {
    TEST.lastIndex = at;
    const [whole, tag, name, operator, quoted, joint] = TEST.exec(predicate) ?? [];
    if (!whole) return undefined;
    at += whole.length;
    alternatives.at(-1)!.push((element) => {
      if (tag) return element.name === tag;
      const value = attributeOf(element, name);
      return value !== undefined &&
        (!operator || (value === quoted.slice(1, -1).trim()) === (operator === "="));
    });
    if (joint === "or") alternatives.push([]);
  }
  return elements.filter((element) =>
    alternatives.some((tests) => tests.every((test) => test(element)))
  );
}
