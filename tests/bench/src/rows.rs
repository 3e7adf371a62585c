//! The rows of the benchmark, and what each is held to.

use std::path::{Path, PathBuf};

use anyhow::Result;
use runslice::kurbo::Affine;
use runslice::{Antialias, Pixmap, Renderer};

use crate::peers::lines::Direct;
use crate::peers::{self, TinySkia, Vello};
use crate::race::{Afresh, Contender, Outcome, Timed, check_same_picture, race};
use crate::scenes::{self, Drawing, SCREEN};
use crate::{
    Args, animations, boxes, clip_art, exports, interactions, labels, plots, preview, process,
    settings, undo,
};

pub(crate) const MAP_POLYGONS: usize = 50_000;

/// A row's result, and anything else that it has to say.
pub(crate) struct Measured {
    pub(crate) outcome: Outcome,
    pub(crate) note: String,
}

pub(crate) struct Row<'a> {
    pub(crate) name: String,
    /// The least ratio that meets the target.
    pub(crate) target: f64,
    pub(crate) run: Box<dyn Fn() -> Result<Measured> + 'a>,
}

/// Our renderer, drawing cold frames unless it is edited or panned between them.
pub(crate) struct Ours {
    name: &'static str,
    pub(crate) drawing: Drawing,
    renderer: Renderer,
    pixmap: Pixmap,
    threads: usize,
}

impl Ours {
    pub(crate) fn new(name: &'static str, drawing: Drawing, threads: usize) -> Result<Self> {
        let pixmap = Pixmap::new(drawing.width, drawing.height)?;
        let mut ours = Self { name, drawing, renderer: Renderer::new(), pixmap, threads };
        ours.start_afresh();
        ours.renderer.render(&ours.drawing.scene, &mut ours.pixmap.target())?;
        Ok(ours)
    }

    pub(crate) fn warm_frame(&mut self) -> &runslice::Damage {
        self.renderer
            .render(&self.drawing.scene, &mut self.pixmap.target())
            .expect("the first frame was drawn")
    }

    /// Each call moves another polygon by a few pixels, and redraws.
    fn editor(&mut self) -> Result<impl FnMut() + '_> {
        let scene = &self.drawing.scene;
        let (polygons, mut rng): (Vec<_>, _) =
            (scene.node(scene.root())?.children().collect(), fastrand::Rng::with_seed(7));
        Ok(move || {
            let shift = Affine::translate((rng.f64() * 16.0 - 8.0, rng.f64() * 16.0 - 8.0));
            let moved = self
                .drawing
                .scene
                .edit(polygons[rng.usize(..polygons.len())])
                .and_then(|mut edit| edit.set_transform(shift).map(drop));
            assert!(moved.is_ok());
            self.warm_frame();
        })
    }
}

impl Contender for Ours {
    fn name(&self) -> &'static str {
        self.name
    }

    fn start_afresh(&mut self) {
        self.renderer = Renderer::new();
        self.renderer.set_threads(self.threads);
        self.renderer.set_view(self.drawing.view);
    }

    fn frame(&mut self) {
        self.renderer.clear_cache();
        self.renderer
            .render(&self.drawing.scene, &mut self.pixmap.target().with_age(0))
            .expect("the first frame was drawn");
    }

    fn picture(&self) -> &[u8] {
        self.pixmap.bytes()
    }
}

impl From<Outcome> for Measured {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, note: String::new() }
    }
}

fn peers_for(drawing: &Drawing, threads: usize) -> Result<(Vello, TinySkia)> {
    let ops = peers::flatten(drawing)?;
    Ok((Vello::new(drawing, &ops, threads), TinySkia::new(drawing, &ops)?))
}

fn checked_race(
    ours: &mut dyn Contender,
    peers: &mut [&mut dyn Contender],
    width: u32,
) -> Result<Measured> {
    let outcome = race(ours, peers);
    peers.iter().try_for_each(|peer| check_same_picture(ours, *peer, width))?;
    Ok(outcome.into())
}

fn cold(drawing: impl Fn() -> Result<Drawing>, threads: usize) -> Result<Measured> {
    let mut ours = Ours::new("runslice", drawing()?, threads)?;
    let ((mut vello, mut skia), width) = (peers_for(&ours.drawing, threads)?, ours.drawing.width);
    let mut measured = checked_race(&mut ours, &mut [&mut vello, &mut skia], width)?;
    if threads > 1 {
        let alone = race(&mut ours, &mut [&mut Ours::new("one thread", drawing()?, 1)?]);
        measured.note = format!("{:.2}x our one thread", alone.peers[0].ratio);
    }
    Ok(measured)
}

/// Set-up is timed too, so every contender has one thread: a pool would only slow the peers.
fn icon() -> Result<Measured> {
    let ours = Ours::new("runslice", scenes::icon()?, 1)?;
    let (vello, mut skia) = peers_for(&ours.drawing, 1)?;
    checked_race(&mut Afresh(ours), &mut [&mut Afresh(vello), &mut skia], 24)
}

