//! Scenes that are saved as SVG and opened again.

use runslice::kurbo::{Affine, Circle, Rect};
use runslice::*;
use runslice_svg::{TextMode, Warning, WarningKind, Writer};

use crate::support::*;

fn saved(writer: Writer, scene: &Scene) -> (String, Vec<Warning>) {
    let mut file = Vec::new();
    let warnings = writer.write(scene, &mut file).unwrap();
    (String::from_utf8(file).unwrap(), warnings)
}

fn text_of(scene: &Scene) -> String {
    saved(Writer::new((100.0, 100.0)), scene).0
}

fn texts(scene: &Scene) -> Vec<String> {
    scene
        .subtree(scene.root())
        .filter_map(|id| Some(scene.node(id).unwrap().text()?.words))
        .collect()
}

#[test]
fn random_scenes_look_as_they_did() {
    let mut wrong = Vec::new();
    for seed in 0..400 {
        let (scene, _) = random_scene(seed, 30);
        let background =
            if seed % 2 == 0 { Color::TRANSPARENT } else { Color::from_rgb8(250, 240, 200) };
        let view = AREA
            .transform(Affine::scale(1.0 + (seed % 3) as f64 / 2.0))
            .origin((-3, 2))
            .background(background);
        // At the page's own resolution, what is stored as pixels can be held to the same measure.
        let (file, _) = saved(Writer::new((112.0, 80.0)).view(view).dpi(96.0), &scene);
        let document = imported(file.as_bytes());
        assert_eq!(document.warnings, [""; 0], "seed {seed}");
        let count = wrong_pixels(
            &render(&scene, view, 112, 80),
            &render(&document.scene, AREA, 112, 80),
            40,
        );
        wrong.extend((count > 4).then_some((seed, count)));
    }
    assert!(wrong.len() <= 4, "more than 1% differ: {wrong:?}");
}

#[test]
fn a_file_is_small_and_plain_and_saving_it_again_changes_nothing() {
    let mut scene = Scene::new();
    let pair = scene
        .add(scene.root(), Group::new().name("pair").transform(Affine::translate((0.1 + 0.2, 4.0))))
        .unwrap();
    for x in [0.0, 1.0 / 3.0] {
        scene
            .add(
                pair,
                Shape::new(Rect::new(x, 0.5, 20.0, 10.0))
                    .fill(RED)
                    .stroke(2.5, BLUE.with_alpha(0.5)),
            )
            .unwrap();
    }
    let file = text_of(&scene);
    let want = r##"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100" viewBox="0 0 100 100">
<g id="pair" fill="#f00" stroke="#00f" stroke-opacity=".5" stroke-width="2.5" transform="translate(.3 4)">
<path d="M0 .5H20V10H0z"/>
<path d="M.333.5H20V10H.333z"/>
</g>
</svg>
"##;
    assert_eq!(file, want);
    assert_eq!(text_of(&imported(file.as_bytes()).scene), file);
}

#[test]
fn shared_things_are_written_once() {
    let disc = Path::from(Circle::new((0.0, 0.0), 4.0));
    let image = Image::from_rgba(&[1, 2, 3, 255], 1, 1).unwrap();
    let fade = |x: f64| Gradient::new_linear((0.0, 0.0), (x + 1.0, 0.0)).with_stops([RED, BLUE]);
    let mask = Mask::new(
        scene_of([Shape::new(Rect::new(0.0, 0.0, 77.0, 77.0)).fill(BLACK)]),
        MaskKind::Alpha,
    );
    let mut scene = Scene::new();
    for x in (0..20).map(f64::from) {
        let place = Affine::translate((x, x));
        scene
            .add(
                scene.root(),
                Shape::new(disc.clone()).fill(fade(x)).transform(place).mask(mask.clone()),
            )
            .unwrap();
        scene.add(scene.root(), Shape::image(image.clone()).transform(place)).unwrap();
        scene
            .add(scene.root(), Shape::text(&Text::new("oo", &ubuntu(), 9.0)).transform(place))
            .unwrap();
    }
    let dot = Shape::new(Rect::new(0.0, 0.0, 3.0, 3.0)).fill(BLACK);
    let copies = Instances::of_shape(dot)
        .unwrap()
        .transforms((0..50).map(|x| Affine::translate((f64::from(x), 0.0))));
    scene.add(scene.root(), copies.colors([RED, BLUE].repeat(25))).unwrap();
    let file = text_of(&scene);
    assert_eq!(
        ["<path", "<stop", "<image", "<mask"].map(|it| file.matches(it).count()),
        [4, 2, 1, 1],
        "{file}"
    );
}

