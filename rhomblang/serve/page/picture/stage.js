// Keeps the picture up to date with the work and the view, and passes on all that comes with it.

import { blobOfPng, byId } from "../core/dom.js";
import { Repeated } from "../core/tasks.js";
import { Viewer } from "./viewer.js";

/** @import { Answer, Point, Shown, State } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */

const RETRY_MILLISECONDS = 1500;
const BLURRY = 1.05;

export class Stage {
  #drawing = new Repeated((signal) => this.#draw(signal));
  #naming = new Repeated(() => this.#name(), { isQuiet: true });
  /** @type {Point | null} */
  #pointed = null;
  /** @type {State | null} */
  #drawnState = null;

  /**
   * @param {Work} work
   * @param {() => object} fields Gives what the open tab adds to a request.
   * @param {(shown: Shown & Answer) => void} onShown Called only with answers that are for the present work.
   */
  constructor(work, fields, onShown) {
    this.work = work;
    this.fields = fields;
    this.onShown = onShown;
    this.viewer = new Viewer(
      byId("picture"),
      () => this.#drawing.request(),
      (point) => this.#point(point),
    );
    byId("closer").onclick = () => this.viewer.move([0, 0], 2);
    byId("farther").onclick = () => this.viewer.move([0, 0], 1 / 2);
    byId("home").onclick = () => this.viewer.home();
    byId("keep-view").onclick = () => work.change([{ keepView: true }], { fields: { view: this.viewer.view(1) } });
  }

  refresh() {
    this.#drawing.restart();
  }

  /** @param {AbortSignal} signal */
  async #draw(signal) {
    const { viewer, work } = this;
    const state = work.state;
    const view = viewer.view();
    const request = { view, pixels: viewer.pixels, ...this.fields() };
    const shown = /** @type {Shown & Answer} */ (await work.job("show", request, signal));
    const { picture } = shown;
    const image = picture && (await createImageBitmap(blobOfPng(picture.png)));
    if (signal.aborted) return;
    if (shown.isOffline) setTimeout(() => this.refresh(), RETRY_MILLISECONDS);
    const isSameWork = state === this.#drawnState;
    // The text may now say to look elsewhere. Or a new rule is too dense for this view, but fine as the file has it.
    const leavesView = picture ? picture.placing !== viewer.picture?.placing : shown.isProved && !isSameWork;
    if (view && leavesView) return viewer.home();
    if (picture && image) {
      viewer.show(picture, image, isSameWork);
      this.#drawnState = state;
      byId("summary").textContent = picture.summary;
      byId("summary").title = picture.summary;
      // The pixels were chosen for the last picture, and one of another shape may be shown larger.
      if (viewer.pixels > BLURRY * request.pixels) this.#drawing.request();
    }
    byId("home").hidden = !viewer.camera;
    byId("keep-view").hidden = !viewer.camera || Boolean(viewer.picture?.isBounded);
    if (state === work.state && !work.isChanging) this.onShown(shown);
  }

  /** @param {Point | null} point */
  #point(point) {
    this.#pointed = point;
    if (point) this.#naming.request();
    else byId("tile").textContent = "";
  }

  async #name() {
    if (!this.#pointed) return;
    const [x, y] = this.#pointed;
    const moved = Boolean(this.viewer.camera && !this.viewer.picture?.isBounded);
    const { tile } = await this.work.job("tile", { view: { x, y, width: 1, height: 1 }, moved, files: [] });
    if (this.#pointed) byId("tile").textContent = tile ?? "";
  }
}
