//! Reads each file on a thread of its own, so that it holds up neither the window nor the next file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use anyhow::{Context, Result};
use runslice::Clip;

use crate::input::{Reader, display_name};
use crate::loaded::Loaded;

/// As much as a main thread has, for deeply nested files.
const STACK_BYTES: usize = 8 << 20;

pub(super) struct Loader {
    reader: Reader,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Loader {
    /// `wake` is called from another thread when a file has been read.
    pub(super) fn new(reader: Reader, wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self { reader, wake: Arc::new(wake) }
    }

    /// Starts to read a file, at a time of its animation.
    pub(super) fn start(&self, path: PathBuf, time: f64) -> Receiver<Result<Loaded>> {
        let mut reader = self.reader.clone();
        reader.options.time = Some(time);
        let wake = self.wake.clone();
        let (sender, result) = channel();
        let on_failure = sender.clone();
        let work = move || {
            // Sending fails once another file is wanted.
            if sender.send(load(&reader, &path).with_context(|| display_name(&path))).is_ok() {
                wake();
            }
        };
        if let Err(error) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
            on_failure.send(Err(error.into())).ok();
            (self.wake)();
        }
        result
    }
}

/// Its scene is cut off at its page, as an export is.
fn load(reader: &Reader, path: &Path) -> Result<Loaded> {
    let mut loaded = reader.load(path)?;
    let mut page = Clip::new(loaded.size.to_rect());
    page.is_aliased = true;
    loaded.scene.edit(loaded.scene.root())?.set_clip(Some(page))?;
    Ok(loaded)
}
