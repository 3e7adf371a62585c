//! The walk through groups and instances.

use std::collections::HashSet;
use std::sync::Arc;

use runslice::kurbo::{Affine, Rect, Shape as _};
use runslice::{Antialias, BlendMode, Clip, Color, Error, Node, NodeId, PlacedText, Scene};
use runslice_vector::{
    Coloring, Excerpt, Prefix, Sight, any_inside, control_box, covers, graphs, region_of,
};

use crate::builder::{Builder, Context, Key};
use crate::element::Element;
use crate::numbers::{self, Precision};

/// A node whose content is being written.
struct Open {
    id: NodeId,
    transform: Affine,
    /// See [`Context::read`].
    read: Rect,
    /// Those that it applies, and those that it leaves to what it holds, in its own coordinates.
    clips: Vec<Clip>,
    passed_clips: Vec<Clip>,
    text: Option<PlacedText>,
    replaced: Option<HashSet<NodeId>>,
}

impl Open {
    /// That of what it holds.
    #[inline(never)]
    fn context<'a>(&'a self, parent: &Context<'a>) -> Context<'a> {
        Context {
            read: self.read,
            clips: &self.passed_clips,
            text: self.text.as_ref().or(parent.text),
            replaced: self.replaced.as_ref().or(parent.replaced),
            ..parent.under(self.transform)
        }
    }
}

