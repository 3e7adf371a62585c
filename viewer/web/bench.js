// `node bench.js FILE.svg [WIDTH]` times SVG to PNG beside @resvg/resvg-wasm. The two take turns, and
// the ratio is the median of the paired ones.
import { readFileSync } from "node:fs";
import { Resvg, initWasm } from "@resvg/resvg-wasm";
import { svgToPng } from "./index.js";

const [WARM_UP, ROUNDS] = [10, 25];
const [path, side = "1024"] = process.argv.slice(2);
if (!path) throw new Error("usage: node bench.js FILE.svg [WIDTH]");
const [svg, width] = [readFileSync(path), Number(side)];
await initWasm(readFileSync(new URL(import.meta.resolve("@resvg/resvg-wasm/index_bg.wasm"))));

function peer() {
  const tree = new Resvg(svg, { fitTo: { mode: "width", value: width }, font: { loadSystemFonts: false } });
  const picture = tree.render();
  const file = picture.asPng();
  picture.free();
  tree.free();
  return file;
}

/** @param {() => Uint8Array | Promise<Uint8Array>} convert */
async function turn(convert) {
  const start = performance.now();
  const { length } = await convert();
  return { ms: performance.now() - start, length };
}

const rounds = [];
while (rounds.length < WARM_UP + ROUNDS) {
  rounds.push({ ours: await turn(() => svgToPng(svg, { width })), theirs: await turn(peer) });
}
const median = (/** @type {number[]} */ values) => Number(values.slice(WARM_UP).sort((a, b) => a - b)[ROUNDS >> 1].toFixed(2));
console.log(JSON.stringify({
  ours_ms: median(rounds.map(({ ours }) => ours.ms)),
  peer_ms: median(rounds.map(({ theirs }) => theirs.ms)),
  ratio: median(rounds.map(({ ours, theirs }) => theirs.ms / ours.ms)),
  first_ms: [rounds[0].ours.ms, rounds[0].theirs.ms].map(Math.round),
  bytes: [rounds[0].ours.length, rounds[0].theirs.length],
}));
