//! Playing Lottie files beside ThorVG, on one thread, seeks included.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use runslice::kurbo::Size;
use runslice::lottie::{Animation, Document, Options};
use runslice::{Pixmap, Play, Renderer, Scene, View};
use runslice_bench_thorvg::Player;

use crate::animations::mean_frame;
use crate::race::{Contender, Outcome, Standing, Timed, check_same_picture, median, race_for};
use crate::rows::Measured;
use crate::{exports, process};

/// The longer one.
const SIDE: f64 = 512.0;
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Engine {
    Runslice,
    Thorvg,
}

/// A file, and how it is played.
struct Clip {
    json: Vec<u8>,
    width: u32,
    height: u32,
    frames: usize,
}

impl Clip {
    fn open(path: &Path) -> Result<Self> {
        let json = std::fs::read(path)?;
        let Document { size, animation, .. } = Document::parse(&json, &Options::default())?;
        let Size { width, height } = (size * (SIDE / size.max_side())).round();
        let frames = (animation.duration() * animation.frame_rate()).round().max(1.0) as usize;
        Ok(Self { json, width: width as u32, height: height as u32, frames })
    }

    fn pixel_count(&self) -> usize {
        self.width as usize * self.height as usize
    }

    fn player(&self, engine: Engine) -> Result<Playing> {
        let player: Box<dyn Draw> = match engine {
            Engine::Runslice => Box::new(Ours::new(self)?),
            Engine::Thorvg => Box::new(
                Player::new(&self.json, vec![0; self.pixel_count()], self.width)
                    .context("ThorVG refuses it")?,
            ),
        };
        Ok(Playing { engine, player, frames: self.frames, picture: Vec::new() })
    }
}

trait Draw {
    fn draw(&mut self, frame: usize);
    /// Premultiplied.
    fn rgba(&self) -> Vec<[u8; 4]>;
}

struct Ours {
    scene: Scene,
    animation: Animation,
    renderer: Renderer,
    pixmap: Pixmap,
}

impl Ours {
    fn new(clip: &Clip) -> Result<Self> {
        let Document { scene, size, animation, .. } =
            Document::parse(&clip.json, &Options::default())?;
        let mut renderer = Renderer::new();
        renderer.set_threads(1);
        let frame = Size::new(clip.width.into(), clip.height.into());
        renderer.set_view(View::new().fit(size.to_rect(), frame.to_rect()));
        Ok(Self { scene, animation, renderer, pixmap: Pixmap::new(clip.width, clip.height)? })
    }
}

impl Draw for Ours {
    fn draw(&mut self, frame: usize) {
        let time = frame as f64 / self.animation.frame_rate();
        self.animation.seek(&mut self.scene, time).expect("the moment can be shown");
        self.renderer
            .render(&self.scene, &mut self.pixmap.target())
            .expect("the frame can be drawn");
    }

    fn rgba(&self) -> Vec<[u8; 4]> {
        self.pixmap.bytes().as_chunks().0.to_vec()
    }
}

impl Draw for Player {
    fn draw(&mut self, frame: usize) {
        self.draw(frame as f32);
    }

    fn rgba(&self) -> Vec<[u8; 4]> {
        self.pixels().iter().map(|pixel| pixel.to_le_bytes()).collect()
    }
}

struct Playing {
    engine: Engine,
    player: Box<dyn Draw>,
    frames: usize,
    picture: Vec<u8>,
}

impl Playing {
    /// Makes its picture the middle frame, over white.
    fn pose(&mut self) {
        self.player.draw(self.frames / 2);
        let over_white =
            |pixel: [u8; 4]| pixel.map(|channel| channel.saturating_add(255 - pixel[3]));
        self.picture = self.player.rgba().into_iter().flat_map(over_white).collect();
    }
}

impl Contender for Playing {
    fn name(&self) -> &'static str {
        match self.engine {
            Engine::Runslice => "runslice",
            Engine::Thorvg => "ThorVG",
        }
    }

    fn frame(&mut self) {
        (0..self.frames).for_each(|frame| self.player.draw(frame));
    }

    fn turn(&mut self) -> f64 {
        mean_frame(self.frames, self)
    }

    fn picture(&self) -> &[u8] {
        &self.picture
    }
}

