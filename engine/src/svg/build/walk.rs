//! The walk through groups, viewports, `use` and `switch`.
//!
//! A group is added when it is entered, and gets its effects when it is left, since those may be
//! measured by all that it holds.

use std::rc::Rc;

use kurbo::{Affine, Size};
use runslice_resolve::{Element, Role, Tag};

use super::builder::Builder;
use super::effects::is_saved_hidden;
use super::links;
use super::parts::{Fragment, Part, Rigid};
use super::scope::{Built, Context, PaintPosition, Purpose, Scope, has_effects};
use super::viewports::Viewport;
use crate::import::warnings::WarningKind;
use crate::scene::Common;
use crate::{Error, Group, Limit, Node, NodeId, Scene};

/// An element whose members are being built.
struct Open<'a> {
    element: Element<'a>,
    /// Its own, in which its effects are measured.
    scope: Scope<'a>,
    group: NodeId,
    /// From the coordinates of its members to its own, and from those to its parent's.
    inner_transform: Affine,
    transform: Affine,
    members: Members<'a>,
}

struct Members<'a> {
    /// The last comes first.
    pending: Vec<Element<'a>>,
    scope: Scope<'a>,
    parent: NodeId,
    /// The `use` that shows them, if one does.
    user: Option<Element<'a>>,
    built: Built,
}

impl<'a> Members<'a> {
    fn new(
        elements: impl IntoIterator<Item = Element<'a>>,
        scope: Scope<'a>,
        parent: NodeId,
    ) -> Self {
        let mut pending = Vec::from_iter(elements);
        pending.reverse();
        Self { pending, scope, parent, user: None, built: Built::default() }
    }
}

/// The transform of an element.
#[derive(Clone, Copy)]
struct Placement {
    /// That which it is measured under.
    measured: Affine,
    /// That which its node gets. A seek gives a part that moves its own.
    given: Affine,
}

impl From<Affine> for Placement {
    fn from(transform: Affine) -> Self {
        Self { measured: transform, given: transform }
    }
}

enum Visited<'a> {
    Done(Built),
    Entered(Box<Open<'a>>),
}

impl<'a> Builder<'a> {
    /// Builds the outermost `svg`. `viewport` is none if it shows nothing.
    pub(super) fn walk_root(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        viewport: Option<Viewport>,
        scope: &Scope<'a>,
    ) -> Result<Built, Error> {
        let root = self.styled.root();
        let (Some(viewport), true) = (viewport, root.is_displayed() && self.is_drawn(root, scope))
        else {
            return Ok(Built::default());
        };
        let transform = root.transform().unwrap_or_default();
        let scope = Scope { purpose: Purpose::Unnamed, ..scope.of_child(root, transform) };
        let Some(mut open) = self.open(paint_position, root, scope, transform.into())? else {
            return Ok(Built::default());
        };
        open.members = Members::new(root.children(), open.scope.clone(), open.group);
        open.members.scope.purpose = Purpose::Named;
        self.enter_viewport(paint_position, &mut open, viewport, false)?;
        open.members.built = self.run(paint_position, &mut open.members)?;
        self.close(paint_position, *open)
    }

    /// A scene of what a resource holds, inside some groups of which the outermost comes first.
    pub(super) fn scene_of(
        &mut self,
        resource: Element<'a>,
        groups: impl IntoIterator<Item = Group>,
        scope: Scope<'a>,
    ) -> Result<Scene, Error> {
        let mut scene = Scene::new();
        let mut parent = scene.root();
        for group in groups {
            match self.add(&mut scene, parent, group.into(), resource)? {
                Some(inner) => parent = inner,
                None => return Ok(scene),
            }
        }
        self.walk(&mut PaintPosition { scene: &mut scene, parent }, resource.children(), scope)?;
        Ok(scene)
    }

    /// A scene of what the element of a fragment draws now.
    pub(in crate::svg) fn fragment(
        &mut self,
        element: Element<'a>,
        fragment: &Fragment,
    ) -> Result<Scene, Error> {
        let mut scene = Scene::new();
        self.walk(&mut PaintPosition::root(&mut scene), [element], fragment.around())?;
        Ok(scene)
    }

