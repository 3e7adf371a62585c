//! Cold frames of ordinary drawings: the files of a folder that have only plain fills and strokes.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use runslice::{Node, Paint, Scene};

use crate::peers::{self, Vello};
use crate::race::{Outcome, check_same_picture, race_for};
use crate::rows::{Measured, Ours};
use crate::scenes::{self, SCREEN};

const PATIENCE: Duration = Duration::from_millis(100);

/// Gives the median file.
pub(crate) fn measure(folder: &Path, threads: usize) -> Result<Measured> {
    let mut outcomes: Vec<(Outcome, String)> = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.extension().is_none_or(|extension| extension != "svg") {
            continue;
        }
        let drawing = scenes::svg(&path, SCREEN.width, Some(SCREEN.height))?;
        if !is_plain(&drawing.scene) {
            continue;
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut vello = Vello::new(&drawing, &peers::flatten(&drawing)?, threads);
        let mut ours = Ours::new("runslice", drawing, threads)?;
        let outcome = race_for(PATIENCE, &mut ours, &mut [&mut vello]);
        check_same_picture(&ours, &vello, ours.drawing.width).with_context(|| name.clone())?;
        outcomes.push((outcome, name));
    }
    let ratio = |(outcome, _): &(Outcome, String)| outcome.peers[0].ratio;
    outcomes.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    let lowest = outcomes.first().context("the folder has no plain drawing")?;
    let note = format!(
        "{} files, {} of them under 1; the lowest is {} at {:.2}",
        outcomes.len(),
        outcomes.iter().filter(|it| ratio(it) < 1.0).count(),
        lowest.1,
        ratio(lowest)
    );
    let (outcome, _) = outcomes.swap_remove(outcomes.len() / 2);
    Ok(Measured { outcome, note })
}

fn is_plain(scene: &Scene) -> bool {
    let is_plain = |node: &Node| {
        let mut paints = node.fill().into_iter().chain(node.stroke().map(|(_, paint)| paint));
        paints.all(|paint| matches!(paint, Paint::Solid(_)))
            && node.clip().is_none()
            && !node.is_isolated()
    };
    scene.subtree(scene.root()).all(|id| scene.node(id).is_ok_and(is_plain))
}
