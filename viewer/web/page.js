// The page: a dropped SVG, panned, zoomed and saved.
import { load } from "./index.js";

/** The engine draws this many pixels from the page's corner, less a window's worth. */
const REACH = 180_000;

const find = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const canvas = /** @type {HTMLCanvasElement} */ (find("canvas"));
const picker = /** @type {HTMLInputElement} */ (find("input"));

/** @type {ArrayBuffer[]} */
const fonts = [];
/** @type {{file: File, drawing: import("./index.js").Drawing} | undefined} */
let shown;
/** The pixel of the zoomed page at the canvas's top left corner. */
let camera = { zoom: 1, x: 0, y: 0 };
let isDrawDue = false;

/** @param {() => unknown} work */
async function reporting(work) {
  try {
    await work();
  } catch (error) {
    find("#messages").textContent = error instanceof Error ? error.message : String(error);
  }
}

/** @param {File[]} files */
async function open(files) {
  const isFont = (/** @type {File} */ file) => /\.(ttf|otf|ttc)$/i.test(file.name);
  fonts.push(...(await Promise.all(files.filter(isFont).map((file) => file.arrayBuffer()))));
  const file = files.find((file) => !isFont(file)) ?? shown?.file;
  if (!file) return;
  const drawing = await load(await file.arrayBuffer(), { fonts });
  shown?.drawing.free();
  shown = { file, drawing };
  find("#messages").textContent = drawing.warnings.join("\n");
  document.querySelectorAll("button").forEach((button) => (button.disabled = false));
  fit();
}

function resize() {
  canvas.width = Math.max(1, Math.round(canvas.clientWidth * devicePixelRatio));
  canvas.height = Math.max(1, Math.round(canvas.clientHeight * devicePixelRatio));
}

function fit() {
  if (!shown) return;
  // The messages may have just come or gone.
  resize();
  const { width, height } = shown.drawing;
  const zoom = Math.min(canvas.width / width, canvas.height / height);
  look({ zoom, x: (width * zoom - canvas.width) / 2, y: (height * zoom - canvas.height) / 2 });
}

/** @param {typeof camera} next */
function look(next) {
  if (Math.max(Math.abs(next.x), Math.abs(next.y)) < REACH && next.zoom > 1e-6) camera = next;
  if (!isDrawDue) requestAnimationFrame(() => reporting(draw));
  isDrawDue = true;
}

function draw() {
  isDrawDue = false;
  if (!shown) return;
  const { zoom, x, y } = camera;
  const region = { x: Math.round(x), y: Math.round(y), width: canvas.width, height: canvas.height };
  const start = performance.now();
  const { data, width } = shown.drawing.toPixels({ zoom, region });
  const time = performance.now() - start;
  canvas.getContext("2d")?.putImageData(new ImageData(data, width), 0, 0);
  find("output").textContent = `${shown.file.name} · ${(100 * zoom).toFixed(0)}% · ${time.toFixed(1)} ms`;
}

/** Saves the whole page, at the zoom that is shown. */
function save() {
  if (!shown) return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([shown.drawing.toPng({ zoom: camera.zoom })], { type: "image/png" }));
  link.download = shown.file.name.replace(/(\.svgz?)?$/i, ".png");
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

find("#open").onclick = () => picker.click();
find("#fit").onclick = fit;
find("#save").onclick = () => reporting(save);
picker.onchange = () => reporting(() => open([...(picker.files ?? [])]).finally(() => (picker.value = "")));
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  reporting(() => open([...(event.dataTransfer?.files ?? [])]));
};

canvas.onpointerdown = (down) => {
  const from = camera;
  canvas.setPointerCapture(down.pointerId);
  canvas.onpointermove = ({ clientX, clientY }) => {
    const [dx, dy] = [clientX - down.clientX, clientY - down.clientY];
    if (camera.zoom === from.zoom) look({ ...from, x: from.x - dx * devicePixelRatio, y: from.y - dy * devicePixelRatio });
  };
};
canvas.onlostpointercapture = () => (canvas.onpointermove = null);
canvas.onwheel = (event) => {
  event.preventDefault();
  const factor = 2 ** (-event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 400 : 12));
  const [x, y] = [event.offsetX * devicePixelRatio, event.offsetY * devicePixelRatio];
  look({ zoom: camera.zoom * factor, x: (camera.x + x) * factor - x, y: (camera.y + y) * factor - y });
};
new ResizeObserver(() => {
  resize();
  look(camera);
}).observe(canvas);
