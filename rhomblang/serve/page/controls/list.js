// A list of controls, with the few that matter first, and the rest folded away.

import { element, refill } from "../core/dom.js";
import { Control } from "./control.js";

/** @import { ControlData } from "../core/types.js" */
/** @import { Editor } from "../text/editor.js" */
/** @import { Handlers } from "./control.js" */

/**
 * Fills a host, unless it holds just these already. Moving an input would end a drag on it.
 * @param {HTMLElement} host
 * @param {HTMLElement[]} children
 */
function arrange(host, children) {
  const isSame = children.length === host.children.length && children.every((own, at) => own === host.children[at]);
  if (!isSame) refill(host, ...children);
}

export class ControlList {
  /** @type {Map<string, Control>} */
  #controls = new Map();
  #basic = element("div", { className: "basic" });
  #others = element("div");
  #more;

  /**
   * @param {Handlers} handlers
   * @param {string} moreLabel
   */
  constructor(handlers, moreLabel = "More") {
    this.handlers = handlers;
    this.#more = element("details", { hidden: true }, element("summary", {}, moreLabel), this.#others);
    this.element = element("div", { className: "controls" }, this.#basic, this.#more);
  }

  /** @param {ControlData[]} list */
  show(list) {
    const controls = list.map((data) => {
      const known = this.#controls.get(data.head);
      known?.show(data);
      return known ?? new Control(data, this.handlers);
    });
    this.#controls = new Map(controls.map((control) => [control.data.head, control]));
    const basic = controls.filter((control) => control.data.isBasic).map((control) => control.element);
    const others = controls.filter((control) => !control.data.isBasic).map((control) => control.element);
    arrange(this.#basic, basic);
    arrange(this.#others, others);
    this.#more.hidden = !others.length;
  }
}

/**
 * Makes a list whose controls edit the text.
 * @param {Editor} editor
 */
export function listForKeys(editor) {
  const { work } = editor;
  return new ControlList({
    onValue({ head }, value) {
      work.change([value ? { set: `${head} = ${value}` } : { remove: head }], { cause: head });
    },
    onAction(_, { line, example }) {
      if (line) return editor.selectLine(line);
      editor.unfold();
      work.change([{ set: example }]);
    },
  });
}
