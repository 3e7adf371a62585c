//! What an animation changes.

use std::sync::Arc;

use crate::cascade::Item;
use crate::style::{Property, Setter};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Target {
    Property(Property),
    /// A custom property, by its name.
    Custom(Arc<str>),
    /// One that is no property.
    Attribute(Arc<str>),
    /// What `animateMotion` adds around the element's transforms.
    Motion,
}

impl Target {
    pub(super) fn of_attribute(name: &str, element: &str) -> Self {
        let property =
            Property::of_attribute(name, element).or((name == "d").then_some(Property::D));
        property.map_or_else(|| Self::Attribute(name.into()), Self::Property)
    }

    /// None if it has no effect on the element.
    pub(super) fn of_property(property: Property, item: &Item<'_>) -> Option<Self> {
        let applies = match property.setter() {
            _ if item.is_html => true,
            Setter::Geometry(elements) => elements.contains(&item.name()),
            _ => !property.is_of_html_alone(),
        };
        applies.then_some(Self::Property(property))
    }

    pub(crate) fn property(&self) -> Option<Property> {
        if let Self::Property(property) = *self { Some(property) } else { None }
    }

    pub(crate) fn is_attribute(&self, name: &str) -> bool {
        matches!(self, Self::Attribute(own) if **own == *name)
    }

    /// Whether its values are lists of transform functions.
    pub(super) fn is_transform(&self) -> bool {
        use Property::*;
        matches!(self, Self::Motion | Self::Property(Translate | Rotate | Scale | Transform))
    }

    /// Whether it is a part of the element's transform.
    pub(crate) fn is_placement(&self) -> bool {
        self.is_transform()
            || matches!(self.property(), Some(Property::TransformOrigin | Property::TransformBox))
    }
}
