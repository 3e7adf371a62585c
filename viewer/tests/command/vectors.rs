//! `render` to SVG and PDF.

use std::fs;

use crate::support::*;

const TEXT: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="297mm"><text y="20">Some words</text>
<rect width="9" height="9" filter="blur(1px)"><animate attributeName="x" to="100" dur="2s"/></rect></svg>"#;

fn read(folder: &tempfile::TempDir, name: &str) -> String {
    String::from_utf8_lossy(&fs::read(folder.path().join(name)).unwrap()).into_owned()
}

#[test]
fn a_saved_svg_draws_what_the_flags_would_have() {
    let folder = folder();
    for flags in [
        "-w 100",
        "--export-id dot -z 3",
        "--region 15,2,20,9 --background lime",
        "--export-area-drawing",
    ] {
        for name in ["b.svg", "B.SVGZ"] {
            assert_eq!(run(&folder, &format!("render a.svg -o {name} {flags}"), 0), "");
            run(&folder, &format!("render a.svg -o want.png {flags}"), 0);
            run(&folder, &format!("render {name} -o got.png"), 0);
            let (got, want) = (png(&folder, "got.png"), png(&folder, "want.png"));
            assert_eq!((got.width(), got.height()), (want.width(), want.height()), "{flags}");
            let mut pairs = got.pixels().iter().zip(want.pixels());
            assert!(
                pairs.all(|(a, b)| a
                    .to_rgba8()
                    .iter()
                    .zip(b.to_rgba8())
                    .all(|(a, b)| a.abs_diff(b) <= 8)),
                "{flags}"
            );
        }
    }
    assert!(
        read(&folder, "b.svg").starts_with("<svg") && read(&folder, "B.SVGZ").starts_with('\u{1f}')
    );
}

#[test]
fn time_and_the_form_of_text_apply() {
    let folder = folder();
    fs::write(folder.path().join("t.svg"), TEXT).unwrap();
    run(&folder, "render t.svg -o b.svg --time 1", 0);
    assert!(
        read(&folder, "b.svg").contains("M50 0")
            && read(&folder, "b.svg").contains("aria-label=\"Some words\"")
    );
    run(&folder, "render t.svg -o b.svg --svg-text elements", 0);
    assert!(
        read(&folder, "b.svg").contains(">Some words</text>")
            && !read(&folder, "b.svg").contains("<use")
    );
    assert!(run(&folder, "render t.svg -o b.pdf --svg-text elements", 2).contains("--svg-text"));
    assert!(run(&folder, "render t.svg -o b.pdf --fps 2", 2).contains("--fps"));
}

#[test]
fn a_pdf_has_the_papers_size_at_any_dpi_and_a_note_for_its_pixels() {
    let folder = folder();
    fs::write(folder.path().join("t.svg"), TEXT).unwrap();
    for (line, dpi) in
        [("render t.svg -o b.pdf --strict", 300), ("render t.svg -o b.pdf --dpi 600", 600)]
    {
        let printed = run(&folder, line, 0);
        assert!(
            printed.starts_with("note: t.svg: PDF has no filters")
                && printed.contains(&format!("{dpi} dpi"))
        );
        let file = read(&folder, "b.pdf");
        assert!(file.starts_with("%PDF-") && file.contains("/MediaBox [0 0 595.27"), "{line}");
    }
    assert_eq!(run(&folder, "a.svg c.pdf", 0), "");
    assert!(read(&folder, "c.pdf").starts_with("%PDF-"));
}

#[test]
fn no_input_is_overwritten_and_a_failure_leaves_the_old_file() {
    let folder = folder();
    assert!(run(&folder, "render a.svg -o ./a.svg", 1).contains("overwrite"));
    assert_eq!(read(&folder, "a.svg"), DRAWING);
    fs::write(folder.path().join("b.svg"), "old").unwrap();
    fs::write(
        folder.path().join("t.svg"),
        DRAWING.replace("id=", "style='mix-blend-mode:plus-lighter' id="),
    )
    .unwrap();
    assert!(run(&folder, "render t.svg -o b.svg --strict", 1).contains("Porter-Duff"));
    assert_eq!(read(&folder, "b.svg"), "old");
    assert!(run(&folder, "render t.svg -o b.svg", 0).starts_with("warning: t.svg: SVG has no"));
    assert_eq!(names(folder.path()), ["a.svg", "b.svg", "t.svg"]);
}
