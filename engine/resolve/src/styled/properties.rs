//! The properties that an element does not pass on.

use color::{ColorSpaceTag, DynamicColor};

use super::Element;
use crate::keywords::{BlendMode, Isolation, Keyword, MaskType, Overflow, Tag, VectorEffect};
use crate::style::{
    BasicShape, Computed, Decorations, FilterStep, Gradient, Length, Link, Paint, Property, Rgba,
    between,
};

/// The value of `clip-path`.
#[derive(Clone, Copy)]
pub enum ClipPath<'a> {
    /// A `clipPath` element.
    Link(&'a Link),
    /// A function such as `circle()`, or a box alone.
    Shape(&'a BasicShape),
}

impl<'a> Element<'a> {
    fn keyword<K: Keyword>(self, property: Property) -> Option<K> {
        self.get(property)?.keyword()
    }

    fn color_and_opacity(self, color: Property, opacity: Property) -> (Rgba, f32) {
        let style = &self.item().style;
        (style.color(color).unwrap_or(Rgba([0, 0, 0, 255])), style.number(opacity).unwrap_or(1.0))
    }

    /// Whether its `display` is anything but `none`.
    pub fn is_displayed(self) -> bool {
        self.item().style.keyword(Property::Display) != "none"
    }

    /// `opacity`.
    pub fn opacity(self) -> f32 {
        self.item().style.number(Property::Opacity).unwrap_or(1.0)
    }

    /// `mix-blend-mode`.
    pub fn blend_mode(self) -> BlendMode {
        self.keyword(Property::MixBlendMode).unwrap_or(BlendMode::Normal)
    }

    /// Whether its `isolation` is `isolate`.
    pub fn is_isolated(self) -> bool {
        self.keyword(Property::Isolation) == Some(Isolation::Isolate)
    }

    /// Whether a viewport hides what overflows it, as it does unless its style says otherwise.
    pub fn hides_overflow(self) -> bool {
        self.keyword(Property::Overflow) != Some(Overflow::Visible)
    }

    /// Whether the width of its stroke counts pixels of the picture.
    pub fn has_non_scaling_stroke(self) -> bool {
        self.keyword(Property::VectorEffect) == Some(VectorEffect::NonScalingStroke)
    }

    /// `clip-path`.
    pub fn clip_path(self) -> Option<ClipPath<'a>> {
        match self.get(Property::ClipPath)? {
            Computed::Shape(shape) => Some(ClipPath::Shape(shape)),
            other => other.link().map(|link| ClipPath::Link(link)),
        }
    }

    /// `mask-type`.
    pub fn mask_type(self) -> MaskType {
        self.keyword(Property::MaskType).unwrap_or(MaskType::Luminance)
    }

    /// `filter`.
    pub fn filters(self) -> &'a [FilterStep] {
        if let Some(Computed::Filters(steps)) = self.get(Property::Filter) { steps } else { &[] }
    }

    /// Whether it has no property of its own, and so looks as its parent does.
    pub fn sets_nothing(self) -> bool {
        self.item().style.own().is_empty()
    }

    /// The lines that it puts under, over and through its text.
    pub fn decorations(self) -> Decorations {
        self.item().style.decorations()
    }

    /// `text-shadow`, as drop shadows of which the first lies on top.
    pub fn text_shadows(self) -> &'a [FilterStep] {
        self.item().style.text_shadows()
    }

    /// The `fill` that it sets itself.
    pub fn own_fill(self) -> Option<Paint> {
        self.get(Property::Fill).map(Computed::paint)
    }

    /// The `stroke` that it sets itself.
    pub fn own_stroke(self) -> Option<Paint> {
        self.get(Property::Stroke).map(Computed::paint)
    }

    /// The markers that it sets itself.
    pub fn own_markers(self) -> impl Iterator<Item = &'a Link> {
        let properties = [Property::MarkerStart, Property::MarkerMid, Property::MarkerEnd];
        properties.into_iter().filter_map(move |it| self.get(it)?.link().map(|link| &**link))
    }

    /// `flood-color` and `flood-opacity`.
    pub fn flood(self) -> (Rgba, f32) {
        self.color_and_opacity(Property::FloodColor, Property::FloodOpacity)
    }

    /// `lighting-color`.
    pub fn lighting_color(self) -> Rgba {
        self.item().style.color(Property::LightingColor).unwrap_or(Rgba([255; 4]))
    }

    /// `background-color`, unless that is transparent.
    pub fn background_color(self) -> Option<Rgba> {
        self.item().style.color(Property::BackgroundColor).filter(|color| color.0[3] > 0)
    }

    /// The gradient that is its `background-image`.
    pub fn background_gradient(self) -> Option<&'a Gradient> {
        self.item().style.gradient()
    }

    /// A gradient's stops in order, as offsets with colours in sRGB and straight alpha.
    ///
    /// One that has a colour of level 4 is blended in Oklab, for which it gets stops in between.
    pub fn stops(self) -> Vec<(f32, [f32; 4])> {
        let mut is_wide = false;
        let mut offset = 0.0_f32;
        let mut given = Vec::<(f32, DynamicColor)>::new();
        for stop in self.children().filter(|child| child.tag() == Some(Tag::Stop)) {
            let own = stop.attribute("offset").map_or(0.0, |it: Length| it.resolve(1.0) as f32);
            offset = own.clamp(offset, 1.0);
            let (color, opacity) =
                stop.color_and_opacity(Property::StopColor, Property::StopOpacity);
            let color = match stop.get(Property::StopColor) {
                Some(Computed::Wide(color)) => {
                    is_wide = true;
                    **color
                }
                _ => color.into(),
            };
            given.push((offset, color.multiply_alpha(opacity)));
        }
        let mut stops = Vec::with_capacity(given.len());
        for (index, &(offset, color)) in given.iter().enumerate() {
            if is_wide && index > 0 {
                let steps = between(given[index - 1], (offset, color), ColorSpaceTag::Oklab);
                stops.extend(steps.map(|(offset, color)| (offset, color.components())));
            }
            let [red, green, blue, _] = Rgba::from(color).components();
            stops.push((offset, [red, green, blue, color.components[3]]));
        }
        stops
    }
}
