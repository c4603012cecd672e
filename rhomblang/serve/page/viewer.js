// Shows the engine's pictures, and moves the last one about until the next arrives.

// Windows are asked for this much larger than the screen, so that a small drag shows no gap.
const SPARE = 1.3;
const CLOSEST = 600;
const MOST_PIXELS = 3000;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// In a shadow root, a tile's name cannot collide with a class or an id of the page.
export function showSvg(host, text) {
  const svg = document.importNode(new DOMParser().parseFromString(text, "image/svg+xml").documentElement, true);
  svg.querySelector("title").remove();
  Object.assign(svg.style, { display: "block", width: "100%", height: "100%" });
  (host.shadowRoot ?? host.attachShadow({ mode: "open" })).replaceChildren(svg);
  return svg;
}

// Many tiles come as a PNG. It goes on a canvas, since the page may load no image from a data URL.
export const decoded = (png) => createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));

function showImage(host, image) {
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  canvas.getContext("2d").drawImage(image, 0, 0);
  (host.shadowRoot ?? host.attachShadow({ mode: "open" })).replaceChildren(canvas);
  return canvas;
}

export class Viewer {
  // The camera is null while the file's own patch is shown whole.
  camera = null;
  // The last event of each finger or button that is down.
  grips = new Map();

  // The point that is waiting to be named, and whether the server is being asked about another.
  pointed = null;
  asking = false;

  // `askName` gives the name of the tile at a point, for pictures that do not say it themselves.
  constructor(host, readout, onMove, askName) {
    Object.assign(this, { host, readout, onMove, askName });
    host.onpointerdown = (event) => {
      host.setPointerCapture(event.pointerId);
      this.grips.set(event.pointerId, event);
    };
    host.onpointermove = (event) => (this.grips.has(event.pointerId) ? this.drag(event) : this.name(event.clientX, event.clientY));
    host.onpointerup = host.onpointercancel = (event) => {
      this.grips.delete(event.pointerId);
      this.name(event.clientX, event.clientY);
    };
    host.onpointerleave = () => {
      this.pointed = null;
      readout.value = "";
    };
    host.addEventListener("wheel", (event) => {
      event.preventDefault();
      const [x, y] = this.middle();
      this.move(0, 0, Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), event.clientX - x, event.clientY - y);
    }, { passive: false });
    host.onkeydown = (event) => this.press(event);
    new ResizeObserver(() => {
      this.place();
      if (this.camera && host.clientWidth && `${[host.clientWidth, host.clientHeight]}` !== `${this.size}`) onMove();
    }).observe(host);
  }

  middle() {
    const { left, top, width, height } = this.host.getBoundingClientRect();
    return [left + width / 2, top + height / 2];
  }

  // One finger pans. Two also zoom, about the point between them.
  drag(event) {
    const grasp = () => {
      const [one, other = one] = this.grips.values();
      const spread = Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
      return [(one.clientX + other.clientX) / 2, (one.clientY + other.clientY) / 2, Math.max(spread, 1)];
    };
    const last = this.grips.get(event.pointerId);
    if (!this.camera && Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < 4) return;
    const [x, y, spread] = grasp();
    this.grips.set(event.pointerId, event);
    const [[u, v, wider], [left, top]] = [grasp(), this.middle()];
    this.move(u - x, v - y, wider / spread, x - left, y - top);
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) this.move(...ARROWS[event.key].map((sign) => 60 * sign));
    else if ("+=-".includes(event.key)) this.move(0, 0, event.key === "-" ? 0.8 : 1.25);
    else if (event.key === "0") this.home();
    else return;
    event.preventDefault();
    this.name(...this.middle());
  }

  name(x, y) {
    if (this.drawing instanceof HTMLCanvasElement || this.hasIds) return this.nameByAsking(x, y);
    this.pointed = null;
    const under = this.host.shadowRoot?.elementsFromPoint(x, y) ?? [];
    const tile = under.map((element) => element.closest("svg > g[data-depth='0']")).find(Boolean);
    this.readout.value = tile?.getAttribute("class") ?? "";
  }

  // One question is out at a time, and only the latest point waits its turn.
  async nameByAsking(x, y) {
    const [[left, top], seen] = [this.middle(), this.seen];
    this.pointed = { x: seen.x + (x - left) / seen.scale, y: seen.y - (y - top) / seen.scale, width: 1, height: 1 };
    if (this.asking) return;
    this.asking = true;
    for (let asked = null; this.pointed && asked !== this.pointed; ) {
      asked = this.pointed;
      const name = await this.askName(asked, this.camera !== null);
      if (this.pointed) this.readout.value = name;
    }
    this.asking = false;
  }

  get seen() {
    if (this.camera) return this.camera;
    const { left, top, width, height } = this.box;
    const scale = Math.min(this.host.clientWidth / width, this.host.clientHeight / height);
    return { x: left + width / 2, y: top - height / 2, scale };
  }

  // Shift by some pixels, and zoom about a point measured from the middle.
  move(dx, dy, zoom = 1, px = 0, py = 0) {
    if (!this.box) return;
    const { x, y, scale } = this.seen;
    const next = Math.max(Math.min(scale * zoom, CLOSEST), Math.min(this.farthest(), scale));
    const pull = 1 / scale - 1 / next;
    this.camera = { x: x - dx / next + px * pull, y: y + dy / next - py * pull, scale: next };
    this.place();
    this.onMove();
  }

  farthest() {
    return SPARE * Math.sqrt((this.host.clientWidth * this.host.clientHeight) / this.maxArea);
  }

  home() {
    this.camera = null;
    this.onMove();
  }

  window(spare = SPARE) {
    if (!this.camera) return null;
    if (this.host.clientWidth) this.size = [this.host.clientWidth, this.host.clientHeight];
    const { x, y, scale } = this.camera;
    return { x, y, width: (spare * this.size[0]) / scale, height: (spare * this.size[1]) / scale };
  }

  // The longer side of an image that is sharp on this screen.
  get pixels() {
    const side = Math.max(this.host.clientWidth, this.host.clientHeight, 300) * (this.camera ? SPARE : 1);
    return Math.min(Math.round(side * devicePixelRatio), MOST_PIXELS);
  }

  show({ svg, image, background, box, maxArea, hasIds }) {
    Object.assign(this, { drawing: image ? showImage(this.host, image) : showSvg(this.host, svg), box, maxArea, hasIds });
    this.host.style.background = background ?? this.drawing.querySelector("#background")?.getAttribute("fill") ?? "";
    this.place();
  }

  place() {
    if (!this.box) return;
    const { x, y, scale } = this.seen;
    const left = this.host.clientWidth / 2 + (this.box.left - x) * scale;
    const top = this.host.clientHeight / 2 - (this.box.top - y) * scale;
    Object.assign(this.drawing.style, {
      position: "absolute",
      width: `${this.box.width * scale}px`,
      height: `${this.box.height * scale}px`,
      transform: `translate(${left}px, ${top}px)`,
      willChange: "transform",
    });
  }
}
