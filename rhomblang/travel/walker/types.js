// The shapes of the data that the walker reads and gives. "The table of a plane" in the manual explains each field.

/** @typedef {[number, number]} Point */
/** @typedef {[string, string]} DecimalPoint */
/** @typedef {[bigint, bigint]} FixedPoint */
/** @typedef {number | bigint | string} Coordinate A number, a BigInt, or decimal text such as "-2.5e20". */

/**
 * A tile is its prototile, reflected in the x axis if it is mirrored, turned by its angle, and moved to x and y.
 * @typedef {object} Tile
 * @property {bigint} id
 * @property {string} type
 * @property {number} x
 * @property {number} y
 * @property {number} angle In degrees anticlockwise, from 0 up to 360.
 * @property {boolean} mirrored
 * @property {Point[]} polygon Its corners, anticlockwise.
 */

/** @typedef {{ type: string, mirrored: boolean, polygon: Point[], at: Point, angle: number }} Kind */
/** @typedef {{ children: [kind: number, turn: number, offset: number][][], offsets: DecimalPoint[][] }} Dissections */

/**
 * @typedef {object} SubstitutionTable
 * @property {DecimalPoint[]} turns
 * @property {Dissections} dissections
 * @property {DecimalPoint[]} recurrence
 * @property {Dissections | null} finish
 * @property {number[]} spine
 * @property {number} top_kind
 * @property {{ at: DecimalPoint, turn: DecimalPoint }} first_tile
 */

/** @typedef {{ kind: number, turn: Point, corner: Point }} RhombPose */

/**
 * @typedef {object} MultigridTable
 * @property {{ step: Point, gradient: DecimalPoint, constant: string }[]} families
 * @property {{ families: [number, number], poses: RhombPose[] }[]} pairs
 * @property {number} astray
 * @property {number} tie_digits
 */

/**
 * @typedef {object} Table
 * @property {string} format
 * @property {number} version
 * @property {string} name
 * @property {string} number
 * @property {number} reach
 * @property {number} density
 * @property {number} digits
 * @property {[string, Point[]][]} prototiles
 * @property {(Kind | null)[]} kinds
 * @property {SubstitutionTable} [substitution]
 * @property {MultigridTable} [multigrid]
 */

/** @typedef {{ x: number, y: number, cos: number, sin: number }} Pose A turn about the origin, and then a move. */

/**
 * A tile or a supertile, as seen from some point near it. A supertile has the id of its first tile.
 * @typedef {Pose & { id: bigint, kind: number, parent: Placed | null }} Placed
 */

/**
 * What every source of tiles can do.
 * @typedef {object} Walker
 * @property {(center: FixedPoint, half: Point, level?: number) => Placed[]} near
 *   Gives all that may meet a box, as seen from its centre. `half` is half its width and height.
 * @property {(id: bigint) => { from: FixedPoint, tile: Placed } | null} find
 *   Gives a tile as seen from a point near it, or null if the table does not go so far.
 * @property {(id: bigint, levels: number) => bigint} ancestor
 */

export {};
