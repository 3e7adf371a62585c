//! Steady frames allocate nothing. This has no harness, whose own threads would allocate meanwhile.

use std::alloc::System;

use runslice::kurbo::{Affine, Circle, Rect, Size};
use runslice::lottie::{Document, Options};
use runslice::{
    Clip, Color, Filter, Font, Gradient, Group, Instances, Pixmap, Play, Renderer, Scene, Shape,
    Text,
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
    lottie();
    println!("allocations: 1 passed, 0 failed");
}

/// Layers and groups that move, turn and fade: with a parent, in a precomposition, and under two kinds of matte.
fn lottie() {
    let swing = |from: &str, to: &str| {
        format!(r#"{{"k": [{{"t": 0, "s": {from}}}, {{"t": 30, "s": {to}}}]}}"#)
    };
    let pose = format!(
        r#""p": {}, "r": {}, "o": {}"#,
        swing("[9, 9]", "[50, 30]"),
        swing("0", "90"),
        swing("100", "0")
    );
    let star = r#"{"ty": "sr", "sy": 1, "or": 30, "ir": 12}, {"ty": "st", "w": 3}, {"ty": "fl", "c": [1, 0, 0]}"#;
    let group = format!(r#"{{"ty": "gr", "it": [{star}, {{"ty": "tr", {pose}}}]}}"#);
    let layer = |more: &str| {
        format!(r#"{{"ty": 4, "ks": {{{pose}}}, "shapes": [{group}, {group}], {more}}}"#)
    };
    let disc =
        r#"{"ty": 4, "td": 1, "parent": 1, "shapes": [{"ty": "el", "s": [60, 60]}, {"ty": "fl"}]}"#;
    let layers = [r#""ind": 1"#, r#""parent": 1, "ip": 9, "op": 20"#, r#""td": 1"#, r#""tt": 2"#]
        .map(layer)
        .join(",");
    let layers = format!("{layers}, {disc}, {}", layer(r#""tt": 1"#));
    let file = format!(
        r#"{{"w": 150, "h": 150, "fr": 30, "op": 30, "assets": [{{"id": "a", "layers": [{layers}]}}],
            "layers": [{{"ty": 0, "refId": "a", "w": 120, "h": 120, "ks": {{{pose}}}}}]}}"#
    );
    let Document { mut scene, mut animation, .. } =
        Document::parse(file.as_bytes(), &Options::default()).unwrap();
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(150, 150).unwrap());
    renderer.set_threads(1);
    let mut allocations_in = |frames: u32| {
        let region = Region::new(ALLOCATOR);
        for frame in 0..frames {
            animation.seek(&mut scene, f64::from(frame) / 30.0).unwrap();
            renderer.render(&scene, &mut pixmap.target()).unwrap();
        }
        region.change().allocations + region.change().reallocations
    };
    allocations_in(300);
    assert_eq!(allocations_in(300), 0, "Lottie");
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