impl Builder<'_> {
    pub(crate) fn document(&mut self, scene: &Scene) -> Result<Element, Error> {
        let page = self.job.page;
        let context = Context {
            background: page.view.background,
            has_names: true,
            ..Context::nested(scene, self.job.sight(), Coloring::default())
        };
        let on_page = Sight { transform: Affine::IDENTITY, ..context.sight };
        let mut body = Vec::new();
        let mut id = None;
        let prefix = Prefix::of(scene, None, context.background)?;
        let mut transform = page.transform();
        if prefix.is_some() {
            self.layer(prefix, [scene.root()], &context, &mut body)?;
        } else {
            let (members, inner) = unwrapped(scene)?;
            transform *= inner;
            if members != [scene.root()] {
                id = self.id_of(scene.root(), &context);
            }
            self.layer(None, members, &context.under(inner), &mut body)?;
            body.splice(..0, background(&context.under(inner)));
        }

        let [scale, b, c, d, ..] = transform.as_coeffs();
        let is_view_box = scale.is_normal() && scale > 0.0 && (b, c, d) == (0.0, 0.0, scale);
        let to_page = if is_view_box { transform } else { Affine::IDENTITY };
        let view_box = to_page.inverse().transform_rect_bbox(on_page.area);
        let precision = Precision::of(on_page.under(to_page))
            .or_finer(Precision::within(1e-6 * view_box.size().min_side()));
        let mut content = Element::group(body).with_any(
            "transform",
            numbers::transform(transform, on_page, None).filter(|_| !is_view_box),
        );
        content.hoist();
        let body = if content.attributes.is_empty() { content.children } else { vec![content] };
        let mut root = Element::new("svg").holding(self.defs.take().into_iter().chain(body));
        root.set("xmlns", "http://www.w3.org/2000/svg");
        if root.has_link() {
            root.set("xmlns:xlink", "http://www.w3.org/1999/xlink");
        }
        Ok(root
            .with_any("id", id)
            .with("width", numbers::length(page.size.width))
            .with("height", numbers::length(page.size.height))
            .with(
                "viewBox",
                precision.list([view_box.x0, view_box.y0, view_box.width(), view_box.height()]),
            )
            .with_any(
                "shape-rendering",
                (page.view.antialias == Antialias::None).then_some("crispEdges"),
            ))
    }

    /// The id of a group that holds a scene which is drawn on a layer of its own.
    pub(crate) fn scene_def(
        &mut self,
        scene: &Arc<Scene>,
        sight: Sight,
        coloring: Coloring,
    ) -> Result<String, Error> {
        let context = &Context::nested(scene, sight, coloring);
        let key = Key::Scene {
            address: Arc::as_ptr(scene).addr(),
            precision: context.precision(),
            tint: coloring.tint,
            instance_alpha: coloring.instance.map(|color| color.components[3].to_bits()),
        };
        self.define_once(key, |builder| {
            let mut elements = Vec::new();
            let prefix = Prefix::of(scene, None, context.background)?;
            builder.layer(prefix, [scene.root()], context, &mut elements)?;
            Ok(Element::one_of(elements))
        })
    }

    /// Writes some nodes of a scene that is drawn on a layer of its own, with pixels for its prefix.
    fn layer(
        &mut self,
        prefix: Option<Box<Prefix>>,
        members: impl IntoIterator<Item = NodeId>,
        context: &Context<'_>,
        out: &mut Vec<Element>,
    ) -> Result<(), Error> {
        let replaced = self.prefix(prefix, context, out)?;
        let context = &Context { replaced: replaced.as_ref(), ..*context };
        members.into_iter().try_for_each(|id| self.node(id, context, out))
    }

    /// Returns the nodes that its pixels stand in for.
    fn prefix(
        &mut self,
        prefix: Option<Box<Prefix>>,
        context: &Context<'_>,
        out: &mut Vec<Element>,
    ) -> Result<Option<HashSet<NodeId>>, Error> {
        let Some(prefix) = prefix else { return Ok(None) };
        out.extend(self.picture(prefix.excerpt, context, "Porter-Duff operators")?);
        Ok(Some(prefix.nodes))
    }

    /// This recurses as deeply as groups nest, so the functions that it calls keep their locals off its stack.
    fn node(
        &mut self,
        id: NodeId,
        parent: &Context<'_>,
        out: &mut Vec<Element>,
    ) -> Result<(), Error> {
        let mut content = Vec::new();
        let Some(open) = self.open(id, parent, &mut content)? else { return Ok(()) };
        let context = &open.context(parent);
        let node = parent.scene.node(open.id)?;
        self.shape(open.id, context, &mut content)?;
        self.instances(open.id, context, &mut content)?;
        for child in node.children() {
            self.node(child, context, &mut content)?;
        }
        self.close(&open, content, parent, out)
    }

    /// None if nothing of the node is written.
    #[inline(never)]
    fn open(
        &mut self,
        id: NodeId,
        parent: &Context<'_>,
        content: &mut Vec<Element>,
    ) -> Result<Option<Box<Open>>, Error> {
        let (id, transform) = innermost(parent, id)?;
        let node = parent.scene.node(id)?;
        let is_flat = !(parent.sight.transform * transform).inverse().is_finite();
        if is_flat || parent.replaced.is_some_and(|replaced| replaced.contains(&id)) {
            return Ok(None);
        }
        self.job.enter()?;
        let passed = parent.clips.iter().map(|clip| seen_under(clip, transform));
        let own = node.clip().filter(|_| parent.has_names || !repeats_clip(parent, node));
        let mut clips = Vec::from_iter(passed.chain(own.cloned()));
        let blends = |inner: &Node| inner.blend() != BlendMode::default();
        let passes =
            !clips.is_empty() && !node.is_isolated() && any_inside(parent.scene, id, blends);
        let passed_clips = if passes { std::mem::take(&mut clips) } else { Vec::new() };
        let prefix = match node.is_isolated() {
            true => Prefix::of(parent.scene, Some(id), Color::TRANSPARENT)?,
            false => None,
        };
        let own = parent.under(transform);
        let read = read_by(id, &own)?;
        let replaced = self.prefix(prefix, &Context { read, ..own }, content)?;
        Ok(Some(
            Open { id, transform, read, clips, passed_clips, text: node.text(), replaced }.into(),
        ))
    }

    /// Gives what a node holds its effects, its transform and its id.
    #[inline(never)]
    fn close(
        &mut self,
        open: &Open,
        content: Vec<Element>,
        parent: &Context<'_>,
        out: &mut Vec<Element>,
    ) -> Result<(), Error> {
        let &Open { id, transform, ref clips, .. } = open;
        let context = &parent.under(transform);
        let node = context.scene.node(id)?;
        let name = self.id_of(id, context);
        if !content.is_empty() || name.is_some() || node.is_isolated() || open.text.is_some() {
            let mut element = match node.path() {
                Some(_) => Element::one_of(content),
                None => self.described(node, content, context)?,
            };
            let own = numbers::transform(transform, parent.sight, None);
            if element.is_moved() && (own.is_some() || node.is_isolated() || !clips.is_empty()) {
                element = Element::group(vec![element]);
            }
            element = self.with_effects(element, id, clips, context)?.with_any("transform", own);
            element.attributes.splice(..0, name.map(|name| ("id", name)));
            out.push(element);
        }
        self.job.leave();
        Ok(())
    }

    fn id_of(&mut self, id: NodeId, context: &Context<'_>) -> Option<String> {
        self.check_characters(context.scene.node(id).ok()?.name().filter(|_| context.has_names)?);
        self.defs.id_of(context.scene, id)
    }

    #[inline(never)]
    fn instances(
        &mut self,
        id: NodeId,
        context: &Context<'_>,
        out: &mut Vec<Element>,
    ) -> Result<(), Error> {
        let node = context.scene.node(id)?;
        let Some(content) = node.instance_content() else { return Ok(()) };
        if let Some(excerpt) = Excerpt::of_erasing_copies(context.scene, id, context.pixel())? {
            out.extend(self.picture(excerpt, context, "Porter-Duff operators")?);
            return Ok(());
        }
        let reach = content.bounds(content.root())?.map(numbers::reach_of);
        for (index, &transform) in node.instance_transforms().iter().enumerate() {
            let color = node.instance_colors().get(index).copied();
            let coloring =
                Coloring { instance: color.or(context.coloring.instance), ..context.coloring };
            let sight = context.sight.under(transform);
            if !sight.transform.inverse().is_finite() {
                continue;
            }
            self.job.enter()?;
            let copy = match context.clips {
                [] => Element::use_of(&self.scene_def(content, sight, coloring)?),
                outer => {
                    let clips =
                        &Vec::from_iter(outer.iter().map(|clip| seen_under(clip, transform)));
                    let own = Context { clips, ..Context::nested(content, sight, coloring) };
                    let mut elements = Vec::new();
                    self.node(content.root(), &own, &mut elements)?;
                    Element::group(elements)
                }
            };
            out.push(
                copy.with_any("transform", numbers::transform(transform, context.sight, reach))
                    .with_any("color", color.map(|color| numbers::hex(coloring.tint.apply(color)))),
            );
            self.job.leave();
        }
        Ok(())
    }
}

