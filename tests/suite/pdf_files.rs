//! Scenes that are saved as PDF, as poppler draws and reads them.
//!
//! Without its tools these tests are skipped, unless `RUNSLICE_REQUIRE_POPPLER` is set.

use std::io::Write;
use std::process::Command;

use runslice::kurbo::{Affine, Circle, Rect};
use runslice::*;
use runslice_pdf::{Warning, WarningKind, Writer};

use crate::support::*;

struct Pdf {
    bytes: Vec<u8>,
    warnings: Vec<Warning>,
    folder: tempfile::TempDir,
}

impl Pdf {
    fn new(writer: Writer, scene: &Scene) -> Self {
        let (mut bytes, folder) = (Vec::new(), tempfile::tempdir().unwrap());
        let warnings = writer.write(scene, &mut bytes).unwrap();
        std::fs::write(folder.path().join("a.pdf"), &bytes).unwrap();
        Self { bytes, warnings, folder }
    }

    /// What one of poppler's tools prints. It must have no complaint.
    fn ask(&self, line: &str) -> Vec<u8> {
        let words = Vec::from_iter(line.split(' '));
        let output =
            Command::new(words[0]).args(&words[1..]).current_dir(&self.folder).output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        output.stdout
    }

    fn answer(&self, line: &str) -> String {
        String::from_utf8(self.ask(line)).unwrap()
    }

    /// On white, drawn at four times the size and scaled down.
    fn picture(&self, width: u32, height: u32) -> Pixmap {
        let file = self.ask("pdftoppm -r 384 a.pdf");
        let (pixels, _) = file[file.len() - (48 * width * height) as usize..].as_chunks::<3>();
        let mut picture = Pixmap::new(width, height).unwrap();
        for y in 0..height as i32 {
            let mean = |x: i32| {
                let samples = grid(4 * x..4 * x + 4, 4 * y..4 * y + 4)
                    .map(|(x, y)| pixels[(y * 4 * width as i32 + x) as usize]);
                let [r, g, b] = [0, 1, 2].map(|at| {
                    (samples.clone().map(|it| u32::from(it[at])).sum::<u32>() / 16) as u8
                });
                Premul::from_rgba8([r, g, b, 255])
            };
            picture.target().write_row(y as u32, (0..width as i32).map(mean));
        }
        picture
    }
}

fn has_poppler() -> bool {
    let has = Command::new("pdftoppm").arg("-v").output().is_ok();
    if !has {
        assert!(
            std::env::var_os("RUNSLICE_REQUIRE_POPPLER").is_none(),
            "poppler's tools are required"
        );
        // Written past the harness, which hides what a passing test prints.
        _ = writeln!(std::io::stderr(), "skipped a test of PDF: it needs poppler's tools");
    }
    has
}

const ON_WHITE: View = {
    let mut view = AREA;
    view.background = Color::WHITE;
    view
};

#[test]
fn random_scenes_look_as_they_did() {
    if !has_poppler() {
        return;
    }
    let mut wrong = Vec::new();
    for seed in 0..100 {
        let (scene, _) = random_scene(seed, 30);
        let pdf = Pdf::new(Writer::new((112.0, 80.0)).view(ON_WHITE), &scene);
        let mut ours = render(&scene, ON_WHITE, 112, 80);
        // An operator may have erased the background, and poppler has paper under that.
        let image = Image::from_pixels(ours.pixels(), 112, 80).unwrap();
        ours = draw(Shape::image(image), ON_WHITE, 112, 80);
        let count = wrong_pixels(&ours, &pdf.picture(112, 80), 40);
        wrong.extend((count > 4).then_some((seed, count)));
    }
    assert!(wrong.len() <= 15, "more than 15% differ: {wrong:?}");
}

#[test]
fn paints_clips_masks_and_blends_are_vectors() {
    let area = Rect::new(4.0, 4.0, 60.0, 60.0);
    let stops = [RED, BLUE.with_alpha(0.2), Color::WHITE];
    let disc = || {
        scene_of([
            Shape::new(Circle::new((32.0, 32.0), 20.0)).fill(Color::from_rgba8(90, 200, 20, 200))
        ])
    };
    let tile = scene_of([Shape::new(Rect::new(0.0, 0.0, 3.0, 3.0)).fill(BLUE)]);
    let shapes = [
        Shape::new(area).fill(
            Gradient::new_linear((0.0, 0.0), (20.0, 9.0))
                .with_stops(stops)
                .with_extend(Extend::Reflect),
        ),
        Shape::new(area).stroke(
            7.0,
            Gradient::new_radial((20.0, 20.0), 25.0).with_stops(stops).with_extend(Extend::Repeat),
        ),
        Shape::new(area).fill(Gradient::new_sweep((30.0, 30.0), 1.0, 5.0).with_stops(stops)),
        Shape::new(area).fill(Pattern::new(tile.clone(), Rect::new(0.0, 0.0, 6.0, 6.0))),
        Shape::new(area).fill(
            Pattern::new(tile, Rect::new(1.0, 2.0, 20.0, 16.0))
                .transform(Affine::rotate(0.4))
                .opacity(0.5),
        ),
        Shape::new(area).fill(RED).clip(Circle::new((30.0, 30.0), 20.0)).blend(Mix::Difference),
        Shape::new(area).fill(RED).mask(Mask::new(disc(), MaskKind::Alpha)),
        Shape::new(area).fill(RED).mask(Mask::new(disc(), MaskKind::Alpha).inverted()),
        Shape::new(area).fill(RED).mask(Mask::new(disc(), MaskKind::Luminance).inverted()),
        Shape::new(area).fill(RED).mask(Mask::new(disc(), MaskKind::LinearLuminance)),
        Shape::new(area)
            .stroke(Stroke::new(3.0).dashes([9.0, 4.0], -3.0), RED)
            .transform(Affine::skew(0.3, 0.0)),
    ];
    for (case, shape) in shapes.into_iter().enumerate() {
        let scene = scene_of([
            Shape::new(Rect::new(0.0, 0.0, 30.0, 64.0)).fill(Color::from_rgb8(250, 200, 0)),
            shape,
        ]);
        let pdf = Pdf::new(Writer::new((64.0, 64.0)).view(ON_WHITE), &scene);
        assert!(pdf.warnings.is_empty() && !holds(&pdf.bytes, b"/Image"), "case {case}");
        if has_poppler() {
            let count = wrong_pixels(&render(&scene, ON_WHITE, 64, 64), &pdf.picture(64, 64), 40);
            assert!(count <= 2, "case {case}: {count}");
        }
    }
}

