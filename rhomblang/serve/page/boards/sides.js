// The boards on which a side is dragged into shape, while every side that must match it follows.

import { button, element, refill, toggle } from "../core/dom.js";
import { Board } from "./board.js";
import { Laying, turned } from "./curves.js";
import { areaOf, crossingsOf, distance, middleOf, minus, plus, scaled } from "./geometry.js";
import { roundedText } from "./numbers.js";

/** @import { Curve, Point, Shapes, Side } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */

/** @type {Curve} */
const STRAIGHT = { points: [0, 0.2, 0.4, 0.6, 0.8, 1].map((x) => [x, 0]), isSmooth: true };
const PLACES = 3;
// The close view reaches so many side lengths from the middle of the side.
const REACH = 0.6;

/** @param {Curve} curve */
function curveText({ points, isSmooth }) {
  const listed = points.map((point) => `(${point.map((value) => roundedText(value, PLACES)).join(", ")})`);
  return `(${listed.join(", ")})${isSmooth ? " smooth" : ""}`;
}

/**
 * Returns text that is the same for tiles that would cross themselves alike.
 * @param {Side[]} sides
 */
function likenessOf(sides) {
  const area = Math.abs(areaOf(sides.map((side) => side.ends[0]))).toFixed(PLACES);
  return JSON.stringify([area, sides.map(({ curve, isMirrored, sense }) => [curve, isMirrored, sense])]);
}

export class SideBoards {
  #close = new Board("side-board", "One side, close up", 280);
  #whole = new Board("outline-board", "The tile among its neighbours", 250);
  #tools = element("div", { className: "tools" });
  element = element("div", {}, this.#close.element, this.#tools, this.#whole.element);
  /** @type {Shapes} */
  #shapes = { types: [], tiles: [], curves: {} };
  /** @type {Map<string, Curve>} */
  #curves = new Map();
  #sideAt = 0;
  #pointAt = -1;

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
  }

  /** @param {Shapes} shapes */
  show(shapes) {
    if (this.#close.isHeld) return;
    const { sides } = shapes.tiles[0];
    const canBeShaped = sides.map((side) => side.curve !== null);
    if (!canBeShaped[this.#sideAt]) this.#sideAt = canBeShaped.indexOf(true);
    this.element.hidden = this.#sideAt < 0;
    if (this.element.hidden) return;
    this.#shapes = shapes;
    this.#curves = new Map(Object.entries(shapes.curves));
    const { ends } = this.#side;
    const reach = REACH * distance(...ends);
    const around = scaled([1, 1], reach);
    this.#close.fit([minus(middleOf(ends), around), plus(middleOf(ends), around)]);
    this.#whole.fit(
      sides.flatMap((side) => [minus(side.ends[0], scaled(around, 0.4)), plus(side.ends[0], scaled(around, 0.4))]),
    );
    this.#whole.say("Click another side of this tile to work on it.");
    this.#refresh();
  }

  get #side() {
    return this.#shapes.tiles[0].sides[this.#sideAt];
  }

  get #name() {
    return this.#side.curve ?? "";
  }

  get #laying() {
    return new Laying(this.#side, this.#curves.get(this.#name) ?? STRAIGHT);
  }

