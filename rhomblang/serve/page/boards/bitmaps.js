// A bitmap on a tile. The engine lays a bitmap upright over its tile, so one that is moved is sent as a new bitmap.

import { middleOf, minus } from "./geometry.js";

/** @import { DroppedFile, Placement, Point } from "../core/types.js" */
/** @import { Work } from "../core/work.js" */

// The engine keeps no more pixels than this across a tile.
const LONGER_SIDE = 1024;

export class Bitmap {
  /**
   * Returns null for a file that the browser cannot show, though the engine may.
   * @param {Blob | undefined} blob
   */
  static async of(blob) {
    const image = blob && (await createImageBitmap(blob).catch(() => null));
    return image ? new Bitmap(image, URL.createObjectURL(blob)) : null;
  }

  /**
   * @param {ImageBitmap} image
   * @param {string} url
   */
  constructor(image, url) {
    this.image = image;
    this.url = url;
    this.proportions = image.width / image.height;
  }

  /**
   * Returns the placement in which it just covers a box.
   * @param {[Point, Point]} box
   * @returns {Placement}
   */
  covering(box) {
    const [width, height] = minus(box[1], box[0]);
    return { middle: middleOf(box), arm: [Math.max(width, height * this.proportions) / 4, 0] };
  }

  /**
   * Paints a box, with the bitmap placed in it.
   * @param {[Point, Point]} box
   * @param {Placement} placement
   */
  #painted([low, high], { middle, arm }) {
    const [width, height] = minus(high, low);
    const scale = LONGER_SIDE / Math.max(width, height);
    const canvas = new OffscreenCanvas(Math.round(width * scale), Math.round(height * scale));
    const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.imageSmoothingQuality = "high";
    context.transform(scale, 0, 0, -scale, -low[0] * scale, high[1] * scale);
    context.transform(arm[0], arm[1], arm[1], -arm[0], middle[0], middle[1]);
    context.drawImage(this.image, -2, -2 / this.proportions, 4, 4 / this.proportions);
    return canvas.convertToBlob();
  }

  /**
   * Puts a moved copy in the place of a file of the work.
   * @param {Work} work
   * @param {DroppedFile} file
   * @param {[Point, Point]} box
   * @param {Placement} placement
   */
  async place(work, file, box, placement) {
    const name = file.original ? file.name : `${file.name.replace(/\.[^.]*$/, "")}-on-${file.type}.png`;
    const copy = await work.shelf.add(await this.#painted(box, placement), name, "motif");
    const original = { id: file.original?.id ?? file.id, placement };
    work.set({ files: work.filesWith({ ...copy, type: file.type, original }) });
  }
}
