//! How a `viewBox` is fitted into a viewport.

use kurbo::{Affine, Rect, Size, Vec2};
use runslice_resolve::{Element, Length, ViewBox};
use svgtypes::{Align, AspectRatio};

use crate::Clip;

/// The transform that fits `content` into `area`.
pub(super) fn fit(content: Rect, aspect: AspectRatio, area: Rect) -> Affine {
    let stretch = Vec2::new(area.width() / content.width(), area.height() / content.height());
    let scale = match aspect {
        AspectRatio { align: Align::None, .. } => stretch,
        AspectRatio { slice: true, .. } => Vec2::splat(stretch.x.max(stretch.y)),
        _ => Vec2::splat(stretch.x.min(stretch.y)),
    };
    let across = match aspect.align {
        Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
        Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let down = match aspect.align {
        Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
        Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let x = area.x0 - content.x0 * scale.x + across * (area.width() - content.width() * scale.x);
    let y = area.y0 - content.y0 * scale.y + down * (area.height() - content.height() * scale.y);
    Affine::new([scale.x, 0.0, 0.0, scale.y, x, y])
}

/// The coordinates inside an `svg`, a `symbol` or a `marker`.
#[derive(Clone, Copy)]
pub(super) struct Viewport {
    /// Where it lies in the coordinates around it.
    area: Rect,
    /// From its own to those.
    pub(super) transform: Affine,
    /// What percentages in it are of.
    pub(super) size: Size,
}

impl Viewport {
    /// That of an element which takes up `area`. None if it shows nothing.
    pub(super) fn new(element: Element<'_>, area: Rect) -> Option<Self> {
        let aspect = element.attribute("preserveAspectRatio").unwrap_or_default();
        let content = element.attribute("viewBox").map(|ViewBox(content)| content);
        let viewport = Self {
            area,
            transform: match content {
                Some(content) => fit(content, aspect, area),
                None => Affine::translate(area.origin().to_vec2()),
            },
            size: content.unwrap_or(area).size(),
        };
        (area.area() > 0.0 && viewport.size.area() > 0.0).then_some(viewport)
    }

    /// That of an `svg` in another, or of a `symbol`. The `use` that shows it may give it its size.
    pub(super) fn nested(
        element: Element<'_>,
        user: Option<Element<'_>>,
        outer: Size,
    ) -> Option<Self> {
        let side = |name, basis| {
            let length = user.and_then(|it| it.size(name)).or_else(|| element.size(name));
            length.unwrap_or(Length::share(1.0)).resolve(basis)
        };
        let size = Size::new(side("width", outer.width), side("height", outer.height));
        Self::new(element, Rect::from_origin_size(element.point(["x", "y"], outer), size))
    }

    /// What keeps its content inside it, in its own coordinates, unless `element` lets that overflow.
    pub(super) fn clip(&self, element: Element<'_>) -> Option<Clip> {
        element.refuse("clip");
        element
            .hides_overflow()
            .then(|| self.transform.inverse().transform_rect_bbox(self.area).into())
    }
}
