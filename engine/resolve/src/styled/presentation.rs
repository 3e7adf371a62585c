//! The properties that pass from an element to what it holds or shows.
//!
//! They are worked out on the way down, so that one element serves every `use` of it.

use std::sync::Arc;

use super::Element;
use crate::keywords::{
    ColorSpace, FillRule, ImageRendering, Keyword, LineCap, LineJoin, PaintStep, ShapeRendering,
    TextRendering, Visibility,
};
use crate::style::{Computed, Length, Link, Paint, Property, Rgba};

const BLACK: Rgba = Rgba([0, 0, 0, 255]);
const USUAL_ORDER: [PaintStep; 3] = [PaintStep::Fill, PaintStep::Stroke, PaintStep::Markers];

/// How an element is painted.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "they are named after their properties")]
pub struct Presentation {
    pub color: Rgba,
    pub fill: Paint,
    pub fill_opacity: f32,
    pub fill_rule: FillRule,
    pub clip_rule: FillRule,
    pub stroke: Paint,
    pub stroke_opacity: f32,
    pub stroke_width: Length,
    pub line_cap: LineCap,
    pub line_join: LineJoin,
    pub miter_limit: f32,
    pub dash_array: Option<Arc<[Length]>>,
    pub dash_offset: Length,
    pub marker_start: Option<Arc<Link>>,
    pub marker_mid: Option<Arc<Link>>,
    pub marker_end: Option<Arc<Link>>,
    pub paint_order: [PaintStep; 3],
    pub visibility: Visibility,
    pub shape_rendering: Option<ShapeRendering>,
    pub text_rendering: Option<TextRendering>,
    pub image_rendering: Option<ImageRendering>,
    pub color_interpolation: ColorSpace,
    pub color_interpolation_filters: ColorSpace,
}

impl Default for Presentation {
    fn default() -> Self {
        Self {
            color: BLACK,
            fill: Paint::Color(BLACK),
            fill_opacity: 1.0,
            fill_rule: FillRule::NonZero,
            clip_rule: FillRule::NonZero,
            stroke: Paint::None,
            stroke_opacity: 1.0,
            stroke_width: Length::px(1.0),
            line_cap: LineCap::Butt,
            line_join: LineJoin::Miter,
            miter_limit: 4.0,
            dash_array: None,
            dash_offset: Length::default(),
            marker_start: None,
            marker_mid: None,
            marker_end: None,
            paint_order: USUAL_ORDER,
            visibility: Visibility::Visible,
            shape_rendering: None,
            text_rendering: None,
            image_rendering: None,
            color_interpolation: ColorSpace::Srgb,
            color_interpolation_filters: ColorSpace::LinearRgb,
        }
    }
}

impl Presentation {
    /// That of an element where it is written, as a gradient or a mask has it.
    pub fn in_place(element: Element<'_>) -> Self {
        let ancestors = Vec::from_iter(element.styled.tree.ancestors(element.index));
        element.styled.count(ancestors.iter().map(|item| 1 + item.style.own().len()).sum());
        let mut presentation = Self::default();
        for (property, value) in ancestors.iter().rev().flat_map(|item| item.style.own()) {
            presentation.set(*property, value);
        }
        presentation
    }

    /// That of an element which inherits this one.
    #[must_use]
    pub fn of_child(&self, element: Element<'_>) -> Self {
        let mut presentation = self.clone();
        for (property, value) in element.item().style.own() {
            presentation.set(*property, value);
        }
        presentation
    }

    /// The markers at the start, in between and at the end.
    pub fn markers(&self) -> [Option<&Link>; 3] {
        [&self.marker_start, &self.marker_mid, &self.marker_end].map(Option::as_deref)
    }

    fn set(&mut self, property: Property, value: &Computed) {
        fn assign<K: Keyword>(field: &mut K, value: &Computed) {
            if let Some(keyword) = value.keyword() {
                *field = keyword;
            }
        }
        use Property::*;
        match (property, value) {
            (Color, Computed::Color(color)) => self.color = *color,
            (Fill, _) => self.fill = value.paint(),
            (FillOpacity, Computed::Number(opacity)) => self.fill_opacity = *opacity,
            (FillRule, _) => assign(&mut self.fill_rule, value),
            (ClipRule, _) => assign(&mut self.clip_rule, value),
            (Stroke, _) => self.stroke = value.paint(),
            (StrokeOpacity, Computed::Number(opacity)) => self.stroke_opacity = *opacity,
            (StrokeWidth, Computed::Length(width)) => self.stroke_width = *width,
            (StrokeLinecap, _) => assign(&mut self.line_cap, value),
            (StrokeLinejoin, _) => assign(&mut self.line_join, value),
            (StrokeMiterlimit, Computed::Number(limit)) => self.miter_limit = limit.max(1.0),
            (StrokeDasharray, Computed::Lengths(dashes)) => self.dash_array = Some(dashes.clone()),
            (StrokeDasharray, _) => self.dash_array = None,
            (StrokeDashoffset, Computed::Length(offset)) => self.dash_offset = *offset,
            (MarkerStart, _) => self.marker_start = value.link().cloned(),
            (MarkerMid, _) => self.marker_mid = value.link().cloned(),
            (MarkerEnd, _) => self.marker_end = value.link().cloned(),
            (PaintOrder, Computed::Words(words)) => self.paint_order = paint_order(words),
            (Visibility, _) => assign(&mut self.visibility, value),
            (ShapeRendering, _) => self.shape_rendering = value.keyword(),
            (TextRendering, _) => self.text_rendering = value.keyword(),
            (ImageRendering, _) => self.image_rendering = value.keyword(),
            (ColorInterpolation, _) => assign(&mut self.color_interpolation, value),
            (ColorInterpolationFilters, _) => assign(&mut self.color_interpolation_filters, value),
            _ => {}
        }
    }
}

/// What is not named follows in the usual order. A list that names anything twice is invalid.
fn paint_order(words: &str) -> [PaintStep; 3] {
    let mut order = Vec::from_iter(words.split(' ').filter_map(PaintStep::named));
    let others = Vec::from_iter(USUAL_ORDER.into_iter().filter(|step| !order.contains(step)));
    order.extend(others);
    order.try_into().unwrap_or(USUAL_ORDER)
}
