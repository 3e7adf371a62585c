//! Text for scenes of your own: shaped and wrapped by parley, and outlined by skrifa.

mod along;
mod caret;
mod color;
mod drawings;
mod ellipsis;
mod face;
mod families;
mod font;
mod glyphs;
mod label;
mod layout;
mod memo;
mod metrics;
mod run;
mod span;

use std::borrow::Cow;
use std::ops::{Bound, Range, RangeBounds};
use std::panic::{RefUnwindSafe, UnwindSafe};

use kurbo::{Point, Size};

use self::along::Track;
pub use self::caret::{Affinity, TextPosition};
use self::ellipsis::Elided;
pub use self::font::Font;
pub use self::glyphs::{Glyph, GlyphRun};
pub(crate) use self::memo::Memo;
pub use self::metrics::LineMetrics;
use self::run::Run;
pub use self::span::Span;
#[cfg(feature = "svg")]
pub(crate) use self::{
    color::SvgGlyphs,
    drawings::{Drawings, Drawn},
    face::{Face, Variant},
};
use crate::{Paint, Path, Shape};

/// parley holds 65,535 stretches of one style. Each span, and as many emoji, can add two.
const MOST_SPANS: usize = 16_000;

/// Where lines lie in a text's box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// At the side where its script starts.
    #[default]
    Start,
    /// In the middle.
    Center,
    /// At the side where its script ends.
    End,
    /// Spaced out to both sides.
    Justify,
}

/// A string with its font and size, for [`Shape::text`] or, in several colours, [`to_shapes`](Self::to_shapes).
///
/// Its box has its top left corner at the origin, and is as wide as the wrapping width or else as
/// the longest line. A character that no font has shows as the font's box for that.
///
/// ```
/// use runslice::{Align, Color, Font, Scene, Shape, Text};
///
/// # let font_file = epaint_default_fonts::UBUNTU_LIGHT;
/// let font = Font::new(font_file)?;
/// let text = Text::new("Wrapped and centred", &font, 16.0).wrap(90.0).align(Align::Center);
/// assert!(text.measure().height > 32.0);
///
/// let mut scene = Scene::new();
/// let label = scene.add(scene.root(), Shape::text(&text).fill(Color::WHITE))?;
/// scene.edit(label)?.set_text(&Text::new("Changed", &font, 16.0))?;
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    string: String,
    font: Font,
    size: f64,
    align: Align,
    wrap: Option<f64>,
    line_height: Option<f32>,
    max_lines: Option<usize>,
    ellipsis: Cow<'static, str>,
    spans: Vec<(Range<usize>, Span)>,
    /// The path that it runs along, and how far it is moved on that.
    track: Option<(Path, f64)>,
}

// It only ever clones the paints of its spans.
impl UnwindSafe for Text {}
impl RefUnwindSafe for Text {}

impl Text {
    /// `string` at `size` units to the em. A newline starts a new line, and a tab is a space.
    pub fn new(string: impl Into<String>, font: &Font, size: f64) -> Self {
        Self {
            string: string.into(),
            font: font.clone(),
            size,
            align: Align::Start,
            wrap: None,
            line_height: None,
            max_lines: None,
            ellipsis: "…".into(),
            spans: Vec::new(),
            track: None,
        }
    }

    /// Sets the alignment.
    #[must_use]
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Breaks lines at `width`: between words, or inside one that is wider than that.
    #[must_use]
    pub fn wrap(self, width: f64) -> Self {
        Self { wrap: Some(width), ..self }
    }

    /// Sets the distance between lines, as a multiple of the size. Otherwise the font decides.
    #[must_use]
    pub fn line_height(self, multiple: f32) -> Self {
        Self { line_height: Some(multiple), ..self }
    }

    /// Shows at most so many lines, and at least one. If that leaves anything out, the last line holds as many
    /// characters as fit before an [ellipsis](Self::ellipsis), which the carets take for all that is left out.
    ///
    /// ```
    /// # use runslice::{Font, Text};
    /// # let font = Font::new(epaint_default_fonts::UBUNTU_LIGHT)?;
    /// let cell = Text::new("A name too long for its column", &font, 14.0).wrap(100.0).max_lines(1);
    /// assert!(cell.measure().width <= 100.0 && cell.lines().len() == 1);
    /// # Ok::<(), runslice::Error>(())
    /// ```
    #[must_use]
    pub fn max_lines(self, count: usize) -> Self {
        Self { max_lines: Some(count.max(1)), ..self }
    }

    /// Sets what stands for the part that [`max_lines`](Self::max_lines) leaves out. It is "…" at first, and may be empty.
    #[must_use]
    pub fn ellipsis(self, ellipsis: impl Into<String>) -> Self {
        Self { ellipsis: ellipsis.into().into(), ..self }
    }

