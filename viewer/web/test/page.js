// The page in Chromium, on a desktop and on a phone.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { ADDRESS, DESKTOP, PHONE, assertShows, drop, fitting, newTab, saved, screenshot, settled, showing, stage, touchscreen } from "./browser.js";
import { LOTTIE, assertSame, fontFile, native, sample, trapOnce } from "./support.js";

/** @typedef {import("./browser.js").View} View */

const harbour = readFileSync(sample("harbour.svg"));
const pipeline = readFileSync(sample("pipeline.svg"));
/** It is tall, and its shapes reach past its page on every side. */
const tower = `<svg xmlns="http://www.w3.org/2000/svg" width="100" height="400">
  <rect x="-300" y="-300" width="700" height="1000" fill="#fc6"/><path d="M-50-9 150 200-50 409" fill="#036"/></svg>`;

/**
 * The view once it has grown about a point of the canvas.
 *
 * @param {View} view
 * @param {number} factor
 * @param {{x: number, y: number}} about
 */
function zoomed(view, factor, about) {
  return { zoom: view.zoom * factor, x: (view.x + about.x) * factor - about.x, y: (view.y + about.y) * factor - about.y };
}

/**
 * @param {View} view
 * @param {number} dx
 * @param {number} dy
 */
function panned(view, dx, dy) {
  return { zoom: view.zoom, x: view.x - dx, y: view.y - dy };
}

test("what is dropped plays, and pauses", async (t) => {
  for (const file of [readFileSync(LOTTIE), readFileSync(sample("voyage.svg"))]) {
    const page = await showing(t, DESKTOP, file);
    const picture = () => page.locator("canvas").evaluate((/** @type {HTMLCanvasElement} */ canvas) => canvas.toDataURL());
    const first = await picture();
    await page.waitForFunction((before) => document.querySelector("canvas")?.toDataURL() !== before, first);
    await page.getByRole("button", { name: "Pause" }).click();
    await page.getByRole("button", { name: "Play" }).waitFor();
    await screenshot(page, `playing-${file.length}`);
    const paused = await picture();
    // This draws the same moment whole.
    await page.click("#fit");
    await settled(page);
    assert.ok(paused === (await picture()));
  }
});

test("a canvas is played into, and only its damage is painted", async (t) => {
  const page = await showing(t, DESKTOP, tower);
  const result = await page.evaluate(async ({ module, file }) => {
    /** @type {typeof import("../index.js")} */
    const { load } = await import(module);
    const [played, fresh] = [0, 1].map(() => Object.assign(document.createElement("canvas"), { width: 340, height: 200 }));
    const player = (await load(file)).play(played, { time: 0.2 });
    while (player.time < 0.4) await new Promise(requestAnimationFrame);
    player.pause();
    player.seek(0.5);
    let area = 0;
    const { putImageData } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.putImageData = function (/** @type {[ImageData, number, number]} */ ...words) {
      area += words[0].width * words[0].height;
      Reflect.apply(putImageData, this, words);
    };
    player.seek(0.52);
    const share = area / (340 * 200);
    (await load(file)).play(fresh, { time: 0.52 }).pause();
    return { share, isSame: played.toDataURL() === fresh.toDataURL() };
  }, { module: "/index.js", file: readFileSync(LOTTIE, "utf8") });
  assert.ok(result.isSame && result.share > 0 && result.share < 0.5, JSON.stringify(result));
});

test("the mouse pans and zooms", async (t) => {
  const page = await showing(t, DESKTOP, harbour);
  const fit = await fitting(page, harbour);
  await assertShows(page, harbour, fit);
  await screenshot(page, "desktop");

  const { top } = await stage(page);
  await page.mouse.move(300, top + 200);
  await page.mouse.down();
  await page.mouse.move(340, top + 170, { steps: 3 });
  await page.mouse.up();
  await assertShows(page, harbour, panned(fit, 40, -30));
  await page.mouse.wheel(0, -400);
  await page.locator("#figures", { hasText: "225%" }).waitFor();
  await assertShows(page, harbour, zoomed(panned(fit, 40, -30), 2, { x: 340, y: 170 }));
});