#[test]
fn names_and_words_stay_text() {
    let hostile = "a\"/><script>&amp;'</g>]]>\t(\\ --> b";
    let mut scene = scene_of(
        [hostile, "a", "a", "a-2", "b", "bell\u{7}"]
            .map(|name| Shape::text(&Text::new(hostile, &ubuntu(), 9.0)).name(name)),
    );
    scene.add(scene.root(), Shape::text(&Text::new("x\u{1}y", &ubuntu(), 9.0))).unwrap();
    for mode in [TextMode::Outlines, TextMode::Elements] {
        let (file, warnings) = saved(Writer::new((200.0, 20.0)).text(mode), &scene);
        assert!(
            !file.contains("<script") && !file.contains(|it: char| it.is_control() && it != '\n')
        );
        assert!(
            matches!(&warnings[..], [Warning { kind: WarningKind::Changed, .. }]),
            "{warnings:?}"
        );
        let again = imported(file.as_bytes()).scene;
        let names = Vec::from_iter(
            again.subtree(again.root()).filter_map(|id| again.node(id).unwrap().name()),
        );
        assert_eq!(names, [hostile, "a", "a-3", "a-2", "b", "bell\u{fffd}"]);
        assert_eq!(texts(&again)[0].replace('\t', " "), hostile.replace('\t', " "));
    }
}

#[test]
fn saved_text_needs_no_font_and_can_be_edited_again() {
    let file = br#"<svg width="200" height="80"><text id="t" x="100" y="25" font-size="20" text-anchor="middle" fill="blue">First
        <tspan x="100" dy="30">and second</tspan></text></svg>"#;
    let mut scene = imported(file).scene;
    let (file, _) = saved(Writer::new((200.0, 80.0)), &scene);
    let mut bare = svg::Document::parse(file.as_bytes(), &Default::default()).unwrap();
    assert_eq!(bare.warnings, [""; 0]);
    let same = |a: &Scene, b: &Scene| {
        wrong_pixels(&render(a, AREA, 200, 80), &render(b, AREA, 200, 80), 40) == 0
    };
    assert!(same(&scene, &bare.scene) && ink(&render(&bare.scene, AREA, 200, 80)) > 100.0);
    let [before, after] =
        [&scene, &bare.scene].map(|it| it.node(it.find("t").unwrap()).unwrap().text().unwrap());
    assert_eq!(
        (&after.words[..], after.anchor, after.align, after.line_height),
        ("First\nand second", before.anchor, before.align, 30.0)
    );

    let mut again = imported(file.as_bytes()).scene;
    for scene in [&mut scene, &mut bare.scene, &mut again] {
        scene.edit(scene.find("t").unwrap()).unwrap().set_fill(RED).unwrap();
    }
    assert!(same(&scene, &bare.scene));
    for scene in [&mut scene, &mut again] {
        scene.edit(scene.find("t").unwrap()).unwrap().set_words("Other\nwords").unwrap();
    }
    assert!(same(&scene, &again));
    assert_eq!(texts(&imported(text_of(&bare.scene).as_bytes()).scene), ["First\nand second"]);
}

#[test]
fn text_elements_lie_where_the_outlines_did() {
    let file = br#"<svg width="200" height="80" font-size="18"><text x="190" y="25" text-anchor="end">To the <tspan fill="red">right</tspan></text>
        <text x="5" y="60" letter-spacing="4" font-weight="bold">Spaced out</text></svg>"#;
    let scene = imported(file).scene;
    let (file, warnings) = saved(Writer::new((200.0, 80.0)).text(TextMode::Elements), &scene);
    assert!(
        warnings.is_empty() && !file.contains("<path") && file.contains(">Spaced out</text>"),
        "{file}"
    );
    assert_eq!(
        wrong_pixels(
            &render(&scene, AREA, 200, 80),
            &render(&imported(file.as_bytes()).scene, AREA, 200, 80),
            40
        ),
        0
    );
}

