// A text area over a highlighted copy of itself. The colours are only a guide: the server does the parsing.

import { element } from "./dom.js";
import { History } from "./history.js";

const TOKEN = /((?:#(?![\da-f]{3,8}\s*(?:[,)]|$))|\/\/).*)|("(?:[^"\\]|\\.)*"?|“[^”]*”?)|(^\s*[a-z_]+(?=[\s\w.-]*[=:{])|\b(?:rhomb|at|turn|minus|mirror|point|toward|corners|path|fill)\b)|(?<![\w.])([-+−–]?[\d½][\d./]*)|(['′’])/gi;
const KINDS = ["comment", "string", "key", "number", "prime"];
const MOST_HIGHLIGHTED = 50000;

function paintLine(line, problems, highlight) {
  const kinds = new Array(line.length + 1).fill("");
  for (const match of highlight ? line.matchAll(TOKEN) : []) {
    kinds.fill(KINDS[match.slice(1).findIndex(Boolean)], match.index, match.index + match[0].length);
  }
  for (const { column, length } of problems) {
    // A mistake at the end of a line is shown on its last character.
    const start = Math.max(0, Math.min(offsetIn(line, column), line.length - 1));
    for (let i = start; i < Math.min(start + Math.max(length, 1), line.length); i++) kinds[i] += " wrong";
  }
  const row = element("div");
  for (let start = 0, end = 1; start < line.length; end++) {
    if (end < line.length && kinds[end] === kinds[start]) continue;
    row.append(element("span", { className: kinds[start] }, line.slice(start, end)));
    start = end;
  }
  return row;
}

// The server counts characters, and JavaScript counts UTF-16 units.
const offsetIn = (line, column) => [...line].slice(0, column - 1).join("").length;

export class Editor {
  history = new History();
  // `borrowed` names the shipped rule that the text came from, while it has not been saved as the user's own.
  state = null;

  constructor(area, painted, list, onChange) {
    Object.assign(this, { area, painted, list, onChange });
    area.addEventListener("input", (event) => {
      const typed = event.data?.length === 1 || event.inputType?.startsWith("deleteContent");
      this.set({ text: area.value }, typed ? "typing" : null);
    });
    area.addEventListener("beforeinput", (event) => {
      if (!event.inputType.startsWith("history")) return;
      event.preventDefault();
      this.undo(event.inputType === "historyRedo");
    });
    addEventListener("keydown", (event) => {
      const key = event.key?.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
      event.preventDefault();
      this.undo(key === "y" || event.shiftKey);
    });
  }

  get text() {
    return this.area.value;
  }

  set(changes, cause = null) {
    if (this.state && changes.text !== this.state.text) this.history.record(this.state, cause);
    this.restore({ ...this.state, ...changes, caret: this.area.selectionEnd });
  }

  undo(forwards = false) {
    const state = this.history.step(this.state, forwards);
    if (state) this.restore(state);
  }

  restore(state) {
    this.state = state;
    if (this.area.value !== state.text) {
      this.area.value = state.text;
      this.area.setSelectionRange(state.caret, state.caret);
    }
    this.paint([]);
    this.onChange();
  }

  paint(problems) {
    const rows = document.createDocumentFragment();
    this.text.split("\n").forEach((line, i) => {
      rows.append(paintLine(line, problems.filter((p) => p.line === i + 1), this.text.length < MOST_HIGHLIGHTED));
    });
    this.painted.replaceChildren(rows);
  }

  show(problems) {
    const shown = this.text;
    this.paint(problems);
    this.list.replaceChildren(...problems.map((problem) => {
      const place = problem.line ? `${problem.line}:${problem.column}  ` : "";
      const button = element("button", { className: problem.severity }, place + problem.message);
      button.append(element("small", {}, problem.hint));
      button.onclick = () => problem.line && this.select(problem);
      const apply = element("button", { className: "apply", onclick: () => this.apply(problem.edits, shown) }, "Apply this");
      return element("li", {}, button, ...(problem.edits ? [apply] : []));
    }));
  }

  // The edits are for the text that they were shown with, and for no other.
  apply(edits, text) {
    if (text !== this.text) return;
    for (const edit of [...edits].reverse()) {
      const [start, end] = this.stretch(edit);
      text = text.slice(0, start) + edit.text + text.slice(end);
    }
    this.set({ text });
  }

  // Where a place that the server gives begins and ends in the text.
  stretch({ line, column, length }) {
    const lines = this.text.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0) + offsetIn(lines[line - 1] ?? "", column);
    return [start, start + offsetIn(this.text.slice(start, start + 2 * length), length + 1)];
  }

  get line() {
    return this.text.slice(0, this.area.selectionEnd).split("\n").length;
  }

  selectLine(line) {
    const text = this.text.split("\n")[line - 1] ?? "";
    this.select({ line, column: text.search(/\S|$/) + 1, length: [...text.trim()].length });
  }

  // Where on the screen the character so far before the cursor is. Only the highlighted copy can be measured.
  caretBox(back) {
    const lines = this.text.slice(0, this.area.selectionEnd).split("\n");
    const row = this.painted.children[lines.length - 1];
    let offset = lines.at(-1).length - back;
    for (const { firstChild: text } of row.children) {
      if (offset <= text.length) {
        const range = new Range();
        range.setStart(text, offset);
        return range.getBoundingClientRect();
      }
      offset -= text.length;
    }
    return row.getBoundingClientRect();
  }

  select(place) {
    this.area.focus();
    this.area.setSelectionRange(...this.stretch(place));
    this.painted.children[place.line - 1]?.scrollIntoView({ block: "nearest" });
  }
}
