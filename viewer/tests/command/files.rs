//! What becomes of files, links and descriptors, also on a failure or a signal.

use std::fs;
use std::io::{Read, Seek};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

use tempfile::TempDir;

use crate::support::*;

/// The command, run by a shell after `setup`.
fn after(setup: &str, folder: &TempDir, line: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup}; exec \"$0\" {line}"), env!("CARGO_BIN_EXE_runslice")]);
    shell.current_dir(folder.path());
    shell
}

/// Starts a long render over an old `a.png`, and waits until it is writing.
fn start_long_render(setup: &str, flags: &str) -> (TempDir, Child) {
    let folder = folder();
    fs::write(folder.path().join("a.png"), "old").unwrap();
    let mut child = after(setup, &folder, &format!("render a.svg {flags}")).spawn().unwrap();
    while drafts(&folder, &child).is_empty() {
        assert!(child.try_wait().unwrap().is_none());
    }
    (folder, child)
}

/// The files that it is writing: hidden ones, and on Linux those with no name.
fn drafts(folder: &TempDir, child: &Child) -> Vec<PathBuf> {
    let entries =
        |folder: &Path| Vec::from_iter(fs::read_dir(folder).into_iter().flatten().flatten());
    let open = entries(format!("/proc/{}/fd", child.id()).as_ref()).into_iter().map(|it| it.path());
    let unnamed =
        open.filter(|path| fs::metadata(path).is_ok_and(|it| it.is_file() && it.nlink() == 0));
    let named = entries(folder.path()).into_iter();
    let hidden = named.filter(|it| it.file_name().to_string_lossy().starts_with('.'));
    let is_ours =
        |path: &PathBuf| fs::read_link(path).is_ok_and(|it| it.starts_with(folder.path()));
    unnamed.filter(is_ours).chain(hidden.map(|it| it.path())).collect()
}

fn signal(child: &Child, name: &str) {
    Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap();
}

#[track_caller]
fn assert_untouched(folder: &TempDir) {
    assert_eq!(names(folder.path()), ["a.png", "a.svg"]);
    assert_eq!(fs::read(folder.path().join("a.png")).unwrap(), b"old");
}

#[test]
fn a_failure_leaves_the_old_file_and_no_litter() {
    let folder = folder();
    fs::write(folder.path().join("a.png"), "old").unwrap();
    assert!(run(&folder, "render a.svg -w 150000", 1).contains("2147483648 output pixels"));
    for width in [1000, 3000] {
        let full =
            after("ulimit -f 1", &folder, &format!("render a.svg -w {width}")).output().unwrap();
        assert!(
            String::from_utf8_lossy(&full.stderr).contains("cannot write a.png: File too large")
        );
    }
    assert_untouched(&folder);
}

#[test]
fn an_output_without_its_flag_is_refused_before_anything_is_written() {
    let folder = folder();
    run(&folder, "render a.svg -o old.png", 0);
    fs::write(folder.path().join("a.png"), "old").unwrap();
    for output in ["new.png", "old.png", "new", "."] {
        let printed = run(&folder, &format!("render a.svg {output}"), 2);
        assert!(printed.contains(&format!("`runslice render a.svg -o {output}`")), "{printed}");
    }
    fs::remove_file(folder.path().join("old.png")).unwrap();
    assert_untouched(&folder);
}

