// The shapes of sides, worked out as `curves.py` does, so that a drag needs no answer from the server.

import { isNear, minus, mirrored, over, plus, scaled, times } from "./geometry.js";

/** @import { Curve, Point, Side } from "../core/types.js" */

const POINTS_TO_A_SPAN = 8;

/** @type {(point: Point) => Point} Turns a point of a side half round the middle of that side. */
export const turned = (point) => minus([1, 0], point);

/** @param {Point[]} points */
export function isSameTurned(points) {
  return points.every((point, at) => isNear(turned(point), points[points.length - 1 - at]));
}

/**
 * Returns points along a curve. A smooth one is the Catmull–Rom spline through its own points.
 * @param {Curve} curve
 * @returns {Point[]}
 */
function sampled({ points, isSmooth }) {
  if (!isSmooth) return points;
  const slopes = points.map((_, at) => {
    const before = Math.max(at - 1, 0);
    const after = Math.min(at + 1, points.length - 1);
    return scaled(minus(points[after], points[before]), 1 / (after - before));
  });
  const spans = points.slice(0, -1).flatMap((start, at) =>
    Array.from({ length: POINTS_TO_A_SPAN }, (_, step) => {
      const t = step / POINTS_TO_A_SPAN;
      const between = plus(scaled(start, (1 + 2 * t) * (1 - t) ** 2), scaled(points[at + 1], t * t * (3 - 2 * t)));
      const pull = plus(scaled(slopes[at], t * (1 - t) ** 2), scaled(slopes[at + 1], t * t * (t - 1)));
      return plus(between, pull);
    }),
  );
  return [...spans, [1, 0]];
}

/**
 * The points along each curve. Hundreds of sides share one.
 * @type {WeakMap<Curve, Point[]>}
 */
const SAMPLES = new WeakMap();

/** How a curve lies on one side of a tile. */
export class Laying {
  /**
   * @param {Side} side
   * @param {Curve} curve
   */
  constructor(side, curve) {
    const [tail, head] = side.sense < 0 ? side.ends.toReversed() : side.ends;
    this.side = side;
    this.curve = curve;
    // A side with no arrow must be the same turned round. Any other curve takes half of it, and its turned copy the rest.
    this.isHalved = side.sense === 0 && !isSameTurned(curve.points);
    this.isSymmetric = side.sense === 0 && !this.isHalved;
    this.start = tail;
    this.chord = scaled(minus(head, tail), this.isHalved ? 1 / 2 : 1);
  }

  /** @param {Point} point */
  onSide(point) {
    return plus(this.start, times(this.chord, this.side.isMirrored ? mirrored(point) : point));
  }

  /** @param {Point} point */
  onCurve(point) {
    const unturned = over(minus(point, this.start), this.chord);
    return this.side.isMirrored ? mirrored(unturned) : unturned;
  }

  /** Returns the shaped side, from its first end to its second. */
  points() {
    const samples = SAMPLES.get(this.curve) ?? sampled(this.curve);
    SAMPLES.set(this.curve, samples);
    const own = samples.map((point) => this.onSide(point));
    if (this.side.sense < 0) return own.reverse();
    if (!this.isHalved) return own;
    const copy = own.slice(0, -1).map((point) => minus(plus(...this.side.ends), point));
    return [...own, ...copy.reverse()];
  }
}
