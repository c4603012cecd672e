// Saving the text, and following the file when another editor saves it.

import { download } from "./dom.js";
import { ask, send } from "./server.js";

/** @import { Work } from "./work.js" */

const POLL_MILLISECONDS = 400;

export class Disk {
  /** The text as it was last opened or saved. */
  saved = "";
  /**
   * Which state of the file that was.
   * @type {string | null}
   */
  version = null;
  /** @type {"" | "changed on disk too" | "deleted on disk"} */
  #trouble = "";
  #isSaving = false;

  /**
   * @param {Work} work
   * @param {boolean} hasFile
   * @param {() => void} onStatus
   */
  constructor(work, hasFile, onStatus) {
    this.work = work;
    this.hasFile = hasFile;
    this.onStatus = onStatus;
  }

  get isEdited() {
    return this.work.text !== this.saved;
  }

  get status() {
    if (this.#trouble) return this.#trouble;
    if (this.isEdited) return "edited";
    return this.hasFile ? "saved" : "";
  }

  /**
   * Puts another rule in the place of the work, which Undo brings back.
   * @param {string} text
   * @param {string} name
   * @param {string} origin Where it is from, in words.
   */
  open(text, name, origin) {
    if (!this.hasFile) this.saved = text;
    this.work.set({ text, origin, files: [], name: this.hasFile ? this.work.state.name : name });
  }

  async follow() {
    const known = this.version;
    const found = await ask(`file?known=${known}`);
    if (known === this.version && !this.#isSaving) this.#notice(found);
    setTimeout(() => this.follow(), POLL_MILLISECONDS);
  }

  /** @param {Record<string, any>} found */
  #notice(found) {
    if (found.missing) {
      this.version = found.missing;
      this.#trouble = "deleted on disk";
    } else if (!found.version) {
      return;
    } else if (this.isEdited && ![this.work.text, this.saved].includes(found.text)) {
      // Unsaved edits are never thrown away. Save will ask.
      this.#trouble = "changed on disk too";
    } else {
      const isFollowed = !this.isEdited && found.text !== this.work.text;
      this.#agree(found.text, found.version);
      if (isFollowed) this.work.set({ text: found.text, origin: undefined });
    }
    this.onStatus();
  }

  /**
   * @param {string} text
   * @param {string | null} version
   */
  #agree(text, version) {
    this.saved = text;
    this.version = version;
    this.#trouble = "";
  }

  async save() {
    const { text, name, origin } = this.work.state;
    if (!this.hasFile) {
      download(new Blob([text]), name);
      this.#agree(text, null);
    } else if (!origin || confirm(`This text came from ${origin}. Replace your ${name} with it?`)) {
      await this.#write(text, name);
    }
    this.onStatus();
  }

  /**
   * @param {string} text
   * @param {string} name
   */
  async #write(text, name) {
    /** @param {string | null} version */
    const replace = (version) => send("file", { text, version: version ?? "" }, { method: "PUT" });
    const question = `${name} has changed on disk since it was loaded. Replace that newer version?`;
    this.#isSaving = true;
    let answer = await replace(this.version);
    while (answer.conflict && confirm(question)) answer = await replace(answer.conflict);
    this.#isSaving = false;
    if (answer.failed) this.work.say(answer.diagnostics);
    if (!answer.version) return;
    this.#agree(text, answer.version);
    this.work.state.origin = undefined;
  }
}
