/** Bézier cells, whose nodes are control points, and the pyramids of any order. */
import { CellType } from "../cell_types.ts";
import type { Degrees, Element, Interpolation } from "../reference/element.ts";
import { lagrangeNodeOrder } from "../reference/node_order.ts";
import { type Polynomial, spannedInterpolation } from "./interpolations.ts";
import { PolynomialSpace, type Shapes } from "./polynomial_space.ts";

/** r, s and t, then what is left of 1 by the domain's simplex, by s and by t. */
const FORMS = 6;

/** A Bernstein polynomial: a power of each form, and the lattice point that it belongs to. */
interface Term {
  readonly powers: readonly number[];
  readonly scale: number;
  readonly pcoords: number[];
}

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** Each layer of a pyramid is a square of one order less than that below (Chan and Warburton). */
function termsOf(linear: Element, degrees: Degrees): Term[] {
  const { simplexAxes } = linear.domain;
  return lagrangeNodeOrder(linear, degrees).map((point) => {
    const lost = linear.type === CellType.pyramid ? point[2] : 0;
    const orders = [degrees[0] - lost, degrees[1] - lost, degrees[2]];
    const powers = [...point, orders[0], 0, 0];
    let scale = factorial(orders[0]);
    for (let axis = 0; axis < 3; axis++) {
      if (axis < simplexAxes) powers[3] -= point[axis];
      else {
        powers[3 + axis] = orders[axis] - point[axis];
        scale *= factorial(orders[axis]);
      }
    }
    return {
      powers,
      scale: powers.reduce((rest, power) => rest / factorial(power), scale),
      pcoords: point.map((steps, axis) => steps / (orders[axis] || 1)),
    };
  });
}

function shapesOf({ domain }: Element, terms: readonly Term[], order: number): Shapes {
  const { dimension, simplexAxes } = domain, count = terms.length, stride = order + 1;
  const sumsS = +(simplexAxes > 1), sumsT = +(simplexAxes > 2);
  const scales = Float64Array.from(terms, ({ scale }) => scale);
  const places = Int32Array.from(
    terms.flatMap(({ powers }) => powers.map((power, form) => form * stride + power)),
  );
  // [form][power]: the power and its derivative by the form.
  const f = new Float64Array(FORMS * stride).fill(1), df = new Float64Array(FORMS * stride);
  const raise = (form: number, value: number): void => {
    for (let power = 1, at = form * stride; power <= order; power++, at++) {
      f[at + 1] = f[at] * value;
      df[at + 1] = f[at] * power;
    }
  };
  const tabulate = (r: number, s: number, t: number): void => {
    raise(0, r);
    raise(1, s);
    raise(2, t);
    raise(3, 1 - r - sumsS * s - sumsT * t);
    raise(4, 1 - s);
    raise(5, 1 - t);
  };
  return {
    shapeFunctions(r, s, t, out): void {
      tabulate(r, s, t);
      for (let node = 0, at = 0; node < count; node++) {
        let value = scales[node];
        for (let form = 0; form < FORMS; form++) value *= f[places[at++]];
        out[node] = value;
      }
    },
    shapeDerivatives(r, s, t, out): void {
      tabulate(r, s, t);
      for (let node = 0, at = 0; node < count; node++, at += FORMS) {
        const i = places[at], j = places[at + 1], k = places[at + 2];
        const restR = places[at + 3], restS = places[at + 4], restT = places[at + 5];
        const a = scales[node] * f[i] * f[restR], b = f[j] * f[restS], c = f[k] * f[restT];
        const loss = scales[node] * f[i] * df[restR] * b * c;
        out[node] = scales[node] * df[i] * f[restR] * b * c - loss;
        if (dimension < 2) continue;
        out[count + node] = a * (df[j] * f[restS] - f[j] * df[restS]) * c - sumsS * loss;
        if (dimension < 3) continue;
        out[2 * count + node] = a * b * (df[k] * f[restT] - f[k] * df[restT]) - sumsT * loss;
      }
    },
  };
}

/** The Bernstein polynomials on the shape of a linear element, in the order of Lagrange nodes. */
export function bezier(linear: Element, degrees: Degrees): Interpolation {
  const terms = termsOf(linear, degrees), space = new PolynomialSpace(linear.domain, degrees);
  const shapes = shapesOf(linear, terms, Math.max(...degrees));
  const lattice = Float64Array.from(space.points.flatMap((point) => space.pcoordsOf(point)));
  const values = new Float64Array(terms.length);
  return {
    nodes: Float64Array.from(terms.flatMap(({ pcoords }) => pcoords)),
    degrees,
    space,
    toSpace(atNodes, out): void {
      for (let at = 0; at < lattice.length; at += 3) {
        shapes.shapeFunctions(lattice[at], lattice[at + 1], lattice[at + 2], values);
        out[at] = out[at + 1] = out[at + 2] = 0;
        for (let node = 0; node < values.length; node++) {
          for (let k = 0; k < 3; k++) out[at + k] += values[node] * atNodes[3 * node + k];
        }
      }
    },
    ...shapes,
  };
}

/** The functions of the Bézier pyramid, combined so that each is 1 at its own node alone. */
export function lagrangePyramid(pyramid: Element, degrees: Degrees): Interpolation {
  const terms = termsOf(pyramid, degrees);
  const span = terms.map(({ powers: [i, j, k, l, m, n], scale }): Polynomial => (r, s, t) =>
    scale * r ** i * s ** j * t ** k * (1 - r) ** l * (1 - s) ** m * (1 - t) ** n
  );
  const space = new PolynomialSpace(pyramid.domain, degrees);
  return spannedInterpolation(space, degrees, terms.map(({ pcoords }) => pcoords), span);
}
