// The board on which children are dragged into the enlarged tile, where they snap to the places in which they fit.

import { button, element, refill } from "../core/dom.js";
import { Board } from "./board.js";
import { Gap, isMirrored, isSamePlace } from "./gaps.js";
import { angleOf, distance, dot, least, middleOf, minus, NEAR, over, plus, scaled, sizeOf, times } from "./geometry.js";
import { cornersText } from "./numbers.js";

/** @import { Block, Child, Point, Polygons, Tile } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */
/** @import { Tracing } from "./tracing.js" */

// The height of the tray of tiles under the parent, and the size of a tile in it, in units of the SVG.
const TRAY = 64;
const TRAY_TILE = 56;
// A child snaps to a place whose middle is within this share of its own size.
const REACH = 0.3;

/**
 * Returns the angle by which one child must turn, anticlockwise, to lie as another does.
 * @param {Child} from
 * @param {Child} to
 */
function turnBetween(from, to) {
  const [first, second] = [from, to].map(({ corners }) => minus(corners[1], corners[0]));
  return (angleOf(over(second, first)) + 2 * Math.PI + NEAR) % (2 * Math.PI);
}

/**
 * @param {Child} child
 * @param {Point} middle
 */
function centredAt(child, middle, factor = 1) {
  const own = middleOf(child.corners);
  return { ...child, corners: child.corners.map((corner) => plus(middle, scaled(minus(corner, own), factor))) };
}

export class ChildrenBoard {
  #board = new Board("children-board", "The enlarged tile and its children", 330);
  #tools = element("div", { className: "tools" });
  element = element("div", {}, element("h2", {}, "What it is cut into"), this.#board.element, this.#tools);
  /** @type {Polygons} */
  #polygons = { inflation: [2, 0], colors: {}, tiles: [], blocks: [] };
  /** @type {Block} */
  #block = { tile: "", alternative: 0, children: [], found: [] };
  /** @type {Point[]} */
  #parent = [];
  /** The row of the child that the buttons act on. */
  #chosen = -1;
  /**
   * The child in the hand. Its row is null if it comes from the tray.
   * @type {{row: number | null, child: Child, fits: boolean, places: Child[]} | null}
   */
  #carried = null;
  /** @type {boolean[]} */
  #doesFit = [];

  /**
   * @param {Work} work
   * @param {Tracing} tracing
   */
  constructor(work, tracing) {
    this.work = work;
    this.tracing = tracing;
  }

  /**
   * @param {Polygons} polygons
   * @param {Block} block
   */
  show(polygons, block) {
    if (this.#board.isHeld) return this.draw();
    this.#polygons = polygons;
    this.#block = block;
    const { corners } = this.#tile(block.tile);
    this.#parent = corners.map((corner) => times(polygons.inflation, minus(corner, corners[0])));
    this.#board.fit(this.#parent, TRAY);
    this.#refresh();
  }

  /** @param {string} name */
  #tile(name) {
    return /** @type {Tile} */ (this.#polygons.tiles.find((tile) => tile.name === name));
  }

  /** @param {number | null} row The child that is taken to be out of it. */
  #gap(row = null) {
    const others = this.#block.children.filter((_, at) => at !== row);
    return new Gap(this.#parent, others);
  }

  /**
   * @param {number | null} row
   * @param {Child | null} child
   */
  #edit(row, child) {
    const line = child ? `${child.tile} ${cornersText(child.corners)}` : "";
    return { block: `dissect ${this.#block.tile}`, alternative: this.#block.alternative, row, line };
  }

  /** @param {Child[]} children */
  #add(children) {
    this.work.change(children.map((child) => this.#edit(null, child)));
    this.#block.children.push(...children);
    this.#chosen = this.#block.children.length - 1;
    this.#refresh();
  }

  /**
   * @param {number} row
   * @param {Child | null} child With none, the row is taken out.
   */
  #replace(row, child) {
    this.work.change([this.#edit(row, child)]);
    this.#block.children.splice(row, 1, ...(child ? [child] : []));
    this.#chosen = child ? row : -1;
    this.#refresh();
  }

  /**
   * Moves a child to the best of the other places in which it fits.
   * @param {number} row
   * @param {(place: Child, child: Child, shift: Point) => number} costOf It is infinite for a place that will not do.
   */
  #moveToBest(row, costOf) {
    const child = this.#block.children[row];
    /** @param {Child} place */
    const cost = (place) => costOf(place, child, minus(middleOf(place.corners), middleOf(child.corners)));
    const places = this.#gap(row).placesFor(this.#tile(child.tile));
    const best = least(
      places.filter((place) => !isSamePlace(place, child)),
      cost,
    );
    if (best && cost(best) < Infinity) this.#replace(row, best);
    else this.#board.say("It fits nowhere in that way.", true);
  }

  /** @param {number} row */
  #turn(row) {
    this.#moveToBest(row, (place, child, shift) => {
      const turn = turnBetween(child, place);
      if (isMirrored(place) !== isMirrored(child) || turn < 2 * NEAR) return Infinity;
      // The least turn on the spot comes first, so that going on leads through them all.
      const isOnSpot = Math.hypot(...shift) < REACH * sizeOf(child.corners);
      return turn + Math.hypot(...shift) * (isOnSpot ? NEAR : 1 / NEAR);
    });
  }

