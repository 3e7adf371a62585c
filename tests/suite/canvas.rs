//! The immediate-mode canvas: its pictures, and how little it redraws.

use runslice::kurbo::{Affine, Circle, Rect};
use runslice::*;
use runslice_tests::{Dice, seeded_bytes};

use crate::support::*;

const SIZE: (u32, u32) = (400, 300);

#[derive(Default)]
struct Window {
    canvas: Canvas,
    renderer: Renderer,
    pixmap: Option<Pixmap>,
}

impl Window {
    /// Draws a frame, checks it against a new canvas's, and returns how many pixels were redrawn.
    #[track_caller]
    fn show(&mut self, calls: impl Fn(&mut Frame<'_>)) -> (u64, Stats) {
        let mut fresh = Canvas::new();
        let [scene, built] = [&mut self.canvas, &mut fresh].map(|canvas| {
            let mut frame = canvas.frame();
            calls(&mut frame);
            frame.finish().unwrap()
        });
        let pixmap = self.pixmap.get_or_insert_with(|| Pixmap::new(SIZE.0, SIZE.1).unwrap());
        let damage = self.renderer.render(scene, &mut pixmap.target()).unwrap();
        assert_eq!(scene.node_count(), built.node_count());
        assert!(*pixmap == render(built, AREA, SIZE.0, SIZE.1));
        (damage.redrawn().iter().map(|rect| rect.area()).sum(), damage.stats())
    }
}

fn font() -> Font {
    Font::new(epaint_default_fonts::HACK_REGULAR).unwrap()
}

/// Makes the calls that give a node of `scene`, and all that it holds.
fn replay(scene: &Scene, id: NodeId, has_keys: bool, frame: &mut Frame<'_>) {
    let node = scene.node(id).unwrap();
    macro_rules! dressed {
        ($it:expr) => {{
            let mut it =
                $it.transform(node.transform()).opacity(node.opacity()).blend(node.blend());
            it = node.name().into_iter().fold(it, |it, name| it.name(name));
            it = node.clip().into_iter().fold(it, |it, clip| it.clip(clip.clone()));
            it = node.mask().into_iter().fold(it, |it, mask| it.mask(mask.clone()));
            it = node.filters().iter().fold(it, |it, filter| it.filter(filter.clone()));
            if node.is_visible() { it } else { it.hidden() }
        }};
    }
    if has_keys {
        frame.key(id);
    }
    let Some(path) = node.path() else {
        frame.push(dressed!(if node.is_isolated() {
            Group::new().isolated()
        } else {
            Group::new()
        }));
        node.children().for_each(|child| replay(scene, child, has_keys, frame));
        return frame.pop();
    };
    let mut shape =
        Shape::new(path.clone()).fill_rule(node.fill_rule()).paint_order(node.paint_order());
    shape = node.fill().into_iter().cloned().fold(shape, Shape::fill);
    shape = node
        .stroke()
        .into_iter()
        .fold(shape, |it, (pen, paint)| it.stroke(pen.clone(), paint.clone()));
    frame.draw(dressed!(if node.is_aliased() { shape.aliased() } else { shape }));
}

#[test]
fn random_frames_give_the_bytes_of_a_scene_built_from_nothing() {
    let mut partial = 0;
    for seed in 0..30 {
        let bytes = seeded_bytes(seed, 4000);
        let (mut dice, mut model, mut window) =
            (Dice::tame(&bytes), Scene::new(), Window::default());
        let mut ids = vec![model.root()];
        for frame in 0..25 {
            (0..=frame % 4).for_each(|_| drop(dice.edit(&mut model, &mut ids)));
            let (redrawn, _) =
                window.show(|frame| replay(&model, model.root(), seed % 3 == 0, frame));
            partial += usize::from((1..u64::from(SIZE.0 * SIZE.1)).contains(&redrawn));
            assert_eq!(window.canvas.scene().find("a").is_some(), model.find("a").is_some());
            let (again, _) =
                window.show(|frame| replay(&model, model.root(), seed % 3 == 0, frame));
            assert_eq!(again, 0, "seed {seed}");
        }
    }
    assert!(partial > 150, "{partial}");
}

#[test]
fn each_call_draws_what_its_node_does() {
    let image = Image::from_rgba(&seeded_bytes(1, 24), 3, 2).unwrap();
    let (text, rect) = (Text::new("Quay", &font(), 18.0), Rect::new(10.0, 20.0, 70.0, 60.0));
    let (turn, disc) = (Affine::rotate(0.1), Circle::new((40.0, 40.0), 28.0));
    let mut canvas = Canvas::new();
    let mut frame = canvas.frame();
    frame.box_shadow(rect, 6.0, 4.0, BLACK);
    frame.push_transform(turn);
    frame.push_clip(disc);
    frame.image(&image, rect);
    frame.pop();
    frame.push_layer(0.5, Mix::Multiply);
    frame.fill(disc, RED);
    frame.stroke(rect, 3.0, BLUE);
    (0..5).for_each(|_| frame.pop());
    frame.text(&text, (5.0, 70.0), RED);

    let mut scene =
        scene_of([Shape::new(rect.to_rounded_rect(6.0)).fill(BLACK).filter(Filter::blur(4.0))]);
    let turned = scene.add(scene.root(), Group::new().transform(turn)).unwrap();
    let clipped = scene.add(turned, Group::new().clip(disc)).unwrap();
    scene
        .add(
            clipped,
            Shape::image(image).transform(Affine::new([20.0, 0.0, 0.0, 20.0, 10.0, 20.0])),
        )
        .unwrap();
    let layer = scene.add(turned, Group::new().opacity(0.5).blend(Mix::Multiply)).unwrap();
    scene.add(layer, Shape::new(disc).fill(RED)).unwrap();
    scene.add(layer, Shape::new(rect).stroke(3.0, BLUE)).unwrap();
    scene
        .add(scene.root(), Shape::text(&text).fill(RED).transform(Affine::translate((5.0, 70.0))))
        .unwrap();
    assert!(render(frame.finish().unwrap(), AREA, 100, 100) == render(&scene, AREA, 100, 100));
}

#[test]
fn a_thing_that_comes_goes_or_changes_leaves_the_others_alone() {
    let font = font();
    let cells = |skipped: u32, red: u32| {
        let font = &font;
        move |frame: &mut Frame<'_>| {
            for cell in (0..100).filter(|&cell| cell != skipped) {
                let corner = (f64::from(cell % 10) * 40.0, f64::from(cell / 10) * 30.0);
                let rect = Rect::from_origin_size(corner, (36.0, 26.0));
                let gradient =
                    Gradient::new_linear(corner, (rect.x1, rect.y1)).with_stops([BLUE, BLACK]);
                frame.fill(rect.to_rounded_rect(4.0), gradient);
                frame.text(
                    &Text::new(cell.to_string(), font, 12.0),
                    corner,
                    if cell == red { RED } else { BLACK },
                );
            }
        }
    };
    let mut window = Window::default();
    window.show(cells(3, 100));
    assert_eq!(window.show(cells(3, 100)).0, 0);
    for (skipped, red, changed) in [(100, 100, 1), (0, 100, 1), (0, 57, 1), (98, 57, 2), (4, 31, 4)]
    {
        let (redrawn, _) = window.show(cells(skipped, red));
        assert!((1..=changed * 64 * 48).contains(&redrawn), "{skipped} {red}: {redrawn}");
    }
}

