// Shows the blocks that fail. The child on the caret's line lights up, and a click on a child goes to its line.

import { byId, showSvg } from "../core/dom.js";

/** @import { Editor } from "./editor.js" */

const LIT = { fill: "#ffe14d", fillOpacity: "1", strokeWidth: "1.2" };
const UNLIT = { fill: "", fillOpacity: "", strokeWidth: "" };

export class FailingBlocks {
  #host = byId("blocks");
  /**
   * The group that draws each child, by its line.
   * @type {Map<number, SVGGElement>}
   */
  #children = new Map();

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    for (const type of ["input", "keyup", "pointerup", "select"])
      editor.area.addEventListener(type, () => this.#light());
  }

  /** @param {string | undefined} svg With none, it hides. */
  show(svg) {
    this.#host.hidden = !svg;
    this.#children.clear();
    if (!svg) return;
    for (const group of showSvg(this.#host, svg).querySelectorAll("g")) {
      if (group.parentElement?.tagName !== "svg") continue;
      const line = Number(group.getAttribute("class")?.match(/^line-(\d+)$/)?.[1]);
      if (line) this.#addChild(line, group);
      else group.style.pointerEvents = "none";
    }
    this.#light();
  }

  /**
   * @param {number} line
   * @param {SVGGElement} group
   */
  #addChild(line, group) {
    this.#children.set(line, group);
    group.style.cursor = "pointer";
    group.onclick = () => {
      this.editor.selectLine(line);
      this.#light();
    };
  }

  #light() {
    if (!this.#children.size) return;
    const current = this.editor.line;
    for (const [line, group] of this.#children) {
      group.ariaCurrent = String(line === current);
      Object.assign(group.style, line === current ? LIT : UNLIT);
    }
    // Where children overlap, the one that is lit must be on top of the others.
    const lit = this.#children.get(current);
    const tiles = lit?.parentElement?.querySelectorAll(":scope > g[data-depth='0']");
    if (lit && tiles) tiles[tiles.length - 1]?.after(lit);
  }
}