    /// Builds some elements, which inherit from `scope`.
    pub(super) fn walk(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        elements: impl IntoIterator<Item = Element<'a>>,
        scope: Scope<'a>,
    ) -> Result<Built, Error> {
        self.run(
            paint_position,
            &mut Box::new(Members::new(elements, scope, paint_position.parent)),
        )
    }

    fn run(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        outermost: &mut Members<'a>,
    ) -> Result<Built, Error> {
        let mut stack = Vec::<Box<Open<'a>>>::new();
        loop {
            let members = stack.last_mut().map_or(&mut *outermost, |open| &mut open.members);
            let built = match members.pending.pop() {
                Some(element) => {
                    match self.visit(
                        &mut paint_position.in_group(members.parent),
                        element,
                        members,
                    )? {
                        Visited::Done(built) => built,
                        Visited::Entered(open) => {
                            stack.push(open);
                            continue;
                        }
                    }
                }
                None => match stack.pop() {
                    Some(open) => self.close(paint_position, *open)?,
                    None => return Ok(outermost.built),
                },
            };
            stack.last_mut().map_or(&mut *outermost, |open| &mut open.members).built.take_in(built);
        }
    }

    /// Builds an element, and notes it if it is a part that a seek will change.
    fn visit(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        element: Element<'a>,
        around: &Members<'a>,
    ) -> Result<Visited<'a>, Error> {
        let role =
            self.roles.get(element.number()).filter(|_| around.scope.purpose == Purpose::Named);
        match role.copied().flatten() {
            None => self.build(paint_position, element, around, false),
            Some(Role::Fragment) => {
                let holder = paint_position.scene.add(paint_position.parent, Group::new())?;
                self.parts.insert(
                    element.number(),
                    Part::Fragment(Fragment::new(holder, &around.scope).into()),
                );
                self.build(&mut paint_position.in_group(holder), element, around, false)
            }
            Some(Role::Rigid { moves, fades }) => {
                let last = |paint_position: &PaintPosition<'_>| {
                    paint_position.scene.nodes[paint_position.parent].children().next_back()
                };
                let before = last(paint_position);
                let visited = self.build(paint_position, element, around, moves)?;
                if let Some(node) = last(paint_position).filter(|&node| Some(node) != before) {
                    let Common { transform: inner, is_visible, .. } =
                        paint_position.scene.nodes[node].common;
                    let rigid = Rigid {
                        node,
                        moves,
                        fades,
                        inner,
                        is_visible,
                        viewport: around.scope.viewport,
                    };
                    self.parts.insert(element.number(), Part::Rigid(rigid));
                }
                Ok(visited)
            }
        }
    }

    fn build(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        element: Element<'a>,
        around: &Members<'a>,
        moves: bool,
    ) -> Result<Visited<'a>, Error> {
        let nothing = Ok(Visited::Done(Built::default()));
        self.counts.add_elements(1)?;
        let tag = element.tag();
        let is_definition = |tag: Tag| {
            tag.is_resource()
                || matches!(tag, Tag::Defs | Tag::Invisible | Tag::Stop)
                || (tag == Tag::Symbol && around.user.is_none())
        };
        if tag.is_some_and(is_definition)
            || !(element.is_displayed() || is_saved_hidden(element))
            || !self.is_drawn(element, &around.scope)
        {
            return nothing;
        }
        self.options.limits.check(Limit::Depth, around.scope.depth + 1)?;
        let measured = transform_of(element, around.scope.viewport);
        let given = if moves { Affine::IDENTITY } else { measured };
        if !given.determinant().is_normal() {
            return nothing;
        }
        let scope = around.scope.of_child(element, given);
        let built = match tag {
            Some(Tag::Image) => self.image(paint_position, element, &scope, given)?,
            Some(tag) if tag.is_shape() => self.shape(paint_position, element, &scope, given)?,
            #[cfg(feature = "text")]
            Some(Tag::Text) => self.text(paint_position, element, &scope, given)?,
            #[cfg(feature = "text")]
            Some(Tag::ForeignObject) => {
                return Ok(Visited::Done(
                    self.label(paint_position, element, &scope, given)?.transformed(measured),
                ));
            }
            Some(Tag::A | Tag::G | Tag::Svg | Tag::Switch | Tag::Symbol | Tag::Use) => {
                let open = self.container(
                    paint_position,
                    element,
                    scope,
                    Placement { measured, given },
                    around.user,
                )?;
                return open.map_or(nothing, |open| Ok(Visited::Entered(open)));
            }
            _ => return nothing,
        };
        self.report_children(element, &scope);
        Ok(Visited::Done(built.transformed(measured)))
    }

    /// Whether an element that is displayed is drawn here. The first time, it warns of what is wrong with it.
    pub(super) fn is_drawn(&mut self, element: Element<'a>, scope: &Scope<'a>) -> bool {
        let source = element.source();
        if !self.languages.passes(source) || !has_its_extensions(element) {
            return false;
        }
        let name = source.tag_name().name();
        let can_clip = |tag: Tag| {
            tag.is_shape()
                || matches!(tag, Tag::Text | Tag::TextPath | Tag::Tref | Tag::Tspan | Tag::Use)
        };
        match element.tag().filter(|&tag| cfg!(feature = "text") || tag != Tag::ForeignObject) {
            None => self.reports.warn_of(
                WarningKind::Unsupported,
                source,
                "is not supported, and is ignored",
            ),
            Some(Tag::Animation) => {
                let message = format!("animation is not played, so <{name}> is ignored");
                self.reports.warn(WarningKind::Animation, source, message);
            }
            Some(Tag::Text) if !cfg!(feature = "text") => {
                let message =
                    "text is not drawn, because runslice was built without its `text` feature";
                self.reports.warn(WarningKind::Unsupported, source, message);
            }
            Some(tag) if scope.purpose == Purpose::Clip && !can_clip(tag) => {
                let fault = "cannot be a part of a <clipPath>, and is ignored";
                self.reports.warn_of(WarningKind::Unsupported, source, fault);
            }
            Some(tag) => {
                if self.reports.show(source) {
                    self.check_links(element);
                    match tag {
                        Tag::TextPath if element.text("path").is_none() => {
                            _ = self.follow_href(element, links::Role::Track)
                        }
                        Tag::Tref => _ = self.follow_href(element, links::Role::Content),
                        _ => {}
                    }
                }
                return true;
            }
        }
        false
    }

    /// Warns of the animations in an element that holds nothing to draw.
    pub(super) fn report_children(&mut self, element: Element<'a>, scope: &Scope<'a>) {
        for child in
            element.children().filter(|child| matches!(child.tag(), None | Some(Tag::Animation)))
        {
            self.is_drawn(child, scope);
        }
    }

    fn container(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        element: Element<'a>,
        scope: Scope<'a>,
        placement: Placement,
        user: Option<Element<'a>>,
    ) -> Result<Option<Box<Open<'a>>>, Error> {
        let viewport = match element.tag() {
            Some(Tag::Svg | Tag::Symbol) => match Viewport::nested(element, user, scope.viewport) {
                None => return Ok(None),
                viewport => viewport,
            },
            _ => None,
        };
        let Some(mut open) = self.open(paint_position, element, scope, placement)? else {
            return Ok(None);
        };
        let pending = match element.tag() {
            Some(Tag::Use) => {
                self.report_children(element, &open.scope);
                let context = Context { element, scope: open.scope.clone() };
                let Members { scope, user, .. } = &mut open.members;
                scope.context = Some(Rc::new(context));
                scope.to_context = Affine::IDENTITY;
                if scope.purpose == Purpose::Named {
                    scope.purpose = Purpose::Unnamed;
                }
                *user = Some(element);
                Vec::from_iter(self.shown_by(element))
            }
            Some(Tag::Switch) => Vec::from_iter(self.branch(element)),
            _ => Vec::from_iter(element.children()),
        };
        open.members.pending = pending;
        open.members.pending.reverse();
        if let Some(viewport) = viewport {
            self.enter_viewport(paint_position, &mut open, viewport, true)?;
        }
        Ok(Some(open))
    }

    /// Adds an element's group, which has no members yet.
    fn open(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        element: Element<'a>,
        scope: Scope<'a>,
        placement: Placement,
    ) -> Result<Option<Box<Open<'a>>>, Error> {
        let node =
            Node::from(Group::new()).with_common(self.common(element, &scope, placement.given));
        let Some(group) = self.add(paint_position.scene, paint_position.parent, node, element)?
        else {
            return Ok(None);
        };
        self.set_open(element, true);
        let members = Members::new([], scope.clone(), group);
        Ok(Some(Box::new(Open {
            element,
            scope,
            group,
            inner_transform: Affine::IDENTITY,
            transform: placement.measured,
            members,
        })))
    }

    /// Puts the members in a group with the viewport's coordinates. The page itself clips nothing.
    fn enter_viewport(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        open: &mut Open<'a>,
        viewport: Viewport,
        may_clip: bool,
    ) -> Result<(), Error> {
        let mut common = Common { transform: viewport.transform, ..Common::new() };
        common.effects_mut().clip = viewport.clip(open.element).filter(|_| may_clip);
        open.inner_transform = viewport.transform;
        open.members.scope.viewport = viewport.size;
        open.members.scope.to_context *= viewport.transform;
        let node = Node::from(Group::new()).with_common(common);
        if node.transform() != Affine::IDENTITY || node.clip().is_some() {
            match self.add(paint_position.scene, open.group, node, open.element)? {
                Some(group) => open.members.parent = group,
                None => open.members.pending.clear(),
            }
        }
        Ok(())
    }

    fn close(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        open: Open<'a>,
    ) -> Result<Built, Error> {
        let Open { element, scope, group, inner_transform, transform, members } = open;
        self.set_open(element, false);
        let mut built = members.built.transformed(inner_transform);
        let mut common = paint_position.scene.nodes[group].common.clone();
        #[cfg(feature = "text")]
        let text = self.saved_text(element, &scope)?;
        self.add_effects(&mut common, element, &scope, &mut built)?;
        if has_effects(element) {
            let node = Node::from(Group::new()).with_common(common);
            match paint_position.scene.admit(std::iter::once((&node, 0))) {
                Ok(()) => paint_position.scene.assign(group, node)?,
                Err(error) => self
                    .leave_out(element, error)
                    .and_then(|()| paint_position.scene.remove(group))?,
            }
        }
        #[cfg(feature = "text")]
        if let Some(text) = text.filter(|_| paint_position.scene.node(group).is_ok()) {
            paint_position.scene.set_text_source(group, Some(std::sync::Arc::new(text)));
        }
        Ok(built.transformed(transform))
    }

    /// What a `use` shows, unless its link is faulty.
    fn shown_by(&mut self, element: Element<'a>) -> Option<Element<'a>> {
        let target = self.linked_content(element)?;
        Some(element.shown().unwrap_or(target)).filter(|&shown| !self.is_loop(element, shown))
    }

    /// The child of a `switch` that is drawn. A `foreignObject` that cannot be is no loss if another follows.
    fn branch(&mut self, switch: Element<'a>) -> Option<Element<'a>> {
        let is_branch = |child: &Element<'_>| {
            child.tag().is_some_and(|tag| {
                !matches!(tag, Tag::Animation | Tag::Invisible)
                    && (cfg!(feature = "text") || tag != Tag::ForeignObject)
            })
        };
        let mut branches = switch.children().filter(is_branch);
        branches
            .find(|&branch| self.languages.passes(branch.source()) && has_its_extensions(branch))
    }
}

/// From an element's coordinates to its parent's. That of a `use` takes in its `x` and `y`.
pub(in crate::svg) fn transform_of(element: Element<'_>, viewport: Size) -> Affine {
    let transform = element.transform().unwrap_or_default();
    match element.tag() {
        Some(Tag::Use) => transform.pre_translate(element.point(["x", "y"], viewport).to_vec2()),
        _ => transform,
    }
}

/// Whether a browser has what its `requiredExtensions` names.
fn has_its_extensions(element: Element<'_>) -> bool {
    const KNOWN: [&str; 2] = ["http://www.w3.org/1999/xhtml", "http://www.w3.org/1998/Math/MathML"];
    element.text("requiredExtensions").is_none_or(|list| {
        cfg!(feature = "text")
            && !list.trim().is_empty()
            && list.split_whitespace().all(|it| KNOWN.contains(&it))
    })
}
