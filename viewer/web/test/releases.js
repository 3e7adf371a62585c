// A program written against any release in `.ci/releases` still works with the package.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { breakages } from "./gate/compare.js";
import { CHECKOUT, PACKAGE, temporaryFolder } from "./support.js";

const scratch = temporaryFolder();
const git = (/** @type {string[]} */ ...words) => execFileSync("git", words, { cwd: CHECKOUT, maxBuffer: 1 << 26 });

test("every release's exports and types are kept", async () => {
  const releases = readFileSync(join(CHECKOUT, ".ci", "releases"), "utf8").match(/\S+/g) ?? [];
  // Git fails on a commit that it lacks, so that a shallow clone skips nothing.
  const withPackage = releases.filter((release) => git("ls-tree", release, "viewer/web/package.json").length > 0);
  assert.ok(withPackage.length > 0, "no release in .ci/releases has the package, so nothing was checked");
  for (const release of withPackage) {
    const released = mkdtempSync(join(scratch, "release-"));
    execFileSync("tar", ["-x", "-C", released], { input: git("archive", `${release}:viewer/web`) });
    const found = await breakages(released, PACKAGE);
    assert.ok(found.length === 0, `a program written against ${release} would break:\n${found.join("\n")}`);
  }
});

/** A package in small, on which the gate itself is tried. */
const SAMPLE = {
  "package.json": '{"type": "module", "exports": {".": {"types": "./dist/index.d.ts", "default": "./index.js"}, "./data": "./data.bin"}}',
  "data.bin": "",
  "index.js": `/** @typedef {{dpi?: number, scheme?: "light" | "dark", fonts?: {name: string, weight?: number}[]}} LoadOptions */
/** @typedef {{width: number, title?: string, draw: (picture?: {zoom?: number, fill?: string}) => Uint8Array}} Drawing */
/** @typedef {{x: number}} Spare */
/** @type {(svg: string | ArrayBuffer, options?: LoadOptions) => Promise<Drawing>} */
export const load = Object;
/** @param {URL} [source] @returns {void} */
export function init(source) {}`,
};

/** @param {Record<string, string>} edits Text in the sample, and what replaces it. */
function samplePackage(edits) {
  const folder = mkdtempSync(join(scratch, "sample-"));
  for (const name of ["tsconfig.json", "tsconfig.types.json"]) copyFileSync(join(PACKAGE, name), join(folder, name));
  for (const [name, text] of Object.entries(SAMPLE)) {
    writeFileSync(join(folder, name), Object.entries(edits).reduce((edited, [from, to]) => edited.replace(from, to), text));
  }
  return folder;
}

/** @type {{change: string, edits: Record<string, string>, report: RegExp}[]} */
const BREAKS = [
  { change: "a removed export path", edits: { ', "./data": "./data.bin"': "" }, report: /\.\/data is gone/ },
  { change: "a removed condition", edits: { '"types": "./dist/index.d.ts", ': "" }, report: /\(types\) is gone/ },
  { change: "an export of a missing file", edits: { "./data.bin": "./other.bin" }, report: /other\.bin, which is missing/ },
  { change: "a removed function", edits: { "export function": "function" }, report: /init is gone/ },
  { change: "a renamed type", edits: { Spare: "Other" }, report: /no exported member 'Spare'/ },
  { change: "a removed option", edits: { "dpi?: number, ": "" }, report: /LoadOptions\.dpi/ },
  { change: "an option removed inside an array", edits: { ", weight?: number": "" }, report: /fonts\[\]\.weight/ },
  { change: "an option removed from a result's method", edits: { ", fill?: string": "" }, report: /load\(\)\.draw\(#0\)\.fill/ },
  { change: "a removed optional member", edits: { "title?: string, ": "" }, report: /Drawing\.title/ },
  { change: "a member made read-only", edits: { "{width": "{readonly width" }, report: /writing to Drawing\.width/ },
  { change: "a removed argument", edits: { ", options?: LoadOptions": "" }, report: /an argument of load/ },
  { change: "a narrowed argument", edits: { "string | ArrayBuffer": "string" }, report: /load cannot be used as it was/ },
  { change: "a narrowed option", edits: { '"light" | "dark"': '"light"' }, report: /LoadOptions allows less/ },
  { change: "an option made required", edits: { "dpi?": "dpi" }, report: /LoadOptions allows less/ },
  { change: "a changed result", edits: { "=> Uint8Array": "=> ArrayBuffer" }, report: /Drawing cannot be used as it was/ },
];

for (const { change, edits, report } of BREAKS) {
  test(`the gate refuses ${change}`, async () => {
    assert.match((await breakages(samplePackage({}), samplePackage(edits))).join("\n"), report);
  });
}

test("the gate allows additions", async () => {
  const additions = {
    '"./data":': '"./more": "./data.bin", "./data":',
    "dpi?: number": "dpi?: number, css?: string",
    '"dark"': '"dark" | "auto"',
    "{width: number": "{width: number, height: number",
    "{URL}": "{URL | string}",
    "(source) {}": "(source) {}\nexport const version = 2;",
  };
  assert.deepEqual(await breakages(samplePackage({}), samplePackage(additions)), []);
});
