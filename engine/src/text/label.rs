//! A line of plain ASCII, which needs none of parley's analysis and goes straight to the shaper.

use std::ops::Range;

use harfrust::{Direction, ShapeOptions, ShapePlan, ShaperData, UnicodeBuffer, script};
use kurbo::{Point, Size};
use skrifa::MetadataProvider;

use super::face::{Face, LAYOUT_SIZE};
use super::run::RunGlyph;

pub(super) struct Labeler {
    face: Face,
    /// In ems, below the top of a line.
    baseline: f64,
    /// In ems.
    line_height: f64,
    /// A bit for each character that it takes.
    characters: u128,
    data: ShaperData,
    plan: ShapePlan,
    buffer: Option<UnicodeBuffer>,
}

/// A line that was shaped.
pub(super) struct Label {
    pub(super) face: Face,
    pub(super) glyphs: Vec<RunGlyph>,
    /// With any spaces at its end.
    pub(super) size: Size,
}

impl Labeler {
    /// All three are parley's for a space. None for an instance other than the default.
    pub(super) fn new(face: Face, baseline: f32, line_height: f32) -> Option<Self> {
        let map = face
            .tables()
            .filter(|_| face.variant.coords.iter().all(|&coord| coord == 0))?
            .charmap();
        let characters =
            (b' '..=b'~').filter(|&it| map.map(it).is_some()).fold(0, |all, it| all | 1 << it);
        let font = harfrust::FontRef::from_index(face.file.as_ref(), face.variant.index).ok()?;
        let data = ShaperData::new(&font);
        let plan = ShapePlan::new(
            &data.shaper(&font).build(),
            Direction::LeftToRight,
            Some(script::LATIN),
            None,
            &[],
        );
        Some(Self {
            face,
            baseline: f64::from(baseline) / LAYOUT_SIZE,
            line_height: f64::from(line_height) / LAYOUT_SIZE,
            characters,
            data,
            plan,
            buffer: None,
        })
    }

    /// None unless it takes all of `line`.
    pub(super) fn shape(&mut self, line: &str, size: f64) -> Option<Label> {
        line.bytes().all(|it| it.is_ascii() && self.characters >> it & 1 == 1).then_some(())?;
        let font =
            harfrust::FontRef::from_index(self.face.file.as_ref(), self.face.variant.index).ok()?;
        let (shaper, mut buffer) =
            (self.data.shaper(&font).build(), self.buffer.take().unwrap_or_default());
        buffer.push_str(line);
        buffer.set_direction(Direction::LeftToRight);
        buffer.set_script(script::LATIN);
        let shaped = shaper.shape(buffer, ShapeOptions::new().plan(Some(&self.plan)));
        let (unit, mut x) = (size / f64::from(shaper.units_per_em()), 0.0);
        let glyphs =
            shaped.glyph_infos().iter().zip(shaped.glyph_positions()).map(|(glyph, at)| {
                let origin = (x + f64::from(at.x_offset), f64::from(at.y_offset));
                x += f64::from(at.x_advance);
                RunGlyph {
                    id: glyph.glyph_id,
                    origin: Point::new(origin.0 * unit, self.baseline * size - origin.1 * unit),
                    bytes: glyph.cluster..line.len() as u32,
                }
            });
        let mut glyphs = Vec::from_iter(glyphs);
        // A cluster ends where the next starts.
        for index in (1..glyphs.len()).rev() {
            let Range { start, end } = glyphs[index].bytes;
            let before = &mut glyphs[index - 1].bytes;
            before.end = if before.start == start { end } else { start };
        }
        self.buffer = Some(shaped.clear());
        Some(Label {
            face: self.face.clone(),
            glyphs,
            size: Size::new(x * unit, self.line_height * size),
        })
    }
}
