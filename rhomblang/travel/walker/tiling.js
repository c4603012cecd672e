// A table that has been read, with the walker for its source of tiles.

import { Fixed } from "./fixed.js";
import { MultigridWalker } from "./multigrid.js";
import { discRound, holdsOrigin, posed } from "./polygons.js";
import { SubstitutionWalker } from "./substitution.js";

/** @import { FixedPoint, Kind, Placed, Point, Table, Walker } from "./types.js" */

// The box that is searched for the tile at a point. It is wider than the margin round a side.
const SPECK = 1e-7;

/** @type {(table: Table, fixed: Fixed) => Walker} */
function walkerOf(table, fixed) {
  if (table.substitution) return new SubstitutionWalker(table.substitution, table.kinds, fixed);
  if (table.multigrid) return new MultigridWalker(table.multigrid, fixed);
  throw new TypeError("this table has neither a substitution nor a multigrid");
}

export class Tiling {
  /** @param {Table} table */
  constructor(table) {
    if (table.format !== "rhomblang-plane" || table.version !== 1) {
      throw new TypeError("this is not version 1 of the table of a plane");
    }
    this.table = table;
    this.fixed = new Fixed(table.digits);
    this.walker = walkerOf(table, this.fixed);
    /** No tile is wider than this. */
    this.diameter = 2 * Math.max(...table.kinds.map((kind) => discRound(kind?.polygon ?? []).radius));
  }

  /** @param {Placed} tile */
  kindOf(tile) {
    return /** @type {Kind} */ (this.table.kinds[tile.kind]);
  }

  /** @param {Placed} tile */
  polygonOf(tile) {
    return posed(this.kindOf(tile).polygon, tile);
  }

  /**
   * Estimate how many tiles meet a box.
   * @param {Point} half
   */
  tilesIn(half) {
    return (2 * half[0] + this.diameter) * (2 * half[1] + this.diameter) * this.table.density;
  }

  /** @param {FixedPoint} point */
  isInReach(point, slack = 1) {
    return this.fixed.floats(point).every((part) => Math.abs(part) <= slack * this.table.reach);
  }

  /**
   * Return the tile at a point, as seen from there.
   * @param {FixedPoint} point
   */
  tileAt(point) {
    const found = this.walker.near(point, [SPECK, SPECK]).find((tile) => holdsOrigin(this.polygonOf(tile)));
    if (!found) throw new RangeError("no tile lies at this point; see what `rhomblang check` says of the rule");
    return found;
  }
}
