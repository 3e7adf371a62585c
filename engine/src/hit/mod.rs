//! Which shapes lie at a point or in a rectangle of the picture.
//!
//! Both tests trace the same outlines that drawing does. A point is tested against the polylines;
//! a rectangle, whose overlap with a clip may be anywhere, by rasterizing.

mod masks;
mod point;
mod probe;
mod rect;
mod search;

use kurbo::Point;
use runslice_software::{Pixel, PixelRect};

use self::point::at_point;
use self::rect::in_rect;
use self::search::Texts;
use crate::scene::rect_of;
use crate::{Error, NodeId, Scene, View};

impl Scene {
    /// The shapes whose fill or stroke is within `tolerance` pixels of `point`, front first.
    ///
    /// `point` is in the pixels of a target drawn with `view`. The test follows fill rules, stroke
    /// widths, dashes, clips and visibility, and misses what a mask hides altogether. It ignores
    /// opacity and filters.
    ///
    /// ```
    /// use runslice::kurbo::Line;
    /// use runslice::{Color, Scene, Shape, View};
    ///
    /// let mut scene = Scene::new();
    /// let wire = scene.add(scene.root(), Shape::new(Line::new((0.0, 10.0), (50.0, 10.0))).hairline(Color::BLACK))?;
    /// assert_eq!(scene.hit_point(&View::new(), (20.0, 12.0), 3.0), [wire]);
    /// assert_eq!(scene.hit_point(&View::new(), (20.0, 12.0), 0.0), []);
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn hit_point(&self, view: &View, point: impl Into<Point>, tolerance: f64) -> Vec<NodeId> {
        HitTest::new(view).tolerance(tolerance).at(self, point)
    }

    /// The indices of the copies in a node of [`Instances`](crate::Instances) that [`hit_point`](Self::hit_point)
    /// would hit, front first. That gives the node itself if any is hit.
    pub fn hit_instances(
        &self,
        id: NodeId,
        view: &View,
        point: impl Into<Point>,
        tolerance: f64,
    ) -> Result<Vec<usize>, Error> {
        self.node(id)?.as_copies().ok_or(Error::NotInstances)?;
        Ok(at_point(view, point.into(), tolerance, Texts::ByGlyphs, |search| {
            search.copies_of(self, id, view.transform)
        }))
    }

    /// The shapes that cover some of a pixel in `rect`, front first. See [`hit_point`](Self::hit_point).
    ///
    /// Its sides may be in either order, as they are after a drag up and to the left.
    pub fn hit_rect(&self, view: &View, rect: PixelRect) -> Vec<NodeId> {
        HitTest::new(view).touching(self, rect)
    }
}

/// A hit test with more choices than [`Scene::hit_point`] and [`Scene::hit_rect`] have.
///
/// Points and rectangles are in the pixels of a target drawn with its view. Nodes come front first.
///
/// ```
/// use runslice::kurbo::Rect;
/// use runslice::{Color, HitTest, PixelRect, Scene, Shape, View};
///
/// let mut scene = Scene::new();
/// let page = scene.add(scene.root(), Shape::new(Rect::new(0.0, 0.0, 99.0, 99.0)).fill(Color::WHITE))?;
/// let chip = scene.add(scene.root(), Shape::new(Rect::new(20.0, 20.0, 30.0, 30.0)).fill(Color::BLACK))?;
///
/// let (test, marquee) = (HitTest::new(&View::new()), PixelRect::new(10, 10, 40, 40));
/// assert_eq!(test.touching(&scene, marquee), [chip, page]);
/// assert_eq!(test.enclosed(&scene, marquee), [chip]);
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct HitTest {
    view: View,
    tolerance: f64,
    texts: Texts,
}

impl HitTest {
    /// A test that follows fills and strokes exactly.
    pub fn new(view: &View) -> Self {
        Self { view: *view, tolerance: 0.0, texts: Texts::ByGlyphs }
    }

    /// Lets a point miss by this many pixels.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Takes each text by the box around its lines, and not only by its glyphs. For an imported text it then
    /// gives the group that has the words.
    #[cfg(feature = "text")]
    pub fn text_boxes(self) -> Self {
        Self { texts: Texts::ByBoxes, ..self }
    }

    /// The nodes at a point. See [`Scene::hit_point`].
    pub fn at(&self, scene: &Scene, point: impl Into<Point>) -> Vec<NodeId> {
        at_point(&self.view, point.into(), self.tolerance, self.texts, |mut search| {
            search.nodes(scene, self.view.transform)
        })
    }

    /// The nodes that cover some of a pixel in `rect`. See [`Scene::hit_rect`].
    pub fn touching(&self, scene: &Scene, rect: PixelRect) -> Vec<NodeId> {
        in_rect(scene, &self.view, ordered(rect), self.texts)
    }

    /// Those of them that lie wholly in `rect`, by their [`Scene::bounds`] within the clips around them.
    pub fn enclosed(&self, scene: &Scene, rect: PixelRect) -> Vec<NodeId> {
        /// Bounds are worked out in `f64`, so a side that lies on the marquee's may be this far off, in pixels.
        const SLACK: f64 = 1e-6;
        let Pixel { x, y } = self.view.origin;
        let area = rect_of(ordered(rect).translate(x, y)).inflate(SLACK, SLACK);
        let mut nodes = self.touching(scene, rect);
        nodes.retain(|&id| {
            scene.bounds_in_view(id, self.view.transform).is_some_and(|it| area.contains_rect(it))
        });
        nodes
    }
}

fn ordered(PixelRect { left, top, right, bottom }: PixelRect) -> PixelRect {
    PixelRect::new(left.min(right), top.min(bottom), left.max(right), top.max(bottom))
}
