//! What goes in a start tag.

use std::cell::Cell;
use std::fmt::{self, Display};

use roxmltree::Attribute;

use super::{NON_SCALING, Writer};
use crate::cascade::{Item, XLINK};
use crate::host::Place;
use crate::style::{
    self, Axis, Computed, Context, FilterStep, Length, Output, Property, Rgba, Surroundings,
};
use crate::value;

/// The namespaces of what a browser can show in a `foreignObject`.
const EXTENSIONS: [&str; 2] =
    ["http://www.w3.org/1999/xhtml", "http://www.w3.org/1998/Math/MathML"];

const SHAPES: [&str; 7] = ["circle", "ellipse", "line", "path", "polygon", "polyline", "rect"];

/// A computed value as usvg reads it, with what 100% is.
struct Plain<'a>(&'a Computed, f32);

impl Display for Plain<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let length = |f: &mut fmt::Formatter<'_>, length: Length| match length {
            Length { px: 0.0, share } if share != 0.0 => write!(f, "{}%", share * 100.0),
            _ => write!(f, "{}", length.of(self.1)),
        };
        match self.0 {
            Computed::Keyword(word) => f.write_str(word),
            Computed::Number(number) => number.fmt(f),
            Computed::Length(own) => length(f, *own),
            Computed::Lengths(all) => all.iter().enumerate().try_for_each(|(index, &own)| {
                f.write_str(if index == 0 { "" } else { " " })?;
                length(f, own)
            }),
            Computed::Color(color) => color.fmt(f),
            Computed::Wide(color) => Rgba::from(**color).fmt(f),
            Computed::Text(text) => f.write_str(text),
            other => f.write_str(&other.spelt().unwrap_or_default()),
        }
    }
}

/// The id of the copy that starts at this item.
fn copy_id(index: usize) -> String {
    format!("\u{f8ff}copy{index}")
}

/// The attribute that holds an element's transform.
pub(crate) fn transform_name(element: &str) -> &'static str {
    match element {
        "linearGradient" | "radialGradient" => "gradientTransform",
        "pattern" => "patternTransform",
        _ => "transform",
    }
}

