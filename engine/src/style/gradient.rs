//! Gradients, and the ramps of colour that they are drawn from.

use std::sync::{Arc, OnceLock};

use kurbo::Affine;
use peniko::color::{ColorSpaceTag, Srgb};
use peniko::{Color, ColorStop, Extend, Gradient, GradientKind, InterpolationAlphaSpace};
use runslice_software::raster::{Ramp, Stops};

use super::premultiply;
use crate::Error;
use crate::error::{require, require_finite};

/// The lengths that a ramp can have.
const RAMP_SIZES: [usize; 4] = [256, 1024, 4096, 16384];

/// Up to this length in pixels, working out each colour costs less than fetching a ramp.
const LONGEST_WITHOUT_RAMP: f64 = 12.0;

/// A gradient with a transform of its own.
///
/// ```
/// use runslice::kurbo::Affine;
/// use runslice::{Color, Gradient, GradientPaint};
///
/// let glow = Gradient::new_radial((0.0, 0.0), 1.0).with_stops([Color::WHITE, Color::TRANSPARENT]);
/// let oval = GradientPaint::new(glow, Affine::scale_non_uniform(80.0, 30.0));
/// ```
#[derive(Debug)]
pub struct GradientPaint {
    gradient: Gradient,
    transform: Affine,
    /// The most that a channel changes, in levels of 255, for each unit of t.
    steepness: f32,
    /// Its stops, if a small shape can do without a ramp.
    stops: Option<Stops>,
    ramps: [OnceLock<Ramp>; RAMP_SIZES.len()],
    /// The paint whose gradient and ramps it has, in place of its own.
    original: Option<Arc<Self>>,
}

impl GradientPaint {
    /// `transform` goes from the gradient's coordinates to the shape's.
    pub fn new(gradient: Gradient, transform: Affine) -> Self {
        let steepness = gradient.stops.windows(2).fold(0.0_f32, |most, pair| {
            let [from, to] =
                [pair[0], pair[1]].map(|stop| stop.color.to_alpha_color::<Srgb>().components);
            let change =
                (0..4).fold(0.0_f32, |most, channel| most.max((to[channel] - from[channel]).abs()));
            most.max(255.0 * change / (pair[1].offset - pair[0].offset).max(1e-6))
        });
        Self {
            stops: plain_stops(&gradient),
            gradient,
            transform,
            steepness,
            ramps: Default::default(),
            original: None,
        }
    }

    /// `original` under one more transform. It copies no stop, and shares its ramps.
    #[cfg(feature = "svg")]
    pub(crate) fn under(original: &Arc<Self>, outer: Affine) -> Self {
        Self {
            gradient: Gradient { kind: original.gradient.kind, ..Gradient::default() },
            transform: outer * original.transform,
            ramps: Default::default(),
            original: Some(original.original.as_ref().unwrap_or(original).clone()),
            ..**original
        }
    }

    #[inline(always)]
    fn colors(&self) -> &Self {
        self.original.as_deref().unwrap_or(self)
    }

    /// The gradient.
    pub fn gradient(&self) -> &Gradient {
        &self.colors().gradient
    }

    /// From the gradient's coordinates to the shape's.
    pub fn transform(&self) -> Affine {
        self.transform
    }

    /// The colour at `t`, where 0 and 1 are the gradient's ends.
    pub fn color_at(&self, t: f32) -> Color {
        let stops = &self.gradient().stops[..];
        let next = stops.partition_point(|stop| stop.offset <= t);
        match (stops.get(next.wrapping_sub(1)), stops.get(next)) {
            (Some(from), Some(to)) => self.between(from, to)(t),
            (Some(end), None) | (None, Some(end)) => end.color.to_alpha_color(),
            (None, None) => Color::TRANSPARENT,
        }
    }

    /// The colours between two neighbouring stops, as a function of t.
    fn between(&self, from: &ColorStop, to: &ColorStop) -> impl Fn(f32) -> Color {
        let Gradient {
            interpolation_cs: space, hue_direction: hue, interpolation_alpha_space, ..
        } = *self.gradient();
        let is_premultiplied = interpolation_alpha_space == InterpolationAlphaSpace::Premultiplied;
        let [a, b] = [from, to].map(|stop| stop.color.to_alpha_color::<Srgb>());
        let is_plain = changes_evenly(self.gradient(), [a, b]);
        let (start, gain) = (from.offset, 1.0 / (to.offset - from.offset));
        let premultiplied =
            (!is_plain && is_premultiplied).then(|| from.color.interpolate(to.color, space, hue));
        let straight = (!is_plain && !is_premultiplied)
            .then(|| from.color.interpolate_unpremultiplied(to.color, space, hue));
        move |t| {
            let share = (t - start) * gain;
            match (&premultiplied, &straight) {
                (Some(colors), _) => colors.eval(share).to_alpha_color(),
                (_, Some(colors)) => colors.eval(share).to_alpha_color(),
                _ => a + (b - a) * share,
            }
        }
    }

