// The plane at one scale, as painted squares that are kept. Panning then only copies them, however many tiles they hold.

/** @import { Point } from "../walker/types.js" */
/** @import { Painter } from "./painter.js" */

// In the device's own pixels.
const SIDE = 128;
// Squares are kept until there are this many times as many as the screen shows.
const SCREENS_KEPT = 4;
// Floats place squares well enough for this many pixels from where they began.
const FARTHEST_PAN = 1e7;

export class Squares {
  #painter;
  #anchor;
  #scale;
  #sharpness;
  /** @type {Map<string, HTMLCanvasElement>} */
  #painted = new Map();

  /**
   * The squares are for the view's present scale, and have a corner at its present centre.
   * @param {Painter} painter
   * @param {number} sharpness The device's pixels to a CSS pixel.
   */
  constructor(painter, sharpness) {
    this.#painter = painter;
    this.#anchor = painter.view.center;
    this.#scale = painter.view.scale * sharpness;
    this.#sharpness = sharpness;
  }

  /** How much the squares must be enlarged to suit the view. */
  get enlargement() {
    return (this.#painter.view.scale * this.#sharpness) / this.#scale;
  }

  get suitTheView() {
    return this.enlargement === 1 && Math.hypot(...this.#painter.view.pixelsOf(this.#anchor)) <= FARTHEST_PAN;
  }

  /**
   * Return where the anchor is on a canvas. It is at a whole pixel, so that squares are copied with no blur.
   * @type {(canvas: HTMLCanvasElement) => Point}
   */
  #anchorOn(canvas) {
    const [x, y] = this.#painter.view.pixelsOf(this.#anchor);
    return [Math.round(canvas.width / 2 + x * this.#sharpness), Math.round(canvas.height / 2 + y * this.#sharpness)];
  }

  /**
   * List the column and row of each square that shows on a canvas, from its middle outwards.
   * @param {HTMLCanvasElement} canvas
   */
  #showing(canvas) {
    const [left, top] = this.#anchorOn(canvas).map((pixels) => -pixels / SIDE);
    const right = left + canvas.width / SIDE;
    const bottom = top + canvas.height / SIDE;
    /** @type {Point[]} */
    const places = [];
    for (let row = Math.floor(top); row < bottom; row++) {
      for (let column = Math.floor(left); column < right; column++) places.push([column, row]);
    }
    /** @param {Point} place */
    const remoteness = ([column, row]) => Math.hypot(2 * column + 1 - left - right, 2 * row + 1 - top - bottom);
    return places.sort((one, other) => remoteness(one) - remoteness(other));
  }

  /**
   * Paint missing squares for some milliseconds, and say whether the canvas can now be covered.
   * @type {(canvas: HTMLCanvasElement, milliseconds: number) => boolean}
   */
  paintMissing(canvas, milliseconds) {
    const deadline = performance.now() + milliseconds;
    const { tiling, view } = this.#painter;
    const showing = this.#showing(canvas);
    if (this.#painted.size > SCREENS_KEPT * showing.length) {
      const wanted = new Set(showing.map(String));
      this.#painted = new Map([...this.#painted].filter(([place]) => wanted.has(place)));
    }
    for (const place of showing.filter((own) => !this.#painted.has(String(own)))) {
      if (performance.now() > deadline) return false;
      const shift = view.toPlane([(place[0] + 0.5) * SIDE, (place[1] + 0.5) * SIDE], this.#scale);
      const center = tiling.fixed.moved(this.#anchor, shift);
      this.#painted.set(String(place), this.#painter.picture([SIDE, SIDE], center, this.#scale));
    }
    return true;
  }

  /** @param {CanvasRenderingContext2D} context */
  copyTo(context) {
    const { width, height } = context.canvas;
    const [left, top] = this.#anchorOn(context.canvas);
    const side = SIDE * this.enlargement;
    for (const [place, square] of this.#painted) {
      const [column, row] = place.split(",").map(Number);
      const x = Math.round(left + column * side);
      const y = Math.round(top + row * side);
      if (x >= width || y >= height || x + side <= 0 || y + side <= 0) continue;
      context.clearRect(x, y, Math.ceil(side), Math.ceil(side));
      context.drawImage(square, x, y, Math.ceil(side), Math.ceil(side));
    }
  }
}
