// SVG and Lottie to PNG, to pixels or into a canvas. The work is done by `src/lib.rs`, on the calling thread.
import start, * as wasm from "./dist/module.js";
import { frame } from "./frame.js";
import { guarded, resident } from "./instance.js";
import { Player } from "./player.js";

/**
 * @typedef {object} LoadOptions
 * @property {Bytes[]} [fonts] TrueType or OpenType files. With none, text is set in a built-in monospace font.
 * @property {string} [defaultFamily] The family of text that names none.
 * @property {"light" | "dark"} [colorScheme] For media queries and `light-dark()`. Light by default.
 * @property {string} [stylesheet] CSS that applies before the file's own.
 * @property {string[]} [languages] For `systemLanguage`. English by default.
 * @property {number} [dpi] Pixels to the inch, for lengths such as `mm`. 96 by default.
 */

/** @typedef {ArrayBuffer | ArrayBufferView} Bytes */
/** @typedef {import("./frame.js").PictureOptions} PictureOptions */
/** @typedef {PictureOptions & {compression?: "fast" | "small"}} PngOptions */
/** @typedef {PictureOptions & {preview?: boolean}} PixelOptions */
/** @typedef {import("./player.js").Context} Context */
/** @typedef {PictureOptions & {left?: number, top?: number, whole?: boolean}} PaintOptions */
/** @typedef {Pick<PictureOptions, "time" | "background">} PlayOptions */
/** @typedef {{width: number, height: number, data: Uint8ClampedArray<ArrayBuffer>}} Pixels */

/**
 * @typedef {object} Drawing
 * @property {number} width The page's, in CSS pixels.
 * @property {number} height The page's, in CSS pixels.
 * @property {string[]} warnings What was guessed, replaced or left out.
 * @property {number} duration In seconds: until its animation has ended, or one whole cycle. Zero if nothing moves.
 * @property {boolean} loops Whether its animation goes on for ever.
 * @property {(options?: PngOptions) => Uint8Array<ArrayBuffer>} toPng A PNG file.
 * @property {(options?: PixelOptions) => Pixels} toPixels RGBA, as `ImageData` has it. After a pan,
 *   only what came into view is drawn. With `preview` nothing is: the last exact pixels, if there are any, are moved
 *   and scaled.
 * @property {(context: Context, options?: PaintOptions) => void} paint Puts the picture on a canvas, with its corner at
 *   `left`, `top`. If the last call painted the same place, only what changed is painted. Pass `whole` if something else
 *   has painted there since.
 * @property {(canvas: {getContext(kind: "2d"): Context | null}, options?: PlayOptions) => Player} play Plays it from
 *   `time`, fitted into the middle of a canvas.
 * @property {() => void} free Lets other drawings use its memory now, and not when it is collected. If it was the
 *   last drawing and the module's memory has grown past 64 MiB, the module starts afresh, and the system gets that
 *   memory back at the next garbage collection. The drawing still works afterwards, by importing its file again.
 */

/** @type {Promise<unknown> | undefined} */
let started;

/**
 * Starts the module. Call it first only if a bundler has moved `runslice/module.wasm` where it cannot be found.
 *
 * @param {string | URL | Response | Promise<Response> | BufferSource | WebAssembly.Module} [source] In Node, a
 *   `file:` URL or a path too.
 * @returns {Promise<void>}
 */
export async function init(source) {
  started ??= start({ module_or_path: fetchable(source ?? new URL("./dist/module_bg.wasm", import.meta.url)) }).catch((error) => {
    started = undefined;
    throw error;
  });
  await started;
}

/**
 * Node's `fetch` reads no files, so a file is read here.
 *
 * @param {Parameters<typeof init>[0]} source
 */
function fetchable(source) {
  const files = globalThis.process?.getBuiltinModule?.("node:fs");
  if (!files || !(typeof source === "string" || source instanceof URL)) return source;
  if (/^file:/i.test(String(source))) return files.readFileSync(new URL(source));
  // A single letter is a Windows drive. Where there is a page, a string with no scheme is relative to that.
  const isPath = !/^[a-z][a-z\d+.-]+:/i.test(String(source)) && !globalThis.location;
  return isPath ? files.readFileSync(source) : source;
}

/**
 * Imports an SVG or a Lottie file, plain or gzipped, or a dotLottie archive. Nothing that it links to is read.
 *
 * @param {string | Bytes} svg
 * @param {LoadOptions} [options]
 * @returns {Promise<Drawing>}
 */
