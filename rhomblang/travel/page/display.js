// Keeping the page's canvas up to date, a frame at a time.

import { contextOf } from "./painter.js";
import { Squares } from "./squares.js";

/** @import { FixedPoint, Placed } from "../walker/types.js" */
/** @import { Painter } from "./painter.js" */

// How long one frame may spend on new squares, so that dragging stays smooth.
const MILLISECONDS = 6;

export class Display {
  #canvas;
  #painter;
  /** @type {Squares | null} */
  #squares = null;
  /**
   * The last squares that covered the canvas. They show, enlarged or reduced, until new ones are painted.
   * @type {Squares | null}
   */
  #older = null;
  #isWaiting = false;
  /** @type {{ from: FixedPoint, tile: Placed } | null} */
  pointedAt = null;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Painter} painter
   */
  constructor(canvas, painter) {
    this.#canvas = canvas;
    this.#painter = painter;
    new ResizeObserver(() => this.refresh()).observe(canvas);
  }

  refresh() {
    this.#canvas.ariaBusy = "true";
    if (!this.#isWaiting) requestAnimationFrame(() => this.#frame());
    this.#isWaiting = true;
  }

  /** Paint every square again, as new colours need. */
  repaint() {
    this.#squares = null;
    this.refresh();
  }

  #fitCanvas() {
    const canvas = this.#canvas;
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (canvas.width === width && canvas.height === height) return;
    Object.assign(canvas, { width, height });
    this.#squares = null;
  }

  #frame() {
    this.#isWaiting = false;
    this.#fitCanvas();
    if (!this.#squares?.suitTheView) this.#squares = new Squares(this.#painter, devicePixelRatio);
    const isCovered = this.#squares.paintMissing(this.#canvas, MILLISECONDS);
    if (isCovered) this.#older = this.#squares;
    const context = contextOf(this.#canvas);
    context.resetTransform();
    context.clearRect(0, 0, this.#canvas.width, this.#canvas.height);
    if (this.#older !== this.#squares) this.#older?.copyTo(context);
    this.#squares.copyTo(context);
    this.#markPointedTile(context);
    if (isCovered) this.#canvas.ariaBusy = "false";
    else this.refresh();
  }

  /** @param {CanvasRenderingContext2D} context */
  #markPointedTile(context) {
    if (!this.pointedAt) return;
    const { from, tile } = this.pointedAt;
    const { view, look } = this.#painter;
    const [x, y] = view.pixelsOf(from).map((pixels) => pixels * devicePixelRatio);
    const { width, height } = this.#canvas;
    context.setTransform(...view.matrixOf(tile, view.scale * devicePixelRatio, [width / 2 + x, height / 2 + y]));
    context.lineJoin = "round";
    for (const figure of look.layers[0].drawings[tile.kind]?.figures ?? []) {
      // A light line inside a dark one shows on any colour.
      for (const [color, pixels] of Object.entries({ black: 4.5, white: 2 })) {
        context.strokeStyle = color;
        context.lineWidth = pixels / view.scale;
        context.stroke(this.#painter.path(figure.path));
      }
    }
  }
}
