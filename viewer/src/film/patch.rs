//! What one frame changes of those before it.

use runslice::PixelRect;

/// RGBA with straight alpha.
pub(super) type Pixel = [u8; 4];

pub(super) struct Patch {
    /// It has at least one pixel.
    pub(super) area: PixelRect,
    pub(super) pixels: Vec<Pixel>,
    /// Whether its transparent pixels leave what is there. The others are then opaque.
    pub(super) is_overlay: bool,
}

/// What a player shows after the patches so far.
pub(super) struct Screen {
    area: PixelRect,
    /// A patch starts at a multiple of this.
    grid: i32,
    pixels: Vec<Pixel>,
}

impl Screen {
    pub(super) fn new(area: PixelRect, grid: i32) -> Self {
        Self { area, grid, pixels: Vec::new() }
    }

    /// The patch that leads to `frame`, which differs from the last one only within `damage`.
    pub(super) fn update(&mut self, frame: &[Pixel], damage: &[PixelRect]) -> Patch {
        if self.pixels.is_empty() {
            self.pixels = frame.to_vec();
            return Patch { area: self.area, pixels: frame.to_vec(), is_overlay: false };
        }
        let width = self.area.width() as usize;
        let places = |rect: PixelRect| {
            let row = move |y| {
                (rect.left..rect.right).map(move |x| (x, y, y as usize * width + x as usize))
            };
            (rect.top..rect.bottom).flat_map(row)
        };
        let (mut area, mut is_overlay) = (None::<PixelRect>, true);
        for (x, y, at) in damage.iter().copied().flat_map(places) {
            if frame[at] != self.pixels[at] {
                let pixel = PixelRect::new(x - x % self.grid, y - y % self.grid, x + 1, y + 1);
                area = Some(area.map_or(pixel, |area| area.union(pixel)));
                is_overlay &= frame[at][3] == 255;
            }
        }
        let area = area.unwrap_or(PixelRect::from_size(1, 1));
        let take = |(_, _, at): (_, _, usize)| {
            let is_kept = std::mem::replace(&mut self.pixels[at], frame[at]) == frame[at];
            if is_kept && is_overlay { [0; 4] } else { frame[at] }
        };
        Patch { area, pixels: places(area).map(take).collect(), is_overlay }
    }
}