impl Writer<'_> {
    /// Those that are not properties.
    pub(super) fn attributes(&mut self, index: usize) {
        let (item, originals) = (&self.tree.items[index], self.tree.items[0].end);
        let copy = item.shown.filter(|&shown| shown >= originals);
        if index == 0 {
            // A transform is written with its origin in it, and usvg would turn the root about its centre again.
            self.out.attribute("xmlns:xlink", XLINK).attribute("transform-origin", "0 0");
        } else if item.is_copy {
            self.out.attribute("id", copy_id(index));
        }
        if let Some(copy) = copy {
            self.out.attribute("href", format_args!("#{}", copy_id(copy)));
        }
        for attribute in item.node.attributes() {
            let (name, value) = (attribute.name(), attribute.value());
            match (attribute.namespace(), name) {
                (_, "href") if copy.is_some() => {}
                (Some(XLINK), "href") => _ = self.out.attribute("xlink:href", value),
                // Browsers pass every test of features.
                (Some(_), _) | (_, "style" | "class" | "requiredFeatures") => {}
                (_, "id") if index >= originals => {}
                (_, "d") if item.style.get(Property::D).is_some() => {}
                (_, "requiredExtensions")
                    if EXTENSIONS.contains(&value.trim()) && cfg!(feature = "text") => {}
                // A property that is written as an attribute, though no attribute can set it.
                _ if Property::named(name).is_some_and(|it| it.output() == Output::Style) => {}
                _ if Property::of_attribute(name, item.name()).is_some() => {}
                _ => match self.lengths(item, attribute) {
                    Some((lengths, basis)) => _ = self.out.attribute(name, Plain(&lengths, basis)),
                    None => _ = self.out.attribute(name, value),
                },
            }
        }
    }

    /// The lengths in an attribute, if they have a function or a unit that usvg does not know, or measures
    /// in another way. With them comes what 100% is.
    fn lengths(&self, item: &Item<'_>, attribute: Attribute<'_, '_>) -> Option<(Computed, f32)> {
        let axis = Axis::of_attribute(attribute.name())?;
        let is_read = |length: Result<svgtypes::Length, _>| {
            length.is_ok_and(|it| it.unit != svgtypes::LengthUnit::Ex)
        };
        if svgtypes::LengthListParser::from(attribute.value()).all(is_read) {
            return None;
        }
        let (style, root) = (&*item.style, Some(&*self.tree.items[0].style));
        let (environment, viewport, is_dependent) =
            (self.environment, item.viewport, &Cell::new(false));
        let context = Context::new(
            Surroundings { environment, parent: style, root, viewport, is_dependent },
            style,
            axis,
        );
        let values = style::substituted(attribute.value(), style, &environment.budget)?;
        let lengths = value::split(&values, ',').flatten().map(|it| style::length(it, &context));
        Some((Computed::Lengths(lengths.collect::<Option<_>>()?), context.basis))
    }

    /// Whether its filter is not in the file, of which it warns. usvg would leave the element out.
    fn lacks_filter(&self, item: &Item<'_>) -> bool {
        let Some(Computed::Filters(steps)) = item.style.get(Property::Filter) else { return false };
        let [FilterStep::Link(link)] = &steps[..] else { return false };
        let targets = self.targets.get_or_init(|| self.tree.ids());
        let is_lacking =
            link.url.trim().strip_prefix('#').is_some_and(|id| !targets.contains_key(id));
        if is_lacking {
            let message =
                format!("<{:.80}> asks for the filter {{}}, which is not in the file", item.name());
            self.environment.host.warn(Place::of(item.node), &message, &link.url);
        }
        is_lacking
    }

    pub(super) fn properties(&mut self, index: usize, omits_opacity: bool) {
        let item @ Item { style, viewport, .. } = &self.tree.items[index];
        let lacks_filter = self.lacks_filter(item);
        let (name, out, mut declarations) = (item.name(), &mut self.out, String::new());
        let is_text = matches!(name, "text" | "tspan" | "textPath");
        let is_reversed = is_text && style.keyword(Property::Direction) == "rtl";
        let is_unscaled = style.keyword(Property::VectorEffect) == "non-scaling-stroke"
            && (is_text || SHAPES.contains(&name));
        let holds_label = || {
            let mut names = self.tree.items[index..item.end].iter().map(Item::name);
            names.find(|name| matches!(*name, "text" | "foreignObject")) == Some("foreignObject")
        };
        for (property, value) in style.own() {
            let plain = Plain(value, property.axis().of(*viewport));
            match (property, property.output(), value) {
                (Property::Display, _, Computed::Keyword(word)) if *word != "none" => {}
                (Property::ClipPath, _, Computed::Shape(_)) => {
                    self.environment.host.skip(item.node, None, "clip-path", "a basic shape");
                }
                (Property::Filter, ..) if lacks_filter => {}
                (Property::TextAnchor, ..) if is_reversed => {}
                (Property::StrokeMiterlimit, ..) => {}
                (Property::Opacity, ..) if omits_opacity => {}
                (Property::Width | Property::Height, _, Computed::Keyword(_)) => {}
                (Property::D, _, Computed::Keyword(_)) => {}
                (Property::LetterSpacing | Property::WordSpacing, _, Computed::Length(length)) => {
                    out.attribute(property.name(), length.of(style.font_size()));
                }
                // A label draws its own lines.
                (Property::TextDecorationLine, ..) if holds_label() => {}
                (Property::TextDecorationLine, ..) => _ = out.attribute("text-decoration", plain),
                (_, Output::Attribute, _) => _ = out.attribute(property.name(), plain),
                (_, Output::Geometry(elements), _) if elements.contains(&name) => {
                    out.attribute(property.name(), plain);
                }
                (_, Output::Style, _) => declarations += &format!("{}:{plain};", property.name()),
                _ => {}
            }
        }
        if is_unscaled
            || style.own().iter().any(|(property, _)| *property == Property::StrokeMiterlimit)
        {
            let limit =
                style.number(Property::StrokeMiterlimit).unwrap_or(4.0).min(NON_SCALING - 1.0);
            out.attribute("stroke-miterlimit", limit + if is_unscaled { NON_SCALING } else { 0.0 });
        }
        if is_reversed {
            out.attribute(
                "text-anchor",
                match style.keyword(Property::TextAnchor) {
                    "middle" => "middle",
                    "end" => "start",
                    _ => "end",
                },
            );
        }
        if name == "text" {
            out.attribute("xml:space", "preserve");
        }
        if !declarations.is_empty() {
            out.attribute("style", declarations);
        }
    }

    pub(super) fn transform(&mut self, index: usize) {
        let Some(transform) = self.bounds.transform(index, 0) else { return };
        self.out.transform(transform_name(self.tree.items[index].name()), transform);
    }
}
