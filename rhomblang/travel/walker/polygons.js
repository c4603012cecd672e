// Polygons in floats. The margins are the library's own, so that points on a side go to the same tile in both.

/** @import { Point, Pose } from "./types.js" */

// A point that is this near to a side is on it.
const ON_LINE = 3.77e-9;
// A tile meets a window only if it reaches this far into it.
const TOUCH = 1e-8;
// Sides that share less than this only meet at a corner.
const DISTINCT = 1e-6;

/** @type {(polygon: Point[], pose: Pose) => Point[]} */
export const posed = (polygon, { x, y, cos, sin }) =>
  polygon.map((corner) => [x + cos * corner[0] - sin * corner[1], y + sin * corner[0] + cos * corner[1]]);

/** @type {(polygon: Point[]) => [Point, Point][]} */
const sidesOf = (polygon) => polygon.map((tail, place) => [tail, polygon[(place + 1) % polygon.length]]);

/**
 * Return twice the area of a triangle, which is positive if the point is to the left of the side.
 * @type {(tail: Point, head: Point, point: Point) => number}
 */
const leftOf = (tail, head, point) =>
  (head[0] - tail[0]) * (point[1] - tail[1]) - (head[1] - tail[1]) * (point[0] - tail[0]);

/** @type {(one: Point, other: Point) => number} */
export const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

/**
 * Say whether a polygon owns the origin. A point on a side belongs to the tile on its right, or else to the one above.
 * @param {Point[]} polygon
 */
export function holdsOrigin(polygon) {
  let windings = 0;
  for (const [tail, head] of sidesOf(polygon)) {
    const rise = Number(head[1] > ON_LINE) - Number(tail[1] > ON_LINE);
    if (rise * leftOf(tail, head, [0, 0]) > ON_LINE * distance(tail, head)) windings += rise;
  }
  return windings > 0;
}

/**
 * Say whether a polygon reaches into a box round the origin, of which `half` is half the width and height.
 * @param {Point[]} polygon
 * @param {Point} half
 */
export function meetsBox(polygon, half) {
  const right = half[0] - TOUCH;
  const top = half[1] - TOUCH;
  let tail = polygon[polygon.length - 1];
  for (const head of polygon) {
    const middleX = (tail[0] + head[0]) / 2;
    const middleY = (tail[1] + head[1]) / 2;
    const armX = head[0] - middleX;
    const armY = head[1] - middleY;
    const boxesMeet = Math.abs(middleX) < right + Math.abs(armX) && Math.abs(middleY) < top + Math.abs(armY);
    const lineMeets = Math.abs(middleX * armY - middleY * armX) <= right * Math.abs(armY) + top * Math.abs(armX);
    if (boxesMeet && lineMeets) return true;
    tail = head;
  }
  // No side reaches in, so the box is wholly inside the polygon or wholly outside.
  const isAround = polygon.some((corner) => corner[0] > 0) && polygon.some((corner) => corner[0] <= 0);
  return isAround && holdsOrigin(polygon);
}

/** @type {(one: [Point, Point], other: [Point, Point]) => boolean} */
function overlap([tail, head], ends) {
  const length = distance(tail, head);
  if (ends.some((end) => Math.abs(leftOf(tail, head, end)) > TOUCH * length)) return false;
  const along = ends.map(([x, y]) => (x - tail[0]) * (head[0] - tail[0]) + (y - tail[1]) * (head[1] - tail[1]));
  const first = Math.max(0, Math.min(...along) / length);
  const last = Math.min(length, Math.max(...along) / length);
  return last - first > DISTINCT;
}

/** @type {(one: Point[], other: Point[]) => boolean} */
export const sharePartOfASide = (one, other) =>
  sidesOf(one).some((own) => sidesOf(other).some((side) => overlap(own, side)));

/**
 * Return the convex hull of some points, by Andrew's monotone chain.
 * @param {Point[]} points
 */
export function hullOf(points) {
  const sorted = [...points].sort((one, other) => one[0] - other[0] || one[1] - other[1]);
  return [sorted, [...sorted].reverse()].flatMap((row) => {
    /** @type {Point[]} */
    const chain = [];
    for (const point of row) {
      while (chain.length > 1 && leftOf(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

/**
 * Return a disc that holds some points. It is round the middle of their box.
 * @param {Point[]} points
 */
export function discRound(points) {
  const [x, y] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return (Math.min(...values) + Math.max(...values)) / 2;
  });
  /** @type {Point} */
  const middle = [x, y];
  return { middle, radius: Math.max(0, ...points.map((point) => distance(point, middle))) };
}
