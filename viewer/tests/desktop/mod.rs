//! A screen under Xvfb, with xdotool for its mouse and keyboard. The editor example's test uses it too.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// A process that ends with the test.
pub(crate) struct Running(pub(crate) Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

pub(crate) struct Desktop {
    pub(crate) folder: TempDir,
    display: String,
    _server: Running,
}

impl Desktop {
    /// None if the test is to be skipped.
    pub(crate) fn start_if(has_window: bool) -> Option<Self> {
        let desktop = (cfg!(target_os = "linux") && has_window).then(Self::start).flatten();
        if desktop.is_none() {
            assert!(
                std::env::var_os("RUNSLICE_REQUIRE_WINDOW").is_none(),
                "Xvfb and xdotool are required"
            );
            // Written past the harness, which hides what a passing test prints.
            _ = writeln!(std::io::stderr(), "skipped the window tests: they need Xvfb and xdotool");
        }
        desktop
    }

    fn start() -> Option<Self> {
        Command::new("xdotool").arg("version").output().ok()?;
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server
            .args([
                "-displayfd",
                "1",
                "-noreset",
                "-nolisten",
                "tcp",
                "-screen",
                "0",
                "1280x900x24",
                "-fbdir",
            ])
            .arg(folder.path());
        let (mut server, mut number) = (
            Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?),
            String::new(),
        );
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Some(Self { folder, display: format!(":{}", number.trim()), _server: server })
    }

    pub(crate) fn command(&self, program: &str, line: &str) -> Command {
        let mut command = Command::new(program);
        command.args(line.split(' ')).current_dir(self.folder.path()).env("DISPLAY", &self.display);
        // A Wayland display that is gone must not keep the viewer from X11.
        command.env("WAYLAND_DISPLAY", "gone").env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    pub(crate) fn xdotool(&self, line: &str) -> String {
        let output = self.command("xdotool", line).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    /// The top left of the screen as RGB, read from the file in XWD format that Xvfb draws into.
    pub(crate) fn screenshot(&self, (width, height): (usize, usize)) -> Vec<[u8; 3]> {
        let file = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
        let rows = file[field(0) + 12 * field(19)..].chunks(field(12)).take(height);
        rows.flat_map(|row| row.as_chunks().0[..width].iter().map(|&[b, g, r, _]| [r, g, b]))
            .collect()
    }
}

#[track_caller]
pub(crate) fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(30), "gave up waiting for: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
