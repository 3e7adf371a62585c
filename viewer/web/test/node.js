// The packed tarball, installed in a new project.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { LOTTIE, PACKAGE, assertSame, fontFile, native, sample, temporaryFolder, trapOnce } from "./support.js";

const project = temporaryFolder();
/** @type {(cwd: string, command: string, ...words: string[]) => string} */
const run = (cwd, command, ...words) => execFileSync(command, words, { cwd, encoding: "utf8" });
run(PACKAGE, "npm", "pack", "--silent", "--ignore-scripts", "--pack-destination", project);
const [tarball] = readdirSync(project);
writeFileSync(join(project, "package.json"), '{"type": "module"}');
run(project, "npm", "install", "--silent", "--offline", `./${tarball}`);
writeFileSync(join(project, "all.js"), 'export * from "runslice";');
const { load, svgToPng } = await import(pathToFileURL(join(project, "all.js")).href);

const harbour = readFileSync(sample("harbour.svg"));
const svg = (/** @type {string} */ content) => `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20">${content}</svg>`;

test("a PNG has the bytes of the native command's", async () => {
  const pipeline = readFileSync(sample("pipeline.svg"));
  assertSame(await svgToPng(harbour), native(harbour));
  assertSame(await svgToPng(gzipSync(harbour), { width: 333, height: 400 }), native(harbour, "-w", 333, "-h", 400));
  assertSame(await svgToPng(pipeline.toString(), { zoom: 1.5, compression: "small" }), native(pipeline, "--zoom", 1.5, "--compression", "small"));
  const font = fontFile();
  const region = { x: -10, y: 20, width: 300, height: 100 };
  assertSame(
    await svgToPng(pipeline, { fonts: [readFileSync(font)], background: "#fed", region }),
    native(pipeline, "--use-font-file", font, "--background", "#fed", "--region=-10,20,300,100"),
  );
});

test("both formats take a time, and have a still without one", async () => {
  for (const file of [readFileSync(LOTTIE), readFileSync(sample("voyage.svg"))]) {
    const drawing = await load(file);
    assert.ok(drawing.duration > 1 && drawing.loops);
    assertSame(drawing.toPng({ time: 1.75 }), native(file, "--time", 1.75));
    assertSame(drawing.toPng(), native(file));
    assert.throws(() => drawing.toPng({ time: -1 }), RangeError);
  }
  assertSame(await svgToPng(readFileSync(LOTTIE, "utf8"), { time: 0.5 }), native(readFileSync(LOTTIE), "--time", 0.5));
  assert.equal((await load(harbour)).duration, 0);
});

test("pixels are not premultiplied, and follow the options", async () => {
  const file = svg('<rect width="20" height="20" style="color-scheme: light dark; fill: light-dark(#f00, #00f)" opacity=".4"/><script>1</script>');
  const drawing = await load(file, { colorScheme: "dark" });
  const { width, height, data } = drawing.toPixels({ height: 10 });
  assert.deepEqual([drawing.width, drawing.height, width, height, data.length], [40, 20, 20, 10, 800]);
  assert.deepEqual([...data.slice(36, 44)], [0, 0, 255, 102, 0, 0, 0, 0]);
  assert.match(drawing.warnings.join(), /script/);
});

test("a picture does not depend on those before it", async () => {
  const drawing = await load(harbour);
  const steps = [
    { x: 0, width: 200 },
    { x: 7, width: 200 },
    { x: 7, width: 150 },
    { x: 9, width: 150, before: () => drawing.toPng() },
    { x: 9, width: 150, before: () => drawing.toPixels({ zoom: 0.2, preview: true }) },
    { x: 9, width: 150, before: drawing.free },
  ];
  for (const { x, width, before } of steps) {
    const options = { zoom: 0.7, region: { x, y: 30, width, height: 120 } };
    before?.();
    assertSame(new Uint8Array(drawing.toPixels(options).data), new Uint8Array((await load(harbour)).toPixels(options).data));
  }
});

test("a preview is the last pixels scaled, and the next picture is exact", async () => {
  const drawing = await load(harbour);
  const region = { x: 0, y: 0, width: 200, height: 120 };
  const last = new Uint32Array(drawing.toPixels({ zoom: 1, region }).data.buffer);
  const preview = new Uint32Array(drawing.toPixels({ zoom: 2, region, preview: true }).data.buffer);
  assert.ok(preview.every((pixel, at) => pixel === last[Math.floor(at / 400) * 200 + Math.floor((at % 200) / 2)]));

  const first = (await load(harbour)).toPixels({ zoom: 2, region, preview: true });
  assertSame(new Uint8Array(drawing.toPixels({ zoom: 2, region }).data), new Uint8Array(first.data));
});

test("a string is read as text, whatever encoding it names", async () => {
  const file = svg('<text y="15">é</text>');
  assertSame(await svgToPng(`<?xml version="1.0" encoding="ISO-8859-1"?>${file}`), native(file));
});

