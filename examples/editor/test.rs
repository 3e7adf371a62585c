//! Drives the editor in a real window, and opens what it saves. `cargo test` builds the example for this.

#[path = "../../viewer/tests/desktop/mod.rs"]
mod desktop;

use std::fs;
use std::path::Path;

use runslice::kurbo::{PathEl, Point, Rect};
use runslice::svg::{Document, Fonts, Options};
use runslice::{Color, Paint, Scene};

use crate::desktop::{Desktop, Running, wait_until};

const RED: [u8; 3] = [230, 80, 60];
const WHITE: [u8; 3] = [255; 3];

fn open(path: &Path) -> Document {
    let mut options = Options::default();
    options.fonts = Fonts::new().bytes(epaint_default_fonts::UBUNTU_LIGHT);
    Document::open(path, &options).unwrap()
}

fn bounds(scene: &Scene, name: &str) -> Rect {
    scene.bounds(scene.find(name).unwrap()).unwrap().unwrap()
}

/// What the steps of the test below leave.
fn assert_is_edited(Document { scene, size, warnings, .. }: &Document) {
    assert_eq!((size.width, size.height, &warnings[..]), (800.0, 500.0, &[][..]));
    let node = |name| scene.node(scene.find(name).unwrap()).unwrap();
    assert_eq!(node("title").text().unwrap().words, "Hello <you> & me");

    assert_eq!(node("cloud").children().count(), 1);
    let curves =
        node("left").path().unwrap().elements().filter(|it| matches!(it, PathEl::CurveTo(..)));
    assert!((3..30).contains(&curves.count()));
    assert!((bounds(scene, "left").width() - 246.0).abs() < 0.1);

    // Moved by (60, 40), and turned by 15° about the middle of its box.
    let (star, copy) = (bounds(scene, "star"), bounds(scene, "star-2"));
    assert!(star.center().distance(Point::new(200.0, 380.0)) < 9.0, "{star:?}");
    assert!((copy.origin() - star.origin() - (20.0, 20.0).into()).length() < 0.02);
    let [cos, sin, ..] = scene.scene_transform(scene.find("star").unwrap()).unwrap().as_coeffs();
    assert!((sin.atan2(cos).to_degrees() - 15.0).abs() < 0.01);
    let red = Color::from_rgb8(RED[0], RED[1], RED[2]).to_rgba8();
    let star = scene.subtree(scene.find("star").unwrap()).last().unwrap();
    assert!(
        matches!(scene.node(star).unwrap().fill(), Some(Paint::Solid(it)) if it.to_rgba8() == red)
    );

    assert!(node("view").clip().is_some() && node("view").filters().len() == 1);
    assert!(matches!(node("sky").fill(), Some(Paint::Gradient(_))));
    assert_eq!(bounds(scene, "sun").round(), Rect::new(608.0, 188.0, 692.0, 272.0));
}

#[test]
fn a_drawing_is_edited_with_mouse_and_keys_and_saved() {
    let Some(desktop) = Desktop::start_if(true) else { return };
    let folder = desktop.folder.path();
    fs::write(folder.join("in.svg"), include_str!("../svg/badge.svg")).unwrap();
    let program =
        std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples/editor");
    let editor = desktop
        .command(program.to_str().unwrap(), "in.svg out.svg")
        .env_remove("WAYLAND_DISPLAY")
        .spawn();
    let _editor = Running(editor.expect("`cargo build --example editor` has run"));
    let pixel = |x: usize, y: usize| desktop.screenshot((800, 500))[800 * y + x];
    wait_until("the drawing", || pixel(140, 345) == [0x8a, 0x6f, 0xd1]);
    let window = desktop.xdotool("search --onlyvisible --name editor");
    desktop.xdotool(&format!("windowfocus --sync {window}"));
    let drag = |from: &str, to: &str| {
        desktop.xdotool(&format!("mousemove {from} mousedown 1 mousemove {to} mouseup 1"));
    };

    drag("140 345", "200 385");
    desktop.xdotool("key r c d");
    wait_until("a red star in its new place", || {
        pixel(200, 385) == RED && pixel(140, 320) == WHITE
    });
    drag("40 30", "380 260");
    desktop.xdotool("key u");
    // The outline of one disc ran through here.
    wait_until("one cloud", || pixel(200, 150) == [0xcf, 0xe3, 0xf5]);

    let before = desktop.screenshot((400, 250));
    desktop.xdotool("key Delete");
    wait_until("no cloud", || pixel(200, 150) == WHITE);
    desktop.xdotool("key z z");
    wait_until("the cloud's parts", || pixel(200, 150) == [0x35, 0x60, 0x8a]);
    desktop.xdotool("key y mousemove 200 130 click 1");
    wait_until("the united cloud again", || desktop.screenshot((400, 250)) == before);

    // Above the small letters, where the text has no ink.
    desktop.xdotool("mousemove 636 368 click 1 key Return space less y o u greater space ampersand space m e x BackSpace Return s p");
    wait_until("both files", || {
        fs::read(folder.join("out.pdf")).is_ok_and(|it| it.ends_with(b"%%EOF"))
    });
    assert_is_edited(&open(&folder.join("out.svg")));
}

/// This file was saved by the test above. Users have such files, so it must never be changed.
#[test]
fn a_file_that_the_editor_saved_opens_whole() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("editor");
    let mut document = open(&folder.join("saved.svg"));
    assert_is_edited(&document);

    let mut picture = runslice::Pixmap::new(800, 500).unwrap();
    runslice::Renderer::new().render(&document.scene, &mut picture.target()).unwrap();
    let pinned =
        runslice::Image::decode(&fs::read(folder.join("saved.png")).unwrap(), &Default::default());
    for (index, (now, then)) in picture.pixels().zip(pinned.unwrap().pixels()).enumerate() {
        // A later release may shade an edge in another way.
        let is_near = now.to_rgba8().iter().zip(then.to_rgba8()).all(|(a, b)| a.abs_diff(b) <= 40);
        assert!(is_near, "at {}, {}", index % 800, index / 800);
    }

    let title = document.scene.find("title").unwrap();
    document.scene.edit(title).unwrap().set_words("Bye").unwrap();
    assert!((bounds(&document.scene, "title").center().x - 590.0).abs() < 3.0);
}
