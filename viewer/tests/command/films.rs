//! `--time`, and films of SVG and Lottie.

use std::fs::{self, File};
use std::io::BufReader;

use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};
use image::{AnimationDecoder, Frame};
use tempfile::TempDir;

use crate::support::*;

/// `loop.svg` slides a disc for ever, over a gradient that covers half the page. `once.svg` does it once.
/// `letter.json` lasts 2.4 s.
fn animated() -> TempDir {
    let folder = folder();
    for (name, timing) in [("loop.svg", "repeatCount='indefinite'"), ("once.svg", "fill='freeze'")]
    {
        let text = format!(
            "<svg width='200' height='60'><linearGradient id='g' x2='1' y2='1'><stop stop-color='gold'/><stop offset='1' stop-color='teal'/></linearGradient>\
             <rect width='100' height='60' fill='url(#g)'/>\
             <circle cy='30' r='9' fill='crimson'><animate attributeName='cx' from='20' to='180' dur='1s' {timing}/></circle></svg>"
        );
        fs::write(folder.path().join(name), text).unwrap();
    }
    fs::write(
        folder.path().join("letter.json"),
        include_str!("../../../examples/lottie/letter.json"),
    )
    .unwrap();
    folder
}

fn reader(folder: &TempDir, name: &str) -> BufReader<File> {
    BufReader::new(File::open(folder.path().join(name)).unwrap())
}

pub(crate) fn frames(folder: &TempDir, name: &str) -> Vec<Frame> {
    let frames = match name.rsplit('.').next() {
        Some("gif") => GifDecoder::new(reader(folder, name)).unwrap().into_frames(),
        Some("webp") => WebPDecoder::new(reader(folder, name)).unwrap().into_frames(),
        _ => PngDecoder::new(reader(folder, name)).unwrap().apng().unwrap().into_frames(),
    };
    frames.collect_frames().unwrap()
}

fn milliseconds(frame: &Frame) -> f64 {
    std::time::Duration::from(frame.delay()).as_secs_f64() * 1000.0
}

fn still(folder: &TempDir, flags: &str) -> image::RgbaImage {
    run(folder, &format!("render {flags} -o still.png"), 0);
    image::open(folder.path().join("still.png")).unwrap().into_rgba8()
}

#[test]
fn time_draws_a_moment_and_the_warning_names_it() {
    let folder = animated();
    assert!(run(&folder, "loop.svg as-resvg.png", 0).contains("--time"));
    assert_eq!(run(&folder, "render loop.svg --strict", 0), "");
    assert_eq!(run(&folder, "render loop.svg --time 1000000000.75 --strict", 0), "");
    assert_eq!(pixel(&png(&folder, "loop.png"), 140, 30), [220, 20, 60, 255]);
    run(&folder, "render loop.svg --time -1", 2);
    assert_eq!(run(&folder, "render a.svg --time 3", 0), "");
}

#[test]
fn each_frame_of_a_png_is_its_moment_and_stores_only_what_changed() {
    let folder = animated();
    run(&folder, "render loop.svg --fps 8 --time 0.25 -o film.png", 0);
    let film = frames(&folder, "film.png");
    assert_eq!(film.len(), 8);
    for (frame, number) in film.iter().zip(0..) {
        let time = 0.25 + f64::from(number) / 8.0;
        assert!(*frame.buffer() == still(&folder, &format!("loop.svg --time {time}")), "at {time}");
        assert_eq!(milliseconds(frame), 125.0);
    }
    let mut file = png::Decoder::new(reader(&folder, "film.png")).read_info().unwrap();
    assert_eq!(file.info().animation_control.unwrap().num_plays, 0);
    file.next_frame(&mut vec![0; 4 * 200 * 60]).unwrap();
    let second = file.next_frame_info().unwrap();
    assert_eq!((second.x_offset, second.y_offset, second.width, second.height), (51, 21, 38, 18));
}

