//! The places in an SVG that warnings name.

use roxmltree::Node;

use crate::import::warnings::Place;

impl Place {
    pub(super) fn at(offset: usize) -> Self {
        Self::File { offset, lines_below: 0 }
    }

    pub(super) fn of(node: Node<'_, '_>) -> Self {
        Self::at(node.range().start)
    }
}

impl From<runslice_resolve::Place> for Place {
    fn from(runslice_resolve::Place { offset, lines_below }: runslice_resolve::Place) -> Self {
        offset.map_or(Self::Stylesheet { lines_below }, |offset| Self::File { offset, lines_below })
    }
}
