// What the pen and the stamps add to a motif.

import { plus, scaled, thinned } from "./geometry.js";
import { roundedText } from "./numbers.js";

/** @import { PaintedPath, Point } from "../core/types.js" */

const PLACES = 3;
const EYE_WHITE = "#ffffff";

/** @type {(value: number) => string} */
const numberText = (value) => roundedText(value, PLACES);
/** @type {(point: Point) => string} */
const pairText = (point) => point.map(numberText).join(" ");

/**
 * @param {Point} middle
 * @param {number} radius
 * @param {string} fill
 * @returns {PaintedPath}
 */
export function disc(middle, radius, fill) {
  const arc = `A ${pairText([radius, radius])} 0 1 0`;
  const [left, right] = [-radius, radius].map((shift) => pairText(plus(middle, [shift, 0])));
  const subpaths = `M ${left} ${arc} ${right} ${arc} ${left} Z`;
  return { subpaths, fill, stroke: null, width: 0, sharp: false, even_odd: false };
}

/**
 * @param {Point} middle
 * @param {number} radius
 * @param {string} color
 */
export function eye(middle, radius, color) {
  const pupil = plus(middle, scaled([0.25, 0.1], radius));
  return [disc(middle, 1.15 * radius, color), disc(middle, radius, EYE_WHITE), disc(pupil, radius / 2, color)];
}

/**
 * @param {Point[]} points
 * @param {number} width
 * @param {string} color
 * @returns {PaintedPath}
 */
export function stroke(points, width, color) {
  const [first, ...others] = thinned(points, width / 6).map(pairText);
  const subpaths = `M ${first} L ${others.join(" ") || first}`;
  return { subpaths, fill: null, stroke: color, width, sharp: false, even_odd: false };
}

/**
 * Returns one of those as a line of a `motif` block.
 * @param {PaintedPath} path
 */
export function lineOf({ subpaths, fill, stroke, width }) {
  const paint = fill ? `fill "${fill}"` : `stroke ${numberText(width)} "${stroke}"`;
  return `path "${subpaths}" ${paint}`;
}
