// The tab for the rule itself: the board that suits its sort, its keys, and whether it is proved.

import { EdgeBoard } from "../boards/edges.js";
import { PolygonBoards } from "../boards/polygons.js";
import { SquaresBoard } from "../boards/squares.js";
import { listForKeys } from "../controls/list.js";
import { element } from "../core/dom.js";
import { Repeated } from "../core/tasks.js";

/** @import { ControlData, Shown } from "../core/types.js" */
/** @import { Editor } from "../text/editor.js" */

/** @type {Record<string, string>} */
const WITHOUT_BOARD = {
  finished: "This rule has a finish, so it has no board. Its tiles are changed in the text.",
  multigrid: "A multigrid has no children to cut. Its offsets decide the tiling.",
};

/** @param {Shown} shown */
function verdictOf({ isProved, boards }) {
  if (!isProved) return "Not yet a rule.";
  return boards?.sort === "multigrid"
    ? "This is a multigrid."
    : "Proved: each tile's children have its enlarged outline.";
}

export class RuleTab {
  #verdict = element("p", { id: "verdict", role: "status" });
  #note = element("p", { className: "note" });
  /** @type {ControlData[]} */
  #controls = [];
  /** The `let`s that can have other values, and the text without its numbers for which that was found. */
  #free = { heads: new Set(), rule: "" };
  #findingFree = new Repeated((signal) => this.#findFree(signal));

  /** @param {Editor} editor */
  constructor(editor) {
    this.work = editor.work;
    this.edges = new EdgeBoard(this.work);
    this.squares = new SquaresBoard(this.work);
    this.polygons = new PolygonBoards(this.work);
    this.list = listForKeys(editor);
    this.boards = [this.edges.element, this.squares.element, this.polygons.element];
    for (const board of this.boards) board.hidden = true;
    this.element = element("div", {}, this.#verdict, this.#note, ...this.boards, this.list.element);
  }

  /** @param {Shown} shown */
  show(shown) {
    const { boards, isProved, picture, ruleControls } = shown;
    if (!boards || !ruleControls) return;
    this.#verdict.textContent = verdictOf(shown);
    this.#verdict.className = isProved ? "proved" : "";
    this.edges.element.hidden = !boards.edges;
    this.squares.element.hidden = !boards.squares;
    this.polygons.element.hidden = !boards.polygons;
    if (boards.edges) this.edges.show(boards.edges, isProved);
    if (boards.squares) this.squares.show(boards.squares);
    if (boards.polygons) this.polygons.show(boards.polygons);
    this.#note.hidden = this.boards.some((board) => !board.hidden);
    this.#note.textContent = WITHOUT_BOARD[boards.sort] ?? "No board can show this rule as it stands. See its text.";
    // While there is no picture, the last sliders stay, so that one can be moved back.
    const lastSettings = this.#controls.filter((control) => control.head.startsWith("let "));
    const settings = picture?.settingControls.filter((control) => control.tab === "rule") ?? lastSettings;
    this.#controls = [...ruleControls, ...settings];
    this.#showControls();
    if (picture) this.#findingFree.request();
  }

  #showControls() {
    this.list.show(
      this.#controls.filter(({ head }) => !head.startsWith("let ") || this.#free.heads.has(head.toLowerCase())),
    );
  }

  /** @param {AbortSignal} signal */
  async #findFree(signal) {
    const rule = this.work.text.replace(/^(\s*let\s+\w+).*/gim, "$1");
    const hasLets = this.#controls.some(({ head }) => head.startsWith("let "));
    if (!hasLets || rule === this.#free.rule) return;
    const { free } = await this.work.job("sliders", { files: [] }, signal);
    if (!free) return;
    this.#free = { heads: new Set(free.map((/** @type {string} */ name) => `let ${name.toLowerCase()}`)), rule };
    this.#showControls();
  }
}
