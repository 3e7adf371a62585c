//! The faces that the host chose, remembered with their metrics.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

#[cfg(feature = "text")]
use skrifa::{FontRef, MetadataProvider, instance::LocationRef, instance::Size};

use crate::host::{Face, Font, Host};

/// In ems. All are positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Metrics {
    pub(crate) ascent: f32,
    pub(crate) descent: f32,
    pub(crate) line_gap: f32,
    pub(crate) x_height: f32,
    pub(crate) cap_height: f32,
    /// The advance of the digit 0.
    pub(crate) zero: f32,
}

impl Metrics {
    /// For where there is no font.
    const TYPICAL: Self = Self {
        ascent: 0.9,
        descent: 0.2,
        line_gap: 0.0,
        x_height: 0.5,
        cap_height: 0.7,
        zero: 0.5,
    };

    #[cfg(feature = "text")]
    fn of(face: &Face) -> Option<Self> {
        let font = FontRef::from_index((*face.data).as_ref(), face.index).ok()?;
        let line = font.metrics(Size::unscaled(), LocationRef::default());
        let glyphs = font.glyph_metrics(Size::unscaled(), LocationRef::default());
        let (em, glyph) = (f32::from(line.units_per_em.max(1)), |it| font.charmap().map(it));
        let height = |given: Option<f32>, letter: char| {
            let measured = || Some(glyphs.bounds(glyph(letter)?)?.y_max);
            Some(given.filter(|&height| height > 0.0).or_else(measured)? / em)
        };
        let zero = glyph('0').and_then(|zero| glyphs.advance_width(zero));
        Some(Self {
            ascent: line.ascent / em,
            descent: -line.descent / em,
            line_gap: line.leading / em,
            x_height: height(line.x_height, 'x').unwrap_or(Self::TYPICAL.x_height),
            cap_height: height(line.cap_height, 'H').unwrap_or(Self::TYPICAL.cap_height),
            zero: zero.map_or(Self::TYPICAL.zero, |advance| advance / em),
        })
    }

    #[cfg(not(feature = "text"))]
    fn of(_: &Face) -> Option<Self> {
        None
    }
}

/// Some bytes of a text, and the face that draws them.
pub(crate) type Stretch = (Range<usize>, Arc<Face>);

/// What was chosen for one font.
pub(crate) struct Choice {
    pub(crate) first: Option<Arc<Face>>,
    pub(crate) metrics: Metrics,
    by_character: RefCell<HashMap<char, Option<Arc<Face>>>>,
}

pub(crate) struct Fonts<'a> {
    host: &'a dyn Host,
    choices: RefCell<HashMap<Font, Arc<Choice>>>,
}

impl<'a> Fonts<'a> {
    pub(crate) fn new(host: &'a dyn Host) -> Self {
        Self { host, choices: RefCell::default() }
    }

    pub(crate) fn choice(&self, font: &Font) -> Arc<Choice> {
        let mut choices = self.choices.borrow_mut();
        let choice = choices.entry(font.clone()).or_insert_with(|| {
            let first = self.host.face(font, None);
            let metrics = first.as_ref().and_then(Metrics::of).unwrap_or(Metrics::TYPICAL);
            Arc::new(Choice {
                first: first.map(Arc::new),
                metrics,
                by_character: RefCell::default(),
            })
        });
        choice.clone()
    }

    /// The width of `text` in ems, without kerning.
    pub(crate) fn advance(&self, font: &Font, text: &str) -> f32 {
        self.stretches(font, text)
            .into_iter()
            .map(|(range, face)| advance(&face, &text[range]))
            .sum()
    }

