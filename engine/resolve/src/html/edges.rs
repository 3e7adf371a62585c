//! Margins, borders and padding. Sides go top, right, bottom, left.

use crate::style::Property::{self, *};
use crate::style::{Computed, Style};

pub(super) const TOP: usize = 0;
pub(super) const RIGHT: usize = 1;
pub(super) const BOTTOM: usize = 2;
pub(super) const LEFT: usize = 3;

pub(super) const MARGINS: [Property; 4] = [MarginTop, MarginRight, MarginBottom, MarginLeft];
const PADDINGS: [Property; 4] = [PaddingTop, PaddingRight, PaddingBottom, PaddingLeft];
const WIDTHS: [Property; 4] =
    [BorderTopWidth, BorderRightWidth, BorderBottomWidth, BorderLeftWidth];
pub(super) const STYLES: [Property; 4] =
    [BorderTopStyle, BorderRightStyle, BorderBottomStyle, BorderLeftStyle];
pub(super) const COLORS: [Property; 4] =
    [BorderTopColor, BorderRightColor, BorderBottomColor, BorderLeftColor];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edges {
    /// Zero where it is `auto`.
    pub(super) margin: [f32; 4],
    /// Only the inner half, where it is collapsed.
    pub(super) border: [f32; 4],
    pub(super) padding: [f32; 4],
    /// Whether its borders lie on the lines of a table's grid, and are shared with its neighbours.
    pub(super) is_collapsed: bool,
}

impl Edges {
    /// `basis` is the width of the containing block.
    pub(super) fn of(style: &Style, basis: f32) -> Self {
        let length = |side| style.length(side).unwrap_or_default().of(basis);
        let display = style.keyword(Display);
        let is_collapsed = style.keyword(BorderCollapse) == "collapse"
            && matches!(display, "table" | "inline-table" | "table-cell");
        Self {
            margin: if display == "table-cell" { [0.0; 4] } else { MARGINS.map(length) },
            border: borders(style).map(|width| if is_collapsed { width / 2.0 } else { width }),
            padding: if is_collapsed && display != "table-cell" {
                [0.0; 4]
            } else {
                PADDINGS.map(length)
            },
            is_collapsed,
        }
    }

    /// From the border's outside to the content.
    pub(super) fn inset(&self, side: usize) -> f32 {
        self.border[side] + self.padding[side]
    }

    /// What the borders and padding add to the width, and to the height.
    pub(super) fn insets(&self) -> [f32; 2] {
        [self.inset(LEFT) + self.inset(RIGHT), self.inset(TOP) + self.inset(BOTTOM)]
    }

    /// The same for the margins.
    pub(super) fn margins(&self) -> [f32; 2] {
        [self.margin[LEFT] + self.margin[RIGHT], self.margin[TOP] + self.margin[BOTTOM]]
    }
}

/// In whole pixels, as browsers draw them.
fn borders(style: &Style) -> [f32; 4] {
    std::array::from_fn(|side| match (style.keyword(STYLES[side]), style.get(WIDTHS[side])) {
        ("" | "none" | "hidden", _) => 0.0,
        (_, Some(Computed::Length(width))) if width.fixed() < 1.0 => width.fixed().ceil(),
        (_, Some(Computed::Length(width))) => width.fixed().floor(),
        (_, Some(Computed::Keyword("thin"))) => 1.0,
        (_, Some(Computed::Keyword("thick"))) => 5.0,
        _ => 3.0,
    })
}
