//! Colour glyphs. Each becomes a box that is filled with a drawing or an image, one unit to the em.

use kurbo::{Affine, Point, Rect};
use peniko::{ColorStop, Compose, Extend, Gradient, Mix};
use skrifa::color::{self, Brush, ColorPainter, CompositeMode, Transform};
use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::BoundingBox;
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::face::Face;
use crate::{BlendMode, Color, GradientPaint, Group, NodeId, Paint, Path, Pattern, Scene, Shape};

/// No glyph is taken to reach farther, in ems.
const FARTHEST: Rect = Rect::new(-4.0, -4.0, 4.0, 4.0);
/// The palette's entry that stands for the text's colour.
const FOREGROUND: u16 = 0xffff;

/// Draws the element for a glyph in a font's SVG document, in the font's units.
pub(crate) type SvgGlyphs = fn(document: &[u8], glyph: u32, foreground: Color) -> Option<Scene>;

pub(super) fn glyph(
    face: &Face,
    id: u32,
    foreground: Color,
    svg: Option<SvgGlyphs>,
) -> Option<Shape> {
    let (font, id) = (face.tables()?, GlyphId::new(id));
    let em = f64::from(font.metrics(Size::unscaled(), LocationRef::default()).units_per_em.max(1));
    let Some(layers) = font.color_glyphs().get(id) else {
        let drawn = || {
            let scene = svg?(font.svg().ok()?.glyph_data(id).ok()??, id.to_u32(), foreground)?;
            boxed(scene, Affine::scale(1.0 / em))
        };
        return drawn().or_else(|| bitmap(&font, id, em));
    };
    let (palettes, mut scene) = (font.color_palettes(), Scene::new());
    let (palette, root) = (palettes.get(0), scene.root());
    let from_units = Affine::scale_non_uniform(1.0 / em, -1.0 / em);
    let top = scene.add(root, Group::new().transform(from_units)).ok();
    let colors = palette.as_ref().map_or(&[][..], |palette| palette.colors());
    let mut painter = Painter { face, from_units, colors, foreground, scene, open: vec![top] };
    layers.paint(LocationRef::new(&face.location()), &mut painter).ok()?;

    boxed(painter.scene, Affine::IDENTITY)
}

/// A box that shows a scene, which `to_ems` brings to size.
fn boxed(mut scene: Scene, to_ems: Affine) -> Option<Shape> {
    let root = scene.root();
    let ink = to_ems.transform_rect_bbox(scene.bounds(root).ok()??).intersect(FARTHEST);
    // A margin keeps the next tile from showing at the sides.
    let tile = ink.inflate(0.25, 0.25);
    scene.edit(root).ok()?.set_transform(to_ems.then_translate(-tile.origin().to_vec2())).ok()?;
    Some(Shape::new(ink.inflate(0.125, 0.125)).fill(Pattern::new(scene, tile)))
}

#[cfg(feature = "images")]
fn bitmap(font: &FontRef<'_>, id: GlyphId, em: f64) -> Option<Shape> {
    use skrifa::bitmap::{BitmapData, Origin};

    let glyph = font.bitmap_strikes().glyph_for_size(Size::unscaled(), id)?;
    let BitmapData::Png(file) = glyph.data else { return None };
    let image = crate::Image::decode(file, &crate::Limits::default()).ok()?;
    let above = if glyph.placement_origin == Origin::TopLeft { 0.0 } else { image.height() as f32 };
    let [x, y] = [glyph.ppem_x, glyph.ppem_y].map(|pixels| 1.0 / f64::from(pixels.max(1.0)));
    let left = f64::from(glyph.bearing_x) / em + f64::from(glyph.inner_bearing_x) * x;
    let top = -f64::from(glyph.bearing_y) / em - f64::from(glyph.inner_bearing_y + above) * y;
    let (placed, size) =
        (Affine::new([x, 0.0, 0.0, y, left, top]), [image.width(), image.height()].map(f64::from));
    let rect = Rect::from_origin_size((left, top), (size[0] * x, size[1] * y));
    Some(Shape::new(rect).fill(crate::ImagePaint::new(image).transform(placed)))
}

#[cfg(not(feature = "images"))]
fn bitmap(_: &FontRef<'_>, _: GlyphId, _: f64) -> Option<Shape> {
    None
}

/// Builds a scene from a `COLR` table, in the font's units. What the scene refuses is left out.
struct Painter<'a> {
    face: &'a Face,
    from_units: Affine,
    colors: &'a [color::Color],
    foreground: Color,
    scene: Scene,
    open: Vec<Option<NodeId>>,
}

