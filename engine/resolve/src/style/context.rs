//! What a value's meaning can depend on.

use std::cell::Cell;

use roxmltree::Node;
use svgtypes::LengthUnit;

use super::computed::{Computed, Style};
use super::length::Length;
use super::property::{Axis, Property};
use crate::budget::Budget;
use crate::host::{Host, Options};

/// What is the same throughout a document.
pub(crate) struct Environment<'a> {
    pub(crate) options: &'a Options<'a>,
    pub(crate) host: &'a dyn Host,
    pub(crate) budget: Budget,
    /// In pixels, as far as the root's attributes tell.
    pub(crate) page: [f32; 2],
    /// What the root inherits.
    pub(crate) initial: Style,
}

impl<'a> Environment<'a> {
    pub(crate) fn new(root: Node<'_, '_>, options: &'a Options<'a>, host: &'a dyn Host) -> Self {
        let side = |name| {
            let svgtypes::Length { number, unit } = root.attribute(name)?.parse().ok()?;
            let pixels = match unit {
                LengthUnit::None | LengthUnit::Px => 1.0,
                LengthUnit::Em => options.font_size,
                LengthUnit::Ex => options.font_size / 2.0,
                LengthUnit::Percent => return None,
                physical => options.dpi * inches(&format!("{physical:?}").to_lowercase())? as f32,
            };
            Some(number as f32 * pixels)
        };
        let view = root.attribute("viewBox").and_then(|it| it.parse::<svgtypes::ViewBox>().ok());
        let page = match (side("width"), side("height"), view.map(|it| [it.w as f32, it.h as f32]))
        {
            (Some(width), None, Some([w, h])) => [width, width * h / w],
            (None, Some(height), Some([w, h])) => [height * w / h, height],
            (width, height, view) => {
                let [w, h] = view.unwrap_or(options.default_size);
                [width.unwrap_or(w), height.unwrap_or(h)]
            }
        };
        let mut initial = Style::default();
        initial.set(Property::FontSize, Some(Computed::Length(Length::px(options.font_size))));
        let budget = Budget::new(options.most_work);
        Self { options, host, budget, page, initial: initial.inherit() }
    }
}

/// Where an element stands.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) environment: &'a Environment<'a>,
    pub(crate) parent: &'a Style,
    /// None for the root itself.
    pub(crate) root: Option<&'a Style>,
    /// The size of the nearest `viewBox` or viewport.
    pub(crate) viewport: [f32; 2],
    /// Gets set when a value draws on what is inherited.
    pub(crate) is_dependent: &'a Cell<bool>,
}

/// Where a value stands.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) around: Surroundings<'a>,
    /// The element's style, as far as it is known.
    pub(crate) style: &'a Style,
    /// Whether a bare number is a length.
    pub(crate) takes_numbers: bool,
    /// About what 100% is, for comparing it with a length.
    pub(crate) basis: f32,
}

impl<'a> Context<'a> {
    pub(crate) fn new(around: Surroundings<'a>, style: &'a Style, axis: Axis) -> Self {
        Self { around, style, takes_numbers: true, basis: axis.of(around.viewport) }
    }

    /// The style, for a value that depends on what it inherits.
    pub(super) fn inherited(&self) -> &'a Style {
        self.around.is_dependent.set(true);
        self.style
    }

    pub(super) fn is_dark(&self) -> bool {
        let has = |word| self.inherited().has_word(Property::ColorScheme, word);
        has("dark") && (self.around.environment.options.prefers_dark || !has("light"))
    }

    /// The pixels in a unit of length.
    pub(super) fn pixels_in(&self, unit: &str) -> Option<f64> {
        let Environment { options, host, page, .. } = self.around.environment;
        let [width, height] = page.map(f64::from);
        let of_font = |style: &Style, unit: &str| {
            let (size, metrics) = (style.font_size(), || host.metrics(&style.font()));
            Some(f64::from(match (unit, style.get(Property::LineHeight)) {
                ("em" | "ic", _) => size,
                ("ex", _) => size * metrics().x_height,
                ("ch", _) => size * metrics().zero,
                ("cap", _) => size * metrics().cap_height,
                ("lh", Some(Computed::Length(length))) => length.fixed(),
                ("lh", Some(Computed::Number(factor))) => size * factor,
                ("lh", _) => size * (metrics().ascent + metrics().descent + metrics().line_gap),
                _ => return None,
            }))
        };
        let of_page = ["v", "sv", "lv", "dv", "cq"].iter().find_map(|it| unit.strip_prefix(it));
        match (unit, of_page) {
            ("px", _) => Some(1.0),
            (_, Some("w" | "i")) => Some(width / 100.0),
            (_, Some("h" | "b")) => Some(height / 100.0),
            (_, Some("min")) => Some(width.min(height) / 100.0),
            (_, Some("max")) => Some(width.max(height) / 100.0),
            _ => match (inches(unit), unit.strip_prefix('r')) {
                (Some(inches), _) => Some(inches * f64::from(options.dpi)),
                (None, Some(unit)) => of_font(self.around.root.unwrap_or(self.style), unit),
                (None, None) => of_font(self.inherited(), unit),
            },
        }
    }
}

fn inches(unit: &str) -> Option<f64> {
    Some(match unit {
        "in" => 1.0,
        "cm" => 1.0 / 2.54,
        "mm" => 1.0 / 25.4,
        "q" => 1.0 / 101.6,
        "pt" => 1.0 / 72.0,
        "pc" => 1.0 / 6.0,
        _ => return None,
    })
}
