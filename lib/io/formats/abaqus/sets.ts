/** The instances, sets and surfaces of an Abaqus model, as blocks that come when they are named. */
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import { elementOfType } from "../../../cells/reference/elements.ts";
import { quote, type Source } from "../../source/source.ts";
import type { CellList } from "../decks/cell_list.ts";
import type { DeckBlock } from "../decks/deck.ts";
import { deckError } from "../decks/deck_error.ts";
import { reserveFill } from "../mesh_parts.ts";
import { TagIndex } from "../tag_index.ts";
import { FACE_CORNERS } from "./element_types.ts";
import type { LabelSet, Scope, SetKind, Surface } from "./model.ts";

/** A scope within the assembled mesh. */
export interface Placed {
  readonly scope: Scope;
  readonly findNode: (label: number) => number;
  readonly firstCell: number;
  readonly endCell: number;
  elements?: TagIndex;
}

type Naming = (scope: Scope, name: string) => string;

function namedIn(
  { sets, surfaces, part }: Scope,
): { elements: LabelSet[]; nodes: LabelSet[]; surfaces: Surface[] } {
  return {
    elements: [...part?.sets.element.values() ?? [], ...sets.element.values()],
    nodes: [...part?.sets.node.values() ?? [], ...sets.node.values()],
    surfaces: [...part?.surfaces.values() ?? [], ...surfaces.values()],
  };
}

/** A set goes by its own name, or by `instance.name` if another scope has one of that name. */
export function namesOfSets(scopes: readonly Scope[]): Naming {
  const owners = new Map<string, Scope | undefined>();
  for (const scope of scopes) {
    for (const { name } of Object.values(namedIn(scope)).flat()) {
      owners.set(name, !owners.has(name) || owners.get(name) === scope ? scope : undefined);
    }
  }
  return (scope, name) => scope.name && owners.get(name) !== scope ? `${scope.name}.${name}` : name;
}

export function setsOf(
  source: Source,
  cells: CellList,
  placed: ReadonlyMap<string, Placed>,
  nameOf: Naming,
): DeckBlock[] {
  /** As in Abaqus, labels that name nothing are passed over: a range may have gaps. */
  function idsOf(home: Placed, kind: SetKind, set: LabelSet): number[] {
    const ids = new Set<number>();
    for (const [instance, labels] of set.labels) {
      const place = instance ? placed.get(instance) : home;
      if (!place) throw deckError(source, `set ${quote(set.name)}`, "an instance", quote(instance));
      for (const label of labels.view()) {
        ids.add(kind === "node" ? place.findNode(label) : findCell(place, label));
      }
    }
    ids.delete(-1);
    return [...ids];
  }

  function findCell(place: Placed, label: number): number {
    const { firstCell, endCell } = place;
    place.elements ??= new TagIndex(
      source,
      0,
      cells.tags.values.slice(firstCell, endCell),
      "element",
    );
    const row = place.elements.indexOf(label);
    return row < 0 ? -1 : firstCell + row;
  }

  return [...placed.values()].flatMap((home) => {
    const { scope, firstCell, endCell } = home, { elements, nodes, surfaces } = namedIn(scope);
    reserveFill(source, 0, 256 * (elements.length + nodes.length + surfaces.length), "sets");
    const blocks: DeckBlock[] = [];
    const add = (name: string, select: () => number[]) =>
      blocks.push({ name, select, isExtra: true });
    if (scope.name) {
      add(scope.name, () => Array.from({ length: endCell - firstCell }, (_, k) => firstCell + k));
    }
    for (const set of elements) add(nameOf(scope, set.name), () => idsOf(home, "element", set));
    const taken = new Set(elements.map(({ name }) => name));
    for (const { name, sides } of surfaces) {
      add(
        nameOf(scope, name) + (taken.has(name) ? ":surface" : ""),
        () =>
          [...sides].flatMap(([side, set]) =>
            idsOf(home, "element", set).map((cell) => {
              const face = addSide(cells, cell, side);
              if (face >= 0) return face;
              const expected = `a side of element ${cells.tags.values[cell]}, such as S1`;
              throw deckError(source, `surface ${quote(name)}`, expected, quote(side));
            })
          ),
      );
      taken.add(name);
    }
    for (const set of nodes) {
      add(
        nameOf(scope, set.name) + (taken.has(set.name) ? ":nodes" : ""),
        () =>
          idsOf(home, "node", set).map((node) => {
            cells.nodes.push(node);
            return cells.close(CellType.vertex, -1, 0);
          }),
      );
    }
    return blocks;
  });
}

/** Adds a side of a cell, facing outwards, and gives its id; -1 if the cell has no such side. */
function addSide(cells: CellList, cell: number, side: string): number {
  const ids = cells.nodesOf(cell).slice(), own = cells.types.values[cell];
  let nodes: readonly number[] = [...ids.keys()], type = own;
  if (CELL_DIMENSIONS[own] === 3 || (CELL_DIMENSIONS[own] === 2 && !/^(SPOS|SNEG|)$/.test(side))) {
    const element = elementOfType(own)!,
      { cornerCount } = element,
      isSolid = CELL_DIMENSIONS[own] === 3;
    const k = /^[SE]\d$/.test(side) ? Number(side[1]) - 1 : -1;
    const corners = isSolid
      ? FACE_CORNERS[cornerCount][k]
      : k >= 0 && k < cornerCount && [k, (k + 1) % cornerCount];
    const all = isSolid ? element.faces : element.edges;
    const found = all.findIndex((each) =>
      corners && corners.every((corner) => each.includes(corner))
    );
    if (found < 0) return -1;
    nodes = all[found];
    type = (isSolid ? element.faceTypes : element.edgeTypes)[found];
  }
  for (const node of nodes) cells.nodes.push(ids[node]);
  return cells.close(type, -1, cells.tags.values[cell]);
}
