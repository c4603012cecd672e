// Joins the editor, the viewer and the server. The text is the only state of the rule.

import { Blocks } from "./blocks.js";
import { Completion } from "./completion.js";
import { Controls } from "./controls.js";
import { $, element } from "./dom.js";
import { acceptArt } from "./dropping.js";
import { Editor } from "./editor.js";
import { Gallery } from "./gallery.js";
import { Viewer, decoded, showSvg } from "./viewer.js";

const TYPING_PAUSE = 10;
const MOVING_PAUSE = 90;
const FILE_POLL = 400;
const OFFLINE = { failed: true, diagnostics: [{ severity: "error", message: "the server does not answer", hint: "start `rhomblang serve` again; your text is still here" }] };

const editor = new Editor($("text"), $("painted"), $("problems"), () => refresh(TYPING_PAUSE));
const viewer = new Viewer($("picture"), $("tile"), () => refresh(MOVING_PAUSE, true), nameTile);
// `clean` is the text as it was last loaded or saved, and `version` says which state of the file that was.
const file = { name: "", real: false, clean: "", version: null, newer: false, missing: false, saving: false };
// The names of the shipped rules that have been opened, by their text.
const shipped = new Map();
let panel = "picture";
let timer = null;
// What the last picture's text said of where to look, and that text without its numbers.
let placing = null;
let slid = null;
let heldBack = false;
// The photograph that colours the tiles, and what was left out of the last drawing, with the text that it came to.
let photo = "";
let leftOut = { text: null, diagnostics: [] };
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

const start = await ask("start");
const controls = new Controls(start.keys, write);
// Mistakes that were held back while a word was being offered are shown once the offer ends.
const completion = new Completion(editor, start.keys, () => heldBack && refresh(TYPING_PAUSE));
const blocks = new Blocks($("blocks"), editor);
const gallery = new Gallery(start.gallery, choose);

const job = (name, extra, signal) => ask(name, { text: editor.text, name: file.name, ...extra }, { signal });

async function nameTile(view, moved) {
  return (await job("tile", { view, moved })).tile ?? "";
}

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
  const picture = await job("picture", { view: viewer.window(), pixels: viewer.pixels, photo }, signal);
  if (picture.png) picture.image = await decoded(picture.png);
  if (signal.aborted) return;
  // A line that is being completed is not yet a mistake.
  heldBack = Boolean(picture.failed && completion.offers.length);
  if (heldBack) return void (document.body.ariaBusy = "false");
  // The new rule may be too dense for this view, but fine as the file has it. Or the text now says to look elsewhere.
  const leave = picture.failed ? !moved && picture.diagnostics.every((problem) => !problem.line) : picture.placing !== placing;
  if (viewer.camera && leave) return viewer.home();
  editor.show([...picture.diagnostics, ...(leftOut.text === editor.text ? leftOut.diagnostics : [])]);
  blocks.show(picture.blocks);
  let failed = picture.failed;
  if (!failed) {
    ({ placing } = picture);
    viewer.show(picture);
    $("summary").title = $("summary").textContent = picture.summary;
    controls.show(picture.controls);
    completion.words = picture.controls.words;
  }
  if (!failed && panel !== "picture") failed = await drawPanel(panel, signal);
  if (signal.aborted) return;
  $("stale").hidden = !failed || !viewer.box || Boolean(picture.blocks);
  document.body.ariaBusy = "false";
  if (!picture.failed) findSliders(signal);
}

// Says whether it failed.
async function drawPanel(name, signal) {
  const { failed, diagnostics, svg, png, text } = await job(name, {}, signal);
  if (signal.aborted) return false;
  if (failed) editor.show(diagnostics);
  else if (name === "sheet") showSvg($(name), svg);
  else $({ atlas: "verdicts", classify: "classes" }[name] ?? name).textContent = text;
  if (name === "atlas" && !failed && !($("stars").hidden = !svg)) showSvg($("stars"), svg);
  if (name === "classify" && !failed && !($("window").hidden = !png)) {
    const image = await decoded(png);
    Object.assign($("window"), { width: image.width, height: image.height }).getContext("2d").drawImage(image, 0, 0);
  }
  return failed;
}

async function findSliders(signal) {
  const rule = editor.text.replace(/^(\s*let\s+\w+).*/gim, "$1");
  if (rule === slid) return;
  const { free } = Object.keys(controls.lets).length ? await job("sliders", {}, signal) : { free: [] };
  if (!free) return;
  slid = rule;
  controls.showSliders(free);
}

