// A picture that lies under the boards, to trace. It is no part of the work.

import { button, chooseFile, svgElement, toggle } from "../core/dom.js";
import { failure } from "../core/server.js";
import { placedImage, placingKnobs } from "./placing.js";

/** @import { Placement } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */
/** @import { Board } from "./board.js" */

export class Tracing {
  /** @type {{url: string, proportions: number, placement: Placement} | null} */
  #picture = null;
  #isLoose = false;

  /**
   * @param {Work} work
   * @param {() => void} onChange
   */
  constructor(work, onChange) {
    this.work = work;
    this.onChange = onChange;
  }

  /** @param {File} file */
  async use(file) {
    const image = new Image();
    image.src = URL.createObjectURL(file);
    try {
      await image.decode();
    } catch {
      const hint = "a PNG, a JPEG or an SVG can be traced";
      return this.work.say(failure(`${file.name} is no picture that this browser shows`, hint).diagnostics);
    }
    const proportions = image.naturalWidth / image.naturalHeight || 1;
    this.#picture = { url: image.src, proportions, placement: { middle: [1, 1], arm: [1, 0] } };
    this.#isLoose = true;
    this.onChange();
  }

  buttons() {
    if (!this.#picture) return [button("Trace a picture…", () => chooseFile("image/*", (file) => this.use(file)))];
    const loosen = () => {
      this.#isLoose = !this.#isLoose;
      this.onChange();
    };
    const remove = () => {
      this.#picture = null;
      this.onChange();
    };
    return [toggle("Move the picture", this.#isLoose, loosen), button("Take it away", remove)];
  }

  /**
   * Returns a board's shapes, with the picture over them, faintly, and with its knobs while it is loose.
   * @param {Board} board
   * @param {SVGElement[]} shapes
   */
  around(board, shapes) {
    const picture = this.#picture;
    if (!picture) return shapes;
    const image = placedImage(picture.url, picture.proportions, picture.placement);
    /** @param {Placement} placement */
    const move = (placement) => {
      picture.placement = placement;
      this.onChange();
    };
    const knobs = this.#isLoose ? placingKnobs(board, "picture", picture.placement, move) : [];
    return [...shapes, svgElement("g", { transform: board.transform, class: "traced" }, image), ...knobs];
  }
}
