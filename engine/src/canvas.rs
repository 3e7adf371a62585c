//! Drawing in immediate mode: each frame's calls are compared with the last one's, and become edits.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use kurbo::{Affine, Rect};
use peniko::{BlendMode, Color};

use crate::reconcile::Reconciler;
use crate::{Clip, Error, Filter, Group, Image, Node, Paint, Path, Scene, Shape, Stroke};

/// A scene that is drawn anew for every frame, and edited only where that differs from the last.
///
/// The picture is that of a scene built from nothing. Things may come, go and change anywhere in the
/// order without disturbing the others. To scroll by copying pixels, draw a list under one transform,
/// and move that by whole pixels.
///
/// ```
/// use runslice::kurbo::{Circle, Rect};
/// use runslice::{Canvas, Color, Pixmap, Renderer};
///
/// let (mut canvas, mut renderer, mut pixmap) = (Canvas::new(), Renderer::new(), Pixmap::new(320, 240)?);
/// for x in [40.0, 45.0] {
///     let mut frame = canvas.frame();
///     frame.fill(Rect::new(0.0, 0.0, 320.0, 240.0), Color::WHITE);
///     frame.fill(Circle::new((x, 40.0), 20.0), Color::BLACK);
///     let damage = renderer.render(frame.finish()?, &mut pixmap.target())?;
///     println!("{:?}", damage.rects()); // the second time, around the disc only
/// }
/// # Ok::<(), runslice::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Canvas {
    scene: Scene,
    reconciler: Reconciler,
    #[cfg(feature = "text")]
    texts: crate::text::Memo,
}

impl Canvas {
    /// A canvas with nothing on it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts a frame. It has no effect until it is [finished](Frame::finish).
    pub fn frame(&mut self) -> Frame<'_> {
        self.reconciler.begin();
        #[cfg(feature = "text")]
        self.texts.turn();
        Frame { canvas: self, key: None }
    }

    /// The last frame that was finished, to draw or to test hits on.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }
}

/// One frame of a [`Canvas`]. What is drawn later lies on top.
#[derive(Debug)]
#[must_use = "a frame has no effect until it is finished"]
pub struct Frame<'a> {
    canvas: &'a mut Canvas,
    /// That of the next thing.
    key: Option<u64>,
}

impl<'a> Frame<'a> {
    /// Says that the next thing drawn or pushed is the one that had this key in the same push of the last
    /// frame. Without keys things are known by their looks, which fails where those change as others come and go.
    pub fn key(&mut self, key: impl Hash) -> &mut Self {
        self.key = Some(BuildHasherDefault::<DefaultHasher>::new().hash_one(key));
        self
    }

    /// Draws a shape with all that one can have, such as a fill rule or a name.
    pub fn draw(&mut self, shape: Shape) {
        self.add(shape.into());
    }

    /// Fills a path by the non-zero rule.
    pub fn fill(&mut self, path: impl Into<Path>, paint: impl Into<Paint>) {
        self.draw(Shape::new(path).fill(paint));
    }

    /// Strokes a path, with a [`Stroke`] or just a width.
    pub fn stroke(
        &mut self,
        path: impl Into<Path>,
        stroke: impl Into<Stroke>,
        paint: impl Into<Paint>,
    ) {
        self.draw(Shape::new(path).stroke(stroke, paint));
    }

    /// Stretches an image over `rect`.
    pub fn image(&mut self, image: &Image, rect: Rect) {
        let (x, y) =
            (rect.width() / f64::from(image.width()), rect.height() / f64::from(image.height()));
        self.draw(
            Shape::image(image.clone()).transform(Affine::new([x, 0.0, 0.0, y, rect.x0, rect.y0])),
        );
    }

    /// Draws a box with round corners, blurred with this standard deviation: half of CSS's blur radius.
    pub fn box_shadow(&mut self, rect: Rect, radius: f64, deviation: f32, color: Color) {
        let shape =
            if radius == 0.0 { Shape::new(rect) } else { Shape::new(rect.to_rounded_rect(radius)) };
        self.draw(
            if deviation == 0.0 { shape } else { shape.filter(Filter::blur(deviation)) }
                .fill(color),
        );
    }

    /// Draws text with the top left corner of its box at `corner`. It is shaped only if the last frame lacked it.
    #[cfg(feature = "text")]
    pub fn text(
        &mut self,
        text: &crate::Text,
        corner: impl Into<kurbo::Point>,
        paint: impl Into<Paint>,
    ) {
        let shapes = text.shapes(self.canvas.texts.runs(text), &paint.into());
        self.push_transform(Affine::translate(corner.into().to_vec2()));
        shapes.into_iter().for_each(|shape| self.draw(shape));
        self.pop();
    }

    /// Draws text that you have shaped.
    #[cfg(feature = "text")]
    pub fn glyphs(&mut self, run: &crate::GlyphRun, paint: impl Into<Paint>) {
        run.to_shapes(paint).into_iter().for_each(|shape| self.draw(shape));
        self.key = None;
    }

    /// Puts all until the matching [`pop`](Self::pop) in a group, which may have filters or a mask.
    pub fn push(&mut self, group: Group) {
        self.add(group.into());
    }

    /// Transforms all until the matching [`pop`](Self::pop).
    pub fn push_transform(&mut self, transform: Affine) {
        self.push(Group::new().transform(transform));
    }

    /// Clips all until the matching [`pop`](Self::pop).
    pub fn push_clip(&mut self, clip: impl Into<Clip>) {
        self.push(Group::new().clip(clip));
    }

    /// Draws all until the matching [`pop`](Self::pop) on a layer, which is then faded and blended.
    /// An opacity that overshoots 0 or 1, as an easing may, counts as that.
    pub fn push_layer(&mut self, opacity: f32, blend: impl Into<BlendMode>) {
        self.push(Group::new().isolated().opacity(opacity.clamp(0.0, 1.0)).blend(blend));
    }

    /// Ends the latest push, if any is open.
    pub fn pop(&mut self) {
        self.canvas.reconciler.close();
    }

    /// Ends the pushes that are open, and brings the scene up to date.
    ///
    /// It fails where [`Scene::add`] would, as for a number that is not finite. The last frame then stands.
    pub fn finish(self) -> Result<&'a Scene, Error> {
        let Canvas { scene, reconciler, .. } = self.canvas;
        let root = scene.root();
        reconciler.finish(scene, root)?;
        Ok(scene)
    }

    fn add(&mut self, node: Node) {
        self.canvas.reconciler.add(node, self.key.take());
    }
}
