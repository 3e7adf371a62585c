//! Ways to show only part of a node.

use std::sync::Arc;

use kurbo::Affine;
use runslice_software::FillRule;
use runslice_software::raster::MaskKind;

use crate::error::require_finite;
use crate::{Error, Path, Scene};

/// A path outside which a node is not drawn, in that node's coordinates.
///
/// Any path or [`kurbo::Shape`] converts into one. A clip does not isolate a group.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clip {
    /// The outline.
    pub path: Path,
    /// Which side of it is inside.
    pub rule: FillRule,
    /// From the path's coordinates to the node's.
    pub transform: Affine,
    /// Whether its edge takes whole pixels even where the view is anti-aliased.
    pub is_aliased: bool,
}

impl Clip {
    /// A clip to the inside of `path`, by the non-zero rule.
    pub fn new(path: impl Into<Path>) -> Self {
        Self {
            path: path.into(),
            rule: FillRule::NonZero,
            transform: Affine::IDENTITY,
            is_aliased: false,
        }
    }

    /// Sets the fill rule.
    #[must_use]
    pub fn rule(self, rule: FillRule) -> Self {
        Self { rule, ..self }
    }

    /// Sets the transform.
    #[must_use]
    pub fn transform(self, transform: Affine) -> Self {
        Self { transform, ..self }
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let settings = |it: &Self| (it.rule, it.transform, it.is_aliased);
        settings(self) == settings(other) && self.path.is_same(&other.path)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.path.check()?;
        require_finite("a clip transform", self.transform.as_coeffs())
    }
}

impl<P: Into<Path>> From<P> for Clip {
    fn from(path: P) -> Self {
        Self::new(path)
    }
}

/// A drawing that decides how much of a node shows at each point, in that node's coordinates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mask {
    /// The drawing.
    pub content: Arc<Scene>,
    /// Whether its opacity or its brightness counts.
    pub kind: MaskKind,
    /// Whether it hides what it would otherwise show, and shows the rest.
    pub is_inverted: bool,
}

impl Mask {
    /// A mask of `content`.
    pub fn new(content: impl Into<Arc<Scene>>, kind: MaskKind) -> Self {
        Self { content: content.into(), kind, is_inverted: false }
    }

    /// The opposite mask: the node shows where this one would hide it, as outside the drawing.
    #[must_use]
    pub fn inverted(self) -> Self {
        Self { is_inverted: !self.is_inverted, ..self }
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.content, &other.content)
            && self.kind == other.kind
            && self.is_inverted == other.is_inverted
    }
}
