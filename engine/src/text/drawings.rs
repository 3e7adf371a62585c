//! What glyphs look like, remembered for each face, and the shapes that runs of them make.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::Affine;

use super::along::Track;
use super::color::{self, SvgGlyphs};
use super::face::{Face, Variant};
use super::run::{Run, RunGlyph};
use crate::fonts::{FaceFile, FontFace};
use crate::path::{Glyphs, TurnedGlyph, UprightGlyph};
use crate::{Color, Paint, Path, Shape};

/// An animated axis makes a new variant for every frame, so only this many are remembered.
const MOST_FACES: usize = 64;
/// The same for a face's colour glyphs, which differ by the text's colour.
const MOST_COLORED: usize = 4096;

/// A glyph's number, and the colour of its text.
type Colored = (u32, [u8; 4]);

/// What a glyph looks like, one unit to the em.
pub(crate) enum Drawn<'a> {
    Outline(&'a Path),
    Colored(&'a Shape),
}

/// The glyphs of one face.
pub(crate) struct Known {
    face: Face,
    svg: Option<SvgGlyphs>,
    outlines: Outlines,
    /// None if the face has no colour glyphs.
    colored: Option<HashMap<Colored, Option<Shape>>>,
}

struct Outlines {
    /// What each of them remembers.
    described: Arc<FontFace>,
    /// As far as the highest that was asked for.
    by_id: Vec<Option<Path>>,
}

#[derive(Default)]
pub(crate) struct Drawings {
    /// By the file's id.
    faces: Mutex<HashMap<(u64, Variant), Known>>,
    svg: Option<SvgGlyphs>,
}

impl Drawings {
    /// Ones that also draw the glyphs which a font has as SVG.
    #[cfg(feature = "svg")]
    pub(crate) fn with_svg(svg: SvgGlyphs) -> Self {
        Self { svg: Some(svg), ..Self::default() }
    }

    /// The outlines of all the runs, as one path.
    pub(super) fn path(&self, runs: &[Run]) -> Path {
        let placed = |run: &Run| self.with(&run.face, |known| known.placed(&run.glyphs));
        match runs {
            [first, rest @ ..] if rest.iter().all(|run| run.size == first.size) => {
                let mut all = placed(first);
                rest.iter().for_each(|run| all.extend(placed(run)));
                Path::of_glyphs(Glyphs {
                    size: first.size,
                    placed: all,
                    words: first.words.clone(),
                })
            }
            [first, ..] => {
                let sized = |run: &Run| {
                    let size = run.size;
                    placed(run).into_iter().map(move |glyph| turned(glyph, size))
                };
                Path::of_turned_glyphs(first.words.clone(), runs.iter().flat_map(sized).collect())
            }
            [] => Path::default(),
        }
    }

    /// The same, along a path.
    pub(super) fn path_along(&self, runs: &[Run], track: &Track) -> Path {
        let mut glyphs = Vec::new();
        for run in runs {
            self.with(&run.face, |known| {
                for (glyph, frame) in run.glyphs.iter().zip(track.frames(run)) {
                    let placed = known.outline(glyph.id).zip(frame);
                    glyphs.extend(placed.map(|(outline, frame)| glyph.turned(outline, frame)));
                }
            });
        }
        runs.first()
            .map_or_else(Path::default, |it| Path::of_turned_glyphs(it.words.clone(), glyphs))
    }

    /// As [`shapes`](Self::shapes), along a path.
    pub(super) fn shapes_along(
        &self,
        run: &Run,
        paint: &Paint,
        track: &Track,
        shapes: &mut Vec<Shape>,
    ) {
        let foreground = paint.as_color().unwrap_or(Color::BLACK);
        let mut glyphs = Vec::new();
        self.with(&run.face, |known| {
            for (glyph, frame) in run.glyphs.iter().zip(track.frames(run)) {
                match known.drawn(glyph.id, foreground).zip(frame) {
                    Some((Drawn::Outline(outline), frame)) => {
                        glyphs.push(glyph.turned(outline, frame))
                    }
                    Some((Drawn::Colored(shape), frame)) => {
                        shapes.push(shape.clone().transform(frame))
                    }
                    None => {}
                }
            }
        });
        let letters =
            (!glyphs.is_empty()).then(|| Path::of_turned_glyphs(run.words.clone(), glyphs));
        let paths = letters.into_iter().chain(run.lines.iter().map(|&line| track.bend(line)));
        shapes.extend(paths.map(|path| Shape::new(path).fill(paint.clone())));
    }

    /// Adds the shapes of a run: its outlines, its colour glyphs and its lines.
    pub(super) fn shapes(&self, run: &Run, paint: &Paint, shapes: &mut Vec<Shape>) {
        let Run { face, size, .. } = run;
        let foreground = paint.as_color().unwrap_or(Color::BLACK);
        let mut placed = Vec::with_capacity(run.glyphs.len());
        self.with(face, |known| {
            for glyph @ &RunGlyph { id, origin, .. } in &run.glyphs {
                match known.drawn(id, foreground) {
                    Some(Drawn::Outline(outline)) => placed.push(glyph.upright(outline)),
                    Some(Drawn::Colored(shape)) => {
                        shapes.push(
                            shape
                                .clone()
                                .transform(Affine::scale(*size).then_translate(origin.to_vec2())),
                        );
                    }
                    None => {}
                }
            }
        });
        let letters = (!placed.is_empty())
            .then(|| Path::of_glyphs(Glyphs { size: *size, placed, words: run.words.clone() }));
        let paths = letters.into_iter().chain(run.lines.iter().copied().map(Path::from));
        shapes.extend(paths.map(|path| Shape::new(path).fill(paint.clone())));
    }

    pub(crate) fn with<T>(&self, face: &Face, work: impl FnOnce(&mut Known) -> T) -> T {
        let mut faces = self.faces.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (face.file.id(), face.variant.clone());
        if faces.len() >= MOST_FACES && !faces.contains_key(&key) {
            faces.clear();
        }
        let new = || {
            let file = FaceFile { data: Arc::new(face.file.clone()), index: face.variant.index };
            let colored = file.has_colors().then(HashMap::new);
            let outlines = Outlines { described: face.describe().into(), by_id: Vec::new() };
            Known { face: face.clone(), svg: self.svg, outlines, colored }
        };
        work(faces.entry(key).or_insert_with(new))
    }
}

impl Known {
    /// None if it has none.
    pub(crate) fn outline(&mut self, id: u32) -> Option<&Path> {
        self.outlines.get(id)
    }

    /// None if it is blank. `foreground` is the colour of its text.
    pub(crate) fn drawn(&mut self, id: u32, foreground: Color) -> Option<Drawn<'_>> {
        if let Some(colored) = &mut self.colored {
            if colored.len() > MOST_COLORED {
                colored.clear();
            }
            let key = (id, foreground.to_rgba8().to_u8_array());
            if let Some(shape) = colored
                .entry(key)
                .or_insert_with(|| color::glyph(&self.face, id, foreground, self.svg))
            {
                return Some(Drawn::Colored(shape));
            }
        }
        self.outlines.get(id).map(Drawn::Outline)
    }

    /// Those that have an outline.
    fn placed(&mut self, glyphs: &[RunGlyph]) -> Vec<UprightGlyph> {
        let mut placed = Vec::with_capacity(glyphs.len());
        for glyph in glyphs {
            if let Some(outline) = self.outline(glyph.id) {
                placed.push(glyph.upright(outline));
            }
        }
        placed
    }
}

impl Outlines {
    #[inline]
    fn get(&mut self, id: u32) -> Option<&Path> {
        // A font's tables count glyphs in 16 bits.
        let index = usize::from(u16::try_from(id).ok()?);
        if self.by_id.get(index).is_none_or(Option::is_none) {
            self.read(index);
        }
        self.by_id[index].as_ref().filter(|it| it.point_count() > 0)
    }

    #[cold]
    fn read(&mut self, index: usize) {
        let face = &self.described;
        let id = index as u32;
        self.by_id.resize(self.by_id.len().max(index + 1), None);
        self.by_id[index] =
            Some(Path::of_glyph(face.outline(id).unwrap_or_default(), face.clone(), id));
    }
}

fn turned(glyph: UprightGlyph, size: f64) -> TurnedGlyph {
    let transform = Affine::scale(size).then_translate(glyph.origin.to_vec2());
    TurnedGlyph { outline: glyph.outline, transform, bytes: glyph.bytes }
}
