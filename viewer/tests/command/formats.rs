//! JPEG and WebP, chosen by the output's extension, and grey PNG.

use std::fs;

use crate::support::*;

#[track_caller]
fn assert_near(found: [u8; 4], expected: [u8; 4]) {
    // What quantization leaves of a flat colour at the default quality.
    assert!(found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 3), "{found:?}");
}

#[test]
fn extension_picks_the_format_in_both_forms() {
    let folder = folder();
    for (name, start) in [
        ("a.jpg", &b"\xff\xd8\xff"[..]),
        ("b.JPEG", b"\xff\xd8\xff"),
        ("a.webp", b"RIFF"),
        ("b.WebP", b"RIFF"),
        ("a.jpg.out", b"\x89PNG"),
    ] {
        for line in [format!("render a.svg -o {name}"), format!("a.svg {name}")] {
            run(&folder, &line, 0);
            assert!(fs::read(folder.path().join(name)).unwrap().starts_with(start), "{line}");
            assert_eq!(png(&folder, name).width(), 40);
            fs::remove_file(folder.path().join(name)).unwrap();
        }
    }
}

#[test]
fn webp_has_the_pixels_of_the_png() {
    let folder = folder();
    for flags in ["-z 3.3", "--background #0f08 --region 3,4,30,9", "--backend reference"] {
        run(&folder, &format!("render a.svg -o a.png {flags}"), 0);
        run(&folder, &format!("render a.svg -o a.webp {flags}"), 0);
        assert!(png(&folder, "a.webp").pixels() == png(&folder, "a.png").pixels(), "{flags}");
    }
}

#[test]
fn jpeg_lies_over_white() {
    let folder = folder();
    for (flags, corner) in [
        ("--quiet", [255, 255, 255, 255]),
        ("--background transparent", [255, 255, 255, 255]),
        ("--background #00f8", [119, 119, 255, 255]),
        ("--background black", [0, 0, 0, 255]),
    ] {
        run(&folder, &format!("render a.svg -z 4 -o a.jpg {flags}"), 0);
        let picture = png(&folder, "a.jpg");
        assert_near(pixel(&picture, 158, 1), corner);
        assert_near(pixel(&picture, 30, 30), [255, 0, 0, 255]);
    }
}

#[test]
fn quality_and_dpi_reach_the_jpeg() {
    let folder = folder();
    let files = ["--quality 10", "--dpi 300", "--quality 100"].map(|flags| {
        run(&folder, &format!("a.svg a.jpg -z 4 {flags}"), 0);
        fs::read(folder.path().join("a.jpg")).unwrap()
    });
    assert!(files[0].len() < files[1].len() && files[1].len() < files[2].len());
    // JFIF's unit, and the two densities.
    assert_eq!(files[1][13..18], [1, 1, 44, 1, 44]);
}

#[test]
fn what_a_format_cannot_do_is_refused() {
    let folder = folder();
    for (line, status, message) in [
        ("render a.svg --quality 80", 2, "ends in .jpg or .jpeg"),
        ("a.svg a.webp --quality 80", 2, "ends in .jpg or .jpeg"),
        ("a.svg a.jpg --quality 0", 2, "1..=100"),
        ("a.svg a.jpg --quality 101", 2, "1..=100"),
        ("render a.svg a.svg -o all.jpg", 2, "is a folder"),
        ("a.svg a.webp --region 0,0,16384,1", 1, "WebP's limit of 16383"),
        ("a.svg a.jpg --region 0,0,1,65501", 1, "JPEG's limit of 65500"),
        ("a.svg a.jpg -w 60000", 1, "limit"),
    ] {
        assert!(run(&folder, line, status).contains(message), "{line}");
        assert_eq!(names(folder.path()), ["a.svg"]);
    }
    run(&folder, "a.svg a.webp --region 0,0,16383,1", 0);
    run(&folder, "a.svg a.jpg --region 0,0,1,65500", 0);
}

#[test]
fn a_gray_png_has_the_depth_that_was_asked_for_and_lies_over_white() {
    let folder = folder();
    let svg = r##"<svg width="37" height="16"><rect width="8" height="16"/><rect x="8" width="16" height="16" fill="#999"/></svg>"##;
    fs::write(folder.path().join("g.svg"), svg).unwrap();
    for (bits, nearest) in [(1, 255), (2, 170), (4, 153), (8, 153)] {
        for backend in ["software", "reference"] {
            run(&folder, &format!("render g.svg --gray {bits} --backend {backend}"), 0);
            assert_eq!(fs::read(folder.path().join("g.png")).unwrap()[24..26], [bits, 0]);
            let plain = png(&folder, "g.png");
            assert_eq!([7, 8, 36].map(|x| pixel(&plain, x, 3)[0]), [0, nearest, 255]);
        }

        run(&folder, &format!("render g.svg --gray {bits} --dither"), 0);
        let whole = png(&folder, "g.png");
        let sum: u32 = (0..64).map(|at| u32::from(pixel(&whole, 8 + at % 8, at / 8)[0])).sum();
        assert!(sum.abs_diff(64 * 0x99) <= 128, "{bits}: {sum}");
        run(&folder, &format!("render g.svg --gray {bits} --dither --region 5,3,30,9"), 0);
        let part = png(&folder, "g.png");
        assert!((0..270).all(|at| pixel(&part, at % 30, at / 30) == pixel(&whole, 5 + at % 30, 3 + at / 30)));
    }
    for flags in
        ["--gray 3", "--dither", "--gray 1 -o g.jpg", "--gray 1 -o g.pdf", "--gray 1 --fps 5"]
    {
        run(&folder, &format!("render g.svg {flags}"), 2);
    }
}

#[test]
fn hinting_puts_the_baseline_of_svg_text_on_a_pixel() {
    let folder = folder();
    let with_baseline = |y: f64, hinting: &str| {
        let text = format!("<text x='2' y='{y}' font-size='12'>Elf</text>");
        fs::write(folder.path().join("t.svg"), format!("<svg width='30' height='20'>{text}</svg>"))
            .unwrap();
        run(&folder, &format!("render t.svg --hinting {hinting}"), 0);
        fs::read(folder.path().join("t.png")).unwrap()
    };
    assert!(with_baseline(14.0, "none") != with_baseline(14.3, "none"));
    assert!(with_baseline(14.0, "light") == with_baseline(14.3, "light"));
    assert!(with_baseline(14.0, "full") == with_baseline(14.3, "full"));
    let full = png(&folder, "t.png");
    assert!((0..600).all(|at| matches!(pixel(&full, at % 30, at / 30)[3], 0 | 255)));
}
