//! Computed values, and the set of them that an element has.

use std::collections::HashMap;
use std::sync::Arc;

use color::DynamicColor;
use kurbo::{Affine, Vec2};
use svgtypes::PathSegment;

use super::basic_shape::BasicShape;
use super::gradient::Gradient;
use super::length::Length;
use super::links::{FilterStep, Link, Paint};
use super::property::Property;
use super::rgba::Rgba;
use super::tiling::TileSize;
use crate::font::{Setting, SizeAdjust};
use crate::keywords::{Keyword, Repeat};
use crate::value::Value;

/// A transform whose translation may depend on the size of a box.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Transform {
    pub(super) matrix: Affine,
    /// What each unit of the box's width and of its height adds to the translation.
    pub(super) per_size: [Vec2; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Computed {
    Keyword(&'static str),
    Number(f32),
    Length(Length),
    Lengths(Arc<[Length]>),
    Color(Rgba),
    /// A colour in its own space.
    Wide(Arc<DynamicColor>),
    Link(Arc<Link>),
    Filters(Arc<[FilterStep]>),
    Shape(Arc<BasicShape>),
    /// Keywords with spaces between them.
    Words(Arc<str>),
    Names(Arc<[Arc<str>]>),
    Settings(Arc<[Setting]>),
    SizeAdjust(SizeAdjust),
    /// As far as it is valid.
    Path(Arc<[PathSegment]>),
    Transform(Arc<Transform>),
    Gradient(Arc<Gradient>),
    TileSize(Arc<TileSize>),
    Repeat([Repeat; 2]),
    /// The values for several layers of a mask.
    Layers(Arc<[Computed]>),
}

impl Computed {
    pub(crate) fn keyword<K: Keyword>(&self) -> Option<K> {
        if let Self::Keyword(word) = self { K::named(word) } else { None }
    }

    pub(crate) fn link(&self) -> Option<&Arc<Link>> {
        if let Self::Link(link) = self { Some(link) } else { None }
    }

    pub(crate) fn paint(&self) -> Paint {
        match self {
            Self::Color(color) => Paint::Color(*color),
            Self::Link(link) => Paint::Server(link.clone()),
            Self::Keyword("currentColor") => Paint::CurrentColor,
            Self::Keyword("context-fill") => Paint::ContextFill,
            Self::Keyword("context-stroke") => Paint::ContextStroke,
            _ => Paint::None,
        }
    }

    /// Its value for each layer.
    pub(crate) fn layers(&self) -> &[Self] {
        if let Self::Layers(layers) = self { layers } else { std::slice::from_ref(self) }
    }

    /// The links in it.
    pub(crate) fn links(&self) -> Vec<&Link> {
        match self {
            Self::Link(link) => vec![link],
            Self::Layers(layers) => layers.iter().flat_map(Self::links).collect(),
            Self::Filters(steps) => steps.iter().filter_map(FilterStep::link).collect(),
            _ => Vec::new(),
        }
    }
}

/// The custom properties that one element sets, before those that it inherits.
#[derive(Debug)]
pub(super) struct Variables {
    /// None for one that is invalid.
    pub(super) own: HashMap<Arc<str>, Option<Arc<[Value]>>>,
    pub(super) inherited: Option<Arc<Variables>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Style {
    /// Those of the tracked properties that it or anything around it sets, in order.
    tracked: Arc<Vec<(Property, Computed)>>,
    pub(super) variables: Option<Arc<Variables>>,
    /// Whether its font size owes nothing to the default one.
    pub(super) has_absolute_size: bool,
    /// Whether it asks to inherit what is not inherited.
    pub(crate) follows_parent: bool,
    /// What is set on the element itself.
    own: Vec<(Property, Computed)>,
}

impl Style {
    /// That of a child which sets nothing.
    pub(crate) fn inherit(&self) -> Self {
        Self {
            tracked: self.tracked.clone(),
            variables: self.variables.clone(),
            has_absolute_size: self.has_absolute_size,
            follows_parent: false,
            own: Vec::new(),
        }
    }

    /// Whether a child of either would compute the same values.
    pub(crate) fn passes_on_the_same(&self, other: &Self) -> bool {
        self.variables.as_ref().map(Arc::as_ptr) == other.variables.as_ref().map(Arc::as_ptr)
            && (Arc::ptr_eq(&self.tracked, &other.tracked) || self.tracked == other.tracked)
    }

    pub(crate) fn set(&mut self, property: Property, value: Option<Computed>) {
        if property.is_tracked() && self.get(property) != value.as_ref() {
            let tracked = Arc::make_mut(&mut self.tracked);
            tracked.retain(|(other, _)| *other != property);
            let at = tracked.partition_point(|(other, _)| *other < property);
            tracked.splice(at..at, value.clone().map(|value| (property, value)));
        }
        self.own.retain(|(other, _)| *other != property);
        self.own.extend(value.map(|value| (property, value)));
    }

    pub(crate) fn own(&self) -> &[(Property, Computed)] {
        &self.own
    }

    pub(crate) fn get(&self, property: Property) -> Option<&Computed> {
        let all = if property.is_tracked() { &self.tracked } else { &self.own };
        all.iter().find(|(other, _)| *other == property).map(|(_, value)| value)
    }

    /// The value, if that is one of the keywords of `K`.
    pub(crate) fn typed<K: Keyword>(&self, property: Property) -> Option<K> {
        self.get(property)?.keyword()
    }

    /// Empty unless the value is a keyword.
    pub(crate) fn keyword(&self, property: Property) -> &'static str {
        if let Some(Computed::Keyword(word)) = self.get(property) { word } else { "" }
    }

    /// Those of a list of keywords.
    pub(crate) fn words(&self, property: Property) -> impl Iterator<Item = &str> {
        let words = if let Some(Computed::Words(words)) = self.get(property) { words } else { "" };
        words.split_terminator(' ')
    }

    pub(crate) fn has_word(&self, property: Property, word: &str) -> bool {
        self.words(property).any(|it| it == word)
    }

    pub(crate) fn number(&self, property: Property) -> Option<f32> {
        if let Computed::Number(number) = self.get(property)? { Some(*number) } else { None }
    }

    pub(crate) fn length(&self, property: Property) -> Option<Length> {
        if let Computed::Length(length) = self.get(property)? { Some(*length) } else { None }
    }

    pub(crate) fn color(&self, property: Property) -> Option<Rgba> {
        match self.get(property)? {
            Computed::Color(color) => Some(*color),
            _ => Some(self.text_color()),
        }
    }

    pub(crate) fn gradient(&self) -> Option<&Gradient> {
        if let Computed::Gradient(it) = self.get(Property::BackgroundImage)? {
            Some(it)
        } else {
            None
        }
    }

    pub(crate) fn text_color(&self) -> Rgba {
        match self.get(Property::Color) {
            Some(Computed::Color(color)) => *color,
            _ => Rgba([0, 0, 0, 255]),
        }
    }

    pub(crate) fn font_size(&self) -> f32 {
        self.length(Property::FontSize).unwrap_or_default().fixed()
    }
}