struct Raced {
    name: String,
    playing: Outcome,
    /// From the bytes to the first frame's pixels.
    loading: Outcome,
    are_alike: bool,
}

fn race_file(path: &Path) -> Result<Raced> {
    let clip = &Clip::open(path)?;
    let (mut ours, mut theirs) = (clip.player(Engine::Runslice)?, clip.player(Engine::Thorvg)?);
    let playing = race_for(PATIENCE, &mut ours, &mut [&mut theirs]);
    ours.pose();
    theirs.pose();
    let load = |engine| {
        Timed("loading", move || clip.player(engine).expect("it was loaded before").player.draw(0))
    };
    Ok(Raced {
        name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
        playing,
        loading: race_for(
            PATIENCE / 10,
            &mut load(Engine::Runslice),
            &mut [&mut load(Engine::Thorvg)],
        ),
        are_alike: check_same_picture(&ours, &theirs, clip.width).is_ok(),
    })
}

/// The median of the files under a folder.
pub(crate) fn measure(folder: &Path) -> Result<Measured> {
    let files = exports::files(folder, "json")?;
    let each = |path: &PathBuf| race_file(path).with_context(|| path.display().to_string());
    let mut all = files.iter().map(each).collect::<Result<Vec<_>>>()?;
    let unlike = all.iter().filter(|it| !it.are_alike).count();
    // ThorVG draws a few files wrongly, and they are timed all the same.
    ensure!(10 * unlike <= all.len(), "ThorVG drew another picture of {unlike} files");
    let ratio = |it: &Raced| it.playing.peers[0].ratio;
    all.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    if std::env::var_os("EACH_FILE").is_some() {
        all.iter().for_each(|it| {
            eprintln!("{}: {:.3} ms, {:.2}", it.name, it.playing.ours_ms, ratio(it))
        });
    }
    let middle = |of: fn(&Raced) -> f64| median(all.iter().map(of));
    let lowest = all.first().context("there are no files")?;
    let note = format!(
        "{} files, {} of them under 1; the lowest is {} at {:.2}. ThorVG draws {unlike} otherwise. \
         To a first frame {:.2} ms, and ThorVG {:.2}. Memory {:.2} MB a file above its pixels, and ThorVG {:.2}",
        all.len(),
        all.iter().filter(|it| ratio(it) < 1.0).count(),
        lowest.name,
        ratio(lowest),
        middle(|it| it.loading.ours_ms),
        middle(|it| it.loading.peers[0].ms),
        megabytes("runslice", &files)?,
        megabytes("thorvg", &files)?,
    );
    let peer =
        Standing { name: "ThorVG", ms: middle(|it| it.playing.peers[0].ms), ratio: middle(ratio) };
    Ok(Measured {
        outcome: Outcome { ours_ms: middle(|it| it.playing.ours_ms), peers: vec![peer] },
        note,
    })
}

/// The mean for a file, from a process of its own.
fn megabytes(engine: &str, files: &[PathBuf]) -> Result<f64> {
    let output = Command::new(std::env::current_exe()?)
        .args(["--lottie-memory-of", engine])
        .args(files)
        .output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?.trim().parse::<f64>()? / 1e6 / files.len() as f64)
}

/// Plays each file once and holds them all, and prints the bytes that took besides their pixels.
pub(crate) fn print_memory(engine: Engine, files: &[PathBuf]) -> Result<()> {
    let clips = files.iter().map(|path| Clip::open(path)).collect::<Result<Vec<_>>>()?;
    let before = process::peak_memory().unwrap_or(0) as f64;
    let mut players = clips.iter().map(|clip| clip.player(engine)).collect::<Result<Vec<_>>>()?;
    players.iter_mut().for_each(Contender::frame);
    let pixels = 4 * clips.iter().map(Clip::pixel_count).sum::<usize>();
    println!(
        "{}",
        process::peak_memory().map_or(f64::NAN, |peak| peak as f64 - before - pixels as f64)
    );
    Ok(())
}