test("errors are exceptions, and the next call works", async () => {
  const drawing = await load(harbour);
  await assert.rejects(load("<html></html>"), /SVG|svg/);
  await assert.rejects(load(7), TypeError);
  await assert.rejects(load(harbour, { fonts: ["Arial"] }), TypeError);
  await assert.rejects(load(harbour, { dpi: 0 }), /dpi/);
  const nested = (/** @type {number} */ depth) => svg(`${"<g>".repeat(depth)}<text y="15">a</text>${"</g>".repeat(depth)}`);
  await assert.rejects(load(nested(1500)), /levels of nesting/);
  assertSame(await svgToPng(nested(1000)), native(nested(0)));
  assert.throws(() => drawing.toPng({ width: -1 }), /width must be/);
  assert.throws(() => drawing.toPng({ background: "blurple" }), /not a CSS colour/);
  assert.throws(() => drawing.toPixels({ zoom: 150 }), /limit/);
  assert.throws(() => drawing.toPng({ zoom: 1e9 }), RangeError);
  trapOnce();
  await assert.rejects(load(harbour), (/** @type {Error} */ error) => error.cause instanceof WebAssembly.RuntimeError);
  assertSame(drawing.toPng(), native(harbour));
});

/**
 * Runs a module in a process of its own, where the package has not started, and gives what it prints.
 *
 * @param {string} source
 */
function runAlone(source) {
  writeFileSync(join(project, "alone.js"), source);
  return run(project, process.execPath, "--expose-gc", "alone.js");
}

test("init takes a moved module by its URL, its path or its bytes", () => {
  const moved = join(project, "moved module.wasm");
  const own = new URL(runAlone('console.log(import.meta.resolve("runslice/module.wasm"))'));
  const url = JSON.stringify(pathToFileURL(moved));
  renameSync(own, moved);
  try {
    for (const source of [`new URL(${url})`, url, JSON.stringify(moved), '"moved module.wasm"', `readFileSync(new URL(${url}))`]) {
      const width = runAlone(`import assert from "node:assert/strict";
        import { readFileSync } from "node:fs";
        import { init, load } from "runslice";
        await assert.rejects(init(), /ENOENT/);
        await init(${source});
        console.log((await load('${svg("")}')).width);`);
      assert.equal(width, "40\n", source);
    }
  } finally {
    renameSync(moved, own);
  }
});

/**
 * Runs statements that can see how often the module started afresh, and the bytes that collection leaves.
 *
 * @param {string} statements
 */
function runWatchingMemory(statements) {
  runAlone(`import assert from "node:assert/strict";
    import { setTimeout } from "node:timers/promises";
    import { load, svgToPng } from "runslice";
    const MIB = 2 ** 20;
    const file = '${svg('<circle r="15"/>')}';
    const LARGE = { width: 8000 };
    let restarts = 0;
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
      construct(Instance, words) {
        restarts += 1;
        return new Instance(...words);
      },
    });
    async function memory() {
      // A finalizer runs between two collections, and what it lets go waits for a later one.
      for (let round = 0; round < 5; round++) {
        gc();
        await setTimeout();
      }
      return process.memoryUsage().external;
    }
    ${statements}`);
}

test("a large memory goes back once the last drawing is freed", () => {
  runWatchingMemory(`const first = await load(file);
    const second = await load(file);
    const before = first.toPng();
    first.toPixels(LARGE);
    first.free();
    first.free();
    assert.ok((await memory()) > 200 * MIB);
    second.free();
    assert.ok((await memory()) < 64 * MIB);
    assert.equal(restarts, 1);
    assert.deepEqual(first.toPng(), before);`);
});

test("a large memory goes back once the last drawing is collected, or fails to load", () => {
  runWatchingMemory(`await load(file).then((drawing) => void drawing.toPixels(LARGE));
    assert.ok((await memory()) < 64 * MIB);
    await assert.rejects(load(new Uint8Array(80 * MIB)));
    assert.ok((await memory()) < 64 * MIB);
    assert.equal(restarts, 2);`);
});

test("ordinary conversions keep the module as it is", () => {
  runWatchingMemory(`for (let round = 0; round < 50; round++) await svgToPng(file, { width: 1024 });
    assert.equal(restarts, 0);`);
});

test("the README's example runs, and has the right types", () => {
  const [, example] = readFileSync(join(PACKAGE, "README.md"), "utf8").match(/```js\n(.*?)```/s) ?? [];
  writeFileSync(join(project, "drawing.svg"), harbour);
  writeFileSync(join(project, "example.js"), example);
  run(project, process.execPath, "example.js");
  assertSame(readFileSync(join(project, "drawing.png")), native(harbour, "-w", 1024));

  writeFileSync(join(project, "typed.ts"), `import { init, load } from "runslice";
    await init("/assets/module.wasm");
    const drawing = await load("", { colorScheme: "dark" });
    new ImageData(drawing.toPixels({ zoom: 2 }).data, 1);
    // @ts-expect-error
    drawing.toPng({ width: "wide" });`);
  run(project, join(PACKAGE, "node_modules", ".bin", "tsc"), "--strict", "--noEmit", "--module", "nodenext", "typed.ts");
});