fn against_line_crates(length: f64, ours: &mut dyn Contender) -> Result<Measured> {
    let segments = scenes::segments(length);
    checked_race(
        ours,
        &mut [&mut Direct::clipline(&segments), &mut Direct::imageproc(&segments)],
        SCREEN.width as u32,
    )
}

/// Times a change to `map` and the frame after it against the peers' full frames.
fn warm(
    threads: usize,
    time: impl FnOnce(&mut Ours, &mut [&mut dyn Contender]) -> Result<Measured>,
) -> Result<Measured> {
    let mut ours = Ours::new("runslice", scenes::map(MAP_POLYGONS, SCREEN, true)?, threads)?;
    let (mut vello, mut skia) = peers_for(&ours.drawing, threads)?;
    time(&mut ours, &mut [&mut vello, &mut skia])
}

fn pan(ours: &mut Ours, peers: &mut [&mut dyn Contender]) -> Result<Measured> {
    // Round a square of 64 px, so that it moves both ways on both axes.
    let mut moves = [(8.0, 0.0), (0.0, 8.0), (-8.0, 0.0), (0.0, -8.0)]
        .into_iter()
        .flat_map(|step| [step; 8])
        .cycle();
    // Zoomed in a little, so that what comes into view is never empty.
    ours.renderer.set_view(
        ours.drawing.view.transform(Affine::scale(1.07).then_translate((-70.0, -70.0).into())),
    );
    let step = || {
        let view = ours.renderer.view();
        ours.renderer.set_view(
            view.transform(view.transform.then_translate(moves.next().unwrap_or_default().into())),
        );
        ours.warm_frame();
    };
    Ok(race(&mut Timed("runslice", step), peers).into())
}

fn idle(ours: &mut Ours, peers: &mut [&mut dyn Contender]) -> Result<Measured> {
    let damage = ours.warm_frame();
    let note = format!(
        "{} nodes visited, {} rectangles drawn",
        damage.stats().nodes_visited,
        damage.redrawn().len()
    );
    Ok(Measured { outcome: race(&mut Timed("runslice", || _ = ours.warm_frame()), peers), note })
}

/// `map` with `factor` times the polygons on that many times the area.
pub(crate) fn larger_map(factor: usize) -> Result<Drawing> {
    scenes::map(factor * MAP_POLYGONS, (SCREEN * (factor as f64).sqrt()).round(), true)
}

fn edit_larger(threads: usize) -> Result<Measured> {
    let (mut large, mut small) = (
        Ours::new("runslice", larger_map(10)?, threads)?,
        Ours::new("runslice", larger_map(1)?, threads)?,
    );
    Ok(race(
        &mut Timed("runslice", large.editor()?),
        &mut [&mut Timed("our edit", small.editor()?)],
    )
    .into())
}

