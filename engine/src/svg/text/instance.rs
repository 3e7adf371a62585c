//! A face as one style has it: its size, its axes, its features, and what is synthesized.

use std::sync::Arc;

use harfrust::{Feature, ShaperInstance};
use runslice_resolve::{Caps, Font, FontFace, Metrics, Setting, SizeAdjust, Slant, TextStyle};
use skrifa::attribute::Style;
use skrifa::{MetadataProvider, Tag};

use super::matching::{Looks, degrees, nearest};
use super::typeface::Typeface;
use crate::text::{Face, Variant};

/// The size of a synthesized small capital.
pub(super) const SMALL_CAPITAL: f64 = 0.7;

/// The face that was picked for a font.
pub(super) struct Chosen {
    pub(super) typeface: Arc<Typeface>,
    /// The rule that embeds it, if one does.
    pub(super) rule: Option<Arc<FontFace>>,
    is_emboldened: bool,
    is_slanted: bool,
}

impl Chosen {
    pub(super) fn new(
        typeface: Arc<Typeface>,
        looks: &Looks,
        rule: Option<Arc<FontFace>>,
        font: &Font,
    ) -> Self {
        // A rule that names no weight or style may well hold a bold or an italic file.
        let own = || typeface.file.tables().map(|it| it.attributes()).unwrap_or_default();
        let says = |has: fn(&FontFace) -> bool| rule.as_deref().is_some_and(has);
        let is_emboldened = font.synthesis.bold
            && font.weight >= 600
            && *looks.weights.end() < 600
            && own().weight.value() < 600.0
            && !typeface.has_colors
            && (!typeface.has_axis(b"wght") || says(|it| it.weights.is_some()));
        let is_slanted = font.synthesis.italic
            && degrees(font.slant) >= 14
            && *looks.slants.end() <= 0
            && own().style == Style::Normal
            && !typeface.has_colors
            && (!(typeface.has_axis(b"ital") || typeface.has_axis(b"slnt"))
                || says(|it| it.slants.is_some()));
        Self { typeface, rule, is_emboldened, is_slanted }
    }

    /// In ems of the size that is asked for.
    pub(super) fn metrics(&self) -> Metrics {
        let own = self.typeface.metrics;
        let Some(rule) = &self.rule else { return own };
        Metrics {
            ascent: rule.scale * rule.ascent.unwrap_or(own.ascent),
            descent: rule.scale * rule.descent.unwrap_or(own.descent),
            line_gap: rule.scale * rule.line_gap.unwrap_or(own.line_gap),
            x_height: rule.scale * own.x_height,
            cap_height: rule.scale * own.cap_height,
            zero: rule.scale * own.zero,
        }
    }

    /// The size that its [`metrics`](Self::metrics) count in, once `font-size-adjust` has applied.
    pub(super) fn adjusted_size(&self, style: &TextStyle) -> f64 {
        let metrics = self.metrics();
        let factor = match style.size_adjust {
            None => 1.0,
            Some(SizeAdjust::XHeight(share)) => share / metrics.x_height,
            Some(SizeAdjust::CapHeight(share)) => share / metrics.cap_height,
            Some(SizeAdjust::Zero(share)) => share / metrics.zero,
            Some(SizeAdjust::Ideograph(share)) => share / self.scale(),
        };
        style.size * if factor.is_finite() { factor.into() } else { 1.0 }
    }

    fn scale(&self) -> f32 {
        self.rule.as_ref().map_or(1.0, |rule| rule.scale)
    }

    /// A later one wins.
    fn variations(&self, style: &TextStyle) -> Vec<Setting> {
        let font = &style.font;
        let rule = self.rule.as_deref();
        let weight = rule
            .and_then(|it| it.weights.as_ref())
            .map_or(font.weight, |it| nearest(font.weight, it));
        let width =
            rule.and_then(|it| it.widths.as_ref()).map_or(font.width, |it| nearest(font.width, it));
        let slant = degrees(font.slant);
        let slant = rule.and_then(|it| it.slants.as_ref()).map_or(slant, |it| nearest(slant, it));
        let is_italic = font.slant == Slant::Italic && slant > 0 && self.typeface.has_axis(b"ital");
        let setting = |tag: &[u8; 4], value| Setting { tag: *tag, value };
        let mut all = vec![setting(b"wght", weight.into()), setting(b"wdth", width.into())];
        all.push(if is_italic {
            setting(b"ital", 1.0)
        } else {
            setting(b"slnt", -f32::from(slant))
        });
        all.extend(style.has_optical_size.then(|| setting(b"opsz", style.size as f32)));
        all.extend(rule.iter().flat_map(|rule| &rule.variations).chain(&style.variations));
        all
    }
}

pub(super) struct Instance {
    pub(super) typeface: Arc<Typeface>,
    pub(super) face: Face,
    /// Pixels to the em of its glyphs.
    pub(super) size: f64,
    pub(super) axes: Option<ShaperInstance>,
    pub(super) features: Vec<Feature>,
    /// The capitals that are asked for, if the face lacks them and they are to be made up.
    pub(super) synthesized_caps: Option<Caps>,
}

impl Instance {
    pub(super) fn new(chosen: &Chosen, style: &TextStyle) -> Self {
        let typeface = chosen.typeface.clone();
        let axes = typeface.file.tables().filter(|_| typeface.is_variable).map(|font| {
            let variations =
                chosen.variations(style).into_iter().map(|it| (Tag::new(&it.tag), it.value));
            ShaperInstance::from_variations(&font, variations)
        });
        let variant = Variant {
            index: typeface.file.index,
            coords: axes.iter().flat_map(ShaperInstance::coords).map(|it| it.to_bits()).collect(),
            is_emboldened: chosen.is_emboldened,
            is_slanted: chosen.is_slanted,
            ..Variant::default()
        };
        let of_caps = style.caps.map(|caps| caps_features(caps, &typeface));
        let of_rule = chosen.rule.iter().flat_map(|rule| &rule.features).copied();
        let caps =
            of_caps.flatten().unwrap_or_default().iter().map(|&&tag| Setting { tag, value: 1.0 });
        let settings = of_rule.chain(caps).chain(style.features.iter().copied());
        Self {
            face: Face { file: typeface.blob.clone(), variant },
            size: chosen.adjusted_size(style) * f64::from(chosen.scale()),
            axes,
            features: settings
                .map(|it| Feature::new(Tag::new(&it.tag), it.value as u32, ..))
                .collect(),
            synthesized_caps: style
                .caps
                .filter(|_| of_caps == Some(None) && style.font.synthesis.small_caps),
            typeface,
        }
    }
}

/// The features that give a face such capitals, if it has them.
fn caps_features(caps: Caps, typeface: &Typeface) -> Option<&'static [&'static [u8; 4]]> {
    let choices: &[&[&[u8; 4]]] = match caps {
        Caps::Small => &[&[b"smcp"]],
        Caps::AllSmall => &[&[b"smcp", b"c2sc"]],
        Caps::Petite => &[&[b"pcap"], &[b"smcp"]],
        Caps::AllPetite => &[&[b"pcap", b"c2pc"], &[b"smcp", b"c2sc"]],
        Caps::Unicase => &[&[b"unic"]],
        Caps::Titling => return Some(&[b"titl"]),
    };
    choices.iter().copied().find(|tags| tags.iter().all(|tag| typeface.has_feature(tag)))
}