test("a zoom shows a preview only if frames are slow, and then the exact picture", async (t) => {
  for (const frameTime of [0, 50]) {
    const page = await showing(t, DESKTOP, harbour);
    const fit = await fitting(page, harbour);
    const { width, height } = await stage(page);
    // The page reads the clock before and after a frame.
    await page.evaluate((step) => {
      let now = 0;
      performance.now = () => (now += step);
    }, frameTime);
    await page.keyboard.press("+");
    await settled(page);

    const isBusy = await page.evaluate(() => {
      document.dispatchEvent(new KeyboardEvent("keydown", { key: "+" }));
      return new Promise((done) => requestAnimationFrame(() => done(document.querySelector("canvas")?.ariaBusy)));
    });
    assert.equal(isBusy, String(frameTime > 0));
    const middle = { x: width / 2, y: height / 2 };
    await assertShows(page, harbour, zoomed(zoomed(fit, Math.SQRT2, middle), Math.SQRT2, middle));
  }
});

test("buttons and keys zoom, pan and fit", async (t) => {
  const page = await showing(t, DESKTOP, harbour);
  const fit = await fitting(page, harbour);
  const { width, height } = await stage(page);
  const middle = { x: width / 2, y: height / 2 };
  const larger = zoomed(fit, Math.SQRT2, middle);
  const smaller = zoomed(fit, 1 / Math.SQRT2, middle);
  const steps = [
    { act: () => page.click("#zoom-in"), view: larger },
    { act: () => page.keyboard.press("ArrowRight"), view: panned(larger, -64, 0) },
    { act: () => page.keyboard.press("ArrowUp"), view: panned(larger, -64, 64) },
    { act: () => page.click("#fit"), view: fit },
    { act: () => page.click("#zoom-out"), view: smaller },
    { act: () => page.keyboard.press("0"), view: fit },
    { act: () => page.keyboard.press("+"), view: larger },
    { act: () => page.keyboard.press("0"), view: fit },
    { act: () => page.keyboard.press("-"), view: smaller },
  ];
  for (const { act, view } of steps) {
    await act();
    await assertShows(page, harbour, view);
  }
});

test("the zoom ends where the engine's reach does, and the page stays in sight", async (t) => {
  const page = await showing(t, DESKTOP, tower);
  const paper = page.locator("#paper");
  const corner = await paper.boundingBox();
  assert.ok(corner);
  await page.mouse.move(corner.x + corner.width - 2, corner.y + corner.height - 2);
  await page.mouse.wheel(0, -40_000);
  await page.locator("#zoom-in:disabled").waitFor();
  assert.equal(await page.textContent("#notice"), "");

  await page.click("#fit");
  for (let presses = 0; presses < 12; presses++) await page.keyboard.press("ArrowLeft");
  await assertShows(page, tower, { ...(await fitting(page, tower)), x: 32 - 900 });
});

test("two fingers zoom about their middle, and the one that stays pans", async (t) => {
  const page = await showing(t, PHONE, harbour);
  const fit = await fitting(page, harbour);
  const touch = await touchscreen(page);
  await touch("touchStart", { id: 0, x: 160, y: 280 });
  await touch("touchStart", { id: 0, x: 160, y: 280 }, { id: 1, x: 240, y: 280 });
  await touch("touchMove", { id: 0, x: 140, y: 280 }, { id: 1, x: 260, y: 280 });
  await touch("touchMove", { id: 0, x: 120, y: 280 }, { id: 1, x: 280, y: 280 });
  const doubled = zoomed(fit, 2, { x: 400, y: 560 });
  await assertShows(page, harbour, doubled);
  await screenshot(page, "phone-pinched");

  await touch("touchMove", { id: 0, x: 130, y: 250 }, { id: 1, x: 290, y: 250 });
  await assertShows(page, harbour, panned(doubled, 20, -60));
  await touch("touchEnd", { id: 0, x: 130, y: 250 });
  await touch("touchMove", { id: 1, x: 250, y: 260 });
  await assertShows(page, harbour, panned(doubled, -60, -40));

  // A finger that the system took away is not half of the next gesture.
  await touch("touchCancel");
  await touch("touchStart", { id: 2, x: 100, y: 100 });
  await touch("touchMove", { id: 2, x: 130, y: 120 });
  await assertShows(page, harbour, doubled);
});

