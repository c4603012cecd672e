// What is on the screen, as an SVG. It is built of elements, so that the user's names stay text.

import { colorOf, layersIn } from "./look.js";

/** @import { Point } from "../walker/types.js" */
/** @import { Figure } from "./look.js" */
/** @import { Painter } from "./painter.js" */

const SVG = "http://www.w3.org/2000/svg";
const XLINK = "http://www.w3.org/1999/xlink";

/** @type {(parent: Element, name: string, attributes?: Record<string, string | number>) => Element} */
function add(parent, name, attributes = {}) {
  const element = parent.appendChild(document.createElementNS(SVG, name));
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

/**
 * Return the attributes for a paint. Some programs do not read an opacity from a colour's own digits.
 * @type {(role: "fill" | "stroke", color: string | undefined) => Record<string, string>}
 */
function paintOf(role, color) {
  if (!color) return { [role]: "none" };
  const opacity =
    color.length > 7 ? { [`${role}-opacity`]: (Number.parseInt(color.slice(7), 16) / 255).toFixed(3) } : {};
  return { [role]: color.slice(0, 7), ...opacity };
}

/** @type {(parent: Element, figure: Figure, colors: (string | undefined)[]) => void} */
function addFigure(parent, figure, [fill, stroke]) {
  add(parent, "path", {
    d: figure.path,
    ...paintOf("fill", fill),
    ...paintOf("stroke", stroke),
    "fill-rule": figure.even_odd ? "evenodd" : "nonzero",
    "stroke-width": figure.width ?? 0,
    "stroke-linejoin": figure.sharp ? "miter" : "round",
    "stroke-linecap": figure.sharp ? "butt" : "round",
  });
}

/** @type {(painter: Painter, size: Point) => string} */
export function svgOf({ tiling, look, view, scheme }, [width, height]) {
  const root = document.createElementNS(SVG, "svg");
  root.setAttributeNS("http://www.w3.org/2000/xmlns/", "xmlns:xlink", XLINK);
  root.setAttribute("width", String(width));
  root.setAttribute("height", String(height));
  root.setAttribute("viewBox", `0 0 ${width} ${height}`);
  add(root, "title").textContent = tiling.table.name;
  const definitions = add(root, "defs");
  add(root, "rect", { width, height, ...paintOf("fill", scheme.background) });
  /** @type {Map<string, string>} */
  const ids = new Map();
  /** @type {Point} */
  const middle = [width / 2, height / 2];
  for (const [layer, items] of layersIn(tiling, look, view.center, view.boxRound(middle, view.scale))) {
    const group = add(root, "g", { id: layer.name });
    for (const placed of items) {
      const drawing = layer.drawings[placed.kind];
      if (!drawing) continue;
      const key = `${layer.name} ${placed.kind} ${layer === look.layers[0] ? colorOf("tile", placed, look, scheme) : ""}`;
      if (!ids.has(key)) {
        const id = `drawing-${ids.size}`;
        ids.set(key, id);
        if (drawing.clip) add(add(definitions, "clipPath", { id: `${id}-clip` }), "path", { d: drawing.clip });
        const own = add(definitions, "g", drawing.clip ? { id, "clip-path": `url(#${id}-clip)` } : { id });
        for (const figure of drawing.figures) {
          const colors = [figure.fill, figure.stroke].map((paint) => paint && colorOf(paint, placed, look, scheme));
          addFigure(own, figure, colors);
        }
      }
      const matrix = view.matrixOf(placed, view.scale, middle).map((part) => Number(part.toPrecision(7)));
      add(group, "use", { transform: `matrix(${matrix})` }).setAttributeNS(XLINK, "xlink:href", `#${ids.get(key)}`);
    }
  }
  return new XMLSerializer().serializeToString(root);
}
