// Builds `dist`: the WebAssembly module, its glue, and the package's types.
import { execFileSync, execSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TARGET = "wasm32-unknown-unknown";

/** @param {string[]} words */
function cargo(...words) {
  return execFileSync("cargo", words, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

/**
 * The glue keeps the promise of its first start, whose value would keep the first instance's memory for ever.
 *
 * @param {string} glue
 */
function forgetFirstInstance(glue) {
  const start = "__wbg_init_promise = __wbg_init_once(module_or_path)";
  const source = readFileSync(glue, "utf8");
  if (!source.includes(start)) throw new Error(`${glue} no longer has "${start}"`);
  writeFileSync(glue, source.replace(start, `${start}.then(() => {})`));
}

process.chdir(import.meta.dirname);
rmSync("dist", { recursive: true, force: true });
cargo("build", "--locked", "--lib", "--profile", "web", "--target", TARGET);
/** @type {{target_directory: string}} */
const metadata = JSON.parse(cargo("metadata", "--no-deps", "--format-version", "1"));
const built = join(metadata.target_directory, TARGET, "web", "runslice_web.wasm");
cargo("run", "--locked", "--features", "glue", "--bin", "glue", "--", built, "dist");
forgetFirstInstance(join("dist", "module.js"));
execSync("npx tsc -p tsconfig.types.json", { stdio: ["ignore", process.stderr, "inherit"] });
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) copyFileSync(join("..", "..", licence), licence);
