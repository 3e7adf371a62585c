//! Transforms, and the bounding boxes that `transform-box` measures them by.

use std::cell::RefCell;
use std::collections::HashMap;

use kurbo::{Affine, Point, Rect, Shape, Size, Vec2};
use svgtypes::PointsParser;

use crate::cascade::{Item, Tree};
use crate::outline::Outline;
use crate::style::{Computed, Environment, Property, transform_of};

/// What lies deeper inside a group does not count towards its box.
pub(crate) const DEEPEST: usize = 64;

/// An element whose box follows from a few of its attributes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Figure {
    Box,
    Circle,
    Ellipse,
    Line,
    Points,
    Path,
}

impl Figure {
    pub(crate) fn of(element: &str) -> Option<Self> {
        Some(match element {
            "rect" | "image" | "foreignObject" => Self::Box,
            "circle" => Self::Circle,
            "ellipse" => Self::Ellipse,
            "line" => Self::Line,
            "polygon" | "polyline" => Self::Points,
            "path" => Self::Path,
            _ => return None,
        })
    }

    /// Those attributes.
    pub(crate) fn names(self) -> &'static [&'static str] {
        match self {
            Self::Box => &["x", "y", "width", "height"],
            Self::Circle => &["cx", "cy", "r", "r"],
            Self::Ellipse => &["cx", "cy", "rx", "ry"],
            Self::Line => &["x1", "y1", "x2", "y2"],
            Self::Points => &["points"],
            Self::Path => &["d"],
        }
    }

    /// Of one that has four [`names`](Self::names), from the number for each.
    pub(crate) fn shape_box(self, number: impl FnMut(usize) -> Option<f64>) -> Option<Rect> {
        let [x, y, across, down] = std::array::from_fn(number);
        let at = Point::new(x.unwrap_or_default(), y.unwrap_or_default());
        Some(match self {
            Self::Box => Rect::from_origin_size(at, (across?, down?)),
            Self::Line => {
                Rect::from_points(at, (across.unwrap_or_default(), down.unwrap_or_default()))
            }
            _ => Rect::from_center_size(at, Size::new(across.or(down)?, down.or(across)?) * 2.0),
        })
    }

    /// Of one that has a single name, from its text.
    pub(crate) fn outline_box(self, text: &str) -> Option<Rect> {
        if let Self::Points = self {
            return PointsParser::from(text)
                .map(|it| Rect::from_points(it, it))
                .reduce(|a, b| a.union(b));
        }
        Some(Outline::parse(text).path)
            .filter(|path| path.elements().len() > 1)
            .map(|path| path.bounding_box())
    }
}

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
                let reach = if is_stroked { width / 2.0 } else { 0.0 };
                fill().inflate(reach, reach)
            }
            _ => Size::new(f64::from(*width), f64::from(*height)).to_rect(),
        }
    }

    pub(crate) fn fill_box(&self, index: usize, depth: usize) -> Option<Rect> {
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
        let own = (depth < DEEPEST && self.is_shown(index))
            .then(|| self.fill_box(index, depth + 1))??;
        let transform = self.transform(index, depth + 1).unwrap_or_default();
        Some(transform.transform_rect_bbox(own + self.offset(index)))
    }

    pub(crate) fn is_shown(&self, index: usize) -> bool {
        self.tree.items[index].style.keyword(Property::Display) != "none"
    }

    /// How far a `use` moves what it shows. Browsers leave that out of its own box.
    pub(crate) fn offset(&self, index: usize) -> Vec2 {
        let at = |name| self.number(index, name).unwrap_or_default();
        if self.tree.items[index].name() == "use" {
            Vec2::new(at("x"), at("y"))
        } else {
            Vec2::ZERO
        }
    }

    /// The items whose boxes make up that of a group or a `use`.
    pub(crate) fn members(&self, index: usize) -> impl Iterator<Item = usize> {
        let items = &self.tree.items;
        let is_group = matches!(items[index].name(), "g" | "a" | "switch" | "svg" | "symbol");
        let children = self.tree.children(index).take_while(move |_| is_group);
        children.filter(|&it| items[it].name() != "symbol").chain(items[index].shown)
    }

    /// A property or an attribute of an item, in pixels.
    pub(crate) fn number(&self, index: usize, name: &str) -> Option<f64> {
        let item = &self.tree.items[index];
        match Property::of_attribute(name, item.name()) {
            Some(it) => Some(item.style.length(it)?.resolve(it.axis().of(item.viewport).into())),
            None => first_number(item, name),
        }
    }

    fn measure(&self, index: usize, depth: usize) -> Option<Rect> {
        let item = &self.tree.items[index];
        let at = |name| self.number(index, name).unwrap_or_default();
        match (Figure::of(item.name()), item.style.get(Property::D)) {
            (Some(Figure::Path), Some(Computed::Text(data))) => Figure::Path.outline_box(data),
            (Some(figure @ (Figure::Path | Figure::Points)), _) => {
                figure.outline_box(item.node.attribute(figure.names()[0])?)
            }
            (Some(figure), _) => figure.shape_box(|at| self.number(index, figure.names()[at])),
            _ if item.name() == "text" => Some(self.text_box(index) + Vec2::new(at("x"), at("y"))),
            _ => self
                .members(index)
                .filter_map(|it| self.placed(it, depth))
                .reduce(|a, b| a.union(b)),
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

fn first_number(item: &Item<'_>, name: &str) -> Option<f64> {
    let length = svgtypes::LengthListParser::from(item.node.attribute(name)?).next()?.ok()?;
    let side = f64::from(item.viewport[usize::from(name.starts_with('y'))]);
    Some(if length.unit == svgtypes::LengthUnit::Percent {
        length.number / 100.0 * side
    } else {
        length.number
    })
}
