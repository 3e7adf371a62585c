//! What glyphs look like, remembered for each face, and the shapes that runs of them make.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{Affine, Point, Rect};

use super::color::{self, SvgGlyphs};
use super::face::{Face, Variant};
use crate::fonts::FaceFile;
use crate::path::Glyphs;
use crate::{Color, Paint, Path, Shape};

/// An animated axis makes a new variant for every frame, so only this many are remembered.
const MOST_FACES: usize = 64;
/// The same for a face's colour glyphs, which differ by the text's colour.
const MOST_COLORED: usize = 4096;

/// Placed glyphs of one face and size.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(super) face: Face,
    pub(super) size: f64,
    /// Each one's number and origin.
    pub(super) glyphs: Vec<(u32, Point)>,
    /// The span whose paint it has, if any.
    pub(super) span: Option<usize>,
    /// Under it or through it.
    pub(super) lines: Vec<Rect>,
}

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
    outlines: HashMap<u32, Path>,
    /// None if the face has no colour glyphs.
    colored: Option<HashMap<Colored, Option<Shape>>>,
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
                Path::of_glyphs(Glyphs { size: first.size, placed: all })
            }
            _ => runs.chunks(1).flat_map(|run| self.path(run).to_bez_path()).collect(),
        }
    }

    /// Adds the shapes of a run: its outlines, its colour glyphs and its lines.
    pub(super) fn shapes(&self, run: &Run, paint: &Paint, shapes: &mut Vec<Shape>) {
        let Run { face, size, .. } = run;
        let foreground = paint.as_color().unwrap_or(Color::BLACK);
        let mut placed = Vec::with_capacity(run.glyphs.len());
        self.with(face, |known| {
            for &(id, origin) in &run.glyphs {
                match known.drawn(id, foreground) {
                    Some(Drawn::Outline(outline)) => placed.push((outline.clone(), origin)),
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
        let letters = (!placed.is_empty()).then(|| Path::of_glyphs(Glyphs { size: *size, placed }));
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
            Known { face: face.clone(), svg: self.svg, outlines: HashMap::new(), colored }
        };
        work(faces.entry(key).or_insert_with(new))
    }
}

impl Known {
    /// None if it has none.
    pub(crate) fn outline(&mut self, id: u32) -> Option<&Path> {
        outline_in(&mut self.outlines, &self.face, id)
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
        outline_in(&mut self.outlines, &self.face, id).map(Drawn::Outline)
    }

    /// The outline of each glyph that has one, with its origin.
    fn placed(&mut self, glyphs: &[(u32, Point)]) -> Vec<(Path, Point)> {
        let mut placed = Vec::with_capacity(glyphs.len());
        placed.extend(
            glyphs.iter().filter_map(|&(id, origin)| Some((self.outline(id)?.clone(), origin))),
        );
        placed
    }
}

fn outline_in<'a>(outlines: &'a mut HashMap<u32, Path>, face: &Face, id: u32) -> Option<&'a Path> {
    let outline = outlines.entry(id).or_insert_with(|| face.outline(id).unwrap_or_default().into());
    (outline.point_count() > 0).then_some(outline)
}
