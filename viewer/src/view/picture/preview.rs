//! What stands in for a frame until it is drawn: the last one, moved and scaled.

use runslice::kurbo::Affine;
use runslice::{Pixmap, Premul, View};

/// Fills `preview` with `last`, which was drawn under the transform `from`, as `view` would see it.
///
/// Each pixel is the one of `last` under its centre, or else the background. That takes the same
/// short time at any zoom. Neither transform may rotate or skew.
pub(super) fn resample(preview: &mut Pixmap, view: &View, last: Option<(&Pixmap, Affine)>) {
    let background = Premul::from_rgba8(view.background.premultiply().to_rgba8().to_u8_array());
    let (width, height, pixels, from) = match last {
        Some((last, from)) => (last.width(), last.height(), last.bytes().as_chunks().0, from),
        None => (0, 0, &[][..], view.transform),
    };
    let [x_scale, _, _, y_scale, left, top] = (from * view.transform.inverse()).as_coeffs();
    let nearest = |index: u32, scale: f64, start: f64, count: u32| {
        let at = start + scale * (f64::from(index) + 0.5);
        (0.0..f64::from(count)).contains(&at).then_some(at as usize)
    };
    let columns: Vec<_> = (0..preview.width()).map(|x| nearest(x, x_scale, left, width)).collect();
    let mut target = preview.target();
    for y in 0..target.height() {
        let row =
            nearest(y, y_scale, top, height).map_or(&[][..], |y| &pixels[y * width as usize..]);
        let pixel = |x: &Option<usize>| row.get((*x)?).copied().map(Premul::from_rgba8);
        target.write_row(y, columns.iter().map(|x| pixel(x).unwrap_or(background)));
    }
}
