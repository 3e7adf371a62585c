//! From the lines that cosmic-text has laid out to shapes of glyphs.
//!
//! A line is known by its glyphs, whichever buffer has it. So a keystroke in an editor makes only one line anew.

use std::sync::{Arc, PoisonError};

use iced_graphics::core::alignment::Vertical;
use iced_graphics::core::text::Alignment;
use iced_graphics::core::{self, Text};
use iced_graphics::text::cosmic_text::{self, Buffer, CacheKeyFlags, LayoutGlyph, fontdb};
use iced_graphics::text::{Cache, Version, cache, font_system};
use runslice::kurbo::{Affine, Point, Rect, TranslateScale, Vec2};
use runslice::{Color, Font, Frame, Glyph, GlyphRun, Node, Shape};
use rustc_hash::FxHashMap;

use crate::convert::{self, number, whole};
use crate::recent::Recent;

/// A line is kept for this many frames that do not use it.
const PATIENCE: u32 = 8;
/// The tangent of cosmic-text's 14°, for a family with no italic.
const SLANT: f64 = 0.25;

/// All that the glyphs of a run share. Its numbers are kept as bits, so that it can be a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Style {
    face: fontdb::ID,
    weight: fontdb::Weight,
    flags: CacheKeyFlags,
    size: u32,
    color: [u8; 4],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct StyledGlyph {
    style: Style,
    id: u16,
    at: [u32; 2],
}

/// Every glyph in view is hashed in every frame, so this takes one word that tells most of them apart.
impl std::hash::Hash for StyledGlyph {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let color = u32::from_ne_bytes(self.style.color);
        state.write_u64(u64::from(self.at[0] ^ color) << 16 | u64::from(self.id));
    }
}

impl StyledGlyph {
    /// `color` is that of the whole text, whose alpha also fades a span that has a colour of its own.
    fn new(glyph: &LayoutGlyph, color: [u8; 4]) -> Self {
        let faded =
            |[r, g, b, a]: [u8; 4]| [r, g, b, (u16::from(a) * u16::from(color[3]) / 255) as u8];
        let style = Style {
            face: glyph.font_id,
            weight: glyph.font_weight,
            flags: glyph.cache_key_flags,
            size: glyph.font_size.to_bits(),
            color: glyph.color_opt.map_or(color, |own| faded(own.as_rgba())),
        };
        let x = glyph.x + glyph.font_size * glyph.x_offset;
        let y = glyph.y - glyph.font_size * glyph.y_offset;
        Self { style, id: glyph.glyph_id, at: [x, y].map(f32::to_bits) }
    }
}

#[derive(Debug)]
struct Line {
    /// Each with its own transform, which only a colour glyph has.
    shapes: Vec<(Shape, Affine)>,
    left: f64,
    right: f64,
}

#[derive(Debug)]
pub(crate) struct PlacedLine {
    line: Arc<Line>,
    /// That of its buffer, which the rest count from.
    corner: Point,
    top: f64,
    baseline: f64,
    bottom: f64,
}

impl PlacedLine {
    /// The box that its glyphs were laid out in.
    pub(crate) fn ink(&self) -> Rect {
        Rect::new(self.line.left, self.top, self.line.right, self.bottom) + self.corner.to_vec2()
    }

    pub(crate) fn draw(&self, to_pixels: TranslateScale, frame: &mut Frame<'_>) {
        let Point { x, y } = to_pixels * self.corner;
        let scale = to_pixels.scale;
        // iced's other renderers round it so.
        let baseline = y.floor() + whole(self.baseline * scale);
        let placed = Affine::new([scale, 0.0, 0.0, scale, x, baseline]);
        for (shape, own) in &self.line.shapes {
            frame.draw(shape.clone().transform(placed * *own));
        }
    }
}

#[derive(Debug)]
struct Face {
    font: Font,
    index: u32,
    coords: Vec<i16>,
}

/// The bytes that cosmic-text has read, which need no copy.
struct File(Arc<cosmic_text::Font>);

impl AsRef<[u8]> for File {
    fn as_ref(&self) -> &[u8] {
        self.0.data()
    }
}

impl Face {
    fn load(id: fontdb::ID, weight: fontdb::Weight) -> Option<Self> {
        let mut fonts = font_system().write().unwrap_or_else(PoisonError::into_inner);
        let found = fonts.raw().get_font(id, weight)?;
        let index = fonts.raw().db().face(id)?.index;
        let axes = found.as_swash().variations();
        let coords = axes.normalized_coords([("wght", f32::from(weight.0))]).collect();
        let font =
            Font::new(File(found)).inspect_err(|error| log::warn!("a font is left out: {error}"));
        Some(Self { font: font.ok()?, index, coords })
    }
}

#[derive(Debug, Default)]
struct Faces(FxHashMap<(fontdb::ID, fontdb::Weight), Option<Face>>);

