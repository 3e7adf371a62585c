//! Every command line of every release still does what it did. Each has a file in `releases/`.

use std::fs;
use std::path::Path;

use image::ImageFormat;

use crate::films::frames;
use crate::support::*;

const LOOP: &str = "<svg width='9' height='9'><rect width='4' height='4'>\
    <animate attributeName='x' to='5' dur='1s' repeatCount='indefinite'/></rect></svg>";

#[test]
fn released_command_lines_keep_their_status_and_their_output() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases");
    let mut count = 0;
    for release in names(&releases) {
        let cases = fs::read_to_string(releases.join(&release)).unwrap();
        for case in cases.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            check(case, &format!("{release}: {case}"));
            count += 1;
        }
    }
    assert!(count > 100);
}

fn check(case: &str, label: &str) {
    let folder = folder();
    fs::write(folder.path().join("b.svg"), DRAWING).unwrap();
    fs::write(folder.path().join("broken.svg"), "<svg><g></svg>").unwrap();
    fs::write(
        folder.path().join("gap.svg"),
        "<svg width='9' height='9'><path d='M0 0H4.5V9H0zM4.5 0V9H9V0z'/></svg>",
    )
    .unwrap();
    fs::write(folder.path().join("loop.svg"), LOOP).unwrap();
    fs::write(folder.path().join("a.css"), "rect { fill: lime }").unwrap();
    fs::write(folder.path().join("a.ttf"), epaint_default_fonts::HACK_REGULAR).unwrap();

    let mut fields = case.split(" | ");
    let (status, line) = (fields.next().unwrap().parse().ok(), fields.next().unwrap());
    let mut command = command(&folder, line);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    // Elsewhere a window would open whatever the environment.
    if line.starts_with("view") && status == Some(1) && !cfg!(target_os = "linux") {
        return;
    }
    let output =
        command.stdin(fs::File::open(folder.path().join("a.svg")).unwrap()).output().unwrap();
    assert_eq!(
        output.status.code(),
        status,
        "{label}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let printed = String::from_utf8_lossy(&output.stdout).replace([' ', '\n'], "");
    for expected in fields {
        match Vec::from_iter(expected.split(' '))[..] {
            ["writes", name, size] => {
                let picture = png(&folder, name);
                assert_eq!(format!("{}x{}", picture.width(), picture.height()), size, "{label}");
                let format = image::guess_format(&fs::read(folder.path().join(name)).unwrap());
                assert_eq!(format.ok(), ImageFormat::from_path(name).ok(), "{label}");
            }
            ["frames", name, count] => {
                assert_eq!(frames(&folder, name).len().to_string(), count, "{label}");
            }
            _ => assert!(printed.contains(expected), "{label}\n{printed}"),
        }
    }
}
