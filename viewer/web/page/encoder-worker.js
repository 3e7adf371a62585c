// The worker's side of `encoder.js`.
import { svgToPng } from "../index.js";

const reply = (/** @type {import("./encoder.js").Reply} */ message) => postMessage(message);

onmessage = async (/** @type {MessageEvent<import("./encoder.js").Job>} */ { data: { svg, fonts, picture } }) => {
  try {
    reply({ png: new Blob([await svgToPng(svg, { fonts, ...picture })], { type: "image/png" }) });
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : String(error) });
  }
};
