// Drags, pinches, the wheel and keys come in. Moves of the viewport go out.

/** @typedef {import("./camera.js").Point} Point */
/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./viewport.js").Viewport} Viewport */

/** What a button or a key zooms by. Two steps double the size. */
export const ZOOM_STEP = Math.SQRT2;
/** What an arrow key pans by, in CSS pixels. */
const PAN_STEP = 64;

/**
 * @param {HTMLElement} surface
 * @param {Viewport} viewport
 */
export function listenForGestures(surface, viewport) {
  listenToPointers(surface, viewport);
  surface.addEventListener("wheel", (event) => turnWheel(event, viewport), { passive: false });
  document.addEventListener("keydown", (event) => pressKey(event, viewport));
}

/**
 * The picture follows the middle of all the pointers that are down, and grows as they spread.
 *
 * Fingers report one at a time. So a move is measured from where the grip began, as the steps
 * between would not cancel out at the end of the zoom's range.
 *
 * @param {HTMLElement} surface
 * @param {Viewport} viewport
 */
function listenToPointers(surface, viewport) {
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  /** @type {{middle: Point, spread: number, start: Camera, latest: Camera} | undefined} */
  let grip;

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, position(event));
    grip = undefined;
  });
  surface.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    const now = position(event);
    // A change of pressure is reported as a move too.
    if (!before || distance(before, now) === 0) return;
    // The wheel, a key or a resize may have moved the camera since.
    if (grip?.latest !== viewport.camera) {
      grip = { ...measure([...pointers.values()]), start: viewport.camera, latest: viewport.camera };
    }
    pointers.set(event.pointerId, now);
    const { middle, spread } = measure([...pointers.values()]);
    const factor = grip.spread > 0 ? spread / grip.spread : 1;
    viewport.move({ from: grip.middle, to: middle, factor }, grip.start);
    grip.latest = viewport.camera;
  });
  for (const end of /** @type {const} */ (["pointerup", "pointercancel", "lostpointercapture"])) {
    surface.addEventListener(end, (event) => {
      if (pointers.delete(event.pointerId)) grip = undefined;
    });
  }
}

/**
 * @param {WheelEvent} event
 * @param {Viewport} viewport
 */
function turnWheel(event, viewport) {
  event.preventDefault();
  const doublings = -event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 400 : 12);
  // A pinch on a touchpad comes as Ctrl and small turns, each of -100 × ln(factor).
  const isPinch = event.ctrlKey && event.deltaMode === WheelEvent.DOM_DELTA_PIXEL && Math.abs(event.deltaY) < 50;
  const factor = isPinch ? Math.exp(-event.deltaY / 100) : 2 ** doublings;
  viewport.move({ from: position(event), to: position(event), factor });
}

/**
 * @param {KeyboardEvent} event
 * @param {Viewport} viewport
 */
function pressKey(event, viewport) {
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
  const pan = (/** @type {Point} */ from) => viewport.move({ from, to: { x: 0, y: 0 }, factor: 1 });
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = {
    "+": () => viewport.zoomBy(ZOOM_STEP),
    "=": () => viewport.zoomBy(ZOOM_STEP),
    "-": () => viewport.zoomBy(1 / ZOOM_STEP),
    0: () => viewport.fit(),
    ArrowLeft: () => pan({ x: -PAN_STEP, y: 0 }),
    ArrowRight: () => pan({ x: PAN_STEP, y: 0 }),
    ArrowUp: () => pan({ x: 0, y: -PAN_STEP }),
    ArrowDown: () => pan({ x: 0, y: PAN_STEP }),
  };
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

/**
 * The mean of some points, and their mean distance from it.
 *
 * @param {Point[]} points
 */
function measure(points) {
  const mean = (/** @type {(point: Point) => number} */ of) => points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const middle = { x: mean((point) => point.x), y: mean((point) => point.y) };
  return { middle, spread: mean((point) => distance(point, middle)) };
}

/** @param {MouseEvent} event */
function position(event) {
  return { x: event.offsetX, y: event.offsetY };
}

/**
 * @param {Point} a
 * @param {Point} b
 */
function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
