// What the page tells its visitor: one notice about the latest action, and the drawing's warnings.
import { find } from "./elements.js";

const notice = find("#notice", HTMLElement);
const warnings = find("#warnings", HTMLElement);

/** @param {string} text It replaces the last notice or error. */
export function showNotice(text) {
  notice.className = "";
  notice.textContent = text;
}

export function clearNotice() {
  showNotice("");
}

/** @param {string} text */
export function showError(text) {
  notice.className = "error";
  notice.textContent = text;
}

/**
 * For example, "map.svg could not be opened: …".
 *
 * @param {string} name
 * @param {"opened" | "drawn" | "saved"} action
 * @param {unknown} error
 */
export function failure(name, action, error) {
  return `${name} could not be ${action}: ${error instanceof Error ? error.message : error}`;
}

/** @param {string[]} lines */
export function showWarnings(lines) {
  const noFonts = "Text is drawn in Hack, as the page has no other font. Drop or open a font file (.ttf or .otf) to use that.";
  warnings.textContent = lines.map((line) => (line.startsWith("there are no fonts") ? noFonts : line)).join("\n");
}
