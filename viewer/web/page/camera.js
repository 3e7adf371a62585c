// Where a drawing's page lies on the stage, which is the area that shows it. This is arithmetic
// alone. Lengths are in CSS pixels, unless they are called device pixels.
import { frame } from "../frame.js";

/** @typedef {import("../frame.js").Region} Region */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {Point & {zoom: number}} Camera The point of the zoomed page at the stage's top left corner. */
/** @typedef {Size & {density: number}} Stage `density` is the device pixels to a CSS pixel. */

/** The engine draws this many device pixels from the page's corner, and a window's worth more. */
const REACH = 180_000;
/** So much of the page always stays on the stage. */
const MARGIN = 32;

/**
 * The whole page, centred.
 *
 * @param {Size} page
 * @param {Stage} stage
 * @returns {Camera}
 */
export function fitted(page, stage) {
  const zoom = Math.min(stage.width / page.width, stage.height / page.height);
  return {
    zoom,
    x: (page.width * zoom - stage.width) / 2,
    y: (page.height * zoom - stage.height) / 2,
  };
}

/**
 * @param {Size} page
 * @param {Stage} stage
 */
export function zoomRange(page, stage) {
  return {
    least: Math.min(1, fitted(page, stage).zoom / 8),
    most: REACH / (Math.max(page.width, page.height) * stage.density),
  };
}

/**
 * @typedef {object} Move
 * @property {Point} from What is at this point of the stage,
 * @property {Point} to goes to this one,
 * @property {number} factor and grows so many times.
 */

/**
 * The camera after a move, as far as the zoom's range allows and the page stays in sight.
 *
 * @param {Camera} camera
 * @param {Move} move
 * @param {Size} page
 * @param {Stage} stage
 * @returns {Camera}
 */
export function moved(camera, { from, to, factor }, page, stage) {
  const { least, most } = zoomRange(page, stage);
  const zoom = clamp(camera.zoom * factor, least, most);
  const growth = zoom / camera.zoom;
  return {
    zoom,
    x: inSight((camera.x + from.x) * growth - to.x, page.width * zoom, stage.width),
    y: inSight((camera.y + from.y) * growth - to.y, page.height * zoom, stage.height),
  };
}

/**
 * What the camera sees, in device pixels of the zoomed page.
 *
 * @param {Camera} camera
 * @param {Size} page
 * @param {Stage} stage
 * @returns {{zoom: number, region: Region, onPage: Region}} `onPage` is the part of `region` that the page covers.
 */
export function sight(camera, page, stage) {
  const zoom = camera.zoom * stage.density;
  const region = {
    x: Math.round(camera.x * stage.density),
    y: Math.round(camera.y * stage.density),
    width: Math.round(stage.width * stage.density),
    height: Math.round(stage.height * stage.density),
  };
  const whole = frame(page, { zoom });
  const x = Math.max(region.x, 0);
  const y = Math.max(region.y, 0);
  const width = Math.min(region.x + region.width, whole.width) - x;
  const height = Math.min(region.y + region.height, whole.height) - y;
  return { zoom, region, onPage: { x, y, width, height } };
}

/** @param {Size} size */
export function centre(size) {
  return { x: size.width / 2, y: size.height / 2 };
}

/**
 * @param {number} offset
 * @param {number} pageSide
 * @param {number} stageSide
 */
function inSight(offset, pageSide, stageSide) {
  const margin = Math.min(MARGIN, stageSide / 2);
  return clamp(offset, margin - stageSide, Math.max(0, pageSide - margin));
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
