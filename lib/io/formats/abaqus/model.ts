/** An Abaqus model as its keywords build it, with the labels of the file. */
import { Growable } from "../../../core/growable.ts";
import { CellList } from "../decks/cell_list.ts";
import { type Frame, GLOBAL_FRAME } from "../decks/frames.ts";
import { NodeList } from "../decks/node_list.ts";

/** Labels of nodes or elements. */
export class LabelSet {
  /** By the upper-case name of their instance; "" stands for the scope that has the set. */
  readonly labels = new Map<string, Growable<Int32Array>>();

  constructor(readonly name: string) {}

  of(instance = ""): Growable<Int32Array> {
    if (!this.labels.has(instance)) this.labels.set(instance, new Growable(Int32Array));
    return this.labels.get(instance)!;
  }
}

/** Sides of elements: a set of them for each side's name, such as S3. */
export interface Surface {
  readonly name: string;
  readonly sides: Map<string, LabelSet>;
}

export type SetKind = "node" | "element";

/** A part, an instance, or all that lies outside them. Names are keyed in upper case. */
export class Scope {
  readonly nodes = new NodeList();
  /** Their nodes are labels, or -1 - k for `foreignNodes[k]`. */
  readonly cells = new CellList();
  /** Nodes of instances, such as "Bolt-1.17". */
  readonly foreignNodes: string[] = [];
  /** One for each *ELEMENT. */
  readonly blocks: { type: string; set?: LabelSet }[] = [];
  readonly sets: Record<SetKind, Map<string, LabelSet>> = { node: new Map(), element: new Map() };
  readonly surfaces = new Map<string, Surface>();
  /** Where an instance is put. */
  frame: Frame = GLOBAL_FRAME;

  constructor(readonly name: string, readonly part?: Scope) {}

  /** The set of this name, made if it is new. */
  set(kind: SetKind, name: string): LabelSet {
    const sets = this.sets[kind], key = name.toUpperCase();
    if (!sets.has(key)) sets.set(key, new LabelSet(name));
    return sets.get(key)!;
  }

  findSet(kind: SetKind, name: string): LabelSet | undefined {
    return this.sets[kind].get(name.toUpperCase()) ?? this.part?.findSet(kind, name);
  }
}

export interface Model {
  readonly top: Scope;
  readonly parts: Map<string, Scope>;
  readonly instances: Map<string, Scope>;
  /** What to warn of. */
  readonly skipped: Set<string>;
}

/** "Bolt-1.17" as the instance in upper case and the rest; the instance is "" if there is none. */
export function splitName(name: string): [instance: string, own: string] {
  const dot = name.lastIndexOf(".");
  return [name.slice(0, Math.max(dot, 0)).toUpperCase(), name.slice(dot + 1)];
}
