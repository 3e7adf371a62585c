//! Where something is written.

use roxmltree::Node;

/// A line of the document or of the caller's style sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// An offset of the document's text, or none for the start of the style sheet.
    pub offset: Option<usize>,
    /// How many lines below that.
    pub lines_below: u32,
}

impl Place {
    pub(crate) fn of(node: Node<'_, '_>) -> Self {
        Self { offset: Some(node.range().start), lines_below: 0 }
    }

    pub(crate) fn below(self, lines: u32) -> Self {
        Self { lines_below: self.lines_below + lines, ..self }
    }
}
