//! What is measured on whole processes: export, and memory.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::race::{Timed, race};
use crate::rows::{MAP_POLYGONS, Measured, Ours};
use crate::scenes::{self, SCREEN};

fn our_command() -> Option<PathBuf> {
    let path = std::env::current_exe()
        .ok()?
        .with_file_name("runslice")
        .with_extension(std::env::consts::EXE_EXTENSION);
    path.exists().then_some(path)
}

/// Whether both commands are there. Ours is built by `cargo build --release`.
pub(crate) fn can_export(resvg: &Path) -> bool {
    our_command().is_some()
        && Command::new(resvg).arg("--version").stdout(Stdio::null()).status().is_ok()
}

pub(crate) fn export(svg: &Path, width: u32, threads: usize, resvg: &Path) -> Result<Measured> {
    let (folder, width) = (tempfile::tempdir()?, width.to_string());
    let [fast, small, theirs] =
        ["fast.png", "small.png", "resvg.png"].map(|name| folder.path().join(name));
    let ours = |png: &Path, compression: &str| -> Result<Command> {
        let mut command = Command::new(our_command().context("runslice is not built")?);
        command
            .arg("render")
            .arg(svg)
            .args([
                "-w",
                &width,
                "--threads",
                &threads.to_string(),
                "--compression",
                compression,
                "-o",
            ])
            .arg(png);
        Ok(command)
    };
    let (mut own, mut peer) = (ours(&fast, "fast")?, Command::new(resvg));
    peer.args(["-w", &width]).arg(svg).arg(&theirs);
    let run = |command: &mut Command| {
        assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed")
    };
    let outcome = race(
        &mut Timed("runslice", || run(&mut own)),
        &mut [&mut Timed("resvg", || run(&mut peer))],
    );
    run(&mut ours(&small, "small")?);
    let relative_size = |png: &Path| -> Result<f64> {
        Ok(png.metadata()?.len() as f64 / theirs.metadata()?.len() as f64)
    };
    Ok(Measured {
        outcome,
        note: format!(
            "file {:.2}x resvg's, or {:.2}x with `--compression small`",
            relative_size(&fast)?,
            relative_size(&small)?
        ),
    })
}

/// The process's peak resident memory, in bytes.
fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        1024 * status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:"))?
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()?,
    )
}

/// Builds and draws `map` with these factors on its shapes and pixels, and prints the memory that took.
pub(crate) fn print_memory(shapes: usize, pixels: usize) -> Result<()> {
    // The engine's code is paged in by a first frame, and is no part of what a node takes.
    Ours::new("runslice", scenes::map(100, SCREEN / 20.0, true)?, 1)?;
    let before = peak_memory().context("this system does not tell a process's memory")?;
    let mut ours = Ours::new(
        "runslice",
        scenes::map(shapes * MAP_POLYGONS, SCREEN, true)?.enlarged((pixels as f64).sqrt()),
        1,
    )?;
    let scene = &mut ours.drawing.scene;
    // An edit builds the spatial index, which a warm scene has.
    let polygon = scene.subtree(scene.root()).nth(1).context("no polygon")?;
    scene.remove(polygon)?;
    ours.warm_frame();
    println!("{}", peak_memory().unwrap_or(before) - before);
    Ok(())
}

/// Compares the memory of a larger `map` with that of the usual one, each in a process of its own.
pub(crate) fn memory_note(shapes: usize, pixels: usize) -> Result<String> {
    if peak_memory().is_none() {
        return Ok("memory is measured on Linux only".to_owned());
    }
    let measure = |shapes: usize, pixels: usize| -> Result<f64> {
        let output = Command::new(std::env::current_exe()?)
            .arg("--memory-of")
            .args([shapes, pixels].map(|factor| factor.to_string()))
            .output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?.trim().parse()?)
    };
    let (usual, larger) = (measure(1, 1)?, measure(shapes, pixels)?);
    let per_node = (usual - 4.0 * SCREEN.area()) / MAP_POLYGONS as f64;
    Ok(format!(
        "{:.1}x the memory of `map`, which takes {per_node:.0} bytes a node above its pixels",
        larger / usual
    ))
}
