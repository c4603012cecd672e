// What a file does when it is dropped on the page, or chosen.

/** @import { Picture } from "./types.js" */
/** @import { Work } from "./work.js" */

// A photograph gets a patch of about so many tiles, which is enough for a face.
const PHOTO_TILES = 12_000;
const USUAL_PROPORTIONS = 4 / 3;

/** @param {File} file */
export function isDrawing(file) {
  return /\.svgz?$/i.test(file.name);
}

/**
 * Calls back with each file that is dropped on an element, unless one inside it has taken that file.
 * @param {HTMLElement} target
 * @param {(file: File) => unknown} onFile
 */
export function acceptDrops(target, onFile) {
  /** @param {DragEvent} event */
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  target.addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  target.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file || event.defaultPrevented) return;
    event.preventDefault();
    onFile(file);
  });
}

/**
 * Writes a drawing into the text, as the motif of one type or of all.
 * @param {Work} work
 * @param {File} file
 * @param {string | null} type
 */
export async function useDrawing(work, file, type) {
  const drawing = await work.shelf.add(file, file.name, "drawing");
  const files = work.state.files.filter((own) => own.option !== "motif" || (type && own.type !== type));
  work.change([{ drawing: type }], { fields: { files: [drawing] }, also: { files } });
}

/** @param {File} file */
async function proportionsOf(file) {
  try {
    const image = await createImageBitmap(file);
    return image.width / image.height;
  } catch {
    // The server reads more formats than a browser does, and says what is wrong with any other file.
    return USUAL_PROPORTIONS;
  }
}

/**
 * Colours the tiles from a photograph, and crops the patch to its shape.
 * @param {Work} work
 * @param {File} file
 * @param {Picture | undefined} picture The last one that was shown.
 */
export async function usePhoto(work, file, picture) {
  const photo = await work.shelf.add(file, file.name, "image");
  const checked = await work.job("photo", { files: [photo] });
  if (checked.failed) return work.say(checked.diagnostics);
  const proportions = await proportionsOf(file);
  const height = Math.sqrt(PHOTO_TILES / (picture?.density ?? 1) / proportions);
  const size = [height * proportions, height].map((side) => Number(side.toPrecision(3)));
  // A list of colours would posterise the photograph, and the other keys would fight with it.
  const removed = ["generations", "color_by", "color", "outlines", ...(picture?.palette.isList ? ["palette"] : [])];
  const edits = [...removed.map((remove) => ({ remove })), { set: `crop = rect ${size.join(" ")}; border = clip` }];
  work.change(edits, { also: { files: work.filesWith(photo) } });
}
