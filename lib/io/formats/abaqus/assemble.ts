/** Puts the instances of an Abaqus model in their places, and turns labels into ids. */
import { tripleAt } from "../../../geometry/vectors.ts";
import type { Source } from "../../source/source.ts";
import { CellList } from "../decks/cell_list.ts";
import type { Deck, DeckBlock } from "../decks/deck.ts";
import { deckError } from "../decks/deck_error.ts";
import { GLOBAL_FRAME, toGlobal } from "../decks/frames.ts";
import { NodeList } from "../decks/node_list.ts";
import { reserveFill } from "../mesh_parts.ts";
import { type Model, type Scope, splitName } from "./model.ts";
import { namesOfSets, type Placed, setsOf } from "./sets.ts";

export function assemble(source: Source, model: Model): Deck {
  // Parts that no assembly uses stand for themselves. The top comes last, as it may join instances.
  const scopes = [
    ...(model.instances.size > 0 ? model.instances : model.parts).values(),
    model.top,
  ];
  const nodes = new NodeList(), cells = new CellList(), blocks: DeckBlock[] = [];
  const placed = new Map<string, Placed>(), nameOf = namesOfSets(scopes);
  for (const scope of scopes) {
    const firstCell = cells.length, findNode = placeNodes(source, scope, nodes);
    for (const holder of scope.part ? [scope.part, scope] : [scope]) {
      reserveFill(
        source,
        0,
        4 * holder.cells.nodes.length + 64 * holder.blocks.length,
        "instances",
      );
      const findForeign = (k: number): number => {
        const [instance, label] = splitName(holder.foreignNodes[k] ?? "");
        return placed.get(instance)?.findNode(Number(label) | 0) ?? -1;
      };
      copyCells(
        source,
        holder,
        cells,
        blocks.length,
        (label) => label < 0 ? findForeign(-1 - label) : findNode(label),
      );
      for (const { type, set } of holder.blocks) {
        blocks.push({ name: set ? nameOf(scope, set.name) : scope.name || type });
      }
    }
    placed.set(scope.name.toUpperCase(), { scope, findNode, firstCell, endCell: cells.length });
  }
  return {
    positions: nodes.positions.toShared(),
    cells,
    blocks: [...blocks, ...setsOf(source, cells, placed, nameOf)],
    pointFields: new Map([["node_id", { values: nodes.tags.toShared(), components: 1 }]]),
    tagField: "element_id",
  };
}

/** Adds the nodes of a scope and its part to `all`. Gives the id there of a label, or -1. */
function placeNodes(source: Source, scope: Scope, all: NodeList): (label: number) => number {
  const own = new NodeList(), first = all.tags.length;
  for (const { nodes } of scope.part ? [scope.part, scope] : [scope]) {
    reserveFill(source, 0, 28 * nodes.tags.length, "instances");
    own.tags.append(nodes.tags.view());
    own.positions.append(nodes.positions.view());
  }
  const index = own.index(source), xyz = own.positions.view();
  for (let node = 0; scope.frame !== GLOBAL_FRAME && node < own.tags.length; node++) {
    xyz.set(toGlobal(scope.frame, tripleAt(xyz, node)), 3 * node);
  }
  all.tags.append(own.tags.view());
  all.positions.append(xyz);
  return (label) => {
    const node = index.indexOf(label);
    return node < 0 ? -1 : first + node;
  };
}

function copyCells(
  source: Source,
  { cells: own, foreignNodes, name }: Scope,
  all: CellList,
  firstBlock: number,
  find: (label: number) => number,
): void {
  const labels = own.nodes.values, offsets = own.offsets.values, tags = own.tags.values;
  all.reserve(own.length, 0);
  all.nodes.reserve(own.nodes.length);
  for (let cell = 0; cell < own.length; cell++) {
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      const id = find(labels[at]);
      if (id < 0) {
        const place = `element ${tags[cell]}${name && ` of ${name}`}`;
        throw deckError(
          source,
          place,
          "nodes that are defined",
          foreignNodes[-1 - labels[at]] ?? labels[at],
        );
      }
      all.nodes.push(id);
    }
    all.close(own.types.values[cell], firstBlock + own.blocks.values[cell], tags[cell]);
  }
}