#[test]
fn text_can_be_selected_however_it_is_painted() {
    if !has_poppler() {
        return;
    }
    let words = "Office (é) \\ <&> ]TJ";
    let text = Text::new(words, &ubuntu(), 16.0);
    let bold = text.clone().span(.., Span::new().weight(800).italic());
    let fade = Gradient::new_linear((0.0, 0.0), (99.0, 0.0)).with_stops([RED, BLUE]);
    let shapes = [
        Shape::text(&text),
        Shape::text(&bold),
        Shape::text(&text).fill(fade),
        Shape::text(&bold).filter(Filter::blur(0.5)),
        Shape::text(&text).stroke(0.5, RED),
    ];
    let lines = (0..)
        .zip(shapes)
        .map(|(line, it)| it.transform(Affine::translate((2.0, 24.0 * f64::from(line)))));
    let scene = scene_of(lines);
    let pdf = Pdf::new(Writer::new((200.0, 120.0)), &scene);
    let read = pdf.answer("pdftotext a.pdf -");
    assert_eq!(Vec::from_iter(read.lines().filter(|it| !it.trim().is_empty())), [words; 5]);
    let fonts = pdf.answer("pdffonts a.pdf");
    assert!(
        fonts.contains("+Ubuntu-Light")
            && fonts.contains("yes yes yes")
            && fonts.contains("Type 3"),
        "{fonts}"
    );
    assert!(pdf.bytes.len() < epaint_default_fonts::UBUNTU_LIGHT.len() / 8);
    assert!(wrong_pixels(&render(&scene, ON_WHITE, 200, 120), &pdf.picture(200, 120), 72) <= 4);
}

#[test]
fn bent_text_reads_in_order() {
    let arch = runslice::kurbo::QuadBez::new((5.0, 90.0), (100.0, -20.0), (195.0, 90.0));
    let text = Text::new("Over the arch we go", &ubuntu(), 20.0).along(arch, 0.0);
    if has_poppler() {
        let pdf = Pdf::new(Writer::new((200.0, 120.0)), &scene_of([Shape::text(&text)]));
        assert_eq!(pdf.answer("pdftotext a.pdf -").trim(), "Over the arch we go");
    }
}

#[test]
fn a_jpeg_is_embedded_once_and_as_it_is() {
    for orientation in 1..=8 {
        let file = jpeg(orientation);
        let photo = Shape::image(Image::decode(&file, &Limits::default()).unwrap());
        let scene = scene_of([photo.clone(), photo.transform(Affine::translate((16.0, 0.0)))]);
        let pdf = Pdf::new(Writer::new((32.0, 16.0)), &scene);
        assert_eq!(pdf.bytes.windows(file.len()).filter(|it| *it == file).count(), 1);
        if has_poppler() {
            assert_eq!(
                wrong_pixels(&render(&scene, ON_WHITE, 32, 16), &pdf.picture(32, 16), 40),
                0,
                "{orientation}"
            );
        }
    }
}

#[test]
fn only_a_shadow_is_pixels_at_the_dpi_that_is_asked_for() {
    let card = Shape::new(Circle::new((48.0, 48.0), 30.0))
        .fill(RED)
        .filter(Filter::drop_shadow(2.0, 4.0, 3.0, BLACK));
    let scene = scene_of([card]);
    for (writer, dpi) in
        [(Writer::new((96.0, 96.0)), "300"), (Writer::new((96.0, 96.0)).dpi(48.0), "48")]
    {
        let pdf = Pdf::new(writer, &scene);
        assert!(
            matches!(&pdf.warnings[..], [it] if it.kind == WarningKind::Pixels && it.message.contains(&format!("{dpi} dpi")))
        );
        if has_poppler() {
            let list = pdf.answer("pdfimages -list a.pdf");
            assert_eq!(
                list.lines().nth(2).unwrap().split_whitespace().nth(12),
                Some(dpi),
                "{list}"
            );
            assert!(pdf.answer("pdfinfo a.pdf").contains("72 x 72 pts"));
            assert_eq!(
                wrong_pixels(&render(&scene, ON_WHITE, 96, 96), &pdf.picture(96, 96), 40),
                0
            );
        }
    }
}

#[test]
fn a_masks_colours_are_mixed_before_they_are_weighed() {
    for scene in mixing_masks() {
        let pdf = Pdf::new(Writer::new((40.0, 40.0)), &scene);
        assert!(matches!(&pdf.warnings[..], [it] if it.kind == WarningKind::Pixels));
        if has_poppler() {
            assert_eq!(wrong_pixels(&render(&scene, ON_WHITE, 40, 40), &pdf.picture(40, 40), 4), 0);
        }
    }
}
