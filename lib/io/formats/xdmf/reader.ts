/** XDMF 2 and 3: XML that describes grids, whose arrays mostly lie in HDF5 files. */
import { type Mesh, replaceFields } from "../../../data/mesh/mesh.ts";
import { haveSameGeometry } from "../../../data/series/shared_geometry.ts";
import type { Contents } from "../../format.ts";
import type { Source } from "../../source/source.ts";
import { BLOCK_FIELD, chooseNestedBlocks, chooseStep, joinBlocks } from "../selection.ts";
import { nameOfAttribute, placeOf, withAttributes } from "./attributes.ts";
import { DataItems } from "./data_items.ts";
import { XdmfDocument } from "./document.ts";
import { type Element, keywordOf } from "./element.ts";
import { readGeometry } from "./geometry.ts";
import { followed, type GridTree, type Leaf, leavesAt, readGridTree } from "./grid_tree.ts";
import { readSet, readSubset } from "./sets.ts";

const MOST_NESTED_SUBSETS = 8;

export function readXdmf(source: Source): Promise<Mesh> {
  return withTree(source, async (items, tree) => {
    const present = leavesAt(tree, chooseStep(source, tree.times.length));
    const leaves = source.options.blocks
      ? chooseNestedBlocks(source, present, tree.leaves).filter(({ isExtra, name, path }) =>
        !isExtra ||
        [name, path.at(-1)!, path.join("/")].some((each) => source.options.blocks!.includes(each))
      )
      : present.filter(({ isExtra }) => !isExtra);
    const grids = new GridReader(items), blocks: (Leaf & { mesh: Mesh })[] = [];
    for (const [k, leaf] of leaves.entries()) {
      const whole = await grids.read(leaf.grid, 0);
      addBlock(blocks, { ...leaf, mesh: leaf.set ? await readSet(items, whole, leaf.set) : whole });
      await source.progress.reach((k + 1) / (leaves.length + 1));
    }
    const isOneBlock = blocks.length === 1 &&
      tree.leaves.every(({ name }) => name === blocks[0].name);
    return isOneBlock ? blocks[0].mesh : joinBlocks(source, blocks);
  });
}

export function describeXdmf(source: Source): Promise<Contents> {
  return withTree(source, (items, { times, leaves }) => {
    const attributes = leaves.flatMap(({ grid, set }) => followed(items, set ?? grid, "Attribute"));
    const namesOn = (
      place: string,
    ): string[] => [
      ...new Set(attributes.filter((each) => placeOf(each) === place).map(nameOfAttribute)),
    ];
    return {
      times: [...times],
      blocks: [
        ...new Set(leaves.toSorted((a, b) => +a.isExtra - +b.isExtra).map(({ name }) => name)),
      ],
      pointFields: namesOn("pointFields"),
      cellFields: namesOn("cellFields").filter((name) => name !== BLOCK_FIELD),
    };
  });
}

async function withTree<Result>(
  source: Source,
  read: (items: DataItems, tree: GridTree) => Result | Promise<Result>,
): Promise<Result> {
  const items = new DataItems(
    source,
    await source.remember("document", 0, () => XdmfDocument.load(source)),
  );
  try {
    return await read(items, await source.remember("tree", 0, () => readGridTree(items)));
  } finally {
    await items.files.close();
  }
}

/** FEniCS and meshio write a grid for the mesh and one for each field, all on the same cells. */
function addBlock(blocks: (Leaf & { mesh: Mesh })[], block: Leaf & { mesh: Mesh }): void {
  const { mesh } = block, kinds = ["pointFields", "cellFields", "fieldData"] as const;
  const twin = block.set
    ? undefined
    : blocks.find((other) =>
      other.top !== block.top && !other.set && haveSameGeometry(other.mesh, mesh) &&
      kinds.slice(0, 2).every((kind) =>
        [...mesh[kind].keys()].every((name) => !other.mesh[kind].has(name))
      )
    );
  if (!twin) return void blocks.push(block);
  const united = kinds.map((kind) => [kind, new Map([...twin.mesh[kind], ...mesh[kind]])]);
  twin.mesh = replaceFields(twin.mesh, Object.fromEntries(united));
}

/** Reads the grids of one step. A geometry is read once, and not at all if the last step had it. */
class GridReader {
  readonly #geometries = new Map<string, Mesh>();

  constructor(private readonly items: DataItems) {}

  async read(grid: Element, depth: number): Promise<Mesh> {
    const { items } = this, attributes = followed(items, grid, "Attribute");
    if (keywordOf(grid, "GridType") !== "subset") {
      return await withAttributes(items, await this.#geometry(grid), attributes);
    }
    if (depth > MOST_NESTED_SUBSETS) {
      throw items.source.error(grid.at, "subsets that end", "a circle");
    }
    const whole = await this.read(this.#child(grid, "Grid"), depth + 1);
    if (keywordOf(grid, "Section") === "all") return await withAttributes(items, whole, attributes);
    return await readSubset(items, whole, grid);
  }

  async #geometry(grid: Element): Promise<Mesh> {
    const { items } = this,
      parts = [this.#child(grid, "Topology"), this.#child(grid, "Geometry")] as const;
    const key = parts.map((part) => this.#keyOf(part, 0)).join();
    const mesh = this.#geometries.get(key) ??
      await items.source.remember(
        `geometry ${this.#geometries.size}`,
        key,
        () => readGeometry(items, ...parts),
      );
    this.#geometries.set(key, mesh);
    return mesh;
  }

  #child(grid: Element, name: string): Element {
    const [child] = followed(this.items, grid, name);
    if (child) return child;
    throw this.items.source.error(grid.at, `<${name}> in <Grid>`, "none");
  }

  /** The same for elements that say the same. One that is long or deep is equal only to itself. */
  #keyOf(given: Element, depth: number): string {
    const element = this.items.document.follow(this.items.source, given);
    const { attributes, text, children, folder } = element;
    if (text.length > 1000 || children.length > 4 || depth > 3) {
      if (!serials.has(element)) serials.set(element, serialCount++);
      return `#${serials.get(element)}`;
    }
    return `${JSON.stringify([...attributes, text.trim(), folder])}(${
      children.map((child) => this.#keyOf(child, depth + 1))
    })`;
  }
}

const serials = new WeakMap<Element, number>();
let serialCount = 0;
