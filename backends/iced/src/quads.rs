//! A quad as a shadow, a fill and a border.

use iced_graphics::core::border::Radius;
use iced_graphics::core::renderer::Quad;
use iced_graphics::core::{Background, Gradient, Rectangle};
use runslice::kurbo::{self, Affine, Rect, RoundedRect, RoundedRectRadii, TranslateScale, Vec2};
use runslice::{Color, FillRule, Filter, Frame, Paint, Path, Shape};

use crate::convert::{self, number, snapped};
use crate::recent::Recent;

/// iced's shadow has half of its colour's alpha up to the box's edge, and fades out over the blur radius. A box that is
/// grown by the first share of that radius, and blurred with the second as its deviation, is within 5% of that.
const SHADOW_GROWTH: f64 = 0.35;
const SHADOW_DEVIATION: f64 = 0.25;

/// An outline is kept for this many frames that do not use it.
const PATIENCE: u32 = 8;
const TOLERANCE: f64 = 0.01;

/// The paths of boxes at the origin, by the bits of their sizes and radii.
#[derive(Debug, Default)]
pub(crate) struct Outlines(Recent<[u64; 6], Path>);

impl Outlines {
    pub(crate) fn end_frame(&mut self) {
        self.0.end_frame(|_, idle| idle <= PATIENCE);
    }

    /// `shown` is what its layer lets through.
    pub(crate) fn draw(
        &mut self,
        quad: &Quad,
        background: &Background,
        to_pixels: TranslateScale,
        shown: Rect,
        frame: &mut Frame<'_>,
    ) {
        let scale = to_pixels.scale;
        let exact = to_pixels * convert::rect(quad.bounds);
        // A thin rule must not round to nothing.
        let rect =
            Some(snapped(exact)).filter(|it| quad.snap && !it.is_zero_area()).unwrap_or(exact);
        if rect.is_zero_area() {
            return;
        }
        let outline = rounded(rect, quad.border.radius, scale);

        let color = convert::color(quad.shadow.color);
        if is_visible(color) {
            let blur = number(quad.shadow.blur_radius).max(0.0) * scale;
            let offset =
                Vec2::new(number(quad.shadow.offset.x), number(quad.shadow.offset.y)) * scale;
            if (rect + offset).inflate(2.0 * blur, 2.0 * blur).overlaps(shown) {
                frame.draw(self.shadow(outline + offset, blur, color));
            }
        }
        if !rect.overlaps(shown) {
            return;
        }
        if let Some(paint) = paint(background, rect) {
            frame.draw(self.shape(outline).fill(paint));
        }
        let color = convert::color(quad.border.color);
        let width = (number(quad.border.width) * scale).min(rect.size().min_side() / 2.0);
        if width > 0.0 && is_visible(color) {
            frame.draw(self.border(outline, width, color));
        }
    }

    fn shadow(&mut self, outline: RoundedRect, blur: f64, color: Color) -> Shape {
        let growth = SHADOW_GROWTH * blur;
        let grown = resized(outline, growth, |radius| radius + growth);
        let shape = self.shape(grown).fill(color.multiply_alpha(0.5));
        if blur > 0.0 {
            shape.filter(Filter::blur((SHADOW_DEVIATION * blur) as f32))
        } else {
            shape
        }
    }

    /// It lies within the outline.
    fn border(&mut self, outline: RoundedRect, width: f64, color: Color) -> Shape {
        let inset = |by: f64| resized(outline, -by, |radius| (radius - by).max(0.0));
        if corners(outline).iter().all(|&radius| radius == 0.0 || radius > width / 2.0) {
            return self.shape(inset(width / 2.0)).stroke(width, color);
        }
        // No stroke has a corner that is rounder than none and sharper than its pen.
        let sides = [outline, inset(width)].into_iter();
        let ring: Path = sides.flat_map(|it| kurbo::Shape::into_path(it, TOLERANCE)).collect();
        Shape::new(ring).fill_rule(FillRule::EvenOdd).fill(color)
    }

    fn shape(&mut self, outline: RoundedRect) -> Shape {
        let size = outline.rect().size();
        let [a, b, c, d] = corners(outline);
        let new = || match [a, b, c, d] == [0.0; 4] {
            true => size.to_rect().into(),
            false => size.to_rounded_rect(outline.radii()).into(),
        };
        let path = self.0.get(&[size.width, size.height, a, b, c, d].map(f64::to_bits), new);
        Shape::new(path).transform(Affine::translate(outline.origin().to_vec2()))
    }
}

/// kurbo keeps each radius within half of the shorter side, as iced does.
pub(crate) fn rounded(rect: Rect, radius: Radius, scale: f64) -> RoundedRect {
    let [a, b, c, d] = <[f32; 4]>::from(radius).map(|radius| number(radius).max(0.0) * scale);
    rect.to_rounded_rect((a, b, c, d))
}

fn corners(outline: RoundedRect) -> [f64; 4] {
    let RoundedRectRadii { top_left, top_right, bottom_right, bottom_left } = outline.radii();
    [top_left, top_right, bottom_right, bottom_left]
}

fn resized(outline: RoundedRect, growth: f64, radius: impl Fn(f64) -> f64) -> RoundedRect {
    let [a, b, c, d] = corners(outline).map(radius);
    outline.rect().inflate(growth, growth).to_rounded_rect((a, b, c, d))
}

fn is_visible(color: Color) -> bool {
    color.components[3] > 0.0
}

/// For a box of this size at the origin.
fn paint(background: &Background, rect: Rect) -> Option<Paint> {
    match background {
        Background::Color(color) => {
            Some(convert::color(*color)).filter(|&it| is_visible(it)).map(Paint::from)
        }
        Background::Gradient(Gradient::Linear(linear)) => {
            let bounds = Rectangle::with_size([rect.width() as f32, rect.height() as f32].into());
            let (start, end) = linear.angle.to_distance(&bounds);
            Some(convert::gradient(start, end, &linear.stops))
        }
    }
}
