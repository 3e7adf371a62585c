//! A drawing that is sized in percent and has no `viewBox` takes its size from the window.

use kurbo::Size;
use svgtypes::{Length, LengthUnit};
use usvg::roxmltree::Document;

use super::options::Options;
use super::xml::{self, Edit};

/// What usvg takes a side of the window to be where it is not given.
pub(super) const DEFAULT_SIDE: f32 = 100.0;

/// The sides of the page that are the window's.
#[derive(Clone, Copy, Default)]
pub(super) struct Viewport([Option<f32>; 2]);

impl Viewport {
    /// Adds the edits that give the root its size in pixels. Left in percent, usvg would replace
    /// both sides by those of the content.
    pub(super) fn resolve(
        document: &Document<'_>,
        options: &Options,
        edits: &mut Vec<Edit>,
    ) -> Self {
        let root = document.root_element();
        let percent = |name| {
            let length: Length = root.attribute(name)?.parse().ok()?;
            (length.unit == LengthUnit::Percent).then_some(length.number as f32 / 100.0)
        };
        let has_view_box =
            root.attribute("viewBox").is_some_and(|it| it.parse::<svgtypes::ViewBox>().is_ok());
        if has_view_box || percent("width").or(percent("height")).is_none() {
            return Self::default();
        }
        let sides = [("width", options.viewport_width), ("height", options.viewport_height)];
        Self(sides.map(|(name, window)| {
            let window = window?;
            edits.push(match root.attribute_node(name) {
                Some(own) => xml::set(document, own, &(window * percent(name)?).to_string()),
                None => {
                    let end = root.attributes().next_back()?.range().end;
                    (end..end, format!(" {name}='{window}'"))
                }
            });
            Some(window)
        }))
    }

    /// The page of a drawing that usvg found to be of this size.
    pub(super) fn page(self, size: usvg::Size) -> Size {
        let Self([width, height]) = self;
        Size::new(width.unwrap_or(size.width()).into(), height.unwrap_or(size.height()).into())
    }
}

/// What percentages count from in a drawing with no size and no `viewBox`.
pub(super) fn default_size(options: &Options) -> [f32; 2] {
    [options.viewport_width, options.viewport_height].map(|side| side.unwrap_or(DEFAULT_SIDE))
}
