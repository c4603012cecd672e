// The place and the colours, as the part of the address after "#". A link may come from anyone, so all of it is checked.

import { DECIMAL } from "../walker/fixed.js";

/** @import { Fixed } from "../walker/fixed.js" */
/** @import { Painter } from "./painter.js" */

const HEX = /^[0-9a-f]{6}$/i;
const LONGEST_NUMBER = 60;

/** @type {(fixed: Fixed, value: bigint, places: number) => string} */
function decimalOf(fixed, value, places) {
  const size = value < 0n ? -value : value;
  const digits = String((size * 10n ** BigInt(places) + fixed.one / 2n) >> fixed.bits).padStart(places + 1, "0");
  return `${value < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0+$/, "");
}

/** @param {Painter} painter */
export function addressOf({ tiling, look, view, scheme }) {
  const places = Math.max(1, Math.ceil(Math.log10(view.scale)) + 1);
  const [x, y] = view.center.map((part) => decimalOf(tiling.fixed, part, places));
  const fields = new URLSearchParams({ x, y, scale: String(Number(view.scale.toPrecision(5))) });
  const original = look.schemes.find(({ name }) => name === scheme.name) ?? look.schemes[0];
  if (original !== look.schemes[0]) fields.set("palette", scheme.name);
  scheme.fills.forEach((fill, number) => {
    if (fill !== original.fills[number]) fields.set(`fill${number}`, fill.slice(1));
  });
  if (scheme.line !== original.line) fields.set("line", scheme.line.slice(1));
  if (scheme.background !== original.background) fields.set("background", scheme.background.slice(1));
  return `#${fields}`;
}

/**
 * Take the place and the colours from an address. Whatever it lacks, or has wrong, is the file's own.
 * @type {(painter: Painter, address: string) => void}
 */
export function follow(painter, address) {
  const { tiling, look, view } = painter;
  const fields = new URLSearchParams(address.slice(1));
  const [x, y, scale] = ["x", "y", "scale"].map((name) => {
    const text = fields.get(name) ?? "";
    const isNumber = text.length <= LONGEST_NUMBER && DECIMAL.test(text);
    return isNumber && Math.abs(Number(text)) <= tiling.table.reach ? text : null;
  });
  view.goHome();
  if (x && y) view.goTo(tiling.fixed.point([x, y]));
  if (scale) view.setScale(Number(scale));

  /** @type {(name: string, otherwise: string) => string} */
  const color = (name, otherwise) => (HEX.test(fields.get(name) ?? "") ? `#${fields.get(name)}` : otherwise);
  const scheme = look.schemes.find(({ name }) => name === fields.get("palette")) ?? look.schemes[0];
  painter.scheme = {
    name: scheme.name,
    fills: scheme.fills.map((fill, number) => color(`fill${number}`, fill)),
    line: color("line", scheme.line),
    background: color("background", scheme.background),
  };
}
