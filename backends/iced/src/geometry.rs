//! What a `canvas` widget draws.

use std::sync::Arc;

use iced_graphics::cache::{Cached, Group};
use iced_graphics::core::text::Wrapping;
use iced_graphics::core::{self, Radians, Rectangle, Size, Svg, Vector};
use iced_graphics::geometry::path::lyon_path::Event;
use iced_graphics::geometry::{self, Fill, LineCap, LineJoin, Style, fill, frame};
use iced_graphics::{Gradient, Image};
use runslice::kurbo::{Affine, PathEl, Point, Rect, TranslateScale};
use runslice::{Cap, FillRule, GradientPaint, Instances, Join, Paint, Path, Scene, Shape, Stroke};

use crate::convert::{self, number};

/// A cached geometry of more shapes than this is not compared shape by shape in each frame.
const MANY_SHAPES: usize = 512;

#[derive(Clone, Debug)]
pub(crate) enum Shapes {
    Loose(Arc<[Shape]>),
    Whole(Arc<Scene>),
}

impl Shapes {
    pub(crate) fn draw(&self, to_pixels: TranslateScale, frame: &mut runslice::Frame<'_>) {
        frame.push_transform(to_pixels.into());
        match self {
            Self::Loose(shapes) => shapes.iter().for_each(|shape| frame.draw(shape.clone())),
            Self::Whole(scene) => {
                frame.instances(Instances::new(scene.clone()).transforms([Affine::IDENTITY]))
            }
        }
        frame.pop();
    }

    fn gathered(&self) -> Option<Self> {
        let Self::Loose(shapes) = self else { return None };
        let mut scene = (shapes.len() > MANY_SHAPES).then(Scene::new)?;
        for shape in shapes.iter() {
            scene.add(scene.root(), shape.clone()).ok()?;
        }
        Some(Self::Whole(scene.into()))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Part {
    Shapes(Shapes, Rect),
    #[cfg_attr(not(any(feature = "image", feature = "svg")), expect(dead_code))]
    Picture(Image),
    Text {
        text: core::Text,
        at: core::Point,
        color: core::Color,
        clip: Rectangle,
    },
}

/// What a [`Frame`] has drawn. An app knows it as `canvas::Geometry<Renderer>`.
#[derive(Clone, Debug)]
pub struct Geometry(pub(crate) Arc<[Part]>);

impl Cached for Geometry {
    type Cache = Self;

    fn load(cache: &Self) -> Self {
        cache.clone()
    }

    fn cache(self, _: Group, _: Option<Self>) -> Self {
        let kept = |part: &Part| match part {
            Part::Shapes(shapes, clip) => {
                Part::Shapes(shapes.gathered().unwrap_or_else(|| shapes.clone()), *clip)
            }
            other => other.clone(),
        };
        Self(self.0.iter().map(kept).collect())
    }
}

/// What is behind an app's `canvas::Frame<Renderer>`.
#[derive(Debug)]
pub struct Frame {
    bounds: Rectangle,
    transform: Affine,
    saved: Vec<Affine>,
    /// Those that are in no part yet.
    shapes: Vec<Shape>,
    parts: Vec<Part>,
}

impl Frame {
    pub(crate) fn new(bounds: Rectangle) -> Self {
        Self {
            bounds,
            transform: Affine::IDENTITY,
            saved: Vec::new(),
            shapes: Vec::new(),
            parts: Vec::new(),
        }
    }

    fn end_shapes(&mut self) {
        if !self.shapes.is_empty() {
            let shapes = Shapes::Loose(std::mem::take(&mut self.shapes).into());
            self.parts.push(Part::Shapes(shapes, convert::rect(self.bounds)));
        }
    }

    /// iced transforms a path, and not the pen that strokes it. None if a point is not finite.
    fn path(&self, path: &geometry::Path) -> Option<Path> {
        let at = |it: geometry::path::lyon_path::math::Point| Point::new(it.x.into(), it.y.into());
        let element = |event| match event {
            Event::Begin { at: to } => Some(PathEl::MoveTo(at(to))),
            Event::Line { to, .. } => Some(PathEl::LineTo(at(to))),
            Event::Quadratic { ctrl, to, .. } => Some(PathEl::QuadTo(at(ctrl), at(to))),
            Event::Cubic { ctrl1, ctrl2, to, .. } => {
                Some(PathEl::CurveTo(at(ctrl1), at(ctrl2), at(to)))
            }
            Event::End { close, .. } => close.then_some(PathEl::ClosePath),
        };
        let mut is_finite = true;
        let elements = path.raw().iter().filter_map(element).map(|it| self.transform * it);
        let path = elements.inspect(|it| is_finite &= it.is_finite()).collect();
        is_finite.then_some(path)
    }

    fn paint(&self, style: Style) -> Paint {
        match style {
            Style::Solid(color) => convert::color(color).into(),
            Style::Gradient(Gradient::Linear(it)) => {
                match convert::gradient(it.start, it.end, &it.stops) {
                    Paint::Gradient(paint) => {
                        GradientPaint::new(paint.gradient().clone(), self.transform).into()
                    }
                    blank => blank,
                }
            }
        }
    }

    fn filled(&self, path: &geometry::Path, Fill { style, rule }: Fill) -> Option<Shape> {
        let rule = match rule {
            fill::Rule::NonZero => FillRule::NonZero,
            fill::Rule::EvenOdd => FillRule::EvenOdd,
        };
        Some(Shape::new(self.path(path)?).fill(self.paint(style)).fill_rule(rule))
    }

    fn map(&self, at: core::Point) -> core::Point {
        let Point { x, y } = self.transform * convert::point(at);
        core::Point::new(x as f32, y as f32)
    }

    /// The upright box and the turn about its middle that a box is transformed to.
    fn map_box(&self, Rectangle { x, y, width, height }: Rectangle) -> (Rectangle, Radians) {
        let [corner, right, below] =
            [(x, y), (x + width, y), (x, y + height)].map(|it| self.map(it.into()));
        Rectangle::with_vertices(corner, right, below)
    }
}

fn pen(stroke: &geometry::Stroke<'_>) -> Stroke {
    let cap = match stroke.line_cap {
        LineCap::Butt => Cap::Butt,
        LineCap::Square => Cap::Square,
        LineCap::Round => Cap::Round,
    };
    let join = match stroke.line_join {
        LineJoin::Miter => Join::Miter,
        LineJoin::Round => Join::Round,
        LineJoin::Bevel => Join::Bevel,
    };
    let pen = Stroke::new(number(stroke.width).max(0.0)).cap(cap).join(join);
    match stroke.line_dash.segments {
        [] => pen,
        lengths => pen
            .dashes(lengths.iter().map(|&it| number(it).max(0.0)), stroke.line_dash.offset as f64),
    }
}

impl frame::Backend for Frame {
    type Geometry = Geometry;

    fn width(&self) -> f32 {
        self.bounds.width
    }

    fn height(&self) -> f32 {
        self.bounds.height
    }

    fn size(&self) -> Size {
        self.bounds.size()
    }

    fn center(&self) -> core::Point {
        Rectangle::with_size(self.size()).center()
    }

    fn push_transform(&mut self) {
        self.saved.push(self.transform);
    }

    fn pop_transform(&mut self) {
        self.transform = self.saved.pop().unwrap_or_default();
    }

    fn translate(&mut self, by: Vector) {
        self.transform *= Affine::translate((f64::from(by.x), f64::from(by.y)));
    }

    fn rotate(&mut self, angle: impl Into<Radians>) {
        self.transform *= Affine::rotate(angle.into().0.into());
    }

    fn scale(&mut self, scale: impl Into<f32>) {
        self.transform *= Affine::scale(scale.into().into());
    }

    fn scale_nonuniform(&mut self, scale: impl Into<Vector>) {
        let Vector { x, y } = scale.into();
        self.transform *= Affine::scale_non_uniform(x.into(), y.into());
    }

    fn draft(&mut self, clip_bounds: Rectangle) -> Self {
        Self::new(clip_bounds)
    }

    fn paste(&mut self, mut frame: Self) {
        self.end_shapes();
        frame.end_shapes();
        self.parts.append(&mut frame.parts);
    }

    fn stroke<'a>(&mut self, path: &geometry::Path, stroke: impl Into<geometry::Stroke<'a>>) {
        let stroke = stroke.into();
        let shape =
            self.path(path).map(|it| Shape::new(it).stroke(pen(&stroke), self.paint(stroke.style)));
        self.shapes.extend(shape);
    }

    fn stroke_rectangle<'a>(
        &mut self,
        corner: core::Point,
        size: Size,
        stroke: impl Into<geometry::Stroke<'a>>,
    ) {
        self.stroke(&geometry::Path::rectangle(corner, size), stroke);
    }

