//! Which properties and attributes usvg reads, and which values it understands.

use std::rc::Rc;
use std::str::FromStr;

use simplecss::DeclarationTokenizer;
use svgtypes::{FilterValue, Length, LengthListParser, NumberListParser, Paint, PaintFallback};
use usvg::roxmltree::{NS_XML_URI, Node};

use super::references::{Reference, Role};
use crate::svg::warnings::quoted;

/// Where a value was written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin<'a> {
    /// On an element of this name.
    Attribute(&'a str),
    Css,
}

/// What a value means to the audit.
#[derive(Clone, Debug)]
pub(super) enum Finding<'a> {
    Display {
        is_none: bool,
    },
    Reference(Reference<'a>),
    /// A stroke that refers to nothing.
    PlainStroke,
    /// usvg may read the value, but not as a browser does.
    Dialect,
    /// The value is lost on the elements in this scope.
    Omission(Rc<str>, Scope),
}

/// The elements on which a browser would show a property.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scope {
    All,
    Root,
    /// All but `svg`, whose size in CSS is a matter of the page around it.
    Inner,
    Text,
    /// Text with white space that would otherwise collapse.
    Spaces,
}

impl Scope {
    pub(super) fn takes_in(self, element: Node<'_, '_>) -> bool {
        let is_in_text = |node: &Node<'_, '_>| {
            node.is_text() && node.ancestors().any(|ancestor| ancestor.has_tag_name("text"))
        };
        let collapses = |node: Node<'_, '_>| {
            let space = node.ancestors().find_map(|it| it.attribute((NS_XML_URI, "space")));
            let text = node.text().unwrap_or_default();
            space != Some("preserve") && (text.contains("  ") || text.trim().contains('\n'))
        };
        match self {
            Self::All => true,
            Self::Root => element.parent_element().is_none(),
            Self::Inner => !element.has_tag_name("svg"),
            Self::Text => element.descendants().any(|node| is_in_text(&node)),
            Self::Spaces => element.descendants().filter(is_in_text).any(collapses),
        }
    }
}

