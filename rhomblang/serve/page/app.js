// Joins the parts of the studio, and opens the work that it is to begin with.

import { Disk } from "./core/disk.js";
import { byId, dialogById } from "./core/dom.js";
import { acceptDrops, isDrawing, useDrawing, usePhoto } from "./core/dropping.js";
import { ask } from "./core/server.js";
import { Shelf } from "./core/shelf.js";
import { whileBusy } from "./core/tasks.js";
import { Work } from "./core/work.js";
import { Gallery } from "./dialogs/gallery.js";
import { offerLink, takeLinkedRule } from "./dialogs/link.js";
import { Starters } from "./dialogs/starters.js";
import { Stage } from "./picture/stage.js";
import { ArtTab } from "./tabs/art.js";
import { LookTab } from "./tabs/look.js";
import { MakeTab } from "./tabs/make.js";
import { RuleTab } from "./tabs/rule.js";
import { ShapeTab } from "./tabs/shape.js";
import { StudyTab } from "./tabs/study.js";
import { Tabs } from "./tabs/tabs.js";
import { Completion } from "./text/completion.js";
import { Editor } from "./text/editor.js";
import { FailingBlocks } from "./text/failing.js";
import { problemItem } from "./text/problems.js";

/** @import { Answer, Diagnostic, Shown, Start } from "./core/types.js" */

// From these widths on, the text begins unfolded: always, and when the command named a file.
const ROOMY_PIXELS = 1700;
const WIDE_PIXELS = 1100;

const start = /** @type {Start} */ (await ask("start"));
const shelf = new Shelf(start.place);
const kept = await shelf.open();
const work = new Work({ text: start.text, name: start.name, files: [] }, shelf);
const disk = new Disk(work, start.file, showStatus);
const editor = new Editor(work);
const failingBlocks = new FailingBlocks(editor);
const stage = new Stage(work, () => tabs.fields, show);
// Mistakes are held back while a word is being offered, and are shown once the offer ends.
const completion = new Completion(editor, start.keys, refresh);
const tabs = new Tabs(
  {
    Rule: new RuleTab(editor),
    Look: new LookTab(editor),
    Shape: new ShapeTab(editor, refresh),
    Art: new ArtTab(editor),
    Make: new MakeTab(editor, start.products),
    Study: new StudyTab(work),
  },
  () => {
    stage.viewer.closeUp(Boolean(tabs.current.isCloseWork));
    refresh();
  },
);
const gallery = new Gallery(start.gallery, (name) => whileBusy(openShipped(name)));
const starters = new Starters((text) => open(text, "tiling.rhomb", "New", "Rule"));
let isKept = true;

function refresh() {
  stage.refresh();
}

/** @param {Diagnostic[]} problems */
function showProblems(problems) {
  byId("problems").replaceChildren(...problems.map((problem) => problemItem(problem, editor)));
}

/** @param {Shown & Answer} shown */
function show(shown) {
  if (shown.failed && completion.offers.length) return;
  const diagnostics = shown.diagnostics ?? [];
  showProblems([...work.notices, ...diagnostics]);
  editor.underline(diagnostics);
  failingBlocks.show(shown.blocks);
  byId("stale").hidden = !shown.failed || !stage.viewer.picture;
  completion.controls = shown.picture?.settingControls ?? completion.controls;
  tabs.current.show(shown);
}

function showStatus() {
  const { name } = work.state;
  byId("state").textContent = disk.status ? `${name} · ${disk.status}` : name;
  byId("undo").toggleAttribute("disabled", !work.history.past.length);
  byId("redo").toggleAttribute("disabled", !work.history.future.length);
  document.title = `${disk.isEdited ? "• " : ""}${name} – rhomblang`;
  isKept = shelf.keep({ state: work.state, past: work.history.past, saved: disk.saved, version: disk.version });
}

/**
 * @param {string} text
 * @param {string} name
 * @param {string} origin
 * @param {string} [tab]
 */
function open(text, name, origin, tab) {
  stage.viewer.camera = null;
  disk.open(text, name, origin);
  if (tab) tabs.open(tab);
}

/** @param {string} name */
async function openShipped(name) {
  const rule = await ask(`rules/${name}`);
  if (rule.failed) work.say(rule.diagnostics);
  else open(rule.text, rule.name, `the shipped rule ${name}`);
}

function openLinked() {
  const linked = takeLinkedRule();
  if (linked) open(linked.text, linked.name, "a link");
  return linked !== null;
}

/** @param {File} file */
async function takeDropped(file) {
  if (/\.rhomb$/i.test(file.name)) open((await file.text()).replace(/\r\n?/g, "\n"), file.name, file.name);
  else if (isDrawing(file)) await useDrawing(work, file, null);
  else await usePhoto(work, file, stage.viewer.picture);
}

/** @param {KeyboardEvent} event */
function pressShortcut(event) {
  if (!(event.ctrlKey || event.metaKey)) return;
  const key = event.key.toLowerCase();
  if (key === "s") disk.save();
  else if (key === "z") work.step(event.shiftKey ? "redo" : "undo");
  else if (key === "y") work.step("redo");
  else return;
  event.preventDefault();
}

function listen() {
  work.listeners.push(() => editor.follow(), refresh, showStatus);
  byId("browse").onclick = () => gallery.open();
  byId("new").onclick = () => starters.open();
  byId("undo").onclick = () => work.step("undo");
  byId("redo").onclick = () => work.step("redo");
  byId("save").onclick = () => disk.save();
  byId("share").onclick = () => offerLink(work.state);
  byId("ask").onclick = () => dialogById("help").showModal();
  acceptDrops(document.body, (file) => whileBusy(takeDropped(file)));
  addEventListener("keydown", pressShortcut);
  addEventListener("hashchange", openLinked);
  addEventListener("beforeunload", (event) => disk.isEdited && !isKept && event.preventDefault());
}

function begin() {
  disk.saved = start.text;
  if (kept) {
    work.state = kept.state;
    work.history.past = kept.past;
    disk.saved = kept.saved;
    disk.version = kept.version;
  }
  editor.unfold(innerWidth >= (start.file ? WIDE_PIXELS : ROOMY_PIXELS));
  tabs.open(start.file ? "Rule" : "Look");
  const isLinked = openLinked();
  work.say([]);
  if (start.file) disk.follow();
  if (!isLinked && !start.isGiven && !kept?.past.length) gallery.open();
}

listen();
begin();