impl Painter<'_> {
    fn add(&mut self, node: impl Into<crate::Node>) -> Option<NodeId> {
        self.scene.add((*self.open.last()?)?, node).ok()
    }

    fn push(&mut self, group: Group) {
        let id = self.add(group);
        self.open.push(id);
    }

    fn outline(&self, glyph: GlyphId) -> Path {
        (self.from_units.inverse()
            * self.face.describe().own_outline(glyph.to_u32()).unwrap_or_default())
        .into()
    }

    fn color(&self, index: u16, alpha: f32) -> Color {
        let own = self.colors.get(usize::from(index)).filter(|_| index != FOREGROUND);
        let own = own.map(|it| Color::from_rgba8(it.red(), it.green(), it.blue(), it.alpha()));
        own.unwrap_or(self.foreground).multiply_alpha(alpha)
    }

    fn paint(&self, brush: Brush<'_>, transform: Affine) -> Paint {
        let point = |at: skrifa::raw::types::Point<f32>| Point::new(at.x.into(), at.y.into());
        let (mut gradient, stops, extend, turn) = match brush {
            Brush::Solid { palette_index, alpha } => {
                return self.color(palette_index, alpha).into();
            }
            Brush::LinearGradient { p0, p1, color_stops, extend } => {
                (Gradient::new_linear(point(p0), point(p1)), color_stops, extend, Affine::IDENTITY)
            }
            Brush::RadialGradient { c0, r0, c1, r1, color_stops, extend } => {
                let cone = Gradient::new_two_point_radial(point(c0), r0, point(c1), r1);
                (cone, color_stops, extend, Affine::IDENTITY)
            }
            // Its angles go clockwise, and y points up.
            Brush::SweepGradient { c0, start_angle, end_angle, color_stops, extend } => {
                let fan = Gradient::new_sweep(
                    Point::ZERO,
                    start_angle.to_radians(),
                    end_angle.to_radians(),
                );
                (fan, color_stops, extend, Affine::FLIP_Y.then_translate(point(c0).to_vec2()))
            }
        };
        let stop = |it: &color::ColorStop| {
            ColorStop::from((it.offset.clamp(0.0, 1.0), self.color(it.palette_index, it.alpha)))
        };
        gradient.stops.extend(stops.iter().map(stop));
        gradient.extend = match extend {
            color::Extend::Repeat => Extend::Repeat,
            color::Extend::Reflect => Extend::Reflect,
            _ => Extend::Pad,
        };
        GradientPaint::new(gradient, transform * turn).into()
    }
}

impl ColorPainter for Painter<'_> {
    fn push_transform(&mut self, transform: Transform) {
        self.push(Group::new().transform(affine(transform)));
    }

    fn pop_transform(&mut self) {
        self.open.pop();
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        self.push(Group::new().clip(self.outline(glyph)));
    }

    fn push_clip_box(&mut self, BoundingBox { x_min, y_min, x_max, y_max }: BoundingBox) {
        self.push(Group::new().clip(Rect::new(
            x_min.into(),
            y_min.into(),
            x_max.into(),
            y_max.into(),
        )));
    }

    fn pop_clip(&mut self) {
        self.open.pop();
    }

    fn fill(&mut self, brush: Brush<'_>) {
        let everywhere =
            self.from_units.inverse().transform_rect_bbox(FARTHEST.scale_from_origin(64.0));
        self.add(Shape::new(everywhere).fill(self.paint(brush, Affine::IDENTITY)));
    }

    fn fill_glyph(&mut self, glyph: GlyphId, transform: Option<Transform>, brush: Brush<'_>) {
        self.add(
            Shape::new(self.outline(glyph))
                .fill(self.paint(brush, transform.map(affine).unwrap_or_default())),
        );
    }

    fn push_layer(&mut self, mode: CompositeMode) {
        self.push(Group::new().isolated().blend(blend(mode)));
    }

    fn pop_layer(&mut self) {
        self.open.pop();
    }
}

fn affine(Transform { xx, yx, xy, yy, dx, dy }: Transform) -> Affine {
    Affine::new([xx, yx, xy, yy, dx, dy].map(f64::from))
}

fn blend(mode: CompositeMode) -> BlendMode {
    macro_rules! named {
        ($($operator:ident)*; $($mix:ident)*) => {
            match mode {
                $(CompositeMode::$operator => Compose::$operator.into(),)*
                $(CompositeMode::$mix => Mix::$mix.into(),)*
                CompositeMode::Src => Compose::Copy.into(),
                CompositeMode::HslHue => Mix::Hue.into(),
                CompositeMode::HslSaturation => Mix::Saturation.into(),
                CompositeMode::HslColor => Mix::Color.into(),
                CompositeMode::HslLuminosity => Mix::Luminosity.into(),
                _ => BlendMode::default(),
            }
        };
    }
    named!(
        Clear Dest DestOver SrcIn DestIn SrcOut DestOut SrcAtop DestAtop Xor Plus;
        Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Multiply
    )
}
