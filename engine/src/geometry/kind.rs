//! Decides, in one place, how a figure is drawn.

use kurbo::{Affine, Point, Rect};
use runslice_software::FixedPoint;
use runslice_software::raster::Pen as ThinPen;

use super::Pen;
use super::boxes::{Frame, UprightBox};
use super::round::{is_in_guard, to_fixed};
use super::rounded::{Border, PlacedRounded};
use crate::path::Form;
use crate::scene::Figure;
use crate::{Antialias, Paint, Stroke};

/// What a figure is on the canvas, if it needs no outline. Nothing of these is cached.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Box {
        inside: UprightBox,
        frame: Option<Frame>,
    },
    Rounded {
        inside: PlacedRounded,
        border: Option<Border>,
    },
    /// In one colour.
    Segment(ThinSegment),
}

impl Kind {
    #[inline(always)]
    pub(crate) fn of(
        figure: &Figure,
        transform: Affine,
        antialias: Antialias,
        samples: f64,
    ) -> Option<Self> {
        let path = &figure.path;
        match (path.form(), &figure.stroke) {
            (Form::Box { .. }, None) => {
                Some(Self::Box { inside: UprightBox::new(path, transform)?, frame: None })
            }
            (Form::Box { is_closed: true }, Some((stroke, _))) => {
                let inside = UprightBox::new(path, transform)?;
                Some(Self::Box {
                    inside,
                    frame: Some(inside.frame(stroke, transform, antialias, samples)?),
                })
            }
            (Form::Rounded { .. }, None) if antialias == Antialias::Area => {
                Some(Self::Rounded { inside: PlacedRounded::new(path, transform)?, border: None })
            }
            (Form::Rounded { is_closed: true, .. }, Some((stroke, _)))
                if antialias == Antialias::Area =>
            {
                let inside = PlacedRounded::new(path, transform)?;
                Some(Self::Rounded { inside, border: Some(inside.border(stroke)?) })
            }
            (Form::Line { .. }, Some((stroke, Paint::Solid(_)))) if stroke.dashes.is_none() => {
                ThinSegment::new(path.as_line()?, transform, stroke, antialias).map(Self::Segment)
            }
            _ => None,
        }
    }
}

/// A lone segment that is stepped, with its caps.
#[derive(Clone, Copy)]
pub(crate) struct ThinSegment {
    pub(crate) from: FixedPoint,
    pub(crate) to: FixedPoint,
    pub(crate) pen: ThinPen,
}

impl ThinSegment {
    /// None unless it is thin and near enough.
    #[inline(always)]
    pub(crate) fn new(
        [from, to]: [Point; 2],
        transform: Affine,
        stroke: &Stroke,
        antialias: Antialias,
    ) -> Option<Self> {
        let pen = Pen::new(stroke, transform, antialias, 1.0);
        let (mut from, mut to) = (transform * from, transform * to);
        let thin = pen.thin.filter(|_| !pen.is_blank())?;
        if pen.cap_length() > 0.0 {
            let cap = (to - from).normalize() * pen.cap_length();
            (from, to) = (from - cap, to + cap);
        }
        is_in_guard(Rect::new(from.x, from.y, to.x, to.y)).then(|| Self {
            from: to_fixed(from),
            to: to_fixed(to),
            pen: thin,
        })
    }

    /// About how many steps it takes.
    #[inline(always)]
    pub(crate) fn steps(self) -> u32 {
        let (from, to) = (self.from, self.to);
        from.x().abs_diff(to.x()).max(from.y().abs_diff(to.y())) / FixedPoint::ONE as u32
    }
}
