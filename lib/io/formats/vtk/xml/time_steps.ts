/** Arrays that hold for some time steps only, which their attribute `TimeStep` lists. */
import { groupBy } from "../../../../core/arrays.ts";
import { quote, type Source } from "../../../source/source.ts";
import { chooseStep } from "../../selection.ts";
import type { XmlElement } from "./document.ts";

const MOST_UNTIMED_STEPS = 1 << 20;

/** The time of each step: `TimeValues`, or else its index. Empty if no array names a step. */
export function timesOf(source: Source, dataset: XmlElement): number[] {
  const last = sectionsOf(dataset).flatMap(({ children }) => children)
    .flatMap((array) => stepsOf(source, array)).reduce((a, b) => Math.max(a, b), -1);
  if (last < 0) return [];
  const times = numbersIn(source, dataset, "TimeValues", Number.isFinite);
  return last < times.length ? times : Array.from({ length: last + 1 }, (_, step) => step);
}

/** Takes the arrays of other steps out of the document. An array holds until its next version. */
export function keepChosenStep(source: Source, dataset: XmlElement): void {
  const count = timesOf(source, dataset).length;
  const step = source.options.step === undefined ? 0 : chooseStep(source, count);
  if (count === 0) return;
  for (const { name: section, children } of sectionsOf(dataset)) {
    const ageOf = (array: XmlElement): number =>
      stepsOf(source, array).reduce(
        (age, own) => own > step ? age : Math.min(age, step - own),
        Infinity,
      );
    const timed = children.filter((array) => stepsOf(source, array).length > 0);
    const stale = new Set<XmlElement>();
    const nameOf = (array: XmlElement) => section === "Points" ? "" : array.attributes.Name;
    for (const versions of groupBy(timed, nameOf).values()) {
      const least = versions.reduce((age, array) => Math.min(age, ageOf(array)), Infinity);
      for (const array of versions) {
        if (least === Infinity || ageOf(array) > least) stale.add(array);
      }
    }
    const kept = children.filter((array) => !stale.has(array));
    children.length = 0;
    for (const array of kept) children.push(array);
  }
}

function sectionsOf({ children }: XmlElement): XmlElement[] {
  return children.flatMap((child) => child.name === "Piece" ? child.children : child);
}

function stepsOf(source: Source, array: XmlElement): number[] {
  const isStep = (x: number): boolean => Number.isInteger(x) && x >= 0 && x < MOST_UNTIMED_STEPS;
  return numbersIn(source, array, "TimeStep", isStep);
}

function numbersIn(
  source: Source,
  element: XmlElement,
  name: string,
  fits: (x: number) => boolean,
): number[] {
  const text = element.attributes[name]?.trim(),
    numbers = text ? text.split(/\s+/).map(Number) : [];
  if (numbers.every(fits)) return numbers;
  throw source.error(element.at, `a list of steps or times as ${name}`, quote(text!));
}
