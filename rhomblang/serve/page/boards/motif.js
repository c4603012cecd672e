// The board on which a tile is drawn on, and on which its drawing or its bitmap is moved, turned and scaled.

import { choices, element, svgElement } from "../core/dom.js";
import { whileBusy } from "../core/tasks.js";
import { Bitmap } from "./bitmaps.js";
import { Board } from "./board.js";
import { middleOf, plus, scaled, sizeOf } from "./geometry.js";
import { disc, eye, lineOf, stroke } from "./marks.js";
import { carryBetween, placedImage, placingKnobs } from "./placing.js";

/** @import { PaintedPath, Placement, Point, TileArt } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */

/** @type {Record<string, string>} */
const TOOLS = {
  Move: "Drop a drawing or a picture here. The white dot moves it, and the other turns and scales it.",
  Pen: "Draw on the tile. What runs over its outline is cut off.",
  Dot: "Click to make a dot.",
  Eye: "Click to make an eye.",
};
// A drawing's knobs are this share of the tile's size apart.
const ARM = 0.2;
// Each step of the size slider is this share of the tile's size, and a stamp's radius is so many pen widths.
const PEN_STEP = 0.003;
const STAMP_WIDTHS = 2.2;
const CURSOR_STEP = 8;

/** @param {PaintedPath} path */
function pathElement({ subpaths, fill, stroke, width, sharp, even_odd }) {
  return svgElement("path", {
    d: subpaths,
    fill: fill ?? "none",
    "fill-rule": even_odd ? "evenodd" : "nonzero",
    stroke: stroke ?? "none",
    "stroke-width": width,
    "stroke-linecap": sharp ? "butt" : "round",
    "stroke-linejoin": sharp ? "miter" : "round",
  });
}

