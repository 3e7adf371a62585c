//! What a frame tells its caller.

use runslice_software::PixelRect;

/// More rectangles than the square of this are merged for presenting, along a grid with this side.
const GRID: usize = 11;

/// What a frame took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes whose bounds were tested.
    pub nodes_visited: usize,
    /// Shapes that were flattened because no cached outline fitted.
    pub shapes_flattened: usize,
    /// Filter results, pattern tiles and pieces of layers that were computed because no cached one fitted.
    pub pictures_drawn: usize,
    /// Those that were taken from the cache.
    pub pictures_reused: usize,
    /// Those of them that were first computed anew where they had changed.
    pub pictures_repaired: usize,
    /// Texts, repeated shapes and shadows that were painted through a coverage mask.
    pub masks_painted: usize,
    /// Pixels that were moved within the target, for a pan or a scroll.
    pub pixels_moved: u64,
    /// Pixels that were redrawn over a kept backdrop, with no need to draw what lies below.
    pub pixels_over_backdrop: u64,
    /// An estimate of the drawing in all, in the units of [`Limit::Work`](crate::Limit::Work). It is counted and
    /// not timed, so on one thread it is the same in every run.
    pub work: u64,
}

/// What a frame changed, in the target's pixels. The rectangles lie inside it, and may overlap.
#[derive(Clone, Debug, Default)]
pub struct Damage {
    redrawn: Vec<PixelRect>,
    presented: Vec<PixelRect>,
    /// All of the target.
    whole: PixelRect,
    pub(crate) stats: Stats,
}

impl Damage {
    /// The rectangles to present, at most 128. They include pixels that were only moved: after a
    /// pan, the whole target.
    pub fn rects(&self) -> &[PixelRect] {
        &self.presented
    }

    /// Those, grown to multiples of so many `columns` and `rows`, as a display's controller may need them.
    ///
    /// They do not overlap, and they end where the target does, at a multiple or not. 0 counts as 1.
    pub fn aligned(&self, columns: u32, rows: u32) -> Vec<PixelRect> {
        let [columns, rows] = [columns, rows].map(|step| step.clamp(1, i32::MAX as u32));
        let down = |at: i32, step: u32| at - at % step as i32;
        let up =
            |at: i32, step: u32| (at as u32).next_multiple_of(step).min(i32::MAX as u32) as i32;
        let mut apart = Vec::<PixelRect>::new();
        for rect in &self.presented {
            let grown = PixelRect::new(
                down(rect.left, columns),
                down(rect.top, rows),
                up(rect.right, columns),
                up(rect.bottom, rows),
            );
            let mut rect = grown.intersect(self.whole);
            while let Some(met) = apart.iter().position(|it| !it.intersect(rect).is_empty()) {
                rect = rect.union(apart.swap_remove(met));
            }
            apart.push(rect);
        }
        apart
    }

    /// Whether nothing changed.
    pub fn is_empty(&self) -> bool {
        self.presented.is_empty()
    }

    /// The rectangles that were drawn anew.
    pub fn redrawn(&self) -> &[PixelRect] {
        &self.redrawn
    }

    /// What the frame took.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// `rects` are redrawn, and any pixel of `shifted` may change too. All are parts of `window`.
    pub(crate) fn set(
        &mut self,
        window: PixelRect,
        rects: &[PixelRect],
        shifted: impl Iterator<Item = PixelRect> + Clone,
    ) {
        let in_target = |rect: &PixelRect| rect.translate(-window.left, -window.top);
        self.whole = in_target(&window);
        self.redrawn.clear();
        self.redrawn.extend(rects.iter().map(in_target));
        self.presented.clear();
        self.presented.extend(
            rects
                .iter()
                .filter(|&&rect| !shifted.clone().any(|it| it.encloses(rect)))
                .map(in_target),
        );
        if self.presented.len() > GRID * GRID {
            let mut cells = [[PixelRect::EMPTY; GRID]; GRID];
            for rect in self.presented.drain(..) {
                let share = |at: i32, side: u32| at as usize * GRID / side as usize;
                let cell =
                    &mut cells[share(rect.top, window.height())][share(rect.left, window.width())];
                *cell = cell.union(rect);
            }
            self.presented.extend(cells.as_flattened().iter().filter(|cell| !cell.is_empty()));
        }
        self.presented.extend(shifted.filter(|rect| !rect.is_empty()).map(|rect| in_target(&rect)));
    }
}
