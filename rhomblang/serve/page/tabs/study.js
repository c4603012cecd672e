// The tab for what the other commands say of the rule.

import { blobOfPng, byId, choices, element, showBlob, showSvg } from "../core/dom.js";
import { Repeated } from "../core/tasks.js";
import { problemItem } from "../text/problems.js";

/** @import { Work } from "../core/work.js" */

/** @type {Record<string, string>} */
const STUDIES = {
  Sheet: "Each tile, beside the children that it is cut into.",
  Atlas: "The ways in which tiles meet at a vertex, and whether the tiling can be periodic.",
  Classify: "How the tiling diffracts, and its cohomology. This may take a while.",
  Info: "The inflation factor, the substitution matrix and the shares of the tiles.",
  Check: "A proof that neighbours fit, and a search for overlaps.",
};

export class StudyTab {
  overlay = byId("findings");
  #study = "Sheet";
  /** The study and the text that are shown, or are on their way. */
  #asked = "";
  #about = element("p", { className: "note" });
  #refusals = element("ul", { id: "refusals" });
  #studying = new Repeated((signal) => this.#ask(signal));

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
    const menu = choices("Study", Object.keys(STUDIES), this.#study, (study) => {
      this.#study = study;
      this.#showFindings({ text: "Working on it…" });
      this.show();
    });
    this.element = element("div", {}, menu, this.#about, this.#refusals);
  }

  show() {
    const asked = this.#study + this.work.text;
    this.#about.textContent = STUDIES[this.#study];
    if (asked !== this.#asked) this.#studying.restart();
    this.#asked = asked;
  }

  leave() {
    this.#asked = "";
    this.#studying.cancel();
  }

  /** @param {{svg?: string, png?: string, text?: string}} findings */
  #showFindings({ svg, png, text = "" }) {
    const image = /** @type {HTMLImageElement} */ (byId("window"));
    byId("figure").hidden = !svg;
    image.hidden = !png;
    byId("verdicts").textContent = text;
    if (svg) showSvg(byId("figure"), svg);
    if (png) showBlob(image, blobOfPng(png));
  }

  /** @param {AbortSignal} signal */
  async #ask(signal) {
    const study = this.#study;
    const answer = await this.work.job(study.toLowerCase(), { files: [] }, signal);
    if (signal.aborted || study !== this.#study) return;
    const refusals = answer.failed ? (answer.diagnostics ?? []) : [];
    this.#refusals.replaceChildren(...refusals.map((problem) => problemItem(problem)));
    this.#showFindings({ svg: answer.svg, png: answer.png, text: answer.text });
  }
}
