//! `runslice view`: a window on a drawing.
//!
//! ```text
//! window events ─▶ Viewer (camera, document) ─▶ Picture ─┬─▶ Screen ─▶ softbuffer, or X11
//!                                            └▶ Overlay ─┘
//! ```
//!
//! Files are read and the picture is drawn on threads of their own, and all else happens on the event loop's.

mod buffered;
mod camera;
mod demo;
mod document;
mod loader;
mod loupe;
mod marks;
mod overlay;
mod picture;
mod playback;
mod playlist;
mod screen;
mod screenshot;
mod status;
mod time_bar;
mod viewer;
mod visibility;
mod watch;
mod window;
#[cfg(all(unix, not(target_vendor = "apple"), not(target_os = "android")))]
mod x11;

use std::process::ExitCode;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, anyhow};
use winit::event_loop::{EventLoop, EventLoopProxy};

use self::document::Document;
use self::viewer::Viewer;
use self::window::{App, UserEvent};
use crate::{args, report};

pub(crate) fn run(args: &args::View) -> Result<ExitCode> {
    // A file that cannot be read is refused before any display is asked for.
    let late_proxy = Arc::new(OnceLock::<EventLoopProxy<UserEvent>>::new());
    let known_proxy = late_proxy.clone();
    let document = Document::new(args, move || {
        _ = known_proxy.get().map(|it| it.send_event(UserEvent::FileRead));
    })?;
    let events = event_loop().context(
        "there is no display to open a window on; `runslice render` makes a PNG without one",
    )?;
    // The file may have come while there was nobody to tell.
    late_proxy.get_or_init(|| events.create_proxy()).send_event(UserEvent::FileRead).ok();
    let proxy = events.create_proxy();
    // Sending fails only once the window is gone.
    let wake = move || drop(proxy.send_event(UserEvent::FrameReady));
    let viewer = Viewer::new(document, &args.drawing, wake)?;
    let mut app = App::new(viewer, events.create_proxy());
    events.run_app(&mut app)?;
    app.finish().map(|()| ExitCode::SUCCESS)
}

fn event_loop() -> Result<EventLoop<UserEvent>> {
    let mut builder = EventLoop::with_user_event();
    #[cfg(all(unix, not(target_vendor = "apple"), not(target_os = "android")))]
    if !has_wayland() {
        // winit would try a Wayland display that is named and gone, and then give up.
        anyhow::ensure!(
            std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty()),
            "neither DISPLAY nor WAYLAND_DISPLAY names one"
        );
        winit::platform::x11::EventLoopBuilderExtX11::with_x11(&mut builder);
    }
    // winit panics where a system library such as libxkbcommon-x11 is missing.
    let last_part = |error: String| anyhow!("{}", error.rsplit(": ").next().unwrap_or_default());
    report::catch_panic(|| builder.build().map_err(|error| last_part(error.to_string())))
}

#[cfg(all(unix, not(target_vendor = "apple"), not(target_os = "android")))]
fn has_wayland() -> bool {
    let folder = std::path::PathBuf::from(std::env::var_os("XDG_RUNTIME_DIR").unwrap_or_default());
    let is_listening = |name| std::os::unix::net::UnixStream::connect(folder.join(name)).is_ok();
    std::env::var_os("WAYLAND_SOCKET").is_some()
        || std::env::var_os("WAYLAND_DISPLAY").is_some_and(is_listening)
}