  /** @param {Side} side */
  #pointsOf(side) {
    const curve = side.curve === null ? undefined : this.#curves.get(side.curve);
    return curve ? new Laying(side, curve).points() : side.ends;
  }

  /** @param {Side[]} sides */
  #outlineOf(sides) {
    return sides.flatMap((side) => this.#pointsOf(side).slice(0, -1));
  }

  /** Returns where the tiles cross themselves. Of tiles that are alike, only the nearest is looked at. */
  #crossings() {
    const nearest = new Map(this.#shapes.tiles.toReversed().map(({ sides }) => [likenessOf(sides), sides]));
    return [...nearest.values()].flatMap((sides) => crossingsOf(this.#outlineOf(sides)));
  }

  /** @param {Partial<Curve>} changes */
  #reshape(changes) {
    this.#curves.set(this.#name, { ...this.#laying.curve, ...changes });
    this.#draw();
  }

  #write() {
    if (this.#crossings().length) {
      this.show(this.#shapes);
      return this.#close.say("The tile would have crossed itself, so the side has gone back.", true);
    }
    const { curve } = this.#laying;
    this.#shapes.curves[this.#name] = curve;
    // A curve with no name is for every side, and so takes the place of a ready-made shape.
    const edits = this.#name ? [] : [{ remove: "sides" }];
    this.work.change([...edits, { set: `side ${this.#name} = ${curveText(curve)}`.replace("  ", " ") }]);
    this.#refresh();
  }

  /**
   * @param {number} index
   * @param {Point} point
   * @param {Laying} laying How the curve lay when the drag began.
   */
  #movePoint(index, point, laying) {
    const [x, y] = laying.onCurve(point).map((value) => Number(value.toFixed(PLACES)));
    let points = laying.curve.points.with(index, [x, y]);
    if (laying.isSymmetric) points = points.with(-1 - index, turned([x, y]));
    this.#pointAt = index;
    this.#reshape({ points });
  }

  /** Puts a point in the longest span, and its partner too where the curve must be symmetric. */
  #addPoint() {
    const { curve, isSymmetric } = this.#laying;
    const lengths = curve.points.slice(1).map((point, at) => distance(point, curve.points[at]));
    const longest = lengths.indexOf(Math.max(...lengths));
    const split = isSymmetric ? [longest, lengths.length - 1 - longest] : [longest];
    const points = curve.points.flatMap((point, at) =>
      split.includes(at) ? [point, middleOf([point, curve.points[at + 1]])] : [point],
    );
    this.#reshape({ points });
    this.#write();
  }

  /** @param {number} index */
  #removePoint(index) {
    const { curve, isSymmetric } = this.#laying;
    const removed = isSymmetric ? [index, curve.points.length - 1 - index] : [index];
    this.#pointAt = -1;
    this.#reshape({ points: curve.points.filter((_, at) => !removed.includes(at)) });
    this.#write();
  }

  #refresh() {
    const { points, isSmooth } = this.#laying.curve;
    const switchSmooth = () => {
      this.#reshape({ isSmooth: !isSmooth });
      this.#write();
    };
    const isPointChosen = this.#pointAt > 0 && this.#pointAt < points.length - 1;
    // For the curve with no name, the space after the key keeps the curves of named edges from going too.
    const straighten = () => this.work.change([{ remove: `side ${this.#name}` }]);
    refill(
      this.#tools,
      button("Add a point", () => this.#addPoint()),
      button("Remove it", () => this.#removePoint(this.#pointAt), { disabled: !isPointChosen }),
      toggle("Smooth", isSmooth, switchSmooth),
      button("Straighten", straighten, { disabled: !this.#curves.has(this.#name) }),
    );
    this.#draw();
  }

  #knobs() {
    const laying = this.#laying;
    const { points } = laying.curve;
    const last = points.length - 1;
    const movable = [...points.keys()].filter((at) => at > 0 && at < last && !(laying.isSymmetric && 2 * at === last));
    return movable.map((index) => {
      const grip = {
        name: `point ${index}`,
        label: `Point ${index} of the side`,
        at: laying.onSide(points[index]),
        move: (/** @type {Point} */ point) => this.#movePoint(index, point, laying),
        drop: () => this.#write(),
        click: () => {
          this.#pointAt = index;
          this.#refresh();
        },
        remove: () => this.#removePoint(index),
      };
      return this.#close.knob(grip, index === this.#pointAt ? "second" : "");
    });
  }

  #sideGrips() {
    return this.#shapes.tiles[0].sides.flatMap((side, index) => {
      const click = () => {
        this.#sideAt = index;
        this.#pointAt = -1;
        this.show(this.#shapes);
      };
      const grip = { name: `side ${index + 1}`, label: `Shape side ${index + 1}`, at: side.ends[0], click };
      return side.curve === null ? [] : [this.#whole.grip(grip, this.#whole.line(this.#pointsOf(side), "felt-line"))];
    });
  }

  /**
   * Draws the tiles, with the chosen one last. Only the sides that may be seen are shaped, which keeps a drag smooth.
   * @param {Board} board
   */
  #tilesOn(board) {
    /** @param {Side} side */
    const mayShow = ({ ends }) => board.mayShow(middleOf(ends), distance(...ends));
    const tiles = this.#shapes.tiles.flatMap(({ fill, sides }, at) => {
      if (!sides.some(mayShow)) return [];
      const outline = sides.flatMap((side) => (mayShow(side) ? this.#pointsOf(side) : side.ends).slice(0, -1));
      return [board.line(outline, at ? "tile faint" : "tile", fill)];
    });
    return tiles.reverse();
  }

  #draw() {
    const crossings = this.#crossings();
    /** @param {Board} board */
    const scene = (board) => [
      ...this.#tilesOn(board),
      board.line(this.#pointsOf(this.#side), crossings.length ? "walk wrong" : "walk lit"),
      ...crossings.map((point) => board.spot(point, 9, "crossing")),
    ];
    this.#close.draw([...scene(this.#close), ...this.#knobs()]);
    this.#whole.draw([...scene(this.#whole), ...this.#sideGrips()]);
    if (crossings.length) this.#close.say("A tile crosses itself.", true);
    else this.#close.say("Drag a dot. Every side that must match this one follows.");
  }
}
