//! How well a face suits a font, by the rules of CSS.

use std::ops::RangeInclusive;

use runslice_resolve::{Font, FontFace, Slant};

/// The slant of an italic, in degrees.
const ITALIC: i8 = 14;

/// The looks that a face serves.
#[derive(Clone, Debug)]
pub(super) struct Looks {
    pub(super) weights: RangeInclusive<u16>,
    /// In percent.
    widths: RangeInclusive<u16>,
    /// In degrees.
    pub(super) slants: RangeInclusive<i8>,
}

pub(super) fn degrees(slant: Slant) -> i8 {
    match slant {
        Slant::Upright => 0,
        Slant::Italic => ITALIC,
        Slant::Oblique(degrees) => degrees,
    }
}

pub(super) fn nearest<T: Ord + Copy>(wanted: T, range: &RangeInclusive<T>) -> T {
    wanted.clamp(*range.start(), *range.end())
}

impl Looks {
    pub(super) fn of_installed(
        &fontdb::FaceInfo { style, weight, stretch, .. }: &fontdb::FaceInfo,
    ) -> Self {
        const WIDTHS: [u16; 9] = [50, 63, 75, 88, 100, 113, 125, 150, 200];
        let width = WIDTHS[usize::from(stretch.to_number()) - 1];
        let slant = if style == fontdb::Style::Normal { 0 } else { ITALIC };
        Self { weights: weight.0..=weight.0, widths: width..=width, slants: slant..=slant }
    }

    pub(super) fn of_rule(rule: &FontFace) -> Self {
        Self {
            weights: rule.weights.clone().unwrap_or(400..=400),
            widths: rule.widths.clone().unwrap_or(100..=100),
            slants: rule.slants.clone().unwrap_or(0..=0),
        }
    }

    /// The least is the best. The width counts first, then the slant, and then the weight.
    pub(super) fn distance(&self, font: &Font) -> impl Ord + Copy + use<> {
        let width = nearest(font.width, &self.widths);
        let is_wrong_way = if font.width <= 100 { width > font.width } else { width < font.width };
        let wanted_slant = degrees(font.slant);
        let slant = nearest(wanted_slant, &self.slants);
        let leans_otherwise = slant.signum() != wanted_slant.signum();
        let weight = nearest(font.weight, &self.weights);
        let side = match font.weight {
            400..=500 if (font.weight..=500).contains(&weight) => 0,
            ..=500 => 1 + u8::from(weight > font.weight),
            _ => u8::from(weight < font.weight),
        };
        (
            (is_wrong_way, width.abs_diff(font.width)),
            (leans_otherwise, slant.abs_diff(wanted_slant)),
            (side, weight.abs_diff(font.weight)),
        )
    }
}
