// Files that were dropped or picked come in. Their bytes go out, as a drawing and fonts.
import { failure } from "./messages.js";

/** @typedef {{name: string, bytes: ArrayBuffer}} NamedFile */

/** How TrueType and OpenType files and collections begin. */
const FONT_TAGS = ["\0\x01\0\0", "true", "OTTO", "ttcf"];

/**
 * Reads the fonts and the first other file. The engine passes over a font that it cannot read
 * without a word, so one of the wrong kind is refused here.
 *
 * @param {File[]} files
 * @returns {Promise<{svg: NamedFile | undefined, fonts: NamedFile[]}>}
 */
export async function readFiles(files) {
  const isFont = (/** @type {File} */ file) => /\.(ttf|otf|ttc|woff2?)$/i.test(file.name);
  const fonts = await Promise.all(files.filter(isFont).map(read));
  for (const { name, bytes } of fonts) {
    const tag = String.fromCharCode(...new Uint8Array(bytes.slice(0, 4)));
    if (!FONT_TAGS.includes(tag)) throw new Error(failure(name, "opened", "it is not a TrueType or OpenType font"));
  }
  const svg = files.find((file) => !isFont(file));
  return { svg: svg && (await read(svg)), fonts };
}

/** @param {File} file */
async function read(file) {
  try {
    return { name: file.name, bytes: await file.arrayBuffer() };
  } catch (cause) {
    throw new Error(failure(file.name, "opened", cause), { cause });
  }
}
