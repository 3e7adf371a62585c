//! The attributes that are no properties. One that cannot be read is reported, and counts as absent.

use std::cell::Cell;

use kurbo::Rect;
use svgtypes::{AspectRatio, NumberListParser};

use super::Element;
use crate::cascade::Override;
use crate::keywords::Keyword;
use crate::style::{self, Axis, Context, Length, Surroundings};
use crate::value::split;

/// What the text of an attribute can be read as.
pub trait FromAttribute: Sized {
    /// None if it is invalid.
    fn read(text: &str, element: Element<'_>) -> Option<Self>;

    /// The same for the numbers that an animation gives. With none, their text is read.
    fn of_numbers(_: &[f64]) -> Option<Self> {
        None
    }
}

impl<'a> Element<'a> {
    /// The text of an attribute.
    pub fn text(self, name: &str) -> Option<&'a str> {
        if let Some(animated) = self.item().animated(name) {
            return Some(animated.text());
        }
        let mut attributes = self.source().attributes();
        self.styled.count(attributes.len());
        let text = attributes.find(|it| it.name() == name && it.namespace().is_none())?.value();
        self.styled.count(text.len());
        Some(text)
    }

    /// The value of an attribute.
    pub fn attribute<T: FromAttribute>(self, name: &str) -> Option<T> {
        let animated = self.animated_numbers(name).and_then(T::of_numbers);
        animated.or_else(|| self.attribute_with(name, |text| T::read(text, self)))
    }

    pub(super) fn animated_numbers(self, name: &str) -> Option<&'a [f64]> {
        self.item().animated(name).and_then(Override::numbers)
    }

    /// The same, as `read` makes of its trimmed text.
    pub fn attribute_with<T>(
        self,
        name: &str,
        read: impl FnOnce(&'a str) -> Option<T>,
    ) -> Option<T> {
        let text = self.text(name).map(str::trim).filter(|text| !text.is_empty())?;
        let value = read(text);
        if value.is_none() {
            self.styled.environment.host.skip_attribute(self.source(), name, text);
        }
        value
    }

    /// A length that must not be negative. `auto` counts as absent.
    pub fn size(self, name: &str) -> Option<Length> {
        let read = |text| match text {
            "auto" => Some(None),
            _ => Length::read(text, self).filter(|it| it.resolve(1.0) >= 0.0).map(Some),
        };
        self.attribute_with(name, read).flatten()
    }

    /// Reports an attribute that has no effect here.
    pub fn refuse(self, name: &str) {
        self.attribute_with(name, |text| matches!(text, "none" | "auto" | "0").then_some(()));
    }
}

impl<K: Keyword> FromAttribute for K {
    fn read(text: &str, _: Element<'_>) -> Option<Self> {
        Self::named(text)
    }
}

impl FromAttribute for f64 {
    fn read(text: &str, _: Element<'_>) -> Option<Self> {
        text.parse().ok().filter(|&number: &f64| (number as f32).is_finite())
    }
}

impl FromAttribute for f32 {
    fn read(text: &str, element: Element<'_>) -> Option<Self> {
        f64::read(text, element).map(|number| number as f32)
    }
}

impl FromAttribute for Length {
    fn read(text: &str, element: Element<'_>) -> Option<Self> {
        if let Some(number) = f64::read(text, element) {
            return Some(Self::px(number));
        }
        if let [only] = Vec::<Self>::read(text, element)?[..] { Some(only) } else { None }
    }

    fn of_numbers(numbers: &[f64]) -> Option<Self> {
        if let [only] = *numbers { Some(Self::px(only)) } else { None }
    }
}

impl FromAttribute for Vec<Length> {
    fn read(text: &str, element: Element<'_>) -> Option<Self> {
        let plain = |number: Result<f64, _>| {
            number.ok().filter(|&it| (it as f32).is_finite()).map(Length::px)
        };
        if let Some(lengths) = NumberListParser::from(text).map(plain).collect() {
            return Some(lengths);
        }
        let item = element.item();
        let environment = element.styled.environment;
        let around = Surroundings {
            environment,
            parent: &item.style,
            root: Some(&element.styled.tree.items[0].style),
            viewport: item.viewport,
            is_dependent: &Cell::new(false),
        };
        let context = Context::new(around, &item.style, Axis::Diagonal);
        let values = style::substituted(text, &item.style, &environment.budget)?;
        split(&values, ',').flatten().map(|value| style::length(value, &context)).collect()
    }

    fn of_numbers(numbers: &[f64]) -> Option<Self> {
        Some(numbers.iter().copied().map(Length::px).collect())
    }
}

/// A list of numbers.
pub struct Numbers(pub Vec<f32>);

impl FromAttribute for Numbers {
    fn read(text: &str, _: Element<'_>) -> Option<Self> {
        let number = |it: Result<f64, _>| it.ok().map(|it| it as f32).filter(|it| it.is_finite());
        NumberListParser::from(text).map(number).collect::<Option<_>>().map(Self)
    }
}

/// A number for x and one for y, or one for both.
impl FromAttribute for [f32; 2] {
    fn read(text: &str, element: Element<'_>) -> Option<Self> {
        match Numbers::read(text, element)?.0[..] {
            [both] => Some([both; 2]),
            [x, y] => Some([x, y]),
            _ => None,
        }
    }
}

/// A `viewBox`. One with no area is valid, and shows nothing.
#[derive(Clone, Copy)]
pub struct ViewBox(pub Rect);

impl FromAttribute for ViewBox {
    fn read(text: &str, _: Element<'_>) -> Option<Self> {
        let numbers: Vec<_> = NumberListParser::from(text).collect::<Result<_, _>>().ok()?;
        let [x, y, width, height] = numbers[..] else { return None };
        let is_finite = numbers.iter().all(|&number| (number as f32).is_finite());
        (is_finite && width >= 0.0 && height >= 0.0)
            .then(|| Self(Rect::from_origin_size((x, y), (width, height))))
    }
}

impl FromAttribute for AspectRatio {
    fn read(text: &str, _: Element<'_>) -> Option<Self> {
        text.parse().ok()
    }
}

/// How a marker is turned.
#[derive(Clone, Copy, PartialEq)]
pub enum Orient {
    /// By so many radians.
    Fixed(f64),
    /// Along the path.
    Auto,
    /// The same, but backwards at the start.
    AutoStartReverse,
}

impl FromAttribute for Orient {
    fn read(text: &str, _: Element<'_>) -> Option<Self> {
        match text {
            "auto" => Some(Self::Auto),
            "auto-start-reverse" => Some(Self::AutoStartReverse),
            _ => Some(Self::Fixed(text.parse::<svgtypes::Angle>().ok()?.to_degrees().to_radians())),
        }
    }
}
