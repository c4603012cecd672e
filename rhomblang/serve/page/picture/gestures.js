// Turns the pointer, the wheel and the keys into moves of the picture.

/** @import { Point } from "../core/types.js" */

/**
 * @typedef {object} Movable Points are in pixels from the middle of the element, with y down.
 * @property {(shift: Point, zoom?: number, about?: Point) => void} move
 * @property {() => void} home
 * @property {(point: Point | null) => void} pointAt
 */

// A finger that moves less than this is pointing, not dragging.
const WOBBLE_PIXELS = 4;
const KEY_PIXELS = 60;
const KEY_ZOOM = 1.25;
const WHEEL_ZOOM = { perPixel: 0.0015, perLine: 0.05 };
/** @type {Record<string, Point>} */
const KEY_SHIFTS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * Returns the point between the fingers, and how far apart they are.
 * @param {Map<number, Point>} fingers
 */
function graspOf(fingers) {
  const [one, other = one] = fingers.values();
  const spread = Math.max(Math.hypot(one[0] - other[0], one[1] - other[1]), 1);
  return { x: (one[0] + other[0]) / 2, y: (one[1] + other[1]) / 2, spread };
}

/**
 * @param {KeyboardEvent} event
 * @param {Movable} picture
 */
function press(event, picture) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const shift = KEY_SHIFTS[event.key];
  if (shift) picture.move([KEY_PIXELS * shift[0], KEY_PIXELS * shift[1]]);
  else if (event.key === "+" || event.key === "=") picture.move([0, 0], KEY_ZOOM);
  else if (event.key === "-") picture.move([0, 0], 1 / KEY_ZOOM);
  else if (event.key === "0") picture.home();
  else return;
  event.preventDefault();
  picture.pointAt([0, 0]);
}

/**
 * @param {HTMLElement} host
 * @param {Movable} picture
 */
export function listenToGestures(host, picture) {
  /** @type {Map<number, Point>} */
  const fingers = new Map();
  let isDragging = false;

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  function pointOf(event) {
    const { left, top, width, height } = host.getBoundingClientRect();
    return [event.clientX - left - width / 2, event.clientY - top - height / 2];
  }

  host.onpointerdown = (event) => {
    host.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, pointOf(event));
    isDragging = false;
  };
  host.onpointermove = (event) => {
    const point = pointOf(event);
    const last = fingers.get(event.pointerId);
    if (!last) return picture.pointAt(point);
    isDragging ||= Math.hypot(point[0] - last[0], point[1] - last[1]) >= WOBBLE_PIXELS;
    if (!isDragging) return;
    const before = graspOf(fingers);
    fingers.set(event.pointerId, point);
    const after = graspOf(fingers);
    picture.move([after.x - before.x, after.y - before.y], after.spread / before.spread, [before.x, before.y]);
  };
  host.onpointerup = (event) => {
    fingers.delete(event.pointerId);
    picture.pointAt(pointOf(event));
  };
  host.onpointercancel = (event) => fingers.delete(event.pointerId);
  host.onpointerleave = (event) => event.pointerType === "mouse" && picture.pointAt(null);
  host.onkeydown = (event) => press(event, picture);
  host.addEventListener("wheel", (event) => {
    event.preventDefault();
    const rate = event.deltaMode ? WHEEL_ZOOM.perLine : WHEEL_ZOOM.perPixel;
    picture.move([0, 0], Math.exp(-event.deltaY * rate), pointOf(event));
  });
}
