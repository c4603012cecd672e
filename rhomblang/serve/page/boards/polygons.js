// The boards of a rule whose tiles are drawn: one for a tile, and one for what it is cut into.

import { choices, element, refill } from "../core/dom.js";
import { acceptDrops } from "../core/dropping.js";
import { ChildrenBoard } from "./children.js";
import { TileBoard } from "./tiles.js";
import { Tracing } from "./tracing.js";

/** @import { Block, Polygons } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */

/**
 * Names a block. A tile of a random rule has several.
 * @param {Block} block
 */
function labelOf({ tile, alternative }) {
  return alternative ? `${tile} (${alternative + 1})` : tile;
}

export class PolygonBoards {
  #names = element("div");
  #chosen = "";
  /** @type {Polygons | null} */
  #polygons = null;

  /** @param {Work} work */
  constructor(work) {
    const tracing = new Tracing(work, () => this.#polygons && this.show(this.#polygons));
    this.tileBoard = new TileBoard(work, tracing, (name) => {
      this.#chosen = name;
    });
    this.childrenBoard = new ChildrenBoard(work, tracing);
    const boards = [this.tileBoard.element, this.childrenBoard.element];
    this.element = element("div", {}, element("h2", {}, "The tile"), this.#names, ...boards);
    acceptDrops(this.element, (file) => tracing.use(file));
  }

  /** @param {Polygons} polygons */
  show(polygons) {
    const labels = polygons.blocks.map(labelOf);
    const block = polygons.blocks[Math.max(labels.indexOf(this.#chosen), 0)];
    this.#polygons = polygons;
    this.element.hidden = !block;
    if (!block) return;
    /** @param {string} label */
    const choose = (label) => {
      this.#chosen = label;
      this.show(polygons);
    };
    refill(this.#names, ...(labels.length > 1 ? [choices("Tile", labels, labelOf(block), choose)] : []));
    this.tileBoard.show(polygons, block.tile);
    this.childrenBoard.show(polygons, block);
  }
}
