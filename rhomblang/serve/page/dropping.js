// Takes a drawing or a photograph that is dropped on the page, or chosen. Each is sent on as base 64.

import { $ } from "./dom.js";

// A photograph is scaled down here, since it is sent with every picture. The browser turns it upright.
const PHOTO_SIDE = 560;
const MOST_DRAWING_BYTES = 2 ** 20;

const encoded = (blob) => new Promise((done) => {
  const reader = Object.assign(new FileReader(), { onload: () => done(reader.result.split(",")[1] ?? "") });
  reader.readAsDataURL(blob);
});

async function scaledDown(file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, PHOTO_SIDE / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(Math.ceil(image.width * scale), Math.ceil(image.height * scale));
  Object.assign(canvas.getContext("2d"), { imageSmoothingQuality: "high" }).drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/webp", quality: 0.95 });
}

export function acceptArt({ onDrawing, onPhoto, onProblem }) {
  async function take(file) {
    if (!file) return;
    if (/\.svg$/i.test(file.name)) {
      if (file.size > MOST_DRAWING_BYTES) return onProblem(`${file.name} is over the preview's limit of 1 MiB`, "use `rhomblang run --motif`");
      return onDrawing(await encoded(file));
    }
    const small = await scaledDown(file).catch(() => null);
    if (small) onPhoto(await encoded(small));
    else onProblem(`${file.name} is damaged, or is no drawing or photograph`, "use an SVG, a JPEG, a PNG or a WebP");
  }

  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  });
  $("choose-art").onclick = () => $("art").click();
  $("art").onchange = async () => {
    await take($("art").files[0]);
    $("art").value = "";
  };
}
