// `RUNSLICE` names the native command, which is otherwise the checkout's release build.
import { execFileSync } from "node:child_process";
import { join } from "node:path";

export const PACKAGE = join(import.meta.dirname, "..");
export const CHECKOUT = join(PACKAGE, "..", "..");
export const sample = (name) => join(CHECKOUT, "examples", "svg", name);

/** The PNG file that the native command makes of these bytes. */
export function native(svg, ...flags) {
  const command = process.env.RUNSLICE ?? join(CHECKOUT, "target", "release", "runslice");
  const words = ["render", "-", "-o", "-", "--quiet", "--skip-system-fonts", ...flags.map(String)];
  return execFileSync(command, words, { input: svg, maxBuffer: 1 << 26 });
}