#[test]
fn a_gif_is_near_each_moment_and_keeps_time() {
    let folder = animated();
    run(&folder, "render loop.svg --fps 30 -o film.gif", 0);
    let film = frames(&folder, "film.gif");
    assert_eq!((film.len(), film.iter().map(milliseconds).sum::<f64>().round()), (30, 1000.0));
    for number in [0, 9, 29] {
        let expected =
            still(&folder, &format!("loop.svg --background white --time {}", number as f64 / 30.0));
        let apart = film[number].buffer().iter().zip(&*expected).map(|(a, b)| a.abs_diff(*b));
        assert!(apart.clone().max() < Some(12) && apart.map(usize::from).sum::<usize>() < 200 * 60);
        assert_eq!(film[number].buffer()[(110, 5)].0, [255; 4]);
    }
    assert!(run(&folder, "render loop.svg --fps 60 -o film.gif", 0).contains("this one has 50"));
    assert_eq!(Vec::from_iter(frames(&folder, "film.gif").iter().map(milliseconds)), [20.0; 50]);
    run(&folder, "a.svg film.gif", 0);
    assert_eq!(frames(&folder, "film.gif").len(), 1);
}

#[test]
fn what_plays_once_ends_on_its_last_moment() {
    let folder = animated();
    run(&folder, "render once.svg --fps 2.5 -o film.png", 0);
    let film = frames(&folder, "film.png");
    assert_eq!((film.len(), milliseconds(&film[0])), (4, 400.0));
    assert!(*film[3].buffer() == still(&folder, "once.svg --time 9"));
    run(&folder, "render once.svg --fps 10 --duration 3 -o film.png", 0);
    assert_eq!(frames(&folder, "film.png").len(), 30);
}

#[test]
fn a_film_that_is_not_what_its_flags_suggest_says_so() {
    let folder = animated();
    for (flags, words) in [
        ("--fps 60 -o a.gif", "this one has 50"),
        ("--fps 2 -o a.gif --background transparent", "over white"),
        ("--fps 2 --export-area-drawing", "first frame"),
    ] {
        assert!(run(&folder, &format!("render loop.svg {flags}"), 0).contains(words));
        assert!(run(&folder, &format!("render loop.svg {flags} --strict"), 1).contains(words));
    }
    let late = fs::read_to_string(folder.path().join("loop.svg"))
        .unwrap()
        .replace("dur=", "begin='.4s' dur=");
    fs::write(folder.path().join("late.svg"), late).unwrap();
    assert!(run(&folder, "render late.svg --fps 2 --strict", 0).contains("--time 0.4"));
    for flags in ["late.svg --time 0.4", "late.svg --quiet", "loop.svg"] {
        assert_eq!(run(&folder, &format!("render {flags} --fps 2"), 0), "");
    }
}

#[test]
fn films_that_cannot_be_made_are_refused_before_anything_is_written() {
    let folder = animated();
    let before = names(folder.path());
    assert!(
        run(&folder, "render loop.svg --fps 1000 --duration 1000", 1).contains("1000000 frames")
    );
    for flags in
        ["--fps 0", "--duration 1", "--fps 9 --duration 0", "--fps 9 -o a.jpg", "--fps 9 -o a.mp4"]
    {
        run(&folder, &format!("render loop.svg {flags}"), 2);
    }
    assert!(run(&folder, "render a.svg --fps 9 --strict", 1).contains("nothing in it is animated"));
    assert_eq!(names(folder.path()), before);
}

/// Its third second has a value on which the importer fails.
const FAILING: &str = "<svg width='9' height='9'><rect width='9' height='9'/>\
    <set attributeName='width' to='0' begin='2s' dur='1s'/></svg>";

#[test]
#[cfg(target_os = "linux")]
fn a_film_that_fails_on_its_way_into_a_pipe_lacks_its_end() {
    let folder = folder();
    fs::write(folder.path().join("a.svg"), FAILING).unwrap();
    for (name, end) in [("pipe.png", &b"IEND\xaeB`\x82"[..]), ("pipe.gif", b"\0;")] {
        std::os::unix::fs::symlink("/proc/self/fd/1", folder.path().join(name)).unwrap();
        for (flags, is_whole) in [("--duration 2", true), ("--duration 3", false)] {
            let line = format!("render a.svg --fps 2 {flags} -o {name}");
            let output = command(&folder, &line).output().unwrap();
            assert!(output.stdout.len() > 60);
            assert_eq!(
                [output.status.success(), output.stdout.ends_with(end)],
                [is_whole; 2],
                "{line}"
            );
        }
    }
}

#[test]
fn a_seek_that_fails_gives_one_line_with_its_time() {
    let folder = folder();
    fs::write(folder.path().join("a.svg"), FAILING).unwrap();
    let printed = run(&folder, "render a.svg --fps 2", 1);
    assert!(
        printed.starts_with("error: a.svg: at 2.000 s: ") && printed.lines().count() == 1,
        "{printed}"
    );
}

