//! Builders for the nodes that [`Scene::add`](super::Scene::add) takes.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use peniko::{BlendMode, Color};
use runslice_software::FillRule;

use super::children::Children;
use super::instances::Copies;
use super::node::{Common, Content, Figure};
use super::{Node, PaintOrder, Scene};
use crate::{Clip, Error, Filter, Image, Mask, Paint, Path, Stroke};

/// A node that holds others, and moves, fades and clips them as one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Group {
    common: Common,
}

/// A path with a fill, a stroke or both.
///
/// ```
/// use runslice::kurbo::Circle;
/// use runslice::{Color, Shape};
///
/// let sun = Shape::new(Circle::new((40.0, 40.0), 25.0))
///     .fill(Color::from_rgb8(255, 200, 40))
///     .stroke(2.0, Color::BLACK)
///     .name("sun");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Shape {
    common: Common,
    figure: Figure,
}

/// A node that shows one shape, or a whole scene, many times: the points of a plot, particles, symbols.
///
/// A copy takes only a transform and perhaps a colour. The copies are painted in order, each as a group
/// with that transform would be. [`Edit::set_instance_transforms`](crate::Edit::set_instance_transforms)
/// moves them, and [`Scene::hit_instances`] tells which lie at a point.
///
/// ```
/// use runslice::kurbo::{Affine, Circle};
/// use runslice::{Color, Instances, Scene, Shape, View};
///
/// let dot = Shape::new(Circle::new((0.0, 0.0), 3.0)).fill(Color::BLACK);
/// let places = (0..1000).map(|x| Affine::translate((10.0 * f64::from(x), 20.0)));
/// let mut scene = Scene::new();
/// let dots = scene.add(scene.root(), Instances::of_shape(dot)?.transforms(places))?;
/// assert_eq!(scene.hit_instances(dots, &View::new(), (71.0, 21.0), 0.0)?, [7]);
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Instances {
    common: Common,
    copies: Box<Copies>,
}

/// The setters that all nodes share.
macro_rules! common_setters {
    () => {
        /// Names the node, for [`Scene::find`](crate::Scene::find).
        pub fn name(mut self, name: &str) -> Self {
            self.common.name = Some(name.into());
            self
        }

        /// Sets the transform from the node's coordinates to its parent's.
        pub fn transform(mut self, transform: Affine) -> Self {
            self.common.transform = transform;
            self
        }

        /// Sets the opacity of the node as a whole, from 0 to 1.
        pub fn opacity(mut self, opacity: f32) -> Self {
            self.common.opacity = opacity;
            self
        }

        /// Hides the node.
        pub fn hidden(mut self) -> Self {
            self.common.is_visible = false;
            self
        }

        /// Draws only what is inside `clip`.
        pub fn clip(mut self, clip: impl Into<Clip>) -> Self {
            self.common.effects_mut().clip = Some(clip.into());
            self
        }

        /// Draws only what `mask` lets through.
        pub fn mask(mut self, mask: Mask) -> Self {
            self.common.effects_mut().mask = Some(mask);
            self
        }

        /// Adds a filter after those that the node has.
        pub fn filter(mut self, filter: Filter) -> Self {
            self.common.effects_mut().filters.push(filter);
            self
        }

        /// Adds a filter for what lies behind the node, as CSS's `backdrop-filter` does: a blur makes frosted glass.
        ///
        /// The result is painted under the node: inside a shape's path, even if that has no paint; inside a
        /// group's clip; or else in the box around the group's content. The filter reads what is painted
        /// earlier in the nearest isolated group, or in the scene with the view's background. It reads only
        /// within the upright box around that area, whose sides mirror it. A filter is not turned with the node.
        pub fn backdrop_filter(mut self, filter: Filter) -> Self {
            self.common.effects_mut().backdrop_filters.push(filter);
            self
        }

        /// Sets the blend mode, the Porter-Duff operator or both. An operator that erases where the
        /// source is transparent does so across the nearest isolated group, within the node's clip.
        pub fn blend(mut self, blend: impl Into<BlendMode>) -> Self {
            self.common.effects_mut().blend = blend.into();
            self
        }
    };
}

