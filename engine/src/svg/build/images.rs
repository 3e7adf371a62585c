//! `image` elements, and the images of filters.

use kurbo::{Affine, Rect, Size};
use runslice_resolve::{Element, ImageRendering, Visibility};
use svgtypes::{Align, AspectRatio};

use super::builder::Builder;
use super::scope::{Built, PaintPosition, Scope, has_effects};
use super::viewports::fit;
use crate::import::warnings::{Place, WarningKind};
use crate::scene::Common;
use crate::svg::drawings::{Sizing, frame, graft};
use crate::svg::images::Picture;
use crate::{Error, Group, ImagePaint, Node, Sampling, Shape};

/// A picture, and the box that it is to be fitted into.
pub(super) struct Fitted {
    picture: Picture,
    area: Rect,
    aspect: AspectRatio,
}

impl Fitted {
    /// As an `image` or an `feImage` asks for.
    pub(super) fn of_element(element: Element<'_>, picture: Picture, area: Rect) -> Self {
        element.refuse("clip");
        Self { picture, area, aspect: element.attribute("preserveAspectRatio").unwrap_or_default() }
    }

    /// As an image of HTML or CSS is.
    pub(super) fn stretched(picture: Picture, area: Rect) -> Self {
        Self { picture, area, aspect: AspectRatio { align: Align::None, ..AspectRatio::default() } }
    }
}

impl<'a> Builder<'a> {
    /// Adds an `image`. What is returned is in its own coordinates.
    pub(super) fn image(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        element: Element<'a>,
        scope: &Scope<'a>,
        transform: Affine,
    ) -> Result<Built, Error> {
        let given = element.box_size(scope.viewport);
        let window = given[0].zip(given[1]).map(Size::from);
        let Some(picture) = self.picture(element, window)? else { return Ok(Built::default()) };
        let own = picture.size();
        let size = match given {
            [Some(width), Some(height)] => Size::new(width, height),
            [Some(width), None] => own * (width / own.width),
            [None, Some(height)] => own * (height / own.height),
            [None, None] => own,
        };
        if size.area() <= 0.0 {
            return Ok(Built::default());
        }
        let area = Rect::from_origin_size(element.box_corner(scope.viewport), size);
        let fitted = Fitted::of_element(element, picture, area);
        let mut built = Built::of_box(area);
        let mut common = self.common(element, scope, transform);
        self.add_effects(&mut common, element, scope, &mut built)?;
        let is_visible = scope.presentation.visibility == Visibility::Visible;
        if !has_effects(element) {
            common.is_visible &= is_visible;
            return self
                .place_picture(paint_position, fitted, common, element, scope)
                .map(|()| built);
        }
        // Its effects are measured in user space, and its pixels in their own.
        let name = common.name.take_if(|_| self.options.element.is_none());
        let group = Node::from(Group::new()).with_common(common);
        if let Some(group) =
            self.add(paint_position.scene, paint_position.parent, group, element)?
        {
            let common = Common { name, is_visible, ..Common::new() };
            self.place_picture(
                &mut paint_position.in_group(group),
                fitted,
                common,
                element,
                scope,
            )?;
        }
        Ok(built)
    }

    /// What an element links to, unless that cannot be read. One that has no size fills `window`.
    pub(super) fn picture(
        &mut self,
        element: Element<'a>,
        window: Option<Size>,
    ) -> Result<Option<Picture>, Error> {
        let number = element.number();
        if !self.shared.pictures.contains_key(&number) {
            let picture = match element.link() {
                Some(link) => self.host.images.at(link, Some(Place::of(element.source())))?,
                None => {
                    self.reports.warn_of(
                        WarningKind::Image,
                        element.source(),
                        "has no href, so it draws nothing",
                    );
                    None
                }
            };
            self.shared.pictures.insert(number, picture);
        }
        match (self.shared.pictures[&number].clone(), element.link().zip(window)) {
            // A picture is fitted by its own `preserveAspectRatio` only if the element has none.
            (Some(picture), Some((link, window)))
                if picture.sizing() == Sizing::Free
                    || element.text("preserveAspectRatio").is_none() =>
            {
                self.host.images.within(picture, link, window).map(Some)
            }
            (picture, _) => Ok(picture),
        }
    }

    /// Adds a picture as a node that also has all of `common`.
    pub(super) fn place_picture(
        &mut self,
        paint_position: &mut PaintPosition<'_>,
        Fitted { picture, area, aspect }: Fitted,
        mut common: Common,
        element: Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<(), Error> {
        let whole = picture.size().to_rect();
        let to_user = fit(whole, aspect, area);
        let shown = match aspect.slice {
            true => to_user.inverse().transform_rect_bbox(area).intersect(whole),
            false => whole,
        };
        common.transform *= to_user;
        match &picture {
            Picture::Raster(pixels) => {
                let sampling = match scope.presentation.image_rendering {
                    Some(ImageRendering::Best) => Sampling::Bicubic,
                    Some(ImageRendering::Smooth) => Sampling::Bilinear,
                    Some(ImageRendering::Pixelated) => Sampling::Nearest,
                    None => self.options.image_sampling,
                };
                let shape =
                    Shape::new(shown).fill(ImagePaint::new(pixels.clone()).sampling(sampling));
                self.add(
                    paint_position.scene,
                    paint_position.parent,
                    Node::from(shape).with_common(common),
                    element,
                )
                .map(drop)
            }
            Picture::Drawing { scene: drawing, .. } => {
                self.counts.add_elements(drawing.node_count() as u64)?;
                let outer = Node::from(Group::new()).with_common(common);
                let Some(outer) =
                    self.add(paint_position.scene, paint_position.parent, outer, element)?
                else {
                    return Ok(());
                };
                let frame = paint_position.scene.add(outer, frame(drawing, shown)?)?;
                graft(paint_position.scene, frame, drawing)
            }
        }
    }
}
