// The inputs that controls are made of.

import { button, choices, element } from "../core/dom.js";

/** @import { Part } from "../core/types.js" */

/**
 * @typedef {object} Wiring
 * @property {string} name What a screen reader calls the input.
 * @property {(value: string) => void} onValue
 * @property {() => void} onAction Called by a part that is only a button.
 */

// Words that fit in a row of so many letters are shown side by side, and others in a menu.
const ROW_LETTERS = 30;
const BUTTON_LETTERS = 3;
const SLIDER_STEPS = 100;

/**
 * @param {Part} part
 * @param {Wiring} wiring
 */
function textBox(part, { name, onValue }) {
  const box = element("input", { value: part.value, placeholder: part.example ?? "", ariaLabel: name });
  box.spellcheck = false;
  box.onchange = () => onValue(box.value.trim());
  return box;
}

/**
 * @param {Part} part
 * @param {Wiring} wiring
 */
function words(part, wiring) {
  const { name, onValue } = wiring;
  const offered = part.words ?? [];
  const fitsInRow = offered.join("").length + BUTTON_LETTERS * offered.length <= ROW_LETTERS;
  if (!part.example && fitsInRow) return [choices(name, offered, part.value, onValue)];
  const options = offered.map((word) => element("option", { value: word }, word || "as it comes"));
  const menu = element("select", { ariaLabel: name }, ...options);
  menu.value = part.value;
  menu.onchange = () => onValue(menu.value);
  if (!part.example) return [menu];
  const other = textBox({ ...part, value: "", example: "other" }, { ...wiring, name: `${name}, typed` });
  other.title = `Such as ${part.example}`;
  other.className = "short";
  return [menu, other];
}

/**
 * @param {Part} part
 * @param {Wiring} wiring
 */
function count(part, wiring) {
  const { min = 0, max = Infinity, step = 1 } = part;
  const box = textBox(part, wiring);
  box.inputMode = "numeric";
  box.className = "short";
  /** @param {number} change */
  function add(change) {
    box.value = String(Math.min(Math.max((Number(box.value) || 0) + change, min), max));
    wiring.onValue(box.value);
  }
  const less = button("−", () => add(-step), { ariaLabel: `${wiring.name}: less` });
  const more = button("+", () => add(step), { ariaLabel: `${wiring.name}: more` });
  return [less, box, more];
}

/**
 * @param {Part} part
 * @param {Wiring} wiring
 */
function slider(part, wiring) {
  const { min = 0, max = 1, unit = "" } = part;
  // A power of ten keeps the numbers that are written short.
  const step = part.step ?? 10 ** Math.round(Math.log10((max - min) / SLIDER_STEPS || 1));
  const limits = { min: String(Math.ceil(min / step) * step), max: String(max), step: String(step) };
  const range = element("input", { type: "range", ariaLabel: wiring.name, ...limits });
  range.value = String(Number.parseFloat(part.value) || 0);
  const box = textBox(part, { ...wiring, name: `${wiring.name}, typed` });
  box.className = "short";
  range.oninput = () => {
    box.value = `${Number(range.valueAsNumber.toPrecision(6))}${unit}`;
    wiring.onValue(box.value);
  };
  return [range, box];
}

/**
 * @param {Part} part
 * @param {Wiring} wiring
 */
function color(part, { name, onValue }) {
  const picker = element("input", { type: "color", value: part.value, ariaLabel: name, title: name });
  picker.oninput = () => onValue(picker.value);
  return [picker];
}

/**
 * @param {Part} part
 * @param {Wiring} wiring
 */
function tickBox(part, { name, onValue }) {
  const box = element("input", { type: "checkbox", checked: Boolean(part.value), ariaLabel: name });
  box.onchange = () => onValue(box.checked ? (part.word ?? "") : "");
  return [element("label", {}, box, part.label)];
}

/**
 * @param {Part} part
 * @param {Wiring} wiring
 */
function statement(part, { onAction }) {
  return [button(part.line ? "Show it in the text" : "Put an example in the text", onAction)];
}

/** @type {Record<Part["sort"], (part: Part, wiring: Wiring) => HTMLElement[]>} */
const INPUTS = {
  words,
  count,
  slider,
  color,
  statement,
  switch: tickBox,
  text: (part, wiring) => [textBox(part, wiring)],
  file: (part, { onAction }) => [button(part.label, onAction)],
};

/**
 * @param {Part} part
 * @param {Wiring} wiring
 */
export function partElement(part, wiring) {
  const hasCaption = part.label && !part.isInRow && !["switch", "statement", "file"].includes(part.sort);
  const caption = hasCaption ? [element("span", {}, part.label)] : [];
  return element(
    "div",
    { className: `part ${part.isInRow ? "in-row" : part.sort}` },
    ...caption,
    ...INPUTS[part.sort](part, wiring),
  );
}