#[test]
fn a_list_whose_rows_enter_and_leave_scrolls_by_copy() {
    let (font, mut window) = (font(), Window::default());
    for step in 0..12 {
        let top = 9 * step;
        let (redrawn, stats) = window.show(|frame| {
            frame.fill(Rect::new(0.0, 0.0, 400.0, 300.0), Color::WHITE);
            frame.push_clip(Rect::new(10.0, 10.0, 390.0, 290.0));
            if step % 5 == 3 {
                frame.text(&Text::new("Saved", &font, 9.0), (12.0, 12.0), BLACK);
            }
            frame.push_transform(Affine::translate((20.0, f64::from(-top))));
            for row in top / 40..(top + 340) / 40 {
                frame.push_transform(Affine::translate((0.0, f64::from(row * 40))));
                frame.box_shadow(Rect::new(0.0, 7.0, 360.0, 33.0), 6.0, 1.5, BLACK);
                frame.fill(Rect::new(0.0, 6.0, 360.0, 32.0).to_rounded_rect(6.0), RED);
                frame.glyphs(
                    &GlyphRun::new(&font, 14.0, [Glyph { id: 40 + row as u32, x: 9.0, y: 24.0 }]),
                    BLUE,
                );
                frame.pop();
            }
        });
        assert!(
            step == 0 || (stats.pixels_moved > 90_000 && redrawn < 20_000),
            "{step}: {redrawn} {stats:?}"
        );
    }
}

#[test]
fn a_key_follows_a_thing_that_looks_like_its_neighbours() {
    let mut window = Window::default();
    let mut last_of = |keys: [u8; 2]| {
        window.show(|frame| {
            keys.iter().for_each(|key| frame.key(key).fill(Circle::new((9.0, 9.0), 5.0), RED))
        });
        let scene = window.canvas.scene();
        scene.node(scene.root()).unwrap().children().collect::<Vec<_>>()
    };
    let (before, after) = (last_of([1, 2]), last_of([2, 3]));
    assert!(after[0] == before[1] && !before.contains(&after[1]));
}