    fn stroke_text<'a>(
        &mut self,
        text: impl Into<geometry::Text>,
        stroke: impl Into<geometry::Stroke<'a>>,
    ) {
        let stroke = stroke.into();
        text.into().draw_with(|glyph, _| self.stroke(&glyph, stroke));
    }

    fn fill(&mut self, path: &geometry::Path, fill: impl Into<Fill>) {
        self.shapes.extend(self.filled(path, fill.into()));
    }

    /// As in iced's other renderers it is aliased, so that the cells of a grid have no seams.
    fn fill_rectangle(&mut self, corner: core::Point, size: Size, fill: impl Into<Fill>) {
        let shape = self.filled(&geometry::Path::rectangle(corner, size), fill.into());
        self.shapes.extend(shape.map(Shape::aliased));
    }

    fn fill_text(&mut self, text: impl Into<geometry::Text>) {
        let text = text.into();
        let [scale, skew_y, skew_x, y_scale, ..] = self.transform.as_coeffs();
        if !(scale > 0.0 && [skew_x, skew_y, y_scale] == [0.0, 0.0, scale]) {
            return text.draw_with(|glyph, color| self.fill(&glyph, color));
        }
        let scale = scale as f32;
        let scaled = core::Text {
            content: text.content,
            bounds: Size::new(text.max_width * scale, f32::INFINITY),
            size: text.size * scale,
            line_height: (text.line_height.to_absolute(text.size) * scale).into(),
            font: text.font,
            align_x: text.align_x,
            align_y: text.align_y,
            shaping: text.shaping,
            wrapping: Wrapping::default(),
        };
        let at = self.map(text.position);
        self.parts.push(Part::Text { text: scaled, at, color: text.color, clip: self.bounds });
    }

    fn draw_image(&mut self, bounds: Rectangle, image: impl Into<core::Image>) {
        let (bounds, turn) = self.map_box(bounds);
        let mut image = image.into();
        image.rotation += turn;
        self.parts.push(Part::Picture(Image::Raster { image, bounds, clip_bounds: self.bounds }));
    }

    fn draw_svg(&mut self, bounds: Rectangle, svg: impl Into<Svg>) {
        let (bounds, turn) = self.map_box(bounds);
        let mut svg = svg.into();
        svg.rotation += turn;
        self.parts.push(Part::Picture(Image::Vector { svg, bounds, clip_bounds: self.bounds }));
    }

    fn into_geometry(mut self) -> Geometry {
        self.end_shapes();
        Geometry(self.parts.into())
    }
}
