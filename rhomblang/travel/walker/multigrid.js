// The rhombs of a multigrid, one for each crossing of two lines. Lines are counted afresh from a base near the window,
// so that floats will do. Only a crossing that is too near a third line for floats is looked at in fixed point.

/** @import { Fixed } from "./fixed.js" */
/** @import { FixedPoint, MultigridTable, Placed, Point, RhombPose } from "./types.js" */

/**
 * Two families that cross. `steps` lead to the next line of each, along a line of the other. For each of those steps,
 * `rates` has how many lines of every family it passes.
 * @typedef {object} Pair
 * @property {number} number
 * @property {[number, number]} families
 * @property {RhombPose[]} poses
 * @property {FixedPoint[]} exactSteps
 * @property {Point[]} steps
 * @property {FixedPoint[]} exactRates
 * @property {Point[]} rates
 */

/** @typedef {{ base: bigint[], offsets: number[] }} LocalGrid A point is `offsets` past the lines `base`. */

// The error of a short calculation in floats, relative to its terms.
const FEW_ROUNDINGS = 1e-12;

/** @type {(line: bigint) => bigint} */
const countOfLine = (line) => (line < 0n ? -2n * line - 1n : 2n * line);

/** @type {(count: bigint) => bigint} */
const lineOfCount = (count) => (count % 2n ? -(count + 1n) / 2n : count / 2n);

/** @param {bigint} square */
function wholeRoot(square) {
  let root = 1n << BigInt(2 * square.toString(16).length);
  while (root * root > square) root = (root + square / root) / 2n;
  return root;
}

/**
 * Return the first and the last whole k for which `start` + k · `step` is in a box round the origin.
 * @type {(start: Point, step: Point, half: Point) => Point}
 */
function stepsInBox(start, step, half) {
  let low = -Infinity;
  let high = Infinity;
  for (const axis of [0, 1]) {
    if (!step[axis]) continue;
    const middle = -start[axis] / step[axis];
    const spread = Math.abs(half[axis] / step[axis]);
    low = Math.max(low, middle - spread);
    high = Math.min(high, middle + spread);
  }
  return [Math.ceil(low), Math.floor(high)];
}

export class MultigridWalker {
  #table;
  #fixed;
  #gradients;
  #constants;
  #pairs;
  #tie;

  /**
   * @param {MultigridTable} table
   * @param {Fixed} fixed
   */
  constructor(table, fixed) {
    this.#table = table;
    this.#fixed = fixed;
    this.#gradients = table.families.map((family) => fixed.point(family.gradient));
    this.#constants = table.families.map((family) => fixed.fromText(family.constant));
    this.#pairs = table.pairs.map((pair, number) => ({ ...pair, number, ...this.#stepsOf(pair.families) }));
    this.#tie = fixed.one / 10n ** BigInt(table.tie_digits);
  }

  /** @type {(one: FixedPoint, other: FixedPoint) => bigint} */
  #dot = (one, other) => this.#fixed.times(one[0], other[0]) + this.#fixed.times(one[1], other[1]);

  /** @param {[number, number]} families */
  #stepsOf(families) {
    const { over, times, floats } = this.#fixed;
    const [[a, b], [c, d]] = families.map((family) => this.#gradients[family]);
    const determinant = times(a, d) - times(b, c);
    /** @type {FixedPoint[]} */
    const exactSteps = [
      [over(d, determinant), over(-c, determinant)],
      [over(-b, determinant), over(a, determinant)],
    ];
    /** @type {FixedPoint[]} */
    const exactRates = this.#gradients.map((own) => [this.#dot(own, exactSteps[0]), this.#dot(own, exactSteps[1])]);
    return { exactSteps, steps: exactSteps.map(floats), exactRates, rates: exactRates.map(floats) };
  }