  /** @param {number} row */
  #mirror(row) {
    this.#moveToBest(row, (place, child, shift) =>
      isMirrored(place) === isMirrored(child) ? Infinity : dot(shift, shift),
    );
  }

  #finish() {
    const { children, found } = this.#block;
    const filling = !children.length && found.length ? found : this.#gap().filling(this.#polygons.tiles);
    if (filling) this.#add(filling);
    else this.#board.say("The search found no way to fill the rest. Try moving a child.", true);
  }

  #refresh() {
    const { children, tile } = this.#block;
    const chosen = this.#chosen;
    const ifChosen = { disabled: !children[chosen] };
    this.#doesFit = children.map((child, row) => this.#gap(row).holds(child));
    const canFinish = this.#gap().share > NEAR && this.#doesFit.every(Boolean);
    refill(
      this.#tools,
      button("Turn", () => this.#turn(chosen), ifChosen),
      button("Mirror", () => this.#mirror(chosen), ifChosen),
      button("Remove", () => this.#replace(chosen, null), ifChosen),
      button("Clear", () => this.work.change([{ remove: `dissect ${tile}` }]), { disabled: !children.length }),
      button("Finish it", () => this.#finish(), { disabled: !canFinish }),
    );
    this.draw();
  }

  /**
   * @param {number | null} row
   * @param {Child} child
   * @param {Point} middle
   */
  #carry(row, child, middle) {
    const places = this.#carried?.places ?? this.#gap(row).placesFor(this.#tile(child.tile));
    /** @param {Child} place */
    const apart = (place) => distance(middleOf(place.corners), middle);
    // Of places with the same middle, it keeps the one that is most as it lies.
    const nearest = least(places, (place) => {
      const change = Number(isMirrored(place) !== isMirrored(child)) * 2 + Math.sin(turnBetween(child, place) / 2);
      return apart(place) + NEAR * change;
    });
    const fits = nearest !== undefined && apart(nearest) < REACH * sizeOf(child.corners);
    this.#carried = { row, places, fits, child: fits ? nearest : centredAt(child, middle) };
    this.draw();
  }

  #drop() {
    if (!this.#carried) return;
    const { row, child, fits } = this.#carried;
    this.#carried = null;
    const isOverTray = this.#board.inSvg(middleOf(child.corners))[1] > this.#board.height - TRAY;
    if (row === null && fits) this.#add([child]);
    else if (row !== null && (fits || isOverTray)) this.#replace(row, fits ? child : null);
    else this.#refresh();
  }

  /**
   * Draws a child with a dot in its first corner, since a symmetric tile lies in one place in several ways.
   * @param {Child} child
   * @param {string} className
   */
  #shapesOf(child, className) {
    const { tile, corners } = child;
    const inCorner = middleOf([corners[0], corners[0], middleOf([corners[1], corners[corners.length - 1]])]);
    const classes = `tile ${className} ${isMirrored(child) ? "mirrored" : ""}`;
    return [this.#board.line(corners, classes, this.#polygons.colors[tile]), this.#board.spot(inCorner, 2.5, "mark")];
  }

  /**
   * @param {Child} child
   * @param {number} row
   */
  #childGrip(child, row) {
    const states = [
      row === this.#chosen && "chosen",
      !this.#doesFit[row] && "wrong",
      row === this.#carried?.row && "faint",
    ];
    const grip = {
      name: `child ${row + 1}`,
      label: `Child ${row + 1}: ${child.tile} ${cornersText(child.corners)}. The arrow keys move it.`,
      at: middleOf(child.corners),
      move: (/** @type {Point} */ point) => this.#carry(row, child, point),
      drop: () => this.#drop(),
      click: () => {
        this.#chosen = row;
        this.#refresh();
      },
      nudge: (/** @type {Point} */ way) =>
        this.#moveToBest(row, (_, __, shift) => (dot(shift, way) > NEAR ? dot(shift, shift) : Infinity)),
      remove: () => this.#replace(row, null),
    };
    return this.#board.grip(grip, ...this.#shapesOf(child, states.filter(Boolean).join(" ")));
  }

  /**
   * @param {Tile} tile
   * @param {number} index
   */
  #trayGrip(tile, index) {
    const board = this.#board;
    const [low, high] = board.bounds;
    const count = this.#polygons.tiles.length;
    const slot = (high[0] - low[0]) / count;
    /** @type {Point} */
    const at = [low[0] + slot * (index + 1 / 2), low[1] + TRAY / 2 / board.scale];
    const child = { tile: tile.name, corners: tile.corners };
    const small = centredAt(child, at, Math.min(TRAY_TILE / board.scale, slot) / sizeOf(tile.corners));
    const click = () => {
      const [place] = this.#gap().placesFor(tile);
      if (place) this.#add([place]);
      else board.say("There is no place left for this tile.", true);
    };
    const grip = {
      name: `tray ${tile.name}`,
      label: `Add a child: ${tile.name}`,
      at,
      move: (/** @type {Point} */ point) => this.#carry(null, child, point),
      drop: () => this.#drop(),
      nudge: () => {},
      click,
    };
    return board.grip(grip, board.spot(at, TRAY_TILE / 2, "felt"), ...this.#shapesOf(small, ""));
  }

  #comment() {
    const { children, found } = this.#block;
    const gap = this.#gap();
    if (this.#carried && !this.#carried.fits) this.#board.say("It does not fit there.", true);
    else if (!this.#doesFit.every(Boolean)) this.#board.say("The red children overlap, or stick out.", true);
    else if (gap.isFilled) this.#board.say("It is filled. Click a child to turn or mirror it.");
    else if (!children.length && found.length)
      this.#board.say("The search found this way. Drag a tile in to make your own.");
    else this.#board.say(`${Math.round(100 * gap.share)}% is left to fill. Drag a tile in from below.`);
  }

  draw() {
    const board = this.#board;
    const { children, found } = this.#block;
    const carried = this.#carried;
    const [low, high] = board.bounds;
    const trayTop = low[1] + TRAY / board.scale;
    const suggested = children.length || carried ? [] : found;
    const shapes = [
      board.line([low, [high[0], low[1]], [high[0], trayTop], [low[0], trayTop]], "tray", "none"),
      board.line(this.#parent, "parent", "none"),
      ...suggested.flatMap((child) => this.#shapesOf(child, "faint")),
      ...children.map((child, row) => this.#childGrip(child, row)),
      ...this.#polygons.tiles.map((tile, index) => this.#trayGrip(tile, index)),
      ...(carried ? this.#shapesOf(carried.child, carried.fits ? "chosen" : "wrong") : []),
    ];
    board.draw(this.tracing.around(board, shapes));
    this.#comment();
  }
}
