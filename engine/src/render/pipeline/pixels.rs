//! Cuts and joins the rows of off-screen pictures.

use kurbo::Rect;
use runslice_software::raster::Bitmap;
use runslice_software::{Pixel, PixelRect, Premul};

/// The pixels of `kept`, from the RGBA pixels of `whole`; transparent where it has none.
pub(super) fn crop(mut pixels: Vec<u8>, whole: Rect, kept: Rect) -> Vec<u8> {
    let shared = whole.intersect(kept);
    let size = 4 * kept.area() as usize;
    let length = 4 * shared.width() as usize;
    let rows = 0..if length > 0 { shared.height() as usize } else { 0 };
    let start_in = |rect: Rect, row: usize| {
        4 * ((row + (shared.y0 - rect.y0) as usize) * rect.width() as usize
            + (shared.x0 - rect.x0) as usize)
    };
    pixels.resize(pixels.len().max(size), 0);
    // The rows keep their order, so none lands on one that has yet to move if those that go back
    // start from the first, and those that go forward from the last.
    let moves = rows.clone().map(|row| (start_in(whole, row), start_in(kept, row)));
    let forward = moves.clone().rev().filter(|(from, to)| to > from);
    for (from, to) in moves.filter(|(from, to)| to < from).chain(forward) {
        pixels.copy_within(from..from + length, to);
    }
    pixels.truncate(size);
    let mut end = 0;
    for start in rows.map(|row| start_in(kept, row)).chain([size]) {
        pixels[end..start].fill(0);
        end = start + length;
    }
    pixels
}

/// The pixels of `whole`, from the RGBA pixels of a `part` of it, whose sides are mirrors.
pub(super) fn mirror(pixels: &[u8], part: PixelRect, whole: PixelRect) -> Vec<u8> {
    let reflect = |at: i32, length: u32| {
        let folded = at.rem_euclid(2 * length as i32) as u32;
        folded.min(2 * length - 1 - folded) as usize
    };
    let width = part.width() as usize;
    let mut mirrored = Vec::<[u8; 4]>::with_capacity(whole.area() as usize);
    for y in whole.top..whole.bottom {
        let row = &pixels.as_chunks().0[reflect(y - part.top, part.height()) * width..][..width];
        let pixel = |x: i32| row[reflect(x - part.left, part.width())];
        mirrored.extend((whole.left..part.left).map(pixel));
        mirrored.extend_from_slice(row);
        mirrored.extend((part.right..whole.right).map(pixel));
    }
    mirrored.into_flattened()
}

/// Overwrites `rect` of a bitmap with RGBA pixels.
pub(super) fn paste(pixels: &[u8], rect: Rect, bitmap: &mut Bitmap) {
    for (row, y) in pixels.as_chunks().0.chunks(rect.width() as usize).zip(rect.y0 as i32..) {
        bitmap.write_row(
            Pixel { x: rect.x0 as i32, y },
            row.iter().map(|&pixel| Premul::from_rgba8(pixel)),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crop_keeps_the_shared_pixels_and_clears_the_rest() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [whole, kept] = [(); 2].map(|()| {
                let [x, y, width, height] = [(); 4].map(|()| f64::from(rng.u8(1..8)));
                Rect::from_origin_size((x, y), (width, height))
            });
            let picture = |rect: Rect| -> Vec<u8> {
                let row = |y| (rect.x0 as u8..rect.x1 as u8).map(move |x| (x, y));
                let places = (rect.y0 as u8..rect.y1 as u8).flat_map(row);
                let has = |x: u8, y: u8| whole.contains((f64::from(x), f64::from(y)));
                places.flat_map(|(x, y)| if has(x, y) { [x, y, 1, 1] } else { [0; 4] }).collect()
            };
            assert_eq!(crop(picture(whole), whole, kept), picture(kept), "{whole:?} {kept:?}");
        }
    }
}
