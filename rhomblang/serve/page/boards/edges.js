// The board for an edge. Its steps are dragged from one lawful direction to another, and its arrows are clicked.

import { button, choices, element, refill, toggle } from "../core/dom.js";
import { Board } from "./board.js";
import { angleOf, cross, distance, middleOf, minus, NEAR, plus, scaled, times, unitAt } from "./geometry.js";

/** @import { Edge, Point, Step } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */

/** @type {Point[]} */
const ARROWHEAD = [
  [9, 0],
  [-7, 7],
  [-3, 0],
  [-7, -7],
];
// With more directions than this, their spokes would be a blur.
const MOST_SPOKES = 72;
const LETTER = { width: 7, height: 18 };

/** @param {number} k */
function directionText(k) {
  return Number.isInteger(k) ? String(k) : `${2 * k}/2`;
}

/** @param {Step} step */
function stepText({ k, type, isPrimed }) {
  return `${directionText(k)} ${type}`.trim() + (isPrimed ? "'" : "");
}

/**
 * Returns the steps that would bring a walk back to its line: the mirror image of each that has no such partner.
 * @param {Step[]} steps
 */
function lackedBy(steps) {
  /** @type {Step[]} */
  const lacked = [];
  for (const step of steps.filter((own) => own.k)) {
    const partner = lacked.findIndex((own) => own.k === step.k);
    if (partner >= 0) lacked.splice(partner, 1);
    else lacked.unshift({ ...step, k: -step.k });
  }
  return lacked;
}

export class EdgeBoard {
  #board = new Board("edge-board", "The edge", 230);
  #names = element("div");
  #tools = element("div", { className: "tools" });
  element = element("div", {}, element("h2", {}, "The edge"), this.#names, this.#board.element, this.#tools);
  #n = 2;
  /** @type {Edge} */
  #edge = { head: "", steps: [] };
  /** The step that is being dragged, if one is. */
  #moving = -1;

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
  }