fn against_ourselves(
    ours: Drawing,
    (name, other): (&'static str, Drawing),
    threads: usize,
) -> Result<Measured> {
    Ok(race(
        &mut Ours::new("runslice", ours, threads)?,
        &mut [&mut Ours::new(name, other, threads)?],
    )
    .into())
}

pub(crate) fn all(args: &Args) -> Vec<Row<'_>> {
    let (threads, mut rows) = (args.threads.into(), Vec::new());
    let mut add =
        |name: &str, target: f64, run| rows.push(Row { name: name.to_owned(), target, run });
    let file = move |stem: &str| -> PathBuf { args.scenes.join(stem).with_extension("svg") };
    let svg = move |path: PathBuf, width, height| {
        Box::new(move || cold(|| scenes::svg(&path, width, height), threads))
    };

    for (name, target, build) in interactions::ROWS {
        let run = move || interactions::measure(build, threads);
        add(name, target, Box::new(run) as Box<dyn Fn() -> Result<Measured>>);
    }
    for (name, target, build) in interactions::START_ROWS {
        add(name, target, Box::new(move || interactions::measure_start(build, threads)));
    }
    for (name, target, build) in interactions::cliffs::ROWS {
        add(name, target, Box::new(move || interactions::cliffs::measure(build, threads)));
    }
    for (name, target, change) in interactions::canvas::ROWS {
        add(name, target, Box::new(move || interactions::canvas::measure(change, threads)));
    }
    let animated = args.scenes.with_file_name("browser").join("animated");
    if animated.is_dir() {
        add("animated", 12.0, Box::new(move || animations::files(&animated, threads)));
        add("spinner", 200.0, Box::new(move || animations::spinner(&file("world"), threads)));
    }
    #[cfg(feature = "thorvg")]
    if let Some(folder) = Some(args.scenes.with_file_name("lottie")).filter(|it| it.is_dir()) {
        add("lottie", 3.0, Box::new(move || crate::lottie::measure(&folder)));
    }
    add("labels", 1.0, Box::new(labels::measure));
    for (name, kind, targets) in boxes::ROWS {
        for (side, target) in boxes::SIDES.into_iter().zip(targets) {
            let run = move || cold(|| boxes::squares(kind, side), threads);
            add(&format!("{name}-{side}"), target, Box::new(run));
        }
    }
    if args.scenes.is_dir() {
        add("tiger", 1.8, svg(file("tiger"), 1024.0, Some(1024.0)));
        add("tiger-4k", 1.5, svg(file("tiger"), 3840.0, Some(2160.0)));
        for (stem, target) in [("counties", 1.5), ("world", 10.0), ("plots", 1.5)] {
            add(stem, target, svg(file(stem), 1920.0, None));
        }
    }
    let clip_art = args.scenes.with_file_name("real-files").join("clipart");
    if clip_art.is_dir() {
        add("clip-art", 1.9, Box::new(move || clip_art::measure(&clip_art, threads)));
    }
    let fills = || scenes::map(MAP_POLYGONS, SCREEN, false);
    add("map", 4.5, Box::new(move || cold(|| larger_map(1), threads)));
    add("map-fill", 1.25, Box::new(move || cold(fills, threads)));
    add(
        "map-aliased",
        3.0,
        Box::new(move || cold(|| Ok(fills()?.antialias(Antialias::None)), threads)),
    );
    for (length, aliased_target, crates_target, smooth_target) in
        [(16.0, 5.0, 1.0, 2.0), (128.0, 12.0, 1.5, 2.5), (1000.0, 15.0, 1.5, 4.0)]
    {
        let aliased = move || Ok(scenes::lines(length)?.antialias(Antialias::None));
        add(&format!("lines-{length}"), aliased_target, Box::new(move || cold(aliased, threads)));
        add(
            &format!("lines-{length}-crates"),
            crates_target,
            Box::new(move || {
                against_line_crates(length, &mut Ours::new("runslice", aliased()?, threads)?)
            }),
        );
        add(
            &format!("toolkit-{length}"),
            1.0,
            Box::new(move || {
                against_line_crates(length, &mut Direct::toolkit(&scenes::segments(length)))
            }),
        );
        add(
            &format!("smooth-{length}"),
            smooth_target,
            Box::new(move || cold(|| scenes::lines(length), threads)),
        );
    }
    add("polyline", 8.0, Box::new(move || cold(scenes::polyline, threads)));
    add("circles", 2.8, Box::new(move || cold(scenes::circles, threads)));
    add("gradients-opaque", 1.25, Box::new(move || cold(|| scenes::gradients(255), threads)));
    add("gradients", 1.75, Box::new(move || cold(|| scenes::gradients(160), threads)));
    add("text", 5.0, Box::new(move || cold(scenes::text, threads)));
    for (name, setting) in settings::ALL {
        let target = settings::TARGET;
        add(
            &format!("scroll-{name}"),
            target,
            Box::new(move || settings::scroll(setting, threads)),
        );
        add(&format!("text-{name}"), target, Box::new(move || settings::text(setting, threads)));
    }
    add("icon", 1.0, Box::new(icon));
    add("images", 2.0, Box::new(move || cold(scenes::images, threads)));
    add("clips", 1.8, Box::new(move || cold(scenes::clips, threads)));

    add(
        "edit",
        1000.0,
        Box::new(move || {
            warm(threads, |ours, peers| {
                Ok(race(&mut Timed("runslice", ours.editor()?), peers).into())
            })
        }),
    );
    add("edit-500k", 0.5, Box::new(move || edit_larger(threads)));
    add("undo-500k", 0.0, Box::new(move || undo::measure(threads)));
    add("idle", 0.0, Box::new(move || warm(threads, idle)));
    add("pan", 20.0, Box::new(move || warm(threads, pan)));
    add("preview", 0.0, Box::new(move || preview::measure(threads)));
    for (name, target, kind) in plots::ROWS {
        add(name, target, Box::new(move || plots::measure(kind, threads)));
    }
    add(
        "shapes-x10",
        1.0 / 12.0,
        Box::new(move || {
            let measured = against_ourselves(
                scenes::map(10 * MAP_POLYGONS, SCREEN, true)?,
                ("our map", larger_map(1)?),
                threads,
            )?;
            Ok(Measured { note: process::memory_note(10, 1)?, ..measured })
        }),
    );
    add(
        "pixels-x10",
        1.0 / 12.0,
        Box::new(move || {
            let measured = against_ourselves(
                larger_map(1)?.enlarged(10_f64.sqrt()),
                ("our map", larger_map(1)?),
                threads,
            )?;
            Ok(Measured { note: process::memory_note(1, 10)?, ..measured })
        }),
    );
    if args.scenes.is_dir() {
        let counties = move || scenes::svg(&file("counties"), 1920.0, None);
        add(
            "seamless",
            0.25,
            Box::new(move || {
                against_ourselves(
                    counties()?.antialias(Antialias::Seamless),
                    ("our area mode", counties()?),
                    threads,
                )
            }),
        );
    }
    exports::rows(args).into_iter().for_each(|row| add(&row.name, row.target, row.run));
    for path in &args.files {
        add(
            &Path::new(path).file_stem().unwrap_or_default().to_string_lossy(),
            1.0,
            svg(path.clone(), 1920.0, None),
        );
    }
    rows
}
