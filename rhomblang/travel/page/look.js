// What there is to draw round a point, whether on a canvas or in an SVG.

/** @import { Tiling } from "../walker/tiling.js" */
/** @import { FixedPoint, Placed, Point } from "../walker/types.js" */

/**
 * An SVG path with paint. A paint is a colour, "tile" for the tile's own fill, or "line" for the colour of lines.
 * @typedef {{ path: string, fill?: string, stroke?: string, width?: number, sharp?: boolean, even_odd?: boolean }} Figure
 */

/** @typedef {{ figures: Figure[], clip?: string }} Drawing What one layer has on one kind, in that kind's frame. */
/** @typedef {{ name: string, level: number, drawings: (Drawing | null)[] }} Layer */
/** @typedef {{ name: string, fills: string[], line: string, background: string }} Scheme */

/**
 * @typedef {object} Look
 * @property {Layer[]} layers
 * @property {Scheme[]} schemes The file's own colours, and then each palette.
 * @property {string[]} fill_names
 * @property {number[][]} fill_numbers For each kind, its fill in each of some equal parts of a full turn.
 * @property {number} fill_level The level of the supertile whose kind chooses a tile's fill.
 * @property {boolean} seamless Whether fills meet with no line between them.
 * @property {number} margin How far a drawing may reach out of its tile.
 * @property {number} rotate
 * @property {boolean} flip
 * @property {[string, string]} center
 */

// A turn that is on the border between two parts belongs to the later one, whatever the rounding.
const PAST_THE_BORDER = 1e-6;

/** @type {(look: Look, tile: Placed) => number} */
function fillNumberOf(look, tile) {
  let holder = tile;
  for (let level = 0; level < look.fill_level && holder.parent; level++) holder = holder.parent;
  const numbers = look.fill_numbers[holder.kind];
  if (numbers.length === 1) return numbers[0];
  const share = 1 + Math.atan2(holder.sin, holder.cos) / (2 * Math.PI);
  return numbers[Math.floor(share * numbers.length + PAST_THE_BORDER) % numbers.length];
}

/** @type {(paint: string, placed: Placed, look: Look, scheme: Scheme) => string} */
export function colorOf(paint, placed, look, scheme) {
  if (paint === "tile") return scheme.fills[fillNumberOf(look, placed)];
  return paint === "line" ? scheme.line : paint;
}

/**
 * Return each layer with the tiles or supertiles that may show in a box of the plane.
 * @type {(tiling: Tiling, look: Look, center: FixedPoint, half: Point) => [Layer, Placed[]][]}
 */
export function layersIn(tiling, look, center, half) {
  /** @type {Point} */
  const box = [half[0] + look.margin, half[1] + look.margin];
  const [across, up] = box.map((side) => side + tiling.diameter);
  const tiles = tiling.walker.near(center, box).filter(({ x, y }) => Math.abs(x) < across && Math.abs(y) < up);
  return look.layers.map((layer) => [layer, layer.level ? tiling.walker.near(center, box, layer.level) : tiles]);
}
