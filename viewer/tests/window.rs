//! Drives the real window under Xvfb with xdotool, and compares its pixels with `runslice render`.
//!
//! Without those two the test is skipped, unless `RUNSLICE_REQUIRE_WINDOW` is set.

mod desktop;

use std::fs;
use std::time::Duration;

use runslice::{Image, Limits};

use crate::desktop::{Desktop, Running, wait_until};

const RUNSLICE: &str = env!("CARGO_BIN_EXE_runslice");
const STATUS_HEIGHT: usize = 24;

/// 160 × 120, so that it fills a 4:3 window at a scale that `--zoom` can name.
fn drawing(color: &str) -> String {
    let shapes = format!(
        "<circle id='disc' cx='60' cy='50' r='33.3' fill='{color}' stroke='navy'/><path d='M5 110Q90 -40 150 100' fill='none' stroke='#000' stroke-width='.2'/>"
    );
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='160' height='120'>{shapes}</svg>")
}

impl Desktop {
    /// Opens `art.svg`, and returns the window's id too.
    fn view(&self) -> (Running, String) {
        let viewer = Running(self.command(RUNSLICE, "view art.svg").spawn().unwrap());
        let window = || self.xdotool("search --onlyvisible --name art.svg");
        wait_until("a window with the file's name", || !window().is_empty());
        (viewer, window())
    }

    fn decode(&self, name: &str) -> Vec<[u8; 3]> {
        let image =
            Image::decode(&fs::read(self.folder.path().join(name)).unwrap(), &Limits::default())
                .unwrap();
        image.pixels().iter().map(|pixel| pixel.to_rgba8()).map(|[r, g, b, _]| [r, g, b]).collect()
    }

    /// Waits until the window shows what `render` makes with these flags, with the page's corner at `corner`.
    #[track_caller]
    fn expect(&self, flags: &str, corner: (i32, i32), size: (usize, usize)) -> Vec<[u8; 3]> {
        let line = format!(
            "render art.svg -o expected.png --background white {flags} --region {},{},{},{}",
            -corner.0, -corner.1, size.0, size.1
        );
        assert!(self.command(RUNSLICE, &line).status().unwrap().success());
        let expected = self.decode("expected.png");
        wait_until(&line, || self.screenshot(size) == expected);
        expected
    }
}

/// How often each of the process's threads has been put on a core.
fn wake_ups(process: &Running) -> String {
    let threads = fs::read_dir(format!("/proc/{}/task", process.0.id())).unwrap();
    let statuses: String = threads
        .filter_map(|thread| fs::read_to_string(thread.ok()?.path().join("status")).ok())
        .collect();
    statuses.lines().filter(|line| line.contains("ctxt_switches")).collect()
}

fn desktop() -> Option<Desktop> {
    Desktop::start_if(cfg!(feature = "window"))
}

fn wait_until_idle(viewer: &Running) {
    wait_until("an idle second", || {
        let before = wake_ups(viewer);
        std::thread::sleep(Duration::from_secs(1));
        wake_ups(viewer) == before
    });
}

#[test]
fn an_animation_plays_seeks_steps_and_rests() {
    let Some(desktop) = desktop() else { return };
    let slide = "<animate attributeName='cx' to='150' dur='2s' fill='freeze'/></circle>";
    let art = drawing("orange").replacen("/>", &format!(">{slide}"), 1);
    fs::write(desktop.folder.path().join("art.svg"), art).unwrap();
    let ((viewer, window), size) = (desktop.view(), (640, 480));
    desktop.xdotool(&format!("windowmove {window} 0 0 windowsize {window} 640 528 windowfocus --sync {window} mousemove 160 80 key b"));
    desktop.expect("-z 4 --time 2", (0, 0), size);
    wait_until_idle(&viewer);

    // The bar's track reaches from 220 to 624.
    desktop.xdotool("mousemove 321 492 mousedown 1");
    desktop.expect("-z 4 --time 0.5", (0, 0), size);
    desktop.xdotool("mousemove 422 300 mouseup 1");
    desktop.expect("-z 4 --time 1", (0, 0), size);
    desktop.xdotool("key period key period key period key comma");
    desktop.expect("-z 4 --time 1.033334", (0, 0), size);
    wait_until_idle(&viewer);
    desktop.xdotool("key space");
    let end = desktop.expect("-z 4 --time 2", (0, 0), size);
    desktop.xdotool("key space key space");
    wait_until("the start", || desktop.screenshot(size) != end);
    wait_until_idle(&viewer);
    assert!(desktop.screenshot(size) != end);
}

#[test]
fn keys_step_through_a_folder_and_a_slow_file_does_not_hold_the_window() {
    let Some(desktop) = desktop() else { return };
    let path = |name: &str| desktop.folder.path().join(name);
    let sheet = r##"{"w": 160, "h": 120, "fr": 1, "op": 2, "layers": [{"ty": 1, "ip": 1, "sw": 160, "sh": 120, "sc": "#008000"}]}"##;
    fs::write(path("art.svg"), drawing("orange")).unwrap();
    fs::write(path("sheet.json"), sheet).unwrap();
    assert!(desktop.command("mkfifo", "slow").status().unwrap().success());
    let _viewer = Running(desktop.command(RUNSLICE, "view . slow --time 1").spawn().unwrap());
    let named = |name: &str| {
        let window = || desktop.xdotool(&format!("search --onlyvisible --name {name}"));
        wait_until(name, || !window().is_empty());
        window()
    };
    let (window, size) = (named("art.svg..1/3"), (640, 480));
    desktop.xdotool(&format!("windowmove {window} 0 0 windowsize {window} 640 504 windowfocus --sync {window} mousemove 160 80 key b"));
    desktop.expect("-z 4", (0, 0), size);
    desktop.xdotool("key n");
    named("sheet.json..2/3");
    wait_until("the sheet", || desktop.screenshot(size)[200 * 640 + 320] == [0, 128, 0]);

    // Nobody writes to the pipe, so it is read for ever.
    desktop.xdotool("key Next key h");
    wait_until("the help", || desktop.screenshot(size)[200 * 640 + 320] != [0, 128, 0]);
    desktop.xdotool("key h key n");
    named("art.svg..1/3");
    desktop.expect("-z 4", (0, 0), size);
}

