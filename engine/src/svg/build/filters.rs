//! The `filter` property, and the graph of a `filter` element.

use std::collections::HashMap;
use std::sync::Arc;

use filtra::types::{self, ColorInterpolation, FilterFunction, Input, Primitive, Subregion};
use kurbo::{Affine, Rect};
use runslice_resolve::{Adjustment, ColorSpace, Element, FilterStep, Length, Tag, Units};

use super::builder::Builder;
use super::effects::{from_units, is_boxed, region};
use super::images::Fitted;
use super::links::Role;
use super::primitives::{self, color};
use super::scope::{Built, PaintPosition, Purpose, Scope};
use super::shared::Key;
use crate::scene::Common;
use crate::{Error, Filter, Group, Scene};

type Graph = types::Filter<Arc<Scene>>;

/// The results of a filter's primitives so far.
#[derive(Default)]
struct Results<'a> {
    named: HashMap<&'a str, Input>,
    last: Option<Input>,
}

impl<'a> Results<'a> {
    /// What an `in` or an `in2` names. As in browsers, that is the last result if it names nothing that is there.
    fn input(&self, element: Element<'a>, attribute: &str) -> Input {
        let read = |name| match name {
            "SourceGraphic" => Some(Some(Input::SourceGraphic)),
            "SourceAlpha" => Some(Some(Input::SourceAlpha)),
            "BackgroundImage" | "BackgroundAlpha" | "FillPaint" | "StrokePaint" => None,
            name => Some(self.named.get(name).copied()),
        };
        element
            .attribute_with(attribute, read)
            .flatten()
            .or(self.last)
            .unwrap_or(Input::SourceGraphic)
    }
}

impl<'a> Builder<'a> {
    /// Those of an element of which so much was `built`. As in browsers, a faulty link is passed over.
    pub(super) fn filters(
        &mut self,
        steps: &[FilterStep],
        element: Element<'a>,
        scope: &Scope<'a>,
        built: &Built,
    ) -> Result<Vec<Filter>, Error> {
        let mut filters = Vec::new();
        self.counts.add_elements(steps.len().saturating_sub(1) as u64)?;
        for step in steps {
            let function = match *step {
                FilterStep::Link(ref link) => {
                    if let Some(filter) = self.resource(element, link, Role::Only(Tag::Filter)) {
                        let graph = self.filter(filter, element, scope, built)?;
                        // An `feImage` in it may have shown the element itself.
                        filters.extend(Some(graph).filter(|_| !self.is_loop(element, filter)));
                    }
                    continue;
                }
                FilterStep::Blur(deviation) => FilterFunction::Blur(deviation),
                FilterStep::HueRotate(degrees) => FilterFunction::HueRotate(degrees),
                FilterStep::DropShadow { color: own, offset: [dx, dy], deviation } => {
                    FilterFunction::DropShadow { dx, dy, std_dev: deviation, color: color(own) }
                }
                FilterStep::Adjust(adjustment, amount) => match adjustment {
                    Adjustment::Brightness => FilterFunction::Brightness(amount),
                    Adjustment::Contrast => FilterFunction::Contrast(amount),
                    Adjustment::Grayscale => FilterFunction::Grayscale(amount),
                    Adjustment::Invert => FilterFunction::Invert(amount),
                    Adjustment::Opacity => FilterFunction::Opacity(amount),
                    Adjustment::Saturate => FilterFunction::Saturate(amount),
                    Adjustment::Sepia => FilterFunction::Sepia(amount),
                },
            };
            filters.push(Filter::css(function));
        }
        Ok(filters)
    }

    fn filter(
        &mut self,
        filter: Element<'a>,
        user: Element<'a>,
        scope: &Scope<'a>,
        built: &Built,
    ) -> Result<Filter, Error> {
        let templates = self.templates(filter, Role::Only(Tag::Filter));
        let has_boxed_region = is_boxed(templates.attribute("filterUnits"), Units::BoundingBox);
        let has_boxed_primitives =
            is_boxed(templates.attribute("primitiveUnits"), Units::UserSpace);
        let unit =
            match (has_boxed_region || has_boxed_primitives).then(|| self.unit_box(user, built)) {
                Some(None) => return Ok(Filter::new(Graph::new(types::Rect::default()))),
                unit => unit.flatten(),
            };
        let key = Key::new(filter, scope.viewport).within(unit);
        let build = |builder: &mut Self| {
            let area =
                region(|name| templates.attribute(name), unit.filter(|_| has_boxed_region), scope);
            let mut graph = Graph::new(narrow(area));
            if let Some(holder) =
                templates.with_content(|tag| !matches!(tag, Tag::Animation | Tag::Invisible))
            {
                let scope = scope.of_resource(holder, Purpose::Unnamed);
                builder.add_primitives(
                    &mut graph,
                    holder,
                    unit.filter(|_| has_boxed_primitives),
                    &scope,
                )?;
            }
            Ok(Filter::new(graph))
        };
        self.share(|all| &mut all.filters, key, |builder| builder.inside(filter, build))
    }

