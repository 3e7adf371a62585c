//! The `mask` property: layers of `mask` elements, images and gradients.

use kurbo::{Affine, Rect, Size};
use peniko::Compose;
use runslice_resolve::{
    Element, MaskComposite, MaskLayer, MaskSource, MaskType, NaturalSize, Tiles,
};

use super::builder::Builder;
use super::images::Fitted;
use super::scope::{Built, PaintPosition, Scope, css_boxes};
use crate::import::warnings::Place;
use crate::scene::Common;
use crate::svg::background;
use crate::svg::drawings::Sizing;
use crate::{Color, Error, Mask, MaskKind, Pattern, Scene, Shape};

impl<'a> Builder<'a> {
    /// That of an element of which so much was `built`. None if it has none, or only a faulty link.
    pub(super) fn mask(
        &mut self,
        element: Element<'a>,
        scope: &Scope<'a>,
        built: &Built,
    ) -> Result<Option<Mask>, Error> {
        let mut below = None;
        let mut is_masked = false;
        for layer in element.mask_layers().rev() {
            let mask = self.mask_layer(&layer, element, scope, built)?;
            is_masked |= mask.is_some();
            let mask = mask.unwrap_or_else(|| Mask::new(Scene::new(), MaskKind::Alpha));
            below = Some(match below {
                Some(below) => joined(mask, layer.composite, below)?,
                None => mask,
            });
        }
        Ok(below.filter(|_| is_masked))
    }

    fn mask_layer(
        &mut self,
        layer: &MaskLayer<'a>,
        element: Element<'a>,
        scope: &Scope<'a>,
        built: &Built,
    ) -> Result<Option<Mask>, Error> {
        let boxes = css_boxes(element, scope, built);
        let area = boxes.reference_box(layer.origin, scope.viewport);
        let mut scene = Scene::new();
        let tiles = match layer.source {
            None => return Ok(None),
            Some(MaskSource::Element(link)) => {
                let mask = self.linked_mask(link, element, scope, built)?;
                return Ok(mask.map(|mask| in_mode(mask, layer.mode)));
            }
            Some(MaskSource::Gradient(gradient)) => {
                let tiles = layer.tiling.within(area, NaturalSize::None);
                if let Some(Tiles { first, .. }) = tiles
                    && let Some(ramp) = gradient.within(first)
                {
                    self.counts.add_points(ramp.stops.len())?;
                    let root = scene.root();
                    // Its edges are those of its tile.
                    let shape = Shape::new(first.inflate(first.width(), first.height()))
                        .fill(background::paint(&ramp));
                    self.add(&mut scene, root, shape.into(), element)?;
                }
                tiles
            }
            Some(MaskSource::Image(link)) => self.mask_image(
                &mut scene,
                link,
                |natural| layer.tiling.within(area, natural),
                element,
                scope,
            )?,
        };
        self.counts.add_elements(1)?;
        // With no clip it reaches as far as markers and filters are likely to.
        let reach = area.size().max_side();
        let clip = layer
            .clip
            .map_or(area.inflate(reach, reach), |it| boxes.reference_box(it, scope.viewport));
        let scene = tiles
            .map(|tiles| tiled(scene, tiles, clip))
            .transpose()
            .or_else(|error| self.leave_out(element, error).map(|()| None))?;
        Ok(Some(in_mode(Mask::new(scene.unwrap_or_default(), MaskKind::Alpha), layer.mode)))
    }

    /// Adds the image at `link` in the first of the tiles that `place` gives for it.
    fn mask_image(
        &mut self,
        scene: &mut Scene,
        link: &str,
        place: impl Fn(NaturalSize) -> Option<Tiles>,
        element: Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<Option<Tiles>, Error> {
        let Some(picture) = self.host.images.at(link, Some(Place::of(element.source())))? else {
            return Ok(None);
        };
        let tiles = place(match picture.sizing() {
            Sizing::Fixed => NaturalSize::Whole(picture.size()),
            Sizing::Proportions => NaturalSize::Proportions(picture.size()),
            Sizing::Free => NaturalSize::None,
        });
        if let Some(Tiles { first, .. }) = tiles {
            let picture = self.host.images.within(picture, link, first.size())?;
            self.place_picture(
                &mut PaintPosition::root(scene),
                Fitted::stretched(picture, first),
                Common::new(),
                element,
                scope,
            )?;
        }
        Ok(tiles)
    }
}

fn in_mode(mask: Mask, mode: Option<MaskType>) -> Mask {
    let kind = match (mode, mask.kind) {
        (Some(MaskType::Alpha), _) => MaskKind::Alpha,
        (Some(MaskType::Luminance), MaskKind::Alpha) => MaskKind::Luminance,
        (_, own) => own,
    };
    Mask { kind, ..mask }
}

/// The copies of what `tile` shows in the first of the tiles, as far as they lie in `clip`.
fn tiled(
    mut tile: Scene,
    Tiles { first, steps: [across, down] }: Tiles,
    clip: Rect,
) -> Result<Scene, Error> {
    let [x0, x1] = if across.is_some() { [clip.x0, clip.x1] } else { [first.x0, first.x1] };
    let [y0, y1] = if down.is_some() { [clip.y0, clip.y1] } else { [first.y0, first.y1] };
    let covered = Rect { x0, y0, x1, y1 }.intersect(clip);
    let period = Size::new(across.unwrap_or(first.width()), down.unwrap_or(first.height()));
    let root = tile.root();
    if first.contains_rect(covered) {
        tile.edit(root)?.set_clip(Some(covered.into()))?;
        return Ok(tile);
    }
    if period != first.size() {
        tile.edit(root)?.set_clip(Some(first.into()))?;
    }
    tile.edit(root)?.set_transform(Affine::translate(-first.origin().to_vec2()))?;
    let mut scene = Scene::new();
    scene
        .add(scene.root(), Shape::new(covered).fill(Pattern::new(tile, first.with_size(period))))?;
    Ok(scene)
}

fn joined(above: Mask, composite: MaskComposite, below: Mask) -> Result<Mask, Error> {
    let mut scene = Scene::new();
    let root = scene.root();
    match composite {
        MaskComposite::Intersect => {
            scene.add(root, veil(above)?)?;
            scene.edit(root)?.set_mask(Some(below))?;
        }
        MaskComposite::Add | MaskComposite::Subtract | MaskComposite::Exclude => {
            // As far as alpha goes, the order matters only in a subtraction.
            let compose = match composite {
                MaskComposite::Subtract => Compose::DestOut,
                MaskComposite::Exclude => Compose::Xor,
                _ => Compose::SrcOver,
            };
            scene.add(root, veil(above)?)?;
            scene.add(root, veil(below)?.blend(compose))?;
        }
    }
    Ok(Mask::new(scene, MaskKind::Alpha))
}

/// A shape whose alpha is what a mask lets through.
fn veil(mask: Mask) -> Result<Shape, Error> {
    let ink = mask.content.bounds(mask.content.root())?.unwrap_or_default();
    Ok(Shape::new(ink.inflate(ink.width(), ink.height())).fill(Color::WHITE).mask(mask))
}
