//! From anyrender's glyph runs to runslice's.

use runslice::kurbo::Affine;
use runslice::{Font, Glyph};

use crate::recent::Recent;

/// By the id of the file. None for one that cannot be read.
pub(crate) type Fonts = Recent<u64, Option<Font>>;

/// With `hint`, an upright glyph's baseline goes to the nearest border between rows of pixels.
pub(crate) fn placed(
    anyrender::Glyph { id, x, y }: anyrender::Glyph,
    transform: Affine,
    hint: bool,
) -> Glyph {
    match transform.as_coeffs() {
        [_, 0.0, 0.0, scale, _, shift] if hint && scale != 0.0 => {
            Glyph { id, x, y: (((f64::from(y) * scale + shift).round() - shift) / scale) as f32 }
        }
        _ => Glyph { id, x, y },
    }
}
