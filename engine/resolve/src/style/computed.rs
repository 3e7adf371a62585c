//! Computed values, and the set of them that an element has.

use std::collections::HashMap;
use std::sync::Arc;

use color::DynamicColor;
use kurbo::{Affine, Vec2};

use super::basic_shape::BasicShape;
use super::gradient::Gradient;
use super::keywords::Keyword;
use super::length::Length;
use super::links::{FilterStep, Link, Paint};
use super::property::Property;
use super::rgba::Rgba;
use crate::host::Font;
use crate::value::Value;

pub(super) const STRETCHES: &str = "ultra-condensed extra-condensed condensed semi-condensed normal \
    semi-expanded expanded extra-expanded ultra-expanded";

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
    /// A list of keywords, families or settings, or path data.
    Text(Arc<str>),
    Transform(Arc<Transform>),
    Gradient(Arc<Gradient>),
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

    /// A link or a list of filters, as plain SVG has it.
    pub(crate) fn spelt(&self) -> Option<String> {
        match self {
            Self::Link(link) => Some(link.to_string()),
            Self::Filters(steps) => {
                Some(Vec::from_iter(steps.iter().map(ToString::to_string)).join(" "))
            }
            _ => None,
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
    tracked: Arc<[Option<Computed>; Property::TRACKED]>,
    pub(super) variables: Option<Arc<Variables>>,
    /// Whether its font size owes nothing to the default one.
    pub(super) has_absolute_size: bool,
    /// What is set on the element itself.
    own: Vec<(Property, Computed)>,
}

impl Style {
    /// That of a child which sets nothing.
    pub(crate) fn inherit(&self) -> Self {
        let (tracked, variables) = (self.tracked.clone(), self.variables.clone());
        Self { tracked, variables, has_absolute_size: self.has_absolute_size, own: Vec::new() }
    }

    /// Whether a child of either would compute the same values.
    pub(crate) fn passes_on_the_same(&self, other: &Self) -> bool {
        self.variables.as_ref().map(Arc::as_ptr) == other.variables.as_ref().map(Arc::as_ptr)
            && (Arc::ptr_eq(&self.tracked, &other.tracked) || self.tracked == other.tracked)
    }

    pub(super) fn set(&mut self, property: Property, value: Option<Computed>) {
        if self.tracked.get(property as usize).is_some_and(|old| *old != value) {
            Arc::make_mut(&mut self.tracked)[property as usize] = value.clone();
        }
        self.own.pop_if(|(last, _)| *last == property);
        self.own.extend(value.map(|value| (property, value)));
    }

    pub(crate) fn own(&self) -> &[(Property, Computed)] {
        &self.own
    }

    pub(crate) fn get(&self, property: Property) -> Option<&Computed> {
        match self.tracked.get(property as usize) {
            Some(value) => value.as_ref(),
            None => self.own.iter().find(|(own, _)| *own == property).map(|(_, value)| value),
        }
    }

    /// Empty unless the value is a keyword.
    pub(crate) fn keyword(&self, property: Property) -> &'static str {
        if let Some(Computed::Keyword(word)) = self.get(property) { word } else { "" }
    }

    /// Whether a list of keywords has this one.
    pub(crate) fn has_word(&self, property: Property, word: &str) -> bool {
        matches!(self.get(property), Some(Computed::Text(words)) if words.split(' ').any(|it| it == word))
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

    pub(crate) fn font(&self) -> Font {
        let stretch = self.keyword(Property::FontStretch);
        Font {
            families: match self.get(Property::FontFamily) {
                Some(Computed::Text(families)) => families.clone(),
                _ => Arc::default(),
            },
            weight: self.number(Property::FontWeight).map_or(400, |weight| weight.round() as u16),
            is_italic: matches!(self.keyword(Property::FontStyle), "italic" | "oblique"),
            width: STRETCHES.split(' ').position(|it| it == stretch).map_or(5, |at| at as u16 + 1),
        }
    }

    pub(crate) fn keeps_spaces(&self) -> bool {
        matches!(self.keyword(Property::WhiteSpace), "pre" | "pre-wrap" | "break-spaces")
    }

    /// Appends a character to `text` in the case that `text-transform` asks for.
    pub(crate) fn push_in_case(&self, character: char, before: Option<char>, text: &mut String) {
        let is_in_word =
            before.is_some_and(|it| it.is_alphanumeric() || matches!(it, '\'' | '’' | '_'));
        match self.keyword(Property::TextTransform) {
            "uppercase" => text.extend(character.to_uppercase()),
            "capitalize" if !is_in_word => text.extend(character.to_uppercase()),
            "lowercase" => text.extend(character.to_lowercase()),
            _ => text.push(character),
        }
    }
}
