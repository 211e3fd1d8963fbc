/** The root of a set in a forest where roots are their own parents; halves the path on the way. */
export function findRoot(parents: Int32Array, item: number): number {
  while (parents[item] !== item) item = parents[item] = parents[parents[item]];
  return item;
}

/** Joins two sets under the lower root, and tells whether they were apart. */
export function unite(parents: Int32Array, a: number, b: number): boolean {
  const rootA = findRoot(parents, a), rootB = findRoot(parents, b);
  if (rootA < rootB) parents[rootB] = rootA;
  else parents[rootA] = rootB;
  return rootA !== rootB;
}

/** Counts the connected components of one small graph after another, clearing nothing between. */
export class ComponentCounter {
  count = 0;
  /** The number of distinct vertices. */
  size = 0;
  readonly #parents: Int32Array;
  readonly #seenIn: Int32Array;
  #round = 0;

  constructor(vertexCount: number) {
    this.#parents = new Int32Array(vertexCount);
    this.#seenIn = new Int32Array(vertexCount);
  }

  /** Starts on an empty set. */
  reset(): void {
    this.#round++;
    this.count = 0;
    this.size = 0;
  }

  /** Adds a vertex, joined to the known vertex `other` unless that is -1. */
  add(vertex: number, other: number): void {
    if (this.#seenIn[vertex] !== this.#round) {
      this.#seenIn[vertex] = this.#round;
      this.#parents[vertex] = other < 0 ? vertex : other;
      this.count += +(other < 0);
      this.size++;
    } else if (other >= 0 && this.count > 1) this.count -= +unite(this.#parents, vertex, other);
  }
}
