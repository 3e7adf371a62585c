//! A floating panel that shows the last swatch pointed at. Dragging it sets one transform.

use runslice::kurbo::{Circle, Point, Rect, RoundedRect, Size, Vec2};
use runslice::{Align, Error, NodeId, Scene, Shape};

use crate::palette::{MOST_CHROMA, Swatch};
use crate::theme::{self, Card, Fonts, label};

const SIZE: Size = Size::new(280.0, 344.0);
const PADDING: f64 = 20.0;
const INNER_WIDTH: f64 = SIZE.width - 2.0 * PADDING;
/// Each gauge's name, its greatest value and its decimal places, in the order of [`Swatch::oklch`].
const GAUGES: [(&str, f32, usize); 3] =
    [("Lightness", 1.0, 2), ("Chroma", MOST_CHROMA, 3), ("Hue", 360.0, 0)];

struct Gauge {
    value: NodeId,
    bar: NodeId,
    track: Rect,
}

pub(crate) struct Inspector {
    group: NodeId,
    sample: NodeId,
    name: NodeId,
    gauges: Vec<Gauge>,
    corner: Point,
    /// Where it may go.
    area: Rect,
}

impl Inspector {
    pub(crate) fn new(scene: &mut Scene, fonts: &Fonts) -> Result<Self, Error> {
        let group = Card::new(scene, scene.root(), SIZE, 10.0)?.group;
        let mut add = |shape| scene.add(group, shape);
        add(label(fonts.sans("Inspector", 15.0), (PADDING, 15.0), theme::MUTED))?;
        for dot in 0..6 {
            let center = (246.0 + 6.0 * f64::from(dot % 3), 21.0 + 6.0 * f64::from(dot / 3));
            add(Shape::new(Circle::new(center, 1.4)).fill(theme::MUTED))?;
        }
        let sample =
            add(Shape::new(RoundedRect::new(PADDING, 46.0, SIZE.width - PADDING, 146.0, 8.0)))?;
        let name = add(label(fonts.sans("", 24.0), (PADDING, 160.0), theme::INK))?;
        let mut gauges = Vec::new();
        for ((title, ..), top) in GAUGES.into_iter().zip([204.0, 248.0, 292.0]) {
            let track = Rect::from_origin_size((PADDING, top + 22.0), (INNER_WIDTH, 6.0));
            add(label(fonts.sans(title, 14.0), (PADDING, top), theme::MUTED))?;
            add(Shape::new(track.to_rounded_rect(3.0)).fill(theme::BORDER))?;
            let value = add(label(fonts.mono("", 13.0), (PADDING, top + 1.0), theme::INK))?;
            gauges.push(Gauge { value, bar: add(Shape::new(track))?, track });
        }
        let inspector = Self { group, sample, name, gauges, corner: Point::ZERO, area: Rect::ZERO };
        inspector.show(scene, fonts, Swatch::at(0))?;
        Ok(inspector)
    }

    pub(crate) fn show(
        &self,
        scene: &mut Scene,
        fonts: &Fonts,
        swatch: Swatch,
    ) -> Result<(), Error> {
        let color = swatch.color();
        scene.edit(self.sample)?.set_fill(color)?;
        scene.edit(self.name)?.set_text(&fonts.sans(swatch.name(), 24.0))?;
        for ((gauge, (_, most, places)), value) in
            self.gauges.iter().zip(GAUGES).zip(swatch.oklch())
        {
            let text = fonts.mono(format!("{value:.places$}"), 13.0);
            scene.edit(gauge.value)?.set_text(&text.wrap(INNER_WIDTH).align(Align::End))?;
            let bar = gauge
                .track
                .with_size((INNER_WIDTH * f64::from(value / most), gauge.track.height()));
            scene.edit(gauge.bar)?.set_path(bar.to_rounded_rect(3.0))?.set_fill(color)?;
        }
        Ok(())
    }

    pub(crate) fn group(&self) -> NodeId {
        self.group
    }

    pub(crate) fn corner(&self) -> Point {
        self.corner
    }

    /// Keeps its distance from the bottom right corner of `area`, where it starts.
    pub(crate) fn resize(
        &mut self,
        scene: &mut Scene,
        area: Rect,
        scale: f64,
    ) -> Result<(), Error> {
        let from_end = match std::mem::replace(&mut self.area, area) {
            Rect::ZERO => SIZE.to_vec2() + Vec2::new(56.0, 36.0),
            old => Point::new(old.x1, old.y1) - self.corner,
        };
        self.move_to(scene, Point::new(area.x1, area.y1) - from_end, scale)
    }

    pub(crate) fn move_to(
        &mut self,
        scene: &mut Scene,
        corner: Point,
        scale: f64,
    ) -> Result<(), Error> {
        self.corner = Point::new(
            corner.x.min(self.area.x1 - SIZE.width).max(self.area.x0),
            corner.y.min(self.area.y1 - SIZE.height).max(self.area.y0),
        );
        scene.edit(self.group)?.set_transform(theme::snapped(self.corner, scale))?;
        Ok(())
    }
}
