// The life of the module's one instance. Its memory never shrinks and a panic ruins it, so in both
// cases it is replaced. That ends all that it held, and each drawing is imported again when next used.
import * as wasm from "./dist/module.js";

/** Up to this much memory is kept for the next drawing, which then need not grow it again. */
const KEPT_BYTES = 64 * 2 ** 20;

/**
 * A ticket for each drawing that the instance holds. The drawings themselves must stay collectable.
 *
 * @type {Set<symbol>}
 */
const held = new Set();
/** @type {FinalizationRegistry<symbol>} */
const collected = new FinalizationRegistry((ticket) => {
  if (held.delete(ticket)) shrink();
});

/**
 * A drawing that is in the instance while it is needed.
 *
 * @param {() => wasm.Drawing} read Imports it.
 */
export function resident(read) {
  /** @type {{drawing: wasm.Drawing, ticket: symbol} | undefined} */
  let last;
  return {
    get() {
      if (last && held.has(last.ticket)) return last.drawing;
      const drawing = read();
      last = { drawing, ticket: Symbol() };
      held.add(last.ticket);
      collected.register(drawing, last.ticket);
      return drawing;
    },
    free() {
      if (last && held.delete(last.ticket)) last.drawing.free();
      last = undefined;
      shrink();
    },
  };
}

/**
 * Does work in the instance. A panic, or the end of memory or of the stack, becomes an ordinary error.
 *
 * @template T
 * @param {() => T} work
 */
export function guarded(work) {
  try {
    return work();
  } catch (cause) {
    const isOverflow = cause instanceof Error && /call stack|recursion/.test(cause.message) && cause.name !== "Error";
    if (!(cause instanceof WebAssembly.RuntimeError || isOverflow)) {
      // An import that failed may have grown the memory, and leaves no drawing to free.
      shrink();
      throw cause;
    }
    restart();
    throw new Error("the SVG has values that cannot be handled, or needs more memory than there is", { cause });
  }
}

/** Leaves a large memory to the garbage collector, once nothing is in it. */
function shrink() {
  if (held.size > 0 || wasm.memory_bytes() <= KEPT_BYTES) return;
  try {
    restart();
  } catch {
    // A browser may refuse a new instance on its main thread. The old one is empty and still works.
  }
}

function restart() {
  held.clear();
  wasm.__wbg_reset_state();
}
