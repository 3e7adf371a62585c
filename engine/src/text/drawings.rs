//! What glyphs look like, remembered for each face, and the shapes that runs of them make.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use kurbo::{Affine, Point, Rect};

use super::color;
use super::face::{Face, Variant};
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

#[derive(Default)]
struct Known {
    outlines: HashMap<u32, Path>,
    /// None if the face has no colour glyphs.
    colored: Option<HashMap<Colored, Option<Shape>>>,
}

/// By the file's id.
#[derive(Default)]
pub(super) struct Drawings(Mutex<HashMap<(u64, Variant), Known>>);

impl Drawings {
    /// The outlines of all the runs, as one path.
    pub(super) fn path(&self, runs: &[Run]) -> Path {
        let placed = |run: &Run| self.with(&run.face, |known| known.placed(&run.face, &run.glyphs));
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
        let (Run { face, size, .. }, foreground) = (run, paint.as_color().unwrap_or(Color::BLACK));
        let placed = self.with(face, |known| {
            let Some(colored) = &mut known.colored else { return known.placed(face, &run.glyphs) };
            if colored.len() > MOST_COLORED {
                colored.clear();
            }
            let mut plain = Vec::new();
            for &(id, origin) in &run.glyphs {
                let key = (id, foreground.to_rgba8().to_u8_array());
                match colored.entry(key).or_insert_with(|| color::glyph(face, id, foreground)) {
                    Some(shape) => shapes.push(
                        shape
                            .clone()
                            .transform(Affine::scale(*size).then_translate(origin.to_vec2())),
                    ),
                    None => plain.push((id, origin)),
                }
            }
            known.placed(face, &plain)
        });
        let letters = (!placed.is_empty()).then(|| Path::of_glyphs(Glyphs { size: *size, placed }));
        let paths = letters.into_iter().chain(run.lines.iter().copied().map(Path::from));
        shapes.extend(paths.map(|path| Shape::new(path).fill(paint.clone())));
    }

    fn with<T>(&self, face: &Face, work: impl FnOnce(&mut Known) -> T) -> T {
        let mut faces = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (face.file.id(), face.variant.clone());
        if faces.len() >= MOST_FACES && !faces.contains_key(&key) {
            faces.clear();
        }
        let new = || Known {
            colored: face.tables().filter(color::has_colors).map(|_| HashMap::new()),
            ..Known::default()
        };
        work(faces.entry(key).or_insert_with(new))
    }
}

impl Known {
    /// The outline of each glyph that has one, with its origin.
    fn placed(&mut self, face: &Face, glyphs: &[(u32, Point)]) -> Vec<(Path, Point)> {
        let mut placed = Vec::with_capacity(glyphs.len());
        for &(id, origin) in glyphs {
            let outline = self
                .outlines
                .entry(id)
                .or_insert_with(|| face.outline(id).unwrap_or_default().into());
            if outline.point_count() > 0 {
                placed.push((outline.clone(), origin));
            }
        }
        placed
    }
}
