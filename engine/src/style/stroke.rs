//! The shape of a pen.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use kurbo::Cap;

use crate::Error;
use crate::error::{require, require_finite, require_length};

/// How wide a stroke is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum StrokeWidth {
    /// In the shape's own units, so that it scales and skews with the shape.
    Local(f64),
    /// In pixels, whatever the transform. Its dashes count pixels too.
    Screen(f64),
}

/// How a stroke turns a corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Join {
    /// To a point, or bevelled if that would pass the miter limit.
    #[default]
    Miter,
    /// To a point, cut off at the miter limit.
    MiterClip,
    /// In an arc.
    Round,
    /// Cut straight across.
    Bevel,
}

/// A pen. The defaults are SVG's: butt caps, miter joins with a limit of 4, and no dashes.
///
/// A number converts into a stroke of that width.
///
/// ```
/// use runslice::{Cap, Stroke};
///
/// let dotted = Stroke::new(3.0).cap(Cap::Round).dashes([0.0, 6.0], 0.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    /// How wide it is.
    pub width: StrokeWidth,
    /// How open ends look.
    pub cap: Cap,
    /// How corners look.
    pub join: Join,
    /// The longest miter, in stroke widths. At least 1.
    pub miter_limit: f64,
    pub(crate) dashes: Option<Arc<Dashes>>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Dashes {
    /// On and off by turns: an even number, with a sum that is not zero.
    pub(crate) lengths: Vec<f64>,
    /// Where each length starts, and last the period.
    pub(crate) starts: Vec<f64>,
    pub(crate) offset: f64,
}

impl Dashes {
    pub(crate) fn period(&self) -> f64 {
        self.starts[self.lengths.len()]
    }
}

impl Stroke {
    /// A stroke of `width` in the shape's own units.
    pub fn new(width: f64) -> Self {
        Self {
            width: StrokeWidth::Local(width),
            cap: Cap::Butt,
            join: Join::Miter,
            miter_limit: 4.0,
            dashes: None,
        }
    }

    /// A stroke that is `pixels` wide at any zoom.
    pub fn screen(pixels: f64) -> Self {
        Self { width: StrokeWidth::Screen(pixels), ..Self::new(pixels) }
    }

    /// A stroke one pixel wide at any zoom: the Bresenham line.
    pub fn hairline() -> Self {
        Self::screen(1.0).join(Join::Bevel)
    }

    /// Sets the caps.
    #[must_use]
    pub fn cap(self, cap: Cap) -> Self {
        Self { cap, ..self }
    }

    /// Sets the joins.
    #[must_use]
    pub fn join(self, join: Join) -> Self {
        Self { join, ..self }
    }

    /// Sets the miter limit.
    #[must_use]
    pub fn miter_limit(self, miter_limit: f64) -> Self {
        Self { miter_limit, ..self }
    }

    /// Dashes the stroke: `lengths` are on and off by turns, and each subpath starts `offset` into
    /// them. An odd number of lengths is repeated, and lengths that are all zero mean solid.
    ///
    /// Dashes whose period is under 1/16 px are drawn as a solid stroke with the same ink.
    #[must_use]
    pub fn dashes(self, lengths: impl IntoIterator<Item = f64>, offset: f64) -> Self {
        let mut lengths: Vec<f64> = lengths.into_iter().collect();
        if lengths.len() % 2 == 1 {
            lengths.extend_from_within(..);
        }
        let mut starts = vec![0.0];
        lengths.iter().for_each(|length| starts.push(starts[starts.len() - 1] + length));
        let is_dashed = lengths.iter().any(|&length| length != 0.0);
        Self { dashes: is_dashed.then(|| Arc::new(Dashes { lengths, starts, offset })), ..self }
    }

    /// The dash lengths, an even number of them, and the offset.
    pub fn dash_pattern(&self) -> Option<(&[f64], f64)> {
        self.dashes.as_ref().map(|dashes| (&dashes.lengths[..], dashes.offset))
    }

    /// How far ink can lie from the path, in half widths.
    pub(crate) fn reach(&self) -> f64 {
        let join = match self.join {
            Join::Miter => self.miter_limit,
            Join::MiterClip => self.miter_limit + 1.0,
            Join::Round | Join::Bevel => 1.0,
        };
        if self.cap == Cap::Square { join.max(SQRT_2) } else { join }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let (StrokeWidth::Local(width) | StrokeWidth::Screen(width)) = self.width;
        require_length("a stroke's width", width)?;
        let limit = self.miter_limit;
        require(
            limit.is_finite() && limit >= 1.0,
            "a miter limit",
            limit,
            "finite and at least 1",
        )?;
        let Some(dashes) = &self.dashes else { return Ok(()) };
        dashes.lengths.iter().try_for_each(|&length| require_length("a dash length", length))?;
        require_finite("a dash offset or period", [dashes.offset, dashes.period()])
    }
}

impl From<f64> for Stroke {
    fn from(width: f64) -> Self {
        Self::new(width)
    }
}
