// The tab for colours, lines and decorations, which begins with this tiling in each ready-made look.

import { listForKeys } from "../controls/list.js";
import { blobOfPng, button, element, refill, showBlob } from "../core/dom.js";
import { Repeated } from "../core/tasks.js";

/** @import { Shown } from "../core/types.js" */
/** @import { Editor } from "../text/editor.js" */

export class LookTab {
  #looks = element("div", { id: "looks", role: "group", ariaLabel: "Ready-made looks" });
  /** @type {Map<string, HTMLImageElement>} */
  #images = new Map();
  #looksFor = "";
  #fetching = new Repeated((signal) => this.#fetchLooks(signal));

  /** @param {Editor} editor */
  constructor(editor) {
    this.work = editor.work;
    this.list = listForKeys(editor);
    const headings = ["Ready-made looks", "Your own"].map((text) => element("h2", {}, text));
    this.element = element("div", {}, headings[0], this.#looks, headings[1], this.list.element);
  }

  /** @param {Shown} shown */
  show({ picture }) {
    if (!picture) return;
    this.list.show(picture.settingControls.filter((control) => control.tab === "look"));
    if (picture.looksFor === this.#looksFor) return;
    this.#looksFor = picture.looksFor;
    this.#fetching.restart();
  }

  /** @param {AbortSignal} signal */
  async #fetchLooks(signal) {
    const { looks } = await this.work.job("looks", { files: [] }, signal);
    if (signal.aborted) return;
    if (!looks) this.#looksFor = "";
    const cards = Object.entries(looks ?? {}).map(([name, png]) => {
      const image = this.#images.get(name) ?? element("img", { alt: "" });
      this.#images.set(name, image);
      showBlob(image, blobOfPng(png));
      const card = button(name, () => this.work.change([{ look: name }]), { className: "card" });
      card.prepend(image);
      return card;
    });
    refill(this.#looks, ...cards);
  }
}
