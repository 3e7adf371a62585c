//! Transforms, and the bounding boxes that `transform-box` measures them by.

use std::cell::RefCell;
use std::collections::HashMap;

use kurbo::{Affine, Point, Rect, Shape, Size};
use svgtypes::PointsParser;

use crate::cascade::{Item, Tree};
use crate::path_data;
use crate::style::{Computed, Environment, Property, transform_of};

/// What lies deeper inside a group does not count towards its box.
const DEEPEST: usize = 64;

pub(crate) struct Bounds<'a> {
    tree: &'a Tree<'a>,
    environment: &'a Environment<'a>,
    known: RefCell<HashMap<usize, Option<Rect>>>,
}

impl<'a> Bounds<'a> {
    pub(crate) fn new(tree: &'a Tree<'a>, environment: &'a Environment<'a>) -> Self {
        Self { tree, environment, known: RefCell::default() }
    }

    /// `depth` is how far it lies inside the element that is being measured.
    pub(crate) fn transform(&self, index: usize, depth: usize) -> Option<Affine> {
        let pivot = if index == 0 { 0.5 } else { 0.0 };
        transform_of(&self.tree.items[index].style, pivot, || self.reference(index, depth))
    }

    /// The box that an item's transforms are measured by.
    pub(crate) fn reference(&self, index: usize, depth: usize) -> Rect {
        let Item { style, viewport: [width, height], .. } = &self.tree.items[index];
        let fill = || self.fill_box(index, depth).unwrap_or_default();
        match style.keyword(Property::TransformBox) {
            "fill-box" | "content-box" if index > 0 => fill(),
            "stroke-box" | "border-box" if index > 0 => {
                let is_stroked =
                    !matches!(style.get(Property::Stroke), None | Some(Computed::Keyword("none")));
                let width = style.length(Property::StrokeWidth).map_or(1.0, |it| it.px);
                let reach = if is_stroked { f64::from(width) / 2.0 } else { 0.0 };
                fill().inflate(reach, reach)
            }
            _ => Size::new(f64::from(*width), f64::from(*height)).to_rect(),
        }
    }

    fn fill_box(&self, index: usize, depth: usize) -> Option<Rect> {
        if let Some(&known) = self.known.borrow().get(&index) {
            return known;
        }
        // An element that is met again inside itself has none.
        self.known.borrow_mut().insert(index, None);
        let bounds = self.measure(index, depth);
        self.known.borrow_mut().insert(index, bounds);
        bounds
    }

    /// In its parent's coordinates.
    fn placed(&self, index: usize, depth: usize) -> Option<Rect> {
        let is_shown =
            depth < DEEPEST && self.tree.items[index].style.keyword(Property::Display) != "none";
        let own = is_shown.then(|| self.fill_box(index, depth + 1))??;
        Some(self.transform(index, depth + 1).unwrap_or_default().transform_rect_bbox(own))
    }

    fn measure(&self, index: usize, depth: usize) -> Option<Rect> {
        let item = &self.tree.items[index];
        let of = |it: Property| {
            item.style.length(it).map(|own| f64::from(own.of(it.axis().of(item.viewport))))
        };
        let at = |x, y| Point::new(of(x).unwrap_or_default(), of(y).unwrap_or_default());
        let point = |x, y| Point::new(first_number(item, x), first_number(item, y));
        match item.name() {
            "rect" | "image" | "foreignObject" => Some(Rect::from_origin_size(
                at(Property::X, Property::Y),
                (of(Property::Width)?, of(Property::Height)?),
            )),
            name @ ("circle" | "ellipse") => {
                let [x, y] =
                    if name == "circle" { [Property::R; 2] } else { [Property::Rx, Property::Ry] };
                let size = Size::new(of(x).or(of(y))?, of(y).or(of(x))?) * 2.0;
                Some(Rect::from_center_size(at(Property::Cx, Property::Cy), size))
            }
            "line" => Some(Rect::from_points(point("x1", "y1"), point("x2", "y2"))),
            "polygon" | "polyline" => {
                let points = PointsParser::from(item.node.attribute("points")?);
                points.map(|it| Rect::from_points(it, it)).reduce(|a, b| a.union(b))
            }
            "path" => {
                let path = path_data::parse(match item.style.get(Property::D) {
                    Some(Computed::Text(data)) => data,
                    _ => item.node.attribute("d")?,
                })?;
                (path.elements().len() > 1).then(|| path.bounding_box())
            }
            "text" => Some(self.text_box(index) + point("x", "y").to_vec2()),
            "use" => Some(self.placed(item.shown?, depth)? + point("x", "y").to_vec2()),
            "g" | "a" | "switch" | "svg" | "symbol" => {
                let drawn =
                    self.tree.children(index).filter(|&it| self.tree.items[it].name() != "symbol");
                drawn.filter_map(|child| self.placed(child, depth)).reduce(|a, b| a.union(b))
            }
            _ => None,
        }
    }

    /// A text as one line from the origin, without kerning.
    fn text_box(&self, index: usize) -> Rect {
        let (items, fonts) =
            (&self.tree.items[index..self.tree.items[index].end], &self.environment.fonts);
        let advance = |item: &Item<'_>| {
            let words = item.node.text().filter(|_| item.node.is_text()).unwrap_or_default();
            fonts.advance(&item.style.font(), words.trim()) * item.style.font_size()
        };
        let (width, style) = (items.iter().map(advance).sum::<f32>(), &items[0].style);
        let left = match style.keyword(Property::TextAnchor) {
            "middle" => -width / 2.0,
            "end" => -width,
            _ => 0.0,
        };
        let (metrics, size) = (fonts.choice(&style.font()).metrics, style.font_size());
        let baseline = match style.keyword(Property::DominantBaseline) {
            "middle" => metrics.x_height / 2.0,
            "central" => (metrics.ascent - metrics.descent) / 2.0,
            "hanging" => 0.8 * metrics.ascent,
            _ => 0.0,
        };
        let sides = [
            left,
            (baseline - metrics.ascent) * size,
            left + width,
            (baseline + metrics.descent) * size,
        ];
        let [x0, y0, x1, y1] = sides.map(f64::from);
        Rect::new(x0, y0, x1, y1)
    }
}

fn first_number(item: &Item<'_>, name: &str) -> f64 {
    let mut lengths =
        svgtypes::LengthListParser::from(item.node.attribute(name).unwrap_or_default());
    match lengths.next() {
        Some(Ok(svgtypes::Length { number, unit: svgtypes::LengthUnit::Percent })) => {
            number / 100.0 * f64::from(item.viewport[usize::from(name.starts_with('y'))])
        }
        Some(Ok(length)) => length.number,
        _ => 0.0,
    }
}
