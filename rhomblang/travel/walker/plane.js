// The plane as programs see it. All that they give is checked here.

import { DECIMAL, difference, sum } from "./fixed.js";
import { meetsBox, sharePartOfASide } from "./polygons.js";

/** @import { Tiling } from "./tiling.js" */
/** @import { Coordinate, FixedPoint, Placed, Point, Tile } from "./types.js" */

// The most tiles that one window may have.
const MAX_WINDOW_TILES = 1_000_000;
// A tile that holds a point within the reach may itself begin a little outside.
const TILE_SLACK = 1.01;
// No id within any table's reach is nearly as long.
const MAX_ID_DIGITS = 200;
// Angles keep this many steps of a degree, so that 72 is not 71.99999999999999.
const ANGLE_STEPS = 1e10;

/** @param {unknown} value */
const shown = (value) => (typeof value === "string" ? JSON.stringify(value) : String(value)).slice(0, 40);

/** One fixed tiling with no edge. Lengths are in edges, and y runs up. */
export class Plane {
  #tiling;
  #origin;

  /**
   * @param {Tiling} tiling
   * @param {FixedPoint} origin
   */
  constructor(tiling, origin = [0n, 0n]) {
    this.#tiling = tiling;
    this.#origin = origin;
    /** The name of the rule. */
    this.name = tiling.table.name;
    /** Which of the rule's planes this is. */
    this.number = BigInt(tiling.table.number);
    /** How far a point may be from tile 0, along x and along y. */
    this.reach = tiling.table.reach;
    /** The polygon of each type, anticlockwise from its first corner at (0, 0). */
    this.prototiles = Object.fromEntries(structuredClone(tiling.table.prototiles));
  }

