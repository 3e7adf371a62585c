//! Takes requests to a thread that paints them, and brings the frames back in order.
//!
//! The thread sleeps between requests. It is never joined, so that quitting waits for no frame.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Instant;

use anyhow::Result;

use super::painter::{Frame, Request};

pub(super) struct RenderThread {
    submit: Box<dyn FnMut(Request)>,
    frames: Receiver<thread::Result<Result<Frame>>>,
}

impl RenderThread {
    /// Calls `new_painter` on the thread that will paint, and `wake` there after each frame. If the
    /// system refuses a new thread, this one paints each request as it is submitted.
    pub(super) fn start<P: FnMut(Request) -> Result<Frame> + 'static>(
        builder: thread::Builder,
        new_painter: impl FnOnce() -> P + Clone + Send + 'static,
        wake: impl Fn() + Send + 'static,
    ) -> Self {
        let ((requests, queue), (done, frames)) = (channel(), channel());
        let (new_own_painter, own_done) = (new_painter.clone(), Sender::clone(&done));
        let spawned = builder.spawn(move || {
            let mut paint = new_painter();
            for request in queue {
                // Sending fails only once the window is gone.
                drop(done.send(catch_unwind(AssertUnwindSafe(|| paint(request)))));
                wake();
            }
        });
        let submit: Box<dyn FnMut(Request)> = if spawned.is_ok() {
            Box::new(move |request| drop(requests.send(request)))
        } else {
            let mut paint = new_own_painter();
            Box::new(move |request| drop(own_done.send(Ok(paint(request)))))
        };
        Self { submit, frames }
    }

    pub(super) fn submit(&mut self, request: Request) {
        (self.submit)(request);
    }

    /// The next frame, if it is done by `deadline`. A panic in it goes on here, and ends the command.
    pub(super) fn receive(&self, deadline: Instant) -> Option<Result<Frame>> {
        let frame = self.frames.recv_timeout(deadline.saturating_duration_since(Instant::now()));
        Some(frame.ok()?.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}
