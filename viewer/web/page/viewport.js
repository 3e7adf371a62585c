// A drawing on the canvas, cut to its page as its PNG is. A fitted drawing stays fitted when the
// canvas changes size, and any other keeps its centre. A drawing that is slow to zoom shows previews
// until the gesture rests.
import { centre, fitted, moved, sight, zoomRange } from "./camera.js";

/** @typedef {import("../index.js").Drawing} Drawing */
/** @typedef {import("./camera.js").Camera} Camera */

/**
 * @typedef {object} Listener
 * @property {(milliseconds: number) => void} onDrawn
 * @property {(error: unknown) => void} onError
 * @property {() => void} onMove The user has changed the view.
 */

/** A zoom shows previews if the last whole picture took more milliseconds than this, which is a refresh at 60 Hz. */
const SLOW = 16;
/** The exact picture follows when the view has not moved for so many milliseconds. */
const REST = 120;

export class Viewport {
  /** @type {Camera} */
  camera = { zoom: 1, x: 0, y: 0 };
  /**
   * The moment that an animation shows.
   *
   * @type {number | undefined}
   */
  #time;
  /** @type {Drawing | undefined} */
  #drawing;
  #canvas;
  #paper;
  #listener;
  #stage = { width: 1, height: 1, density: 1 };
  #isFitted = true;
  #dueFrame = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #dueExact;
  /**
   * The zoom of the picture on the canvas, if that is exact. Another at that zoom draws only what came into view.
   *
   * @type {number | undefined}
   */
  #exactZoom;
  #isSlow = false;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} paper What shows through the drawing, and marks its page.
   * @param {Listener} listener
   */
  constructor(canvas, paper, listener) {
    this.#canvas = canvas;
    this.#paper = paper;
    this.#listener = listener;
    new ResizeObserver(() => this.#resize()).observe(canvas);
    this.#watchDensity();
  }

  /**
   * @param {Drawing} drawing
   * @param {"fit" | "keep"} view
   */
  show(drawing, view) {
    this.#drawing = drawing;
    this.#time = drawing.duration > 0 ? 0 : undefined;
    if (view === "fit") this.#isFitted = true;
    this.#resize();
  }

  /**
   * Paints what differs at another moment. While the view moves, its next picture shows that.
   *
   * @param {number} time
   */
  seek(time) {
    this.#time = time;
    const context = this.#canvas.getContext("2d");
    if (!this.#drawing || !context || this.#dueFrame || this.#exactZoom === undefined) return;
    const { zoom, region, onPage } = sight(this.camera, this.#drawing, this.#stage);
    const start = performance.now();
    this.#drawing.paint(context, { zoom, region: onPage, time, left: onPage.x - region.x, top: onPage.y - region.y });
    this.#listener.onDrawn(performance.now() - start);
  }

  fit() {
    if (!this.#drawing) return;
    this.#isFitted = true;
    this.#look(fitted(this.#drawing, this.#stage));
  }

  /**
   * @param {import("./camera.js").Move} move
   * @param {Camera} [start] The camera that it is measured from.
   */
  move(move, start = this.camera) {
    if (!this.#drawing) return;
    this.#isFitted = false;
    this.#look(moved(start, move, this.#drawing, this.#stage));
  }

  /** @param {number} factor */
  zoomBy(factor) {
    const middle = centre(this.#stage);
    this.move({ from: middle, to: middle, factor });
  }

  /** Whether the zoom can go further each way. */
  room() {
    if (!this.#drawing) return { canZoomIn: false, canZoomOut: false };
    const { least, most } = zoomRange(this.#drawing, this.#stage);
    return { canZoomIn: this.camera.zoom < most, canZoomOut: this.camera.zoom > least };
  }

  /** The options for a picture of as much of the page as is in view, pixel for pixel. */
  picture() {
    if (!this.#drawing) return {};
    const { zoom, onPage } = sight(this.camera, this.#drawing, this.#stage);
    return { zoom, region: onPage, time: this.#time };
  }

  /** @param {Camera} camera */
  #look(camera) {
    this.camera = camera;
    this.#listener.onMove();
    clearTimeout(this.#dueExact);
    this.#dueFrame ||= requestAnimationFrame(() => this.#draw("preview if slow"));
  }

  /** A window that goes to another screen changes its density and not its size. */
  #watchDensity() {
    const changed = () => {
      this.#resize();
      this.#watchDensity();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true });
  }

  #resize() {
    const box = this.#canvas.getBoundingClientRect();
    const density = devicePixelRatio;
    this.#canvas.width = Math.max(1, Math.round(box.width * density));
    this.#canvas.height = Math.max(1, Math.round(box.height * density));
    const from = centre(this.#stage);
    this.#stage = { width: this.#canvas.width / density, height: this.#canvas.height / density, density };
    if (!this.#drawing) return;
    const recentre = { from, to: centre(this.#stage), factor: 1 };
    this.camera = this.#isFitted ? fitted(this.#drawing, this.#stage) : moved(this.camera, recentre, this.#drawing, this.#stage);
    // Sizing has emptied the canvas, which would flicker if this waited for the next frame.
    this.#exactZoom = undefined;
    this.#draw("exact");
  }

  /** @param {"exact" | "preview if slow"} quality */
  #draw(quality) {
    cancelAnimationFrame(this.#dueFrame);
    clearTimeout(this.#dueExact);
    this.#dueFrame = 0;
    const context = this.#canvas.getContext("2d");
    if (!this.#drawing || !context) return;
    const { zoom, region, onPage } = sight(this.camera, this.#drawing, this.#stage);
    const left = onPage.x - region.x;
    const top = onPage.y - region.y;
    const right = region.width - left - onPage.width;
    const bottom = region.height - top - onPage.height;
    this.#placePaper({ left, top, right, bottom });
    context.clearRect(0, 0, region.width, region.height);
    const isWhole = zoom !== this.#exactZoom;
    const preview = quality !== "exact" && isWhole && this.#isSlow;
    this.#exactZoom = preview ? undefined : zoom;
    this.#canvas.ariaBusy = String(preview);
    if (preview) this.#dueExact = setTimeout(() => this.#draw("exact"), REST);
    try {
      const start = performance.now();
      // The engine reuses a picture only if its size stays, so it draws the whole stage.
      const { data, width } = this.#drawing.toPixels({ zoom, region, preview, time: this.#time });
      const milliseconds = performance.now() - start;
      if (isWhole && !preview) this.#isSlow = milliseconds > SLOW;
      context.putImageData(new ImageData(data, width), 0, 0, left, top, onPage.width, onPage.height);
      this.#listener.onDrawn(milliseconds);
    } catch (error) {
      this.#listener.onError(error);
    }
  }

  /**
   * Rounds inwards, since a browser that rounds outwards shows a bright line beside the drawing.
   *
   * @param {{left: number, top: number, right: number, bottom: number}} gaps To the stage's edges, in device pixels.
   */
  #placePaper(gaps) {
    this.#paper.hidden = false;
    for (const [side, pixels] of Object.entries(gaps)) {
      this.#paper.style.setProperty(side, `${Math.ceil(pixels / this.#stage.density)}px`);
    }
  }
}