#[test]
fn a_jpeg_keeps_its_data_and_its_turn() {
    for orientation in 1..=8 {
        let file = jpeg(orientation);
        let scene = scene_of([Shape::image(Image::decode(&file, &Limits::default()).unwrap())]);
        let again = imported(text_of(&scene).as_bytes()).scene;
        assert_eq!(
            wrong_pixels(&render(&scene, AREA, 16, 16), &render(&again, AREA, 16, 16), 2),
            0,
            "{orientation}"
        );
        let Some(Paint::Image(paint)) =
            again.node(again.subtree(again.root()).last().unwrap()).unwrap().fill()
        else {
            panic!()
        };
        assert!(paint.image.jpeg().unwrap().file.ends_with(&file[40..]));
    }
}

#[test]
fn what_svg_lacks_is_a_warning_and_the_rest_stays_vectors() {
    let square = || Shape::new(Rect::new(0.0, 0.0, 50.0, 50.0));
    let sweep = Gradient::new_sweep((25.0, 25.0), 0.0, 6.0).with_stops([RED, BLUE]);
    for (shape, lacking) in [
        (square().fill(sweep), "sweep gradients"),
        (square().fill(RED.with_alpha(0.5)).blend(Compose::Xor), "Porter-Duff"),
        (square().backdrop_filter(Filter::blur(2.0)), "backdrop filters"),
    ] {
        let scene = scene_of([square().fill(BLUE), shape, square().hairline(BLACK).name("over")]);
        let (file, warnings) = saved(Writer::new((100.0, 100.0)), &scene);
        assert!(
            matches!(&warnings[..], [it] if it.kind == WarningKind::Pixels && it.message.contains(lacking)),
            "{warnings:?}"
        );
        assert!(file.contains("<image") && file.contains("<path id=\"over\""));
    }
}

#[test]
fn hidden_nodes_open_hidden_and_can_be_shown_again() {
    let square = |left: f64| Shape::new(Rect::new(left, 10.0, left + 15.0, 25.0)).fill(RED);
    let glow = || Filter::drop_shadow(0.0, 30.0, 1.0, BLUE);
    let photo = Image::decode(&jpeg(1), &Limits::default()).unwrap();
    let mut scene = scene_of([
        square(0.0).name("plain"),
        square(20.0).filter(glow()).name("glowing"),
        Shape::image(photo).transform(Affine::translate((0.0, 70.0))).name("photo"),
    ]);
    let layer = scene.add(scene.root(), Group::new().name("layer")).unwrap();
    scene.add(layer, square(40.0).filter(glow())).unwrap();
    scene.add(layer, square(60.0).name("inner")).unwrap();
    let names = ["plain", "glowing", "photo", "layer", "inner"];
    let show = |scene: &mut Scene, name: &str, is_visible: bool| {
        scene.edit(scene.find(name).unwrap()).unwrap().set_visible(is_visible);
    };
    names.iter().for_each(|name| show(&mut scene, name, false));
    let mut again = imported(text_of(&scene).as_bytes()).scene;
    assert_eq!(ink(&render(&again, AREA, 100, 100)), 0.0);
    for name in names {
        [&mut scene, &mut again].into_iter().for_each(|scene| show(scene, name, true));
        let [ours, theirs] = [&scene, &again].map(|scene| render(scene, AREA, 100, 100));
        assert_eq!(wrong_pixels(&ours, &theirs, 16), 0, "{name}");
    }

    let saved = r#"<svg><g id="a" display="none" data-runslice-hidden="true"/>
        <g id="b" data-runslice-hidden="true"/><g id="c" display="none"/></svg>"#;
    let scene = imported(saved.as_bytes()).scene;
    let is_visible = |name| Some(scene.node(scene.find(name)?).unwrap().is_visible());
    assert_eq!(["a", "b", "c"].map(is_visible), [Some(false), Some(true), None]);
}

