// Lists errors and warnings. One with a place leads to it in the text, and one with a cure offers that.

import { button, element } from "../core/dom.js";
import { withEdits } from "./places.js";

/** @import { Diagnostic } from "../core/types.js" */
/** @import { Editor } from "./editor.js" */

/**
 * Returns a message, with what it has in backticks set as code.
 * @param {string} message
 */
export function withCode(message) {
  return message.split("`").map((piece, index) => (index % 2 ? element("code", {}, piece) : piece));
}

/**
 * @param {Diagnostic} problem
 * @param {Editor} [editor] It has the text that the problem is in.
 */
export function problemItem({ severity, message, hint, line, column = 1, length = 0, edits }, editor) {
  const words = element("div", {}, element("b", {}, ...withCode(message)), element("small", {}, ...withCode(hint)));
  const item = element("li", { className: severity }, words);
  if (!editor) return item;
  const { work } = editor;
  const text = work.text;
  if (line) item.append(button(`Line ${line}`, () => editor.select({ line, column, length }), { className: "place" }));
  // The edits are for the text that they were shown with, and for no other.
  if (edits) item.append(button("Apply this", () => text === work.text && work.set({ text: withEdits(text, edits) })));
  return item;
}
