use runslice::kurbo::{Affine, Rect};
use runslice::{
    Backend, Color, Filter, Gradient, Group, Hinting, Pixmap, Renderer, Scene, Shape, Span, Text,
    View,
};

use crate::support::*;

const WORDS: &str = "The humidity rose to 87% in Zeebrugge, just before five.";
const LIGHT: View = hinted(Hinting::Light);
const FULL: View = hinted(Hinting::Full);

const fn hinted(hinting: Hinting) -> View {
    let mut view = AREA;
    view.hinting = hinting;
    view
}

fn label(words: &str, size: f64, at: (f64, f64)) -> Shape {
    Shape::text(&Text::new(words, &ubuntu(), size)).transform(Affine::translate(at))
}

/// The squared steps from each row to the next, for the ink.
fn contrast(picture: &Pixmap) -> f64 {
    let step =
        |(x, y)| (f64::from(alpha(picture, x, y + 1)) - f64::from(alpha(picture, x, y))).powi(2);
    grid(0..picture.width() as i32, 0..picture.height() as i32 - 1).map(step).sum::<f64>()
        / ink(picture)
}

fn last_row(picture: &Pixmap) -> i32 {
    lit(picture).iter().map(|&(_, y)| y).max().unwrap()
}

/// How many groups the pixels form, if those that touch at a corner are joined.
fn pieces(mut pixels: Pixels) -> usize {
    let mut count = 0;
    while let Some(first) = pixels.pop_first() {
        count += 1;
        let mut open = vec![first];
        while let Some((x, y)) = open.pop() {
            open.extend(grid(x - 1..x + 2, y - 1..y + 2).filter(|at| pixels.remove(at)));
        }
    }
    count
}

#[test]
fn light_hinting_sharpens_rows() {
    for size in [11.0, 12.0, 13.0, 14.0] {
        let mean = |view| {
            let at = |y| contrast(&draw(label(WORDS, size, (2.0, y)), view, 400, 24));
            [2.0, 2.25, 2.5, 2.75].map(at).iter().sum::<f64>()
        };
        let gain = mean(LIGHT) / mean(AREA);
        assert!(gain >= 1.25, "{gain} at {size}");
    }
}

#[test]
fn a_baseline_snaps_at_the_size_that_is_drawn() {
    for view in [LIGHT, FULL] {
        let drawn = draw(label("HELL", 13.0, (3.0, 2.0)), view, 60, 30);
        assert!(drawn == draw(label("HELL", 13.0, (3.0, 2.05)), view, 60, 30));
        let zoomed = view.transform(Affine::scale(2.0));
        assert!(drawn == draw(label("HELL", 6.5, (1.5, 1.0)), zoomed, 60, 30));
        assert!(drawn != draw(label("HELL", 13.0, (3.0, 2.0)), AREA, 60, 30));
    }
}

#[test]
fn every_kind_of_upright_text_is_hinted() {
    let font = ubuntu();
    let text = Text::new("ELEL", &font, 20.0);
    let shaded = Gradient::new_linear((0.0, 0.0), (90.0, 0.0)).with_stops([RED, BLUE]);
    let run = text.glyph_runs().remove(0);
    let svg = br#"<svg xmlns="http://www.w3.org/2000/svg"><text y="18.4" font-size="20" font-family="Ubuntu">ELEL</text></svg>"#;
    let scenes = [
        scene_of([Shape::text(&text)]),
        scene_of([Shape::text(&text).fill(shaded)]),
        scene_of([Shape::text(&text).filter(Filter::drop_shadow(
            0.0,
            0.0,
            1.0,
            Color::TRANSPARENT,
        ))]),
        scene_of([Shape::text(&text.clone().span(1..2, Span::new().size(15.0)))]),
        scene_of([Shape::text(&Text::new("ELEL", &font, 70.0))]),
        scene_of([Shape::new(run.to_path()).fill(BLACK)]),
        imported(svg).scene,
    ];
    for (index, scene) in scenes.iter().enumerate() {
        for view in [AREA, seamless()] {
            // The foot of an E fills its last row only if it stands on the border of that row.
            let stands = |hinting, y| {
                let view = view.hinting(hinting).transform(Affine::translate((0.0, y)));
                let picture = render(scene, view, 200, 90);
                (0..200).any(|x| alpha(&picture, x, last_row(&picture)) >= 240)
            };
            let shifts = [0.0, 0.3, 0.6];
            assert!(shifts.iter().all(|&y| stands(Hinting::Light, y)), "scene {index}");
            assert!(!shifts.iter().all(|&y| stands(Hinting::None, y)), "scene {index}");
        }
    }
}

