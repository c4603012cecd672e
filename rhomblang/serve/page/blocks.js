// Shows the blocks that fail. The child on the cursor's line lights up, and a click on a child goes to its line.

import { showSvg } from "./viewer.js";

const LIT = { fill: "#ffe14d", fillOpacity: 1, strokeWidth: 1.2 };
const UNLIT = { fill: "", fillOpacity: "", strokeWidth: "" };

export class Blocks {
  // The groups that draw the children, by their lines.
  children = new Map();

  constructor(host, editor) {
    Object.assign(this, { host, editor });
    for (const type of ["input", "keyup", "pointerup", "selectionchange", "select"]) editor.area.addEventListener(type, () => this.light());
  }

  // With no picture, it hides.
  show(text) {
    this.host.hidden = !text;
    this.children.clear();
    if (!text) return;
    for (const group of showSvg(this.host, text).querySelectorAll("svg > g")) {
      const line = Number(group.getAttribute("class").match(/^line-(\d+)$/)?.[1]);
      Object.assign(group.style, line ? { cursor: "pointer" } : { pointerEvents: "none" });
      if (!line) continue;
      this.children.set(line, group);
      group.onclick = () => {
        this.editor.selectLine(line);
        this.light();
      };
    }
    this.light();
  }

  light() {
    const current = this.editor.line;
    for (const [line, group] of this.children) {
      group.ariaCurrent = `${line === current}`;
      Object.assign(group.style, line === current ? LIT : UNLIT);
      // Where children overlap, the one that is lit must be on top of the others.
      if (line === current) [...group.parentNode.querySelectorAll("svg > g[data-depth='0']")].at(-1).after(group);
    }
  }
}
