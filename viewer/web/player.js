// The clock of a drawing that plays, and the canvas that it plays into.

/** @typedef {{width: number, height: number, data: Uint8ClampedArray}} Patch An `ImageData`. */

/**
 * The 2D context of a canvas, on the screen or off it.
 *
 * @typedef {object} Context
 * @property {{width: number, height: number}} canvas
 * @property {(width: number, height: number) => Patch} createImageData
 * @property {(patch: any, x: number, y: number) => void} putImageData
 */

/** Shows one moment after another, at each refresh of the screen. It rests at the end, and after an error. */
export class Player {
  #end;
  #show;
  #time;
  /**
   * The screen's clock at the last frame, in milliseconds.
   *
   * @type {number | undefined}
   */
  #lastFrame;
  #request = 0;

  /**
   * @param {{duration: number, loops: boolean}} drawing
   * @param {(time: number) => void} show
   * @param {number} [time] Where it stands, in seconds.
   */
  constructor({ duration, loops }, show, time = 0) {
    this.#end = loops ? Infinity : duration;
    this.#show = show;
    this.#time = time;
  }

  /** In seconds. That of a loop goes on past its duration. */
  get time() {
    return this.#time;
  }

  get isPlaying() {
    return this.#request !== 0;
  }

  /** One that has ended starts again. */
  play() {
    if (this.isPlaying) return;
    if (this.#time >= this.#end) this.#time = 0;
    this.#lastFrame = undefined;
    this.#request = requestAnimationFrame((now) => this.#frame(now));
  }

  pause() {
    cancelAnimationFrame(this.#request);
    this.#request = 0;
  }

  /**
   * Shows a moment at once. If it plays, it goes on from there.
   *
   * @param {number} time In seconds.
   */
  seek(time) {
    this.#show(time);
    this.#time = time;
  }

  /** @param {number} now */
  #frame(now) {
    const time = Math.min(this.#end, this.#time + (now - (this.#lastFrame ?? now)) / 1000);
    this.#lastFrame = now;
    this.#request = time < this.#end ? requestAnimationFrame((next) => this.#frame(next)) : 0;
    try {
      this.seek(time);
    } catch (error) {
      this.pause();
      throw error;
    }
  }
}
