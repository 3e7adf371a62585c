//! The path of one figure in one place.

use std::sync::Arc;

use super::meter::Meter;
use crate::lottie::model::{Figure, Step};
use crate::{Error, Path, PathMeasure};

#[derive(Clone)]
pub(super) struct PlacedFigure {
    model: Arc<Figure>,
    pub(super) group: usize,
    /// Not if it lies in a copy that a repeater does not make now.
    is_present: bool,
    /// Before and after the modifiers.
    pub(super) plain: Path,
    pub(super) path: Path,
    /// Whether that differs from the last frame's.
    pub(super) has_changed: bool,
    measured: Option<(Path, PathMeasure)>,
}

impl PlacedFigure {
    pub(super) fn new(model: Arc<Figure>, group: usize) -> Self {
        let plain = Path::default();
        Self {
            model,
            group,
            is_present: false,
            path: plain.clone(),
            plain,
            has_changed: false,
            measured: None,
        }
    }

    pub(super) fn trace(
        &mut self,
        step: Step,
        is_present: bool,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        self.has_changed =
            is_present != self.is_present || (is_present && self.model.activity.changes(step));
        if self.has_changed {
            self.plain =
                if is_present { self.model.at(step.to).to_path() } else { Path::default() };
            self.path = self.plain.clone();
            self.is_present = is_present;
            meter.add_path(self.plain.point_count())?;
        }
        Ok(())
    }

    /// That of its path. It is kept, since what is trimmed mostly stays as it is.
    pub(super) fn measure(&mut self) -> &PathMeasure {
        self.measured.take_if(|(path, _)| !path.is_same(&self.path));
        &self.measured.get_or_insert_with(|| (self.path.clone(), self.path.measure())).1
    }
}
