// The tab for what is drawn on the tiles, and for a photograph behind them.

import { MotifBoard } from "../boards/motif.js";
import { listForKeys } from "../controls/list.js";
import { button, choices, chooseFile, element, refill, toggle } from "../core/dom.js";
import { acceptDrops, isDrawing, useDrawing, usePhoto } from "../core/dropping.js";
import { whileBusy } from "../core/tasks.js";

/** @import { Picture, Shown } from "../core/types.js" */
/** @import { Editor } from "../text/editor.js" */

const PHOTO_NOTE = "Drop one on the tiling, and each tile takes the colour that lies behind it.";

export class ArtTab {
  isCloseWork = true;
  #types = element("div");
  #motifTools = element("div", { className: "tools" });
  #photoTools = element("div", { className: "tools" });
  #type = "";

  /** @param {Editor} editor */
  constructor(editor) {
    this.work = editor.work;
    this.board = new MotifBoard(this.work);
    this.list = listForKeys(editor);
    acceptDrops(this.board.element, (file) => whileBusy(this.#putOnTile(file)));
    const photo = [
      element("h2", {}, "A photograph"),
      element("p", { className: "note" }, PHOTO_NOTE),
      this.#photoTools,
    ];
    const motif = [element("h2", {}, "On each tile"), this.#types, this.board.element, this.#motifTools];
    this.element = element("div", {}, ...motif, ...photo, this.list.element);
  }

  /** @param {File} file */
  async #putOnTile(file) {
    const { work } = this;
    if (isDrawing(file)) return useDrawing(work, file, this.#type);
    const bitmap = { ...(await work.shelf.add(file, file.name, "motif")), type: this.#type };
    const checked = await work.job("photo", { files: [bitmap] });
    if (checked.failed) return work.say(checked.diagnostics);
    work.change([{ remove: `motif ${this.#type}` }], { also: { files: work.filesWith(bitmap) } });
  }

  /** @param {Shown} shown */
  show(shown) {
    const { picture } = shown;
    if (!picture?.art) return;
    const { work } = this;
    const types = picture.art.map((own) => own.type);
    const art = picture.art[Math.max(types.indexOf(this.#type), 0)];
    this.#type = art.type;
    /** @param {string} type */
    const choose = (type) => {
      this.#type = type;
      this.show(shown);
    };
    refill(this.#types, ...(types.length > 1 ? [choices("Tile", types, art.type, choose)] : []));
    whileBusy(this.board.show(art));
    const wipe = () =>
      work.change([{ remove: `motif ${art.type}` }], { also: { files: work.filesWithout("motif", art.type) } });
    refill(
      this.#motifTools,
      button("Choose a drawing…", () => chooseFile("image/*,.svgz", (file) => whileBusy(this.#putOnTile(file)))),
      button("Wipe the tile", wipe, { disabled: !art.paths.length && !work.file("motif", art.type) }),
    );
    this.#showPhotoTools(picture);
  }

  /** @param {Picture} picture */
  #showPhotoTools(picture) {
    const { work } = this;
    const { isList, colors } = picture.palette;
    const hasPhoto = Boolean(work.file("image"));
    const choose = () => chooseFile("image/*", (file) => whileBusy(usePhoto(work, file, picture)));
    const listed = `palette = (${colors.map((color) => `"${color}"`).join(", ")})`;
    const switchColors = () => work.change([isList ? { remove: "palette" } : { set: listed }]);
    const merge = picture.settingControls.find((control) => control.key === "merge");
    const followsPhoto = ["darkness", "detail"].includes(merge?.parts[1].value ?? "");
    const takeAway = () =>
      work.change(followsPhoto ? [{ remove: "merge" }] : [], { also: { files: work.filesWithout("image") } });
    const switchSizes = () => work.change([followsPhoto ? { remove: "merge" } : { set: "merge = 3 by detail" }]);
    const withPhoto = [
      button("Take it away", takeAway),
      toggle("Only the palette's colours", isList, switchColors),
      ...(merge ? [toggle("Mixed sizes", followsPhoto, switchSizes)] : []),
    ];
    refill(this.#photoTools, button("Choose a photograph…", choose), ...(hasPhoto ? withPhoto : []));
    const own = picture.settingControls.filter((control) => control.tab === "art");
    this.list.show([...(merge && followsPhoto ? [merge] : []), ...own]);
  }
}
