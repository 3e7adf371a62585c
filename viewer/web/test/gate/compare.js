// Two versions of the package come in as folders of source. What goes out is each way in which a
// program written against the older one would break with the newer.
import { spawnSync } from "node:child_process";
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, posix } from "node:path";
import { pathToFileURL } from "node:url";

const TOOLS = join(import.meta.dirname, "..", "..", "node_modules");

/**
 * Types that a program only passes in may come to allow more, and those that it is only given may come
 * to promise more. Any type that is not named here must be assignable both ways.
 */
const ONLY_PASSED = ["Bytes", "LoadOptions", "PictureOptions", "PngOptions"];
const ONLY_GIVEN = ["Drawing"];

/** @typedef {string | null | {[key: string]: Exports}} Exports */
/** @typedef {{values: string[], types: string[]}} Names */
/** @typedef {{code: string, failure: string}} Check One line of TypeScript, and what it means if that is refused. */

/**
 * @param {string} released A folder that need not be built.
 * @param {string} current A folder whose modules can be imported.
 * @returns {Promise<string[]>}
 */
export async function breakages(released, current) {
  const project = mkdtempSync(join(tmpdir(), "runslice-gate-"));
  try {
    symlinkSync(TOOLS, join(project, "node_modules"), "junction");
    return await compare(project, declared(released, join(project, "old")), declared(current, join(project, "new")));
  } finally {
    rmSync(project, { recursive: true });
  }
}

/**
 * @param {string} project The folder that holds the other two.
 * @param {string} before
 * @param {string} after
 */
async function compare(project, before, after) {
  const found = [];
  const targets = exportTargets(after);
  for (const [route, oldTarget] of exportTargets(before)) {
    const target = targets.get(route);
    if (!target) {
      found.push(`the export ${route} is gone`);
    } else if (!existsSync(join(after, target))) {
      found.push(`the export ${route} leads to ${target}, which is missing`);
    } else if (oldTarget.endsWith(".d.ts")) {
      found.push(...compareTypes(project, oldTarget, target));
    } else if (oldTarget.endsWith(".js")) {
      const module = await import(pathToFileURL(join(after, target)).href);
      const missing = exportedNames(join(before, oldTarget)).values.filter((name) => !(name in module));
      found.push(...missing.map((name) => `${name} is gone from ${target}`));
    }
  }
  return found;
}

/**
 * Copies a package, and derives its declarations from its source as its build does.
 *
 * @param {string} source
 * @param {string} copy
 */
function declared(source, copy) {
  const isWanted = (/** @type {string} */ path) => !/^node_modules$|^index\.d\.ts$/.test(basename(path));
  mkdirSync(copy);
  cpSync(source, copy, { recursive: true, filter: isWanted });
  // A release's WebAssembly module is not built, so its source cannot be checked.
  const errors = tsc(copy, "--project", "tsconfig.types.json", "--noCheck");
  if (errors.length > 0) throw new Error(`no declarations could be derived in ${source}:\n${errors.join("\n")}`);
  return copy;
}

/**
 * The file behind each path and condition in the `exports` of a package, such as `. (types)`.
 *
 * @param {string} folder
 */
function exportTargets(folder) {
  /** @type {Map<string, string>} */
  const targets = new Map();
  /**
   * @param {Exports} entry
   * @param {string} route
   */
  function visit(entry, route) {
    if (typeof entry === "string") return void targets.set(route, entry);
    for (const [key, inner] of Object.entries(entry ?? {})) {
      if (key.startsWith(".")) visit(inner, key);
      else visit(inner, key === "default" ? route : `${route} (${key})`);
    }
  }
  visit(JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).exports, ".");
  return targets;
}

/**
 * Any form of export that is not understood is an error, so that none goes unchecked.
 *
 * @param {string} file JavaScript or declarations.
 * @returns {Names}
 */
function exportedNames(file) {
  /** @type {Names} */
  const names = { values: [], types: [] };
  for (const line of readFileSync(file, "utf8").match(/^export\b.*/gm) ?? []) {
    const [, kind, name] = line.match(/^export (?:declare |async )?(function|const|type) (\w+)/) ?? [];
    if (!name) throw new Error(`the release gate cannot read "${line}" in ${basename(file)}`);
    names[kind === "type" ? "types" : "values"].push(name);
  }
  return names;
}

/**
 * @param {string} project
 * @param {string} oldTarget The declarations, within `old`.
 * @param {string} newTarget The declarations, within `new`.
 */
function compareTypes(project, oldTarget, newTarget) {
  const specifier = (/** @type {string[]} */ ...parts) => `./${posix.join(...parts).replace(/\.d\.ts$/, ".js")}`;
  const checks = typeChecks(exportedNames(join(project, "old", oldTarget)));
  const program = [
    ...checks.map((check) => check.code),
    `import type * as Old from "${specifier("old", oldTarget)}";`,
    `import type * as New from "${specifier("new", newTarget)}";`,
    'import type { Assignable, Lost, Nothing } from "./lost.mjs";',
  ];
  writeFileSync(join(project, "check.mts"), program.join("\n"));
  copyFileSync(join(import.meta.dirname, "lost.d.mts"), join(project, "lost.d.mts"));
  return tsc(project, "--strict", "--noEmit", "--noErrorTruncation", "--skipDefaultLibCheck", "--module", "nodenext", "check.mts").map((error) => {
    const [, line, reason] = error.match(/^check\.mts\((\d+),\d+\): error \w+: (.*)/s) ?? [];
    const check = checks[Number(line) - 1];
    return check ? `${check.failure}: ${reason}` : error;
  });
}

/**
 * @param {Names} names
 * @returns {Check[]}
 */
function typeChecks({ values, types }) {
  return [...values, ...types].flatMap((name, index) => {
    const isValue = index < values.length;
    const before = isValue ? `typeof Old.${name}` : `Old.${name}`;
    const after = isValue ? `typeof New.${name}` : `New.${name}`;
    const checks = [{ code: `type Kept${index} = Nothing<Lost<${before}, ${after}, "${name}">>;`, failure: `${name} has lost something` }];
    if (isValue || !ONLY_PASSED.includes(name)) {
      checks.push({ code: `type Gives${index} = Assignable<${after}, ${before}>;`, failure: `${name} cannot be used as it was` });
    }
    if (!isValue && !ONLY_GIVEN.includes(name)) {
      checks.push({ code: `type Takes${index} = Assignable<${before}, ${after}>;`, failure: `${name} allows less than it did` });
    }
    return checks;
  });
}

/**
 * The compiler's errors, each with the indented lines that explain it.
 *
 * @param {string} cwd
 * @param {string[]} words
 */
function tsc(cwd, ...words) {
  const command = [join(TOOLS, "typescript", "bin", "tsc"), "--pretty", "false", ...words];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
  return status === 0 ? [] : (stdout + stderr).trim().split(/\n(?=\S)/);
}
