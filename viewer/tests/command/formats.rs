//! JPEG and WebP, chosen by the output's extension.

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
