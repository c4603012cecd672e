// A board is a drawing with grips, which can be moved by mouse, finger or keys. It is drawn anew at each move.

import { element, refill, svgElement } from "../core/dom.js";
import { boundsOf, distance, middleOf, minus, plus, scaled } from "./geometry.js";

/** @import { Point } from "../core/types.js" */

/**
 * @typedef {object} Grip Points are in the board's own units, with y up.
 * @property {string} name It stays the same from one drawing to the next, so that the focus does.
 * @property {string} label
 * @property {Point} at
 * @property {(point: Point) => void} [press] Called when a pointer goes down on it.
 * @property {(point: Point) => void} [move] Called with where `at` has been dragged to.
 * @property {() => void} [drop]
 * @property {(point: Point) => void} [click] Enter and Space do this too.
 * @property {(direction: Point) => void} [nudge] An arrow key does this, or else moves it a little, and drops it.
 * @property {() => void} [remove] Delete does this.
 */

// The width of a board, in the units of its SVG, which are about pixels.
const WIDTH = 400;
const MARGIN = 26;
const WOBBLE = 3;
const NUDGE = 4;
const KNOB = { seen: 7, felt: 16 };
/** @type {Record<string, Point>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Board {
  /** So many units of the SVG make one of the board's own. */
  scale = 1;
  /** @type {Point} */
  middle = [0, 0];
  /** @type {{grip: Grip, from: Point, hasMoved: boolean} | null} */
  #held = null;
  /** @type {WeakMap<EventTarget, Grip>} */
  #grips = new WeakMap();
  #note = element("p", { className: "note", role: "status" });

  /**
   * @param {string} name
   * @param {string} label
   * @param {number} height
   */
  constructor(name, label, height) {
    this.height = height;
    const attributes = { id: name, viewBox: `0 0 ${WIDTH} ${height}`, role: "group", "aria-label": label };
    this.svg = /** @type {SVGSVGElement} */ (svgElement("svg", attributes));
    this.element = element("div", { className: "board" }, this.svg, this.#note);
    this.svg.onpointerdown = (event) => this.#take(event);
    this.svg.onpointermove = (event) => this.#drag(event);
    this.svg.onpointerup = (event) => this.#release(event);
    this.svg.onpointercancel = (event) => this.#release(event);
    this.svg.onkeydown = (event) => this.#press(event);
    // A finger on a grip drags it. Anywhere else, it scrolls the panel.
    this.svg.addEventListener("touchstart", (event) => this.#held && event.preventDefault(), { passive: false });
  }

  get isHeld() {
    return this.#held !== null;
  }

  /**
   * Says something under the board.
   * @param {string} text
   * @param {boolean} isWrong
   */
  say(text, isWrong = false) {
    if (this.#note.textContent !== text) this.#note.textContent = text;
    this.#note.classList.toggle("wrong", isWrong);
  }

  /**
   * Chooses the view so that some points fill it.
   * @param {Point[]} points
   * @param {number} below Units of the SVG to leave free at the bottom.
   */
  fit(points, below = 0) {
    const [low, high] = boundsOf(points);
    const [width, height] = minus(high, low);
    this.scale = Math.min((WIDTH - 2 * MARGIN) / width, (this.height - below - 2 * MARGIN) / height);
    this.middle = minus(middleOf([low, high]), [0, below / 2 / this.scale]);
  }

  /** The lower left and the upper right corner of what is seen. */
  get bounds() {
    const half = scaled([WIDTH, this.height], 1 / 2 / this.scale);
    return [minus(this.middle, half), plus(this.middle, half)];
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  inSvg(point) {
    const [x, y] = scaled(minus(point, this.middle), this.scale);
    return [WIDTH / 2 + x, this.height / 2 - y];
  }

  /**
   * Says whether any of a disc may be seen.
   * @param {Point} middle
   * @param {number} radius
   */
  mayShow(middle, radius) {
    const [low, high] = this.bounds;
    return [0, 1].every((axis) => middle[axis] + radius > low[axis] && middle[axis] - radius < high[axis]);
  }

  /** The transform for a group whose contents are in the board's own units. */
  get transform() {
    return `matrix(${this.scale} 0 0 ${-this.scale} ${this.inSvg([0, 0]).join(" ")})`;
  }

  /**
   * @param {Point[]} points
   * @param {string} className
   * @param {string} [fill] With a fill, the line is closed.
   */
  line(points, className, fill) {
    const placed = points.map((point) => {
      const [x, y] = this.inSvg(point);
      return `${Math.round(10 * x) / 10},${Math.round(10 * y) / 10}`;
    });
    const attributes = { points: placed.join(" "), class: className, fill: fill ?? "none" };
    return svgElement(fill ? "polygon" : "polyline", attributes);
  }

  /**
   * @param {Point} point
   * @param {number} radius In units of the SVG.
   * @param {string} className
   */
  spot(point, radius, className) {
    const [cx, cy] = this.inSvg(point);
    return svgElement("circle", { cx, cy, r: radius, class: className });
  }

  /**
   * @param {Point} point
   * @param {string} text
   */
  caption(point, text) {
    const [x, y] = this.inSvg(point);
    return svgElement("text", { x, y }, text);
  }

  /**
   * Makes some shapes into a grip.
   * @param {Grip} grip
   * @param {...SVGElement} shapes
   */
  grip(grip, ...shapes) {
    const attributes = { class: "grip", role: "button", tabindex: 0, "aria-label": grip.label, "data-grip": grip.name };
    const group = svgElement("g", attributes, ...shapes);
    this.#grips.set(group, grip);
    return group;
  }

  /**
   * Makes a round grip, which is larger to the touch than it looks.
   * @param {Grip} grip
   * @param {string} className
   */
  knob(grip, className = "") {
    return this.grip(grip, this.spot(grip.at, KNOB.felt, "felt"), this.spot(grip.at, KNOB.seen, `knob ${className}`));
  }

  /**
   * Makes all of the board a grip, with a cursor for the keys to move.
   * @param {Omit<Grip, "name">} grip
   */
  surface(grip) {
    const paper = svgElement("rect", { width: WIDTH, height: this.height, class: "felt surface" });
    return this.grip({ name: "surface", ...grip }, paper, this.spot(grip.at, KNOB.seen, "cursor"));
  }

  /** @param {SVGElement[]} shapes */
  draw(shapes) {
    refill(this.svg, ...shapes);
  }

  /** @param {Event} event */
  #groupOf(event) {
    const group = /** @type {Element} */ (event.target).closest(".grip");
    return group instanceof SVGElement ? group : this.svg;
  }

  /**
   * @param {PointerEvent} event
   * @returns {Point}
   */
  #pointOf(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM()?.inverse());
    return plus(this.middle, scaled([x - WIDTH / 2, this.height / 2 - y], 1 / this.scale));
  }

  /** @param {PointerEvent} event */
  #take(event) {
    const group = this.#groupOf(event);
    const grip = this.#grips.get(group);
    if (!grip || this.#held || event.button) return;
    this.svg.setPointerCapture(event.pointerId);
    this.#held = { grip, from: this.#pointOf(event), hasMoved: false };
    grip.press?.(this.#held.from);
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const held = this.#held;
    if (!held || !event.isPrimary) return;
    const point = this.#pointOf(event);
    held.hasMoved ||= distance(point, held.from) * this.scale > WOBBLE;
    if (held.hasMoved) held.grip.move?.(plus(held.grip.at, minus(point, held.from)));
  }

  /** @param {PointerEvent} event */
  #release(event) {
    const held = this.#held;
    if (!held || !event.isPrimary) return;
    this.#held = null;
    if (held.hasMoved && held.grip.drop) held.grip.drop();
    else if (event.type === "pointerup") held.grip.click?.(held.from);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const grip = this.#grips.get(this.#groupOf(event));
    const direction = DIRECTIONS[event.key];
    if (!grip || this.#held) return;
    if (direction && grip.nudge) {
      grip.nudge(direction);
    } else if (direction) {
      grip.move?.(plus(grip.at, scaled(direction, NUDGE / this.scale)));
      grip.drop?.();
    } else if (event.key === "Enter" || event.key === " ") {
      grip.click?.(grip.at);
    } else if (event.key === "Delete" || event.key === "Backspace") {
      grip.remove?.();
    } else {
      return;
    }
    event.preventDefault();
  }
}
