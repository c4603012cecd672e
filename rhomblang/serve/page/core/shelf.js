// What the browser keeps over a reload: the text in local storage, and dropped files in IndexedDB.

/** @import { DroppedFile, State } from "./types.js" */
/** @typedef {{state: State, past: State[], saved: string, version: string | null}} Kept */

const STORE = "files";
const KEPT_STEPS = 20;

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function settled(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** @param {State[]} states */
function fileIds(states) {
  const files = states.flatMap((state) => state.files);
  return new Set(files.flatMap((file) => [file.id, file.original?.id ?? file.id]));
}

export class Shelf {
  /** @type {Map<string, Blob>} */
  #blobs = new Map();
  /** @type {IDBDatabase | null} */
  #database = null;
  #key;

  /** @param {string} place */
  constructor(place) {
    this.#key = `rhomblang ${place}`;
  }

  /**
   * Returns the work that was left here, and forgets the files that it no longer uses.
   * A browser may refuse to keep anything, and then there is none.
   * @returns {Promise<Kept | null>}
   */
  async open() {
    /** @type {Kept | null} */
    let kept = null;
    try {
      kept = JSON.parse(localStorage.getItem(this.#key) ?? "null");
      const opening = indexedDB.open("rhomblang");
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
      this.#database = await settled(opening);
      /** @type {Map<string, Blob>} */
      const blobs = (await settled(this.#database.transaction(STORE).objectStore(STORE).get(this.#key))) ?? new Map();
      const used = fileIds(kept ? [kept.state, ...kept.past] : []);
      this.#blobs = new Map([...blobs].filter(([id]) => used.has(id)));
    } catch (error) {
      console.warn("This browser keeps no files.", error);
    }
    return kept;
  }

  /**
   * Says whether the work could be kept. Where space is short, the steps for Undo are left out.
   * @param {Kept} kept
   */
  keep(kept) {
    return [kept.past.slice(-KEPT_STEPS), []].some((past) => {
      try {
        localStorage.setItem(this.#key, JSON.stringify({ ...kept, past }));
        return true;
      } catch {
        return false;
      }
    });
  }

  /**
   * @param {Blob} blob
   * @param {string} name
   * @param {string} option
   * @returns {Promise<DroppedFile>}
   */
  async add(blob, name, option) {
    // A copy of the bytes lasts, even if the file on disk is changed.
    const bytes = await blob.arrayBuffer();
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    const id = Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
    this.#blobs.set(id, new Blob([bytes], { type: blob.type }));
    this.#database?.transaction(STORE, "readwrite").objectStore(STORE).put(this.#blobs, this.#key);
    return { option, id, name };
  }

  /** @param {string} id */
  blob(id) {
    return this.#blobs.get(id);
  }
}
