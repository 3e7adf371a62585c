//! The HTML in a `foreignObject`, laid out and written as rectangles and placed text.
//!
//! ```text
//! styled tree ─boxes─▶ blocks and paragraphs ─layout─▶ fragments ─paint─▶ SVG
//! ```

mod boxes;
mod edges;
mod fragment;
mod layout;
mod paint;
mod paragraph;
mod typesetter;

use std::cell::RefCell;

use kurbo::Rect;

use self::layout::{Layouter, Space};
pub(crate) use self::typesetter::Typesetter;
use crate::budget::Error;
use crate::cascade::Tree;
use crate::markup::Markup;
use crate::style::{Environment, Property};

/// Writes the content of the `foreignObject` at `index`. `ids` counts those that its clips and gradients have taken.
pub(crate) fn write(
    (tree, index): (&Tree<'_>, usize),
    environment: &Environment<'_>,
    (typesetter, ids): (&mut Typesetter, &mut usize),
    out: &mut Markup,
) -> Result<(), Error> {
    let item = &tree.items[index];
    let [x, y, width, height] = [Property::X, Property::Y, Property::Width, Property::Height]
        .map(|side| item.style.length(side).unwrap_or_default().of(side.axis().of(item.viewport)));
    let is_clipped = item.style.keyword(Property::Overflow) != "visible";
    if item.style.keyword(Property::Display) == "none" || (is_clipped && width.min(height) <= 0.0) {
        return Ok(());
    }
    let block = boxes::build(tree, index, environment)?;
    let layouter = Layouter { environment, typesetter: RefCell::new(typesetter) };
    let space =
        Space { width: Some(width), height: Some(height), ..Space::new(width, Some(height)) };
    let fragment = layouter.block(&block, space.independent())?;
    let area = Rect::from_origin_size((x, y), (f64::from(width), f64::from(height)));
    paint::label(&fragment, (area, is_clipped), ids, out);
    Ok(())
}
