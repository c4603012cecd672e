// Writing numbers and points as a person would.

/** @import { Point } from "../core/types.js" */

const DENOMINATORS = [1, 2, 3, 4, 5, 6, 8];
const EXACT_WITHIN = 1e-6;

/**
 * @param {number} value
 * @param {string} unitText Empty for a plain fraction.
 */
function fractionText(value, unitText) {
  const below = DENOMINATORS.find((own) => Math.abs(value * own - Math.round(value * own)) < EXACT_WITHIN);
  if (!below) return null;
  const above = Math.round(value * below);
  const multiple = unitText ? `${above}*${unitText}`.replace(/^(-?)1\*/, "$1") : String(above);
  return below === 1 ? multiple : `${multiple}/${below}`;
}

/**
 * Returns the exact text of a number from a square or a triangular grid, or null for any other.
 * @param {number} value
 */
export function exactText(value) {
  return fractionText(value, "") ?? fractionText(value / Math.sqrt(3), "sqrt(3)");
}

/**
 * @param {number} value
 * @param {number} places
 */
export function roundedText(value, places) {
  return String(Number(value.toFixed(places)));
}

/**
 * Writes a point exactly if it can. The compiler moves a child's rounded corners to their exact places.
 * @param {Point} point
 */
export function pointText(point) {
  return `(${point.map((value) => exactText(value) ?? roundedText(value, 4)).join(", ")})`;
}

/** @param {Point[]} corners */
export function cornersText(corners) {
  return `corners (${corners.map(pointText).join(", ")})`;
}
