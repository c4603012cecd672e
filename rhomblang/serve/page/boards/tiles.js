// The board on which a tile is drawn, corner by corner, and on which the inflation is set.

import { button, choices, element, refill } from "../core/dom.js";
import { Board } from "./board.js";
import { areaOf, crossingsOf, isNear, lengthOf, minus, NEAR, plus, sidesOf } from "./geometry.js";
import { GRIDS } from "./grids.js";
import { unusedName } from "./names.js";
import { cornersText, exactText, pointText } from "./numbers.js";

/** @import { Point, Polygons } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */
/** @import { Tracing } from "./tracing.js" */

/** @type {Point[]} */
const ALWAYS_SEEN = [
  [-1, -0.6],
  [4, 2.6],
];

/**
 * Says what keeps some corners from being a tile, if anything does.
 * @param {Point[]} corners
 */
function faultOf(corners) {
  if (corners.length < 3) return "A tile needs three corners.";
  if (sidesOf(corners).some(([tail, head]) => isNear(tail, head))) return "Two corners are in one place.";
  if (crossingsOf(corners).length) return "A tile may not cross or touch itself.";
  return Math.abs(areaOf(corners)) < NEAR ? "This tile has no area." : "";
}

/** @param {Point} inflation */
function inflationText(inflation) {
  return (!inflation[1] && inflation[0] > 0 && exactText(inflation[0])) || pointText(inflation);
}

