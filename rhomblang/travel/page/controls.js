// The panel of colours, and the downloads.

import { svgOf } from "./svg.js";

/** @import { Painter } from "./painter.js" */

// With more fills than this, only whole palettes can be chosen.
const MOST_PICKERS = 24;

/** @param {string} id */
export const elementOf = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(name: string, color: string, chosen: (color: string) => void) => HTMLLabelElement} */
function pickerOf(name, color, chosen) {
  const input = Object.assign(document.createElement("input"), { type: "color", value: color.slice(0, 7) });
  input.addEventListener("input", () => chosen(input.value));
  const label = document.createElement("label");
  label.append(input, name);
  return label;
}

/**
 * Fill the panel from the painter's present colours.
 * @type {(painter: Painter, changed: () => void) => void}
 */
export function showColors(painter, changed) {
  const { look, scheme } = painter;
  const palettes = /** @type {HTMLSelectElement} */ (elementOf("palettes"));
  palettes.replaceChildren(...look.schemes.map(({ name }) => new Option(name, name, false, name === scheme.name)));
  palettes.onchange = () => {
    painter.scheme = structuredClone(look.schemes[palettes.selectedIndex]);
    showColors(painter, changed);
    changed();
  };
  /** @type {(holder: object, key: string | number) => (color: string) => void} */
  const setting = (holder, key) => (color) => {
    Object.assign(holder, { [key]: color });
    changed();
  };
  const names = look.fill_names.length <= MOST_PICKERS ? look.fill_names : [];
  elementOf("pickers").replaceChildren(
    ...names.map((name, number) => pickerOf(name, scheme.fills[number], setting(scheme.fills, number))),
    pickerOf("Lines", scheme.line, setting(scheme, "line")),
    pickerOf("Background", scheme.background, setting(scheme, "background")),
  );
}

/** @type {(contents: Blob, name: string) => void} */
function download(contents, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(contents), download: name });
  link.click();
  // The browser may not have begun to read it when `click` returns.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @type {(painter: Painter, canvas: HTMLCanvasElement) => void} */
export function offerDownloads(painter, canvas) {
  const { tiling, view } = painter;
  const stem =
    tiling.table.name
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "tiling";
  elementOf("svg").addEventListener("click", () => {
    const text = svgOf(painter, [canvas.clientWidth, canvas.clientHeight]);
    download(new Blob([text], { type: "image/svg+xml" }), `${stem}.svg`);
  });
  elementOf("png").addEventListener("click", () => {
    const picture = painter.picture([canvas.width, canvas.height], view.center, view.scale * devicePixelRatio);
    picture.toBlob((contents) => contents && download(contents, `${stem}.png`));
  });
}
