// Makes a PNG in a worker, which lives for one picture and takes its memory with it.

/**
 * @typedef {object} Job
 * @property {ArrayBuffer} svg
 * @property {ArrayBuffer[]} fonts
 * @property {import("../frame.js").PictureOptions} picture
 */

/** @typedef {{png: Blob} | {error: string}} Reply */

/**
 * @param {Job} job
 * @param {AbortSignal} signal Stops the work, and rejects the promise.
 * @returns {Promise<Blob>}
 */
export async function encode(job, signal) {
  const worker = new Worker(new URL("./encoder-worker.js", import.meta.url), { type: "module" });
  try {
    return await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      worker.onerror = (event) => reject(new Error(event.message || "the encoder did not start"));
      worker.onmessage = (/** @type {MessageEvent<Reply>} */ { data }) => {
        if ("png" in data) resolve(data.png);
        else reject(new Error(data.error));
      };
      worker.postMessage(job);
    });
  } finally {
    worker.terminate();
  }
}
