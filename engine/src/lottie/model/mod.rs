//! A Lottie file as typed values, each a function of the frame. It knows nothing of JSON or of nodes.

mod activity;
mod contour;
mod layers;
mod property;
mod shapes;
mod text;
mod transform;
mod typeface;

pub(super) use self::activity::{Activity, Step};
pub(super) use self::contour::{Contour, Vertex};
pub(super) use self::layers::*;
pub(super) use self::property::{Easing, Key, List, Pair, Property, Route, Scalar, Way, opaque};
pub(super) use self::shapes::*;
pub(super) use self::text::*;
pub(super) use self::transform::{Position, Tilt, Transform, skew, tilt};
pub(super) use self::typeface::{EM, Glyph, Typeface, is_line_break, letters};
