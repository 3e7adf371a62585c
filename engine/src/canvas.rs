//! Drawing in immediate mode: each frame's calls are compared with the last one's, and become edits.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::panic::Location;

use kurbo::{Affine, Rect};
use peniko::{BlendMode, Color};

use crate::reconcile::Reconciler;
use crate::{
    Clip, Error, Filter, FrameCall, Group, Image, Instances, Node, Paint, Path, Scene, Shape,
    Stroke,
};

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
    /// For each node that the reconciler was given, the call that made it.
    calls: Vec<FrameCall>,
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
        self.calls.clear();
        #[cfg(feature = "text")]
        self.texts.turn();
        Frame { canvas: self, key: None, call_count: 0 }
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
    call_count: u32,
}

impl<'a> Frame<'a> {
    /// Says that the next thing drawn or pushed is the one that had this key in the same push of the last
    /// frame. Without keys things are known by their looks, which fails where those change as others come and go.
    pub fn key(&mut self, key: impl Hash) -> &mut Self {
        self.key = Some(BuildHasherDefault::<DefaultHasher>::new().hash_one(key));
        self
    }

    /// Draws a shape with all that one can have, such as a fill rule or a name.
    #[track_caller]
    pub fn draw(&mut self, shape: Shape) {
        self.add([shape]);
    }

    /// Draws many copies of a shape or a scene. If few differ from the last frame's, only those are redrawn.
    #[track_caller]
    pub fn instances(&mut self, instances: Instances) {
        self.add([instances]);
    }

    /// Fills a path by the non-zero rule.
    #[track_caller]
    pub fn fill(&mut self, path: impl Into<Path>, paint: impl Into<Paint>) {
        self.draw(Shape::new(path).fill(paint));
    }

    /// Strokes a path, with a [`Stroke`] or just a width.
    #[track_caller]
    pub fn stroke(
        &mut self,
        path: impl Into<Path>,
        stroke: impl Into<Stroke>,
        paint: impl Into<Paint>,
    ) {
        self.draw(Shape::new(path).stroke(stroke, paint));
    }

    /// Stretches an image over `rect`.
    #[track_caller]
    pub fn image(&mut self, image: &Image, rect: Rect) {
        let (x, y) =
            (rect.width() / f64::from(image.width()), rect.height() / f64::from(image.height()));
        self.draw(
            Shape::image(image.clone()).transform(Affine::new([x, 0.0, 0.0, y, rect.x0, rect.y0])),
        );
    }

    /// Draws a box with round corners, blurred with this standard deviation: half of CSS's blur radius.
    #[track_caller]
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
    #[track_caller]
    pub fn text(
        &mut self,
        text: &crate::Text,
        corner: impl Into<kurbo::Point>,
        paint: impl Into<Paint>,
    ) {
        let shapes = text.shapes(self.canvas.texts.runs(text), &paint.into());
        let group = Group::new().transform(Affine::translate(corner.into().to_vec2()));
        self.add(std::iter::once(Node::from(group)).chain(shapes.into_iter().map(Node::from)));
        self.pop();
    }

    /// Draws text that you have shaped.
    #[cfg(feature = "text")]
    #[track_caller]
    pub fn glyphs(&mut self, run: &crate::GlyphRun, paint: impl Into<Paint>) {
        self.add(run.to_shapes(paint));
        self.key = None;
    }

    /// Puts all until the matching [`pop`](Self::pop) in a group, which may have filters or a mask.
    #[track_caller]
    pub fn push(&mut self, group: Group) {
        self.add([group]);
    }

    /// Transforms all until the matching [`pop`](Self::pop).
    #[track_caller]
    pub fn push_transform(&mut self, transform: Affine) {
        self.push(Group::new().transform(transform));
    }

    /// Clips all until the matching [`pop`](Self::pop).
    #[track_caller]
    pub fn push_clip(&mut self, clip: impl Into<Clip>) {
        self.push(Group::new().clip(clip));
    }

    /// Draws all until the matching [`pop`](Self::pop) on a layer, which is then faded and blended.
    /// An opacity that overshoots 0 or 1, as an easing may, counts as that.
    #[track_caller]
    pub fn push_layer(&mut self, opacity: f32, blend: impl Into<BlendMode>) {
        self.push(Group::new().isolated().opacity(opacity.clamp(0.0, 1.0)).blend(blend));
    }

    /// Ends the latest push, if any is open.
    pub fn pop(&mut self) {
        self.canvas.reconciler.close();
    }

    /// Ends the pushes that are open, and brings the scene up to date.
    ///
    /// It fails where [`Scene::add`] would, and the last frame then stands. For a number that is not
    /// finite, the error names the call that had it and its line in your source.
    pub fn finish(self) -> Result<&'a Scene, Error> {
        let Canvas { scene, reconciler, calls, .. } = self.canvas;
        let root = scene.root();
        let mut result = reconciler.finish(scene, root);
        if let Err(Error::InvalidNumber { call, .. }) = &mut result {
            let culprit = reconciler.added().iter().position(|node| node.check().is_err());
            *call = culprit.map(|index| calls[index]);
        }
        result.map(|()| &*scene)
    }

    /// Adds the nodes of one call.
    #[track_caller]
    fn add(&mut self, nodes: impl IntoIterator<Item = impl Into<Node>>) {
        self.call_count = self.call_count.saturating_add(1);
        let call = FrameCall { number: self.call_count, location: Location::caller() };
        for node in nodes {
            self.canvas.reconciler.add(node.into(), self.key.take());
            self.canvas.calls.push(call);
        }
    }
}