#[test]
fn other_things_are_left_alone() {
    let text = Text::new(WORDS, &ubuntu(), 13.0);
    let turned = Affine::rotate(0.2);
    for shape in [
        Shape::new(Rect::new(1.3, 2.6, 40.2, 9.4)).fill(BLACK),
        Shape::text(&text).transform(turned),
        Shape::text(&text).transform(turned).filter(Filter::blur(0.5)),
        Shape::text(&text).transform(Affine::scale(0.2)),
        Shape::new(text.glyph_runs().remove(0).unhinted().to_path()).fill(Color::WHITE),
    ] {
        let plain = draw(shape.clone(), AREA, 120, 50);
        assert!(ink(&plain) > 1.0);
        assert!([LIGHT, FULL].iter().all(|&view| draw(shape.clone(), view, 120, 50) == plain));
    }
}

#[test]
fn light_text_weighs_what_dark_text_does() {
    let light = |level: u8| (f64::from(level) / 255.0).powf(2.2);
    let ratio = |view: View| {
        let weight = |color, ground| {
            let picture =
                draw(label(WORDS, 13.0, (2.0, 2.0)).fill(color), view.background(ground), 400, 24);
            let far = light(rgba(&picture, 0, 0)[1]);
            picture.pixels().map(|it| (light(it.to_rgba8()[1]) - far).abs()).sum::<f64>()
        };
        weight(Color::WHITE, BLACK) / weight(BLACK, Color::WHITE)
    };
    assert!(ratio(AREA) < 0.5);
    assert!((0.8..1.0).contains(&ratio(LIGHT)), "{}", ratio(LIGHT));
}

#[test]
fn full_hinting_drops_no_stroke() {
    let mut broken_unhinted = 0;
    for size in [9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 17.5] {
        for letter in "abcdefghklmnopqrstuvwxyzABEHKMNRSWXZ0234579".chars() {
            let drawn = |view| draw(label(&letter.to_string(), size, (3.4, 2.3)), view, 24, 28);
            let picture = drawn(FULL);
            assert_eq!(pieces(lit(&picture)), 1, "{letter} at {size}");
            assert!(picture.pixels().all(|it| matches!(it.alpha(), 0 | 255)));
            assert!(picture == drawn(aliased().hinting(Hinting::Full)));
            assert!(picture == drawn(seamless().hinting(Hinting::Full)));
            broken_unhinted += usize::from(pieces(lit(&drawn(aliased()))) != 1);
        }
        for x in [3.0, 3.25, 3.5, 3.75] {
            assert_eq!(
                pieces(lit(&draw(label("i", size, (x, 2.0)), FULL, 24, 28))),
                2,
                "at {size}"
            );
        }
    }
    assert!(broken_unhinted > 100);
}

#[test]
fn a_new_colour_or_mode_leaves_nothing_stale() {
    let mut scene = Scene::new();
    let group = scene.add(scene.root(), Group::new()).unwrap();
    let text = scene.add(group, label(WORDS, 13.0, (2.3, 2.4))).unwrap();
    let blurred =
        scene.add(group, label(WORDS, 12.0, (2.0, 20.6)).filter(Filter::blur(0.4))).unwrap();
    let (mut renderer, mut warm) = (Renderer::new(), Pixmap::new(300, 44).unwrap());
    for view in [LIGHT, AREA, FULL, LIGHT] {
        for color in [BLACK, Color::WHITE, Color::from_rgb8(160, 160, 160)] {
            scene.edit(text).unwrap().set_fill(color).unwrap();
            if color == Color::WHITE {
                scene.edit(blurred).unwrap().set_fill(RED).unwrap();
            }
            renderer.draw(&scene, &view, &mut warm.target()).unwrap();
            assert!(warm == render(&scene, view, 300, 44));
        }
    }
}
