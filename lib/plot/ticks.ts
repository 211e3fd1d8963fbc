/** Room for tick labels, which get long at map coordinates and in narrow ranges of large values. */

const CHARACTER_PIXELS = 6;
/** About the most ticks that an axis gets. */
const MOST_TICKS = 16;

/** How the ticks of a linear scale are labelled. */
export interface TickLabels {
  /** SI prefixes (2M, 5µ) where values are very large or small and that is much shorter. */
  readonly tickFormat?: string;
  /** The longest label in pixels, roughly. */
  readonly width: number;
}

/** The labels for a scale that spans these values. */
export function tickLabels(values: Iterable<number>): TickLabels {
  let least = Infinity, most = -Infinity;
  for (const value of values) {
    if (Number.isFinite(value)) {
      least = Math.min(least, value);
      most = Math.max(most, value);
    }
  }
  const largest = Math.max(-least, most);
  if (!(largest > 0)) return { width: 0 };
  // The places of the first and the last digit that differ from zero.
  const [first, last] = [largest, (most - least || largest) / MOST_TICKS]
    .map((value) => Math.floor(Math.log10(value)));
  const length = (unit: number): number => {
    const whole = Math.max(0, first - unit), decimals = Math.max(0, unit - last);
    return +(least < 0) + 1 + whole + Math.floor(whole / 3) + (decimals && decimals + 1);
  };
  const plain = length(0), prefixed = length(3 * Math.floor(first / 3)) + 1;
  return (largest >= 1e5 || largest < 1e-3) && prefixed + 2 < plain
    ? { tickFormat: "~s", width: CHARACTER_PIXELS * prefixed }
    : { width: CHARACTER_PIXELS * plain };
}

/** The margin that holds the labels to the left of an axis, with their ticks. */
export function marginFor({ width }: TickLabels): number {
  return Math.max(48, width + 12);
}

/** The distance between ticks side by side. Round values may bring them a third closer. */
export function spacingFor({ width }: TickLabels, usual: number): number {
  return Math.max(usual, 1.6 * (width + CHARACTER_PIXELS));
}