test("a tall drawing fits a phone, cut to its page, before and after it is turned", async (t) => {
  const page = await showing(t, PHONE, tower);
  await assertShows(page, tower, await fitting(page, tower));
  await screenshot(page, "phone");

  // A tap is not a pan.
  await page.touchscreen.tap(200, 300);
  await page.setViewportSize({ width: 664, height: 390 });
  await assertShows(page, tower, await fitting(page, tower));
  await screenshot(page, "phone-turned");

  await page.setViewportSize({ width: 320, height: 500 });
  const name = `${"a-long-name-".repeat(9)}.svg`;
  await drop(page, name, pipeline);
  await page.locator("#name", { hasText: name }).waitFor();
  await assertShows(page, pipeline, await fitting(page, pipeline));
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  await screenshot(page, "phone-small");
});

test("a resize keeps a fitted drawing fitted, and the centre of any other", async (t) => {
  const page = await showing(t, DESKTOP, harbour);
  await page.setViewportSize({ width: 700, height: 400 });
  const fit = await fitting(page, harbour);
  await assertShows(page, harbour, fit);

  const { width, height } = await stage(page);
  await page.click("#zoom-in");
  await page.setViewportSize({ width: 800, height: 600 });
  await assertShows(page, harbour, panned(zoomed(fit, Math.SQRT2, { x: width / 2, y: height / 2 }), 50, 100));
});

test("a window that goes to a denser screen is drawn at its density", async (t) => {
  const page = await showing(t, DESKTOP, harbour);
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setDeviceMetricsOverride", { ...DESKTOP.viewport, deviceScaleFactor: 2, mobile: false });
  // Chromium looks at its media queries again only when an emulated medium changes.
  await page.emulateMedia({ media: "screen" });
  assert.equal((await stage(page)).width, 1800);
  await assertShows(page, harbour, await fitting(page, harbour));
});

test("a drawing that is all in view is saved whole, at its own size or another", async (t) => {
  const page = await showing(t, PHONE, harbour);
  await page.click("#save");
  assert.equal(await page.textContent("#save-summary"), "drawing.png\n800 × 320 pixels");
  await screenshot(page, "phone-save");
  const { name, bytes } = await saved(page);
  assert.equal(name, "drawing.png");
  assertSame(bytes, native(harbour));

  await page.click("#save");
  await page.fill("#save-width", "");
  assert.ok(await page.isDisabled("#save-confirm"));
  await page.fill("#save-width", "100000");
  assert.match(await page.innerText("#save-summary"), /100,000 × 40,000 pixels is too large/);
  assert.ok(await page.isDisabled("#save-confirm"));
  // These keys would otherwise move the view.
  await page.fill("#save-width", "1");
  await page.keyboard.type("000");
  assertSame((await saved(page)).bytes, native(harbour, "-w", 1000));
});

test("a zoomed drawing is saved as far as it is in view", async (t) => {
  const page = await showing(t, DESKTOP, harbour);
  const { top, width, height } = await stage(page);
  const { zoom, x, y } = zoomed(await fitting(page, harbour), 32, { x: 500, y: 300 });
  await page.mouse.move(500, top + 300);
  await page.mouse.wheel(0, -2000);
  await page.locator("#figures", { hasText: "3600%" }).waitFor();
  await page.click("#save");
  assert.equal(await page.textContent("#save-summary"), `drawing.png\n${width} × ${height} pixels`);
  await screenshot(page, "desktop-save");
  assertSame((await saved(page)).bytes, native(harbour, "--zoom", zoom, `--region=${x},${y},${width},${height}`));

  // The space around the page is left out.
  await page.click("#fit");
  await page.click("#save");
  await page.check("#save-view");
  assertSame((await saved(page)).bytes, native(harbour, "-w", width));
});

