//! The root element: the size of the page, its background, and the start of the walk.

use kurbo::Size;
use runslice_resolve::{Element, FromAttribute, Length, Role, ViewBox};
use svgtypes::LengthUnit;

use super::builder::Builder;
use super::parts::{Part, Parts};
use super::scope::{PaintPosition, Scope};
use super::viewports::Viewport;
use crate::svg::background;
use crate::svg::drawings::{Drawing, Sizing};
use crate::svg::options::{DEFAULT_SIDE, Options};
use crate::{Error, Scene};

/// The root's `width` or `height`.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Absent,
    Pixels(f32),
    Share(f32),
}

impl Side {
    /// In `f32` and in the order that resvg has, so that a picture's size is resvg's to the pixel.
    fn of(root: Element<'_>, name: &str, dpi: f32) -> Self {
        let Some(Ok(svgtypes::Length { number, unit })) =
            root.text(name).map(|it| it.trim().parse())
        else {
            return Self::calculated(root, name);
        };
        let number = number as f32;
        Self::Pixels(match unit {
            LengthUnit::Percent => return Self::Share(number / 100.0),
            LengthUnit::Em | LengthUnit::Ex => return Self::calculated(root, name),
            LengthUnit::None | LengthUnit::Px => number,
            LengthUnit::In => number * dpi,
            LengthUnit::Cm => number * dpi / 2.54,
            LengthUnit::Mm => number * dpi / 25.4,
            LengthUnit::Pt => number * dpi / 72.0,
            LengthUnit::Pc => number * dpi / 6.0,
        })
    }

    fn calculated(root: Element<'_>, name: &str) -> Self {
        let pixels = |length: Length| length.resolve(DEFAULT_SIDE.into()) as f32;
        root.size(name).map_or(Self::Absent, |length| Self::Pixels(pixels(length)))
    }

    fn within(self, whole: f32) -> f32 {
        match self {
            Self::Absent => whole,
            Self::Pixels(pixels) => pixels,
            Self::Share(share) => share * whole,
        }
    }
}

struct Page {
    /// That of the root's viewport.
    size: Size,
    /// The sides that are the window's.
    window: [Option<f32>; 2],
    /// If it is free, the others reach as far as the content.
    sizing: Sizing,
}

impl Page {
    fn new(root: Element<'_>, options: &Options, is_outermost: bool) -> Self {
        let sides = ["width", "height"].map(|name| Side::of(root, name, options.dpi));
        let size = |sides: [f32; 2]| Size::new(sides[0].into(), sides[1].into());
        let is_open = |axis: usize| !matches!(sides[axis], Side::Pixels(_));
        let given = [options.viewport_width, options.viewport_height];
        // An animation of the `viewBox` leaves the page as it is.
        let view = root.source().attribute("viewBox").and_then(|text| ViewBox::read(text, root));
        let view = view.map(|ViewBox(view)| view.size());
        if let Some(Size { width, height }) = view.filter(|view| view.area() > 0.0) {
            let view = [width as f32, height as f32];
            let [width, height] = [0, 1].map(|axis| sides[axis].within(view[axis]));
            let sizing = if (0..2).all(is_open) { Sizing::Proportions } else { Sizing::Fixed };
            let size = size(match sides {
                _ if let ([Some(width), Some(height)], Sizing::Proportions, false) =
                    (given, sizing, is_outermost) =>
                {
                    [width, height]
                }
                [Side::Absent, Side::Absent] => view,
                [_, Side::Absent] => [width, view[1] * width / view[0]],
                [Side::Absent, _] => [view[0] * height / view[1], height],
                _ => [width, height],
            });
            return Self { size, window: [None; 2], sizing };
        }

        let is_in_percent = sides.iter().any(|side| matches!(side, Side::Share(_)));

        let window = [0, 1]
            .map(|axis| given[axis].filter(|_| (is_in_percent || !is_outermost) && is_open(axis)));
        let follows_content = (0..2).any(|axis| is_open(axis) && window[axis].is_none());
        Self {
            size: size([0, 1].map(|axis| sides[axis].within(options.default_size()[axis]))),
            window,
            sizing: if follows_content { Sizing::Free } else { Sizing::Fixed },
        }
    }
}

impl Builder<'_> {
    /// The whole drawing, which has no warnings yet.
    pub(in crate::svg) fn document(&mut self) -> Result<(Drawing, Parts), Error> {
        let root = self.styled.root();
        let is_outermost = self.host.assets.nesting == 0;
        let page = Page::new(root, self.options, is_outermost);
        if !(page.size.width > 0.0 && page.size.height > 0.0 && page.size.is_finite()) {
            return Err(Error::malformed("the SVG's width and height must be above zero"));
        }
        let mut scene = Scene::new();
        let follows_content = page.sizing == Sizing::Free;
        let scope = Scope { is_measured: follows_content, ..Scope::new(page.size) };
        let viewport = Viewport::new(root, page.size.to_rect());
        let built = self.walk_root(&mut PaintPosition::root(&mut scene), viewport, &scope)?;
        self.finish()?;

        let content = built.fill_box.map(|area| [area.x1 as f32, area.y1 as f32]);
        let is_size = |sides: &[f32; 2]| sides.iter().all(|side| side.is_finite() && *side > 0.0);
        let own = [page.size.width as f32, page.size.height as f32];
        let sides = content.filter(|it| follows_content && is_size(it)).unwrap_or(own);
        let [width, height] = [0, 1].map(|axis| page.window[axis].unwrap_or(sides[axis]));
        let size = Size::new(width.into(), height.into());

        let color = root.background_color().map(|color| color.0);
        let shapes = background::shapes(color, root.background_gradient(), size, is_outermost);
        for shape in shapes.into_iter().rev() {
            let id = scene.add(scene.root(), shape)?;
            scene.reorder(id, crate::Order::Back)?;
        }
        if let Some(id) = root.id().filter(|id| scene.find(id).is_none()) {
            scene.edit(scene.root())?.set_name(Some(id));
        }
        if self.roles.first() == Some(&Some(Role::Fragment)) {
            self.parts.insert(root.number(), Part::Whole);
        }
        let drawing = Drawing { scene, size, sizing: page.sizing, warnings: Vec::new() };
        Ok((drawing, std::mem::take(&mut self.parts)))
    }
}
