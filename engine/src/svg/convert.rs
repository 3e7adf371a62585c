//! From usvg's tree to a scene. What the tree shares, the scene shares too.

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::{Affine, Rect};
use peniko::Color;

use super::drawings::{frame, graft};
#[cfg(feature = "text")]
use super::fonts::{decorations, synthesis};
use super::images::{Images, Picture};
use super::paints::{self, affine};
use super::warnings::Warnings;
use crate::scene::Common;
use crate::{
    Clip, Error, Filter, Group, ImagePaint, Mask, MaskKind, Node, NodeId, Paint, PaintOrder, Path,
    Pattern, Scene, Shape,
};

/// What a subtree is converted for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// To be drawn, and found by id.
    Named,
    Unnamed,
    /// The glyphs of a text that is drawn, whose outlines wait until the tree is gone.
    Lettering,
    /// Only where it is filled counts.
    Clip,
}

/// One way in which a group is cut down.
#[derive(Clone)]
enum Stencil {
    Clip(Clip),
    Mask(Mask),
}

/// The address of a shared part of the tree.
fn address<T>(shared: &T) -> usize {
    std::ptr::from_ref(shared).addr()
}

pub(super) struct Converter<'a> {
    images: &'a Images<'a>,
    warnings: &'a Warnings,
    is_resolved: bool,
    /// By address and opacity.
    paints: HashMap<(usize, u32), Paint>,
    /// By address.
    stencils: HashMap<usize, Stencil>,
    filters: HashMap<usize, Filter>,
    /// By address, the outlines to draw in place of a text's own: bold, italic, or its decorations.
    synthesized: HashMap<usize, Path>,
    /// Shapes of the document's scene that have yet to get these outlines.
    lettering: Vec<(NodeId, usvg::Path)>,
    /// What they have until then.
    blank: Path,
}

impl<'a> Converter<'a> {
    pub(super) fn new(images: &'a Images<'a>, warnings: &'a Warnings, is_resolved: bool) -> Self {
        let (paints, stencils, filters, synthesized, lettering, blank) = Default::default();
        Self {
            images,
            warnings,
            is_resolved,
            paints,
            stencils,
            filters,
            synthesized,
            lettering,
            blank,
        }
    }

    /// `background` goes under all else.
    pub(super) fn document(
        mut self,
        tree: usvg::Tree,
        background: Vec<Shape>,
    ) -> Result<Scene, Error> {
        let mut scene = Scene::new();
        let root = scene.root();
        background.into_iter().try_for_each(|shape| scene.add(root, shape).map(drop))?;
        self.children(&mut scene, root, tree.root(), Purpose::Named)?;
        // Outlines of text are many times the size of their file, so each is freed as it is copied.
        drop(tree);
        for (id, path) in self.lettering {
            scene.edit(id)?.set_path(paints::lettering(&path))?;
        }
        Ok(scene)
    }

    fn scene(&mut self, group: &usvg::Group, purpose: Purpose) -> Result<Scene, Error> {
        let mut scene = Scene::new();
        let root = scene.root();
        self.children(&mut scene, root, group, purpose)?;
        Ok(scene)
    }

    fn children(
        &mut self,
        scene: &mut Scene,
        parent: NodeId,
        group: &usvg::Group,
        purpose: Purpose,
    ) -> Result<(), Error> {
        for child in group.children() {
            let name = Some(child.id()).filter(|id| !id.is_empty() && purpose == Purpose::Named);
            let added = match child {
                usvg::Node::Group(group) => self.group(scene, parent, group, name, purpose),
                usvg::Node::Text(text) => {
                    #[cfg(feature = "text")]
                    for (path, outline) in
                        synthesis::outlines(text).into_iter().chain(decorations::outlines(text))
                    {
                        self.synthesized.insert(address(path), outline);
                    }
                    self.group(scene, parent, text.flattened(), name, purpose.in_text())
                }
                usvg::Node::Path(path) => self.path(scene, parent, path, None, purpose),
                usvg::Node::Image(_) if purpose == Purpose::Clip => Ok(()),
                usvg::Node::Image(image) => self.image(scene, parent, image, name),
            };
            match added {
                Err(error @ Error::InvalidNumber { .. }) => {
                    self.warnings.add_once(format!("an element is left out: {error}"), || None)
                }
                other => other?,
            }
        }
        Ok(())
    }

