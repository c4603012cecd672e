// Offers keys and their words as they are typed, and says what the key under the cursor means.

import { $, element } from "./dom.js";

const RESPELLED = { centre: "center", colour: "color", colour_by: "color_by" };

export class Completion {
  // Words that depend on the rule, such as its starts.
  words = {};
  offers = [];
  // Enter takes an offer only once the arrows have been used, since it usually means a new line.
  picked = false;

  constructor(editor, keys, onClose) {
    Object.assign(this, { editor, keys, onClose, area: editor.area });
    this.area.addEventListener("input", (event) => (event.inputType === "insertText" ? this.offer() : this.close()));
    this.area.addEventListener("keydown", (event) => this.press(event));
    for (const type of ["blur", "pointerdown"]) this.area.addEventListener(type, () => this.close());
    this.area.parentElement.addEventListener("scroll", () => this.offers.length && this.place());
    for (const type of ["input", "keyup", "pointerup", "focus", "selectionchange"]) this.area.addEventListener(type, () => this.help());
    this.help();
  }

  keyOf(statement) {
    const [first = "", second] = statement.trim().toLowerCase().split(/[\s=:]+/);
    const names = [`${first} ${second}`, RESPELLED[first] ?? first];
    return names.find((name) => Object.hasOwn(this.keys, name));
  }

  get before() {
    return this.area.value.slice(0, this.area.selectionEnd).split(/[\n;]/).at(-1);
  }

  help() {
    const key = this.keyOf(this.before + this.area.value.slice(this.area.selectionEnd).split(/[\n;]/)[0]);
    this.describe(this.offers.length && this.forKey ? this.offers[this.index] : key);
  }

  describe(key) {
    const { example, meaning } = this.keys[key] ?? {};
    $("help").replaceChildren(...(example ? [element("code", {}, key), `: ${meaning}, as in `, element("code", {}, example)] : ["Ctrl+Space offers keys and values."]));
    $("help").title = $("help").textContent;
  }

  offer(asked = false) {
    const [, head, value] = this.before.match(/^\s*([^=:#]*)(?:[=:]\s*(.*))?$/) ?? [];
    const key = this.keyOf(head ?? "");
    this.forKey = value === undefined;
    this.typed = value ?? head;
    const inside = /^\w/.test(this.area.value.slice(this.area.selectionEnd));
    if (head === undefined || inside || (this.forKey && !head && !asked)) return this.close();
    const words = this.forKey ? Object.keys(this.keys) : (this.words[key] ?? this.keys[key]?.words ?? []);
    const fitting = words.filter((word) => word.toLowerCase().startsWith(this.typed.toLowerCase()));
    Object.assign(this, { offers: fitting.length === 1 && fitting[0] === this.typed ? [] : fitting, index: 0, picked: asked });
    this.list();
  }

  list() {
    $("offers").hidden = !this.offers.length;
    $("offers").replaceChildren(...this.offers.map((word, index) => {
      const item = element("li", { role: "option", ariaSelected: `${index === this.index}` }, word);
      item.onpointerdown = (event) => {
        event.preventDefault();
        this.take(word);
      };
      return item;
    }));
    if (this.offers.length) this.place();
    $("offers").children[this.index]?.scrollIntoView({ block: "nearest" });
    this.help();
  }

  place() {
    const { left, top, bottom } = this.editor.caretBox(this.typed.length);
    const { offsetWidth: width, offsetHeight: height } = $("offers");
    const y = bottom + height < innerHeight - 36 ? bottom + 2 : top - height - 2;
    Object.assign($("offers").style, { left: `${Math.max(0, Math.min(left - 12, innerWidth - width))}px`, top: `${y}px` });
  }

  close() {
    this.offers = [];
    $("offers").hidden = true;
    this.onClose();
  }

  take(word) {
    const end = this.area.selectionEnd;
    const assigns = this.keys[word]?.example.startsWith(`${word} =`);
    const space = !this.forKey && /[=:]$/.test(this.before) ? " " : "";
    this.area.setRangeText(space + word + (this.forKey ? (assigns ? " = " : " ") : ""), end - this.typed.length, end, "end");
    this.editor.set({ text: this.area.value });
    if (this.forKey) this.offer();
    else this.close();
  }

  press(event) {
    if (event.key === " " && event.ctrlKey) this.offer(true);
    else if (!this.offers.length) return;
    else if ((event.key === "Tab" && !event.shiftKey) || (event.key === "Enter" && this.picked)) this.take(this.offers[this.index]);
    else if (event.key === "Escape") this.close();
    else if (["ArrowDown", "ArrowUp"].includes(event.key)) {
      this.index = (this.index + (event.key === "ArrowUp" ? -1 : 1) + this.offers.length) % this.offers.length;
      this.picked = true;
      this.list();
    } else return void (/^(Arrow|Home|End|Page)/.test(event.key) && this.close());
    event.preventDefault();
  }
}
