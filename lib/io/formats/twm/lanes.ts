/** Everything but connectivity is stored as lanes: one whole number per row, less its prediction. */
import { type Coder, newContexts } from "../../../codec/bytes/range_coder.ts";
import { predict, Predictor, type Surroundings } from "./predictors.ts";

/** The numbers of a lane are at least -2^40 and below 2^40. */
export const LANE_BOUND = 2 ** 40;

// A residual's width in bits is coded down a binary tree, one tree for each recent width.
const WIDTHS = 64;
const SIGNS = WIDTHS * WIDTHS;
const SECOND_BITS = SIGNS + WIDTHS;
const POWERS = Float64Array.from({ length: WIDTHS }, (_, k) => 2 ** k);

const SAMPLED_ROWS = 4096;

/** Codes the lanes of one column, which share their contexts. */
export class LaneCoder {
  readonly #coder: Coder;
  readonly #surroundings: Surroundings;
  readonly #contexts = newContexts(SECOND_BITS + WIDTHS);

  constructor(coder: Coder, surroundings: Surroundings) {
    this.#coder = coder;
    this.#surroundings = surroundings;
  }

  write(lane: Float64Array): void {
    const costs = Object.values(Predictor).map((predictor) => this.#cost(predictor, lane));
    this.#code(costs.indexOf(Math.min(...costs)), lane);
  }

  /** A damaged stream may give numbers outside the bounds of a lane. */
  read(rows: number): Float64Array {
    const lane = new Float64Array(rows);
    this.#code(0, lane);
    return lane;
  }

  /** About how many bits a sample of the rows takes. */
  #cost(predictor: number, lane: Float64Array): number {
    let bits = 0;
    for (let row = 0, step = (lane.length / SAMPLED_ROWS) | 1; row < lane.length; row += step) {
      bits += widthOf(Math.abs(lane[row] - predict(predictor, this.#surroundings, lane, row)));
    }
    return bits;
  }

  #code(chosen: number, lane: Float64Array): void {
    const coder = this.#coder, contexts = this.#contexts, predictor = coder.raw(2, chosen);
    // Four times a running mean of the widths.
    for (let row = 0, recent = 0; row < lane.length; row++) {
      const guess = predict(predictor, this.#surroundings, lane, row);
      const residual = lane[row] - guess, size = Math.abs(residual), given = widthOf(size);
      const tree = WIDTHS * (recent >> 2);
      let node = 1;
      for (let k = 5; k >= 0; k--) {
        node += node + coder.bit(contexts, tree + node, (given >> k) & 1);
      }
      const width = node - WIDTHS;
      recent = (recent >> 1) + 2 * width;
      if (width === 0) {
        lane[row] = guess;
        continue;
      }
      const sign = 1 - 2 * coder.bit(contexts, SIGNS + width, +(residual < 0));
      let value = 1, left = width - 1;
      if (left > 0) {
        value = 2 + coder.bit(contexts, SECOND_BITS + width, (size / POWERS[--left]) & 1);
      }
      while (left > 0) {
        const take = Math.min(8, left), mask = (1 << take) - 1;
        value = value * (mask + 1) + coder.raw(take, (size / POWERS[left -= take]) & mask);
      }
      lane[row] = guess + sign * value;
    }
  }
}

function widthOf(size: number): number {
  return size < 2 ** 32 ? 32 - Math.clz32(size) : 64 - Math.clz32(size / 2 ** 32);
}
