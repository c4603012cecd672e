// A link holds the rule's text after its `#`. That text is as untrusted as any other, and is only ever put in the editor.

import { byId, copyFrom, dialogById } from "../core/dom.js";

/** @import { State } from "../core/types.js" */

const LONGEST_NAME = 60;

/** Returns the rule in the page's address, if there is one, and takes it out of the address. */
export function takeLinkedRule() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const text = fields.get("rule");
  if (text === null) return null;
  history.replaceState(null, "", location.pathname);
  const stem = (fields.get("name") ?? "").replace(/\.rhomb$/, "").replace(/[^\p{L}\p{N}_-]/gu, "");
  return { text: text.replace(/\r\n?/g, "\n"), name: `${stem.slice(0, LONGEST_NAME) || "tiling"}.rhomb` };
}

/** @param {State} state */
export function offerLink({ text, name, files }) {
  const field = /** @type {HTMLInputElement} */ (byId("link-text"));
  field.value = `${location.origin}/#${new URLSearchParams({ name, rule: text })}`;
  byId("link-lacks").hidden = !files.length;
  byId("link-copied").textContent = "";
  byId("copy-link").onclick = () => copyFrom(field, byId("link-copied"));
  dialogById("sharing").showModal();
}
