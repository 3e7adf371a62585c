// The dialog that saves a PNG. It says what will be saved and how large, and can cancel the work.
import { frame } from "../frame.js";
import { find } from "./elements.js";
import { encode } from "./encoder.js";
import { clearNotice, failure, showNotice } from "./messages.js";

/** @typedef {import("./camera.js").Size} Size */
/** @typedef {import("../frame.js").PictureOptions} PictureOptions */

/**
 * @typedef {object} Subject
 * @property {import("./files.js").NamedFile} svg
 * @property {ArrayBuffer[]} fonts
 * @property {Size} page
 * @property {PictureOptions} inView
 */

/** The engine's limits on a picture. */
const MOST_SIDE = 200_000;
const MOST_PIXELS = 2 ** 31;
/** The whole drawing is offered at its own size, or at this many pixels if that is fewer. */
const MOST_OFFERED_PIXELS = 64e6;

const dialog = find("dialog", HTMLDialogElement);
const form = find("dialog form", HTMLFormElement);
const choices = find("dialog fieldset", HTMLFieldSetElement);
const viewChoice = find("#save-view", HTMLInputElement);
const wholeChoice = find("#save-whole", HTMLInputElement);
const widthField = find("#save-width", HTMLInputElement);
const summary = find("#save-summary", HTMLElement);
const progress = find("progress", HTMLProgressElement);
const confirm = find("#save-confirm", HTMLButtonElement);
const cancel = find("#save-cancel", HTMLButtonElement);

/**
 * Opens the dialog. It offers the whole drawing if that is all in view, and otherwise the view.
 *
 * @param {Subject} subject
 */
export function offerToSave(subject) {
  const { page, inView } = subject;
  const seen = frame(page, inView);
  const whole = frame(page, { zoom: inView.zoom });
  const isAllInView = seen.width >= whole.width - 1 && seen.height >= whole.height - 1;
  (isAllInView ? wholeChoice : viewChoice).checked = true;
  widthField.valueAsNumber = offeredWidth(page);

  const closing = new AbortController();
  dialog.oncancel = () => closing.abort();
  // A browser may close a dialog without `cancel`. This event comes late, perhaps once it is open again.
  dialog.onclose = () => {
    if (!dialog.open) closing.abort();
  };
  cancel.onclick = () => {
    closing.abort();
    dialog.close();
  };
  form.oninput = (event) => {
    if (event.target === widthField) wholeChoice.checked = true;
    describe(subject);
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    save(subject, closing.signal);
  };
  setBusy(false);
  describe(subject);
  clearNotice();
  dialog.showModal();
}

/** @param {Size} page */
function offeredWidth(page) {
  const byArea = Math.sqrt(MOST_OFFERED_PIXELS / (page.width * page.height));
  const bySide = MOST_SIDE / Math.max(page.width, page.height);
  const zoom = Math.min(byArea, bySide);
  return zoom >= 1 ? frame(page, {}).width : Math.max(1, Math.floor(page.width * zoom));
}

/**
 * @param {Subject} subject
 * @returns {PictureOptions}
 */
function chosen(subject) {
  return viewChoice.checked ? subject.inView : { width: widthField.valueAsNumber, time: subject.inView.time };
}

/**
 * Why the chosen picture cannot be saved, if it cannot.
 *
 * @param {Subject} subject
 */
function objection(subject) {
  if (viewChoice.checked) return undefined;
  const width = widthField.valueAsNumber;
  if (!(Number.isInteger(width) && width > 0)) return "Give the width as a whole number of pixels.";
  const height = Math.ceil((width * subject.page.height) / subject.page.width);
  if (Math.max(width, height) <= MOST_SIDE && width * height <= MOST_PIXELS) return undefined;
  return `${dimensions({ width, height })} is too large. The most is ${count(MOST_SIDE)} a side and ${count(MOST_PIXELS / 1e6)} megapixels.`;
}

/** @param {Subject} subject */
function describe(subject) {
  const reason = objection(subject);
  confirm.disabled = reason !== undefined;
  summary.className = reason ? "error" : "";
  summary.textContent = reason ?? `${pngName(subject)}\n${sizeInWords(frame(subject.page, chosen(subject)))}`;
}

/**
 * @param {Subject} subject
 * @param {AbortSignal} signal
 */
async function save(subject, signal) {
  const picture = chosen(subject);
  const name = pngName(subject);
  describe(subject);
  setBusy(true);
  try {
    download(await encode({ svg: subject.svg.bytes, fonts: subject.fonts, picture }, signal), name);
    dialog.close();
    showNotice(`Saved ${name}, ${dimensions(frame(subject.page, picture))}.`);
  } catch (error) {
    if (signal.aborted) return;
    setBusy(false);
    summary.className = "error";
    summary.textContent = failure(name, "saved", error);
  }
}

/** @param {boolean} isBusy */
function setBusy(isBusy) {
  choices.disabled = isBusy;
  confirm.disabled = isBusy;
  confirm.textContent = isBusy ? "Saving…" : "Save";
  progress.hidden = !isBusy;
}

/**
 * @param {Blob} file
 * @param {string} name
 */
function download(file, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @param {Subject} subject */
function pngName(subject) {
  return subject.svg.name.replace(/(\.(svgz?|json|tgs|lottie))?$/i, ".png");
}

/** @param {Size} size */
function sizeInWords(size) {
  const megapixels = (size.width * size.height) / 1e6;
  return megapixels < 10 ? dimensions(size) : `${dimensions(size)}, or ${count(megapixels)} megapixels`;
}

/** @param {Size} size */
function dimensions({ width, height }) {
  return `${count(width)} × ${count(height)} pixels`;
}

/** @param {number} value */
function count(value) {
  return Math.round(value).toLocaleString("en");
}
