//! The moments of an animated file as plain SVG, for a peer that knows no CSS and plays nothing.
//!
//! It writes what the benchmark's files use. The race checks that both sides draw the same picture.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::{Result, anyhow};
use resvg::usvg::roxmltree::{Document, Node};
use runslice::kurbo::{Shape, Size};
use runslice_resolve::{
    Cascaded, ClipPath, Concern, Element, FillRule, Host, Length, LineCap, LineJoin, Moment,
    Options, Paint, Place, Presentation, Rgba, Tag, Visibility, is_property, micros,
};

const OPTIONS: Options<'_> = Options {
    stylesheet: None,
    prefers_dark: false,
    font_size: 16.0,
    dpi: 96.0,
    default_size: [100.0; 2],
    plays: true,
    plays_whole: true,
    most_work: u64::MAX,
    most_depth: u64::MAX,
    most_nodes: u64::MAX,
};

type Attributes = BTreeMap<String, String>;

/// It has no fonts or images.
struct BareHost;

impl Host for BareHost {
    fn warn(&self, _: Concern, _: Place, _: &str, _: &str) {}
    fn skip(&self, _: Node<'_, '_>, _: Option<Place>, _: &str, _: &str) {}
    fn skip_attribute(&self, _: Node<'_, '_>, _: &str, _: &str) {}
    fn image_size(&self, _: &str) -> Option<[f32; 2]> {
        None
    }
}

pub(crate) fn plain(text: &str, times: &[f64]) -> Result<Vec<String>> {
    let refused = |error| anyhow!("{error:?}");
    let document = Document::parse(text)?;
    let mut cascaded = Cascaded::new(&document, &OPTIONS, &BareHost).map_err(refused)?;
    let mut moments = Vec::new();
    for &time in times {
        cascaded.seek(micros(time), &Moment::unknown(), &OPTIONS, &BareHost).map_err(refused)?;
        let mut out = String::new();
        cascaded.read(&OPTIONS, &BareHost, |styled| {
            write(styled.root(), &Presentation::default(), &mut out)
        })?;
        moments.push(out);
    }
    Ok(moments)
}

fn write(element: Element<'_>, outer: &Presentation, out: &mut String) -> std::fmt::Result {
    let presentation = outer.of_child(element);
    let mut attributes = attributes(element);
    let inherited = properties(outer);
    attributes.extend(
        properties(&presentation).into_iter().filter(|(name, value)| inherited[name] != *value),
    );
    let name = element.source().tag_name().name();
    write!(out, "<{name}")?;
    attributes.iter().try_for_each(|(name, value)| write!(out, " {name}='{value}'"))?;
    out.push('>');
    if element.tag().is_some_and(Tag::is_gradient) {
        for (offset, levels) in element.stops() {
            let color = color(Rgba(levels.map(|level| (255.0 * level).round() as u8)));
            write!(out, "<stop offset='{offset}' stop-color='{color}'/>")?;
        }
    } else {
        element
            .children()
            .filter(|it| it.is_displayed())
            .try_for_each(|child| write(child, &presentation, out))?;
    }
    write!(out, "</{name}>")
}

