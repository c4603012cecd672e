// Going down from the top of a plane's spine: in fixed point until the supertiles are small, and then in floats.

import { difference, sum } from "./fixed.js";
import { levelsOf, poseOf } from "./levels.js";

/** @import { Fixed } from "./fixed.js" */
/** @import { Child, FixedPose } from "./levels.js" */
/** @import { FixedPoint, Kind, Placed, Point, SubstitutionTable } from "./types.js" */

/** @typedef {{ center: FixedPoint, radius: number, level: number, supertiles: Placed[] }} Neighbourhood */

// A neighbourhood is this many times as wide as the window that it is made for, and at least so many tiles wide.
const WINDOWS_ACROSS = 8;
const TILES_ACROSS = 200;
// One that is this many times wider than it need be is made again, since floats are less good in it.
const TOO_WIDE = 16;

/** @type {(parent: Placed, child: Child, half: Point) => boolean} */
function mayMeet({ x, y, cos, sin }, { middle, radius }, half) {
  const across = x + cos * middle[0] - sin * middle[1];
  const up = y + sin * middle[0] + cos * middle[1];
  return Math.abs(across) <= half[0] + radius && Math.abs(up) <= half[1] + radius;
}

/** @type {(parent: Placed, child: Child) => Placed} */
function childOf(parent, { kind, before, pose }) {
  const { x, y, cos, sin } = parent;
  return {
    x: x + cos * pose.x - sin * pose.y,
    y: y + sin * pose.x + cos * pose.y,
    cos: cos * pose.cos - sin * pose.sin,
    sin: sin * pose.cos + cos * pose.sin,
    id: parent.id + before,
    kind,
    parent,
  };
}

export class SubstitutionWalker {
  #table;
  #fixed;
  #levels;
  #topPose;
  /** @type {Neighbourhood | null} */
  #visited = null;

  /**
   * @param {SubstitutionTable} table
   * @param {(Kind | null)[]} kinds
   * @param {Fixed} fixed
   */
  constructor(table, kinds, fixed) {
    this.#table = table;
    this.#fixed = fixed;
    this.#levels = levelsOf(table, kinds, fixed);
    this.#topPose = this.#climbed();
  }

  /** Return the pose of the spine's top, which follows from that of tile 0. */
  #climbed() {
    const fixed = this.#fixed;
    let at = fixed.point(this.#table.first_tile.at);
    let turn = fixed.point(this.#table.first_tile.turn);
    for (const level of this.#levels.slice(1)) {
      const child = level.spineFamily[0].exact;
      turn = fixed.product(turn, [child.turn[0], -child.turn[1]]);
      at = difference(at, fixed.product(turn, child.at));
    }
    return { at, turn };
  }

  /** @type {(parent: { id: bigint, kind: number }, level: number) => Child[]} */
  #family(parent, level) {
    return parent.id === 0n ? this.#levels[level].spineFamily : this.#levels[level].families[parent.kind];
  }

  /** @type {(parent: FixedPose, child: Child) => FixedPose} */
  #exactChild({ at, turn }, { exact }) {
    return { at: sum(at, this.#fixed.product(turn, exact.at)), turn: this.#fixed.product(turn, exact.turn) };
  }

  /** @type {(center: FixedPoint, radius: number, lowest: number) => Neighbourhood} */
  #neighbourhood(center, radius, lowest) {
    const exact = { at: difference(this.#topPose.at, center), turn: this.#topPose.turn };
    /** @type {{ exact: FixedPose, placed: Placed }[]} */
    let held = [{ exact, placed: { ...poseOf(this.#fixed, exact), id: 0n, kind: this.#table.top_kind, parent: null } }];
    let level = this.#levels.length - 1;
    for (; level > lowest && this.#levels[level].radius > radius; level--) {
      held = held.flatMap((parent) => {
        const near = this.#family(parent.placed, level).filter((own) => mayMeet(parent.placed, own, [radius, radius]));
        return near.map((child) => {
          const exact = this.#exactChild(parent.exact, child);
          return { exact, placed: Object.assign(childOf(parent.placed, child), poseOf(this.#fixed, exact)) };
        });
      });
    }
    return { center, radius, level, supertiles: held.map(({ placed }) => placed) };
  }

  /**
   * Return a neighbourhood that holds a box. The last one is kept, since most windows are near the one before.
   * @type {(center: FixedPoint, half: Point, lowest: number) => Neighbourhood}
   */
  #around(center, half, lowest) {
    const radius = Math.max(WINDOWS_ACROSS * Math.max(...half), TILES_ACROSS * this.#levels[0].radius);
    const last = this.#visited;
    if (last && last.level >= lowest && last.radius < TOO_WIDE * radius) {
      const shift = this.#fixed.floats(difference(center, last.center));
      if (shift.every((part, axis) => Math.abs(part) + half[axis] <= last.radius)) return last;
    }
    this.#visited = this.#neighbourhood(center, radius, lowest);
    return this.#visited;
  }

  /** @type {(center: FixedPoint, half: Point, lowest?: number) => Placed[]} */
  near(center, half, lowest = 0) {
    const around = this.#around(center, half, lowest);
    const [x, y] = this.#fixed.floats(difference(around.center, center));
    let found = around.supertiles.map((supertile) => ({ ...supertile, x: supertile.x + x, y: supertile.y + y }));
    for (let level = around.level; level > lowest; level--) {
      const parents = found;
      found = [];
      for (const parent of parents) {
        for (const child of this.#family(parent, level)) {
          if (mayMeet(parent, child, half)) found.push(childOf(parent, child));
        }
      }
    }
    return found;
  }

  /** @type {(id: bigint, lowest: number) => { id: bigint, kind: number, exact: FixedPose } | null} */
  #supertileWith(id, lowest) {
    let held = { id: 0n, kind: this.#table.top_kind, exact: this.#topPose };
    for (let level = this.#levels.length - 1; level > lowest; level--) {
      const rest = id - held.id;
      const child = this.#family(held, level).find(({ before, size }) => rest < before + size);
      if (!child) return null;
      held = { id: held.id + child.before, kind: child.kind, exact: this.#exactChild(held.exact, child) };
    }
    return held;
  }

  /** @param {bigint} id */
  find(id) {
    const found = this.#supertileWith(id, 0);
    if (!found) return null;
    const [cos, sin] = this.#fixed.floats(found.exact.turn);
    return { from: found.exact.at, tile: { x: 0, y: 0, cos, sin, id, kind: found.kind, parent: null } };
  }

  /** @type {(id: bigint, levels: number) => bigint} */
  ancestor(id, levels) {
    return this.#supertileWith(id, this.#table.finish ? levels + 1 : levels)?.id ?? 0n;
  }
}
