// Which part of a drawing the options ask for, and at what size.

/**
 * With `width` and `height` both, the page fits inside them. Either overrides `zoom`.
 *
 * @typedef {object} PictureOptions
 * @property {number} [width] In pixels.
 * @property {number} [height] In pixels.
 * @property {number} [zoom] How many times the page's own size.
 * @property {Region} [region] The part to draw, in pixels of the scaled page. It may reach outside that.
 * @property {string} [background] A CSS colour. Transparent by default.
 * @property {number} [time] The moment of an animation, in seconds. By default an SVG shows how it ends, and a Lottie
 *   file its middle frame.
 */

/** @typedef {{x: number, y: number, width: number, height: number}} Region */

/**
 * @param {{width: number, height: number}} page
 * @param {PictureOptions} options
 * @returns {Region & {scale: number}}
 */
export function frame(page, { width, height, zoom, region }) {
  for (const [name, value] of Object.entries({ width, height, zoom })) {
    if (value !== undefined && !(Number.isFinite(value) && value > 0)) {
      throw new RangeError(`${name} must be a number above zero, not ${value}`);
    }
  }
  const fit = Math.min((width ?? Infinity) / page.width, (height ?? Infinity) / page.height);
  const scale = (width ?? height) === undefined ? (zoom ?? 1) : fit;
  // SVG sizes have only the precision of a 32-bit float, which must not add a row of pixels.
  const pixels = (/** @type {number} */ side) => Math.max(1, Math.ceil(side * scale * (1 - 2e-7) - 1e-4));
  const part = region ?? { x: 0, y: 0, width: pixels(page.width), height: pixels(page.height) };
  for (const name of /** @type {const} */ (["x", "y", "width", "height"])) {
    const least = name.length === 1 ? -(2 ** 31) : 1;
    if (!(Number.isInteger(part[name]) && part[name] >= least && part[name] < 2 ** 31)) {
      throw new RangeError(`the picture's ${name} cannot be ${part[name]} pixels`);
    }
  }
  return { x: part.x, y: part.y, width: part.width, height: part.height, scale };
}
