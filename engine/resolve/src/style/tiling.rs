//! Where the copies of a mask's image lie, by `mask-size`, `mask-position` and `mask-repeat`.

use kurbo::{Rect, Size};

use super::length::Length;
use crate::keywords::Repeat;

/// `mask-size`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TileSize {
    Cover,
    Contain,
    /// None for a side that is `auto`.
    Sides([Option<Length>; 2]),
}

/// What an image says of its own size.
#[derive(Clone, Copy, Debug)]
pub enum NaturalSize {
    /// All of it.
    Whole(Size),
    /// Its proportions, which are those of this size.
    Proportions(Size),
    /// Nothing, as a gradient does.
    None,
}

/// How an image is laid over a box.
#[derive(Clone, Copy, Debug)]
pub struct Tiling {
    pub(crate) size: TileSize,
    pub(crate) position: [Length; 2],
    pub(crate) repeat: [Repeat; 2],
}

/// The copies of an image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tiles {
    /// One of them.
    pub first: Rect,
    /// Across and down, how far one lies from the next, if there is more than one.
    pub steps: [Option<f64>; 2],
}

impl Tiling {
    /// None if they have no area.
    pub fn within(&self, area: Rect, natural: NaturalSize) -> Option<Tiles> {
        let room = [area.width(), area.height()];
        let sides = self.rounded(self.sides(area.size(), natural), room);
        let count = |axis: usize| (room[axis] / sides[axis]).floor();
        let is_spaced = |axis: usize| self.repeat[axis] == Repeat::Space && count(axis) >= 2.0;
        let [x, y] = [0, 1].map(|axis| match is_spaced(axis) {
            true => 0.0,
            false => self.position[axis].resolve(room[axis] - sides[axis]),
        });
        let steps = [0, 1].map(|axis| match self.repeat[axis] {
            Repeat::Repeat | Repeat::Round => Some(sides[axis]),
            _ => is_spaced(axis).then(|| (room[axis] - sides[axis]) / (count(axis) - 1.0)),
        });
        let first = Rect::from_origin_size((area.x0 + x, area.y0 + y), (sides[0], sides[1]));
        (first.area() as f32).is_normal().then_some(Tiles { first, steps })
    }

    fn sides(&self, room: Size, natural: NaturalSize) -> [f64; 2] {
        let own = match natural {
            NaturalSize::Whole(own) | NaturalSize::Proportions(own) => Some(own),
            NaturalSize::None => None,
        };
        let fitted = |pick: fn(f64, f64) -> f64| {
            own.map_or(room, |own| own * pick(room.width / own.width, room.height / own.height))
        };
        let Size { width, height } = match self.size {
            TileSize::Cover => fitted(f64::max),
            TileSize::Contain => fitted(f64::min),
            TileSize::Sides([width, height]) => match (
                width.map(|it| it.resolve(room.width)),
                height.map(|it| it.resolve(room.height)),
            ) {
                (Some(width), Some(height)) => Size::new(width, height),
                (Some(width), None) => {
                    own.map_or(Size { width, ..room }, |own| own * (width / own.width))
                }
                (None, Some(height)) => {
                    own.map_or(Size { height, ..room }, |own| own * (height / own.height))
                }
                (None, None) if let NaturalSize::Whole(own) = natural => own,
                (None, None) => fitted(f64::min),
            },
        };
        [width.max(0.0), height.max(0.0)]
    }

    /// Where a whole number of them is to fit. A side that is `auto` keeps the proportions.
    fn rounded(&self, sides: [f64; 2], room: [f64; 2]) -> [f64; 2] {
        let scales = [0, 1].map(|axis| {
            let count = room[axis] / sides[axis];
            (self.repeat[axis] == Repeat::Round).then(|| count / count.round().max(1.0))
        });
        [0, 1].map(|axis| {
            let is_auto = matches!(self.size, TileSize::Sides(given) if given[axis].is_none());
            sides[axis] * scales[axis].or(scales[1 - axis].filter(|_| is_auto)).unwrap_or(1.0)
        })
    }
}
