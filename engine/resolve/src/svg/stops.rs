//! A gradient that has a colour of level 4 is blended in Oklab. usvg is given stops in between.

use color::{ColorSpaceTag, DynamicColor};

use super::Writer;
use crate::cascade::Item;
use crate::style::{Computed, Property, Rgba, between};

impl Writer<'_> {
    /// For each stop of a gradient that needs them, the stops that go before it.
    pub(super) fn plan_stops(&mut self, gradient: usize) {
        let stops = self.tree.children(gradient).filter(|&it| self.tree.items[it].name() == "stop");
        let stops: Vec<_> = stops.map(|index| (index, &self.tree.items[index])).collect();
        let is_wide = |stop: &Item<'_>| {
            matches!(stop.style.get(Property::StopColor), Some(Computed::Wide(_)))
        };
        if !stops.iter().any(|(_, stop)| is_wide(stop)) {
            return;
        }
        for [(_, from), (index, to)] in stops.array_windows() {
            let out = self.preludes.entry(*index).or_default();
            let (from, to) = ((offset(from), color(from)), (offset(to), color(to)));
            for (offset, color) in between(from, to, ColorSpaceTag::Oklab) {
                out.start("stop").attribute("offset", offset).attribute("stop-color", color).end();
            }
        }
    }
}

fn color(stop: &Item<'_>) -> DynamicColor {
    let own = match stop.style.get(Property::StopColor) {
        Some(Computed::Wide(color)) => **color,
        _ => stop.style.color(Property::StopColor).unwrap_or(Rgba([0, 0, 0, 255])).into(),
    };
    own.multiply_alpha(stop.style.number(Property::StopOpacity).unwrap_or(1.0))
}

fn offset(stop: &Item<'_>) -> f32 {
    let text = stop.node.attribute("offset").unwrap_or_default().trim();
    let number = text.trim_end_matches('%').parse().unwrap_or(0.0_f32);
    (if text.ends_with('%') { number / 100.0 } else { number }).clamp(0.0, 1.0)
}
