// Which part of the plane is on the screen. Points of the screen are in CSS pixels from its middle, with y down.

import { difference } from "../walker/fixed.js";

/** @import { Tiling } from "../walker/tiling.js" */
/** @import { FixedPoint, Point, Pose } from "../walker/types.js" */
/** @import { Look } from "./look.js" */

// In pixels, the side of a square that is as large as an average tile: at first, and at the least and the most.
const USUAL_TILE = 36;
const SMALLEST_TILE = 2;
const LARGEST_TILE = 1500;

export class View {
  #tiling;
  #look;
  #cos;
  #sin;
  #hand;
  /** @type {FixedPoint} */
  center = [0n, 0n];
  /** Pixels to an edge. */
  scale = 1;

  /**
   * @param {Tiling} tiling
   * @param {Look} look
   */
  constructor(tiling, look) {
    this.#tiling = tiling;
    this.#look = look;
    this.#cos = Math.cos((look.rotate * Math.PI) / 180);
    this.#sin = Math.sin((look.rotate * Math.PI) / 180);
    this.#hand = look.flip ? -1 : 1;
    this.goHome();
  }

  goHome() {
    this.center = this.#tiling.fixed.point(this.#look.center);
    this.scale = USUAL_TILE * Math.sqrt(this.#tiling.table.density);
  }

  /** @type {(shift: Point, scale: number) => Point} */
  toPixels([x, y], scale) {
    return [this.#hand * scale * (this.#cos * x - this.#sin * y), -scale * (this.#sin * x + this.#cos * y)];
  }

  /** @type {(pixels: Point, scale: number) => Point} */
  toPlane(pixels, scale) {
    const x = (this.#hand * pixels[0]) / scale;
    const y = -pixels[1] / scale;
    return [this.#cos * x + this.#sin * y, this.#cos * y - this.#sin * x];
  }

  /**
   * Return the matrix that takes a tile's own frame to pixels, as a canvas and an SVG want it.
   * @type {(pose: Pose, scale: number, middle: Point) => [number, number, number, number, number, number]}
   */
  matrixOf({ x, y, cos, sin }, scale, middle) {
    const [a, b] = this.toPixels([cos, sin], scale);
    const [e, f] = this.toPixels([x, y], scale);
    return [a, b, this.#hand * b, -this.#hand * a, middle[0] + e, middle[1] + f];
  }

  /**
   * Return half the size of a box of the plane that holds a rectangle of pixels, of which half the size is given.
   * @type {(half: Point, scale: number) => Point}
   */
  boxRound([across, down], scale) {
    const [cos, sin] = [this.#cos, this.#sin].map(Math.abs);
    return [(cos * across + sin * down) / scale, (sin * across + cos * down) / scale];
  }

  /** @param {Point} pixels */
  pointAt(pixels) {
    return this.#tiling.fixed.moved(this.center, this.toPlane(pixels, this.scale));
  }

  /** @param {FixedPoint} point */
  pixelsOf(point) {
    return this.toPixels(this.#tiling.fixed.floats(difference(point, this.center)), this.scale);
  }

  /** @param {FixedPoint} point */
  goTo(point) {
    if (this.#tiling.isInReach(point)) this.center = point;
  }

  /** @param {number} scale */
  setScale(scale) {
    const perTile = Math.sqrt(this.#tiling.table.density);
    this.scale = Math.min(Math.max(scale, SMALLEST_TILE * perTile), LARGEST_TILE * perTile);
  }

  /**
   * Move the tiling across the screen.
   * @param {Point} pixels
   */
  drag([x, y]) {
    this.goTo(this.pointAt([-x, -y]));
  }

  /** @type {(factor: number, about: Point) => void} */
  zoom(factor, about) {
    const still = this.pointAt(about);
    this.setScale(this.scale * factor);
    this.goTo(this.#tiling.fixed.moved(still, this.toPlane([-about[0], -about[1]], this.scale)));
  }
}
