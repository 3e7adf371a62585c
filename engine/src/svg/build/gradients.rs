//! `linearGradient` and `radialGradient`.

use kurbo::{Affine, Point, Size};
use peniko::color::ColorSpaceTag;
use peniko::{ColorStop, Extend, Gradient, InterpolationAlphaSpace};
use runslice_resolve::{ColorSpace, Element, Length, Presentation, Spread, Tag, Units};

use super::builder::Builder;
use super::effects::{from_units, is_boxed};
use super::links::{Role, Templates};
use super::paints::{Served, Surface};
use super::shared::Key;
use crate::{Color, Error, GradientPaint, Paint};

impl<'a> Builder<'a> {
    pub(super) fn gradient(
        &mut self,
        element: Element<'a>,
        surface: Surface<'_, 'a>,
    ) -> Result<Served, Error> {
        let templates = self.templates(element, Role::Gradient);
        if !templates.transform().determinant().is_normal() {
            return Ok(Served::Unusable);
        }
        let is_boxed = is_boxed(templates.attribute("gradientUnits"), Units::BoundingBox);
        let whole = if is_boxed { Size::new(1.0, 1.0) } else { surface.scope.viewport };
        let key = Key::new(element, whole).faded(surface.opacity);
        if !self.shared.gradients.contains_key(&key) {
            let paint = self.unplaced_gradient(element, &templates, whole, surface);
            if let Some(Paint::Gradient(made)) = &paint {
                self.counts.add_points(made.gradient().stops.len())?;
            }
            self.shared.gradients.insert(key, paint);
        }
        let gradient = match self.shared.gradients[&key].clone() {
            Some(Paint::Gradient(gradient)) => gradient,
            other => return Ok(other.map_or(Served::Nothing, Served::Paint)),
        };
        let unit = match is_boxed.then(|| self.paint_box(surface)) {
            Some(None) => return Ok(Served::Unusable),
            unit => unit.flatten(),
        };
        Ok(Served::Paint(Paint::Gradient(match surface.transform * from_units(unit) {
            Affine::IDENTITY => gradient,
            outer => GradientPaint::under(&gradient, outer).into(),
        })))
    }

    /// In its own units, where percentages are of `whole`.
    fn unplaced_gradient(
        &mut self,
        element: Element<'a>,
        templates: &Templates<'a>,
        whole: Size,
        surface: Surface<'_, 'a>,
    ) -> Option<Paint> {
        let holder = templates.with_content(|tag| tag == Tag::Stop)?;
        self.report_children(holder, surface.scope);
        for stop in holder.children() {
            self.reports.show(stop.source());
            self.report_children(stop, surface.scope);
        }
        let stop = |(offset, color)| {
            ColorStop::from((offset, Color::new(color).multiply_alpha(surface.opacity)))
        };
        let stops = Vec::from_iter(holder.stops().into_iter().map(stop));
        let last: Color = stops.last()?.color.to_alpha_color();
        let Some(mut gradient) = geometry(element, templates, whole).filter(|_| stops.len() > 1)
        else {
            return Some(last.into());
        };
        gradient.stops.extend(stops);
        gradient.extend = match templates.attribute("spreadMethod").unwrap_or(Spread::Pad) {
            Spread::Pad => Extend::Pad,
            Spread::Reflect => Extend::Reflect,
            Spread::Repeat => Extend::Repeat,
        };
        gradient.interpolation_alpha_space = InterpolationAlphaSpace::Unpremultiplied;
        if Presentation::in_place(element).color_interpolation == ColorSpace::LinearRgb {
            gradient.interpolation_cs = ColorSpaceTag::LinearSrgb;
        }
        Some(GradientPaint::new(gradient, templates.transform()).into())
    }
}

/// A gradient with no stops. None if it has no length, and so is all in its last colour.
fn geometry(element: Element<'_>, templates: &Templates<'_>, whole: Size) -> Option<Gradient> {
    // A template of the other kind has no say in this.
    let akin = || templates.all().filter(|template| template.tag() == element.tag());
    let length = |name: &str| akin().find_map(|template| template.attribute::<Length>(name));
    let point = |[x, y]: [&str; 2], default: Point| {
        let x = length(x).map_or(default.x, |it| it.resolve(whole.width));
        Point::new(x, length(y).map_or(default.y, |it| it.resolve(whole.height)))
    };
    if element.tag() == Some(Tag::LinearGradient) {
        let start = point(["x1", "y1"], Point::ZERO);
        let end = point(["x2", "y2"], Point::new(whole.width, 0.0));
        return (start != end).then(|| Gradient::new_linear(start, end));
    }
    let diagonal = whole.to_vec2().length() / std::f64::consts::SQRT_2;
    let radius = |name: &str, default: f64| {
        length(name).unwrap_or(Length::share(default)).resolve(diagonal).max(0.0) as f32
    };
    let center = point(["cx", "cy"], whole.to_rect().center());
    let focus = point(["fx", "fy"], center);
    let outer = radius("r", 0.5);
    (outer > 0.0).then(|| Gradient::new_two_point_radial(focus, radius("fr", 0.0), center, outer))
}
