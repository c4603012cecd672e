// Joins the editor, the viewer and the server. The text is the only state of the rule.

import { Editor } from "./editor.js";
import { Viewer, showSvg } from "./viewer.js";

const $ = (id) => document.getElementById(id);
const TYPING_PAUSE = 10;
const MOVING_PAUSE = 90;
const FILE_POLL = 400;
const OFFLINE = { failed: true, diagnostics: [{ severity: "error", message: "the server does not answer", hint: "start `rhomblang serve` again; your text is still here" }] };

const editor = new Editor($("text"), $("painted"), $("problems"), () => refresh(TYPING_PAUSE));
const viewer = new Viewer($("picture"), $("tile"), () => refresh(MOVING_PAUSE, true));
// `clean` is the text as it was last loaded or saved, and `version` says which state of the file that was.
const file = { name: "", real: false, clean: "", version: null, newer: false, saving: false };
let panel = "picture";
let timer = null;
let pending = new AbortController();

async function ask(path, body, { method = "POST", signal } = {}) {
  const options = body ? { method, signal, body: JSON.stringify(body), headers: { "Content-Type": "application/json" } } : {};
  try {
    const response = await fetch(`api/${path}`, options);
    return response.headers.get("Content-Type") === "application/json" ? await response.json() : { blob: await response.blob() };
  } catch {
    return OFFLINE;
  }
}

const job = (name, extra, signal) => ask(name, { text: editor.text, name: file.name, ...extra }, { signal });

function refresh(pause, moved = false) {
  showState();
  // Dropping a request makes the server stop work on it.
  pending.abort();
  clearTimeout(timer);
  timer = setTimeout(() => draw(moved), pause);
}

async function draw(moved) {
  const { signal } = (pending = new AbortController());
  document.body.ariaBusy = "true";
  const picture = await job("picture", { view: viewer.window() }, signal);
  if (signal.aborted) return;
  if (picture.failed && viewer.camera && !moved && picture.diagnostics.every((problem) => !problem.line)) {
    // The new rule may be too dense for this view, but fine as the file has it.
    return viewer.home();
  }
  editor.show(picture.diagnostics);
  if (!picture.failed) {
    viewer.show(picture);
    $("summary").textContent = picture.summary;
    showControls(picture.controls);
  }
  if (panel !== "picture") {
    const shown = panel;
    const result = await job(shown, {}, signal);
    if (signal.aborted) return;
    if (result.failed) editor.show(result.diagnostics);
    else if (shown === "sheet") showSvg($(shown), result.svg);
    else $(shown).textContent = result.text;
  }
  document.body.ariaBusy = "false";
}

function showControls({ n, variant, subset, generations, chosen }) {
  if (variant && ![...$("variant").options].some((option) => option.value === variant)) $("variant").add(new Option(variant));
  $("variant").disabled = variant === null;
  if (chosen !== null) $("generations").placeholder = `${chosen}`;
  for (const [key, value] of Object.entries({ n, variant, subset, generations })) {
    if (document.activeElement !== $(key)) $(key).value = value ?? "";
  }
}

function showState() {
  const edited = editor.text !== file.clean;
  $("state").textContent = file.name + (file.newer ? " · changed on disk too" : edited ? " · edited" : file.real ? " · saved" : "");
  $("undo").disabled = !editor.history.past.length;
  $("redo").disabled = !editor.history.future.length;
  $("home").hidden = !viewer.camera || panel !== "picture";
  document.title = `${edited ? "• " : ""}${file.name} – rhomblang`;
}

function open(text, version = file.version) {
  Object.assign(file, { clean: text, version, newer: false });
  editor.set({ text, borrowed: null });
}

async function follow() {
  const known = file.version;
  const found = await ask(`file?known=${known}`);
  if (found.version && known === file.version && !file.saving) {
    // Unsaved edits are never thrown away. Save will ask.
    if (editor.text === file.clean) open(found.text, found.version);
    else file.newer = true;
    showState();
  }
  setTimeout(follow, FILE_POLL);
}

function offer(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

async function save() {
  const text = editor.text;
  if (!file.real) {
    offer(new Blob([text]), file.name);
    file.clean = text;
    return showState();
  }
  const { borrowed } = editor.state;
  if (borrowed && !confirm(`This text came from the shipped rule ${borrowed}. Replace your ${file.name} with it?`)) return;
  file.saving = true;
  let result = await ask("file", { text, version: file.version }, { method: "PUT" });
  while (result.conflict && confirm(`${file.name} has changed on disk since it was loaded. Replace that newer version?`)) {
    result = await ask("file", { text, version: result.conflict }, { method: "PUT" });
  }
  file.saving = false;
  if (result.version) editor.state.borrowed = null;
  if (result.version) Object.assign(file, { clean: text, version: result.version, newer: false });
  else if (result.failed) editor.show(result.diagnostics);
  showState();
}

// Edits wait their turn, so that each starts from the text that the one before it left.
let edits = Promise.resolve();
for (const key of ["n", "variant", "subset", "generations"]) {
  $(key).oninput = () => {
    if (key === "n" && !$(key).value) return;
    const statement = `${key} = ${$(key).value || "auto"}`;
    edits = edits.then(async () => {
      const before = editor.text;
      const result = await job("edit", { statement });
      if (result.failed) return editor.show(result.diagnostics);
      if (key === "generations") viewer.camera = null;
      if (editor.text === before) editor.set({ text: result.text }, key);
    });
  };
}

// An empty box steps on from the generation that was chosen, not from 0.
$("generations").onfocus = (event) => { event.target.value ||= event.target.placeholder; };

for (const button of document.querySelectorAll("[data-panel]")) {
  button.onclick = () => {
    panel = button.dataset.panel;
    for (const other of document.querySelectorAll("[data-panel]")) {
      other.ariaPressed = `${other === button}`;
      $(other.dataset.panel).hidden = other !== button;
    }
    refresh(0);
  };
}

for (const button of document.querySelectorAll("[data-format]")) {
  button.onclick = async () => {
    const { format } = button.dataset;
    const result = await job("download", { format, view: viewer.window(1) });
    if (result.blob) offer(result.blob, `${file.name.replace(/\.[^.]*$/, "")}.${format}`);
    else editor.show(result.diagnostics);
  };
}

$("rules").onchange = async ({ target }) => {
  if (!target.value) return;
  if (editor.text !== file.clean && !confirm("Put your unsaved edits aside? Undo brings them back.")) return void (target.value = "");
  const rule = await ask(`rules/${target.value}`);
  if (rule.failed) return editor.show(rule.diagnostics);
  viewer.camera = null;
  if (file.real) return editor.set({ text: rule.text, borrowed: target.value });
  file.name = rule.name;
  open(rule.text);
};

$("save").onclick = save;
$("undo").onclick = () => editor.undo();
$("redo").onclick = () => editor.undo(true);
$("home").onclick = () => viewer.home();
addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", (event) => editor.text !== file.clean && event.preventDefault());

const start = await ask("start");
for (const name of start.rules) $("rules").add(new Option(name));
Object.assign(file, { name: start.name, real: start.file });
if (start.file) follow();
else open(start.text);
