// The board for blocks of squares. A click on a square gives it the next colour.

import { button, element, refill } from "../core/dom.js";
import { unusedName } from "./names.js";

/** @import { Edit, SquareBlock, Squares } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */

const LARGEST_SIDE = 8;

/**
 * @param {SquareBlock} block
 * @param {number | null} row With none, the row is added.
 * @param {string[]} names With none, the row is taken out.
 * @returns {Edit}
 */
function rowEdit({ name, alternative }, row, names) {
  return { block: `block ${name}`, alternative, row, line: names.join(" ") };
}

/** @param {SquareBlock} block */
function enlarging(block) {
  const rows = block.rows.map((row) => [...row, row[0]]);
  return [...rows.map((row, at) => rowEdit(block, at, row)), rowEdit(block, null, rows[0])];
}

/** @param {SquareBlock} block */
function shrinking(block) {
  const last = block.rows.length - 1;
  return block.rows.map((row, at) => rowEdit(block, at, at === last ? [] : row.slice(0, -1)));
}

export class SquaresBoard {
  #blocks = element("div", { className: "square-blocks" });
  #tools = element("div", { className: "tools" });
  #note = element("p", { className: "note" }, "Click a small square to give it the next colour.");
  element = element("div", {}, element("h2", {}, "What each square becomes"), this.#blocks, this.#note, this.#tools);

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
  }

  /** @param {Squares} squares */
  show(squares) {
    const { blocks, colors } = squares;
    const side = blocks[0].rows.length;
    this.element.hidden = blocks.some((block) => block.rows.flat().length > LARGEST_SIDE ** 2);
    if (this.element.hidden) return;
    const addColor = () => {
      const name = unusedName(Object.keys(colors));
      const rows = blocks[0].rows.map((row, at) => (at ? row : [name, ...row.slice(1)]));
      const newBlock = rows.toReversed().map((row) => rowEdit({ name, alternative: 0, rows }, null, row));
      this.work.change([rowEdit(blocks[0], 0, rows[0]), ...newBlock]);
    };
    refill(this.#blocks, ...blocks.map((block) => this.#figure(block, squares)));
    refill(
      this.#tools,
      button("Larger", () => this.work.change(blocks.flatMap(enlarging)), { disabled: side >= LARGEST_SIDE }),
      button("Smaller", () => this.work.change(blocks.flatMap(shrinking)), { disabled: side <= 2 }),
      button("Add a colour", addColor),
    );
  }

  /**
   * @param {SquareBlock} block
   * @param {Squares} squares
   */
  #figure(block, squares) {
    const names = Object.keys(squares.colors);
    const cells = block.rows.flatMap((row, rowAt) =>
      row.map((name, column) => {
        const recolor = () => {
          row[column] = names[(names.indexOf(name) + 1) % names.length];
          this.work.change([rowEdit(block, rowAt, row)]);
          this.show(squares);
        };
        const place = `Block ${block.name}, row ${rowAt + 1}, column ${column + 1}`;
        const cell = button("", recolor, { ariaLabel: `${place}: ${name}` });
        cell.dataset.grip = `${place} ${block.alternative}`;
        cell.style.background = squares.colors[name];
        return cell;
      }),
    );
    const grid = element("div", {}, ...cells);
    grid.style.gridTemplateColumns = `repeat(${block.rows[0]?.length}, 1fr)`;
    const swatch = element("i");
    swatch.style.background = squares.colors[block.name];
    return element("figure", {}, element("figcaption", {}, swatch, block.name), grid);
  }
}
