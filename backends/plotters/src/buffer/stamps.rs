//! The coverage of small circles. All of one size have the same, since each is centred on a pixel.

use runslice::{Color, Error, PixelFormat, PixelRect, Renderer, Scene, Target, View};

use super::rgb::Stamp;
use super::scratch::Scratch;
use crate::marks::Mark;

/// A circle that reaches further is mostly flat, which the engine draws sooner.
const FARTHEST_REACH: u32 = 24;
const MOST_STAMPS: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Stamps(Vec<(Mark, Stamp)>);

impl Stamps {
    /// The stamp of a small circle and the pixels that it takes, which may lie outside the picture.
    pub(super) fn of(&mut self, mark: Mark) -> Result<Option<(&Stamp, PixelRect)>, Error> {
        let Some((centered, (x, y))) = mark.centered() else { return Ok(None) };
        let Some(reach) = reach(centered) else { return Ok(None) };
        let index = self.0.iter().position(|(known, _)| *known == centered).unwrap_or(self.0.len());
        if index == self.0.len() && index < MOST_STAMPS {
            let stamp = Scratch::with(|it| draw(centered, reach, &mut it.renderer))?;
            self.0.push((centered, stamp));
        }
        let rect = PixelRect::from_size(1, 1).inflate(reach as i32).translate(x, y);
        Ok(self.0.get(index).map(|(_, stamp)| (stamp, rect)))
    }
}

/// How many pixels it takes on each side of the middle one, if it is to have a stamp.
fn reach(mark: Mark) -> Option<u32> {
    let reach = match mark {
        Mark::Disc { radius, .. } => radius,
        // A ring with next to no hole may be drawn in parts that overlap, which no one coverage can stand for.
        Mark::Ring { radius, width, .. } if radius > width.div_ceil(2) => {
            radius.saturating_add(width / 2)
        }
        Mark::Ring { .. } | Mark::Box(_) => return None,
    };
    (reach <= FARTHEST_REACH).then_some(reach)
}

fn draw(mark: Mark, reach: u32, renderer: &mut Renderer) -> Result<Stamp, Error> {
    let mut scene = Scene::new();
    scene.add(scene.root(), mark.shape(Color::WHITE))?;
    let side = 2 * reach + 1;
    let mut coverage = vec![0; (side * side) as usize];
    renderer.set_view(View::new().origin((-(reach as i32), -(reach as i32))));
    let mut target = Target::new(&mut coverage, side, side, side as usize, PixelFormat::A8)?;
    renderer.render(&scene, &mut target)?;
    Ok(Stamp::new(&coverage, side as usize))
}
