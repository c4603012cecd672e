// The endless page: all its parts, joined up.

import { Tiling } from "../walker/tiling.js";
import { addressOf, follow } from "./address.js";
import { elementOf, offerDownloads, showColors } from "./controls.js";
import { Display } from "./display.js";
import { listen, ZOOM_STEP } from "./gestures.js";
import { Painter } from "./painter.js";
import { View } from "./view.js";

/** @import { Point } from "../walker/types.js" */

// Browsers refuse to change the address too often, so it follows once all has been still for this many milliseconds.
const ADDRESS_DELAY = 200;

const { table, look } = JSON.parse(elementOf("data").textContent ?? "");
const tiling = new Tiling(table);
const view = new View(tiling, look);
const painter = new Painter(tiling, look, view);
const canvas = /** @type {HTMLCanvasElement} */ (elementOf("plane"));
const display = new Display(canvas, painter);
let addressTimer = 0;

function writeAddress() {
  // A page that a notebook shows has no address of its own.
  if (location.protocol !== "about:") history.replaceState(null, "", addressOf(painter));
}

function moved() {
  display.refresh();
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, ADDRESS_DELAY);
}

function repaint() {
  canvas.style.background = painter.scheme.background;
  display.repaint();
}

function recolored() {
  repaint();
  moved();
}

/** @param {Point | null} pixels */
function pointed(pixels) {
  const from = pixels && view.pointAt(pixels);
  display.pointedAt = from && { from, tile: tiling.tileAt(from) };
  display.refresh();
  const tile = display.pointedAt?.tile;
  const kind = tile && tiling.kindOf(tile);
  elementOf("tile").textContent = kind ? `${kind.type}${kind.mirrored ? ", mirrored" : ""} · id ${tile.id}` : "";
}

function readAddress() {
  follow(painter, location.hash);
  showColors(painter, recolored);
  pointed(null);
  repaint();
}

const buttons = {
  closer: () => view.zoom(ZOOM_STEP, [0, 0]),
  farther: () => view.zoom(1 / ZOOM_STEP, [0, 0]),
  home: () => view.goHome(),
};
for (const [id, action] of Object.entries(buttons)) {
  elementOf(id).addEventListener("click", () => {
    action();
    moved();
  });
}
listen(canvas, view, moved, pointed);
offerDownloads(painter, canvas);
addEventListener("hashchange", readAddress);
readAddress();