#[test]
fn a_signal_ends_it_as_that_signal_does_and_leaves_no_litter() {
    for (name, code, number) in [("INT", Some(130), None), ("TERM", None, Some(15))] {
        let (folder, mut child) = start_long_render("true", "-w 60000");
        // A shell starts its background jobs with SIGINT ignored, and then so is ours.
        let can_be_signalled =
            Command::new("sh").args(["-c", &format!("kill -{name} $$")]).status();
        if can_be_signalled.unwrap().success() {
            child.kill().and_then(|()| child.wait()).unwrap();
            continue;
        }
        signal(&child, name);
        let status = child.wait().unwrap();
        assert_eq!((status.code(), status.signal()), (code, number));
        assert_untouched(&folder);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_ends_a_small_picture_before_it_has_a_file() {
    let folder = folder();
    let noise = "<rect width='40' height='20' filter='url(#noise)'/>".repeat(3);
    let filter = "<filter id='noise'><feTurbulence baseFrequency='3' numOctaves='8'/></filter>";
    fs::write(
        folder.path().join("a.svg"),
        DRAWING.replace("<rect", &format!("{filter}{noise}<rect")),
    )
    .unwrap();
    fs::write(folder.path().join("a.png"), "old").unwrap();
    let mut child = command(&folder, "render a.svg -w 2000 --compression small").spawn().unwrap();
    let is_drawing = |status: String| {
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() >> (15 - 1) & 1 == 1
    };
    while !is_drawing(fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap()) {
        assert!(child.try_wait().unwrap().is_none());
    }
    signal(&child, "TERM");
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_untouched(&folder);
}

#[test]
#[cfg(target_os = "linux")]
fn even_a_kill_leaves_no_litter() {
    let (folder, mut child) = start_long_render("true", "-w 60000");
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_untouched(&folder);
    for limit in ["ulimit -t 1", "ulimit -S -t 1"] {
        let setup = format!("ulimit -c 0; {limit}");
        let (folder, mut child) = start_long_render(&setup, "-w 60000 --compression small");
        assert!(child.wait().unwrap().signal().is_some());
        assert_untouched(&folder);
    }
}

#[test]
fn an_ignored_hang_up_does_not_stop_it() {
    let (folder, mut child) = start_long_render("trap '' HUP", "-w 16000");
    signal(&child, "HUP");
    assert!(child.wait().unwrap().success());
    assert!(fs::read(folder.path().join("a.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn links_are_written_through() {
    let folder = folder();
    fs::create_dir(folder.path().join("far")).unwrap();
    for (target, link) in [("far/next", "out.png"), ("real.png", "far/next"), ("ring", "ring")] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    for width in [30, 50] {
        run(&folder, &format!("render a.svg -o out.png -w {width}"), 0);
        assert_eq!(png(&folder, "far/real.png").width(), width);
    }
    run(&folder, "render a.svg -o ring", 1);
    assert!(
        ["out.png", "far/next", "ring"].iter().all(|link| folder.path().join(link).is_symlink())
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_link_to_a_descriptor_reaches_whoever_holds_it() {
    for (descriptor, is_named) in [(1, false), (1, true), (2, false), (2, true)] {
        let folder = folder();
        symlink(format!("/proc/self/fd/{descriptor}"), folder.path().join("out.png")).unwrap();
        let held = folder.path().join("held");
        let mut file =
            fs::File::options().read(true).write(true).create_new(true).open(&held).unwrap();
        if !is_named {
            fs::remove_file(held).unwrap();
        }
        let (mut command, mut bytes) = (command(&folder, "render a.svg -o out.png"), Vec::new());
        command.stdout(file.try_clone().unwrap()).stderr(file.try_clone().unwrap());
        assert!(command.status().unwrap().success() && folder.path().join("out.png").is_symlink());
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
        assert!(bytes.starts_with(b"\x89PNG") && bytes.ends_with(b"IEND\xaeB`\x82"));
    }
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = folder();
    fs::write(folder.path().join("a.png"), "old").unwrap();
    fs::set_permissions(folder.path().join("a.png"), fs::Permissions::from_mode(0o444)).unwrap();
    assert!(run(&folder, "render a.svg", 1).contains("cannot write a.png: it is read-only"));
    assert_untouched(&folder);
}

#[test]
fn a_linked_input_has_its_images_beside_its_target() {
    let folder = folder();
    fs::create_dir(folder.path().join("far")).unwrap();
    fs::rename(folder.path().join("a.svg"), folder.path().join("far/a.svg")).unwrap();
    let outer = "<svg width='40' height='20'><image href='a.svg'/></svg>";
    fs::write(folder.path().join("far/b.svg"), outer).unwrap();
    symlink("far/b.svg", folder.path().join("b.svg")).unwrap();
    run(&folder, "render b.svg --strict", 0);
    assert_eq!(pixel(&png(&folder, "b.png"), 1, 1), [255, 0, 0, 255]);
}

#[test]
#[cfg(target_os = "linux")]
fn only_the_threads_asked_for_are_started() {
    for threads in [1, 3, 8, 32] {
        let flags = format!("-w 60000 --threads {threads}");
        let (folder, mut child) = start_long_render("export RAYON_NUM_THREADS=64", &flags);
        let is_begun = |draft: &PathBuf| fs::metadata(draft).unwrap().len() > 9999;
        while !drafts(&folder, &child).iter().any(is_begun) {}
        let running = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(running, threads + 1, "with the one that sleeps until a signal comes");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn any_number_of_threads_writes_the_same_files_even_if_they_are_refused() {
    let folder = folder();
    let using = DRAWING.replace("</svg>", "<use href='#dot' x='5' y='5'/></svg>");
    fs::write(folder.path().join("b.svg"), using).unwrap();
    let files = |setup: &str, threads: u32| {
        for inputs in ["a.svg b.svg", "b.svg"] {
            let line = format!("render {inputs} -w 1500 --threads {threads}");
            assert!(after(setup, &folder, &line).status().unwrap().success(), "{setup}; {line}");
        }
        ["a.png", "b.png"].map(|name| fs::read(folder.path().join(name)).unwrap())
    };
    let alone = files("true", 1);
    assert!([3, 8, 32].into_iter().all(|threads| files("true", threads) == alone));
    // That leaves no room for so many stacks.
    assert!(files("ulimit -v 120000", 200) == alone);
}

#[test]
#[cfg(target_os = "linux")]
fn a_picture_that_finds_no_memory_is_an_error() {
    let folder = folder();
    fs::write(folder.path().join("a.png"), "old").unwrap();
    for line in [
        "render a.svg -w 16000 -o b.jpg",
        "render a.svg -w 16000 -o b.webp",
        "render a.svg -w 11000 -o b.webp",
        "render a.svg -w 11000 -o b.gif",
        "render a.svg -w 11000 --fps 1",
        "render a.svg -w 11000 --backend reference",
        "diff a.svg -w 8000 -o b.png",
    ] {
        let output = after("ulimit -v 400000", &folder, line).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && printed.contains("not enough memory"),
            "{line}: {printed}"
        );
    }
    assert_untouched(&folder);
    assert!(
        after("ulimit -v 400000", &folder, "render a.svg -w 2000 -o b.webp")
            .status()
            .unwrap()
            .success()
    );
}