#[test]
fn the_window_shows_what_render_draws() {
    let Some(desktop) = desktop() else { return };
    let (art, size) = (desktop.folder.path().join("art.svg"), (640, 480));
    fs::write(&art, drawing("orange")).unwrap();
    let (mut viewer, window) = desktop.view();

    desktop.xdotool(&format!("windowmove {window} 0 0 windowsize {window} 640 {} windowfocus --sync {window} mousemove 160 80 key b", 480 + STATUS_HEIGHT));
    desktop.expect("-z 4", (0, 0), size);
    desktop.xdotool(&format!("windowsize {window} 800 {}", 360 + STATUS_HEIGHT));
    desktop.expect("-z 3", (160, 0), (800, 360));
    desktop.xdotool(&format!("windowsize {window} 640 {}", 480 + STATUS_HEIGHT));
    desktop.expect("-z 4", (0, 0), size);

    // One notch is one step, though X11 sends a press and a release.
    desktop.xdotool("click 4");
    desktop.expect("-z 5", (-40, -20), size);
    desktop.xdotool("click 4 click 4 click 5");
    desktop.expect("-z 6.25", (-90, -45), size);
    desktop.xdotool("key Right key Up");
    desktop.expect("-z 6.25", (-130, -5), size);
    desktop.xdotool("mousedown 1 mousemove 230 110 mousemove 257 123 mouseup 1 key a");
    let (flags, corner) = ("-z 6.25 --antialias seamless", (-33, 38));
    desktop.expect(flags, corner, size);

    // An editor's save, which replaces the file; then a broken one; then a good one in place.
    fs::write(art.with_extension("tmp"), drawing("teal"))
        .and_then(|()| fs::rename(art.with_extension("tmp"), &art))
        .unwrap();
    let good = desktop.expect(flags, corner, size);
    fs::write(&art, "<svg><g></svg>").unwrap();
    wait_until("the error", || desktop.screenshot(size).contains(&[160, 24, 32]));
    assert!(desktop.screenshot(size)[640 * 120..] == good[640 * 120..]);
    fs::write(&art, drawing("plum")).unwrap();
    desktop.expect(flags, corner, size);

    // The file becomes a link into a linked folder; that folder is made anew; the link to it moves.
    #[cfg(unix)]
    {
        let at = |name: &str| desktop.folder.path().join(name);
        let point = |link: &str, target: &str| {
            std::os::unix::fs::symlink(target, at("link")).unwrap();
            fs::rename(at("link"), at(link)).unwrap();
        };
        let build = |folder: &str, color: &str| {
            fs::create_dir_all(at(folder)).unwrap();
            fs::write(at(folder).join("real.svg"), drawing(color)).unwrap();
        };
        build("one/out", "red");
        point("current", "one");
        point("art.svg", "current/out/real.svg");
        desktop.expect(flags, corner, size);
        fs::remove_dir_all(at("one")).unwrap();
        wait_until("the error", || desktop.screenshot(size).contains(&[160, 24, 32]));
        build("one/out", "lime");
        desktop.expect(flags, corner, size);
        build("two/out", "blue");
        point("current", "two");
        desktop.expect(flags, corner, size);
    }
    fs::write(&art, drawing("gold")).unwrap();
    let shown = desktop.expect(flags, corner, size);

    // Each overlay shows, and leaves no trace.
    for (on, off) in [
        ("key h", "key h"),
        ("key l", "key l"),
        ("key r", "key r key r"),
        ("mousemove 260 290 click 1", "mousemove 20 20 click 1"),
    ] {
        desktop.xdotool(on);
        wait_until(on, || desktop.screenshot(size) != shown);
        desktop.xdotool(off);
        wait_until(off, || desktop.screenshot(size) == shown);
    }
    desktop.xdotool(&format!(
        "windowunmap --sync {window} windowmap --sync {window} windowfocus --sync {window}"
    ));
    wait_until("the exposed window", || desktop.screenshot(size) == shown);

    fs::write(desktop.folder.path().join("art-view-1.png"), "taken").unwrap();
    desktop.xdotool("key s key 1");
    desktop.expect("--antialias seamless", (240, 180), size);
    assert!(
        desktop.decode("art-view-2.png")[..640 * 480] == shown
            && fs::read(desktop.folder.path().join("art-view-1.png")).unwrap() == b"taken"
    );

    wait_until("an idle second", || {
        let before = wake_ups(&viewer);
        desktop.decode("expected.png");
        std::thread::sleep(Duration::from_secs(1));
        wake_ups(&viewer) == before
    });
    desktop.xdotool("key q");
    wait_until("the exit", || viewer.0.try_wait().unwrap().is_some());
    assert!(viewer.0.wait().unwrap().success());
}
