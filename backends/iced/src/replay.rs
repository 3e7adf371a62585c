//! Plays a frame's layers on a canvas, in pixels.
//!
//! A layer becomes a clip around a group that is moved to its anchor. So when a list scrolls, that one group
//! moves, and the engine copies its pixels.

use runslice::Frame;
use runslice::kurbo::{Affine, Rect, TranslateScale, Vec2};

use crate::convert::{EVERYWHERE, snapped};
use crate::layers::{Content, Item, Layer, Layers};
use crate::quads::Outlines;

/// Sides that are the same for iced can lie this many pixels apart once they are rounded.
const ROUNDING: f64 = 1.0;
/// Ink that a clip is not to cut is given this many pixels of room.
const MARGIN: f64 = 64.0;

/// A layer whose groups are still open.
#[derive(Clone, Copy)]
struct Open {
    depth: usize,
    /// In the window's pixels.
    bounds: Rect,
    anchor: Vec2,
    groups: usize,
}

const WINDOW: Open = Open { depth: 0, bounds: EVERYWHERE, anchor: Vec2::ZERO, groups: 0 };

pub(crate) fn replay(
    layers: &Layers,
    scale_factor: f64,
    outlines: &mut Outlines,
    frame: &mut Frame<'_>,
) {
    let spaces = layers.to_pixels(scale_factor);
    let mut open = Vec::<Open>::new();
    for layer in layers.all() {
        let bounds = snapped(spaces[layer.space.index] * layer.bounds);
        let Some(anchor) = layer.anchor.filter(|_| !bounds.is_zero_area()) else {
            close_while(&mut open, frame, |it| it.depth >= layer.depth);
            continue;
        };
        // iced does not cut a layer to the one around it.
        let holds = |outer: &Open| outer.bounds.inflate(ROUNDING, ROUNDING).contains_rect(bounds);
        close_while(&mut open, frame, |it| it.depth >= layer.depth || !holds(it));
        let outer = open.last().unwrap_or(&WINDOW);
        let opened = start(layer, bounds, spaces[anchor.index].translation, outer, frame);
        for item in layer.items() {
            let TranslateScale { translation, scale } = spaces[item.space.index];
            let to_pixels = TranslateScale::new(translation - opened.anchor, scale);
            if scale > 0.0 {
                draw(item, to_pixels, opened.bounds - opened.anchor, outlines, frame);
            }
        }
        open.push(opened);
    }
}

fn close_while(open: &mut Vec<Open>, frame: &mut Frame<'_>, is_done: impl Fn(&Open) -> bool) {
    while let Some(layer) = open.pop_if(|it| is_done(it)) {
        (0..layer.groups).for_each(|_| frame.pop());
    }
}

fn start(layer: &Layer, bounds: Rect, anchor: Vec2, outer: &Open, frame: &mut Frame<'_>) -> Open {
    let cuts = !bounds.inflate(ROUNDING, ROUNDING).contains_rect(outer.bounds);
    if cuts {
        frame.push_clip(bounds - outer.anchor);
    }
    frame.push_transform(Affine::translate(anchor - outer.anchor));
    let bounds = if cuts { bounds.intersect(outer.bounds) } else { outer.bounds };
    Open { depth: layer.depth, bounds, anchor, groups: 1 + usize::from(cuts) }
}

/// `shown` is what its layer lets through.
fn draw(
    item: &Item,
    to_pixels: TranslateScale,
    shown: Rect,
    outlines: &mut Outlines,
    frame: &mut Frame<'_>,
) {
    let clip = snapped(to_pixels * item.clip);
    let clipped = |frame: &mut Frame<'_>, ink: Rect, draw: &dyn Fn(&mut Frame<'_>)| {
        let ink = to_pixels * ink;
        if clip.intersect(shown).intersect(ink.inflate(MARGIN, MARGIN)).is_zero_area() {
            return;
        }
        let Some(clip) = needed_clip(clip, ink, shown) else { return draw(frame) };
        frame.push_clip(clip);
        draw(frame);
        frame.pop();
    };
    match &item.content {
        Content::Quad(quad, background) => outlines.draw(quad, background, to_pixels, shown, frame),
        #[cfg(feature = "canvas")]
        Content::Shapes(shapes) => {
            frame.push_clip(clip);
            shapes.draw(to_pixels, frame);
            frame.pop();
        }
        #[cfg(any(feature = "image", feature = "svg"))]
        Content::Picture(picture) => {
            clipped(frame, picture.ink(), &|frame| picture.draw(to_pixels, clip, frame));
        }
        Content::Line(line) => clipped(frame, line.ink(), &|frame| line.draw(to_pixels, frame)),
    }
}

/// The clip with only those sides that cut `ink` where its layer does not, if it has any.
///
/// Most clips are the viewport, which moves within a list as that scrolls.
fn needed_clip(clip: Rect, ink: Rect, shown: Rect) -> Option<Rect> {
    let room = snapped(ink.inflate(MARGIN, MARGIN));
    let (ink, shown) = (snapped(ink), shown.inflate(-ROUNDING, -ROUNDING));
    let needed = Rect::new(
        if clip.x0 > ink.x0.max(shown.x0) { clip.x0 } else { room.x0 },
        if clip.y0 > ink.y0.max(shown.y0) { clip.y0 } else { room.y0 },
        if clip.x1 < ink.x1.min(shown.x1) { clip.x1 } else { room.x1 },
        if clip.y1 < ink.y1.min(shown.y1) { clip.y1 } else { room.y1 },
    );
    (needed != room).then_some(needed)
}
