// Making elements. Text always goes into the page as text, never as markup.

const SVG = "http://www.w3.org/2000/svg";
const SAVING_MILLISECONDS = 60_000;

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
export function dialogById(id) {
  return /** @type {HTMLDialogElement} */ (byId(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function svgElement(tag, attributes = {}, ...children) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => unknown} onClick
 * @param {Partial<HTMLButtonElement>} properties
 */
export function button(label, onClick, properties = {}) {
  return element("button", { type: "button", onclick: () => onClick(), ...properties }, label);
}

/**
 * Makes a button that stays down, such as one choice of several.
 * @param {string} label
 * @param {boolean} isDown
 * @param {() => unknown} onClick
 */
export function toggle(label, isDown, onClick) {
  return button(label, onClick, { ariaPressed: String(isDown) });
}

/**
 * Makes a row of buttons, of which one is down.
 * @param {string} label
 * @param {string[]} words
 * @param {string} chosen
 * @param {(word: string) => unknown} onChoose
 */
export function choices(label, words, chosen, onChoose) {
  const buttons = words.map((word) => toggle(word, word === chosen, () => choose(word)));
  /** @param {string} word */
  function choose(word) {
    for (const own of buttons) own.ariaPressed = String(own.textContent === word);
    onChoose(word);
  }
  return element("div", { className: "choices", role: "group", ariaLabel: label }, ...buttons);
}

/**
 * Replaces what an element holds. The focus goes to whatever takes the place of the element that had it.
 * @param {Element} host
 * @param {...(Node | string)} children
 */
export function refill(host, ...children) {
  const focusable = () => [...host.querySelectorAll("button, input, select, [tabindex]")];
  /** @param {Element} own */
  const nameOf = (own) => own.getAttribute("data-grip") ?? own.ariaLabel ?? own.textContent;
  const focused = focusable().find((own) => own === document.activeElement);
  host.replaceChildren(...children);
  const successor = focused && focusable().find((own) => nameOf(own) === nameOf(focused));
  if (successor instanceof HTMLElement || successor instanceof SVGElement) successor.focus({ preventScroll: true });
}

/**
 * Shows an SVG from the server. In a shadow root, a tile's name cannot collide with a class or an id of the page.
 * @param {HTMLElement} host
 * @param {string} text
 */
export function showSvg(host, text) {
  const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
  const svg = document.importNode(parsed.documentElement, true);
  Object.assign(svg.style, { display: "block", width: "100%", height: "100%" });
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  root.replaceChildren(svg);
  return svg;
}

/** @param {string} png The bytes, in base 64. */
export function blobOfPng(png) {
  const text = atob(png);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return new Blob([bytes], { type: "image/png" });
}

/**
 * @param {HTMLImageElement} image
 * @param {Blob} blob
 */
export function showBlob(image, blob) {
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(blob);
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function download(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), SAVING_MILLISECONDS);
}

/**
 * @param {string} accept The types of file to offer.
 * @param {(file: File) => unknown} onFile
 */
export function chooseFile(accept, onFile) {
  const input = element("input", { type: "file", accept });
  input.onchange = () => input.files?.[0] && onFile(input.files[0]);
  input.click();
}

/**
 * Copies what a field holds. If the browser refuses, the text is left selected.
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 * @param {HTMLElement} status
 */
export async function copyFrom(field, status) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    status.textContent = "Copied.";
  } catch {
    status.textContent = "Press Ctrl+C to copy it.";
  }
}
