// Numbers with many digits after the point. A float would put a tile 10^30 edges out some 10^14 edges from its place.

/** @import { DecimalPoint, FixedPoint, Point } from "./types.js" */

export const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;
// So many bits after the point are kept on the way to and from a float.
const FLOAT_BITS = 80n;
const FLOAT_UNIT = 2 ** Number(FLOAT_BITS);

/** Arithmetic on BigInts that stand for themselves divided by `one`. */
export class Fixed {
  /** @param {number} digits */
  constructor(digits) {
    this.bits = BigInt(Math.ceil(digits * Math.log2(10))) + FLOAT_BITS;
    this.one = 1n << this.bits;
  }

  /** @param {string} text */
  fromText(text) {
    const parts = DECIMAL.exec(text);
    if (!parts) throw new TypeError(`${JSON.stringify(text)} is not a decimal number`);
    // An exponent that is far too low would take long to work out.
    if (parts[4] && Number(text) === 0) return 0n;
    const [, sign, whole, fraction, exponent = "0"] = parts;
    const digits = BigInt(sign + whole + fraction) << this.bits;
    const power = BigInt(exponent) - BigInt(fraction.length);
    return power < 0n ? digits / 10n ** -power : digits * 10n ** power;
  }

  /** @param {number} number */
  fromNumber(number) {
    return BigInt(Math.round(number * FLOAT_UNIT)) << (this.bits - FLOAT_BITS);
  }

  /** @param {bigint} value */
  toNumber(value) {
    const doubled = value >> (this.bits - FLOAT_BITS - 1n);
    return Number((doubled + 1n) >> 1n) / FLOAT_UNIT;
  }

  /** @type {(a: bigint, b: bigint) => bigint} */
  times = (a, b) => (a * b) >> this.bits;

  /** @type {(a: bigint, b: bigint) => bigint} */
  over = (a, b) => (a << this.bits) / b;

  /** @type {(point: DecimalPoint) => FixedPoint} */
  point = ([x, y]) => [this.fromText(x), this.fromText(y)];

  /** @type {(point: FixedPoint) => Point} */
  floats = ([x, y]) => [this.toNumber(x), this.toNumber(y)];

  /** @type {(point: FixedPoint, shift: Point) => FixedPoint} */
  moved = ([x, y], shift) => [x + this.fromNumber(shift[0]), y + this.fromNumber(shift[1])];

  /**
   * Multiply two points as complex numbers.
   * @type {(one: FixedPoint, other: FixedPoint) => FixedPoint}
   */
  product = ([a, b], [c, d]) => [(a * c - b * d) >> this.bits, (a * d + b * c) >> this.bits];
}

/** @type {(one: FixedPoint, other: FixedPoint) => FixedPoint} */
export const sum = (one, other) => [one[0] + other[0], one[1] + other[1]];

/** @type {(one: FixedPoint, other: FixedPoint) => FixedPoint} */
export const difference = (one, other) => [one[0] - other[0], one[1] - other[1]];
