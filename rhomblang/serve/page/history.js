// Undo and redo for every change to the text. The browser's own would forget all that a script changes.

const TYPING_RUN = 700;
const MOST_KEPT = 500;

export class History {
  past = [];
  future = [];
  lastCause = null;
  lastTime = 0;

  // `before` is what undo brings back. Quick changes with the same cause, such as typing, are one step.
  record(before, cause) {
    const now = performance.now();
    if (!cause || cause !== this.lastCause || now - this.lastTime > TYPING_RUN) this.past.push(before);
    if (this.past.length > MOST_KEPT) this.past.shift();
    Object.assign(this, { future: [], lastCause: cause, lastTime: now });
  }

  // The state to go to, or undefined.
  step(current, forwards) {
    const [from, to] = forwards ? [this.future, this.past] : [this.past, this.future];
    if (from.length) to.push(current);
    this.lastCause = null;
    return from.pop();
  }
}
