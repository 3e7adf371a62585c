// `RUNSLICE` names the native command, which is otherwise the checkout's release build.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";

export const PACKAGE = join(import.meta.dirname, "..");
export const CHECKOUT = join(PACKAGE, "..", "..");
export const sample = (/** @type {string} */ name) => join(CHECKOUT, "examples", "svg", name);
export const LOTTIE = join(CHECKOUT, "examples", "lottie", "letter.json");

/** Makes the next copy of bytes into the module trap, as a panic in it would. */
export function trapOnce() {
  Uint8Array.prototype.set = () => {
    Reflect.deleteProperty(Uint8Array.prototype, "set");
    throw new WebAssembly.RuntimeError("unreachable");
  };
}

/**
 * @param {Uint8Array} ours
 * @param {Uint8Array} theirs
 */
export function assertSame(ours, theirs) {
  assert.equal(Buffer.compare(ours, theirs), 0);
}

/** The path of a font other than the module's own. */
export function fontFile() {
  const words = ["metadata", "--format-version", "1", "--filter-platform", "wasm32-unknown-unknown"];
  /** @type {{packages: {name: string, manifest_path: string}[]}} */
  const { packages } = JSON.parse(execFileSync("cargo", words, { cwd: PACKAGE, encoding: "utf8", maxBuffer: 1 << 26 }));
  const fonts = packages.find(({ name }) => name === "epaint_default_fonts");
  assert.ok(fonts);
  return join(fonts.manifest_path, "..", "fonts", "Ubuntu-Light.ttf");
}

/** A new folder, which is removed when the tests end. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "runslice-"));
  after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/**
 * The PNG file that the native command makes of these bytes.
 *
 * @param {string | Buffer} svg
 * @param {(string | number)[]} flags
 */
export function native(svg, ...flags) {
  const command = process.env.RUNSLICE ?? join(CHECKOUT, "target", "release", "runslice");
  const words = ["render", "-", "-o", "-", "--quiet", "--skip-system-fonts", ...flags.map(String)];
  return execFileSync(command, words, { input: svg, maxBuffer: 1 << 26 });
}