    fn group(
        &mut self,
        scene: &mut Scene,
        parent: NodeId,
        group: &usvg::Group,
        name: Option<&str>,
        purpose: Purpose,
    ) -> Result<(), Error> {
        let mut stencils = Vec::new();
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            stencils.push(self.clip(clip)?);
        }
        let mut common = Common { transform: affine(group.transform()), ..Common::new() };
        let mut filters = Vec::new();
        if purpose != Purpose::Clip {
            for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
                stencils.push(self.mask(mask)?);
            }
            filters = group
                .filters()
                .iter()
                .map(|filter| self.filter(filter))
                .collect::<Result<_, _>>()?;
            common.opacity = group.opacity().get();
            common.effects_mut().blend = paints::blend(group.blend_mode());
            // In SVG a clip isolates, which shows only if something inside blends.
            common.effects_mut().is_isolated = group.should_isolate() && has_blending(group);
        }

        // A node has one clip and one mask, so any more go on groups inside it.
        let (mut parent, mut name) = (parent, name);
        for stencil in stencils {
            let effects = common.effects_mut();
            if matches!(stencil, Stencil::Clip(_) if effects.clip.is_some())
                || matches!(stencil, Stencil::Mask(_) if effects.mask.is_some())
            {
                parent = add(
                    scene,
                    parent,
                    Node::from(Group::new())
                        .with_common(std::mem::replace(&mut common, Common::new())),
                    name.take(),
                )?;
            }
            match stencil {
                Stencil::Clip(clip) => common.effects_mut().clip = Some(clip),
                Stencil::Mask(mask) => common.effects_mut().mask = Some(mask),
            }
        }
        common.effects_mut().filters = filters;

        // usvg wraps a path in a group just to transform or fade it, and our shapes need no such help.
        if let ([usvg::Node::Path(path)], None) = (group.children(), name)
            && path.is_visible()
        {
            return self.path(scene, parent, path, Some(common), purpose);
        }
        let id = add(scene, parent, Node::from(Group::new()).with_common(common), name)?;
        self.children(scene, id, group, purpose)
    }

    /// Adds a shape, with what it takes over from a group around it.
    fn path(
        &mut self,
        scene: &mut Scene,
        parent: NodeId,
        path: &usvg::Path,
        common: Option<Common>,
        purpose: Purpose,
    ) -> Result<(), Error> {
        let name = Some(path.id()).filter(|id| !id.is_empty() && purpose == Purpose::Named);
        let is_later =
            purpose == Purpose::Lettering && !self.synthesized.contains_key(&address(path));
        let shape = common.into_iter().fold(self.shape(path, purpose)?.into(), Node::with_common);
        let id = add(scene, parent, shape, name)?;
        self.lettering.extend(is_later.then(|| (id, path.clone())));
        Ok(())
    }

    fn shape(&mut self, path: &usvg::Path, purpose: Purpose) -> Result<Shape, Error> {
        let mut shape = Shape::new(match self.synthesized.remove(&address(path)) {
            Some(outline) => outline,
            None if purpose == Purpose::Lettering => self.blank.clone(),
            None => paints::path(path),
        });
        if let Some(fill) = path.fill() {
            let paint = if purpose == Purpose::Clip {
                Color::WHITE.into()
            } else {
                self.paint(fill.paint(), fill.opacity().get())?
            };
            shape = shape.fill(paint).fill_rule(paints::rule(fill));
        }
        if let Some(stroke) = path.stroke().filter(|_| purpose != Purpose::Clip) {
            shape = shape.stroke(
                paints::stroke(stroke, self.is_resolved),
                self.paint(stroke.paint(), stroke.opacity().get())?,
            );
        }
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            shape = shape.paint_order(PaintOrder::StrokeThenFill);
        }
        if !path.rendering_mode().use_shape_antialiasing() {
            shape = shape.aliased();
        }
        Ok(if path.is_visible() { shape } else { shape.hidden() })
    }

    fn paint(&mut self, paint: &usvg::Paint, opacity: f32) -> Result<Paint, Error> {
        let key = match paint {
            usvg::Paint::Color(color) => return Ok(paints::color(*color, opacity).into()),
            usvg::Paint::LinearGradient(line) => address(&**line),
            usvg::Paint::RadialGradient(cone) => address(&**cone),
            usvg::Paint::Pattern(pattern) => address(&**pattern),
        };
        if let Some(known) = self.paints.get(&(key, opacity.to_bits())) {
            return Ok(known.clone());
        }
        let converted: Paint = match paint {
            usvg::Paint::Color(color) => paints::color(*color, opacity).into(),
            usvg::Paint::LinearGradient(line) => paints::linear(line, opacity).into(),
            usvg::Paint::RadialGradient(cone) => paints::radial(cone, opacity).into(),
            usvg::Paint::Pattern(pattern) if opacity == 1.0 => {
                let content = self.scene(pattern.root(), Purpose::Unnamed)?;
                Pattern::new(content, paints::rect(pattern.rect()))
                    .transform(affine(pattern.transform()))
                    .into()
            }
            usvg::Paint::Pattern(_) => match self.paint(paint, 1.0)? {
                Paint::Pattern(opaque) => Pattern::clone(&opaque).opacity(opacity).into(),
                other => other,
            },
        };
        self.paints.insert((key, opacity.to_bits()), converted.clone());
        Ok(converted)
    }

    /// A clip of one path stays a clip. Any other is the union of its parts, which takes a mask.
    fn clip(&mut self, clip: &usvg::ClipPath) -> Result<Stencil, Error> {
        if let Some(known) = self.stencils.get(&address(clip)) {
            return Ok(known.clone());
        }
        let stencil = match only_path(clip.root(), affine(clip.transform())) {
            Some(clip) => Stencil::Clip(clip),
            None => {
                let mut content = self.scene(clip.root(), Purpose::Clip)?;
                content.edit(content.root())?.set_transform(affine(clip.transform()))?;
                Stencil::Mask(Mask::new(content, MaskKind::Alpha))
            }
        };
        Ok(self.stencils.entry(address(clip)).or_insert(stencil).clone())
    }

    fn mask(&mut self, mask: &usvg::Mask) -> Result<Stencil, Error> {
        if let Some(known) = self.stencils.get(&address(mask)) {
            return Ok(known.clone());
        }
        let mut content = self.scene(mask.root(), Purpose::Unnamed)?;
        content.edit(content.root())?.set_clip(Some(paints::rect(mask.rect()).into()))?;
        let kind = match (mask.kind(), mask.color_interpolation()) {
            (usvg::MaskType::Alpha, _) => MaskKind::Alpha,
            (usvg::MaskType::Luminance, usvg::ColorInterpolation::SRGB) => MaskKind::Luminance,
            (usvg::MaskType::Luminance, usvg::ColorInterpolation::LinearRGB) => {
                MaskKind::LinearLuminance
            }
        };
        Ok(self
            .stencils
            .entry(address(mask))
            .or_insert(Stencil::Mask(Mask::new(content, kind)))
            .clone())
    }

    fn filter(&mut self, filter: &usvg::filter::Filter) -> Result<Filter, Error> {
        if let Some(known) = self.filters.get(&address(filter)) {
            return Ok(known.clone());
        }
        let graph = filtra::types::Filter::as_ref(filter)
            .try_map_images(|image| self.scene(image, Purpose::Unnamed).map(Arc::new))?;
        Ok(self.filters.entry(address(filter)).or_insert(Filter::new(graph)).clone())
    }

    fn image(
        &mut self,
        scene: &mut Scene,
        parent: NodeId,
        image: &usvg::Image,
        name: Option<&str>,
    ) -> Result<(), Error> {
        let pixels = match self.images.get(image.kind())? {
            Some(Picture::Raster(pixels)) => pixels,
            Some(Picture::Drawing(drawing, size)) => {
                let frame = frame(&drawing, size.to_rect())?;
                let frame = if image.is_visible() { frame } else { frame.hidden() };
                let frame = add(scene, parent, frame, name)?;
                return graft(scene, frame, &drawing);
            }
            None => return Ok(()),
        };
        let (width, height) = (f64::from(image.size().width()), f64::from(image.size().height()));
        let fit = Affine::scale_non_uniform(
            width / f64::from(pixels.width()),
            height / f64::from(pixels.height()),
        );
        let paint = ImagePaint::new(pixels)
            .transform(fit)
            .sampling(paints::sampling(image.rendering_mode()));
        let shape = Shape::new(Rect::new(0.0, 0.0, width, height)).fill(paint);
        add(scene, parent, if image.is_visible() { shape } else { shape.hidden() }, name).map(drop)
    }
}

