//! The command as a user runs it.

#[cfg(unix)]
mod files;
mod films;
#[cfg(target_os = "linux")]
mod fontconfig;
mod formats;
mod releases;
mod resvg_form;
mod support;
mod vectors;

use std::fs;
use std::io::{Read, Write};
use std::process::Stdio;

use crate::support::*;

#[test]
fn flags_set_the_size_and_the_part_shown() {
    let folder = folder();
    for (flags, size) in [
        ("--quiet", (40, 20)),
        ("-w 100", (100, 50)),
        ("-h 7", (14, 7)),
        ("-w 100 -h 10", (20, 10)),
        ("-z 0.33", (14, 7)),
        ("--export-id dot -z 3", (30, 30)),
    ] {
        run(&folder, &format!("render a.svg {flags}"), 0);
        assert_eq!(
            (png(&folder, "a.png").width(), png(&folder, "a.png").height()),
            size,
            "{flags}"
        );
    }
    assert_eq!(
        [pixel(&png(&folder, "a.png"), 15, 15), pixel(&png(&folder, "a.png"), 0, 0)],
        [[0, 0, 255, 255], [0; 4]]
    );
    fs::write(folder.path().join("a.css"), "rect { fill: lime }").unwrap();
    for backend in ["software", "reference"] {
        run(
            &folder,
            &format!("render a.svg --background black --stylesheet a.css --backend {backend}"),
            0,
        );
        assert_eq!(
            [pixel(&png(&folder, "a.png"), 1, 1), pixel(&png(&folder, "a.png"), 39, 0)],
            [[0, 255, 0, 255], [0, 0, 0, 255]]
        );
    }
}

#[test]
fn regions_from_separate_runs_join_byte_for_byte() {
    let folder = folder();
    for mode in ["none", "area", "seamless"] {
        run(&folder, &format!("render a.svg -w 333 --antialias {mode}"), 0);
        run(
            &folder,
            &format!(
                "render a.svg -w 333 --antialias {mode} --region 150,31,120,77 --simd scalar --threads 1 -o part.png"
            ),
            0,
        );
        let (whole, part) = (png(&folder, "a.png"), png(&folder, "part.png"));
        assert!(
            (0..77).all(|y| (0..120).all(|x| pixel(&part, x, y) == pixel(&whole, 150 + x, 31 + y)))
        );
    }
}

#[test]
fn a_batch_goes_on_past_bad_files_and_overwrites_nothing_twice() {
    let folder = folder();
    fs::create_dir(folder.path().join("more")).unwrap();
    for (name, content) in [
        ("more/a.svg", DRAWING),
        ("Ünï 図.SVG", DRAWING),
        ("broken.svg", "<svg>\n<g></svg>"),
        ("drawing.png", DRAWING),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let output = command(&folder, "render broken.svg missing.svg a.svg more/a.svg -o out")
        .arg("Ünï 図.SVG")
        .output()
        .unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        (output.status.code(), names(&folder.path().join("out"))),
        (Some(1), vec!["a.png".to_owned(), "Ünï 図.png".to_owned()])
    );
    assert!(
        [
            "broken.svg: line 2, column 4: ",
            "missing.svg: ",
            "more/a.svg: its picture would replace"
        ]
        .iter()
        .all(|part| errors.contains(part)),
        "{errors}"
    );

    assert!(run(&folder, "render drawing.png", 1).contains("would overwrite the input"));
    assert!(run(&folder, "render a.svg -o more/../a.svg", 1).contains("would overwrite the input"));
    assert!(run(&folder, "render out/a.png", 1).contains("this is a PNG image"));
    assert_eq!(fs::read_to_string(folder.path().join("a.svg")).unwrap(), DRAWING);
}

#[test]
fn bad_usage_is_status_two() {
    let folder = folder();
    for line in [
        "render",
        "render a.svg -w 0",
        "render a.svg -z NaN",
        "render a.svg --region 1,2,3",
        "render a.svg a.svg -o x.png",
        "render - -o new/",
        "rendr a.svg",
        "trace 0,0",
        "trace 0.5,0 3,3 --algorithm midpoint",
    ] {
        run(&folder, line, 2);
    }
    assert_eq!(names(folder.path()), ["a.svg"]);
    assert!(
        run(&folder, "render --help", 0).contains("Examples:")
            && run(&folder, "completions bash", 0).contains("--export-id")
    );
}

#[test]
fn pipes_work_and_a_closed_one_is_no_panic() {
    let folder = folder();
    let mut child = command(&folder, "render - -w 8000")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(DRAWING.as_bytes()).unwrap();
    let mut start = [0; 4];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&start, output.status.code(), output.stderr), (b"\x89PNG", Some(0), vec![]));
}

