// The tab for the shapes of sides and of pieces.

import { SideBoards } from "../boards/sides.js";
import { listForKeys } from "../controls/list.js";
import { choices, element, refill } from "../core/dom.js";

/** @import { Shown } from "../core/types.js" */
/** @import { Editor } from "../text/editor.js" */

export class ShapeTab {
  isCloseWork = true;
  #types = element("div");
  #note = element("p", { className: "note", hidden: true }, "The sides of these tiles cannot be shaped.");
  /** What this tab adds to a request for the picture. */
  fields = { type: "" };

  /**
   * @param {Editor} editor
   * @param {() => void} refresh
   */
  constructor(editor, refresh) {
    this.refresh = refresh;
    this.boards = new SideBoards(editor.work);
    this.boards.element.hidden = true;
    this.list = listForKeys(editor);
    const heading = element("h2", {}, "Sides");
    this.element = element("div", {}, heading, this.#types, this.#note, this.boards.element, this.list.element);
  }

  /** @param {Shown} shown */
  show({ picture }) {
    if (picture?.shape === undefined) return;
    const types = picture.shape?.types ?? [];
    const chosen = types.includes(this.fields.type) ? this.fields.type : types[0];
    /** @param {string} type */
    const choose = (type) => {
      this.fields.type = type;
      this.refresh();
    };
    refill(this.#types, ...(types.length > 1 ? [choices("Tile", types, chosen, choose)] : []));
    this.boards.element.hidden = !picture.shape;
    if (picture.shape) this.boards.show(picture.shape);
    this.#note.hidden = !this.boards.element.hidden;
    this.list.show(picture.settingControls.filter((control) => control.tab === "shape"));
  }
}