  /** @type {(point: FixedPoint) => LocalGrid} */
  #localGrid(point) {
    const fixed = this.#fixed;
    const values = this.#gradients.map((gradient, family) => this.#dot(gradient, point) + this.#constants[family]);
    return {
      base: values.map((value) => value >> fixed.bits),
      offsets: values.map((value) => fixed.toNumber(value & (fixed.one - 1n))),
    };
  }

  /**
   * Return how many of a pair's two steps lead from the origin to one of its crossings.
   * @type {(pair: Pair, lines: bigint[]) => FixedPoint}
   */
  #stepsTo({ families }, lines) {
    const [one, other] = families.map((family, place) => lines[place] * this.#fixed.one - this.#constants[family]);
    return [one, other];
  }

  /**
   * Say whether a crossing on a line of a third family counts as past it. The last family's offset gives ε to the
   * first, ε² to the second, and so on. If the tie outlasts that, all offsets grow by a yet higher power.
   * @type {(pair: Pair, family: number) => boolean}
   */
  #tieIsPast({ families, exactRates }, family) {
    const effects = this.#constants.map(() => 0n);
    effects[family] = this.#fixed.one;
    effects[families[0]] = -exactRates[family][0];
    effects[families[1]] = -exactRates[family][1];
    const last = effects[effects.length - 1];
    const byPower = [...effects.map((effect) => effect - last), effects.reduce((total, effect) => total + effect)];
    return (byPower.find((effect) => effect > this.#tie || effect < -this.#tie) ?? 0n) > 0n;
  }

  /** @type {(pair: Pair, lines: bigint[], family: number, line: bigint) => boolean} */
  #isPast(pair, lines, family, line) {
    const value = this.#dot(pair.exactRates[family], this.#stepsTo(pair, lines)) + this.#constants[family];
    const past = value - line * this.#fixed.one;
    return past > this.#tie || (past >= -this.#tie && this.#tieIsPast(pair, family));
  }

  /**
   * Return the indices of a rhomb's lowest corner. They and its `local` lines are counted from the base.
   * @type {(grid: LocalGrid, pair: Pair, local: number[], lines: bigint[]) => number[]}
   */
  #indices({ base, offsets }, pair, local, lines) {
    const first = local[0] - offsets[pair.families[0]];
    const second = local[1] - offsets[pair.families[1]];
    const reach = Math.abs(first) + Math.abs(second) + 1;
    return pair.rates.map(([one, other], family) => {
      if (pair.families.includes(family)) return local[pair.families.indexOf(family)];
      const value = one * first + other * second + offsets[family];
      const nearest = Math.round(value);
      const margin = FEW_ROUNDINGS * ((Math.abs(one) + Math.abs(other)) * reach + 1);
      if (Math.abs(value - nearest) > margin) return Math.ceil(value);
      return nearest + Number(this.#isPast(pair, lines, family, base[family] + BigInt(nearest)));
    });
  }

  /** @type {(grid: LocalGrid, pair: Pair, local: number[]) => Placed} */
  #rhomb(grid, pair, local) {
    const lines = pair.families.map((family, place) => grid.base[family] + BigInt(local[place]));
    const indices = this.#indices(grid, pair, local, lines);
    // Only Penrose's rhombs have two poses, and the sum of the indices says which way their arrows point.
    const excess = indices.reduce((total, index, family) => total + index - grid.offsets[family], 0);
    const { kind, turn, corner } = pair.poses[pair.poses.length > 1 ? Math.round(excess) - 1 : 0];
    indices[pair.families[0]] += corner[0];
    indices[pair.families[1]] += corner[1];
    let x = 0;
    let y = 0;
    this.#table.families.forEach(({ step }, family) => {
      const count = indices[family] - grid.offsets[family] - 0.5;
      x += count * step[0];
      y += count * step[1];
    });
    const [one, other] = lines.map(countOfLine);
    const shell = one < other ? other * other + one : one * one + one + other;
    const id = shell * BigInt(this.#pairs.length) + BigInt(pair.number);
    return { x, y, cos: turn[0], sin: turn[1], id, kind, parent: null };
  }

  /** @type {(center: FixedPoint, half: Point) => Placed[]} */
  near(center, half) {
    const grid = this.#localGrid(center);
    /** @type {Point} */
    const box = [half[0] + this.#table.astray, half[1] + this.#table.astray];
    const found = [];
    for (const pair of this.#pairs) {
      const [across, along] = pair.steps;
      const [own, other] = pair.families.map((family) => grid.offsets[family]);
      const gradient = this.#fixed.floats(this.#gradients[pair.families[0]]);
      const spread = Math.abs(gradient[0]) * box[0] + Math.abs(gradient[1]) * box[1];
      for (let first = Math.ceil(own - spread); first <= own + spread; first++) {
        const x = (first - own) * across[0] - other * along[0];
        const y = (first - own) * across[1] - other * along[1];
        const [low, high] = stepsInBox([x, y], along, box);
        for (let second = low; second <= high; second++) found.push(this.#rhomb(grid, pair, [first, second]));
      }
    }
    return found;
  }

  /** @param {bigint} id */
  find(id) {
    const pair = this.#pairs[Number(id % BigInt(this.#pairs.length))];
    const shell = id / BigInt(this.#pairs.length);
    const root = wholeRoot(shell);
    const rest = shell - root * root;
    const lines = (rest < root ? [rest, root] : [root, rest - root]).map(lineOfCount);
    const counts = this.#stepsTo(pair, lines);
    const [across, along] = pair.exactSteps;
    /** @type {FixedPoint} */
    const from = [this.#dot(counts, [across[0], along[0]]), this.#dot(counts, [across[1], along[1]])];
    const grid = this.#localGrid(from);
    const local = pair.families.map((family, place) => Number(lines[place] - grid.base[family]));
    // The table has too few digits to come back to a crossing that is far past its reach.
    return local.every((line) => Math.abs(line) <= 1) ? { from, tile: this.#rhomb(grid, pair, local) } : null;
  }

  /** @returns {never} */
  ancestor() {
    throw new TypeError("a multigrid has no supertiles, so its tiles have no ancestors");
  }
}
