//! The arguments that resvg takes, which `render` takes too.

use std::fs;

use crate::support::*;

#[test]
fn sizes_follow_resvgs_rules() {
    let folder = folder();
    for (flags, size) in [
        ("--quiet", (40, 20)),
        ("-w 101", (101, 51)),
        ("-h 7 -z 9", (14, 7)),
        ("-z 9 -w 100 -h 10", (20, 10)),
        ("--zoom 0.33", (14, 7)),
        ("--export-area-drawing -z 2", (70, 40)),
        ("--export-id dot", (10, 10)),
        ("--export-id dot --export-area-page", (40, 20)),
    ] {
        for line in [format!("{flags} a.svg b.png"), format!("a.svg b.png {flags}")] {
            run(&folder, &line, 0);
            let picture = png(&folder, "b.png");
            assert_eq!((picture.width(), picture.height()), size, "{line}");
        }
    }
    let page = png(&folder, "b.png");
    assert_eq!([pixel(&page, 1, 1), pixel(&page, 30, 10)], [[0; 4], [0, 0, 255, 255]]);
}

#[test]
fn c_writes_to_standard_output() {
    let folder = folder();
    run(&folder, "a.svg b.png", 0);
    for line in ["a.svg -c", "- -c", "render a.svg -c"] {
        let input = fs::File::open(folder.path().join("a.svg")).unwrap();
        let output = command(&folder, line).stdin(input).output().unwrap();
        assert!(output.stdout == fs::read(folder.path().join("b.png")).unwrap(), "{line}");
    }
}

#[test]
fn no_drawing_is_overwritten_and_an_output_is_required() {
    let folder = folder();
    fs::write(folder.path().join("b.svg"), DRAWING).unwrap();
    for line in ["a.svg b.svg", "a.svg", "a.svg b.png -c", "a.svg --query-all --query-bbox"] {
        run(&folder, line, 2);
    }
    assert_eq!(fs::read_to_string(folder.path().join("b.svg")).unwrap(), DRAWING);
}

#[test]
fn queries_print_and_write_nothing() {
    let folder = folder();
    fs::write(folder.path().join("hack.ttf"), epaint_default_fonts::HACK_REGULAR).unwrap();
    for form in ["", "render "] {
        assert_eq!(run(&folder, &format!("{form}--query-all a.svg"), 0), "dot,25,5,10,10\n");
        assert_eq!(run(&folder, &format!("{form}--query-bbox a.svg"), 0), "0,0,35,20\n");
        let fonts = run(
            &folder,
            &format!("{form}--list-fonts --skip-system-fonts --use-font-file hack.ttf"),
            0,
        );
        let face = "hack.ttf: 'Hack (English, United States)', 0, Normal, 400, Normal\n";
        assert!(
            fonts.starts_with("serif: Hack\nsans-serif: Hack\n") && fonts.ends_with(face),
            "{fonts}"
        );
    }
    assert_eq!(names(folder.path()), ["a.svg", "hack.ttf"]);
}

#[test]
fn each_default_flag_does_what_its_attribute_does() {
    let folder = folder();
    run(&folder, "a.svg tile.png -w 4", 0);
    let picture = |attribute: &str, flags: &str| {
        let body = "<circle cx='9' cy='9' r='7'/><text y='38'>Rs</text><image href='tile.png' x='20' width='20'/>";
        let file = format!("<svg width='40' height='40' {attribute}>{body}</svg>");
        fs::write(folder.path().join("b.svg"), file).unwrap();
        command(&folder, &format!("b.svg -c --skip-system-fonts{flags}")).output().unwrap().stdout
    };
    for (name, value) in [
        ("font-size", "20"),
        ("shape-rendering", "crispEdges"),
        ("text-rendering", "optimizeSpeed"),
        ("image-rendering", "optimizeSpeed"),
        ("image-rendering", "smooth"),
    ] {
        let flagged = picture("", &format!(" --{name} {value}"));
        assert!(flagged == picture(&format!("style='{name}:{value}'"), ""), "{name}");
        assert!(flagged != picture("", ""), "{name}");
    }
}

#[test]
fn width_and_height_are_the_window_of_a_drawing_in_percent() {
    let folder = folder();
    let file = "<svg width='100%' height='100%'><rect width='10' height='50%'/></svg>";
    fs::write(folder.path().join("b.svg"), file).unwrap();
    run(&folder, "b.svg b.png -w 300 -h 80", 0);
    let picture = png(&folder, "b.png");
    let lit = picture.pixels().iter().filter(|pixel| pixel.alpha() == 255).count();
    assert_eq!((picture.width(), picture.height(), lit), (300, 80, 400));
}
