//! The window under sway, which needs no screen here.
//!
//! Without sway the test is skipped, unless `RUNSLICE_REQUIRE_WINDOW` is set.

#![cfg(all(target_os = "linux", feature = "window"))]

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const SPINNER: &str = "<svg width='90' height='90'><rect width='9' height='9'>\
    <animate attributeName='x' to='80' dur='1s' repeatCount='indefinite'/></rect></svg>";

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// It logs each of its requests in `NAME.log`.
fn view(folder: &Path, name: &str) -> Running {
    fs::write(folder.join(name), SPINNER).unwrap();
    let mut viewer = Command::new(env!("CARGO_BIN_EXE_runslice"));
    viewer.args(["view", name]).current_dir(folder).env("XDG_RUNTIME_DIR", folder);
    viewer.env("WAYLAND_DISPLAY", "wayland-1").env("WAYLAND_DEBUG", "1").env_remove("DISPLAY");
    Running(
        viewer.stderr(File::create(folder.join(format!("{name}.log"))).unwrap()).spawn().unwrap(),
    )
}

fn frames(folder: &Path, name: &str) -> usize {
    fs::read_to_string(folder.join(format!("{name}.log"))).unwrap().matches(".attach(").count()
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(20));
    }
}

fn start_sway(folder: &Path) -> Option<Running> {
    const NOBODY: u32 = 65534;
    fs::write(folder.join("config"), "xwayland disable\nswaybg_command -\n").unwrap();
    let mut sway = Command::new("sway");
    sway.args(["--config", "config"]).current_dir(folder).stderr(Stdio::null());
    sway.env("XDG_RUNTIME_DIR", folder).env("SWAYSOCK", folder.join("control"));
    sway.env("WLR_BACKENDS", "headless").env("WLR_RENDERER", "pixman");
    // It is a program for an ordinary user.
    if folder.metadata().unwrap().uid() == 0 {
        chown(folder, Some(NOBODY), Some(NOBODY)).unwrap();
        sway.uid(NOBODY).gid(NOBODY);
    }
    let sway = Running(sway.spawn().ok()?);
    wait_until(|| ["wayland-1", "control"].iter().all(|name| folder.join(name).exists()));
    Some(sway)
}

#[test]
fn an_animation_rests_while_its_workspace_is_hidden() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let Some(_sway) = start_sway(folder) else {
        return assert!(std::env::var_os("RUNSLICE_REQUIRE_WINDOW").is_none(), "sway is required");
    };
    let show_workspace = |number: &str| {
        let mut message = Command::new("swaymsg");
        message.args(["--quiet", "--socket", "control", "workspace", number]).current_dir(folder);
        assert!(message.status().unwrap().success());
    };
    let play = |name: &str, count: usize| {
        let before = frames(folder, name);
        wait_until(|| frames(folder, name) >= before + count);
    };

    let _first = view(folder, "first.svg");
    play("first.svg", 20);
    show_workspace("2");
    let _second = view(folder, "second.svg");
    play("second.svg", 20);
    let when_hidden = frames(folder, "first.svg");
    play("second.svg", 30);
    assert_eq!(frames(folder, "first.svg"), when_hidden);
    show_workspace("1");
    play("first.svg", 20);
}
