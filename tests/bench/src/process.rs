//! The memory that scenes take, each measured in a process of its own.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::rows::{MAP_POLYGONS, Ours};
use crate::scenes::{self, SCREEN};

/// The process's peak resident memory, in bytes.
pub(crate) fn peak_memory() -> Option<u64> {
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