impl Faces {
    fn line(&mut self, glyphs: &[StyledGlyph], laid_out: &[LayoutGlyph]) -> Line {
        let runs = glyphs.chunk_by(|a, b| a.style == b.style);
        let shapes = runs.filter_map(|run| self.shapes(run)).flatten();
        let placed = |shape: Shape| (shape.clone(), Node::from(shape).transform());
        Line {
            shapes: shapes.map(placed).collect(),
            left: laid_out.iter().map(|it| number(it.x)).fold(f64::MAX, f64::min),
            right: laid_out.iter().map(|it| number(it.x + it.w)).fold(f64::MIN, f64::max),
        }
    }

    fn shapes(&mut self, run: &[StyledGlyph]) -> Option<Vec<Shape>> {
        let Style { face, weight, flags, size, color: [r, g, b, a] } = run[0].style;
        let face =
            self.0.entry((face, weight)).or_insert_with(|| Face::load(face, weight)).as_ref()?;
        let glyph = |it: &StyledGlyph| {
            let [x, y] = it.at.map(|bits| number(f32::from_bits(bits)) as f32);
            Glyph { id: it.id.into(), x, y }
        };
        let size = Some(number(f32::from_bits(size))).filter(|&size| size > 0.0)?;
        let mut run = GlyphRun::new(&face.font, size, run.iter().map(glyph))
            .face_index(face.index)
            .normalized_coords(&face.coords);
        if flags.contains(CacheKeyFlags::FAKE_ITALIC) {
            run = run.alter_glyphs(Vec2::ZERO, Affine::skew(-SLANT, 0.0));
        }
        if flags.contains(CacheKeyFlags::DISABLE_HINTING) {
            run = run.unhinted();
        }
        Some(run.to_shapes(Color::from_rgba8(r, g, b, a)))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Lines {
    faces: Faces,
    known: Recent<Vec<StyledGlyph>, Arc<Line>>,
    key: Vec<StyledGlyph>,
}

impl Lines {
    /// Gives `add` those of a buffer that come near `clip`.
    pub(crate) fn place(
        &mut self,
        buffer: &Buffer,
        corner: core::Point,
        color: core::Color,
        clip: Rect,
        mut add: impl FnMut(PlacedLine),
    ) {
        let corner = convert::point(corner);
        let color = convert::color(color).to_rgba8().to_u8_array();
        for run in buffer.layout_runs() {
            let (top, height) = (number(run.line_top), number(run.line_height));
            // Glyphs may reach out of their line.
            if corner.y + top - height > clip.y1 {
                return;
            }
            if corner.y + top + 2.0 * height < clip.y0 || run.glyphs.is_empty() {
                continue;
            }
            self.key.clear();
            self.key.extend(run.glyphs.iter().map(|glyph| StyledGlyph::new(glyph, color)));
            let line =
                self.known.get(&self.key[..], || self.faces.line(&self.key, run.glyphs).into());
            add(PlacedLine {
                line,
                corner,
                top,
                baseline: number(run.line_y),
                bottom: top + height,
            });
        }
    }

    pub(crate) fn end_frame(&mut self) {
        self.known.end_frame(|_, idle| idle <= PATIENCE);
    }
}

/// Lays out the texts that come as plain strings.
#[derive(Debug, Default)]
pub(crate) struct Strings {
    cache: Cache,
    /// That of the fonts, since one that is loaded later may suit a text better.
    version: Version,
}

impl Strings {
    /// Its buffer, and the corner of that when the text is aligned to `at`.
    pub(crate) fn lay_out(
        &mut self,
        text: &Text,
        at: core::Point,
    ) -> Option<(&Buffer, core::Point)> {
        let line_height = text.line_height.to_absolute(text.size).0;
        if !(text.size.0 > 0.0 && (text.size.0 + line_height).is_finite()) {
            return None;
        }
        let mut fonts = font_system().write().unwrap_or_else(PoisonError::into_inner);
        if self.version != fonts.version() {
            *self = Self { cache: Cache::new(), version: fonts.version() };
        }
        let key = cache::Key {
            content: &text.content,
            size: text.size.0,
            line_height,
            font: text.font,
            bounds: text.bounds,
            shaping: text.shaping,
            align_x: text.align_x,
        };
        let (_, entry) = self.cache.allocate(fonts.raw(), key);
        let size = entry.min_bounds;
        let left = match text.align_x {
            Alignment::Center => size.width / 2.0,
            Alignment::Right => size.width,
            Alignment::Default | Alignment::Left | Alignment::Justified => 0.0,
        };
        let above = match text.align_y {
            Vertical::Top => 0.0,
            Vertical::Center => size.height / 2.0,
            Vertical::Bottom => size.height,
        };
        Some((&entry.buffer, core::Point::new(at.x - left, at.y - above)))
    }

    pub(crate) fn end_frame(&mut self) {
        self.cache.trim();
    }
}
