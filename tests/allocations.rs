//! Steady frames allocate nothing. This has no harness, whose own threads would allocate meanwhile.

use std::alloc::System;

use runslice::kurbo::{Affine, Circle};
use runslice::{Color, Gradient, Pixmap, Renderer, Scene, Shape};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() {
    let (mut scene, mut renderer, mut pixmap) =
        (Scene::new(), Renderer::new(), Pixmap::new(400, 400).unwrap());
    let shading =
        Gradient::new_linear((0.0, 0.0), (400.0, 0.0)).with_stops([Color::WHITE, Color::BLACK]);
    let mut add_disc = |index: u32| {
        let disc = Circle::new((f64::from(index % 50 * 8), f64::from(index / 50 * 8)), 5.0);
        scene
            .add(scene.root(), Shape::new(disc).fill(shading.clone()).stroke(1.5, Color::BLACK))
            .unwrap()
    };
    let discs: Vec<_> = (0..2500).map(&mut add_disc).collect();
    let mut allocations_in = |frames: std::ops::Range<usize>, moves: bool| {
        let region = Region::new(ALLOCATOR);
        for frame in frames {
            if moves {
                scene
                    .edit(discs[frame % 20 * 101])
                    .unwrap()
                    .set_transform(Affine::translate(((frame % 3) as f64, 0.5)))
                    .unwrap();
            }
            renderer.render(&scene, &mut pixmap.target()).unwrap();
        }
        region.change().allocations + region.change().reallocations
    };
    assert!(allocations_in(0..6000, true) > 0, "the first frames set up the scratch memory");
    assert_eq!(allocations_in(6000..9000, true), 0, "an edit and its frame");
    assert_eq!(allocations_in(0..10, false), 0, "an idle frame");
    println!("allocations: 1 passed, 0 failed");
}