    /// Cuts `text` into stretches that one face draws. There are none if there is no font.
    pub(crate) fn stretches(&self, font: &Font, text: &str) -> Vec<Stretch> {
        let (choice, mut stretches) = (self.choice(font), Vec::<Stretch>::new());
        let Some(first) = &choice.first else { return stretches };
        let mut known = choice.by_character.borrow_mut();
        for (at, character) in text.char_indices() {
            let own = (!is_attached(character) && !character.is_control()).then(|| {
                let ask = || self.host.face(font, Some(character)).map(Arc::new);
                known.entry(character).or_insert_with(ask).as_ref().unwrap_or(first)
            });
            let end = at + character.len_utf8();
            match stretches.last_mut() {
                Some((range, last)) if own.is_none_or(|own| own.family == last.family) => {
                    range.end = end;
                }
                _ => stretches.push((at..end, own.unwrap_or(first).clone())),
            }
        }
        stretches
    }
}

/// The same in one face.
#[cfg(feature = "text")]
pub(crate) fn advance(face: &Face, text: &str) -> f32 {
    let Ok(font) = FontRef::from_index((*face.data).as_ref(), face.index) else { return 0.0 };
    let (glyphs, map) =
        (font.glyph_metrics(Size::new(1024.0), LocationRef::default()), font.charmap());
    let glyph =
        |it: char| map.map(it).or(map.map(' ').filter(|_| it.is_whitespace())).unwrap_or_default();
    text.chars().filter_map(|it| glyphs.advance_width(glyph(it))).sum::<f32>() / 1024.0
}

#[cfg(not(feature = "text"))]
pub(crate) fn advance(_: &Face, _: &str) -> f32 {
    0.0
}

/// Where the glyphs of `text` reach into the band between two depths below the baseline. All is in ems.
#[cfg(feature = "text")]
pub(crate) fn descenders(face: &Face, text: &str, depths: [f32; 2]) -> Vec<Range<f32>> {
    use kurbo::{BezPath, PathEl, Point};
    use skrifa::outline::pen::PathElement;

    let Ok(font) = FontRef::from_index((*face.data).as_ref(), face.index) else {
        return Vec::new();
    };
    let (mut found, mut x, mut elements) = (Vec::new(), 0.0, Vec::new());
    for character in text.chars() {
        let glyph = font.charmap().map(character).and_then(|id| font.outline_glyphs().get(id));
        glyph.and_then(|it| {
            it.draw((Size::new(1024.0), LocationRef::default()), &mut elements).ok()
        });
        let at = |x: f32, y: f32| Point::new(x.into(), (-y).into());
        let path = BezPath::from_iter(elements.drain(..).map(|element| match element {
            PathElement::MoveTo { x, y } => PathEl::MoveTo(at(x, y)),
            PathElement::LineTo { x, y } => PathEl::LineTo(at(x, y)),
            PathElement::QuadTo { cx0, cy0, x, y } => PathEl::QuadTo(at(cx0, cy0), at(x, y)),
            PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                PathEl::CurveTo(at(cx0, cy0), at(cx1, cy1), at(x, y))
            }
            PathElement::Close => PathEl::ClosePath,
        }));
        let levels = depths
            .map(|depth| f64::from(depth) * 1024.0)
            .map(|y| kurbo::Line::new((-2048.0, y), (4096.0, y)));
        let crossings = path
            .segments()
            .flat_map(|segment| levels.map(|level| segment.intersect_line(level)))
            .flatten();
        let xs = crossings.map(|crossing| x + crossing.line_t as f32 * 6.0 - 2.0);
        found.extend(xs.map(|x| x..x).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)));
        x += advance(face, character.encode_utf8(&mut [0; 4]));
    }
    found
}

/// Whether a character stays in the face of the one before it: marks, joiners, selectors and the like.
pub(crate) fn is_attached(character: char) -> bool {
    matches!(
        u32::from(character),
        0xad | 0x300..=0x36f
            | 0x200b..=0x200f
            | 0x202a..=0x202e
            | 0x2060..=0x2069
            | 0x20d0..=0x20ff
            | 0xfe00..=0xfe0f
            | 0xfeff
            | 0x1f3fb..=0x1f3ff
            | 0xe0000..=0xe01ef
    )
}
