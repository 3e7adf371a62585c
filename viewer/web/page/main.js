// The page: it opens the files that it is given, and joins the buttons to the viewport and to saving.
import { init, load } from "../index.js";
import { Player } from "../player.js";
import { find } from "./elements.js";
import { readFiles } from "./files.js";
import { ZOOM_STEP, listenForGestures } from "./gestures.js";
import { clearNotice, failure, showError, showNotice, showWarnings } from "./messages.js";
import { offerToSave } from "./saving.js";
import { Viewport } from "./viewport.js";

/** @typedef {import("./files.js").NamedFile} NamedFile */

const canvas = find("canvas", HTMLCanvasElement);
const picker = find("#picker", HTMLInputElement);
const welcome = find("#welcome", HTMLElement);
const figures = find("#figures", HTMLElement);
const button = (/** @type {string} */ id) => find(`#${id}`, HTMLButtonElement);

/** @type {ArrayBuffer[]} */
const fonts = [];
/** @type {{svg: NamedFile, drawing: import("../index.js").Drawing} | undefined} */
let shown;
/** @type {Player | undefined} */
let player;
let hasDrawFailed = false;

const viewport = new Viewport(canvas, find("#paper", HTMLElement), {
  onMove: clearNotice,
  onDrawn(milliseconds) {
    if (hasDrawFailed) clearNotice();
    hasDrawFailed = false;
    showZoom(` · ${milliseconds.toFixed(1)} ms`);
  },
  onError: showDrawError,
});

/** @param {unknown} error */
function showDrawError(error) {
  hasDrawFailed = true;
  showError(failure(shown?.svg.name ?? "The file", "drawn", error));
  showZoom("");
}

/** @param {number} time */
function showMoment(time) {
  try {
    viewport.seek(time);
  } catch (error) {
    player?.pause();
    showDrawError(error);
  }
  labelPlayButton();
}

function labelPlayButton() {
  const label = player?.isPlaying ? "Pause" : "Play";
  button("play").hidden = !player;
  if (button("play").textContent !== label) button("play").textContent = label;
}

/** @param {string} suffix */
function showZoom(suffix) {
  const percent = 100 * viewport.camera.zoom;
  figures.textContent = ` · ${percent < 1 ? percent.toPrecision(1) : percent.toFixed(0)}%${suffix}`;
  const { canZoomIn, canZoomOut } = viewport.room();
  button("zoom-in").disabled = !canZoomIn;
  button("zoom-out").disabled = !canZoomOut;
}

/** @param {File[]} files A drawing, fonts or both. Fonts alone apply to the drawing that is shown, and to later ones. */
async function open(files) {
  showNotice(`Opening ${files.map((file) => file.name).join(", ")}…`);
  const added = await readFiles(files);
  fonts.push(...added.fonts.map((font) => font.bytes));
  const svg = added.svg ?? shown?.svg;
  if (!svg) return showNotice(`Added ${added.fonts.map((font) => font.name).join(", ")}. Now open a drawing.`);

  // Importing holds this thread, so the notice must be on the screen first.
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  const drawing = await load(svg.bytes, { fonts }).catch((cause) => {
    throw new Error(failure(svg.name, "opened", cause), { cause });
  });
  player?.pause();
  shown?.drawing.free();
  shown = { svg, drawing };
  welcome.hidden = true;
  find("#name", HTMLElement).textContent = svg.name;
  button("fit").disabled = false;
  button("save").disabled = false;
  clearNotice();
  showWarnings(drawing.warnings);
  viewport.show(drawing, added.svg ? "fit" : "keep");
  player = drawing.duration > 0 ? new Player(drawing, showMoment) : undefined;
  player?.play();
  labelPlayButton();
}

const started = init().then(() => {
  clearNotice();
  welcome.hidden = false;
  button("open").disabled = false;
});

/** Files are opened in the order in which they came, once the module has started. */
let queue = started;

/** @param {FileList | null | undefined} list */
function enqueue(list) {
  const files = [...(list ?? [])];
  if (files.length > 0) queue = queue.then(() => open(files).catch((error) => showError(error.message)));
}

listenForGestures(canvas, viewport);
button("open").onclick = () => picker.click();
button("zoom-in").onclick = () => viewport.zoomBy(ZOOM_STEP);
button("zoom-out").onclick = () => viewport.zoomBy(1 / ZOOM_STEP);
button("fit").onclick = () => viewport.fit();
button("play").onclick = () => {
  if (player?.isPlaying) player.pause();
  else player?.play();
  labelPlayButton();
};
button("save").onclick = () => {
  if (shown) offerToSave({ svg: shown.svg, fonts, page: shown.drawing, inView: viewport.picture() });
};
picker.onchange = () => {
  enqueue(picker.files);
  picker.value = "";
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  enqueue(event.dataTransfer?.files);
};

// `index.html` reports a failure here, as it does one of the imports.
await started;
