// The text: a see-through text area over a coloured copy of itself, in a pane that can be folded away.

import { byId } from "../core/dom.js";
import { highlighted } from "./highlight.js";
import { rangeOf } from "./places.js";

/** @import { Diagnostic, Place } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */

export class Editor {
  area = /** @type {HTMLTextAreaElement} */ (byId("text"));
  #painted = byId("painted");
  /** @type {Diagnostic[]} */
  #problems = [];
  /** What the coloured copy was made from. */
  #paintedFrom = "";

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
    this.area.addEventListener("input", (event) => {
      const { data, inputType } = /** @type {InputEvent} */ (event);
      const isTyped = data?.length === 1 || inputType?.startsWith("deleteContent");
      work.set({ text: this.area.value }, isTyped ? "typing" : "");
    });
    this.area.addEventListener("beforeinput", (event) => {
      if (!event.inputType.startsWith("history")) return;
      event.preventDefault();
      work.step(event.inputType === "historyRedo" ? "redo" : "undo");
    });
    byId("fold").onclick = () => this.unfold(Boolean(byId("writing").hidden));
  }

  /** @param {boolean} isOpen */
  unfold(isOpen = true) {
    byId("writing").hidden = !isOpen;
    byId("fold").ariaExpanded = String(isOpen);
    this.#paint();
  }

  /** Takes up the work's text, which has no known problems yet. */
  follow() {
    if (this.area.value !== this.work.text) {
      const caret = this.area.selectionEnd;
      this.area.value = this.work.text;
      this.area.setSelectionRange(caret, caret);
    }
    this.underline([]);
  }

  /** @param {Diagnostic[]} problems */
  underline(problems) {
    this.#problems = problems;
    this.#paint();
  }

  #paint() {
    const source = JSON.stringify(this.#problems) + this.area.value;
    if (byId("writing").hidden || source === this.#paintedFrom) return;
    this.#paintedFrom = source;
    this.#painted.replaceChildren(highlighted(this.area.value, this.#problems));
  }

  get #linesToCaret() {
    return this.area.value.slice(0, this.area.selectionEnd).split("\n");
  }

  get line() {
    return this.#linesToCaret.length;
  }

  /** @param {Place} place */
  select(place) {
    this.unfold();
    this.area.focus();
    this.area.setSelectionRange(...rangeOf(this.area.value, place));
    this.#painted.children[place.line - 1]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} line */
  selectLine(line) {
    const text = this.area.value.split("\n")[line - 1] ?? "";
    this.select({ line, column: text.search(/\S|$/) + 1, length: [...text.trim()].length });
  }

  /**
   * Says where a character is on the screen. Only the coloured copy can be measured.
   * @param {number} back How far it is before the caret.
   */
  boxBeforeCaret(back) {
    const lines = this.#linesToCaret;
    const row = this.#painted.children[lines.length - 1];
    let offset = lines[lines.length - 1].length - back;
    for (const span of row.children) {
      const text = /** @type {Text} */ (span.firstChild);
      if (offset <= text.length) {
        const range = new Range();
        range.setStart(text, offset);
        return range.getBoundingClientRect();
      }
      offset -= text.length;
    }
    return row.getBoundingClientRect();
  }
}