  /** @param {string} what */
  #tooFar(what) {
    return new RangeError(`${what} is past this plane's reach of ${this.reach} edges`);
  }

  /**
   * As in the library, a number means its decimal digits in a centre, and its exact binary value in a point to locate.
   * @type {(x: Coordinate, y: Coordinate, reading: "decimal" | "binary") => FixedPoint}
   */
  #point(x, y, reading) {
    const { fixed } = this.#tiling;
    const [across, up] = [x, y].map((part) => {
      if (!["number", "bigint", "string"].includes(typeof part) || !DECIMAL.test(String(part))) {
        throw new TypeError(`a coordinate must be a finite number, a BigInt or decimal text, and not ${shown(part)}`);
      }
      if (Math.abs(Number(part)) > 2 * this.reach) throw this.#tooFar(`the coordinate ${shown(part)}`);
      return typeof part === "number" && reading === "binary" ? fixed.fromNumber(part) : fixed.fromText(String(part));
    });
    const point = sum(this.#origin, [across, up]);
    if (!this.#tiling.isInReach(point)) throw this.#tooFar(`the point (${shown(x)}, ${shown(y)})`);
    return point;
  }

  /** @param {bigint | number | string} id */
  #found(id) {
    const isExact = typeof id === "bigint" || typeof id === "string" || Number.isSafeInteger(id);
    if (!isExact || !/^\d+$/.test(String(id))) {
      throw new TypeError(`an id must be a BigInt from 0 up, its digits, or a safe integer, and not ${shown(id)}`);
    }
    const found = String(id).length < MAX_ID_DIGITS ? this.#tiling.walker.find(BigInt(id)) : null;
    if (!found || !this.#tiling.isInReach(found.from, TILE_SLACK)) throw this.#tooFar(`the tile ${shown(id)}`);
    return found;
  }

  /**
   * Describe a tile that is seen from a point `shift` away. Its polygon is moved in place.
   * @type {(placed: Placed, polygon: Point[], shift: Point) => Tile}
   */
  #described(placed, polygon, shift) {
    const { type, mirrored, at, angle } = this.#tiling.kindOf(placed);
    const { id, cos, sin } = placed;
    for (const corner of polygon) {
      corner[0] += shift[0];
      corner[1] += shift[1];
    }
    const x = shift[0] + (placed.x + cos * at[0] - sin * at[1]);
    const y = shift[1] + (placed.y + sin * at[0] + cos * at[1]);
    const steps = Math.round((360 + angle + (Math.atan2(sin, cos) * 180) / Math.PI) * ANGLE_STEPS);
    return { id, type, x, y, angle: (steps % (360 * ANGLE_STEPS)) / ANGLE_STEPS, mirrored, polygon };
  }

  /** @param {FixedPoint} point */
  #fromOrigin(point) {
    return this.#tiling.fixed.floats(difference(point, this.#origin));
  }

  /**
   * Return the tiles that meet a rectangle with this centre, in no set order.
   * @param {Coordinate} x
   * @param {Coordinate} y
   * @param {number} width
   * @param {number} height
   * @returns {Tile[]}
   */
  window(x, y, width, height) {
    const center = this.#point(x, y, "decimal");
    for (const side of [width, height]) {
      if (typeof side !== "number" || !(side > 0)) {
        throw new TypeError(`a window's width and height must be numbers above 0, and not ${shown(side)}`);
      }
    }
    /** @type {Point} */
    const half = [width / 2, height / 2];
    const expected = this.#tiling.tilesIn(half);
    if (expected > MAX_WINDOW_TILES) {
      const count = expected.toPrecision(3);
      throw new RangeError(`this window would have about ${count} tiles, over the limit of ${MAX_WINDOW_TILES}`);
    }
    const shift = this.#fromOrigin(center);
    const tiles = [];
    for (const placed of this.#tiling.walker.near(center, half)) {
      const polygon = this.#tiling.polygonOf(placed);
      if (meetsBox(polygon, half)) tiles.push(this.#described(placed, polygon, shift));
    }
    return tiles;
  }

  /**
   * Return the id of the tile at a point. A point on a side belongs to the tile on its right, or else to the one above.
   * @param {Coordinate} x
   * @param {Coordinate} y
   * @returns {bigint}
   */
  locate(x, y) {
    return this.#tiling.tileAt(this.#point(x, y, "binary")).id;
  }

  /**
   * Return the tile that has an id.
   * @param {bigint | number | string} id
   * @returns {Tile}
   */
  tile(id) {
    const { from, tile } = this.#found(id);
    return this.#described(tile, this.#tiling.polygonOf(tile), this.#fromOrigin(from));
  }

  /**
   * Return the ids of the tiles that share part of a side with one tile, in rising order.
   * @param {bigint | number | string} id
   * @returns {bigint[]}
   */
  neighbors(id) {
    const tiling = this.#tiling;
    const { from, tile } = this.#found(id);
    const polygon = tiling.polygonOf(tile);
    const [across, up] = [0, 1].map((axis) => Math.max(...polygon.map((corner) => Math.abs(corner[axis]))));
    const others = tiling.walker.near(from, [across, up]).filter((other) => other.id !== tile.id);
    const beside = others.filter((other) => sharePartOfASide(polygon, tiling.polygonOf(other)));
    return beside.map((other) => other.id).sort((one, other) => (one < other ? -1 : 1));
  }

  /**
   * Return the least id in the supertile that a tile lies in, k levels up.
   * @param {bigint | number | string} id
   * @param {number} k
   * @returns {bigint}
   */
  ancestor(id, k) {
    if (!Number.isInteger(k) || k < 0) {
      throw new TypeError(`the number of levels must be a whole number from 0 up, and not ${shown(k)}`);
    }
    return this.#tiling.walker.ancestor(this.#found(id).tile.id, k);
  }

  /**
   * Return the same plane, with coordinates measured from a point. Floats are then good round that point.
   * @param {Coordinate} x
   * @param {Coordinate} y
   * @returns {Plane}
   */
  at(x, y) {
    return new Plane(this.#tiling, this.#point(x, y, "decimal"));
  }
}
