// SVG to PNG or pixels. The work is done by `src/lib.rs`, on the calling thread.
import start, * as wasm from "./dist/module.js";
import { frame } from "./frame.js";
import { guarded, resident } from "./instance.js";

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
/** @typedef {{width: number, height: number, data: Uint8ClampedArray<ArrayBuffer>}} Pixels */

/**
 * @typedef {object} Drawing
 * @property {number} width The page's, in CSS pixels.
 * @property {number} height The page's, in CSS pixels.
 * @property {string[]} warnings What was guessed, replaced or left out.
 * @property {(options?: PngOptions) => Uint8Array<ArrayBuffer>} toPng A PNG file.
 * @property {(options?: PixelOptions) => Pixels} toPixels RGBA, as `ImageData` has it. After a pan,
 *   only what came into view is drawn. With `preview` nothing is: the last exact pixels, if there are any, are moved
 *   and scaled.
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
 * Imports an SVG file, plain or gzipped. Nothing that it links to is read.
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
  /** @param {PictureOptions} picture */
  function viewed(picture) {
    const { scale, x, y, ...size } = frame({ width, height }, picture);
    const inner = imported.get();
    inner.set_view(scale, x, y, picture.background ?? "transparent");
    return { inner, ...size };
  }

  const [width, height] = guarded(() => imported.get().size());
  return {
    width,
    height,
    warnings: imported.get().warnings(),
    toPng: (picture = {}) =>
      guarded(() => {
        const isSmall = oneOf("compression", picture.compression ?? "fast", ["fast", "small"]) === "small";
        const { inner, width, height } = viewed(picture);
        return /** @type {Uint8Array<ArrayBuffer>} */ (inner.png(width, height, isSmall));
      }),
    toPixels: (picture = {}) =>
      guarded(() => {
        const { inner, width, height } = viewed(picture);
        const { buffer } = inner.pixels(width, height, Boolean(picture.preview));
        return { width, height, data: new Uint8ClampedArray(/** @type {ArrayBuffer} */ (buffer)) };
      }),
    free: imported.free,
  };
}

/**
 * Turns an SVG file into a PNG file. Use `load` to see its warnings.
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
