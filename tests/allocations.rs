//! Steady frames allocate nothing. This has no harness, whose own threads would allocate meanwhile.

use std::alloc::System;

use runslice::kurbo::{Affine, Circle, Rect, Size};
use runslice::{
    Clip, Color, Filter, Font, Gradient, Group, Instances, Pixmap, Renderer, Scene, Shape, Text,
};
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
    interactions();
    instances();
    println!("allocations: 1 passed, 0 failed");
}

/// 5,000 coloured copies of a symbol of 40 nodes.
fn instances() {
    let region = Region::new(ALLOCATOR);
    let mut symbol = Scene::new();
    for part in 0..40 {
        let disc = Circle::new((f64::from(part), 0.0), 2.0);
        symbol.add(symbol.root(), Shape::new(disc).fill(Color::BLACK)).unwrap();
    }
    let places = (0..5000).map(|copy| Affine::translate((0.0, f64::from(copy))));
    let copies = Instances::new(symbol).transforms(places).colors([Color::WHITE; 5000]);
    let mut scene = Scene::new();
    scene.add(scene.root(), copies).unwrap();
    let bytes = region.change().bytes_allocated;
    println!("instances: {bytes} bytes");
    assert!(bytes < 2_000_000);
}

/// A list scrolls, a card is dragged and a veil fades, each to and fro.
fn interactions() {
    let (mut scene, mut renderer, mut pixmap) =
        (Scene::new(), Renderer::new(), Pixmap::new(400, 300).unwrap());
    // Handing a task to another thread allocates, in rayon.
    renderer.set_threads(1);
    let (root, pane) = (scene.root(), Rect::new(10.0, 10.0, 390.0, 290.0));
    let font = Font::new(epaint_default_fonts::HACK_REGULAR).unwrap();
    let pane_group = scene.add(root, Group::new().clip(Clip::new(pane))).unwrap();
    let list = scene.add(pane_group, Group::new()).unwrap();
    let mut add_card = |parent, top: f64| {
        let card = Group::new()
            .transform(Affine::translate((30.0, top)))
            .filter(Filter::drop_shadow(0.0, 2.0, 3.0, Color::BLACK));
        let card = scene.add(parent, card).unwrap();
        scene
            .add(card, Shape::new(Size::new(120.0, 40.0).to_rounded_rect(6.0)).fill(Color::WHITE))
            .unwrap();
        let label = Shape::text(&Text::new("a label", &font, 14.0)).fill(Color::BLACK);
        scene.add(card, label.transform(Affine::translate((9.0, 9.0)))).unwrap();
        card
    };
    (0..20).for_each(|row| _ = add_card(list, 50.0 * f64::from(row)));
    let panel = add_card(root, 100.0);
    let veil = scene.add(root, Shape::new(pane).fill(Color::BLACK).opacity(0.1)).unwrap();

    for (name, id, step) in [
        ("scroll", list, -9.0),
        ("smooth scroll", list, -9.37),
        ("drag", panel, 5.0),
        ("fade", veil, 0.0),
    ] {
        let mut allocations_in = |frames: u32| {
            let region = Region::new(ALLOCATOR);
            for at in (0..frames).map(|frame| (frame % 40).abs_diff(20)) {
                let mut edit = scene.edit(id).unwrap();
                match id == veil {
                    true => edit.set_opacity(at as f32 / 20.0).unwrap(),
                    false => {
                        edit.set_transform(Affine::translate((0.0, step * f64::from(at)))).unwrap()
                    }
                };
                renderer.render(&scene, &mut pixmap.target()).unwrap();
            }
            region.change().allocations + region.change().reallocations
        };
        allocations_in(400);
        assert_eq!(allocations_in(200), 0, "{name}");
    }
}
