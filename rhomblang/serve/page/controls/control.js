// One control. The server describes it as a row of parts, so the page knows no key and no option.

import { button, element, refill } from "../core/dom.js";
import { withCode } from "../text/problems.js";
import { partElement } from "./parts.js";

/** @import { ControlData, Part } from "../core/types.js" */

/**
 * @typedef {object} Handlers
 * @property {(control: ControlData, value: string) => void} onValue An empty value asks for the default.
 * @property {(control: ControlData, part: Part) => void} onAction
 */

/** @param {Part} part */
function saysSomething(part) {
  return part.value !== "" && !part.silent?.includes(part.value);
}

/**
 * @param {Part} part
 * @param {Part[]} parts
 * @returns {boolean}
 */
function applies({ when }, parts) {
  if (!when) return true;
  const other = parts[when.part];
  const holds = when.values.length ? when.values.includes(other.value) : saysSomething(other);
  return holds && applies(other, parts);
}

/** @param {Part[]} parts */
function textOf(parts) {
  const said = parts.filter((part) => applies(part, parts) && saysSomething(part) && !part.isImplied);
  const pieces = said.map(({ before = "", value, after = "" }) => before + value + after);
  return pieces.join(" ").replaceAll(" ,", ",").replace(/^, /, "");
}

/** @param {Part[]} parts */
function appearanceOf(parts) {
  return JSON.stringify(
    parts.map(({ sort, label, value, words, max, line }) => [sort, label, value, words, max, line]),
  );
}

export class Control {
  #parts = element("div", { className: "parts" });
  #reset;

  /**
   * @param {ControlData} data
   * @param {Handlers} handlers
   */
  constructor(data, handlers) {
    this.data = data;
    this.handlers = handlers;
    const resetLabel = `${data.label}: back to the default`;
    const resetProperties = { className: "reset", ariaLabel: resetLabel, title: resetLabel };
    this.#reset = button("×", () => handlers.onValue(this.data, ""), resetProperties);
    const name = element("span", { className: "name", title: data.help }, data.label);
    const help = element("small", {}, ...withCode(data.help));
    const properties = { className: "control", role: "group", ariaLabel: data.label };
    this.element = element("div", properties, name, this.#parts, this.#reset, help);
    this.element.dataset.head = data.head;
    this.#build();
  }

  /** @param {ControlData} data */
  show(data) {
    // A slider must not be taken from under the pointer.
    if (this.#parts.querySelector("[type=range]:active")) return;
    const looksSame = appearanceOf(data.parts) === appearanceOf(this.data.parts);
    this.data = data;
    if (looksSame) this.#hideWhatDoesNotApply();
    else this.#build();
  }

  #build() {
    const { label, parts } = this.data;
    const inputs = parts.map((part, index) => {
      const owner = part.when && parts[part.when.part].sort === "switch" ? parts[part.when.part].label : label;
      return partElement(part, {
        name: part.label ? `${owner}: ${part.label}` : label,
        onValue: (value) => this.#set(index, value),
        onAction: () => this.handlers.onAction(this.data, this.data.parts[index]),
      });
    });
    refill(this.#parts, ...inputs);
    this.#hideWhatDoesNotApply();
  }

  #hideWhatDoesNotApply() {
    const { parts, isWritten, tab } = this.data;
    for (const [index, input] of [...this.#parts.children].entries()) {
      input.toggleAttribute("hidden", !applies(parts[index], parts));
    }
    const hasNoDefault = tab === "rule" && (this.data.isBasic || parts[0].sort === "statement");
    this.#reset.hidden = !isWritten || hasNoDefault;
  }

  /**
   * @param {number} index
   * @param {string} value
   */
  #set(index, value) {
    const parts = this.data.parts.map((part, own) => (own === index ? { ...part, value, isImplied: false } : part));
    this.data = { ...this.data, parts };
    this.#hideWhatDoesNotApply();
    this.handlers.onValue(this.data, textOf(parts));
  }
}