/// The pixels of the page that matter of what a node holds. `context` is that of its own coordinates.
fn read_by(id: NodeId, context: &Context<'_>) -> Result<Rect, Error> {
    /// In sides of the page. Further out, a vast region would only make its pixels coarse.
    const FARTHEST: f64 = 2.0;
    let graphs = graphs(context.scene, id, context.pixel())?;
    let Some(region) = graphs.first().map(region_of) else { return Ok(context.read) };
    let Sight { transform, area } = context.sight;
    let most = area.inflate(FARTHEST * area.width(), FARTHEST * area.height());
    Ok(context.read.union(transform.transform_rect_bbox(region)).intersect(most))
}

/// Whether a group does no more than move what it holds.
fn is_bare(node: &Node) -> bool {
    node.path().is_none()
        && node.instance_content().is_none()
        && node.is_visible()
        && !node.is_isolated()
        && node.clip().is_none()
        && node.text().is_none()
}

/// Whether a group's clip is a box around the clip of all that it holds. An import gives a mask such a clip for its
/// region, which would otherwise pile up from one save to the next.
fn repeats_clip(context: &Context<'_>, group: &Node) -> bool {
    let is_around = || {
        let outer = group.clip().filter(|_| group.filters().is_empty())?;
        let outline = outer.transform * outer.path.to_bez_path();
        let (child, transform) = innermost(context, only_child(group)?).ok()?;
        let inner = context.scene.node(child).ok()?.clip()?;
        let inner = control_box(&inner.path, transform * inner.transform)?;
        let is_box = outline.elements().len() <= 6
            && !outer.is_aliased
            && outline.area().abs() > 0.9999 * outline.control_box().area();
        Some(is_box && covers(outline.control_box(), inner))
    };
    is_around().unwrap_or(false)
}

fn only_child(node: &Node) -> Option<NodeId> {
    let mut children = node.children();
    children.next().filter(|_| children.next().is_none())
}

/// Passes over the bare groups that have no name and one child, and returns the transform to what is left.
fn innermost(context: &Context<'_>, mut id: NodeId) -> Result<(NodeId, Affine), Error> {
    let mut transform = Affine::IDENTITY;
    loop {
        let node = context.scene.node(id)?;
        transform *= node.transform();
        let is_named = context.has_names && node.name().is_some();
        let is_replaced = context.replaced.is_some_and(|replaced| replaced.contains(&id));
        match only_child(node).filter(|_| is_bare(node) && !is_named && !is_replaced) {
            Some(child) => id = child,
            None => return Ok((id, transform)),
        }
    }
}

/// The nodes that the `svg` element holds, and the transform of the groups around them. An import adds such
/// groups, which would otherwise pile up from one save to the next.
fn unwrapped(scene: &Scene) -> Result<(Vec<NodeId>, Affine), Error> {
    let mut members = vec![scene.root()];
    let mut transform = Affine::IDENTITY;
    while let [id] = members[..]
        && let node = scene.node(id)?
        && is_bare(node)
        && (node.name().is_none() || id == scene.root())
        && node.transform().inverse().is_finite()
    {
        transform *= node.transform();
        members = node.children().collect();
    }
    Ok((members, transform))
}

fn background(context: &Context<'_>) -> Option<Element> {
    let alpha = Some(context.background.components[3]).filter(|&alpha| alpha > 0.0)?;
    let area = context.sight.transform.inverse().transform_rect_bbox(context.sight.area);
    let sheet =
        Element { attributes: context.precision().rect(area).into(), ..Element::new("rect") };
    let sheet = sheet.with("fill", numbers::hex(context.background));
    area.is_finite().then(|| sheet.with_any("fill-opacity", numbers::opacity(alpha)))
}

fn seen_under(clip: &Clip, transform: Affine) -> Clip {
    clip.clone().transform(transform.inverse() * clip.transform)
}
