//! What animations do to an element at one moment.

use std::sync::{Arc, OnceLock};

use kurbo::Affine;

use crate::style::{Computed, Declaration, Property, Style};

pub(crate) struct Pose {
    /// The style that lies under `properties`.
    pub(crate) base: Arc<Style>,
    pub(crate) properties: Vec<(Property, Computed)>,
    /// What other values of the element depend on, and so goes through the cascade.
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) attributes: Vec<(Arc<str>, Override)>,
    /// What `animateMotion` adds around its transforms.
    pub(crate) motion: Option<Affine>,
}

/// The value of an animated attribute.
pub(crate) enum Override {
    Word(Arc<str>),
    Numbers(Numeric),
}

/// Numbers, which are spelt out only if their reader takes nothing else.
pub(crate) struct Numeric {
    pub(crate) numbers: Vec<f64>,
    text: OnceLock<String>,
}

impl Numeric {
    pub(crate) fn new(numbers: Vec<f64>) -> Self {
        Self { numbers, text: OnceLock::new() }
    }
}

impl Override {
    pub(crate) fn text(&self) -> &str {
        match self {
            Self::Word(word) => word,
            Self::Numbers(Numeric { numbers, text }) => {
                text.get_or_init(|| Vec::from_iter(numbers.iter().map(f64::to_string)).join(" "))
            }
        }
    }

    pub(crate) fn numbers(&self) -> Option<&[f64]> {
        if let Self::Numbers(numeric) = self { Some(&numeric.numbers) } else { None }
    }
}

impl Pose {
    /// One that changes nothing.
    pub(crate) fn new(base: Arc<Style>) -> Self {
        Self {
            base,
            properties: Vec::new(),
            declarations: Vec::new(),
            attributes: Vec::new(),
            motion: None,
        }
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&Override> {
        self.attributes.iter().find(|(own, _)| **own == *name).map(|(_, value)| value)
    }

    pub(super) fn style(&self) -> Arc<Style> {
        let mut style = self.base.clone();
        for (property, value) in &self.properties {
            Arc::make_mut(&mut style).set(*property, Some(value.clone()));
        }
        style
    }
}
