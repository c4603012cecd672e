// New: a small rule of each sort, to start from.

import { button, byId, dialogById, element, showBlob } from "../core/dom.js";
import { send } from "../core/server.js";

const STARTERS = [
  {
    title: "Draw tiles",
    about: "Draw a tile, enlarge it, and fill it with small ones.",
    lines: ["inflation = 2", "tile steelblue = corners ((0, 0), (1, 0), (0, 1))", "color_by = name", "stroke = white"],
  },
  {
    title: "Bend an edge",
    about: "One edge decides a whole tiling of rhombs, as in Hibma's paper.",
    lines: ["n = 4", "edge = (0, 1, -1)"],
  },
  {
    title: "Colour squares",
    about: "Each square becomes a block of smaller ones.",
    lines: [
      "color_by = name",
      "",
      "block steelblue {\n  steelblue wheat\n  steelblue steelblue\n}",
      "",
      "block wheat {\n  wheat steelblue\n  steelblue wheat\n}",
    ],
  },
  {
    title: "Cross grids",
    about: "Each crossing of n families of lines is a rhomb.",
    lines: ["n = 7", "let offset = 0.2", "multigrid = offset"],
  },
];

export class Starters {
  /** @type {{image: HTMLImageElement, text: string}[]} */
  #unpictured = [];

  /** @param {(text: string) => unknown} onChoose */
  constructor(onChoose) {
    for (const { title, about, lines } of STARTERS) {
      const text = `${lines.join("\n")}\n`;
      const choose = () => {
        dialogById("starters").close();
        onChoose(text);
      };
      const image = element("img", { alt: "" });
      const card = button("", choose, { className: "card" });
      card.append(image, element("b", {}, title), element("small", {}, about));
      byId("starter-cards").append(card);
      this.#unpictured.push({ image, text });
    }
  }

  async open() {
    dialogById("starters").showModal();
    for (const { image, text } of this.#unpictured.splice(0)) {
      const { blob } = await send("thumbnail", { text });
      if (blob) showBlob(image, new Blob([blob], { type: "image/png" }));
    }
  }
}
