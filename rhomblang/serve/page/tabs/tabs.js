// The row of tabs, of which one is open.

import { button, byId } from "../core/dom.js";

/** @import { Shown } from "../core/types.js" */

/**
 * @typedef {object} Tab
 * @property {HTMLElement} element
 * @property {(shown: Shown) => void} show
 * @property {object} [fields] What it adds to a request for the picture.
 * @property {HTMLElement} [overlay] What it shows in the place of the picture.
 * @property {boolean} [isCloseWork] Whether it is about single tiles, which should then be large.
 * @property {() => void} [enter]
 * @property {() => void} [leave]
 */

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

export class Tabs {
  #name = "";

  /**
   * @param {Record<string, Tab>} tabs
   * @param {() => void} onOpen
   */
  constructor(tabs, onOpen) {
    this.tabs = tabs;
    this.onOpen = onOpen;
    const names = Object.keys(tabs);
    for (const [index, name] of names.entries()) {
      const own = button(name, () => this.open(name), { id: `tab-${name}`, role: "tab" });
      own.setAttribute("aria-controls", "panel");
      own.onkeydown = (event) => {
        if (!STEPS[event.key]) return;
        const next = names[(index + STEPS[event.key] + names.length) % names.length];
        this.open(next);
        byId(`tab-${next}`).focus();
      };
      byId("tabs").append(own);
    }
  }

  get current() {
    return this.tabs[this.#name];
  }

  get fields() {
    return { tab: this.#name.toLowerCase(), ...this.current.fields };
  }

  /** @param {string} name */
  open(name) {
    this.current?.leave?.();
    this.#name = name;
    for (const [other, tab] of Object.entries(this.tabs)) {
      byId(`tab-${other}`).ariaSelected = String(other === name);
      byId(`tab-${other}`).tabIndex = other === name ? 0 : -1;
      if (tab.overlay) tab.overlay.hidden = other !== name;
    }
    byId("tiling").inert = Boolean(this.current.overlay);
    byId("panel").setAttribute("aria-labelledby", `tab-${name}`);
    byId("panel").replaceChildren(this.current.element);
    byId("panel").scrollTop = 0;
    this.current.enter?.();
    this.onOpen();
  }
}
