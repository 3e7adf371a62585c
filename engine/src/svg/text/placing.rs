//! Places clusters, in the steps of SVG 2's algorithm: by their `dx` and `dy`, by `textLength`, by `x` and
//! `y`, by their anchor, and along their path.
//!
//! The work is done in the coordinates of a line, where x runs along it and y points to its underside.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Vec2};
use runslice_resolve::{Baseline, Position, TextAnchor, TextLength, TextSpan, Track, Wording};

use super::shaping::{Cluster, Shaped};

/// From the coordinates of a vertical line to those of its text, and back.
const DOWNWARD: Affine = Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0]);
const UPRIGHT: Affine = Affine::new([0.0, -1.0, 1.0, 0.0, 0.0, 0.0]);

/// The measures of a span's first face, in pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Heights {
    pub(super) size: f64,
    pub(super) ascent: f64,
    pub(super) descent: f64,
    /// From the baseline down to the bottom of the em.
    pub(super) em_descent: f64,
    pub(super) x_height: f64,
    /// The thickness of its own underline.
    pub(super) underline: f64,
}

impl Heights {
    /// Chromium rounds some measures to pixels of the picture, which are not known here. Text that is not
    /// tiny is mostly drawn at its own size.
    pub(super) fn pixel(&self) -> f64 {
        (self.size / 16.0).min(1.0)
    }

    /// How far a baseline lies above the alphabetic one.
    fn of(&self, baseline: Baseline) -> f64 {
        match baseline {
            Baseline::Alphabetic => 0.0,
            Baseline::Central => (self.ascent - self.descent) / 2.0,
            Baseline::Middle => self.x_height / 2.0,
            Baseline::Hanging => 0.8 * self.ascent,
            Baseline::Mathematical => self.ascent / 2.0,
            Baseline::Top => self.ascent,
            Baseline::Bottom => -self.descent,
        }
    }
}

pub(in crate::svg) struct Layout {
    /// The characters that its clusters count in.
    pub(super) words: Arc<str>,
    pub(super) shaped: Shaped,
    /// For each span.
    pub(super) heights: Vec<Heights>,
    /// For each cluster, from its start on the alphabetic baseline to the text's coordinates. None if it has
    /// run off its path.
    pub(super) frames: Vec<Option<Affine>>,
}

/// What moves a cluster from where its neighbour ends.
#[derive(Clone, Copy)]
struct Cell {
    /// Its `dx` and `dy`, which move all that is read after it too.
    shift: Vec2,
    rotation: f64,
    /// What `textLength` puts before it, and scales it by.
    gap: f64,
    stretch: f64,
    /// The last span that has fitted it to a `textLength`.
    fitted_by: Option<usize>,
}

impl Layout {
    pub(super) fn new(wording: &Wording, shaped: Shaped, heights: Vec<Heights>) -> Self {
        let mut cells = cells(wording, &shaped.clusters);
        fit_lengths(wording, &shaped.clusters, &mut cells);
        let mut layout = Self {
            words: wording.text.as_str().into(),
            frames: Vec::with_capacity(cells.len()),
            shaped,
            heights,
        };
        let mut pen = Pen { at: Point::ZERO, track: None };
        for chunk in layout.shaped.chunks.clone() {
            layout.place(wording, &cells[chunk.clone()], chunk, &mut pen);
        }
        layout
    }

    /// The box around the cells of its glyphs, if it has any.
    pub(in crate::svg) fn bounds(&self) -> Option<Rect> {
        let cell = |(cluster, frame): (&Cluster, &Option<Affine>)| {
            let Heights { ascent, descent, .. } = self.heights[cluster.span];
            Some(frame.as_ref()?.transform_rect_bbox(Rect::new(
                0.0,
                -ascent,
                cluster.advance,
                descent,
            )))
        };
        self.shaped.clusters.iter().zip(&self.frames).filter_map(cell).reduce(|a, b| a.union(b))
    }

    /// From the coordinates that the offsets of a cluster's glyphs count in to the text's.
    pub(super) fn glyph_frame(&self, index: usize) -> Option<Affine> {
        let cluster = &self.shaped.clusters[index];
        let frame = self.frames[index]?;
        let center = Vec2::new(0.0, -self.heights[cluster.span].of(Baseline::Central));
        Some(if cluster.is_upright { frame.pre_translate(center) * UPRIGHT } else { frame })
    }

