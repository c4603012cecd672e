// Panning, zooming and pointing, by mouse, touch and keys.

import { distance } from "../walker/polygons.js";

/** @import { Point } from "../walker/types.js" */
/** @import { View } from "./view.js" */

export const ZOOM_STEP = 1.4;
const KEY_STEP = 60;
// The wheel doubles the scale in this many pixels. Some wheels count in lines of text instead.
const WHEEL_DOUBLING = 400;
const WHEEL_LINE = 20;

/** @type {(view: View) => Map<string, () => void>} */
const keysOf = (view) =>
  new Map([
    ["ArrowLeft", () => view.drag([KEY_STEP, 0])],
    ["ArrowRight", () => view.drag([-KEY_STEP, 0])],
    ["ArrowUp", () => view.drag([0, KEY_STEP])],
    ["ArrowDown", () => view.drag([0, -KEY_STEP])],
    ["+", () => view.zoom(ZOOM_STEP, [0, 0])],
    ["=", () => view.zoom(ZOOM_STEP, [0, 0])],
    ["-", () => view.zoom(1 / ZOOM_STEP, [0, 0])],
    ["Home", () => view.goHome()],
  ]);

/**
 * @param {HTMLCanvasElement} canvas
 * @param {View} view
 * @param {() => void} moved Is called after the view has changed.
 * @param {(pixels: Point | null) => void} pointed Is told where the user points, or null for nowhere.
 */
export function listen(canvas, view, moved, pointed) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  const keys = keysOf(view);
  /** @type {(event: MouseEvent) => Point} */
  const placeOf = (event) => [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, placeOf(event));
    pointed(placeOf(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const before = pressed.get(event.pointerId);
    const now = placeOf(event);
    if (!before) return pointed(now);
    pressed.set(event.pointerId, now);
    const other = [...pressed.values()].find((place) => place !== now);
    // In a pinch, the tiling stays still under the finger that did not move.
    if (other) view.zoom((distance(now, other) + 1) / (distance(before, other) + 1), other);
    else view.drag([now[0] - before[0], now[1] - before[1]]);
    moved();
  });
  canvas.addEventListener("pointerup", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && pointed(null));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? WHEEL_LINE : 1);
    view.zoom(2 ** (-pixels / WHEEL_DOUBLING), placeOf(event));
    moved();
  });
  document.addEventListener("keydown", (event) => {
    const action = keys.get(event.key);
    const isForTheCanvas = event.target === canvas || event.target === document.body;
    if (!action || !isForTheCanvas || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
    pointed([0, 0]);
    moved();
  });
}
