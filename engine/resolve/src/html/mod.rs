//! The HTML in a `foreignObject`, laid out as a list of things to draw.
//!
//! ```text
//! styled tree ─boxes─▶ blocks and paragraphs ─layout─▶ fragments ─paint─▶ marks
//! ```

mod boxes;
mod edges;
mod fragment;
mod layout;
mod marks;
mod paint;
mod paragraph;
mod units;

use kurbo::Rect;

use self::layout::{Layouter, Space};
pub use self::marks::{LabelText, Layer, Mark};
use crate::budget::Error;
use crate::style::Property;
use crate::styled::Element;

impl<'a> Element<'a> {
    /// What a `foreignObject` draws, if it lies at `area`.
    pub fn label(self, area: Rect) -> Result<Vec<Mark<'a>>, Error> {
        let environment = self.styled.environment;
        let is_clipped = self.item().style.keyword(Property::Overflow) != "visible";
        if is_clipped && area.size().min_side() <= 0.0 {
            return Ok(Vec::new());
        }
        let block = boxes::build(self.styled.tree, self.number(), environment)?;
        let (width, height) = (area.width() as f32, area.height() as f32);
        let space =
            Space { width: Some(width), height: Some(height), ..Space::new(width, Some(height)) };
        let fragment = Layouter { environment }.block(&block, space.independent())?;
        Ok(paint::label(&fragment, area, is_clipped))
    }
}
