// Painting a part of the plane on a canvas.

import { colorOf, layersIn } from "./look.js";

/** @import { Tiling } from "../walker/tiling.js" */
/** @import { FixedPoint, Placed, Point } from "../walker/types.js" */
/** @import { Drawing, Look, Scheme } from "./look.js" */
/** @import { View } from "./view.js" */

// A fill is stroked in its own colour, so many pixels wide, or the background would show between it and the next.
const SEAM = 0.8;
// As in an SVG. A canvas has its own default.
const MITRE_LIMIT = 4;

/** @param {HTMLCanvasElement} canvas */
export const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

export class Painter {
  /** @type {Map<string, Path2D>} */
  #paths = new Map();

  /**
   * @param {Tiling} tiling
   * @param {Look} look
   * @param {View} view
   */
  constructor(tiling, look, view) {
    this.tiling = tiling;
    this.look = look;
    this.view = view;
    this.scheme = structuredClone(look.schemes[0]);
  }

  /** @param {string} text */
  path(text) {
    const path = this.#paths.get(text) ?? new Path2D(text);
    this.#paths.set(text, path);
    return path;
  }

  /** @type {(context: CanvasRenderingContext2D, drawing: Drawing, placed: Placed, scale: number) => void} */
  #draw(context, drawing, placed, scale) {
    if (drawing.clip) {
      context.save();
      context.clip(this.path(drawing.clip));
    }
    for (const figure of drawing.figures) {
      const path = this.path(figure.path);
      if (figure.fill) {
        context.fillStyle = colorOf(figure.fill, placed, this.look, this.scheme);
        context.fill(path, figure.even_odd ? "evenodd" : "nonzero");
      }
      const stroke = figure.fill === "tile" && this.look.seamless ? "tile" : figure.stroke;
      if (stroke) {
        context.strokeStyle = colorOf(stroke, placed, this.look, this.scheme);
        context.lineWidth = figure.width ?? SEAM / scale;
        context.lineJoin = figure.sharp ? "miter" : "round";
        context.lineCap = figure.sharp ? "butt" : "round";
        context.stroke(path);
      }
    }
    if (drawing.clip) context.restore();
  }

  /**
   * Return a new canvas of some size, which shows the plane round a point.
   * @type {(size: Point, center: FixedPoint, scale: number) => HTMLCanvasElement}
   */
  picture([width, height], center, scale) {
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const context = contextOf(canvas);
    context.miterLimit = MITRE_LIMIT;
    context.fillStyle = this.scheme.background;
    context.fillRect(0, 0, width, height);
    /** @type {Point} */
    const middle = [width / 2, height / 2];
    const half = this.view.boxRound([middle[0] + SEAM, middle[1] + SEAM], scale);
    for (const [layer, items] of layersIn(this.tiling, this.look, center, half)) {
      for (const placed of items) {
        const drawing = layer.drawings[placed.kind];
        if (!drawing) continue;
        context.setTransform(...this.view.matrixOf(placed, scale, middle));
        this.#draw(context, drawing, placed, scale);
      }
    }
    return canvas;
  }
}
