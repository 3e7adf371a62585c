//! How two pictures differ.

use runslice::{Pixmap, Premul};

/// How far, in levels of 255, a pixel may lie outside its neighbourhood in the other picture.
const SLACK: u8 = 40;

/// Figures for two pictures, over the part that both have. Channels are premultiplied.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// How many pixels were compared.
    pub pixels: u64,
    /// How many differ at all.
    pub unequal_pixels: u64,
    /// How many are more than 40 levels outside the range of the 3 × 3 pixels around them in the
    /// other picture. Shading an edge differently does not count; a missing or moved shape does.
    pub wrong_pixels: u64,
    /// The largest difference in any channel.
    pub largest: u8,
    /// The mean of each pixel's largest difference.
    pub mean: f64,
}

impl Difference {
    /// Compares two pictures.
    pub fn between(a: &Pixmap, b: &Pixmap) -> Self {
        let (mut figures, mut sum) = (Self::default(), 0);
        for (x, y) in (0..a.height().min(b.height()))
            .flat_map(|y| (0..a.width().min(b.width())).map(move |x| (x, y)))
        {
            let distance = distance(a, b, x, y);
            figures.pixels += 1;
            figures.unequal_pixels += u64::from(distance > 0);
            figures.wrong_pixels += u64::from(is_wrong(a, b, x, y));
            figures.largest = figures.largest.max(distance);
            sum += u64::from(distance);
        }
        Self { mean: sum as f64 / figures.pixels.max(1) as f64, ..figures }
    }

    /// The wrong pixels as a percentage of all.
    pub fn wrong_percent(&self) -> f64 {
        100.0 * self.wrong_pixels as f64 / self.pixels.max(1) as f64
    }
}

/// A picture of where `a` differs from `b`: black where they agree, from blue to white the more
/// they differ, and red where a pixel is wrong.
pub fn heat_map(a: &Pixmap, b: &Pixmap) -> Pixmap {
    let mut map = a.clone();
    let mut target = map.target();
    for y in 0..a.height() {
        let color = |x| {
            let heat = |gain: u8| distance(a, b, x, y).saturating_mul(gain);
            Premul::from_rgba8(if is_wrong(a, b, x, y) {
                [255, 0, 0, 255]
            } else {
                [heat(2), heat(4), heat(12), 255]
            })
        };
        target.write_row(y, (0..a.width()).map(color));
    }
    map
}

fn channels(picture: &Pixmap, x: u32, y: u32) -> [u8; 4] {
    picture.pixel(x, y).unwrap_or_default().to_rgba8()
}

fn distance(a: &Pixmap, b: &Pixmap, x: u32, y: u32) -> u8 {
    channels(a, x, y)
        .into_iter()
        .zip(channels(b, x, y))
        .fold(0, |most, (a, b)| most.max(a.abs_diff(b)))
}

fn is_wrong(a: &Pixmap, b: &Pixmap, x: u32, y: u32) -> bool {
    let stands_out = |own: &Pixmap, other: &Pixmap| {
        let around = |at: u32| at.saturating_sub(1)..=at.saturating_add(1);
        (0..4).any(|c| {
            let value = channels(own, x, y)[c];
            let near = || {
                around(y)
                    .flat_map(|y| around(x).filter_map(move |x| other.pixel(x, y)))
                    .map(|pixel| pixel.to_rgba8()[c])
            };
            near().all(|near| near > value.saturating_add(SLACK))
                || near().all(|near| near < value.saturating_sub(SLACK))
        })
    };
    distance(a, b, x, y) > SLACK && (stands_out(a, b) || stands_out(b, a))
}
