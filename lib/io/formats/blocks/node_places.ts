/** Converts node orders by where the nodes lie: each is named by the weights of the corners there. */
import type { Element } from "../../../cells/reference/element.ts";

/** The weight of each corner at a node. Those left out are 0. */
export type CornerWeights = readonly number[];

/** How elements of a file become cells. */
export interface NodeLayout {
  readonly element: Element;
  /** How many nodes the file gives an element. The cell may keep fewer. */
  readonly nodeCount: number;
  /** For each node of the cell, its place among the file's. */
  readonly places: Int32Array;
}

/** Whether the nodes of the file can be taken as they are. */
export function isInOrder({ nodeCount, places }: NodeLayout): boolean {
  return places.length === nodeCount && places.every((place, node) => place === node);
}

/** Each word is a list of corners, one digit each. */
export function cornerLists(words: string): number[][] {
  return words.split(" ").filter(Boolean).map((word) => Array.from(word, Number));
}

/** The node that has the given `weights` at some corners; by default, the one amid them. */
export function nodeAt(corners: readonly number[], weights?: readonly number[]): CornerWeights {
  const node = Array<number>(8).fill(0);
  corners.forEach((corner, i) => node[corner] += weights?.[i] ?? 1 / corners.length);
  return node;
}

/** The nodes of an element, in its own order. */
export function nodesOf({ linear, nodes, nodeCount }: Element): CornerWeights[] {
  return Array.from({ length: nodeCount }, (_, node) => {
    const weights = new Float64Array(linear.nodeCount);
    linear.shapeFunctions(nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2], weights);
    return [...weights];
  });
}

/** The layout of elements that have the corners of `element`, then the nodes `others`. */
export function layoutOf(
  element: Element,
  others: readonly CornerWeights[],
  nodeCount: number,
): NodeLayout {
  const corners = Array.from({ length: element.cornerCount }, (_, corner) => nodeAt([corner]));
  return { element, nodeCount, places: placesAmong(nodesOf(element), [...corners, ...others]) };
}

/** For each of the `wanted` nodes, the nearest of those `stored`. */
export function placesAmong(
  wanted: readonly CornerWeights[],
  stored: readonly CornerWeights[],
): Int32Array {
  return Int32Array.from(wanted, (node) => {
    const gaps = stored.map((other) => Math.hypot(...node.map((x, i) => x - (other[i] ?? 0))));
    return gaps.indexOf(Math.min(...gaps));
  });
}
