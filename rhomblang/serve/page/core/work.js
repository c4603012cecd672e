// The work: the rule's text, which is the one source of truth, and the files that were dropped with it.

import { History } from "./history.js";
import { send, upload } from "./server.js";
import { whileBusy } from "./tasks.js";

/** @import { Shelf } from "./shelf.js" */
/** @import { Answer, Diagnostic, DroppedFile, Edit, State } from "./types.js" */

/**
 * @typedef {object} ChangeOptions
 * @property {string} [cause] Of the changes that wait with one cause, such as a slider makes, only the last is made.
 * @property {object} [fields] More fields for the request.
 * @property {Partial<State>} [also] What else changes in the same step.
 */

export class Work {
  history = new History();
  /** @type {(() => void)[]} */
  listeners = [];
  /**
   * What there is to say about the last thing that was done. It lasts until the next change.
   * @type {Diagnostic[]}
   */
  notices = [];
  /** @type {({edits: Edit[]} & ChangeOptions)[]} */
  #waiting = [];
  isChanging = false;

  /**
   * @param {State} state
   * @param {Shelf} shelf
   */
  constructor(state, shelf) {
    this.state = state;
    this.shelf = shelf;
  }

  get text() {
    return this.state.text;
  }

  /**
   * @param {Partial<State>} changes
   * @param {string} cause
   * @param {Diagnostic[]} notices
   */
  set(changes, cause = "", notices = []) {
    const next = { ...this.state, ...changes };
    if (JSON.stringify(next) !== JSON.stringify(this.state)) {
      this.history.record(this.state, cause);
      this.state = next;
    }
    this.say(notices);
  }

  /** @param {"undo" | "redo"} way */
  step(way) {
    this.state = this.history.step(this.state, way) ?? this.state;
    this.say([]);
  }

  /** @param {Diagnostic[]} notices */
  say(notices = []) {
    this.notices = notices;
    for (const listener of this.listeners) listener();
  }

  /**
   * @param {string} option
   * @param {string} [type]
   */
  file(option, type) {
    return this.state.files.find((own) => own.option === option && own.type === type);
  }

  /**
   * @param {string} option
   * @param {string} [type]
   */
  filesWithout(option, type) {
    const file = this.file(option, type);
    return this.state.files.filter((own) => own !== file);
  }

  /**
   * Returns the files, with one in the place of any that has the same use.
   * @param {DroppedFile} file
   */
  filesWith(file) {
    return [...this.filesWithout(file.option, file.type), file];
  }

  /**
   * Has the server do a job on the work. A file is sent only when the server says that it lacks it.
   * @param {string} name
   * @param {object} fields
   * @param {AbortSignal} [signal]
   * @returns {Promise<Answer & Record<string, any>>}
   */
  async job(name, fields = {}, signal) {
    const body = { ...this.state, ...fields };
    const sent = new Set();
    for (;;) {
      const answer = await send(name, body, { signal });
      const blob = this.shelf.blob(answer.lacks);
      if (!blob || sent.has(blob)) return answer;
      sent.add(blob);
      const uploaded = await upload(blob);
      if (uploaded.failed) return uploaded;
    }
  }

  /**
   * Has the server edit the text. Changes wait their turn, so that each starts from the text that the last one left.
   * @param {Edit[]} edits
   * @param {ChangeOptions} options
   */
  change(edits, options = {}) {
    if (options.cause) this.#waiting = this.#waiting.filter((own) => own.cause !== options.cause);
    this.#waiting.push({ edits, ...options });
    if (!this.isChanging) whileBusy(this.#makeChanges());
  }

  async #makeChanges() {
    this.isChanging = true;
    for (let next = this.#waiting.shift(); next; next = this.#waiting.shift()) {
      const before = this.text;
      const answer = await this.job("change", { edits: next.edits, files: [], ...next.fields });
      if (this.text !== before) this.#waiting.unshift(next);
      else if (answer.failed) this.say(answer.diagnostics);
      else this.set({ text: answer.text, ...next.also }, next.cause, answer.diagnostics);
    }
    this.isChanging = false;
  }
}
