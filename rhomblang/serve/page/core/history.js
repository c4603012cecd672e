// Undo and redo for every change. The browser's own would forget all that a script changes.

/** @import { State } from "./types.js" */

const ONE_STEP_MILLISECONDS = 700;
const MOST_STEPS = 500;

export class History {
  /** @type {State[]} */
  past = [];
  /** @type {State[]} */
  future = [];
  #lastCause = "";
  #lastTime = 0;

  /**
   * @param {State} before What Undo is to bring back.
   * @param {string} cause Quick changes with the same cause, such as typing, are one step.
   */
  record(before, cause) {
    const now = performance.now();
    const goesOn = cause && cause === this.#lastCause && now - this.#lastTime < ONE_STEP_MILLISECONDS;
    if (!goesOn) this.past.push(before);
    if (this.past.length > MOST_STEPS) this.past.shift();
    this.future = [];
    this.#lastCause = cause;
    this.#lastTime = now;
  }

  /**
   * Returns the state to go to, if there is one.
   * @param {State} current
   * @param {"undo" | "redo"} way
   */
  step(current, way) {
    const source = way === "undo" ? this.past : this.future;
    const target = way === "undo" ? this.future : this.past;
    if (source.length) target.push(current);
    this.#lastCause = "";
    return source.pop();
  }
}
