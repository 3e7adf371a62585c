// Builds `dist`: the WebAssembly module, its glue, and the package's types.
import { execFileSync, execSync } from "node:child_process";
import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";

const TARGET = "wasm32-unknown-unknown";

/** @param {string[]} words */
function cargo(...words) {
  return execFileSync("cargo", words, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

process.chdir(import.meta.dirname);
rmSync("dist", { recursive: true, force: true });
cargo("build", "--locked", "--lib", "--profile", "web", "--target", TARGET);
/** @type {{target_directory: string}} */
const metadata = JSON.parse(cargo("metadata", "--no-deps", "--format-version", "1"));
const built = join(metadata.target_directory, TARGET, "web", "runslice_web.wasm");
cargo("run", "--locked", "--features", "glue", "--bin", "glue", "--", built, "dist");
execSync("npx tsc -p tsconfig.types.json", { stdio: ["ignore", process.stderr, "inherit"] });
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) copyFileSync(join("..", "..", licence), licence);