    /// With `unit`, their lengths count in that box.
    fn add_primitives(
        &mut self,
        graph: &mut Graph,
        holder: Element<'a>,
        unit: Option<Rect>,
        scope: &Scope<'a>,
    ) -> Result<(), Error> {
        let mut results = Results::default();
        self.report_children(holder, scope);
        for element in holder.children() {
            self.counts.add_elements(1)?;
            self.reports.show(element.source());
            self.report_children(element, scope);
            let scope = scope.of_child(element, Affine::IDENTITY);
            let subregion = subregion(element, unit, &scope);
            let primitive = match element.tag() {
                Some(Tag::FeImage) => Primitive::Image(
                    self.filter_image(element, subregion, graph.region, &scope)?.into(),
                ),
                _ => match primitives::read(element, unit) {
                    Some(primitive) => primitive,
                    None => continue,
                },
            };
            let inputs = match primitive {
                Primitive::Flood(_) | Primitive::Image(_) | Primitive::Turbulence(_) => Vec::new(),
                Primitive::Blend(_) | Primitive::Composite(_) | Primitive::DisplacementMap(_) => {
                    vec![results.input(element, "in"), results.input(element, "in2")]
                }
                Primitive::Merge(_) => {
                    let nodes =
                        element.children().filter(|child| child.tag() == Some(Tag::FeMergeNode));
                    nodes.map(|node| results.input(node, "in")).collect()
                }
                _ => vec![results.input(element, "in")],
            };
            let color_interpolation = match scope.presentation.color_interpolation_filters {
                ColorSpace::Srgb => ColorInterpolation::Srgb,
                ColorSpace::LinearRgb => ColorInterpolation::LinearRgb,
            };
            let result =
                graph.push(types::Node { primitive, inputs, subregion, color_interpolation });
            results.last = Some(result);
            results.named.extend(element.text("result").map(|name| (name.trim(), result)));
        }
        Ok(())
    }

    /// The scene of an `feImage`, with its origin at the corner of its subregion.
    fn filter_image(
        &mut self,
        element: Element<'a>,
        subregion: Subregion,
        region: types::Rect,
        scope: &Scope<'a>,
    ) -> Result<Scene, Error> {
        let mut scene = Scene::new();
        if element.link().is_some_and(|link| !link.starts_with('#')) {
            let size = [
                subregion.width.unwrap_or(region.width),
                subregion.height.unwrap_or(region.height),
            ];
            let area = Rect::new(0.0, 0.0, size[0].into(), size[1].into());
            if let Some(picture) =
                self.picture(element, Some(area.size()))?.filter(|_| area.x1 > 0.0 && area.y1 > 0.0)
            {
                self.place_picture(
                    &mut PaintPosition::root(&mut scene),
                    Fitted::of_element(element, picture, area),
                    Common::new(),
                    element,
                    scope,
                )?;
            }
        } else if let Some(target) =
            self.linked_content(element).filter(|&it| !self.is_loop(element, it))
        {
            let root = scene.root();
            let parent = scene.add(root, Group::new())?;
            self.walk(
                &mut PaintPosition { scene: &mut scene, parent },
                [target],
                scope.of_resource(target, Purpose::Unnamed),
            )?;
        }
        Ok(scene)
    }
}

fn subregion(element: Element<'_>, unit: Option<Rect>, scope: &Scope<'_>) -> Subregion {
    let whole = unit.map_or(scope.viewport, |_| (1.0, 1.0).into());
    let [x_scale, _, _, y_scale, left, top] = from_units(unit).as_coeffs();
    let along = |name, basis, scale: f64, start: f64| {
        element.attribute(name).map(|length: Length| (start + scale * length.resolve(basis)) as f32)
    };
    Subregion {
        x: along("x", whole.width, x_scale, left),
        y: along("y", whole.height, y_scale, top),
        width: along("width", whole.width, x_scale, 0.0),
        height: along("height", whole.height, y_scale, 0.0),
    }
}

fn narrow(area: Rect) -> types::Rect {
    types::Rect::new(area.x0 as f32, area.y0 as f32, area.width() as f32, area.height() as f32)
}
