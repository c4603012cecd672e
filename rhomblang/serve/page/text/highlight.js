// Colours the text. The colours are only a guide, since the server does the parsing.

import { element } from "../core/dom.js";
import { offsetIn } from "./places.js";

/** @import { Diagnostic } from "../core/types.js" */

const PATTERNS = {
  comment: /(?:#(?![\da-f]{3,8}\s*(?:[,)]|$))|\/\/).*/,
  string: /"(?:[^"\\]|\\.)*"?|“[^”]*”?/,
  key: /^\s*[a-z_]+(?=[\s\w.-]*[=:{])|\b(?:rhomb|at|turn|minus|mirror|point|toward|corners|path|fill)\b/,
  number: /(?<![\w.])[-+−–]?[\d½][\d./]*/,
  prime: /['′’]/,
};
const KINDS = Object.keys(PATTERNS);
const GROUPS = Object.values(PATTERNS).map((pattern) => `(${pattern.source})`);
const TOKEN = new RegExp(GROUPS.join("|"), "gi");
// A longer text, or a longer line, would be slow to colour at each key.
const LONGEST_TEXT = 50_000;
const LONGEST_LINE = 2000;

/**
 * @param {string} line
 * @param {Diagnostic[]} problems
 * @param {boolean} isColored
 */
function rowOf(line, problems, isColored) {
  /** @type {string[]} */
  const classes = new Array(line.length).fill("");
  for (const match of isColored ? line.matchAll(TOKEN) : []) {
    classes.fill(KINDS[match.slice(1).findIndex(Boolean)], match.index, match.index + match[0].length);
  }
  for (const { column = 1, length = 1 } of problems) {
    // A mistake at the end of a line is shown on its last character.
    const start = Math.max(0, Math.min(offsetIn(line, column), line.length - 1));
    const end = Math.min(start + Math.max(length, 1), line.length);
    for (let place = start; place < end; place++) classes[place] += " wrong";
  }
  const row = element("div");
  let start = 0;
  for (let end = 1; end <= line.length; end++) {
    if (classes[end] === classes[start]) continue;
    row.append(element("span", { className: classes[start] }, line.slice(start, end)));
    start = end;
  }
  return row;
}

/**
 * Returns a row for each line, with its problems underlined.
 * @param {string} text
 * @param {Diagnostic[]} problems
 */
export function highlighted(text, problems) {
  const rows = document.createDocumentFragment();
  for (const [index, line] of text.split("\n").entries()) {
    const own = problems.filter((problem) => problem.line === index + 1);
    rows.append(rowOf(line, own, text.length < LONGEST_TEXT && line.length < LONGEST_LINE));
  }
  return rows;
}