function showState() {
  const edited = editor.text !== file.clean;
  const state = file.missing ? "deleted on disk" : file.newer ? "changed on disk too" : edited ? "edited" : file.real && "saved";
  $("state").title = $("state").textContent = file.name + (state ? ` · ${state}` : "");
  $("undo").disabled = !editor.history.past.length;
  $("redo").disabled = !editor.history.future.length;
  $("home").hidden = !viewer.camera;
  $("moves").hidden = panel !== "picture";
  document.title = `${edited ? "• " : ""}${file.name} – rhomblang`;
}

function open(text, version = file.version) {
  Object.assign(file, { clean: text, version, newer: false });
  editor.set({ text, borrowed: null });
}

async function follow() {
  const known = file.version;
  const found = await ask(`file?known=${known}`);
  if (found.missing && known === file.version && !file.saving) {
    Object.assign(file, { version: found.missing, missing: true, newer: false });
    showState();
  } else if (found.version && known === file.version && !file.saving) {
    file.missing = false;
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
  if (result.version) Object.assign(file, { clean: text, version: result.version, newer: false, missing: false });
  else if (result.failed) editor.show(result.diagnostics);
  showState();
}

// Edits wait their turn, so that each starts from the text that the one before it left. Of those to one key, such as a
// slider makes, only the last is kept.
const unwritten = new Map();
let writing = Promise.resolve();
function write(key, value) {
  if (!unwritten.has(key)) writing = writing.then(() => edit(key));
  unwritten.set(key, value);
}

async function edit(key) {
  const [before, statement] = [editor.text, `${key} = ${unwritten.get(key)}`];
  unwritten.delete(key);
  const result = await job("edit", { statement });
  if (result.failed) return editor.show(result.diagnostics);
  if (editor.text === before) editor.set({ text: result.text }, key);
  // The next value waits for this one's picture, or a moving slider would never get any.
  if (/^(let|color) |^(gap|stroke|rotate|background)$/.test(key)) await drawNow();
}

function drawNow() {
  pending.abort();
  clearTimeout(timer);
  return draw(false);
}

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

async function download(format) {
  Object.assign($("downloading"), { className: "", textContent: `Making the ${format.toUpperCase()}…` });
  const how = { format, page: $("page").value, edgeLength: $("edge-length").value, drawing: $("drawing").value, wall: $("wall").value, frame: $("frame").value, photo };
  const { blob, diagnostics } = await job("download", { ...how, view: viewer.window(1) });
  if (blob) offer(blob, `${file.name.replace(/\.[^.]*$/, "")}.${format}`);
  const problems = (diagnostics ?? []).map(({ message, hint }) => [message, hint].filter(Boolean).join("; "));
  Object.assign($("downloading"), { className: "wrong", textContent: problems.join(". ") });
}

for (const format of start.formats) {
  const button = element("button", { onclick: () => download(format) }, format.toUpperCase());
  button.dataset.format = format;
  $("formats").append(button);
}
$("download").onclick = () => $("downloads").showModal();

async function choose(name) {
  const edited = editor.text !== file.clean && !shipped.has(editor.text);
  if (edited && !confirm("Put your unsaved edits aside? Undo brings them back.")) return;
  const rule = await ask(`rules/${name}`);
  if (rule.failed) return editor.show(rule.diagnostics);
  viewer.camera = null;
  shipped.set(rule.text, name);
  if (file.real) editor.set({ text: rule.text, borrowed: name });
  else {
    file.name = rule.name;
    open(rule.text);
  }
  $("text").setSelectionRange(0, 0);
  $("text").parentElement.scrollTop = 0;
}

function usePhoto(encoded) {
  photo = encoded;
  $("no-photo").hidden = !photo;
  refresh(0);
}

acceptArt({
  onPhoto: usePhoto,
  onProblem: (message, hint) => editor.show([{ severity: "error", message, hint }]),
  async onDrawing(svg) {
    const result = await job("motif", { svg });
    if (result.failed) return editor.show(result.diagnostics);
    leftOut = result;
    editor.set({ text: result.text });
  },
});
$("no-photo").onclick = () => usePhoto("");
$("browse").onclick = () => gallery.open(shipped.get(editor.text));
$("closer").onclick = () => viewer.move(0, 0, 2);
$("farther").onclick = () => viewer.move(0, 0, 0.5);
$("save").onclick = save;
$("undo").onclick = () => editor.undo();
$("redo").onclick = () => editor.undo(true);
$("home").onclick = () => viewer.home();
addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", (event) => (editor.text !== file.clean || file.missing) && event.preventDefault());

if (!start.file) shipped.set(start.text, start.name.replace(/\.rhomb$/, ""));
Object.assign(file, { name: start.name, real: start.file });
if (start.file) follow();
else open(start.text);