export class MotifBoard {
  #board = new Board("motif-board", "The tile and its drawing", 330);
  #tool = "Move";
  #color = element("input", { type: "color", value: "#1c2733", ariaLabel: "Colour of the pen" });
  #size = element("input", { type: "range", min: "1", max: "20", value: "6", ariaLabel: "Size of the pen" });
  /** @type {TileArt | null} */
  #art = null;
  /** @type {{id: string, bitmap: Bitmap | null}} */
  #loaded = { id: "", bitmap: null };
  /**
   * Where the knobs have been dragged to, until the text has caught up.
   * @type {Placement | null}
   */
  #moved = null;
  /** @type {Point[]} */
  #penPoints = [];
  /** @type {Point | null} */
  #cursor = null;
  /**
   * Where the pen was last clicked. The next click draws a straight line from there.
   * @type {Point | null}
   */
  #penRest = null;

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
    const tools = choices("Tool", Object.keys(TOOLS), this.#tool, (tool) => {
      this.#tool = tool;
      this.#penRest = null;
      this.#draw();
    });
    const row = element("div", { className: "tools" }, tools, this.#color, this.#size);
    this.element = element("div", {}, row, this.#board.element);
  }

  /** @param {TileArt} art */
  async show(art) {
    const file = this.work.file("motif", art.type);
    const id = file?.original?.id ?? file?.id ?? "";
    if (id !== this.#loaded.id) this.#loaded = { id, bitmap: await Bitmap.of(this.work.shelf.blob(id)) };
    if (this.#board.isHeld) return;
    this.#art = art;
    this.#moved = null;
    this.#board.fit(art.outline);
    this.#draw();
  }

  /**
   * Returns where the knobs rest.
   * @param {TileArt} art
   * @returns {Placement}
   */
  #resting(art) {
    const { bitmap } = this.#loaded;
    if (bitmap) return this.work.file("motif", art.type)?.original?.placement ?? bitmap.covering(art.bitmapBox);
    return { middle: art.middle, arm: [ARM * sizeOf(art.outline), 0] };
  }

  /** @param {TileArt} art */
  #knobs(art) {
    const { bitmap } = this.#loaded;
    const file = this.work.file("motif", art.type);
    /** @param {Placement} placement */
    const move = (placement) => {
      this.#moved = placement;
      this.#draw();
    };
    const from = this.#moved ?? this.#resting(art);
    const drop = () => {
      const to = this.#moved ?? from;
      if (bitmap && file) return whileBusy(bitmap.place(this.work, file, art.bitmapBox, to));
      const { factor, shift } = carryBetween(from, to);
      this.work.change([{ motif: art.type, by: [...factor, ...shift] }]);
    };
    return bitmap || art.paths.length ? placingKnobs(this.#board, "drawing", from, move, drop) : [];
  }

  /** @param {TileArt} art */
  #penWidth(art) {
    return this.#size.valueAsNumber * PEN_STEP * sizeOf(art.outline);
  }

  /**
   * @param {TileArt} art
   * @param {PaintedPath[]} paths
   */
  #add(art, paths) {
    art.paths.push(...paths);
    this.#penPoints = [];
    this.work.change(
      paths.map((path) => ({ block: `motif ${art.type}`, alternative: 0, row: null, line: lineOf(path) })),
    );
    this.#draw();
  }

  /**
   * @param {TileArt} art
   * @param {Point} point
   */
  #stamp(art, point) {
    const width = this.#penWidth(art);
    const color = this.#color.value;
    const from = this.#penRest;
    this.#cursor = point;
    this.#penRest = this.#tool === "Pen" ? point : null;
    if (this.#tool === "Eye") this.#add(art, eye(point, STAMP_WIDTHS * width, color));
    else if (this.#tool === "Dot") this.#add(art, [disc(point, STAMP_WIDTHS * width, color)]);
    else this.#add(art, [from ? stroke([from, point], width, color) : disc(point, width / 2, color)]);
  }

  /** @param {TileArt} art */
  #surface(art) {
    const at = this.#cursor ?? middleOf(art.outline);
    /** @type {Point} */
    let pressed = at;
    const pen = {
      press: (/** @type {Point} */ point) => {
        pressed = point;
      },
      move: (/** @type {Point} */ dragged) => {
        if (!this.#penPoints.length) this.#penPoints.push(pressed);
        this.#penPoints.push(plus(pressed, plus(dragged, scaled(at, -1))));
        this.#penRest = null;
        this.#draw();
      },
      drop: () => this.#add(art, [stroke(this.#penPoints, this.#penWidth(art), this.#color.value)]),
    };
    return this.#board.surface({
      label: `Draw with the ${this.#tool.toLowerCase()}. The arrow keys move, and Enter draws.`,
      at,
      click: (point) => this.#stamp(art, point),
      nudge: (direction) => {
        this.#cursor = plus(at, scaled(direction, CURSOR_STEP / this.#board.scale));
        this.#draw();
      },
      ...(this.#tool === "Pen" ? pen : {}),
    });
  }

  /**
   * Returns all that is drawn on the tile, in the board's own units.
   * @param {TileArt} art
   */
  #paint(art) {
    const { bitmap } = this.#loaded;
    const resting = this.#resting(art);
    const { factor, shift } = carryBetween(resting, bitmap ? resting : (this.#moved ?? resting));
    const transform = `matrix(${factor[0]} ${factor[1]} ${-factor[1]} ${factor[0]} ${shift.join(" ")})`;
    const wet = this.#penPoints.length ? [stroke(this.#penPoints, this.#penWidth(art), this.#color.value)] : [];
    const image = bitmap ? [placedImage(bitmap.url, bitmap.proportions, this.#moved ?? resting)] : [];
    const paths = svgElement("g", { transform }, ...[...art.paths, ...wet].map(pathElement));
    return svgElement("g", { transform: this.#board.transform }, ...image, paths);
  }

  #draw() {
    const art = this.#art;
    if (!art) return;
    const board = this.#board;
    board.draw([
      svgElement("clipPath", { id: "tile-clip" }, board.line(art.outline, "", art.fill)),
      board.line(art.outline, "", art.fill),
      svgElement("g", { "clip-path": "url(#tile-clip)" }, this.#paint(art)),
      board.line(art.outline, "tile", "none"),
      ...(this.#tool === "Move" ? this.#knobs(art) : [this.#surface(art)]),
    ]);
    board.say(TOOLS[this.#tool]);
  }
}
