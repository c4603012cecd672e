// The tab that makes a file: what it is for, its real size, what it will hold, and the command that does the same.

import { ControlList, listForKeys } from "../controls/list.js";
import {
  blobOfPng,
  button,
  byId,
  choices,
  chooseFile,
  copyFrom,
  download,
  element,
  refill,
  showBlob,
} from "../core/dom.js";
import { Repeated, whileBusy } from "../core/tasks.js";
import { problemItem } from "../text/problems.js";

/** @import { ControlData, Diagnostic, Shown, Start, State } from "../core/types.js" */
/** @import { Editor } from "../text/editor.js" */

const MOST_PIXELS = 1600;
const FOR_SOLIDS = "3D print";

export class MakeTab {
  overlay = byId("proof");
  #about = element("p", { className: "note" });
  #formats = element("div");
  #report = element("ul", { id: "report", ariaLive: "polite" });
  #download = button("Download", () => whileBusy(this.#make()), { id: "download", className: "main" });
  #command = element("textarea", { id: "command", readOnly: true, rows: 4, ariaLabel: "The command" });
  #needs = element("div", { id: "needs", className: "tools" });
  #copied = element("span", { role: "status" });
  #previewing = new Repeated((signal) => this.#preview(signal));
  #options = new ControlList({
    onValue: (control, value) => this.#setOption(control.key, value),
    onAction: () => this.#switchStencil(),
  });
  /**
   * What has been chosen for each product.
   * @type {Map<string, {format: string, options: Record<string, string>}>}
   */
  #orders = new Map();
  #product = "";
  #fileName = "";
  /** @type {ControlData[]} */
  #heightControls = [];
  /**
   * The work whose file is shown, or is on its way.
   * @type {State | null}
   */
  #previewed = null;

  /**
   * @param {Editor} editor
   * @param {Start["products"]} products
   */
  constructor(editor, products) {
    this.work = editor.work;
    this.products = products;
    this.heights = listForKeys(editor);
    const names = Object.keys(products);
    const menu = choices("What to make", names, names[0], (name) => {
      this.#choose(name);
      this.#previewing.restart();
    });
    menu.id = "products";
    const copy = button("Copy the command", () => copyFrom(this.#command, this.#copied));
    this.element = element(
      "div",
      {},
      menu,
      this.#about,
      this.#formats,
      this.heights.element,
      this.#options.element,
      this.#report,
      this.#download,
      element("h2", {}, "The same from the command line"),
      this.#command,
      element("div", { className: "tools" }, copy, this.#copied),
      this.#needs,
    );
    this.#choose(names[0]);
  }

  get #order() {
    const order = this.#orders.get(this.#product) ?? { format: this.products[this.#product].formats[0], options: {} };
    this.#orders.set(this.#product, order);
    return order;
  }

  /** @param {string} product */
  #choose(product) {
    this.#product = product;
    const { about, formats } = this.products[product];
    /** @param {string} word */
    const chooseFormat = (word) => {
      this.#order.format = word.toLowerCase();
      this.#previewing.restart();
    };
    const words = formats.map((format) => format.toUpperCase());
    this.#about.textContent = about;
    refill(this.#formats, choices("Format", words, this.#order.format.toUpperCase(), chooseFormat));
    this.#showHeights();
  }

  #showHeights() {
    this.heights.show(this.#product === FOR_SOLIDS ? this.#heightControls : []);
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  #setOption(name, value) {
    this.#order.options[name] = value;
    this.#previewing.restart();
  }

  #switchStencil() {
    const { work } = this;
    if (work.file("crop_to")) return work.set({ files: work.filesWithout("crop_to") });
    chooseFile(".svg,.svgz", async (file) => {
      work.set({ files: work.filesWith(await work.shelf.add(file, file.name, "crop_to")) });
    });
  }

  /** @param {Shown} shown */
  show({ picture }) {
    if (picture) this.#heightControls = picture.settingControls.filter((control) => control.tab === "make");
    this.#showHeights();
    if (this.#previewed !== this.work.state) this.enter();
  }

  enter() {
    this.#previewed = this.work.state;
    this.#previewing.restart();
  }

  leave() {
    this.#previewing.cancel();
  }

  /**
   * @param {string[]} lines
   * @param {Diagnostic[]} diagnostics
   */
  #showReport(lines, diagnostics = []) {
    const items = lines.map((line) => element("li", {}, line));
    this.#report.replaceChildren(...items, ...diagnostics.map((problem) => problemItem(problem)));
  }

  /** @param {string[]} names The first is the rule's, and the others are those of dropped files. */
  #showNeeds([rule, ...others]) {
    const { text, files } = this.work.state;
    /** @param {string} name */
    const blobOf = (name) => this.work.shelf.blob(files.find((file) => file.name === name)?.id ?? "") ?? new Blob([]);
    const buttons = others.map((name) => button(name, () => download(blobOf(name), name)));
    const label = element("span", {}, "It needs these beside it:");
    refill(
      this.#needs,
      label,
      button(rule, () => download(new Blob([text]), rule)),
      ...buttons,
    );
  }

  /** @param {AbortSignal} signal */
  async #preview(signal) {
    const longerSide = Math.max(this.overlay.clientWidth, this.overlay.clientHeight, 1);
    const pixels = Math.min(Math.ceil(longerSide * devicePixelRatio), MOST_PIXELS);
    const request = { product: this.#product, ...structuredClone(this.#order) };
    const answer = await this.work.job("preview", { ...request, pixels }, signal);
    if (signal.aborted) return;
    if (answer.isOffline) this.#previewed = null;
    if (answer.png) showBlob(/** @type {HTMLImageElement} */ (byId("proof-image")), blobOfPng(answer.png));
    this.overlay.classList.toggle("stale", Boolean(answer.failed));
    if (JSON.stringify(request) !== JSON.stringify({ product: this.#product, ...this.#order })) return;
    this.#showReport(answer.report ?? [], answer.diagnostics);
    this.#download.disabled = Boolean(answer.failed);
    this.#command.value = answer.command ?? "";
    this.#copied.textContent = "";
    if (!answer.controls) return;
    this.#fileName = answer.fileName;
    this.#download.textContent = `Download ${answer.fileName}`;
    this.#options.show(answer.controls);
    this.#showNeeds(answer.needs);
  }

  async #make() {
    const { format } = this.#order;
    const name = this.#fileName.replace(/[^.]*$/, format);
    this.#download.textContent = "Making it…";
    const { blob, diagnostics } = await this.work.job("make", { product: this.#product, ...this.#order });
    this.#download.textContent = `Download ${name}`;
    if (blob) download(blob, name);
    else this.#showReport([], diagnostics);
  }
}
