//! The drawing that is open: one of the files, or the built-in scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use runslice::kurbo::{Point, Size};
use runslice::{NodeId, Scene, View};

use super::demo;
use super::loader::Loader;
use super::playback::{Motion, Playback};
use super::playlist::Playlist;
use crate::args;
use crate::input::{Reader, built_in_font, is_standard_stream};
use crate::loaded::Loaded;
use crate::report::printable;

/// The window waits this long for its first file, to take that one's shape.
const FIRST_PATIENCE: Duration = Duration::from_secs(1);

pub(super) struct Document {
    loader: Loader,
    playlist: Playlist,
    /// The time that a file is paused at when it is opened. Otherwise it plays.
    start: Option<f64>,
    pending: Option<Pending>,
    /// Shared with the frame that is being drawn.
    pub(super) scene: Arc<Scene>,
    /// How often the scene has been replaced, and how often edited.
    pub(super) generation: u64,
    pub(super) revision: u64,
    pub(super) page: Size,
    pub(super) selected: Option<NodeId>,
    pub(super) playback: Option<Playback>,
    /// Why the file as it is now could not be loaded or played.
    pub(super) load_error: Option<String>,
}

/// A file that is being read.
struct Pending {
    path: PathBuf,
    cause: Cause,
    paused_at: Option<f64>,
    result: Receiver<Result<Loaded>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// The playlist has gone to it.
    Listed,
    Dropped,
    Saved,
}

impl Document {
    /// `wake` is called from another thread when there is something to [`receive`](Self::receive).
    pub(super) fn new(args: &args::View, wake: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        let start = args.reading.time;
        let mut document = Self {
            loader: Loader::new(Reader::new(&args.reading)?, wake),
            playlist: Playlist::new(&args.inputs)?,
            start,
            pending: None,
            scene: Arc::default(),
            generation: 0,
            revision: 0,
            page: demo::PAGE,
            selected: None,
            playback: None,
            load_error: None,
        };
        if args.inputs.is_empty() {
            let time = start.unwrap_or(0.0);
            let (mut scene, orbits) = demo::build(&built_in_font()?)?;
            orbits.pose(&mut scene, time)?;
            document.scene = Arc::new(scene);
            document.playback = Some(Playback::new(Motion::BuiltIn(orbits), time, start.is_some()));
            return Ok(document);
        }
        document.request_listed();
        // Standard input may be a terminal, where someone is still typing.
        document.receive(if document.file().is_some() { FIRST_PATIENCE } else { Duration::MAX });
        match document.load_error.as_ref().filter(|_| document.playlist.position().is_none()) {
            Some(error) => bail!("{error}"),
            None => Ok(document),
        }
    }

    /// The file to watch.
    pub(super) fn file(&self) -> Option<&Path> {
        self.playlist.current().filter(|path| !is_standard_stream(path))
    }

    pub(super) fn title(&self) -> String {
        let position = self.playlist.position().map(|it| format!(" ({it})")).unwrap_or_default();
        let name = self.file().and_then(Path::file_name);
        name.map_or("runslice".to_owned(), |name| {
            format!("{}{position} - runslice", printable(&name.to_string_lossy()))
        })
    }

    pub(super) fn is_reading(&self) -> bool {
        self.pending.is_some()
    }

    /// Asks for another file, which joins the list if it can be read.
    pub(super) fn open(&mut self, path: &Path) {
        self.request(path.to_owned(), Cause::Dropped, None);
    }

    /// Asks for the next file, or an earlier one.
    pub(super) fn step(&mut self, by: isize) {
        if self.playlist.step(by) {
            self.request_listed();
        }
    }

    /// Asks for the file again. It keeps the selection, and an animation starts over unless it is paused.
    pub(super) fn reload(&mut self) {
        let paused_at = self.playback.as_ref().filter(|it| it.is_paused).map(|it| it.time);
        match (self.pending.as_ref().map(|it| it.cause), self.file()) {
            (Some(Cause::Listed), _) => self.request_listed(),
            (None | Some(Cause::Saved), Some(file)) => {
                self.request(file.to_owned(), Cause::Saved, paused_at)
            }
            _ => {}
        }
    }

    fn request_listed(&mut self) {
        if let Some(path) = self.playlist.current() {
            self.request(path.to_owned(), Cause::Listed, self.start);
        }
    }

    fn request(&mut self, path: PathBuf, cause: Cause, paused_at: Option<f64>) {
        let result = self.loader.start(path.clone(), paused_at.unwrap_or(0.0));
        self.pending = Some(Pending { path, cause, paused_at, result });
    }

    /// Takes the file that was asked for, if it is ready within `patience`. Returns whether another drawing is shown now.
    pub(super) fn receive(&mut self, patience: Duration) -> bool {
        let Some(result) =
            self.pending.as_ref().and_then(|it| it.result.recv_timeout(patience).ok())
        else {
            return false;
        };
        let Some(Pending { path, cause, paused_at, .. }) = self.pending.take() else {
            return false;
        };
        self.load_error = result.as_ref().err().map(|error| format!("{error:#}"));
        let (scene, animation) = match result {
            Ok(Loaded { scene, size, animation, .. }) => {
                self.page = size;
                (scene, animation)
            }
            // The last drawing must not stay under this file's name.
            Err(_) if cause == Cause::Listed => (Scene::new(), None),
            Err(_) => return false,
        };
        let selected = self.selected.filter(|_| cause == Cause::Saved);
        self.selected = selected.and_then(|id| scene.find(self.scene.node(id).ok()?.name()?));
        self.scene = Arc::new(scene);
        self.generation += 1;
        self.playback = animation.map(|it| {
            Playback::new(Motion::File(it), paused_at.unwrap_or(0.0), paused_at.is_some())
        });
        if cause == Cause::Dropped {
            self.playlist.go_to(&path);
        }
        cause != Cause::Saved
    }

    /// Selects the shape at a pixel, or within `tolerance` pixels of it.
    pub(super) fn select(&mut self, view: &View, at: Point, tolerance: f64) {
        let hit = |tolerance| self.scene.hit_point(view, at, tolerance).first().copied();
        // A thin line near the pointer wins over what lies behind it, and a neighbouring fill does not.
        let is_line = |&id: &NodeId| self.scene.node(id).is_ok_and(|node| node.fill().is_none());
        self.selected =
            hit(tolerance).filter(is_line).or_else(|| hit(0.0)).or_else(|| hit(tolerance));
    }

    /// When the scene is next due to move.
    pub(super) fn next_pose(&self) -> Option<Instant> {
        self.playback.as_ref()?.next_pose()
    }

    /// Moves the scene if that is due, and no frame is being drawn from it.
    pub(super) fn animate(&mut self, now: Instant) {
        if self.next_pose().is_some_and(|due| due <= now)
            && let Some((scene, playback)) =
                Arc::get_mut(&mut self.scene).zip(self.playback.as_mut())
        {
            if let Err(error) = playback.pose(scene, now) {
                self.load_error = Some(format!("this moment cannot be shown: {error:#}"));
            }
            self.revision += 1;
        }
    }
}
