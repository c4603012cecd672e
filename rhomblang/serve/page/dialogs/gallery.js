// The shipped rules as thumbnails, by family, and a search among them.

import { button, byId, dialogById, element } from "../core/dom.js";
import { ask } from "../core/server.js";
import { Repeated } from "../core/tasks.js";

/** @import { Start } from "../core/types.js" */

// A browser has few connections to one server, so some are left for the picture.
const THUMBNAILS_AT_ONCE = 2;

/**
 * @param {string} heading
 * @param {HTMLElement[]} cards
 */
function sectionOf(heading, cards) {
  return element("section", {}, element("h3", {}, heading), ...cards);
}

export class Gallery {
  #search = /** @type {HTMLInputElement} */ (byId("search"));
  /** @type {Map<string, HTMLButtonElement>} */
  #cards = new Map();
  /** @type {Set<HTMLImageElement>} */
  #inSight = new Set();
  #loading = 0;
  #searching = new Repeated(() => this.#list());
  #takesFirst = false;

  /**
   * @param {Start["gallery"]} entries
   * @param {(name: string) => unknown} onChoose
   */
  constructor(entries, onChoose) {
    this.entries = entries;
    const watcher = new IntersectionObserver((changes) => this.#see(changes));
    for (const { name, about } of entries) {
      const choose = () => {
        dialogById("gallery").close();
        onChoose(name);
      };
      const image = element("img", { alt: "" });
      const card = button("", choose, { name, className: "card" });
      card.append(image, element("b", {}, name), element("small", {}, about));
      image.dataset.rule = name;
      watcher.observe(image);
      this.#cards.set(name, card);
    }
    this.#search.oninput = () => this.#searching.request();
    this.#search.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      this.#takesFirst = true;
      this.#searching.request();
    };
  }

  open() {
    this.#search.value = "";
    this.#searching.request();
    dialogById("gallery").showModal();
  }

  /** @param {string[]} names */
  #cardsOf(names) {
    return names.flatMap((name) => this.#cards.get(name) ?? []);
  }

  #families() {
    const families = new Set(this.entries.map((entry) => entry.family));
    return [...families].map((family) => {
      const names = this.entries.filter((entry) => entry.family === family).map((entry) => entry.name);
      return sectionOf(family, this.#cardsOf(names));
    });
  }

  async #list() {
    const words = this.#search.value.trim();
    const takesFirst = this.#takesFirst;
    this.#takesFirst = false;
    if (!words) return byId("families").replaceChildren(...this.#families());
    const { names = [] } = await ask(`search?${new URLSearchParams({ words })}`);
    const cards = this.#cardsOf(names);
    const heading = cards.length ? `${cards.length} found` : "No shipped rule mentions that.";
    byId("families").replaceChildren(sectionOf(heading, cards));
    if (takesFirst) cards[0]?.click();
  }

  /** @param {IntersectionObserverEntry[]} changes */
  #see(changes) {
    for (const { target, isIntersecting } of changes) {
      const image = /** @type {HTMLImageElement} */ (target);
      if (isIntersecting && !image.src) this.#inSight.add(image);
      else this.#inSight.delete(image);
    }
    this.#load();
  }

  #load() {
    for (const image of this.#inSight) {
      if (this.#loading >= THUMBNAILS_AT_ONCE) return;
      this.#inSight.delete(image);
      this.#loading++;
      const goOn = () => {
        this.#loading--;
        this.#load();
      };
      image.onload = goOn;
      image.onerror = goOn;
      image.src = `api/thumbnails/${image.dataset.rule}`;
    }
  }
}
