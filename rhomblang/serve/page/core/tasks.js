// Keeping track of work that is under way.

// A run that is out of date may go on for so long, so that a moving slider still gets pictures.
const PATIENCE_MILLISECONDS = 400;

let running = 0;

/**
 * Shows that the page is busy until a promise is settled.
 * @template T
 * @param {Promise<T>} promise
 */
export async function whileBusy(promise) {
  running++;
  document.body.dataset.busy = "true";
  try {
    return await promise;
  } finally {
    running--;
    document.body.dataset.busy = String(running > 0);
  }
}

/** A task that runs once at a time. However often it is asked for meanwhile, it runs once more afterwards. */
export class Repeated {
  /** @type {{controller: AbortController, began: number} | null} */
  #run = null;
  #isWanted = false;
  #task;
  #isQuiet;

  /**
   * @param {(signal: AbortSignal) => Promise<unknown>} task
   * @param {{isQuiet?: boolean}} options A quiet task does not make the page look busy.
   */
  constructor(task, { isQuiet = false } = {}) {
    this.#task = task;
    this.#isQuiet = isQuiet;
  }

  request() {
    this.#isWanted = true;
    if (this.#run) return;
    const runs = this.#runWhileWanted();
    if (!this.#isQuiet) whileBusy(runs);
  }

  /** Asks for a run, and drops the present one if it is slow. That makes the server stop work on it. */
  restart() {
    const run = this.#run;
    if (run) setTimeout(() => run.controller.abort(), run.began + PATIENCE_MILLISECONDS - performance.now());
    this.request();
  }

  cancel() {
    this.#isWanted = false;
    this.#run?.controller.abort();
  }

  async #runWhileWanted() {
    try {
      while (this.#isWanted) {
        this.#isWanted = false;
        this.#run = { controller: new AbortController(), began: performance.now() };
        await this.#task(this.#run.controller.signal);
      }
    } finally {
      this.#run = null;
    }
  }
}
