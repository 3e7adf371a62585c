//! Links from one element to another, and what each must lead to.

use usvg::roxmltree::Node;

use crate::svg::warnings::quoted;
use crate::svg::xml::{self, Ids};

/// A chain of templates is followed no farther than this, in case it is a ring.
const LONGEST_CHAIN: usize = 16;

/// What the target of a link is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Fill,
    Stroke,
    Clip,
    Mask,
    Filter,
    Marker,
    Content,
    TextPath,
    Words,
    GradientTemplate,
    PatternTemplate,
}

impl Role {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Fill => "fill",
            Self::Stroke => "stroke",
            Self::Clip => "clip-path",
            Self::Mask => "mask",
            Self::Filter => "filter",
            Self::Marker => "marker",
            _ => "link",
        }
    }

    fn suits(self, name: &str) -> bool {
        let is_gradient = matches!(name, "linearGradient" | "radialGradient");
        match self {
            Self::Fill | Self::Stroke => is_gradient || name == "pattern",
            Self::Clip => name == "clipPath",
            Self::Mask | Self::Filter | Self::Marker => name == self.name(),
            Self::GradientTemplate => is_gradient,
            Self::PatternTemplate => name == "pattern",
            Self::TextPath => matches!(
                name,
                "circle" | "ellipse" | "line" | "path" | "polygon" | "polyline" | "rect"
            ),
            Self::Content => {
                !(is_gradient
                    || matches!(name, "clipPath" | "filter" | "marker" | "mask" | "pattern"))
            }
            Self::Words => true,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Reference<'a> {
    pub(super) role: Role,
    /// `#id`, or a URL.
    pub(super) link: &'a str,
    /// Whether the file says what to draw if the target is missing.
    pub(super) has_fallback: bool,
}

impl Reference<'_> {
    /// The target, or what is wrong with the link.
    pub(super) fn resolve<'a, 'input>(
        &self,
        ids: &Ids<'a, 'input>,
    ) -> Result<Node<'a, 'input>, String> {
        let fault = |what: &str| Err(format!("{}, which {what}", quoted(self.link)));
        match self.link.strip_prefix('#').map(|id| ids.get(id).filter(|_| !id.contains(' '))) {
            None => fault("is in another file"),
            Some(None) => fault("is not in the file"),
            Some(Some(&target))
                if matches!(self.role, Role::Fill | Role::Stroke)
                    && target.has_tag_name("pattern")
                    && ["width", "height"]
                        .iter()
                        .any(|it| inherited(target, it, ids).is_none()) =>
            {
                fault("has no size")
            }
            Some(Some(&target))
                if xml::is_svg(target) && self.role.suits(target.tag_name().name()) =>
            {
                Ok(target)
            }
            Some(Some(target)) => fault(&format!("is a <{:.80}>", target.tag_name().name())),
        }
    }
}

/// Whether a definition is placed by the bounding box of what it applies to.
pub(super) fn is_boxed<'a, 'input>(definition: Node<'a, 'input>, ids: &Ids<'a, 'input>) -> bool {
    let (units, by_default) = match definition.tag_name().name() {
        "clipPath" => ("clipPathUnits", false),
        "filter" => ("filterUnits", true),
        "mask" => ("maskUnits", true),
        "pattern" => ("patternUnits", true),
        "linearGradient" | "radialGradient" => ("gradientUnits", true),
        _ => return false,
    };
    inherited(definition, units, ids).map_or(by_default, |units| units == "objectBoundingBox")
}

/// An attribute of a definition, or else of the nearest of its templates that has it.
fn inherited<'a, 'input>(
    definition: Node<'a, 'input>,
    name: &str,
    ids: &Ids<'a, 'input>,
) -> Option<&'a str> {
    let template =
        |&element: &Node<'a, 'input>| ids.get(xml::href(element)?.strip_prefix('#')?).copied();
    let chain = std::iter::successors(Some(definition), template);
    chain.take(LONGEST_CHAIN).find_map(|element| element.attribute(name))
}