export async function load(svg, options = {}) {
  const { defaultFamily, colorScheme = "light", stylesheet, languages = ["en"], dpi = 96 } = options;
  const prefersDark = oneOf("colorScheme", colorScheme, ["light", "dark"]) === "dark";
  // A byte order mark overrides the encoding that the text may still name.
  const file = typeof svg === "string" ? new TextEncoder().encode(svg.replace(/^\ufeff?/, "\ufeff")) : bytes("the SVG", svg);
  const fonts = Array.from(options.fonts ?? [], (font) => bytes("a font", font));
  await init();

  const imported = resident(() => {
    const reader = new wasm.Reader(dpi, languages, prefersDark, stylesheet);
    fonts.forEach((font) => reader.add_font(font));
    return reader.read(file, defaultFamily);
  });
  /**
   * All that decides which pixels of a canvas hold the last picture, if `paint` made that.
   *
   * @type {unknown[] | undefined}
   */
  let painted;

  /** @param {PictureOptions} picture */
  function viewed(picture) {
    const { scale, x, y, ...size } = frame({ width, height }, picture);
    const { time } = picture;
    if (time !== undefined && !(Number.isFinite(time) && time >= 0)) {
      throw new RangeError(`time must be a number of seconds from zero, not ${time}`);
    }
    const inner = imported.get();
    painted = undefined;
    inner.set_view(scale, x, y, picture.background ?? "transparent");
    inner.seek(time);
    return { inner, ...size };
  }

  /** @type {Drawing["paint"]} */
  function paint(context, picture = {}) {
    guarded(() => {
      const { left = 0, top = 0, whole = false } = picture;
      const before = whole ? undefined : painted;
      const { inner, width, height } = viewed(picture);
      const now = [context, context.canvas.width, context.canvas.height, left, top, width, height];
      const changed = inner.draw(width, height, false);
      const parts = now.every((part, at) => part === before?.[at]) ? changed : Uint32Array.of(0, 0, width, height);
      for (let at = 0; at < parts.length; at += 4) {
        const [x, y, across, down] = parts.subarray(at, at + 4);
        const patch = context.createImageData(across, down);
        patch.data.set(inner.pixels(width, x, y, across, down));
        context.putImageData(patch, left + x, top + y);
      }
      painted = now;
    });
  }

  const [width, height] = guarded(() => imported.get().size());
  const motion = { duration: imported.get().duration(), loops: imported.get().loops() };
  return {
    width,
    height,
    warnings: imported.get().warnings(),
    ...motion,
    toPng: (picture = {}) =>
      guarded(() => {
        const isSmall = oneOf("compression", picture.compression ?? "fast", ["fast", "small"]) === "small";
        const { inner, width, height } = viewed(picture);
        return /** @type {Uint8Array<ArrayBuffer>} */ (inner.png(width, height, isSmall));
      }),
    toPixels: (picture = {}) =>
      guarded(() => {
        const { inner, width, height } = viewed(picture);
        inner.draw(width, height, Boolean(picture.preview));
        const { buffer } = inner.pixels(width, 0, 0, width, height);
        return { width, height, data: new Uint8ClampedArray(/** @type {ArrayBuffer} */ (buffer)) };
      }),
    paint,
    play(canvas, { time: start = 0, background } = {}) {
      const context = canvas.getContext("2d");
      if (!context) throw new TypeError("the canvas has no 2D context");
      const show = (/** @type {number} */ time) => {
        const room = { width: Math.max(1, context.canvas.width), height: Math.max(1, context.canvas.height) };
        const page = frame({ width, height }, room);
        const [left, top] = [room.width - page.width, room.height - page.height].map((spare) => Math.round(spare / 2));
        paint(context, { ...room, left, top, time, background });
      };
      painted = undefined;
      const player = new Player(motion, show);
      player.seek(start);
      player.play();
      return player;
    },
    free: imported.free,
  };
}

/**
 * Turns an SVG or a Lottie file into a PNG file. Use `load` to see its warnings.
 *
 * @param {string | Bytes} svg
 * @param {LoadOptions & PngOptions} [options]
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function svgToPng(svg, options = {}) {
  const drawing = await load(svg, options);
  try {
    return drawing.toPng(options);
  } finally {
    drawing.free();
  }
}

/**
 * A copy, since a drawing may have to read it again.
 *
 * @param {string} what
 * @param {Bytes} value
 */
function bytes(what, value) {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  if (Object.prototype.toString.call(value) === "[object ArrayBuffer]") return new Uint8Array(value.slice(0));
  throw new TypeError(`${what} must be the bytes of a file`);
}

/**
 * @param {string} name
 * @param {string} value
 * @param {string[]} choices
 */
function oneOf(name, value, choices) {
  if (!choices.includes(value)) throw new RangeError(`${name} must be ${choices.join(" or ")}, not ${value}`);
  return value;
}