#[test]
fn warnings_name_the_file_and_carry_no_control_characters() {
    let folder = folder();
    fs::write(folder.path().join("t.svg"), "<svg width='9' height='9'><text y='8' font-family='X&#x9b;2J'>a</text><rect fill='&#x9b;31m'/></svg>").unwrap();
    let printed = run(&folder, "render t.svg --skip-system-fonts", 0);
    assert!(
        printed.lines().count() >= 2
            && printed.lines().all(
                |line| line.starts_with("warning: t.svg: ") && !line.contains(char::is_control)
            ),
        "{printed}"
    );
    assert!(png(&folder, "t.png").pixels().iter().any(|pixel| pixel.alpha() > 0));
    assert_eq!(run(&folder, "render t.svg --skip-system-fonts --quiet", 0), "");
}

#[test]
fn strict_makes_a_warning_a_failure_and_writes_nothing() {
    let folder = folder();
    fs::write(folder.path().join("b.svg"), "<svg width='9' height='9'>\n<use href='#a'/></svg>")
        .unwrap();
    for flags in ["--strict", "--strict --quiet", "--strict -o out/"] {
        assert!(run(&folder, &format!("render b.svg {flags}"), 1).contains("(line 2)"));
    }
    assert_eq!(names(folder.path()), ["a.svg", "b.svg"]);
    run(&folder, "render a.svg b.svg --strict", 1);
    assert_eq!(names(folder.path()), ["a.png", "a.svg", "b.svg"]);
}

#[test]
fn diff_fails_past_its_threshold() {
    let folder = folder();
    assert!(run(&folder, "diff a.svg -o sheet.png --threshold 0", 0).contains("0 are wrong"));
    assert!(png(&folder, "sheet.png").width() > 120);
    // Opposite windings cancel within a pixel in area mode, and not in tiny-skia.
    fs::write(
        folder.path().join("gap.svg"),
        "<svg width='9' height='9'><path d='M0 0H4.5V9H0zM4.5 0V9H9V0z'/></svg>",
    )
    .unwrap();
    run(&folder, "diff gap.svg --antialias seamless", 0);
    assert!(run(&folder, "diff gap.svg", 1).contains("past the threshold"));
}

#[test]
fn trace_prints_each_step() {
    let folder = folder();
    let json =
        |line: &str| run(&folder, &format!("trace {line} --json"), 0).replace([' ', '\n', '"'], "");
    assert_eq!(
        json("0,0 5,3 --algorithm floor"),
        "[{x:0,y:0,error:-2},{x:1,y:0,error:1},{x:2,y:1,error:-1},{x:3,y:1,error:2},{x:4,y:2,error:0}]"
    );
    assert_eq!(json("3,3 3,3 --algorithm floor"), "[]");
    for algorithm in ["hairline", "midpoint", "run-slice", "floor", "column-entry", "row-entry"] {
        assert!(
            run(&folder, &format!("trace -2,-1 -7,-3 --algorithm {algorithm} -o line.png"), 0)
                .contains(" #")
        );
        assert!(
            json(&format!("-2,-1 -7,-3 --algorithm {algorithm}")).starts_with("[{x:-")
                && png(&folder, "line.png").width() > 200
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn view_without_a_display_points_to_render() {
    let output = command(&folder(), "view")
        .env_remove("DISPLAY")
        .env("WAYLAND_DISPLAY", "gone")
        .current_dir("/")
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8(output.stderr).unwrap().contains("`runslice render`")
    );
}

#[test]
fn with_no_fonts_it_says_how_to_add_some() {
    let folder = folder();
    fs::write(folder.path().join("a.svg"), "<svg width='9' height='9'><text y='8'>a</text></svg>")
        .unwrap();
    assert!(run(&folder, "render a.svg --skip-system-fonts", 0).contains("--use-fonts-dir"));
}

#[test]
#[cfg(all(target_os = "linux", target_pointer_width = "64", target_endian = "little"))]
fn it_is_placed_at_random_and_its_pointers_are_read_only() {
    const POSITION_INDEPENDENT: usize = 3;
    const DYNAMIC: usize = 2;
    const READ_ONLY_AFTER_START: usize = 0x6474_e552;
    const FLAGS: usize = 30;
    const BIND_NOW: usize = 8;
    let elf = fs::read(env!("CARGO_BIN_EXE_runslice")).unwrap();
    let number = |at: usize, size: usize| {
        elf[at..at + size].iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))
    };
    assert_eq!(number(16, 2), POSITION_INDEPENDENT);
    let headers = (0..number(56, 2)).map(|index| number(32, 8) + index * number(54, 2));
    let segment = |kind| headers.clone().find(|&at| number(at, 4) == kind);
    assert!(segment(READ_ONLY_AFTER_START).is_some());
    let dynamic = segment(DYNAMIC).unwrap();
    let start = number(dynamic + 8, 8);
    let mut entries = (start..start + number(dynamic + 32, 8)).step_by(16);
    assert!(entries.any(|at| number(at, 8) == FLAGS && number(at + 8, 8) & BIND_NOW != 0));
}
