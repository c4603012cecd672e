// Shows the engine's pictures, and moves the last ones about until the next arrives.

import { element } from "../core/dom.js";
import { listenToGestures } from "./gestures.js";

/** @import { Box, Picture, Point, View } from "../core/types.js" */
/** @typedef {{x: number, y: number, scale: number}} Camera The scale is in pixels to an edge length. */

// Views are asked for this much larger than the screen, so that a drag shows no gap.
const SPARE = 1.4;
const LARGEST_SCALE = 600;
const MOST_PIXELS = 3000;
const LEAST_PIXELS = 300;
const CLOSE_TILES = 45;

export class Viewer {
  /**
   * It is null while the file's own patch is shown whole.
   * @type {Camera | null}
   */
  camera = null;
  /** @type {Picture | undefined} */
  picture;
  /**
   * The latest image comes last. The one before it may fill in round it.
   * @type {{canvas: HTMLCanvasElement, box: Box}[]}
   */
  #layers = [];
  /** @type {Camera | null} */
  #closeCamera = null;
  /**
   * The camera that showed the file's own patch whole.
   * @type {Camera | null}
   */
  #wholeCamera = null;

  /**
   * @param {HTMLElement} host
   * @param {() => void} onMove Called when another picture is needed.
   * @param {(point: Point | null) => void} onPoint Called with the point of the tiling that is pointed at.
   */
  constructor(host, onMove, onPoint) {
    this.host = host;
    this.onMove = onMove;
    this.onPoint = onPoint;
    this.width = host.clientWidth;
    this.height = host.clientHeight;
    listenToGestures(host, this);
    new ResizeObserver(() => this.#resize()).observe(host);
  }

  #resize() {
    const { clientWidth, clientHeight } = this.host;
    if (!clientWidth || !clientHeight || (clientWidth === this.width && clientHeight === this.height)) return;
    this.width = clientWidth;
    this.height = clientHeight;
    this.#place();
    this.onMove();
  }

  /**
   * @param {Box} box
   * @returns {Camera}
   */
  #cameraFor({ left, top, width, height }) {
    return { x: left + width / 2, y: top - height / 2, scale: Math.min(this.width / width, this.height / height) };
  }

  /**
   * @param {Point} shift
   * @param {number} zoom
   * @param {Point} about
   */
  move(shift, zoom = 1, about = [0, 0]) {
    if (!this.picture) return;
    const whole = this.#cameraFor(this.picture.box);
    const { x, y, scale } = this.camera ?? whole;
    const endless = SPARE * Math.sqrt((this.width * this.height) / this.picture.maxArea);
    const smallest = Math.min(this.picture.isBounded ? whole.scale / 2 : endless, scale);
    const next = Math.max(Math.min(scale * zoom, LARGEST_SCALE), smallest);
    const pull = 1 / scale - 1 / next;
    this.camera = { x: x - shift[0] / next + about[0] * pull, y: y + shift[1] / next - about[1] * pull, scale: next };
    this.#place();
    if (!this.picture.isBounded || next !== scale) this.onMove();
  }

  /**
   * Zooms in until single tiles can be made out, or back out again. A view that the user has moved stays as it is.
   * @param {boolean} isClose
   */
  closeUp(isClose) {
    if (this.camera && this.camera !== this.#closeCamera) return;
    this.camera = null;
    if (!isClose || !this.picture || this.picture.isBounded || !this.#wholeCamera) return;
    const scale = Math.sqrt((this.width * this.height * this.picture.density) / CLOSE_TILES);
    if (scale > this.#wholeCamera.scale) this.camera = { ...this.#wholeCamera, scale };
    this.#closeCamera = this.camera;
  }

  home() {
    this.camera = null;
    this.onMove();
  }

  /** @param {Point | null} pixel */
  pointAt(pixel) {
    if (!pixel || !this.picture) return this.onPoint(null);
    const { x, y, scale } = this.camera ?? this.#cameraFor(this.picture.box);
    this.onPoint([x + pixel[0] / scale, y - pixel[1] / scale]);
  }

  /** @returns {View | null} */
  view(spare = SPARE) {
    if (!this.camera) return null;
    const { x, y, scale } = this.camera;
    return { x, y, width: (spare * this.width) / scale, height: (spare * this.height) / scale };
  }

  /** The longer side of an image that is sharp on this screen. */
  get pixels() {
    let side = Math.max(this.width, this.height);
    if (this.camera && !this.picture?.isBounded) {
      side *= SPARE;
    } else if (this.picture) {
      const { box } = this.picture;
      side = (this.camera ?? this.#cameraFor(box)).scale * Math.max(box.width, box.height);
    }
    return Math.min(Math.ceil(Math.max(side, LEAST_PIXELS) * devicePixelRatio), MOST_PIXELS);
  }

  /**
   * @param {Picture} picture
   * @param {ImageBitmap} image
   * @param {boolean} isSameWork Whether it is only another view of what is shown.
   */
  show(picture, image, isSameWork) {
    const canvas = element("canvas", { width: image.width, height: image.height });
    canvas.getContext("bitmaprenderer")?.transferFromImageBitmap(image);
    const keepsLast = isSameWork && this.camera && !picture.isBounded;
    this.#layers = [...(keepsLast ? this.#layers.slice(-1) : []), { canvas, box: picture.box }];
    this.picture = picture;
    if (!this.camera) this.#wholeCamera = this.#cameraFor(picture.box);
    this.host.style.background = picture.background;
    this.host.replaceChildren(...this.#layers.map((layer) => layer.canvas));
    this.#place();
  }

  #place() {
    if (!this.picture) return;
    const { x, y, scale } = this.camera ?? this.#cameraFor(this.picture.box);
    for (const { canvas, box } of this.#layers) {
      const left = this.width / 2 + (box.left - x) * scale;
      const top = this.height / 2 - (box.top - y) * scale;
      const stretch = [(box.width * scale) / canvas.width, (box.height * scale) / canvas.height];
      canvas.style.transform = `translate(${left}px, ${top}px) scale(${stretch.join(", ")})`;
    }
  }
}