    /// Its stops, if at `pixels` long it is drawn from them.
    #[inline(always)]
    pub(crate) fn stops(&self, pixels: f64) -> Option<Stops> {
        self.stops.filter(|_| pixels <= LONGEST_WITHOUT_RAMP)
    }

    /// Colours at even steps of t, enough of them that neighbours are at most about a level or, on
    /// a gradient `pixels` long, half a pixel apart.
    pub(crate) fn ramp(&self, pixels: f64) -> Ramp {
        let wanted = (2.0 * pixels).min(self.steepness.into());
        let choice = RAMP_SIZES
            .iter()
            .position(|&size| wanted <= size as f64)
            .unwrap_or(RAMP_SIZES.len() - 1);
        let colors = self.colors();
        colors.ramps[choice].get_or_init(|| colors.build_ramp(RAMP_SIZES[choice])).clone()
    }

    /// Takes the ramps that `other` has made, if it is the same gradient.
    pub(crate) fn share_ramps_of(&self, other: &Self) {
        for (own, made) in self.ramps.iter().zip(&other.ramps) {
            if let Some(ramp) = made.get().filter(|_| self.gradient == other.gradient) {
                own.get_or_init(|| ramp.clone());
            }
        }
    }

    fn build_ramp(&self, size: usize) -> Ramp {
        let (stops, last) = (&self.gradient.stops[..], (size - 1) as f32);
        let slot_of = |stop: &ColorStop| ((stop.offset * last).ceil() as usize).min(size - 1);
        // Slot 0 also stands for all that lies before the start, so it keeps the first colour.
        let mut ramp = Vec::with_capacity(size);
        ramp.resize(stops.first().map_or(0, slot_of).max(1), premultiply(self.color_at(-1.0), 1.0));
        for pair in stops.windows(2) {
            let color_at = self.between(&pair[0], &pair[1]);
            ramp.extend(
                (ramp.len()..slot_of(&pair[1]))
                    .map(|slot| premultiply(color_at(slot as f32 / last), 1.0)),
            );
        }
        ramp.resize(size, premultiply(self.color_at(2.0), 1.0));
        ramp.into_iter().collect()
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        require_finite("a gradient transform", self.transform.as_coeffs())?;
        let (from, to, sizes) = match self.gradient.kind {
            GradientKind::Linear(line) => (line.start, line.end, [0.0; 2]),
            GradientKind::Radial(cone) => {
                (cone.start_center, cone.end_center, [cone.start_radius, cone.end_radius])
            }
            GradientKind::Sweep(fan) => (fan.center, fan.center, [fan.start_angle, fan.end_angle]),
        };
        require_finite(
            "a gradient coordinate",
            [from.x, from.y, to.x, to.y, sizes[0].into(), sizes[1].into()],
        )?;
        let mut least = 0.0;
        for stop in self.gradient.stops.iter() {
            require(
                (least..=1.0).contains(&stop.offset),
                "a gradient stop's offset",
                stop.offset.into(),
                "in order, from 0 to 1",
            )?;
            require_finite("a colour component", stop.color.components.map(f64::from))?;
            least = stop.offset;
        }
        Ok(())
    }
}

/// Whether each channel changes evenly from one colour to the next, before it is premultiplied.
fn changes_evenly(gradient: &Gradient, [from, to]: [Color; 2]) -> bool {
    gradient.interpolation_cs == ColorSpaceTag::Srgb
        && (gradient.interpolation_alpha_space != InterpolationAlphaSpace::Premultiplied
            || from.components[3] == to.components[3])
}

fn plain_stops(gradient: &Gradient) -> Option<Stops> {
    let mut all = [(0.0, [0.0; 4]); 3];
    let stops = all.get_mut(..gradient.stops.len()).filter(|_| gradient.extend == Extend::Pad)?;
    for (plain, stop) in stops.iter_mut().zip(gradient.stops.iter()) {
        *plain = (stop.offset, stop.color.to_alpha_color::<Srgb>().components);
    }
    let mut pairs = stops.windows(2).map(|pair| [pair[0].1, pair[1].1].map(Color::new));
    Stops::new(stops).filter(|_| pairs.all(|pair| changes_evenly(gradient, pair)))
}
