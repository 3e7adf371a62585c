//! The example app beside iced's tiny-skia renderer. With `PICTURES` set to a folder, both pictures are saved there.

#[path = "../examples/stations/app.rs"]
#[allow(dead_code)]
mod app;
#[path = "../examples/stations/chart.rs"]
mod chart;
#[allow(dead_code)]
mod shell;

use std::fs::File;
use std::path::Path;

use iced::advanced::renderer::Headless;
use iced::theme::Base;
use runslice::Pixmap;
use runslice_reference::{Difference, heat_map};

use self::app::WINDOW;
use self::shell::Input::{self, *};
use self::shell::{Ours, Shell, TinySkia, pixmap};

/// The default of `runslice diff`.
const MOST_WRONG_PERCENT: f64 = 0.5;

const SESSION: [(&str, &[Input]); 6] = [
    ("first", &[Idle]),
    ("selected", &[Hover(670.0, 190.0), Click]),
    ("typed", &[Hover(900.0, 600.0), Click, Type('o'), Type('k')]),
    ("scrolled", &[Hover(400.0, 400.0), Scroll(37.0), Scroll(250.0), Scroll(-11.0)]),
    ("dark", &[Hover(40.0, 100.0), Click]),
    ("menu", &[Hover(1200.0, 32.0), Click, Hover(1200.0, 100.0)]),
];

fn save(picture: &Pixmap, path: &Path) {
    runslice::png::Encoder::new().write(picture, File::create(path).unwrap()).unwrap();
}

#[test]
fn pictures_match_tiny_skias_and_a_fresh_renderers() {
    for scale in [1.0, 1.5] {
        let mut ours = Shell::<Ours>::new(WINDOW, scale);
        let mut theirs = Shell::<TinySkia>::new(WINDOW, scale);
        for (name, inputs) in SESSION {
            let before = ours.picture();
            for &input in inputs {
                ours.frame(input);
                theirs.screen.is_paused = true;
                theirs.frame(input);
                let size = ours.viewport.physical_size();
                let fresh = ours.screen.renderer.screenshot(
                    size,
                    scale,
                    ours.app.theme().base().background_color,
                );
                assert!(
                    ours.picture() == pixmap(fresh.as_chunks().0.iter().copied(), size),
                    "{input:?}"
                );
            }
            // Its damage tracking leaves stale shadows, so it draws the whole window, once.
            theirs.screen.is_paused = false;
            theirs.screen.last = None;
            theirs.frame(Idle);
            let (ours, theirs) = (ours.picture(), theirs.picture());
            assert!(ours != before, "{name} changed nothing");
            if let Some(folder) = std::env::var_os("PICTURES") {
                let path = |kind| Path::new(&folder).join(format!("{name}-{scale}-{kind}.png"));
                save(&ours, &path("runslice"));
                save(&theirs, &path("tiny-skia"));
                save(&heat_map(&ours, &theirs), &path("difference"));
            }
            let wrong = Difference::between(&ours, &theirs).wrong_percent();
            println!("{name} at {scale}: {wrong:.3}% wrong");
            assert!(wrong <= MOST_WRONG_PERCENT, "{wrong}% of {name} at {scale}");
        }
    }
}

#[test]
fn a_frame_redraws_only_what_changed() {
    for scale in [1.0, 1.25] {
        let mut shell = Shell::<Ours>::new(WINDOW, scale);
        let window = f64::from(WINDOW.width * WINDOW.height * scale * scale);
        let mut shares = |input| {
            shell.frame(input);
            [shell.screen.pixels_redrawn, shell.screen.pixels_moved].map(|it| it as f64 / window)
        };
        assert_eq!(shares(Idle), [1.0, 0.0]);
        assert_eq!(shares(Idle), [0.0, 0.0]);
        assert!((1e-4..0.02).contains(&shares(Hover(670.0, 120.0))[0]));
        shares(Hover(400.0, 400.0));
        for step in [7.0, 30.0, -13.0] {
            let [redrawn, moved] = shares(Scroll(step));
            assert!(redrawn < 0.06 && moved > 0.25, "{redrawn} and {moved} at {scale}");
        }
        shares(Hover(900.0, 600.0));
        shares(Click);
        assert!((1e-4..0.02).contains(&shares(Type('a'))[0]));
    }
}