test("a long save runs in a worker, which Cancel and Escape end", async (t) => {
  const page = await showing(t, DESKTOP, harbour);
  let downloads = 0;
  page.on("download", () => downloads++);
  for (const stop of [() => page.click("#save-cancel"), () => page.keyboard.press("Escape")]) {
    await page.click("#save");
    await page.fill("#save-width", "70000");
    assert.match(await page.innerText("#save-summary"), /70,000 × 28,000 pixels, or 1,960 megapixels/);
    const [worker] = await Promise.all([page.waitForEvent("worker"), page.click("#save-confirm")]);
    await settled(page);
    assert.ok(await page.isVisible("progress"));
    await screenshot(page, "desktop-saving");
    await Promise.all([worker.waitForEvent("close"), stop()]);
  }
  await page.click("#save");
  assertSame((await saved(page)).bytes, native(harbour));
  assert.equal(downloads, 1);
});

test("an error names its file, and goes with the next success", async (t) => {
  const page = await showing(t, DESKTOP, harbour);
  const error = page.locator(".error:visible");
  await drop(page, "notes.svg", "not a drawing");
  await error.filter({ hasText: "notes.svg could not be opened: " }).waitFor();
  await screenshot(page, "desktop-error");
  await assertShows(page, harbour, await fitting(page, harbour));
  await drop(page, "letters.woff2", "wOF2");
  await error.filter({ hasText: "letters.woff2 could not be opened: it is not a TrueType" }).waitFor();
  await page.evaluate(trapOnce);
  await drop(page, "mask.svg", tower);
  await error.filter({ hasText: "mask.svg could not be opened: the SVG has values" }).waitFor();

  await page.context().route("**/encoder-worker.js", (route) => route.abort(), { times: 1 });
  await page.click("#save");
  await page.click("#save-confirm");
  await error.filter({ hasText: "drawing.png could not be saved: " }).waitFor();
  assertSame((await saved(page)).bytes, native(harbour));
  assert.equal(await page.textContent("#notice"), "Saved drawing.png, 800 × 320 pixels.");
  assert.equal(await error.count(), 0);
});

test("a view that cannot be drawn says so, until one can", async (t) => {
  // These dashes are past the engine's limit, unless they are too small to see.
  const dashes = `<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">
    <path d="M0 0${"h100h-100".repeat(2000)}" stroke="red" stroke-dasharray=".01"/></svg>`;
  const page = await showing(t, DESKTOP, dashes);
  assert.match(await page.innerText("#notice.error"), /^drawing\.svg could not be drawn: .*dashes/);
  await page.setViewportSize({ width: 900, height: 120 });
  await assertShows(page, dashes, await fitting(page, dashes));
  assert.ok(await page.isHidden("#notice"));
});

test("with no font the page asks for one, and then saves with it", async (t) => {
  const page = await showing(t, DESKTOP, pipeline);
  const warnings = await page.innerText("#warnings");
  assert.match(warnings, /Drop or open a font file/);
  assert.doesNotMatch(warnings, /there are no fonts|--use-fonts-dir/);

  const font = fontFile();
  await page.setInputFiles("#picker", font);
  await page.locator("#warnings", { hasNotText: "Drop or open a font file" }).waitFor({ state: "attached" });
  await page.click("#save");
  assertSame((await saved(page)).bytes, native(pipeline, "--use-font-file", font));
});

test("the page says that it is loading, and keeps a file that is dropped meanwhile", async (t) => {
  const page = await newTab(t, DESKTOP);
  /** @type {Promise<import("playwright-core").Route>} */
  const held = new Promise((hold) => page.route("**/*.wasm", hold));
  await page.goto(ADDRESS, { waitUntil: "commit" });
  const request = await held;
  await page.locator("#notice", { hasText: "Loading" }).waitFor();
  await drop(page, "early.svg", harbour);
  await request.continue();
  await page.locator("#name", { hasText: "early.svg" }).waitFor();
  assert.ok(await page.isHidden("#notice"));
});

test("the page says so if its module or its script does not load", async (t) => {
  for (const missing of ["**/*.wasm", "**/dist/module.js"]) {
    const page = await newTab(t, DESKTOP);
    await page.route(missing, (route) => route.fulfill({ status: 404 }));
    await page.goto(ADDRESS);
    await page.locator("#notice.error", { hasText: "The page could not start" }).waitFor();
  }
});