export class TileBoard {
  #board = new Board("tile-board", "The tile and the inflation", 250);
  #tools = element("div", { className: "tools" });
  element = element("div", {}, this.#board.element, this.#tools);
  #gridName = "Squares";
  /** @type {Polygons} */
  #polygons = { inflation: [2, 0], colors: {}, tiles: [], blocks: [] };
  #name = "";
  /** @type {Point[]} */
  #corners = [];
  /** @type {Point} */
  #inflation = [2, 0];
  /**
   * The tile that is being drawn, if one is.
   * @type {{name: string, corners: Point[], cursor: Point} | null}
   */
  #sketch = null;

  /**
   * @param {Work} work
   * @param {Tracing} tracing
   * @param {(name: string) => void} onNewTile
   */
  constructor(work, tracing, onNewTile) {
    this.work = work;
    this.tracing = tracing;
    this.onNewTile = onNewTile;
  }

  get #grid() {
    return GRIDS[this.#gridName];
  }

  /**
   * @param {Polygons} polygons
   * @param {string} name
   */
  show(polygons, name) {
    if (this.#board.isHeld) return this.draw();
    this.#polygons = polygons;
    this.#name = name;
    this.#corners = polygons.tiles.find((tile) => tile.name === name)?.corners ?? [];
    this.#inflation = polygons.inflation;
    const suits = Object.keys(GRIDS).filter((own) => this.#corners.every((corner) => GRIDS[own].has(corner)));
    if (!this.#sketch && suits.length === 1) this.#gridName = suits[0];
    const seen = [...this.#corners, this.#inflation];
    this.#board.fit([...ALWAYS_SEEN, ...seen, ...seen.map((point) => plus(point, [1, 0.6]))]);
    this.#refresh();
  }

  #refresh() {
    /** @param {string} name */
    const chooseGrid = (name) => {
      this.#gridName = name;
      this.#begin(this.#sketch?.name ?? this.#name);
    };
    const cancel = () => {
      this.#sketch = null;
      this.#refresh();
    };
    const drawing = [choices("Grid", Object.keys(GRIDS), this.#gridName, chooseGrid), button("Cancel", cancel)];
    const resting = [
      button("Draw it anew", () => this.#begin(this.#name)),
      button("Add a tile", () => this.#begin(unusedName(Object.keys(this.#polygons.colors)))),
    ];
    refill(this.#tools, ...(this.#sketch ? drawing : resting), ...this.tracing.buttons());
    this.draw();
  }

  /** @param {string} name */
  #begin(name) {
    this.#sketch = { name, corners: [], cursor: [0, 0] };
    this.#refresh();
    /** @type {SVGElement | null} */ (this.#board.svg.querySelector(".grip"))?.focus({ preventScroll: true });
  }

  /**
   * Writes a tile, anticlockwise from the origin. Each block that it was in no longer fits, and is taken out.
   * @param {string} name
   * @param {Point[]} corners
   */
  #write(name, corners) {
    const ordered = areaOf(corners) > 0 ? corners : [corners[0], ...corners.slice(1).reverse()];
    const moved = ordered.map((corner) => minus(corner, corners[0]));
    const spoiled = this.#polygons.blocks.filter(
      (block) => block.tile === name || block.children.some((child) => child.tile === name),
    );
    const removals = spoiled.map((block) => ({ remove: `dissect ${block.tile}` }));
    this.#sketch = null;
    this.#corners = moved;
    this.onNewTile(name);
    this.work.change([...removals, { set: `tile ${name} = ${cornersText(moved)}` }]);
    this.#refresh();
  }

  /** @param {{name: string, corners: Point[], cursor: Point}} sketch */
  #sketchShapes(sketch) {
    const board = this.#board;
    const { corners } = sketch;
    /** @param {Point} point */
    const click = (point) => {
      sketch.cursor = this.#grid.nearest(point);
      const same = corners.findIndex((corner) => isNear(corner, sketch.cursor));
      if (same === 0 && !faultOf(corners)) return this.#write(sketch.name, corners);
      if (same < 0) corners.push(sketch.cursor);
      else if (same === corners.length - 1) corners.pop();
      this.draw();
    };
    /** @param {Point} direction */
    const nudge = (direction) => {
      sketch.cursor = this.#grid.beside(sketch.cursor, direction);
      this.draw();
    };
    const fault = corners.length > 2 ? faultOf(corners) : "";
    board.say(
      fault || "Click each corner in turn, and then the first again. A click on the last takes it back.",
      !!fault,
    );
    const label = `The grid, at ${pointText(sketch.cursor)}. The arrow keys move, and Enter sets a corner.`;
    return [
      board.line(corners, fault ? "sketch wrong" : "sketch", "none"),
      board.line(corners, "walk"),
      ...corners.map((corner, at) => board.spot(corner, at ? 4 : 7, "mark")),
      board.surface({ label, at: sketch.cursor, click, nudge }),
    ];
  }

  /** @param {number} index */
  #cornerKnob(index) {
    const at = this.#corners[index];
    /** @param {Point} point */
    const move = (point) => {
      this.#corners = this.#corners.with(index, this.#grid.nearest(point));
      this.draw();
    };
    const drop = () => {
      const isUsable = !isNear(at, this.#corners[index]) && !faultOf(this.#corners);
      if (isUsable) this.#write(this.#name, this.#corners);
      else this.show(this.#polygons, this.#name);
    };
    /** @param {Point} direction */
    const nudge = (direction) => {
      move(this.#grid.beside(at, direction));
      drop();
    };
    const label = `Corner ${index + 1}, at ${pointText(at)}`;
    return this.#board.knob({ name: `corner ${index + 1}`, label, at, move, drop, nudge });
  }

  #inflationShapes() {
    const board = this.#board;
    const at = this.#inflation;
    /** @param {Point} point */
    const move = (point) => {
      this.#inflation = this.#grid.nearest(point);
      this.draw();
    };
    const drop = () => {
      if (lengthOf(this.#inflation) < 1 + NEAR) this.show(this.#polygons, this.#name);
      else this.work.change([{ set: `inflation = ${inflationText(this.#inflation)}` }]);
    };
    /** @param {Point} direction */
    const nudge = (direction) => {
      move(this.#grid.beside(at, direction));
      drop();
    };
    const label = `The inflation, which takes (1, 0) to ${pointText(at)}`;
    // Its knob stands off its point, where there may be a corner's.
    const knobAt = plus(at, [20 / board.scale, 20 / board.scale]);
    /** @param {Point} point */
    const moveByKnob = (point) => move(plus(at, minus(point, knobAt)));
    return [
      board.line([[0, 0], at, knobAt], "lever"),
      board.spot(at, 3.5, "knob second"),
      board.caption(plus(knobAt, [14 / board.scale, 18 / board.scale]), "inflation"),
      board.knob({ name: "inflation", label, at: knobAt, move: moveByKnob, drop, nudge }, "second"),
    ];
  }

  #tileShapes() {
    const board = this.#board;
    const corners = this.#corners;
    const tooSmall = lengthOf(this.#inflation) < 1 + NEAR ? "The inflation must enlarge." : "";
    const fault = faultOf(corners) || tooSmall;
    const area = Number((lengthOf(this.#inflation) ** 2).toFixed(3));
    board.say(fault || `The inflation makes it ${area} times as large in area. Drag any dot.`, !!fault);
    // Corners that are off the grid could not be written again exactly.
    const isOnGrid = corners.every((corner) => this.#grid.has(corner));
    return [
      board.line(corners, fault ? "tile wrong" : "tile", this.#polygons.colors[this.#name]),
      ...this.#inflationShapes(),
      ...(isOnGrid ? corners.map((_, index) => this.#cornerKnob(index)) : []),
    ];
  }

  draw() {
    const board = this.#board;
    const grid = this.#grid.pointsIn(board.bounds).map((point) => board.spot(point, 2, "grid"));
    const shapes = this.#sketch ? this.#sketchShapes(this.#sketch) : this.#tileShapes();
    board.draw(this.tracing.around(board, [...grid, ...shapes]));
  }
}
