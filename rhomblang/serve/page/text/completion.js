// Offers keys and their words as they are typed, and says what the key under the caret means.

import { byId, element } from "../core/dom.js";

/** @import { ControlData, Start } from "../core/types.js" */
/** @import { Editor } from "./editor.js" */

const RESPELLED = new Map(Object.entries({ centre: "center", colour: "color", colour_by: "color_by" }));
const FOOTER_PIXELS = 36;

export class Completion {
  /** @type {string[]} */
  offers = [];
  /**
   * They know the words that depend on the rule, such as its starts.
   * @type {ControlData[]}
   */
  controls = [];
  #list = byId("offers");
  #current = 0;
  #typed = "";
  #offersKeys = false;
  /** Enter takes an offer only once the arrows have been used, since it usually means a new line. */
  #isPicked = false;

  /**
   * @param {Editor} editor
   * @param {Start["keys"]} keys
   * @param {() => void} onClose
   */
  constructor(editor, keys, onClose) {
    this.editor = editor;
    this.area = editor.area;
    this.keys = new Map(Object.entries(keys));
    this.onClose = onClose;
    this.area.addEventListener("input", (event) => {
      if (/** @type {InputEvent} */ (event).inputType === "insertText") this.#offer();
      else this.#close();
    });
    this.area.addEventListener("keydown", (event) => this.#press(event));
    this.area.parentElement?.addEventListener("scroll", () => this.#place());
    for (const type of ["blur", "pointerdown"]) this.area.addEventListener(type, () => this.#close());
    for (const type of ["input", "keyup", "pointerup", "focus"])
      this.area.addEventListener(type, () => this.#explain());
    this.#explain();
  }

  /** @param {string} statement */
  #keyOf(statement) {
    const [first, second] = statement.toLowerCase().match(/[^\s=:]+/g) ?? [""];
    return [`${first} ${second}`, RESPELLED.get(first) ?? first].find((name) => this.keys.has(name)) ?? "";
  }

  /** The statement that the caret is in, as far as the caret. */
  get #before() {
    return this.area.value.slice(0, this.area.selectionEnd).split(/[\n;]/).at(-1) ?? "";
  }

  get #after() {
    return this.area.value.slice(this.area.selectionEnd).split(/[\n;]/)[0];
  }

  #explain() {
    const offered = this.#offersKeys ? this.offers[this.#current] : undefined;
    const name = offered ?? this.#keyOf(this.#before + this.#after);
    const key = this.keys.get(name);
    const help = byId("key-help");
    if (key)
      help.replaceChildren(element("code", {}, name), `: ${key.meaning}, as in `, element("code", {}, key.example));
    else help.replaceChildren("Ctrl+Space offers keys and values.");
    help.title = help.textContent;
  }

  /** @param {string} name */
  #wordsOf(name) {
    const parts = this.controls.find((control) => control.key === name)?.parts;
    const ownWords = parts?.length === 1 ? parts[0].words : undefined;
    return ownWords ?? this.keys.get(name)?.words ?? [];
  }

  #offer(isAsked = false) {
    const [, head, value] = this.#before.match(/^\s*([^=:#]*)(?:[=:]\s*(.*))?$/) ?? [];
    const isInWord = /^\w/.test(this.#after);
    this.#offersKeys = value === undefined;
    if (head === undefined || isInWord || (this.#offersKeys && !head && !isAsked)) return this.#close();
    this.#typed = value ?? head;
    const words = this.#offersKeys ? [...this.keys.keys()] : this.#wordsOf(this.#keyOf(head));
    const fitting = words.filter((word) => word.toLowerCase().startsWith(this.#typed.toLowerCase()));
    if (fitting.every((word) => word === this.#typed)) return this.#close();
    this.offers = fitting;
    this.#current = 0;
    this.#isPicked = isAsked;
    this.#show();
  }

  #show() {
    const items = this.offers.map((word, index) => {
      const item = element("li", { role: "option", ariaSelected: String(index === this.#current) }, word);
      item.onpointerdown = (event) => {
        event.preventDefault();
        this.#take(word);
      };
      return item;
    });
    this.#list.hidden = false;
    this.#list.replaceChildren(...items);
    this.#place();
    items[this.#current].scrollIntoView({ block: "nearest" });
    this.#explain();
  }

  #place() {
    if (!this.offers.length) return;
    const { left, top, bottom } = this.editor.boxBeforeCaret(this.#typed.length);
    const { offsetWidth, offsetHeight, style } = this.#list;
    const fitsBelow = bottom + offsetHeight < innerHeight - FOOTER_PIXELS;
    style.left = `${Math.max(0, Math.min(left, innerWidth - offsetWidth))}px`;
    style.top = `${fitsBelow ? bottom : top - offsetHeight}px`;
  }

  #close() {
    if (!this.offers.length) return;
    this.offers = [];
    this.#list.hidden = true;
    this.onClose();
  }

  /** @param {string} word */
  #take(word) {
    const isAssigned = this.keys.get(word)?.example.startsWith(`${word} =`);
    const space = /[=:]$/.test(this.#before) ? " " : "";
    const inserted = this.#offersKeys ? word + (isAssigned ? " = " : " ") : space + word;
    const end = this.area.selectionEnd;
    this.area.setRangeText(inserted, end - this.#typed.length, end, "end");
    this.editor.work.set({ text: this.area.value });
    if (this.#offersKeys) this.#offer();
    else this.#close();
  }

  /** @param {number} steps */
  #pick(steps) {
    this.#current = (this.#current + steps + this.offers.length) % this.offers.length;
    this.#isPicked = true;
    this.#show();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { key } = event;
    const takes = (key === "Tab" && !event.shiftKey) || (key === "Enter" && this.#isPicked);
    if (key === " " && event.ctrlKey) this.#offer(true);
    else if (!this.offers.length) return;
    else if (takes) this.#take(this.offers[this.#current]);
    else if (key === "Escape") this.#close();
    else if (key === "ArrowDown") this.#pick(1);
    else if (key === "ArrowUp") this.#pick(-1);
    else if (/^(Arrow|Home|End|Page)/.test(key)) return this.#close();
    else return;
    event.preventDefault();
  }
}
