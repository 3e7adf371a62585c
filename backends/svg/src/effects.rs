//! What applies to a node as a whole: its filters, backdrop, mask, opacity, blend mode and clips.

use runslice::kurbo::Rect;
use runslice::{BlendMode, Clip, Error, FillRule, Mask, MaskKind, Mix, NodeId, Paint, Scene};
use runslice_vector::{Coloring, Excerpt, Sight, Tint, graphs, ink_bounds, paints};

use crate::builder::{Builder, Context};
use crate::element::Element;
use crate::numbers;

/// Colour matrices that keep alpha, and make all white, all black, or the opposite.
const WHITEN: &str = "0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0";
const BLACKEN: &str = "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1 0";
const INVERT: &str = "-1 0 0 0 1 0 -1 0 0 1 0 0 -1 0 1 0 0 0 1 0";

impl Builder<'_> {
    /// `element` has no transform, and `context` is that of the node's own coordinates.
    pub(crate) fn with_effects(
        &mut self,
        mut element: Element,
        id: NodeId,
        clips: &[Clip],
        context: &Context<'_>,
    ) -> Result<Element, Error> {
        let node = context.scene.node(id)?;
        let apart = |element: Element, name| match element.get(name) {
            Some(_) => Element::group(vec![element]),
            None => element,
        };
        if node.is_isolated() {
            for graph in graphs(context.scene, id, context.pixel())? {
                let filter = self.filter(&graph, context)?;
                element = apart(apart(element, "filter"), "clip-path").with("filter", filter);
            }
            if !node.backdrop_filters().is_empty() {
                let excerpt = Excerpt::backdrop(context.scene, id, context.background)?;
                let backdrop = self.picture(excerpt, context, "backdrop filters")?;
                element = Element::group(backdrop.into_iter().chain([element]).collect());
            }
        }
        if let Some(mask) = node.mask() {
            element.set("mask", self.mask(mask, id, context)?);
        }
        element = element.with_any("opacity", numbers::opacity(node.opacity()));
        let mut clip_path = None;
        for clip in clips {
            let outline = self.clip(clip, context)?.with_any("clip-path", clip_path);
            clip_path = Some(self.defs.url(outline));
        }
        if let Some(clip_path) = clip_path {
            element = apart(element, "clip-path").with("clip-path", clip_path);
        }
        let is_on_layer = ["filter", "mask", "opacity"].iter().any(|it| element.get(it).is_some());
        match blend_keyword(node.blend()) {
            Some(mode) => element.style(&format!("mix-blend-mode:{mode}")),
            None if node.is_isolated() && !is_on_layer => element.style("isolation:isolate"),
            None => {}
        }
        Ok(if node.is_visible() { element } else { hidden(element) })
    }

    pub(crate) fn clip(&mut self, clip: &Clip, context: &Context<'_>) -> Result<Element, Error> {
        let outline = self
            .outline(&clip.path, context.sight.under(clip.transform))?
            .with_any("transform", numbers::transform(clip.transform, context.sight, None))
            .with_any("clip-rule", (clip.rule == FillRule::EvenOdd).then_some("evenodd"))
            .with_any("shape-rendering", clip.is_aliased.then_some("crispEdges"));
        Ok(Element::new("clipPath").holding([outline]))
    }

    /// Every mask is written as one of luminance, the only kind that all readers have.
    fn mask(&mut self, mask: &Mask, id: NodeId, context: &Context<'_>) -> Result<String, Error> {
        let scene = &mask.content;
        let area = match mask.is_inverted {
            true => ink_bounds(context.scene, id, context.pixel())?,
            false => scene_bounds(scene, context.pixel())?,
        };
        let area = area.filter(Rect::is_finite).unwrap_or_default();
        let region = context.precision().rect(area);
        let sheet = |color| {
            Element { attributes: region.to_vec(), ..Element::new("rect") }.with("fill", color)
        };
        let (tint, matrix) = match (mask.kind, mask.is_inverted) {
            (MaskKind::Alpha, false) => (Tint::White, Some(WHITEN)),
            (MaskKind::Alpha, true) => (Tint::Black, Some(BLACKEN)),
            (MaskKind::LinearLuminance, _) => (Tint::LinearGray, None),
            _ => (Tint::None, None),
        };
        let can_tint = has_only_colors(scene) && tint.suits(scene);
        let coloring = Coloring { instance: None, tint: if can_tint { tint } else { Tint::None } };
        // A mask may serve nodes all over the page.
        let on_page = context.sight.transform.transform_rect_bbox(area);
        let sight = Sight { area: on_page, ..context.sight };
        let mut content = Element::use_of(&self.scene_def(scene, sight, coloring)?);
        let mut recolored = |content: Element, matrix: &str| {
            let primitive = Element::new("feColorMatrix").with("values", matrix);
            let filter = Element { attributes: region.to_vec(), ..Element::new("filter") }
                .with("filterUnits", "userSpaceOnUse")
                .with("color-interpolation-filters", "sRGB");
            content.with("filter", self.defs.url(filter.holding([primitive])))
        };
        if let Some(matrix) = matrix.filter(|_| !can_tint) {
            content = recolored(content, matrix);
        }
        let members = match (mask.kind, mask.is_inverted) {
            (_, false) => vec![content],
            (MaskKind::Alpha, true) => vec![sheet("#fff"), content],
            (_, true) => {
                content.style("isolation:isolate");
                vec![recolored(Element::group(vec![sheet("#000"), content]), INVERT)]
            }
        };
        let is_linear = mask.kind == MaskKind::LinearLuminance && !can_tint;
        let element = Element { attributes: region.to_vec(), ..Element::new("mask") }
            .with("maskUnits", "userSpaceOnUse")
            .with_any("color-interpolation", is_linear.then_some("linearRGB"));
        Ok(self.defs.url(element.holding(members)))
    }
}

