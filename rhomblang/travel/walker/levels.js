// The children of every kind of supertile at every level, worked out from a substitution's table.

import { sum } from "./fixed.js";
import { discRound, hullOf, posed } from "./polygons.js";

/** @import { Fixed } from "./fixed.js" */
/** @import { Dissections, FixedPoint, Kind, Point, Pose, SubstitutionTable } from "./types.js" */

/** @typedef {{ at: FixedPoint, turn: FixedPoint }} FixedPose */

/**
 * A child in its parent's frame. It has `size` tiles, which lie in a disc, and its siblings have `before` ahead of it.
 * @typedef {object} Child
 * @property {number} kind
 * @property {FixedPose} exact
 * @property {Pose} pose
 * @property {Point} middle
 * @property {number} radius
 * @property {bigint} size
 * @property {bigint} before
 */

/**
 * `families` has the children of each kind. The spine's supertile has its own, in another order.
 * @typedef {{ families: Child[][], spineFamily: Child[], radius: number }} Level
 */

/** @typedef {{ hull: Point[], middle: Point, radius: number, size: bigint }} Extent */

// Discs are made this much wider, which outweighs all rounding.
const DISC_MARGIN = 1.001;

/** @type {(fixed: Fixed, exact: FixedPose) => Pose} */
export function poseOf(fixed, exact) {
  const [x, y] = fixed.floats(exact.at);
  const [cos, sin] = fixed.floats(exact.turn);
  return { x, y, cos, sin };
}

/** @type {(points: Point[], size: bigint) => Extent} */
function extentOf(points, size) {
  const hull = hullOf(points);
  return { hull, size, ...discRound(hull) };
}

/** @param {Child[]} family */
function numbered(family) {
  let count = 0n;
  return family.map((child) => {
    const before = count;
    count += child.size;
    return { ...child, before };
  });
}

/**
 * Yield the dissections of each level from 1 up, with the offsets that they have there.
 * @param {SubstitutionTable} table
 * @param {Fixed} fixed
 * @returns {Generator<[Dissections, FixedPoint[]], never>}
 */
function* dissectionsByLevel({ finish, dissections, recurrence }, fixed) {
  if (finish) yield [finish, finish.offsets.map(([offset]) => fixed.point(offset))];
  const factors = recurrence.map(fixed.point);
  const sequences = dissections.offsets.map((firstTerms) => firstTerms.map(fixed.point));
  for (;;) {
    yield [dissections, sequences.map((terms) => terms[0])];
    for (const terms of sequences) {
      terms.push(terms.map((term, place) => fixed.product(factors[place], term)).reduce(sum));
      terms.shift();
    }
  }
}

/**
 * Return every level up to the top of the spine. Level 0 has the tiles, and so no children.
 * @param {SubstitutionTable} table
 * @param {(Kind | null)[]} kinds
 * @param {Fixed} fixed
 */
export function levelsOf(table, kinds, fixed) {
  const turns = table.turns.map(fixed.point);
  const source = dissectionsByLevel(table, fixed);
  let extents = kinds.map((kind) => extentOf(kind?.polygon ?? [], 1n));
  const largest = () => Math.max(...extents.map((extent) => extent.radius));
  /** @type {Level[]} */
  const levels = [{ families: [], spineFamily: [], radius: largest() }];
  while (levels.length <= table.spine.length) {
    const [dissections, offsets] = source.next().value;
    const families = dissections.children.map((rows) =>
      rows.map(([kind, turn, offset]) => {
        const exact = { at: offsets[offset], turn: turns[turn] };
        const pose = poseOf(fixed, exact);
        const { middle, radius, size } = extents[kind];
        return { kind, exact, pose, middle: posed([middle], pose)[0], radius: radius * DISC_MARGIN, size, before: 0n };
      }),
    );
    extents = families.map((family) => {
      const corners = family.flatMap((child) => posed(extents[child.kind].hull, child.pose));
      const size = family.reduce((count, child) => count + child.size, 0n);
      return extentOf(corners, size);
    });
    levels.push({ families: families.map(numbered), spineFamily: [], radius: largest() });
  }
  let kind = table.top_kind;
  for (let level = table.spine.length; level > 0; level--) {
    const family = levels[level].families[kind];
    const own = family[table.spine[level - 1]];
    levels[level].spineFamily = numbered([own, ...family.filter((child) => child !== own)]);
    kind = own.kind;
  }
  return levels;
}
