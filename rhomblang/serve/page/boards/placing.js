// Moving, turning and scaling a picture on a board, with two knobs.

import { svgElement } from "../core/dom.js";
import { lengthOf, minus, over, plus, times } from "./geometry.js";

/** @import { Placement, Point } from "../core/types.js" */
/** @import { Board } from "./board.js" */

// The knobs stay so many units of the SVG apart, so that each can be taken hold of.
const SHORTEST_ARM = 12;

/**
 * @param {Board} board
 * @param {string} noun
 * @param {Placement} placement
 * @param {(placement: Placement) => void} onMove
 * @param {() => void} [drop]
 */
export function placingKnobs(board, noun, { middle, arm }, onMove, drop) {
  const end = plus(middle, arm);
  /** @param {Point} point */
  const shift = (point) => onMove({ middle: point, arm });
  /** @param {Point} point */
  const swing = (point) => {
    const newArm = minus(point, middle);
    if (lengthOf(newArm) * board.scale > SHORTEST_ARM) onMove({ middle, arm: newArm });
  };
  return [
    board.line([middle, end], "lever"),
    board.knob({ name: "move", label: `Move the ${noun}`, at: middle, move: shift, drop }),
    board.knob({ name: "turn", label: `Turn and scale the ${noun}`, at: end, move: swing, drop }, "second"),
  ];
}

/**
 * Returns the complex numbers that carry one placement to another: z goes to factor·z + shift.
 * @param {Placement} from
 * @param {Placement} to
 */
export function carryBetween(from, to) {
  const factor = over(to.arm, from.arm);
  return { factor, shift: minus(to.middle, times(factor, from.middle)) };
}

/**
 * Makes an image, in a board's own units. The end of the arm is halfway to its right side, so that it stays in reach.
 * @param {string} url
 * @param {number} proportions Its width over its height.
 * @param {Placement} placement
 */
export function placedImage(url, proportions, { middle, arm }) {
  const transform = `matrix(${arm[0]} ${arm[1]} ${arm[1]} ${-arm[0]} ${middle.join(" ")})`;
  return svgElement("image", { href: url, x: -2, y: -2 / proportions, width: 4, height: 4 / proportions, transform });
}