#[test]
fn a_filter_gets_the_pixels_that_lie_off_the_page() {
    let sweep = Gradient::new_sweep((-60.0, 50.0), 0.0, 6.0).with_stops([RED, BLUE]);
    let beyond = Shape::new(Rect::new(-90.0, 20.0, -30.0, 80.0)).fill(sweep);
    let scene = scene_of([beyond.filter(Filter::drop_shadow(110.0, 0.0, 1.0, BLACK))]);
    let again = imported(text_of(&scene).as_bytes()).scene;
    let [ours, theirs] = [&scene, &again].map(|scene| render(scene, AREA, 100, 100));
    assert!(ink(&ours) > 3000.0 && wrong_pixels(&ours, &theirs, 40) == 0);
}

#[test]
fn a_masks_colours_are_mixed_before_they_are_weighed() {
    for scene in mixing_masks() {
        let again = imported(text_of(&scene).as_bytes()).scene;
        let [ours, theirs] = [&scene, &again].map(|scene| render(scene, AREA, 40, 40));
        assert_eq!(wrong_pixels(&ours, &theirs, 2), 0);
    }
}

#[test]
fn a_mask_does_not_grow_from_one_save_to_the_next() {
    let file = r##"<svg width="100" height="100"><mask id="m"><circle cx="50" cy="50" r="33.3" fill="#fff"/></mask>
        <path d="M9 9h80v80H9" mask="url(#m)"/></svg>"##;
    let again = |file: &String| Some(text_of(&imported(file.as_bytes()).scene));
    let files = Vec::from_iter(std::iter::successors(Some(file.to_owned()), again).take(7));
    assert_eq!(files[6], files[4]);
}

#[test]
fn text_elements_keep_the_order_of_mixed_directions() {
    let file = br#"<svg width="200" height="40"><text x="190" y="25" font-size="20" direction="rtl">abc!</text></svg>"#;
    let scene = imported(file).scene;
    let (file, _) = saved(Writer::new((200.0, 40.0)).text(TextMode::Elements), &scene);
    let again = imported(file.as_bytes()).scene;
    let [ours, theirs] = [&scene, &again].map(|scene| render(scene, AREA, 200, 40));
    assert!(ink(&ours) > 50.0 && wrong_pixels(&ours, &theirs, 40) == 0, "{file}");
}

#[test]
fn bad_pages_and_endless_scenes_are_refused_with_nothing_written() {
    let mut file = Vec::new();
    for size in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(Writer::new((size, 9.0)).write(&Scene::new(), &mut file).is_err());
        assert!(runslice_pdf::Writer::new((9.0, size)).write(&Scene::new(), &mut file).is_err());
    }
    let mut endless = scene_of([Shape::new(Rect::new(0.0, 0.0, 1.0, 1.0)).hairline(BLACK)]);
    for _ in 0..40 {
        endless = scene_of([Instances::new(endless).transforms([Affine::IDENTITY; 9])]);
    }
    let limits = Limits::default().with(Limit::Work, 50_000_000);
    assert!(matches!(
        Writer::new((9.0, 9.0)).limits(limits.clone()).write(&endless, &mut file),
        Err(Error::Limit { .. })
    ));
    assert!(matches!(
        runslice_pdf::Writer::new((9.0, 9.0)).limits(limits).write(&endless, &mut file),
        Err(Error::Limit { .. })
    ));
    assert!(file.is_empty());
}

#[test]
fn the_deepest_scene_is_written_on_a_threads_stack() {
    let mut scene = Scene::new();
    let mut parent = scene.root();
    for _ in 0..1020 {
        parent = scene
            .add(parent, Group::new().opacity(0.999).clip(Rect::new(0.0, 0.0, 8.0, 8.0)))
            .unwrap();
    }
    scene.add(parent, Shape::new(Rect::new(0.0, 0.0, 5.0, 5.0)).fill(BLACK)).unwrap();
    assert!(imported(text_of(&scene).as_bytes()).scene.node_count() > 1020);
    runslice_pdf::Writer::new((9.0, 9.0)).write(&scene, Vec::new()).unwrap();
}
