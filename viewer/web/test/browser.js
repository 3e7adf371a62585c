// The page, served from this folder to the `chromium` on the PATH, and what the tests do with it.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { load } from "../index.js";
import { PACKAGE } from "./support.js";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {{zoom: number, x: number, y: number}} View In the canvas's own pixels. */

export const DESKTOP = { viewport: { width: 900, height: 640 } };
export const PHONE = { viewport: { width: 390, height: 664 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };

const server = createServer((request, response) => {
  const { pathname } = new URL(request.url ?? "", "http://localhost");
  readFile(join(PACKAGE, pathname)).then(
    (file) => response.setHeader("content-type", TYPES[extname(pathname)] ?? "text/plain").end(file),
    () => response.writeHead(404).end(),
  );
});
await once(server.listen(0, "127.0.0.1"), "listening");
const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
export const ADDRESS = `http://127.0.0.1:${port}/index.html`;

const browser = await chromium.launch({ executablePath: execSync("command -v chromium").toString().trim() });
after(async () => {
  await browser.close();
  server.close();
});

/**
 * An empty tab. An exception that the page does not catch fails the test.
 *
 * @param {import("node:test").TestContext} t
 * @param {import("playwright-core").BrowserContextOptions} device
 */
export async function newTab(t, device) {
  const page = await browser.newPage(device);
  /** @type {Error[]} */
  const uncaught = [];
  page.on("pageerror", (error) => uncaught.push(error));
  t.after(async () => {
    await page.close();
    assert.deepEqual(uncaught, []);
  });
  return page;
}

/**
 * A tab that shows this file as `drawing.svg`.
 *
 * @param {import("node:test").TestContext} t
 * @param {import("playwright-core").BrowserContextOptions} device
 * @param {string | Buffer} svg
 */
export async function showing(t, device, svg) {
  const page = await newTab(t, device);
  await page.goto(ADDRESS);
  await page.locator("#welcome").waitFor();
  await drop(page, "drawing.svg", svg);
  await page.locator("#name", { hasText: "drawing.svg" }).waitFor();
  return page;
}

/**
 * @param {Page} page
 * @param {string} name
 * @param {string | Buffer} content
 */
export async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(({ name, base64 }) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
    return transfer;
  }, { name, base64: Buffer.from(content).toString("base64") });
  await page.dispatchEvent("canvas", "drop", { dataTransfer });
}

/**
 * Waits until what was asked for so far has been drawn exactly.
 *
 * @param {Page} page
 */
export async function settled(page) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await page.locator("canvas:not([aria-busy=true])").waitFor({ state: "attached" });
}

/**
 * Where the canvas begins in the window, and its size on the screen in device pixels.
 *
 * @param {Page} page
 */
export async function stage(page) {
  await settled(page);
  return page.locator("canvas").evaluate((canvas) => {
    const { top, width, height } = canvas.getBoundingClientRect();
    return { top, width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
  });
}

/**
 * The view in which all of a drawing is centred on the canvas as it is now.
 *
 * @param {Page} page
 * @param {string | Buffer} svg
 * @returns {Promise<View>}
 */
export async function fitting(page, svg) {
  const drawing = await load(svg);
  const { width, height } = await stage(page);
  const zoom = Math.min(width / drawing.width, height / drawing.height);
  return { zoom, x: (drawing.width * zoom - width) / 2, y: (drawing.height * zoom - height) / 2 };
}

/**
 * The canvas holds this view of the drawing's page, and nothing around it. Of a pixel that is not
 * opaque only the alpha is compared, since a canvas rounds its colour.
 *
 * @param {Page} page
 * @param {string | Buffer} svg
 * @param {View} view
 */
export async function assertShows(page, svg, { zoom, x, y }) {
  const { width, height } = await stage(page);
  const shown = Buffer.from(await page.locator("canvas").evaluate((/** @type {HTMLCanvasElement} */ canvas) => {
    const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height);
    return new Uint8Array(pixels?.data ?? []).toBase64();
  }), "base64");
  assert.equal(shown.length, 4 * width * height);

  const whole = (await load(svg)).toPixels({ zoom });
  for (let at = 0; at < shown.length; at += 4) {
    const column = ((at / 4) % width) + Math.round(x);
    const row = Math.floor(at / 4 / width) + Math.round(y);
    const isOnPage = column >= 0 && column < whole.width && row >= 0 && row < whole.height;
    const from = 4 * (row * whole.width + column);
    const alpha = isOnPage ? whole.data[from + 3] : 0;
    const isSame = shown[at + 3] === alpha && (alpha < 255 || [0, 1, 2].every((channel) => shown[at + channel] === whole.data[from + channel]));
    if (!isSame) assert.fail(`the canvas is wrong at ${column}, ${row} of the zoomed page`);
  }
}

/**
 * Real touches. Each call lists all the fingers that are down, in CSS pixels of the canvas, but
 * `touchEnd` lists those that are lifted.
 *
 * @param {Page} page
 */
export async function touchscreen(page) {
  const session = await page.context().newCDPSession(page);
  const { top } = await stage(page);
  /**
   * @param {"touchStart" | "touchMove" | "touchEnd" | "touchCancel"} type
   * @param {{id: number, x: number, y: number}[]} fingers
   */
  return async (type, ...fingers) => {
    await session.send("Input.dispatchTouchEvent", { type, touchPoints: fingers.map((finger) => ({ ...finger, y: finger.y + top })) });
    await settled(page);
  };
}

/**
 * Presses Save in the open dialog.
 *
 * @param {Page} page
 */
export async function saved(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save-confirm")]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/**
 * With `PICTURES` set to a folder, saves a screenshot there.
 *
 * @param {Page} page
 * @param {string} name
 */
export async function screenshot(page, name) {
  if (process.env.PICTURES) await page.screenshot({ path: join(process.env.PICTURES, `${name}.png`) });
}