/// `visibility` would not do: filters paint under it, and it cannot tell a hidden group from its hidden members.
fn hidden(element: Element) -> Element {
    let element = if element.name == "text" { Element::group(vec![element]) } else { element };
    element.with("display", "none").with("data-runslice-hidden", "true")
}

/// A box around all that a scene paints.
pub(crate) fn scene_bounds(scene: &Scene, pixel: f64) -> Result<Option<Rect>, Error> {
    let transform = scene.node(scene.root())?.transform();
    let pixel = pixel * runslice_vector::scale_of(transform.inverse());
    Ok(ink_bounds(scene, scene.root(), pixel)?.map(|ink| transform.transform_rect_bbox(ink)))
}

/// Whether all that a scene shows comes straight from colours and gradients, which can be tinted.
fn has_only_colors(scene: &Scene) -> bool {
    scene.subtree(scene.root()).filter_map(|id| scene.node(id).ok()).all(|node| {
        let is_tintable = |paint: &Paint| match paint {
            Paint::Solid(_) => true,
            Paint::Gradient(gradient) => crate::paints::is_expressible(gradient),
            _ => false,
        };
        paints(node).all(is_tintable)
            && node.filters().is_empty()
            && node.backdrop_filters().is_empty()
            && node.blend() == BlendMode::default()
            && node.instance_content().is_none()
    })
}

fn blend_keyword(blend: BlendMode) -> Option<&'static str> {
    Some(match blend.mix {
        Mix::Normal => return None,
        Mix::Multiply => "multiply",
        Mix::Screen => "screen",
        Mix::Overlay => "overlay",
        Mix::Darken => "darken",
        Mix::Lighten => "lighten",
        Mix::ColorDodge => "color-dodge",
        Mix::ColorBurn => "color-burn",
        Mix::HardLight => "hard-light",
        Mix::SoftLight => "soft-light",
        Mix::Difference => "difference",
        Mix::Exclusion => "exclusion",
        Mix::Hue => "hue",
        Mix::Saturation => "saturation",
        Mix::Color => "color",
        Mix::Luminosity => "luminosity",
    })
}