enum Syntax {
    /// It is read whatever it is, or shows in no still picture.
    Any,
    Display,
    Paint(Role),
    Link(Role),
    Filters,
    /// What passes the test, or one of the words.
    Value(fn(&str) -> bool, &'static str),
    /// Not read. The words, and those of [`is_neutral`], ask for what is drawn anyway.
    Unsupported(Scope, &'static str),
}

fn words(words: &'static str) -> Syntax {
    Syntax::Value(|_| false, words)
}

/// The properties of CSS that are attributes too.
fn presentation(name: &str) -> Option<Syntax> {
    use Syntax::{Any, Link, Unsupported, Value};
    Some(match name {
        "display" => Syntax::Display,
        "fill" => Syntax::Paint(Role::Fill),
        "stroke" => Syntax::Paint(Role::Stroke),
        "clip-path" => Link(Role::Clip),
        "mask" => Link(Role::Mask),
        "marker-start" | "marker-mid" | "marker-end" => Link(Role::Marker),
        "filter" => Syntax::Filters,
        "color" | "flood-color" | "lighting-color" | "stop-color" => {
            Value(parses::<svgtypes::Color>, "currentColor")
        }
        "opacity" | "fill-opacity" | "flood-opacity" | "stop-opacity" | "stroke-opacity" => {
            Value(|value| is_numbers(value.trim_end_matches('%')), "")
        }
        "transform" => Value(is_transform, "none"),
        "transform-origin" => Value(parses::<svgtypes::TransformOrigin>, ""),
        "stroke-width" => Value(is_size, ""),
        "stroke-dashoffset" => Value(is_length, ""),
        "stroke-dasharray" => Value(is_lengths, "none"),
        "stroke-miterlimit" => Value(is_numbers, ""),
        "stroke-linecap" => words("butt round square"),
        "stroke-linejoin" => words("miter miter-clip round bevel"),
        "fill-rule" | "clip-rule" => words("nonzero evenodd"),
        "visibility" => words("visible hidden collapse"),
        "mask-type" => words("luminance alpha"),
        "color-interpolation" | "color-interpolation-filters" => words("auto sRGB linearRGB"),
        "shape-rendering" => words("auto optimizeSpeed crispEdges geometricPrecision"),
        "image-rendering" => {
            words("auto optimizeQuality optimizeSpeed smooth high-quality crisp-edges pixelated")
        }
        "font-family" => Value(|value| svgtypes::parse_font_families(value).is_ok(), ""),
        "font-size" => {
            Value(is_size, "xx-small x-small small medium large x-large xx-large smaller larger")
        }
        "font-weight" => Value(is_numbers, "normal bold bolder lighter"),
        "font-style" => words("normal italic oblique"),
        "font-variant" => words("normal small-caps"),
        "letter-spacing" | "word-spacing" => Value(is_length, "normal"),
        "text-anchor" => words("start middle end"),
        "alignment-baseline" | "baseline-shift" | "color-rendering" | "dominant-baseline"
        | "font-stretch" | "overflow" | "paint-order" | "text-decoration" | "text-rendering"
        | "writing-mode" => Any,
        "vector-effect" | "clip" => Unsupported(Scope::All, ""),
        "direction" => Unsupported(Scope::Text, "ltr"),
        "unicode-bidi" => Unsupported(Scope::Text, "embed isolate plaintext"),
        "font-size-adjust" => Unsupported(Scope::Text, ""),
        _ => return None,
    })
}

fn attribute(name: &str, element: &str) -> Syntax {
    use Syntax::{Unsupported, Value};
    match (name, element) {
        ("x" | "y" | "dx" | "dy", "text" | "tspan" | "tref") => Value(is_lengths, ""),
        ("dx" | "dy", _) => Value(is_numbers, ""),
        ("offset", _) if element != "stop" => Value(is_numbers, ""),
        ("x" | "y" | "x1" | "y1" | "x2" | "y2" | "cx" | "cy" | "fx" | "fy", _)
        | ("refX" | "refY" | "offset" | "startOffset", _) => Value(is_length, ""),
        ("width" | "height" | "r" | "rx" | "ry" | "fr", _)
        | ("markerWidth" | "markerHeight" | "textLength", _) => Value(is_size, "auto"),
        ("stdDeviation" | "baseFrequency" | "kernelMatrix" | "tableValues" | "values", _)
        | ("radius" | "scale" | "pathLength" | "rotate" | "k1" | "k2" | "k3" | "k4", _)
        | ("slope" | "intercept" | "amplitude" | "exponent" | "divisor" | "bias" | "order", _)
        | ("seed" | "numOctaves" | "azimuth" | "elevation" | "surfaceScale", _)
        | ("diffuseConstant" | "specularConstant" | "specularExponent", _) => Value(is_numbers, ""),
        ("gradientTransform" | "patternTransform", _) => Value(is_transform, ""),
        ("viewBox", _) => Value(parses::<svgtypes::ViewBox>, ""),
        ("preserveAspectRatio", _) => Value(parses::<svgtypes::AspectRatio>, ""),
        ("spreadMethod", _) => words("pad reflect repeat"),
        ("orient", _) => Value(parses::<svgtypes::Angle>, "auto auto-start-reverse"),
        ("markerUnits", _) => words("strokeWidth userSpaceOnUse"),
        _ if name.ends_with("Units") => words("userSpaceOnUse objectBoundingBox"),
        ("in" | "in2", _) => Value(
            |input| {
                !matches!(
                    input,
                    "BackgroundImage" | "BackgroundAlpha" | "FillPaint" | "StrokePaint"
                )
            },
            "",
        ),
        ("kernelUnitLength", _) | ("edgeMode", "feGaussianBlur") => Unsupported(Scope::All, ""),
        _ => Syntax::Any,
    }
}

/// The properties that only CSS has.
fn property(name: &str) -> Syntax {
    use Syntax::{Any, Unsupported, Value};
    /// Properties, and families of them, that lay out HTML, answer a pointer, or are an editor's own.
    /// An `animation` is reported at its `@keyframes`.
    #[rustfmt::skip]
    const INERT: &[&str] = &[
        "align", "animation", "block-progression", "border", "bottom", "box", "clear", "color-profile",
        "color-scheme", "contain", "content", "cursor", "enable-background", "flex", "float", "gap",
        "glyph-orientation", "inline-size", "justify", "kerning", "left", "line", "list-style", "margin",
        "max", "min", "outline", "overflow", "padding", "pointer-events", "position", "right", "shape",
        "solid", "text-align", "text-indent", "text-overflow", "top", "touch-action", "transition",
        "user-select", "vertical-align", "will-change", "word", "z-index",
    ];
    let is_in = |family: &&str| {
        name.strip_prefix(family).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    };
    match name {
        "marker" => Syntax::Link(Role::Marker),
        "font" => Value(|value| svgtypes::FontShorthand::from_str(value).is_ok(), ""),
        "isolation" => words("auto isolate"),
        "mix-blend-mode" => words(
            "normal multiply screen overlay darken lighten color-dodge color-burn hard-light \
             soft-light difference exclusion hue saturation color luminosity plus-lighter",
        ),
        "font-kerning" | "font-optical-sizing" | "font-variation-settings" => Any,
        "background-color" => Value(parses::<svgtypes::Color>, "none initial unset"),
        "width" | "height" => Unsupported(Scope::Inner, ""),
        "white-space" => Unsupported(Scope::Spaces, "nowrap"),
        "transform-box" => Unsupported(Scope::All, "view-box"),
        "-webkit-transform" | "-webkit-transform-origin" | "-webkit-filter" => {
            Unsupported(Scope::All, "")
        }
        "text-decoration-color" | "text-decoration-style" | "text-orientation" => {
            Unsupported(Scope::Text, "solid mixed black #000000 currentColor")
        }
        _ if name.starts_with('-') || INERT.iter().any(is_in) => Any,
        _ if is_in(&"background") => Unsupported(Scope::Root, "transparent"),
        _ if is_in(&"text") || is_in(&"font") => Unsupported(Scope::Text, ""),
        _ => Unsupported(Scope::All, ""),
    }
}

fn syntax(name: &str, origin: Origin<'_>) -> Syntax {
    presentation(name).unwrap_or_else(|| match origin {
        Origin::Attribute(element) => attribute(name, element),
        Origin::Css => property(name),
    })
}

/// Where a declaration that is skipped would have shown, if anywhere.
pub(super) fn scope_of(name: &str, value: &str) -> Option<Scope> {
    let name = &name.to_ascii_lowercase();
    let is_read = presentation(name).is_some() || name.starts_with("font-");
    match syntax(name, Origin::Css) {
        Syntax::Any if !is_read => None,
        Syntax::Unsupported(scope, words) => (!is_neutral(value, words)).then_some(scope),
        _ if name.starts_with("font") || name.starts_with("text") => Some(Scope::Text),
        _ if name.starts_with("background") => Some(Scope::Root),
        _ => Some(Scope::All),
    }
}

/// Whether a declaration that is skipped would have shown on an element of HTML.
pub(super) fn shows_in_html(name: &str, value: &str) -> bool {
    #[rustfmt::skip]
    const INERT: &[&str] = &[
        "animation", "contain", "content", "cursor", "font-synthesis", "outline", "pointer-events", "resize",
        "text-size-adjust", "touch-action", "transition", "user-select", "will-change", "z-index",
    ];
    !(name.starts_with('-')
        || INERT.iter().any(|it| name.starts_with(it))
        || is_neutral(value, "static wrap"))
}

/// The findings of a `style` attribute.
pub(super) fn of_style(text: &str) -> Rc<[Finding<'_>]> {
    let (mut found, mut read) = (Vec::new(), DeclarationTokenizer::from(text));
    for written in text.split(';').filter(|it| !it.trim().is_empty()) {
        let written = written.split_once(':').map(|(name, value)| (name.trim(), value.trim()));
        // usvg's small parser stops at much that CSS allows.
        match read
            .next()
            .filter(|it| Some((it.name, it.value)) == written && !it.name.starts_with("--"))
        {
            Some(it) => check(it.name, it.value, Origin::Css, &mut |finding| found.push(finding)),
            None => return [Finding::Dialect].into(),
        }
    }
    found.into()
}

/// Passes on what there is to say about one value.
pub(super) fn check<'a>(
    name: &str,
    value: &'a str,
    origin: Origin<'_>,
    found: &mut dyn FnMut(Finding<'a>),
) {
    let syntax = syntax(name, origin);
    let inherits = value == "inherit" && (origin == Origin::Css || presentation(name).is_some());
    if inherits || (value.is_empty() && !matches!(syntax, Syntax::Paint(_))) {
        return;
    }
    let is_named_size = name == "font-size" && value.starts_with(char::is_alphabetic);
    let is_in_ex = matches!(syntax, Syntax::Value(..)) && value.ends_with("ex");
    let shifts_text =
        name == "baseline-shift" && origin == Origin::Attribute("text") && value != "baseline";
    if is_named_size || is_in_ex || shifts_text || name == "background-color" {
        found(Finding::Dialect);
    }
    let mut refer = |role, has_fallback, id: &str| {
        // The `#` stands just before the id, which is a part of the value.
        let start = id.as_ptr().addr() - value.as_ptr().addr();
        let link = &value[start - 1..start + id.len()];
        found(Finding::Reference(Reference { role, link, has_fallback }));
    };
    let is_understood = match syntax {
        Syntax::Any => !value.contains("var("),
        Syntax::Display => return found(Finding::Display { is_none: value == "none" }),
        Syntax::Unsupported(scope, words) => {
            if !is_neutral(value, words) {
                found(omission(name, value, scope));
            }
            return;
        }
        Syntax::Value(test, words) => {
            (test(value) && !value.contains("var("))
                || words.split(' ').any(|word| word == value.trim())
        }
        Syntax::Paint(role) => match Paint::from_str(value) {
            Ok(Paint::FuncIRI(id, fallback)) => {
                return refer(role, fallback.is_some_and(|it| it != PaintFallback::None), id);
            }
            Ok(_) if role == Role::Stroke => return found(Finding::PlainStroke),
            other => other.is_ok(),
        },
        Syntax::Link(_) | Syntax::Filters if value.trim() == "none" => true,
        Syntax::Link(role) => {
            svgtypes::FuncIRI::from_str(value).map(|id| refer(role, false, id.0)).is_ok()
        }
        Syntax::Filters => svgtypes::FilterValueListParser::from(value).all(|filter| {
            if let Ok(FilterValue::Url(id)) = filter {
                refer(Role::Filter, false, id);
            }
            filter.is_ok()
        }),
    };
    let scope = match origin {
        _ if is_understood => None,
        Origin::Attribute(_) if presentation(name).is_none() => {
            (!matches!(syntax, Syntax::Any)).then_some(Scope::All)
        }
        _ => scope_of(name, value),
    };
    scope.into_iter().for_each(|scope| found(omission(name, value, scope)));
}

fn omission(name: &str, value: &str, scope: Scope) -> Finding<'static> {
    Finding::Omission(unsupported(name, value).into(), scope)
}

pub(in crate::svg) fn unsupported(name: &str, value: &str) -> String {
    format!("{name:.80} {} is not supported, and is ignored", quoted(value))
}

fn is_neutral(value: &str, words: &str) -> bool {
    let neutral = ["none", "normal", "auto", "initial", "inherit", "unset", "0"];
    neutral.into_iter().chain(words.split(' ')).any(|word| word.eq_ignore_ascii_case(value.trim()))
}

fn parses<T: FromStr>(value: &str) -> bool {
    value.parse::<T>().is_ok()
}

/// Whether usvg, which counts in `f32`, can hold it.
fn fits(number: f64) -> bool {
    (number as f32).is_finite()
}

fn is_length(value: &str) -> bool {
    Length::from_str(value).is_ok_and(|length| fits(length.number))
}

fn is_size(value: &str) -> bool {
    Length::from_str(value).is_ok_and(|length| fits(length.number) && length.number >= 0.0)
}

fn is_lengths(value: &str) -> bool {
    LengthListParser::from(value).all(|length| length.is_ok_and(|length| fits(length.number)))
}

fn is_numbers(value: &str) -> bool {
    NumberListParser::from(value).all(|number| number.is_ok_and(fits))
}

fn is_transform(value: &str) -> bool {
    svgtypes::Transform::from_str(value)
        .is_ok_and(|it| [it.a, it.b, it.c, it.d, it.e, it.f].into_iter().all(fits))
}