#[test]
fn a_file_cannot_ask_for_hours_of_work() {
    let folder = folder();
    let noise = "<svg width='900' height='900'><filter id='f'><feTurbulence numOctaves='9'>\
        <animate attributeName='baseFrequency' from='.01' to='.9' dur='3000s'/></feTurbulence></filter>\
        <rect width='900' height='900' filter='url(#f)'/></svg>";
    fs::write(folder.path().join("a.svg"), noise).unwrap();
    let printed = run(&folder, "render a.svg --fps 30", 1);
    assert!(printed.contains("90001 frames") && printed.contains("--duration"), "{printed}");
    assert_eq!(names(folder.path()), ["a.svg"]);
    run(&folder, "render a.svg --fps 30 --duration 0.1 -w 90", 0);
}

#[test]
fn lottie_is_known_by_its_content_and_its_still_is_the_middle_frame() {
    let folder = animated();
    fs::copy(folder.path().join("letter.json"), folder.path().join("misnamed.svg")).unwrap();
    let middle = still(&folder, "letter.json --time 1.2");
    assert!(
        middle == still(&folder, "misnamed.svg --strict")
            && middle != still(&folder, "letter.json --time 0")
    );
    run(&folder, "render letter.json -o one.gif", 0);
    run(&folder, "render letter.json --time 1.2 -o other.gif", 0);
    assert!(frames(&folder, "one.gif")[0].buffer() == frames(&folder, "other.gif")[0].buffer());
    assert!(run(&folder, "render letter.json --query-all", 0).contains("sky,0,0,340,170"));
    assert!(run(&folder, "render letter.json --export-id sky", 1).contains("is for SVG"));
}

#[test]
fn each_frame_of_a_webp_is_its_moment() {
    let folder = animated();
    for (input, count) in [("loop.svg", 3), ("letter.json", 7)] {
        run(&folder, &format!("render {input} --fps 3 -o film.webp"), 0);
        let film = frames(&folder, "film.webp");
        assert_eq!(Vec::from_iter(film.iter().map(milliseconds))[..3], [333.0, 334.0, 333.0]);
        assert_eq!(film.len(), count);
        for (frame, number) in film.iter().zip(0..) {
            assert!(
                *frame.buffer()
                    == still(&folder, &format!("{input} --time {}", f64::from(number) / 3.0)),
                "{input}"
            );
        }
    }
}

#[test]
fn numbered_stills_are_each_moment() {
    let folder = animated();
    run(&folder, "render once.svg --fps 2 -o new/at-%03d.png", 0);
    assert_eq!(names(&folder.path().join("new")), ["at-000.png", "at-001.png", "at-002.png"]);
    let second = image::open(folder.path().join("new/at-001.png")).unwrap().into_rgba8();
    assert!(second == still(&folder, "once.svg --time 0.5"));
    run(&folder, "render once.svg --fps 2 -o %d.gif", 2);
    run(&folder, "render once.svg -o 100%d.png", 0);
    assert!(folder.path().join("100%d.png").exists());
}

#[test]
fn a_stream_is_the_numbered_stills_in_a_row() {
    let folder = animated();
    run(&folder, "render letter.json --fps 1 -o %d.png", 0);
    let stills = ["0.png", "1.png"].map(|name| std::fs::read(folder.path().join(name)).unwrap());
    let piped = command(&folder, "render letter.json --fps 1 --stream -o -").output().unwrap();
    assert!(piped.status.success() && piped.stdout == stills.concat());
    for flags in ["-o -", "--fps 1 -o a.gif", "--fps 1 -o %d.png"] {
        run(&folder, &format!("render letter.json --stream {flags}"), 2);
    }
}

#[test]
fn a_batch_makes_films_of_any_kind() {
    let folder = animated();
    run(&folder, "render loop.svg letter.json --fps 1 -o stills/%d.jpg", 0);
    assert_eq!(names(&folder.path().join("stills/letter")), ["0.jpg", "1.jpg"]);
    assert_eq!(names(&folder.path().join("stills/loop")), ["0.jpg"]);
    run(&folder, "render loop.svg letter.json --fps 5 --format webp -o films", 0);
    assert_eq!(
        ["films/loop.webp", "films/letter.webp"].map(|name| frames(&folder, name).len()),
        [5, 12]
    );
    run(&folder, "render loop.svg --format webp -o film.png", 2);
    run(&folder, "render loop.svg letter.json --fps 5 --format jpg", 2);
}
