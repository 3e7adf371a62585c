//! Work on the threads of rayon's current pool, with the calling thread as one of them.
//!
//! Nothing here waits on a channel or a lock for a task to run. A worker that waits at the end of a
//! scope runs other tasks meanwhile, so calls from inside a pool finish however busy it is.

use crate::Error;

/// More threads than this are never worth their scratch memory.
#[cfg(feature = "threads")]
const MOST_THREADS: usize = 256;

/// How many threads to use where `wanted` may be, or with zero the whole pool. This starts rayon's
/// global pool if that is the one to use, and answers 1 if the system refuses its threads.
#[cfg(feature = "threads")]
pub(crate) fn available(wanted: usize) -> usize {
    use std::error::Error as _;
    use std::sync::LazyLock;

    // rayon panics when it has to start the pool itself and cannot. Only that error has a source.
    static HAS_GLOBAL_POOL: LazyLock<bool> = LazyLock::new(|| {
        !rayon::ThreadPoolBuilder::new().build_global().is_err_and(|error| error.source().is_some())
    });
    match wanted {
        1 => 1,
        _ if rayon::current_thread_index().is_none() && !*HAS_GLOBAL_POOL => 1,
        0 => rayon::current_num_threads().min(MOST_THREADS),
        _ => wanted.min(MOST_THREADS),
    }
}

#[cfg(not(feature = "threads"))]
pub(crate) fn available(_wanted: usize) -> usize {
    1
}

/// Runs `own` on this thread, and `other` meanwhile on another if one is free.
#[cfg(feature = "png")]
pub(crate) fn join<A, B: Send>(
    own: impl FnOnce() -> A,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "threads")]
    {
        let mut other_result = None;
        let own_result = rayon::in_place_scope(|scope| {
            scope.spawn(|_| other_result = Some(other()));
            own()
        });
        (own_result, other_result.expect("a scope ends after its tasks"))
    }
    #[cfg(not(feature = "threads"))]
    (own(), other())
}

/// Runs every task, on one thread for each of `workers`, and stops at the first error. The calling
/// thread is one of them.
pub(crate) fn share<W: Send, T>(
    workers: &mut [W],
    mut tasks: impl Iterator<Item = T> + Send,
    run: impl Fn(&mut W, T) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let [own, others @ ..] = workers else { return Ok(()) };
    #[cfg(feature = "threads")]
    if !others.is_empty() {
        use std::sync::{Mutex, OnceLock};

        let (tasks, failure) = (Mutex::new(tasks), OnceLock::new());
        let next = || tasks.lock().ok()?.next().filter(|_| failure.get().is_none());
        let work = |worker: &mut W| {
            if let Err(error) = std::iter::from_fn(next).try_for_each(|task| run(worker, task)) {
                failure.get_or_init(|| error);
            }
        };
        rayon::in_place_scope(|scope| {
            others.iter_mut().for_each(|worker| scope.spawn(|_| work(worker)));
            work(own);
        });
        return failure.into_inner().map_or(Ok(()), Err);
    }
    debug_assert!(others.is_empty());
    tasks.try_for_each(|task| run(own, task))
}