    /// Bends it along `path`, on which its first baseline then lies. Its alignment puts it at the start, the
    /// middle or the end of the path, and `offset` moves it on from there.
    ///
    /// It goes round a closed path, and what runs off an open one is left out. [`measure`](Self::measure) and
    /// the carets are still those of the straight text.
    ///
    /// ```
    /// # use runslice::{Align, Font, Shape, Text};
    /// # let font = Font::new(epaint_default_fonts::UBUNTU_LIGHT)?;
    /// use runslice::kurbo::QuadBez;
    ///
    /// let arch = QuadBez::new((0.0, 80.0), (100.0, 0.0), (200.0, 80.0));
    /// let banner = Shape::text(&Text::new("Welcome", &font, 24.0).align(Align::Center).along(arch, 0.0));
    /// # Ok::<(), runslice::Error>(())
    /// ```
    #[must_use]
    pub fn along(self, path: impl Into<Path>, offset: f64) -> Self {
        Self { track: Some((path.into(), offset)), ..self }
    }

    /// Styles some bytes of the string, or with `..` all. Where spans overlap, the later one wins.
    /// Only the first 16,000 count.
    ///
    /// ```
    /// # use runslice::{Color, Font, Scene, Span, Text};
    /// # let (font, mut scene) = (Font::new(epaint_default_fonts::UBUNTU_LIGHT)?, Scene::new());
    /// let link = Span::new().underline().paint(Color::from_rgb8(0, 80, 200));
    /// let text = Text::new("See the manual", &font, 16.0).span(..3, Span::new().weight(700)).span(8.., link);
    /// for shape in text.to_shapes(Color::BLACK) {
    ///     scene.add(scene.root(), shape)?;
    /// }
    /// # Ok::<(), runslice::Error>(())
    /// ```
    #[must_use]
    pub fn span(mut self, bytes: impl RangeBounds<usize>, span: Span) -> Self {
        let range = self.whole_characters(bytes);
        self.spans
            .extend((!range.is_empty() && self.spans.len() < MOST_SPANS).then_some((range, span)));
        self
    }

    /// The size that the lines take up.
    pub fn measure(&self) -> Size {
        if let Some(Elided { text, .. }) = self.elided() {
            return text.measure();
        }
        // Spaces at the end of a line take no room in a layout.
        let label = if self.string.ends_with(' ') { None } else { self.label() };
        label.map_or_else(|| self.size_of(&self.layout()), |label| label.size)
    }

    /// The outlines of the glyphs, to fill by the non-zero rule. Most emoji have none.
    ///
    /// Where they are of one size, filled in one colour, upright, anti-aliased by area and at most 48 px to
    /// the em, each glyph is drawn at the nearest quarter of a pixel.
    pub fn to_path(&self) -> Path {
        match self.track() {
            Some(track) => self.font.0.drawings.path_along(&self.runs(), &track),
            None => self.font.0.drawings.path(&self.runs()),
        }
    }

    /// All of it: in `paint` or those of its spans, with their lines, and with colour glyphs such as emoji.
    ///
    /// Some of the shapes have transforms, so move them by a group.
    pub fn to_shapes(&self, paint: impl Into<Paint>) -> Vec<Shape> {
        self.shapes(&self.runs(), &paint.into())
    }

    /// Its glyphs where they lie in straight lines: a run for each stretch of one face and style, from left to right in each line.
    pub fn glyph_runs(&self) -> Vec<GlyphRun> {
        self.runs().into_iter().map(|run| GlyphRun::of(&self.font, run)).collect()
    }

    pub(crate) fn shapes(&self, runs: &[Run], paint: &Paint) -> Vec<Shape> {
        let mut shapes = Vec::new();
        let drawings = &self.font.0.drawings;
        let track = self.track();
        for run in runs {
            let own = run.span.and_then(|span| self.spans[span].1.paint.as_ref());
            match &track {
                Some(track) => drawings.shapes_along(run, own.unwrap_or(paint), track, &mut shapes),
                None => drawings.shapes(run, own.unwrap_or(paint), &mut shapes),
            }
        }
        shapes
    }

    fn track(&self) -> Option<Track> {
        let (path, offset) = self.track.as_ref()?;
        if let Some(Elided { text, .. }) = self.elided() {
            return text.track();
        }
        let layout = self.layout();
        let share = match (self.align, layout.is_rtl()) {
            (Align::Center, _) => 0.5,
            (Align::End, false) | (Align::Start | Align::Justify, true) => 1.0,
            _ => 0.0,
        };
        let width = self.wrap.filter(|it| it.is_finite()).unwrap_or(self.size_of(&layout).width);
        let baseline = f64::from(layout.lines().next()?.metrics().baseline) * self.scale();
        Some(Track::new(path, Point::new(share * width, baseline), |length| {
            share * length + offset
        }))
    }

    fn whole_characters(&self, bytes: impl RangeBounds<usize>) -> Range<usize> {
        let at = |bound: Bound<&usize>, is_end: bool| match bound {
            Bound::Included(&at) => at.saturating_add(is_end.into()),
            Bound::Excluded(&at) => at.saturating_add((!is_end).into()),
            Bound::Unbounded => usize::from(is_end) * self.string.len(),
        };
        let (start, end) = (at(bytes.start_bound(), false), at(bytes.end_bound(), true));
        if start >= end {
            return 0..0;
        }
        self.string.floor_char_boundary(start)..self.string.ceil_char_boundary(end)
    }

    fn size_of(&self, layout: &parley::Layout<Option<usize>>) -> Size {
        let width = if self.string.is_empty() { 0.0 } else { layout.width() };
        Size::new(width.into(), layout.height().into()) * self.scale()
    }
}
