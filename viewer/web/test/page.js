// The page, in the `chromium` on the PATH. With `PICTURES` set to a folder, a screenshot is saved there.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { load } from "../index.js";
import { PACKAGE, native, sample } from "./support.js";

const harbour = readFileSync(sample("harbour.svg"));

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(([name, text]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], name));
    return transfer;
  }, [name, text]);
  await page.dispatchEvent("canvas", "drop", { dataTransfer });
}

test("a dropped file is fitted, panned, zoomed and saved", async (t) => {
  const browser = await chromium.launch({ executablePath: execSync("command -v chromium").toString().trim() });
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 900, height: 640 } });
  await page.route("**/*", (route) => route.fulfill({ path: join(PACKAGE, new URL(route.request().url()).pathname) }));
  await page.goto("http://localhost/index.html");

  await drop(page, "notes.svg", "not a drawing");
  await page.locator("#messages", { hasNotText: "Drop an SVG" }).waitFor();
  assert.ok(await page.locator("#save").isDisabled());
  await drop(page, "harbour.svg", harbour.toString());
  await page.locator("output", { hasText: "harbour.svg" }).waitFor();

  const drawing = await load(harbour);
  const { y: top, width, height } = await page.locator("canvas").boundingBox();
  const size = { width: Math.round(width), height: Math.round(height) };
  /** Opaque pixels are compared, since a canvas rounds the others. */
  async function assertShows(zoom, x, y) {
    const shown = Buffer.from(await page.evaluate(async ({ width, height }) => {
      await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
      return new Uint8Array(document.querySelector("canvas").getContext("2d").getImageData(0, 0, width, height).data).toBase64();
    }, size), "base64");
    const { data } = drawing.toPixels({ zoom, region: { x: Math.round(x), y: Math.round(y), ...size } });
    assert.equal(data.findIndex((value, at) => value !== shown[at] && (data[at | 3] === 255 || at % 4 === 3)), -1);
  }
  const zoom = Math.min(size.width / drawing.width, size.height / drawing.height);
  const [x, y] = [(drawing.width * zoom - size.width) / 2, (drawing.height * zoom - size.height) / 2];
  await assertShows(zoom, x, y);

  await page.mouse.move(300, top + 200);
  await page.mouse.down();
  await page.mouse.move(340, top + 170, { steps: 3 });
  await page.mouse.up();
  await assertShows(zoom, x - 40, y + 30);
  await page.mouse.wheel(0, -400);
  await page.locator("output", { hasText: `${(200 * zoom).toFixed(0)}%` }).waitFor();
  await assertShows(2 * zoom, 2 * (x + 300) - 340, 2 * (y + 200) - 170);
  if (process.env.PICTURES) await page.screenshot({ path: join(process.env.PICTURES, "page.png") });

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  assert.equal(download.suggestedFilename(), "harbour.png");
  assert.equal(Buffer.compare(readFileSync(await download.path()), native(harbour, "--zoom", 2 * zoom)), 0);
});