/// All that is not inherited.
fn attributes(element: Element<'_>) -> Attributes {
    let source = element.source();
    let animated = source.children().filter_map(|animation| animation.attribute("attributeName"));
    let is_plain = |name: &&str| {
        let is_geometry = ["x", "y", "width", "height", "cx", "cy", "r"].contains(name);
        (!is_property(name) || (is_geometry && !element.tag().is_some_and(Tag::is_shape)))
            && !["class", "style"].contains(name)
    };
    let names = source.attributes().map(|it| it.name()).chain(animated).filter(is_plain);
    let mut all: Attributes =
        names.filter_map(|name| Some((name.to_owned(), element.text(name)?.to_owned()))).collect();
    let mut set =
        |name: &str, value: Option<String>| all.extend(value.map(|value| (name.to_owned(), value)));
    let outline = element.outline(Size::ZERO).path;
    let area = outline.bounding_box().size();
    let corner = outline.bounding_box().origin();
    let center = outline.bounding_box().center();
    let rounding =
        outline.elements().first().and_then(|it| it.end_point()).map_or(0.0, |it| it.x - corner.x);
    let geometry: &[(&str, f64)] = match element.tag() {
        Some(Tag::Circle) => &[("cx", center.x), ("cy", center.y), ("r", area.width / 2.0)],
        Some(Tag::Ellipse) => &[
            ("cx", center.x),
            ("cy", center.y),
            ("rx", area.width / 2.0),
            ("ry", area.height / 2.0),
        ],
        Some(Tag::Rect) => &[
            ("x", corner.x),
            ("y", corner.y),
            ("width", area.width),
            ("height", area.height),
            ("rx", rounding),
        ],
        _ => &[],
    };
    geometry.iter().for_each(|&(name, value)| set(name, Some((value as f32).to_string())));
    // Path data that stays is given as it was written, which is shorter.
    let is_reshaped = source.children().any(|it| it.attribute("attributeName") == Some("d"));
    set(
        "d",
        if is_reshaped { Some(outline.to_svg()) } else { element.text("d").map(str::to_owned) },
    );
    set("href", element.link().map(str::to_owned));
    set("opacity", Some(element.opacity()).filter(|&it| it < 1.0).map(|it| it.to_string()));
    set("mask", element.mask_links().next().map(|link| format!("url({})", link.url)));
    set("filter", source.attribute("filter").map(str::to_owned));
    if let Some(ClipPath::Link(link)) = element.clip_path() {
        set("clip-path", Some(format!("url({})", link.url)));
    }
    let matrix = element.transform().map(|it| format!("matrix({})", numbers(it.as_coeffs())));
    set(
        if element.tag().is_some_and(Tag::is_gradient) { "gradientTransform" } else { "transform" },
        matrix,
    );
    all
}

fn properties(it: &Presentation) -> Attributes {
    let paint = |paint: &Paint| match paint {
        Paint::Color(own) => color(*own),
        Paint::CurrentColor => color(it.color),
        Paint::Server(link) => format!("url({})", link.url),
        _ => "none".to_owned(),
    };
    let lengths = |all: &[Length]| numbers(all.iter().map(|length| length.resolve(0.0)));
    let cap = match it.line_cap {
        LineCap::Butt => "butt",
        LineCap::Round => "round",
        LineCap::Square => "square",
    };
    let join = match it.line_join {
        LineJoin::Round => "round",
        LineJoin::Bevel => "bevel",
        _ => "miter",
    };
    let all = [
        ("fill", paint(&it.fill)),
        ("fill-opacity", it.fill_opacity.to_string()),
        (
            "fill-rule",
            if it.fill_rule == FillRule::EvenOdd { "evenodd" } else { "nonzero" }.to_owned(),
        ),
        ("stroke", paint(&it.stroke)),
        ("stroke-opacity", it.stroke_opacity.to_string()),
        ("stroke-width", lengths(&[it.stroke_width])),
        ("stroke-linecap", cap.to_owned()),
        ("stroke-linejoin", join.to_owned()),
        ("stroke-miterlimit", it.miter_limit.to_string()),
        ("stroke-dasharray", it.dash_array.as_deref().map_or("none".to_owned(), lengths)),
        ("stroke-dashoffset", lengths(&[it.dash_offset])),
        (
            "visibility",
            if it.visibility == Visibility::Visible { "visible" } else { "hidden" }.to_owned(),
        ),
    ];
    all.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

fn color(Rgba(levels): Rgba) -> String {
    format!("#{:08x}", u32::from_be_bytes(levels))
}

fn numbers(all: impl IntoIterator<Item = f64>) -> String {
    Vec::from_iter(all.into_iter().map(|number| (number as f32).to_string())).join(" ")
}