impl Purpose {
    fn in_text(self) -> Self {
        if self == Self::Named { Self::Lettering } else { self }
    }
}

fn add(
    scene: &mut Scene,
    parent: NodeId,
    node: impl Into<Node>,
    name: Option<&str>,
) -> Result<NodeId, Error> {
    let mut node = node.into();
    node.common.name = name.map(Into::into);
    scene.add(parent, node)
}

fn has_blending(group: &usvg::Group) -> bool {
    group.children().iter().any(|child| match child {
        usvg::Node::Group(inner) => {
            inner.blend_mode() != usvg::BlendMode::Normal
                || (!inner.should_isolate() && has_blending(inner))
        }
        _ => false,
    })
}

/// The clip that `group` makes, if it holds one filled path and has no clip of its own.
fn only_path(group: &usvg::Group, transform: Affine) -> Option<Clip> {
    match group.children() {
        [usvg::Node::Path(path)] if path.is_visible() => {
            let is_aliased = !path.rendering_mode().use_shape_antialiasing();
            Some(Clip {
                path: paints::path(path),
                rule: paints::rule(path.fill()?),
                transform,
                is_aliased,
            })
        }
        [usvg::Node::Group(inner)] if inner.clip_path().is_none() => {
            only_path(inner, transform * affine(inner.transform()))
        }
        _ => None,
    }
}
