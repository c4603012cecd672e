// What is left to fill of an enlarged tile, the places where a child fits into it, and a search that finishes it.

import {
  areaOf,
  distance,
  distanceToSegment,
  isNear,
  least,
  lengthOf,
  minus,
  mirrored,
  NEAR,
  over,
  plus,
  scaled,
  sharedArea,
  sidesOf,
  sizeOf,
  times,
} from "./geometry.js";

/** @import { Child, Point, Tile } from "../core/types.js" */
/** @typedef {[Point, Point]} Segment */

// A child may stick out or overlap by this share of its area, since its neighbours' corners may be rounded.
const SLACK = 0.01;
const SEARCH_MILLISECONDS = 1500;

/** @param {Child} child */
export function isMirrored(child) {
  return areaOf(child.corners) < 0;
}

/** @param {Point[]} corners */
function anticlockwise(corners) {
  return areaOf(corners) < 0 ? corners.toReversed() : corners;
}

/**
 * @param {Segment} segment
 * @param {Point[]} points
 * @returns {Segment[]}
 */
function splitAt(segment, points) {
  const [tail, head] = segment;
  const inner = points.filter((point) => distanceToSegment(point, segment) < NEAR && !isNear(point, head));
  const stops = [tail, ...inner.sort((one, other) => distance(tail, one) - distance(tail, other)), head];
  return sidesOf(stops)
    .slice(0, -1)
    .filter(([start, end]) => !isNear(start, end));
}

/**
 * Returns each way of laying a tile on the left of a segment, with a corner at one of its ends and a side along it.
 * @param {Tile} tile
 * @param {Segment} segment
 * @param {0 | 1} end
 * @returns {Child[]}
 */
function laidAlong(tile, segment, end) {
  const along = minus(segment[1], segment[0]);
  return [tile.corners, tile.corners.map(mirrored)].flatMap((corners) =>
    sidesOf(anticlockwise(corners)).map((side) => {
      const ratio = over(along, minus(side[1], side[0]));
      const turn = scaled(ratio, 1 / lengthOf(ratio));
      const placed = corners.map((corner) => plus(segment[end], times(turn, minus(corner, side[end]))));
      return { tile: tile.name, corners: placed };
    }),
  );
}

/**
 * @param {Child} one
 * @param {Child} other
 */
export function isSamePlace(one, other) {
  return one.tile === other.tile && one.corners.every((corner, at) => isNear(corner, other.corners[at] ?? [NaN, NaN]));
}

/** The part of a parent that its children leave free. */
export class Gap {
  /**
   * @param {Point[]} parent
   * @param {Child[]} children
   */
  constructor(parent, children) {
    this.parent = parent;
    this.children = children;
  }

  /** The share of the parent's area that is left. */
  get share() {
    const filled = this.children.reduce((sum, child) => sum + Math.abs(areaOf(child.corners)), 0);
    return 1 - filled / areaOf(this.parent);
  }

  get isFilled() {
    return Math.abs(this.share) < NEAR;
  }

  /** Returns its outline, as segments that have it on their left. */
  outline() {
    const holes = this.children.map((child) => anticlockwise(child.corners).toReversed());
    const rings = [this.parent, ...holes];
    const corners = rings.flat();
    const pieces = rings.flatMap(sidesOf).flatMap((side) => splitAt(side, corners));
    return pieces.filter(([tail, head]) => !pieces.some(([start, end]) => isNear(start, head) && isNear(end, tail)));
  }

  /** @param {Child} child */
  holds({ corners }) {
    const area = Math.abs(areaOf(corners));
    if (sharedArea(corners, this.parent) < area * (1 - SLACK)) return false;
    const size = sizeOf(corners);
    return this.children.every((other) => {
      const isFar = distance(corners[0], other.corners[0]) > size + sizeOf(other.corners);
      return isFar || sharedArea(corners, other.corners) < area * SLACK;
    });
  }

  /**
   * Returns the places in which a tile fits, against a corner and a side of the outline.
   * @param {Tile} tile
   */
  placesFor(tile) {
    /** @type {Child[]} */
    const places = [];
    for (const segment of this.outline()) {
      for (const child of [...laidAlong(tile, segment, 0), ...laidAlong(tile, segment, 1)]) {
        if (!places.some((known) => isSamePlace(known, child)) && this.holds(child)) places.push(child);
      }
    }
    return places.sort((one, other) => Number(isMirrored(one)) - Number(isMirrored(other)));
  }

  /**
   * Returns children that fill it, or null if none were found in time.
   * Its lowest corner is convex, so some child must have a corner there, and each that fits is tried.
   * @param {Tile[]} tiles
   * @param {number} deadline
   * @returns {Child[] | null}
   */
  filling(tiles, deadline = performance.now() + SEARCH_MILLISECONDS) {
    if (this.isFilled) return [];
    const lowest = least(this.outline(), ([tail]) => tail[1] + NEAR * tail[0]);
    if (!lowest || performance.now() > deadline) return null;
    const tried = tiles.flatMap((tile) => laidAlong(tile, lowest, 0)).filter((child) => this.holds(child));
    for (const [at, child] of tried.entries()) {
      // A symmetric tile covers the same ground in several ways, and what is left is the same each time.
      const coversSame = tried.slice(0, at).some((earlier) => hasSameCorners(earlier, child));
      const rest = coversSame ? null : new Gap(this.parent, [...this.children, child]).filling(tiles, deadline);
      if (rest) return [child, ...rest];
    }
    return null;
  }
}

/**
 * @param {Child} one
 * @param {Child} other
 */
function hasSameCorners(one, other) {
  const isShared = (/** @type {Point} */ corner) => other.corners.some((own) => isNear(own, corner));
  return one.corners.length === other.corners.length && one.corners.every(isShared);
}
