//! The command's threads, which start only for work that can use them.

use std::sync::OnceLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::heap;

/// Drawing and reading recurse, so each thread gets what the main one usually has.
pub(crate) const STACK: usize = 8 << 20;
/// What glibc sets aside for each thread that allocates.
const HEAP: usize = 64 << 20;
/// The engine uses no more for one picture, and a batch gains nothing from more.
const MOST_THREADS: usize = 256;

/// Makes the calling thread one of a pool of `threads`, and returns how many there are: 1 if the
/// system refuses the others. The first call decides, and later ones must come from that pool.
pub(crate) fn start(threads: usize) -> usize {
    static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    if threads <= 1 {
        return 1;
    }
    let pool = POOL.get_or_init(|| {
        let builder = ThreadPoolBuilder::new().num_threads(with_room(threads.min(MOST_THREADS)));
        builder.stack_size(STACK).use_current_thread().build().ok()
    });
    pool.as_ref().map_or(1, ThreadPool::current_num_threads)
}

/// How many of `threads` the address space has room for. Under `ulimit -v`, starting threads until
/// one is refused would leave no memory for those that did start.
fn with_room(threads: usize) -> usize {
    let blocks: Vec<_> = (0..threads).map_while(|_| heap::reserve(STACK + HEAP)).collect();
    blocks.len().max(1)
}
