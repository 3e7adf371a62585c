//! Moves and fades nodes.

use kurbo::Affine;

use crate::{Error, NodeId, Scene};

/// A transform with a larger number is taken to have run away, and its node is hidden.
const LARGEST: f64 = 1e30;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pose {
    pub(super) transform: Affine,
    pub(super) opacity: f64,
}

impl Pose {
    pub(super) const PLAIN: Self = Self { transform: Affine::IDENTITY, opacity: 1.0 };
    pub(super) const HIDDEN: Self = Self { opacity: 0.0, ..Self::PLAIN };

    pub(super) fn around(self, inner: Self) -> Self {
        Self { transform: self.transform * inner.transform, opacity: self.opacity * inner.opacity }
    }

    pub(super) fn faded(self, share: f64) -> Self {
        Self { opacity: self.opacity * share, ..self }
    }

    pub(super) fn shows(self) -> bool {
        self.opacity > 0.0 && is_sound(self.transform) && self.transform.determinant() != 0.0
    }
}

pub(super) fn is_sound(transform: Affine) -> bool {
    transform.as_coeffs().iter().all(|number| number.abs() < LARGEST)
}

/// A node, and what it was last given. Only what differs from that is set, so a caller's other edits stay.
#[derive(Clone)]
pub(super) struct Posed {
    pub(super) id: NodeId,
    last: Pose,
    is_shown: bool,
}

impl Posed {
    pub(super) fn new(id: NodeId) -> Self {
        Self { id, last: Pose::PLAIN, is_shown: true }
    }

    pub(super) fn set(&mut self, pose: Pose, scene: &mut Scene) -> Result<(), Error> {
        let shows = pose.shows();
        if shows && pose.transform != self.last.transform {
            scene.edit(self.id)?.set_transform(pose.transform)?;
            self.last.transform = pose.transform;
        }
        if shows && pose.opacity != self.last.opacity {
            scene.edit(self.id)?.set_opacity(pose.opacity.min(1.0) as f32)?;
            self.last.opacity = pose.opacity;
        }
        if shows != self.is_shown {
            scene.edit(self.id)?.set_visible(shows);
            self.is_shown = shows;
        }
        Ok(())
    }
}
