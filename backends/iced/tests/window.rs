//! The example app in a real window, on the X server of `DISPLAY`, which has no window manager.

#[path = "../examples/stations/app.rs"]
#[allow(dead_code)]
mod app;
#[path = "../examples/stations/chart.rs"]
mod chart;
#[allow(dead_code)]
mod shell;

use std::process::Command;
use std::time::{Duration, Instant};

use iced::Size;
use runslice::Pixmap;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};

use self::app::WINDOW;
use self::shell::{Input, Ours, Shell, pixmap};

/// What iced makes of a wheel's notch.
const NOTCH: f32 = 60.0;

fn screen() -> Pixmap {
    let (server, number) = x11rb::connect(None).unwrap();
    let root = server.setup().roots[number].root;
    let size = Size::new(WINDOW.width as u32, WINDOW.height as u32);
    let request = server.get_image(
        ImageFormat::Z_PIXMAP,
        root,
        0,
        0,
        size.width as u16,
        size.height as u16,
        !0,
    );
    let bytes = request.unwrap().reply().unwrap().data;
    pixmap(bytes.as_chunks().0.iter().map(|&[b, g, r, _]| [r, g, b, 255]), size)
}

/// Runs xdotool, and waits for the window to show one of the pictures.
fn expect(arguments: &str, pictures: &[Pixmap]) {
    assert!(Command::new("xdotool").args(arguments.split(' ')).status().unwrap().success());
    let start = Instant::now();
    while !pictures.contains(&screen()) {
        assert!(start.elapsed() < Duration::from_secs(60), "the window is wrong after {arguments}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

fn drive() {
    let mut model = Shell::<Ours>::new(WINDOW, 1.0);
    let mut after = |inputs: &[Input]| {
        inputs.iter().for_each(|&input| _ = model.frame(input));
        model.picture()
    };
    expect("mousemove 400 4", &[after(&[Input::Idle])]);
    expect("mousemove 670 120", &[after(&[Input::Hover(670.0, 120.0)])]);
    expect("click 1", &[after(&[Input::Click])]);
    expect("mousemove 400 400", &[after(&[Input::Hover(400.0, 400.0)])]);
    // Some servers report a notch twice.
    expect("click 5", &[(); 2].map(|()| after(&[Input::Scroll(NOTCH)])));
}

fn main() {
    std::thread::spawn(|| std::process::exit(i32::from(std::panic::catch_unwind(drive).is_err())));
    app::run().unwrap();
    panic!("the window closed");
}
