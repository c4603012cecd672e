// The grids on which tiles are drawn.

/** @import { Point } from "../core/types.js" */

import { distance, isNear, least } from "./geometry.js";

const MOST_POINTS = 1500;

export class Grid {
  /**
   * @param {number} rowHeight
   * @param {number} rowShift How far each row is shifted along the one below it.
   */
  constructor(rowHeight, rowShift) {
    this.rowHeight = rowHeight;
    this.rowShift = rowShift;
  }

  /**
   * @param {number} row
   * @param {number} x
   * @returns {Point}
   */
  #nearestInRow(row, x) {
    const shift = row * this.rowShift;
    return [Math.round(x - shift) + shift, row * this.rowHeight];
  }

  /** @param {Point} point */
  nearest(point) {
    const rows = [Math.floor, Math.ceil].map((round) => round(point[1] / this.rowHeight));
    const candidates = rows.map((row) => this.#nearestInRow(row, point[0]));
    return least(candidates, (candidate) => distance(candidate, point)) ?? point;
  }

  /** @param {Point} point */
  has(point) {
    return isNear(this.nearest(point), point);
  }

  /**
   * Returns the next point in the direction of an arrow key. Going up and then down leads back.
   * @param {Point} point
   * @param {Point} direction
   */
  beside(point, [right, up]) {
    return this.nearest([point[0] + right + up * this.rowShift, point[1] + up * this.rowHeight]);
  }

  /**
   * Returns the points in a box, or none if they would be too many to tell apart.
   * @param {Point[]} bounds
   */
  pointsIn([low, high]) {
    if ((high[0] - low[0]) * (high[1] - low[1]) > MOST_POINTS) return [];
    const points = [];
    for (let row = Math.ceil(low[1] / this.rowHeight); row * this.rowHeight <= high[1]; row++) {
      for (let x = low[0]; x < high[0] + 1; x++) points.push(this.#nearestInRow(row, x));
    }
    return points;
  }
}

/** @type {Record<string, Grid>} */
export const GRIDS = { Squares: new Grid(1, 0), Triangles: new Grid(Math.sqrt(3) / 2, 1 / 2) };
