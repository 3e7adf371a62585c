//! Building a scene of labels, against parley shaping the same strings.

use anyhow::Result;
use epaint_default_fonts::UBUNTU_LIGHT;
use runslice::{Font, Scene, Shape, Text};

use crate::peers::Shaper;
use crate::race::{Timed, race};
use crate::rows::Measured;

const LABELS: usize = 5000;

pub(crate) fn measure() -> Result<Measured> {
    let strings: Vec<_> = (0..LABELS).map(|number| format!("Label number {number}")).collect();
    let (font, mut shaper) = (Font::new(UBUNTU_LIGHT)?, Shaper::new(UBUNTU_LIGHT)?);
    let mut ours = Timed("runslice", || {
        let mut scene = Scene::new();
        for string in &strings {
            scene
                .add(scene.root(), Shape::text(&Text::new(string, &font, 14.0)))
                .expect("a label is valid");
        }
    });
    let mut parley = Timed("parley", || {
        strings
            .iter()
            .for_each(|string| drop(shaper.shape(string, 14.0).expect("a label has glyphs")));
    });
    Ok(race(&mut ours, &mut [&mut parley]).into())
}