  /**
   * @param {{n: number, edges: Edge[]}} given
   * @param {boolean} isProved
   */
  show(given, isProved) {
    if (this.#board.isHeld) return;
    const heads = given.edges.map((edge) => edge.head);
    this.#n = given.n;
    this.#edge = given.edges[Math.max(heads.indexOf(this.#edge.head), 0)];
    /** @param {string} head */
    const choose = (head) => {
      this.#edge = given.edges[heads.indexOf(head)];
      this.show(given, isProved);
    };
    refill(this.#names, ...(heads.length > 1 ? [choices("Edge", heads, this.#edge.head, choose)] : []));
    // Steps are drawn 1 long. A proved edge that then seems open has steps of other lengths.
    this.element.hidden = isProved && this.#lacked.length > 0;
    const corners = this.#walk([...this.#edge.steps, ...this.#lacked]);
    this.#board.fit(corners.flatMap((corner) => [plus(corner, [0.1, 0.3]), minus(corner, [0.1, 0.3])]));
    this.#draw();
    this.#offerTools();
  }

  get #hasHalves() {
    return !Number.isInteger(this.#edge.steps[0].k);
  }

  get #lacked() {
    const end = this.#walk(this.#edge.steps)[this.#edge.steps.length];
    return Math.abs(end[1]) < NEAR ? [] : lackedBy(this.#edge.steps);
  }

  /** @param {number} k */
  #unit(k) {
    return unitAt((k * Math.PI) / this.#n);
  }

  /** @param {Step[]} steps */
  #walk(steps) {
    /** @type {Point[]} */
    const corners = [[0, 0]];
    for (const step of steps) corners.push(plus(corners[corners.length - 1], this.#unit(step.k)));
    return corners;
  }

  /** @param {Step[]} steps */
  #write(steps) {
    const { head } = this.#edge;
    this.#edge.steps = steps;
    this.#moving = -1;
    this.#draw();
    this.work.change([{ set: `${head} = (${steps.map(stepText).join(", ")})` }]);
  }

  #offerTools() {
    const add = () => {
      const { steps } = this.#edge;
      const plain = { ...steps[steps.length - 1], k: this.#hasHalves ? 1 / 2 : 0, isPrimed: false };
      this.#write([...steps, this.#lacked[0] ?? plain]);
    };
    const remove = () => this.#write(this.#edge.steps.slice(0, -1));
    const close = () => this.#write([...this.#edge.steps, ...this.#lacked]);
    refill(
      this.#tools,
      button("Add a step", add),
      button("Remove a step", remove, { disabled: this.#edge.steps.length < 2 }),
      toggle("Half steps", this.#hasHalves, () => this.#shiftByHalf()),
      button("Close it", close, { disabled: !this.#lacked.length }),
    );
  }

  /** Turns each step by half a direction. Steps along the line go up and down by turns, so that they still cancel. */
  #shiftByHalf() {
    const outwards = this.#hasHalves ? -1 : 1;
    let lastSign = -1;
    const steps = this.#edge.steps.map((step) => {
      if (!step.k) lastSign = -lastSign;
      return { ...step, k: step.k + (outwards * (Math.sign(step.k) || lastSign)) / 2 };
    });
    this.#write(steps);
  }

  /**
   * Returns the lawful direction that is nearest to a vector's.
   * @param {Point} vector
   */
  #snapped(vector) {
    const offset = this.#hasHalves ? 1 / 2 : 0;
    return Math.round((angleOf(vector) * this.#n) / Math.PI - offset) + offset;
  }

  /**
   * @param {number} index
   * @param {Point} tail
   * @param {Point} head
   */
  #knob(index, tail, head) {
    const step = this.#edge.steps[index];
    return this.#board.knob({
      name: `step ${index + 1}`,
      label: `Step ${index + 1}, in direction ${directionText(step.k)}. Drag it, or turn it with the arrow keys.`,
      at: head,
      move: (point) => {
        step.k = this.#snapped(minus(point, tail));
        this.#moving = index;
        this.#draw();
      },
      drop: () => this.#write(this.#edge.steps),
      nudge: (direction) => {
        const turn = Math.sign(cross(this.#unit(step.k), direction)) || -direction[0] || direction[1];
        step.k = this.#snapped(this.#unit(step.k + turn));
        this.#write(this.#edge.steps);
      },
      remove: () => this.#edge.steps.length > 1 && this.#write(this.#edge.steps.filter((own) => own !== step)),
    });
  }

  /**
   * @param {number} index
   * @param {Point} middle
   */
  #arrow(index, middle) {
    const board = this.#board;
    const step = this.#edge.steps[index];
    const pointing = scaled(this.#unit(step.k), (step.isPrimed ? -1 : 1) / board.scale);
    const corners = ARROWHEAD.map((corner) => plus(middle, times(corner, pointing)));
    const click = () => {
      step.isPrimed = !step.isPrimed;
      this.#write(this.#edge.steps);
    };
    const label = `Turn the arrow of step ${index + 1}, which points ${step.isPrimed ? "back" : "forward"}`;
    const arrow = board.line(corners, step.isPrimed ? "arrow primed" : "arrow", "none");
    return board.grip({ name: `arrow ${index + 1}`, label, at: middle, click }, board.spot(middle, 14, "felt"), arrow);
  }

  /**
   * Names a step, on the side of it that is farther from the other steps.
   * @param {Step} step
   * @param {Point} middle
   * @param {Point[]} middles Those of all the steps.
   */
  #caption(step, middle, middles) {
    const text = stepText(step);
    const [x, y] = times(this.#unit(step.k), [0, 1]);
    const halfWidth = (text.length * LETTER.width) / 2;
    const shift = scaled([x * (LETTER.height + halfWidth), y * LETTER.height], 1 / this.#board.scale);
    /** @param {Point} place */
    const roomAt = (place) => Math.min(...middles.filter((own) => own !== middle).map((own) => distance(own, place)));
    const left = plus(middle, shift);
    const right = minus(middle, shift);
    return this.#board.caption(roomAt(right) > roomAt(left) + NEAR ? right : left, text);
  }

  /** @param {Point} tail */
  #spokes(tail) {
    const count = 2 * this.#n <= MOST_SPOKES ? 2 * this.#n : 0;
    const heads = Array.from({ length: count }, (_, k) => plus(tail, this.#unit(this.#hasHalves ? k + 1 / 2 : k)));
    return heads.map((head) => this.#board.line([tail, head], "guide"));
  }

  #draw() {
    const board = this.#board;
    const { steps } = this.#edge;
    const lacked = this.#lacked;
    const closed = this.#walk([...steps, ...lacked]);
    const corners = closed.slice(0, steps.length + 1);
    const middles = steps.map((_, index) => middleOf(corners.slice(index, index + 2)));
    const axis = board.bounds.map(([x]) => /** @type {Point} */ ([x, 0]));
    board.draw([
      board.line(axis, "guide"),
      ...(this.#moving >= 0 ? this.#spokes(corners[this.#moving]) : []),
      board.line(closed.slice(steps.length), "lacking"),
      board.line(corners, "walk"),
      board.spot(corners[0], 4, "mark"),
      ...steps.map((step, index) => this.#caption(step, middles[index], middles)),
      ...middles.map((middle, index) => this.#arrow(index, middle)),
      ...steps.map((_, index) => this.#knob(index, corners[index], corners[index + 1])),
    ]);
    const length = corners[steps.length][0];
    const lack = lacked.map((step) => directionText(step.k)).join(", ");
    if (lack)
      board.say(`It does not end on its line. It lacks ${lacked.length > 1 ? "the steps" : "the step"} ${lack}.`, true);
    else if (length < 1 + NEAR) board.say("It must end farther along than one step would.", true);
    else board.say(`It enlarges by ${Number(length.toFixed(3))}. Drag a dot to turn a step, or click an arrow.`);
  }
}
