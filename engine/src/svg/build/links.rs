//! Links from one element to another, and what each must lead to.

use kurbo::Affine;

use runslice_resolve::{ClipPath, Element, FilterStep, FromAttribute, Length, Link, Paint, Tag};

use super::builder::Builder;
use crate::import::warnings::WarningKind;
use crate::import::warnings::quoted;

/// A chain of links is followed no farther than this, in case it is a ring.
pub(super) const LONGEST_CHAIN: usize = 32;

/// What the target of a link is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Paint,
    /// A resource of just this kind.
    Only(Tag),
    Gradient,
    /// To be drawn.
    Content,
    /// For text to run along.
    Track,
}

impl Role {
    fn suits(self, tag: Tag) -> bool {
        match self {
            Self::Paint => tag.is_gradient() || tag == Tag::Pattern,
            Self::Only(own) => tag == own,
            Self::Gradient => tag.is_gradient(),
            Self::Content => !tag.is_resource(),
            Self::Track => tag.is_shape(),
        }
    }
}

/// A resource, and those that it takes what it lacks from.
pub(super) struct Templates<'a>(Vec<Element<'a>>);

impl<'a> Templates<'a> {
    pub(super) fn all(&self) -> impl Iterator<Item = Element<'a>> {
        self.0.iter().copied()
    }

    pub(super) fn attribute<T: FromAttribute>(&self, name: &str) -> Option<T> {
        self.all().find_map(|element| element.attribute(name))
    }

    pub(super) fn size(&self, name: &str) -> Option<Length> {
        self.all().find_map(|element| element.size(name))
    }

    pub(super) fn transform(&self) -> Affine {
        self.all().find_map(Element::transform).unwrap_or_default()
    }

    /// The first that has children which pass the test.
    pub(super) fn with_content(&self, test: impl Fn(Tag) -> bool) -> Option<Element<'a>> {
        self.all().find(|element| element.children().any(|child| child.tag().is_some_and(&test)))
    }
}

impl<'a> Builder<'a> {
    /// The target of a link, or what is wrong with it.
    pub(super) fn find(&self, url: &str, role: Role) -> Result<Element<'a>, String> {
        let fault = |what: &str| format!("{}, which {what}", quoted(url));
        let Some(id) = url.trim().strip_prefix('#') else {
            let is_embedded = url.trim().starts_with("data:");
            return Err(fault(if is_embedded { "is not supported" } else { "is in another file" }));
        };

        let target = self.styled.by_id(id).ok_or_else(|| fault("is not in the file"))?;
        match target.tag() {
            Some(tag) if tag.is_resource() && target.is_misplaced() => {
                Err(fault("lies in an element that cannot hold it"))
            }
            Some(tag) if role.suits(tag) => Ok(target),
            None if role == Role::Content => Ok(target),
            _ => Err(fault(&format!("is a <{:.80}>", target.source().tag_name().name()))),
        }
    }

    /// The resource that a property of `element` names, unless that is missing or would loop.
    pub(super) fn resource(
        &self,
        element: Element<'_>,
        link: &Link,
        role: Role,
    ) -> Option<Element<'a>> {
        self.find(&link.url, role).ok().filter(|&target| !self.is_loop(element, target))
    }

    /// What the `href` of a `use` or an `feImage` leads to.
    pub(super) fn linked_content(&self, element: Element<'a>) -> Option<Element<'a>> {
        if element.link().is_none() {
            self.reports.warn_of(
                WarningKind::Link,
                element.source(),
                "has no href, so it draws nothing",
            );
        }
        self.follow_href(element, Role::Content)
    }

    pub(super) fn templates(&self, resource: Element<'a>, role: Role) -> Templates<'a> {
        let mut chain = vec![resource];
        while let Some(next) = self.follow_href(chain[chain.len() - 1], role)
            && chain.len() < LONGEST_CHAIN
        {
            if chain.iter().any(|known| known.number() == next.number()) {
                self.warn_of_loop(chain[chain.len() - 1]);
                break;
            }
            chain.push(next);
        }
        chain.iter().for_each(|element| _ = self.reports.show(element.source()));
        Templates(chain)
    }

    pub(super) fn follow_href(&self, element: Element<'a>, role: Role) -> Option<Element<'a>> {
        let warn = |fault: &String| {
            self.reports.warn_of(
                WarningKind::Link,
                element.source(),
                format_args!("links to {fault}"),
            )
        };
        self.find(element.link()?, role).inspect_err(warn).ok()
    }

    /// Warns of each link in an element's own properties that leads nowhere.
    pub(super) fn check_links(&self, element: Element<'a>) {
        let check = |property: &str, link: &Link, role: Role| {
            let fault = match self.find(&link.url, role) {
                Ok(target) if target.tag() == Some(Tag::Pattern) && !self.has_size(target) => {
                    format!("{}, which has no size", quoted(&link.url))
                }
                Ok(_) => return,
                Err(fault) => fault,
            };
            if matches!(link.fallback, None | Some(Paint::None)) {
                self.reports.warn_of(
                    WarningKind::Link,
                    element.source(),
                    format_args!("asks for the {property} {fault}"),
                );
            }
        };
        for (property, paint) in [("fill", element.own_fill()), ("stroke", element.own_stroke())] {
            if let Some(Paint::Server(link)) = paint {
                check(property, &link, Role::Paint);
            }
        }
        if let Some(ClipPath::Link(link)) = element.clip_path() {
            check("clip-path", link, Role::Only(Tag::ClipPath));
        }
        element.mask_links().for_each(|link| check("mask", link, Role::Only(Tag::Mask)));
        element.own_markers().for_each(|link| check("marker", link, Role::Only(Tag::Marker)));
        for step in element.filters() {
            if let FilterStep::Link(link) = step {
                check("filter", link, Role::Only(Tag::Filter));
            }
        }
    }

    fn has_size(&self, pattern: Element<'a>) -> bool {
        let templates = self.templates(pattern, Role::Only(Tag::Pattern));
        ["width", "height"].iter().all(|side| templates.size(side).is_some())
    }
}
