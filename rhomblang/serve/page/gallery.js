// The shipped rules as thumbnails, by family.

import { $, element } from "./dom.js";

// A browser has few connections to one server, so some are left for the picture.
const AT_ONCE = 2;

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").replaceAll("–", "-").toLowerCase();

export class Gallery {
  cards = [];
  wanted = new Set();
  loading = 0;

  constructor(entries, onChoose) {
    const watcher = new IntersectionObserver((changes) => {
      for (const { target, isIntersecting } of changes) this.wanted[isIntersecting && !target.src ? "add" : "delete"](target);
      this.load();
    });
    for (const family of new Set(entries.map((entry) => entry.family))) {
      const section = element("section", {}, element("h2", {}, family));
      for (const { name, about, notes } of entries.filter((entry) => entry.family === family)) {
        const image = element("img", { alt: "", name });
        const button = element("button", { name }, image, element("b", {}, name), element("small", {}, about));
        button.onclick = () => {
          $("gallery").close();
          onChoose(name);
        };
        watcher.observe(image);
        section.append(button);
        this.cards.push({ button, words: plain(`${name} ${notes.split(" Try ")[0]}`) });
      }
      $("families").append(section);
    }
    $("search").oninput = () => this.filter();
    $("search").onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      const shown = this.cards.map((card) => card.button).filter((button) => !button.hidden);
      (shown.find((button) => button.name === plain($("search").value.trim())) ?? shown[0])?.click();
    };
  }

  // `current` names the rule whose text is in the editor, if any is.
  open(current) {
    $("search").value = "";
    this.filter();
    for (const { button } of this.cards) button.ariaCurrent = `${button.name === current}`;
    $("gallery").showModal();
  }

  filter() {
    const wanted = plain($("search").value).split(/\s+/);
    for (const { button, words } of this.cards) button.hidden = !wanted.every((word) => words.includes(word));
    for (const section of $("families").children) section.hidden = !section.querySelector("button:not([hidden])");
    $("nothing").hidden = this.cards.some(({ button }) => !button.hidden);
  }

  load() {
    for (const image of this.wanted) {
      if (this.loading >= AT_ONCE) return;
      this.wanted.delete(image);
      this.loading++;
      image.onload = image.onerror = () => {
        this.loading--;
        this.load();
      };
      image.src = `api/thumbnails/${image.name}`;
    }
  }
}