    fn place<'a>(
        &mut self,
        wording: &'a Wording,
        cells: &[Cell],
        chunk: Range<usize>,
        pen: &mut Pen<'a>,
    ) {
        let clusters = &self.shaped.clusters[chunk];
        let mut reading = Vec::from_iter(0..clusters.len());
        reading.sort_by_key(|&index| clusters[index].bytes.start);
        let first = &clusters[reading[0]];
        let span = &wording.spans[first.span];
        pen.start(
            wording,
            span,
            wording.positions_in(&(first.bytes.start..first.bytes.start + 1)).first(),
        );

        let mut places = Vec::with_capacity(clusters.len());
        let mut advance = 0.0;
        for (index, (cluster, cell)) in clusters.iter().zip(cells).enumerate() {
            advance += if index == 0 && is_placed(wording, first) { 0.0 } else { cell.gap };
            places.push(pen.at + Vec2::new(advance, 0.0));
            advance += cluster.advance * cell.stretch;
        }
        let anchor = places[0].x + cells[reading[0]].shift.x;
        let mut shift = Vec2::ZERO;
        for index in reading {
            shift += cells[index].shift;
            places[index] += shift;
        }
        pen.at += shift + Vec2::new(advance, 0.0);

        let ends = places
            .iter()
            .zip(clusters)
            .zip(cells)
            .flat_map(|((at, it), cell)| [at.x, at.x + it.advance * cell.stretch]);
        let [left, right] =
            ends.fold([f64::MAX, f64::MIN], |[left, right], x| [left.min(x), right.max(x)]);
        let anchored = match (span.anchor, span.is_rtl) {
            // Spacing has made it run backwards.
            _ if advance < 0.0 => anchor,
            (TextAnchor::Middle, _) => left.midpoint(right),
            (TextAnchor::Start, false) | (TextAnchor::End, true) => left,
            _ => right,
        };
        for ((cluster, cell), place) in clusters.iter().zip(cells).zip(places) {
            let own = &wording.spans[cluster.span];
            let drop = self.heights[cluster.span].of(own.baseline) - own.rise;
            let place = place + Vec2::new(anchor - anchored, drop);
            let line = match pen.track {
                Some(track) => along(track, place, cluster.advance * cell.stretch),
                None if wording.is_vertical => Some(DOWNWARD.pre_translate(place.to_vec2())),
                None => Some(Affine::translate(place.to_vec2())),
            };
            let turn = match cell.rotation {
                0.0 => Affine::IDENTITY,
                // That is the point which Chromium turns it about.
                angle if wording.is_vertical => {
                    let Heights { ascent, descent, .. } = self.heights[cluster.span];
                    Affine::rotate_about(angle, (ascent, descent))
                }
                angle => Affine::rotate(angle),
            };
            self.frames
                .push(line.map(|line| line * turn * Affine::scale_non_uniform(cell.stretch, 1.0)));
        }
    }
}

/// Where the next chunk starts unless it says otherwise.
struct Pen<'a> {
    at: Point,
    /// The path that `at` counts along.
    track: Option<&'a Arc<Track>>,
}

impl<'a> Pen<'a> {
    /// Moves to the start of a chunk.
    fn start(&mut self, wording: &Wording, span: &'a TextSpan, position: Option<&Position>) {
        if self.track.map(Arc::as_ptr) != span.track.as_ref().map(Arc::as_ptr) {
            self.at = match (self.track.map(Arc::as_ref), &span.track) {
                (Some(Track { path, .. }), None) => {
                    to_line(wording, path.at(path.length()).0.to_vec2()).to_point()
                }
                _ => Point::ZERO,
            };
            self.track = span.track.as_ref();
        }
        let [along, across] = absolute(wording, position);
        self.at.x = along.unwrap_or(self.at.x);
        self.at.y = across.filter(|_| self.track.is_none()).unwrap_or(self.at.y);
    }
}

/// Whether a cluster says itself where along the line it lies.
fn is_placed(wording: &Wording, cluster: &Cluster) -> bool {
    absolute(wording, wording.positions_in(&cluster.bytes).first())[0].is_some()
}

/// Along the line and across it.
fn absolute(wording: &Wording, position: Option<&Position>) -> [Option<f64>; 2] {
    let [x, y] = position.map(|it| it.absolute).unwrap_or_default();
    if wording.is_vertical { [y, x.map(|x| -x)] } else { [x, y] }
}