#[test]
fn a_keyed_thing_that_moves_in_the_order_leaves_those_that_it_passes_alone() {
    let mut window = Window::default();
    let mut select = |selected: u32| {
        let calls = |frame: &mut Frame<'_>| {
            for cell in 0..100 {
                let corner = (f64::from(cell % 10) * 40.0, f64::from(cell / 10) * 30.0);
                let rect = Rect::from_origin_size(corner, (36.0, 26.0));
                frame.fill(rect, BLUE);
                if cell == selected {
                    frame.key("cursor").stroke(rect, 2.0, RED);
                }
            }
        };
        window.show(calls).0
    };
    select(5);
    assert!(select(95) <= 2 * 64 * 48 && select(5) <= 2 * 64 * 48);
}

#[test]
fn a_layer_may_overshoot_its_opacity() {
    let mut canvas = Canvas::new();
    let mut frame = canvas.frame();
    frame.push_layer(1.01, BlendMode::default());
    frame.fill(Rect::new(0.0, 0.0, 3.0, 3.0), BLACK);
    assert_eq!(ink(&render(frame.finish().unwrap(), AREA, 9, 9)), 9.0);
}

#[test]
fn very_many_insertions_keep_their_order() {
    let mut window = Window::default();
    for stride in [2, 1, 3] {
        window.show(|frame| {
            for at in (0..12_000).step_by(stride) {
                let corner = (f64::from(at % 130) * 3.0, f64::from(at / 130) * 3.0);
                frame.fill(
                    Rect::from_origin_size(corner, (7.0, 7.0)),
                    Color::from_rgb8(at as u8, 0, 0),
                );
            }
        });
    }
}

#[test]
fn a_frame_that_fails_or_is_dropped_leaves_the_last_one() {
    let (mut window, rect) = (Window::default(), Rect::new(0.0, 0.0, 9.0, 9.0));
    window.show(|frame| frame.fill(rect, RED));
    let mut frame = window.canvas.frame();
    frame.fill(rect, BLUE);
    frame.stroke(rect, f64::NAN, BLUE);
    assert!(matches!(frame.finish(), Err(Error::InvalidNumber { .. })));
    let mut frame = window.canvas.frame();
    (0..2048).for_each(|_| frame.push(Group::new()));
    assert!(matches!(frame.finish(), Err(Error::Limit { limit: Limit::Depth, .. })));
    window.canvas.frame().fill(rect, BLUE);
    assert_eq!(window.show(|frame| frame.fill(rect, RED)).0, 0);
}

#[test]
fn a_glyph_run_is_drawn_as_the_text_that_it_spells() {
    let (font, size) = (font(), 20.48);
    let want = draw(Shape::text(&Text::new("A", &font, size)), AREA, 30, 30);
    // Hack's baseline lies 1901/2048 em down.
    let run =
        |id| GlyphRun::new(&font, size, [Glyph { id, x: 0.0, y: 19.01 }]).normalized_coords(&[0]);
    let picture = |id| draw(Shape::new(run(id).to_path()).fill(BLACK), AREA, 30, 30);
    assert!(ink(&want) > 10.0 && (0..2000).any(|id| picture(id) == want));
    assert_eq!(ink(&picture(u32::MAX)), 0.0);
}

#[test]
fn a_bad_number_is_reported_with_its_call() {
    type Draw = fn(&mut Frame<'_>);
    const BOX: Rect = Rect::new(0.0, 0.0, 9.0, 9.0);
    const BAD: Rect = Rect::new(0.0, 0.0, f64::NAN, 9.0);
    let cases: [(u32, Draw); _] = [
        (line!(), |it| it.fill(BAD, RED)),
        (line!(), |it| it.stroke(BOX, f64::INFINITY, RED)),
        (line!(), |it| it.box_shadow(BOX, 2.0, f32::NAN, RED)),
        (line!(), |it| it.text(&Text::new("A", &font(), f64::NAN), (0.0, 0.0), RED)),
        (line!(), |it| it.push_clip(BAD)),
        (line!(), |it| it.push_transform(Affine::scale(f64::NAN))),
        (line!(), |it| it.push_layer(f32::NAN, Mix::Normal)),
    ];
    let mut canvas = Canvas::new();
    for (line, draw) in cases {
        let mut frame = canvas.frame();
        frame.text(&Text::new("fine", &font(), 9.0), (0.0, 0.0), RED);
        frame.fill(BOX, RED);
        draw(&mut frame);
        frame.fill(BAD, RED);
        let message = frame.finish().unwrap_err().to_string();
        let start = format!("call 3 of the frame, at {}:{line}:", file!());
        assert!(message.starts_with(&start), "{message}");
    }
}