impl Group {
    /// An empty group.
    pub fn new() -> Self {
        Self { common: Common::new() }
    }

    common_setters!();

    /// Keeps the blend modes of its children from reaching what is below the group.
    pub fn isolated(mut self) -> Self {
        self.common.effects_mut().is_isolated = true;
        self
    }
}

impl Default for Group {
    fn default() -> Self {
        Self::new()
    }
}

impl Shape {
    /// A shape with no paint yet.
    pub fn new(path: impl Into<Path>) -> Self {
        let figure = Figure {
            path: path.into(),
            fill: None,
            stroke: None,
            rule: FillRule::NonZero,
            order: PaintOrder::FillThenStroke,
            is_aliased: false,
            outline_revision: 0,
        };
        Self { common: Common::new(), figure }
    }

    /// A rectangle from the origin that shows `image`, one unit to a pixel.
    pub fn image(image: Image) -> Self {
        Self::new(Rect::new(0.0, 0.0, image.width().into(), image.height().into())).fill(image)
    }

    /// The outlines of `text`, filled black, with the top left corner of its box at the origin.
    #[cfg(feature = "text")]
    pub fn text(text: &crate::Text) -> Self {
        Self::new(text.to_path()).fill(Color::BLACK)
    }

    common_setters!();

    /// Fills the path.
    pub fn fill(mut self, paint: impl Into<Paint>) -> Self {
        self.figure.fill = Some(paint.into());
        self
    }

    /// Sets the fill rule, which is non-zero otherwise.
    pub fn fill_rule(mut self, rule: FillRule) -> Self {
        self.figure.rule = rule;
        self
    }

    /// Strokes the path, with a [`Stroke`] or just a width.
    pub fn stroke(mut self, stroke: impl Into<Stroke>, paint: impl Into<Paint>) -> Self {
        self.figure.stroke = Some((stroke.into(), paint.into()));
        self
    }

    /// Strokes the path one pixel wide at any zoom.
    pub fn hairline(self, paint: impl Into<Paint>) -> Self {
        self.stroke(Stroke::hairline(), paint)
    }

    /// Sets which paint lies on top.
    pub fn paint_order(mut self, order: PaintOrder) -> Self {
        self.figure.order = order;
        self
    }

    /// Takes whole pixels even where the view's mode is [`Antialias::Area`](crate::Antialias::Area).
    pub fn aliased(mut self) -> Self {
        self.figure.is_aliased = true;
        self
    }
}

impl Instances {
    /// No copies yet of `content`.
    pub fn new(content: impl Into<Arc<Scene>>) -> Self {
        Self { common: Common::new(), copies: Box::new(Copies::new(content.into())) }
    }

    /// No copies yet of one shape. It fails where [`Scene::add`] would.
    pub fn of_shape(shape: Shape) -> Result<Self, Error> {
        let mut content = Scene::new();
        content.add(content.root(), shape)?;
        Ok(Self::new(content))
    }

    common_setters!();

    /// Makes a copy for each transform, which goes from the content's coordinates to the node's.
    pub fn transforms(mut self, transforms: impl IntoIterator<Item = Affine>) -> Self {
        self.copies.transforms = transforms.into_iter().collect();
        self.copies.measure();
        self
    }

    /// Gives the first copies a colour each. It takes the place of every fill of one colour in the content,
    /// and of such a stroke on a shape that has no fill. So a marker keeps its outline.
    pub fn colors(mut self, colors: impl IntoIterator<Item = Color>) -> Self {
        self.copies.colors = colors.into_iter().collect();
        self
    }
}

impl From<Instances> for Node {
    fn from(instances: Instances) -> Self {
        Self::new(instances.common, Content::Instances(instances.copies))
    }
}

impl From<Group> for Node {
    fn from(group: Group) -> Self {
        Self::new(group.common, Content::Group(Box::new(Children::new())))
    }
}

impl From<Shape> for Node {
    fn from(shape: Shape) -> Self {
        Self::new(shape.common, Content::Shape(shape.figure))
    }
}