fn to_line(wording: &Wording, vector: Vec2) -> Vec2 {
    if wording.is_vertical { Vec2::new(vector.y, -vector.x) } else { vector }
}

/// The frame of a cluster whose middle lies on a path.
fn along(track: &Track, place: Point, advance: f64) -> Option<Affine> {
    let middle = track.start + place.x + advance / 2.0;
    let (point, ahead) =
        (0.0..=track.path.length()).contains(&middle).then(|| track.path.at(middle))?;
    Some(
        Affine::translate((-advance / 2.0, place.y))
            .then_rotate(ahead.atan2())
            .then_translate(point.to_vec2()),
    )
}

fn cells(wording: &Wording, clusters: &[Cluster]) -> Vec<Cell> {
    let cell = |cluster: &Cluster| {
        let own = wording.positions_in(&(cluster.bytes.start..cluster.bytes.start + 1)).first();
        let own = own.copied().unwrap_or_default();
        let shift = to_line(wording, Vec2::new(own.relative[0], own.relative[1]));
        Cell { shift, rotation: own.rotation, gap: 0.0, stretch: 1.0, fitted_by: None }
    };
    let mut cells = Vec::from_iter(clusters.iter().map(cell));
    // The shift of a character inside a cluster goes to the next one.
    for (cluster, next) in clusters.iter().zip(cells.iter_mut().skip(1)) {
        for Position { relative: [x, y], .. } in wording.positions_in(
            &(cluster.bytes.start + 1..cluster.bytes.end.max(cluster.bytes.start + 1)),
        ) {
            next.shift += to_line(wording, Vec2::new(*x, *y));
        }
    }
    cells
}

/// Inner spans come first, and each then counts as one character that cannot be stretched.
fn fit_lengths(wording: &Wording, clusters: &[Cluster], cells: &mut [Cell]) {
    if wording.spans.iter().all(|span| span.length.is_none()) {
        return;
    }
    let mut ranges = vec![None::<Range<usize>>; wording.spans.len()];
    let join = |all: &mut Option<Range<usize>>, more: Range<usize>| {
        *all = Some(
            all.take().map_or(more.clone(), |all| all.start.min(more.start)..all.end.max(more.end)),
        );
    };
    clusters
        .iter()
        .enumerate()
        .for_each(|(index, cluster)| join(&mut ranges[cluster.span], index..index + 1));
    for (number, span) in wording.spans.iter().enumerate().rev() {
        let Some(range) = ranges[number].clone() else { continue };
        span.parent.inspect(|&parent| join(&mut ranges[parent], range.clone()));
        if let Some(length) = span.length {
            let gap = fit(length, &clusters[range.clone()], &mut cells[range.clone()]);
            // As in browsers, the last character has its gap too.
            cells.get_mut(range.end).into_iter().for_each(|next| next.gap += gap);
            cells[range].iter_mut().for_each(|cell| cell.fitted_by = Some(number));
        }
    }
}

/// Returns the gap that it has put between characters.
fn fit(wanted: TextLength, clusters: &[Cluster], cells: &mut [Cell]) -> f64 {
    let advances =
        clusters.iter().zip(&*cells).map(|(cluster, cell)| cluster.advance * cell.stretch);
    let length =
        advances.sum::<f64>() + cells[1..].iter().map(|cell| cell.gap + cell.shift.x).sum::<f64>();
    let lack = wanted.length - length;
    if wanted.stretches_glyphs {
        let free = clusters.iter().zip(&*cells).filter(|(_, cell)| cell.fitted_by.is_none());
        let stretch = 1.0 + lack / free.map(|(cluster, _)| cluster.advance).sum::<f64>();
        let free = cells.iter_mut().filter(|cell| cell.fitted_by.is_none() && stretch.is_normal());
        free.for_each(|cell| cell.stretch = stretch);
        return 0.0;
    }
    let is_joint = |&index: &usize| {
        cells[index].fitted_by.is_none() || cells[index].fitted_by != cells[index - 1].fitted_by
    };
    let joints = Vec::from_iter((1..cells.len()).filter(is_joint));
    let gap = if joints.is_empty() { 0.0 } else { lack / joints.len() as f64 };
    joints.iter().for_each(|&index| cells[index].gap += gap);
    gap
}
