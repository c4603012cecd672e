// Points and polygons, in floats. They only guide the hand: the compiler works out the exact places.

/** @import { Point } from "../core/types.js" */

// The server rounds what it sends, and a person may round a child's corners.
export const NEAR = 2e-3;

/** @type {(one: Point, other: Point) => Point} */
export const plus = (one, other) => [one[0] + other[0], one[1] + other[1]];
/** @type {(one: Point, other: Point) => Point} */
export const minus = (one, other) => [one[0] - other[0], one[1] - other[1]];
/** @type {(point: Point, factor: number) => Point} */
export const scaled = (point, factor) => [point[0] * factor, point[1] * factor];
/** @type {(point: Point) => Point} */
export const mirrored = (point) => [point[0], -point[1]];
/** @type {(one: Point, other: Point) => number} */
export const dot = (one, other) => one[0] * other[0] + one[1] * other[1];
/** @type {(one: Point, other: Point) => number} */
export const cross = (one, other) => one[0] * other[1] - one[1] * other[0];
/** @type {(one: Point, other: Point) => Point} The product of two complex numbers. */
export const times = (one, other) => [dot(one, mirrored(other)), cross(mirrored(one), other)];
/** @type {(one: Point, other: Point) => Point} */
export const over = (one, other) => scaled(times(one, mirrored(other)), 1 / dot(other, other));
/** @type {(point: Point) => number} */
export const lengthOf = (point) => Math.hypot(...point);
/** @type {(point: Point) => number} */
export const angleOf = (point) => Math.atan2(point[1], point[0]);
/** @type {(angle: number) => Point} */
export const unitAt = (angle) => [Math.cos(angle), Math.sin(angle)];
/** @type {(one: Point, other: Point) => number} */
export const distance = (one, other) => lengthOf(minus(one, other));
/** @type {(one: Point, other: Point) => boolean} */
export const isNear = (one, other) => distance(one, other) < NEAR;
/** @type {(points: Point[]) => Point} */
export const middleOf = (points) => scaled(points.reduce(plus), 1 / points.length);
/** @type {(corners: Point[]) => [Point, Point][]} */
export const sidesOf = (corners) => corners.map((tail, at) => [tail, corners[(at + 1) % corners.length]]);
/** @type {(corners: Point[]) => number} It is negative if the corners run clockwise. */
export const areaOf = (corners) => sidesOf(corners).reduce((sum, [tail, head]) => sum + cross(tail, head), 0) / 2;

/**
 * Returns the lower left and the upper right corner of the box round some points.
 * @param {Point[]} points
 * @returns {[Point, Point]}
 */
export function boundsOf(points) {
  const low = points.reduce((one, other) => [Math.min(one[0], other[0]), Math.min(one[1], other[1])]);
  const high = points.reduce((one, other) => [Math.max(one[0], other[0]), Math.max(one[1], other[1])]);
  return [low, high];
}

/** @type {(points: Point[]) => number} The length of the diagonal of their box. */
export const sizeOf = (points) => distance(...boundsOf(points));

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} costOf
 * @returns {T | undefined}
 */
export function least(items, costOf) {
  const costs = items.map(costOf);
  return items[costs.indexOf(Math.min(...costs))];
}

/**
 * @param {Point} point
 * @param {[Point, Point]} segment
 */
export function distanceToSegment(point, [tail, head]) {
  const along = minus(head, tail);
  const share = dot(minus(point, tail), along) / (dot(along, along) || 1);
  return distance(point, plus(tail, scaled(along, Math.min(Math.max(share, 0), 1))));
}

/**
 * Returns the part of a polygon that lies to the left of a line.
 * @param {Point[]} corners
 * @param {[Point, Point]} line
 */
function leftOf(corners, [start, end]) {
  /** @param {Point} point */
  const heightOf = (point) => cross(minus(end, start), minus(point, start));
  return sidesOf(corners).flatMap(([tail, head]) => {
    const tailHeight = heightOf(tail);
    const headHeight = heightOf(head);
    const kept = tailHeight >= 0 ? [tail] : [];
    if (tailHeight * headHeight >= 0) return kept;
    return [...kept, plus(tail, scaled(minus(head, tail), tailHeight / (tailHeight - headHeight)))];
  });
}

/**
 * Returns the area that two polygons share. Either may be concave, since the second is taken as a fan of triangles,
 * of which some count negative.
 * @param {Point[]} one
 * @param {Point[]} other
 */
export function sharedArea(one, other) {
  let total = 0;
  for (const [tail, head] of sidesOf(other).slice(1, -1)) {
    const sign = Math.sign(areaOf([other[0], tail, head]));
    const triangle = sign > 0 ? [other[0], tail, head] : [other[0], head, tail];
    total += sign * areaOf(sidesOf(triangle).reduce(leftOf, one));
  }
  return Math.abs(total);
}

/**
 * @param {[Point, Point]} one
 * @param {[Point, Point]} other
 * @returns {Point | null}
 */
function meetingOf([start, end], [otherStart, otherEnd]) {
  const along = minus(end, start);
  const otherAlong = minus(otherEnd, otherStart);
  const turn = cross(along, otherAlong);
  if (Math.abs(turn) <= NEAR * lengthOf(along) * lengthOf(otherAlong)) return null;
  const apart = minus(otherStart, start);
  const shares = [cross(apart, otherAlong) / turn, cross(apart, along) / turn];
  return shares.every((share) => share >= 0 && share <= 1) ? plus(start, scaled(along, shares[0])) : null;
}

/**
 * Returns the points at which a closed outline meets itself.
 * @param {Point[]} corners
 */
export function crossingsOf(corners) {
  const sides = sidesOf(corners);
  /** @type {Point[]} */
  const found = [];
  for (const [first, side] of sides.entries()) {
    const [tail, head] = side;
    const end = first ? sides.length : sides.length - 1;
    for (let second = first + 2; second < end; second++) {
      const other = sides[second];
      // Nearly all pairs are told apart by x alone, which keeps a drag smooth.
      if (Math.max(tail[0], head[0]) < Math.min(other[0][0], other[1][0])) continue;
      if (Math.min(tail[0], head[0]) > Math.max(other[0][0], other[1][0])) continue;
      const meeting = meetingOf(side, other);
      if (meeting) found.push(meeting);
    }
  }
  return found;
}

/**
 * Leaves out the points of a line that it passes close to anyway, by Ramer, Douglas and Peucker's method.
 * @param {Point[]} points
 * @param {number} tolerance
 * @returns {Point[]}
 */
export function thinned(points, tolerance) {
  if (points.length < 3) return points;
  /** @type {[Point, Point]} */
  const chord = [points[0], points[points.length - 1]];
  const distances = points.map((point) => distanceToSegment(point, chord));
  const farthest = distances.indexOf(Math.max(...distances));
  if (distances[farthest] <= tolerance) return chord;
  const before = thinned(points.slice(0, farthest + 1), tolerance);
  return [...before.slice(0, -1), ...thinned(points.slice(farthest), tolerance)];
}
