//! Numbers, with no more digits than can show.

use runslice::Color;
use runslice::kurbo::{Affine, Rect};
use runslice_vector::{Sight, scale_of};

/// A place is kept to this share of the page's longer side, but in no case to less than a hundredth of a pixel.
const PAGE_SHARE: f64 = 1e-5;
const COARSEST: f64 = 0.01;

/// Rounds to a power of ten.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Precision {
    decimals: i32,
}

impl Precision {
    /// For the offsets of a gradient, which may be much longer than the page.
    pub(crate) const SHARE: Self = Self { decimals: 6 };

    /// The coarsest that has steps no larger than this.
    pub(crate) fn within(step: f64) -> Self {
        Self { decimals: ((-step.log10() - 1e-9).ceil() as i32).clamp(0, 200) }
    }

    /// For places in some coordinates.
    pub(crate) fn of(sight: Sight) -> Self {
        Self::within(step_of(sight))
    }

    /// The same, or finer if a thing of this size would be out of shape.
    pub(crate) fn for_size(self, size: f64) -> Self {
        if size > 0.0 { self.or_finer(Self::within(size / 1000.0)) } else { self }
    }

    pub(crate) fn or_finer(self, other: Self) -> Self {
        Self { decimals: self.decimals.max(other.decimals) }
    }

    pub(crate) fn round(self, value: f64) -> f64 {
        let unit = 10_f64.powi(self.decimals);
        let steps = (value * unit).round();
        if steps.abs() < 1e15 { steps / unit + 0.0 } else { value }
    }

    pub(crate) fn text(self, value: f64) -> String {
        shortened(self.round(value))
    }

    pub(crate) fn list(self, values: impl IntoIterator<Item = f64>) -> String {
        Vec::from_iter(values.into_iter().map(|value| self.text(value))).join(" ")
    }

    /// The attributes of a box.
    pub(crate) fn rect(self, rect: Rect) -> [(&'static str, String); 4] {
        let precision = self.for_size(rect.size().min_side());
        [("x", rect.x0), ("y", rect.y0), ("width", rect.width()), ("height", rect.height())]
            .map(|(name, value)| (name, precision.text(value)))
    }
}

fn step_of(sight: Sight) -> f64 {
    (PAGE_SHARE * sight.area.size().max_side()).min(COARSEST) / scale_of(sight.transform)
}

/// A length, to six digits.
pub(crate) fn length(value: f64) -> String {
    if value == 0.0 { "0".to_owned() } else { Precision::within(value.abs() * 1e-5).text(value) }
}

/// With as many digits as it takes to read the same number again.
pub(crate) fn exact(value: f32) -> String {
    shortened(if value.is_finite() { value + 0.0 } else { 0.0 })
}

pub(crate) fn exact_list(values: impl IntoIterator<Item = f32>) -> String {
    Vec::from_iter(values.into_iter().map(exact)).join(" ")
}

fn shortened(value: impl std::fmt::Display + std::fmt::LowerExp) -> String {
    let mut plain = value.to_string();
    if let Some(zero) = plain.find("0.").filter(|&at| matches!(&plain[..at], "" | "-")) {
        plain.remove(zero);
    }
    let with_exponent = (plain.len() > 9).then(|| format!("{value:e}"));
    with_exponent.filter(|other| other.len() < plain.len()).unwrap_or(plain)
}

/// The value of an attribute for a transform into the coordinates of `outer`. None if it changes nothing.
///
/// Points lie up to `reach` from the inner origin, or if that is not known anywhere on the page.
pub(crate) fn transform(inner: Affine, outer: Sight, reach: Option<f64>) -> Option<String> {
    if inner == Affine::IDENTITY {
        return None;
    }
    let page = || reach_of(outer.under(inner).transform.inverse().transform_rect_bbox(outer.area));
    let scale = scale_of(inner);
    let thinnest = inner.determinant().abs() / scale;
    let step = (step_of(outer) / reach.unwrap_or_else(page)).min(1e-4 * thinnest);
    let factor = Precision::within(step.max(1e-14 * scale));
    let place = Precision::of(outer);
    let [a, b, c, d, e, f] = inner.as_coeffs();
    let [a, b, c, d] = [a, b, c, d].map(|value| factor.round(value));
    let [e, f] = [e, f].map(|value| place.round(value));
    Some(match [a, b, c, d, e, f] {
        [1.0, 0.0, 0.0, 1.0, 0.0, 0.0] => return None,
        [1.0, 0.0, 0.0, 1.0, ..] => format!("translate({})", place.list([e, f])),
        [_, 0.0, 0.0, _, 0.0, 0.0] if a == d => format!("scale({})", factor.text(a)),
        _ => format!("matrix({} {})", factor.list([a, b, c, d]), place.list([e, f])),
    })
}

/// How far a box's sides lie from the origin at most.
pub(crate) fn reach_of(Rect { x0, y0, x1, y1 }: Rect) -> f64 {
    [x0, y0, x1, y1].into_iter().map(f64::abs).fold(0.0, f64::max)
}

pub(crate) fn hex(color: Color) -> String {
    let [r, g, b, _] = color.to_rgba8().to_u8_array();
    match [r, g, b].iter().all(|channel| channel % 17 == 0) {
        true => format!("#{:x}{:x}{:x}", r / 17, g / 17, b / 17),
        false => format!("#{r:02x}{g:02x}{b:02x}"),
    }
}

/// None if it is opaque.
pub(crate) fn opacity(alpha: f32) -> Option<String> {
    Some(Precision { decimals: 3 }.text(alpha.clamp(0.0, 1.0).into())).filter(|text| text != "1")
}
