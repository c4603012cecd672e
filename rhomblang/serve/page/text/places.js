// Finding the server's places in the text. The server counts characters, and JavaScript counts UTF-16 units.

/** @import { Place } from "../core/types.js" */

/**
 * @param {string} line
 * @param {number} column
 */
export function offsetIn(line, column) {
  return [...line].slice(0, column - 1).join("").length;
}

/**
 * Returns where a place begins and ends.
 * @param {string} text
 * @param {Place} place
 * @returns {[number, number]}
 */
export function rangeOf(text, { line, column, length }) {
  const lines = text.split("\n");
  const lineStart = lines.slice(0, line - 1).reduce((sum, own) => sum + own.length + 1, 0);
  const start = lineStart + offsetIn(lines[line - 1] ?? "", column);
  return [start, start + offsetIn(text.slice(start, start + 2 * length), length + 1)];
}

/**
 * @param {string} text
 * @param {(Place & {text: string})[]} edits They are in the order of the text.
 */
export function withEdits(text, edits) {
  return edits.reduceRight((edited, edit) => {
    const [start, end] = rangeOf(edited, edit);
    return edited.slice(0, start) + edit.text + edited.slice(end);
  }, text);
}
