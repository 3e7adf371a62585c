//! Immutable, shared geometry.

mod form;
#[cfg(feature = "text")]
mod lettering;
mod measure;
mod ranks;
#[cfg(feature = "text")]
mod spelling;

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use kurbo::{Affine, BezPath, PathEl, Point, QuadBez, Rect};
use smallvec::SmallVec;

pub(crate) use self::form::Form;
#[cfg(feature = "text")]
pub(crate) use self::lettering::{Glyphs, UprightGlyph};
pub use self::measure::{PathMeasure, PathPoint};
#[cfg(feature = "text")]
pub(crate) use self::spelling::TurnedGlyph;
#[cfg(feature = "text")]
pub use self::spelling::{PathText, PlacedGlyph};
use crate::Error;
use crate::error::{require, require_finite};
use crate::rounded_box::RoundedBox;

/// How many points a curve typically flattens to, besides its own.
const CURVE_WEIGHT: usize = 10;

/// Receives a path. Every subpath starts with `move_to`.
pub(crate) trait PathSink {
    fn move_to(&mut self, to: Point);
    fn line_to(&mut self, to: Point);
    #[inline(always)]
    fn lines_to(&mut self, points: &[Point], transform: Affine) {
        points.iter().for_each(|&to| self.line_to(transform * to));
    }
    fn curve_to(&mut self, first: Point, second: Point, to: Point);
    fn close(&mut self);
    /// Ends the last subpath.
    fn finish(&mut self);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verb {
    Move,
    /// This many lines in a row.
    Lines(u16),
    Curve,
    Close,
}

impl Verb {
    #[inline(always)]
    fn point_count(self) -> usize {
        match self {
            Self::Move => 1,
            Self::Lines(count) => count.into(),
            Self::Curve => 3,
            Self::Close => 0,
        }
    }
}

/// Lines and curves. Cloning shares them, so many nodes can use one path.
///
/// Any [`kurbo::Shape`] converts into one. Circles and arcs become curves within 1/10,000 of their
/// size; for more, convert them with [`kurbo::Shape::to_path`] first.
///
/// ```
/// use runslice::{Path, kurbo::Circle};
///
/// let disc = Path::from(Circle::new((0.0, 0.0), 5.0));
/// let triangle = Path::polygon([(0.0, 0.0), (4.0, 0.0), (0.0, 3.0)]);
/// assert_eq!(triangle.elements().count(), 4);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Path(Arc<Data>);

#[derive(Debug, Default)]
#[repr(C)] // What every frame reads comes first, in one cache line.
struct Data {
    /// Holds every control point.
    hull: Rect,
    form: Form,
    weight: u32,
    /// The length of the control polygon, summed over both axes. NaN if any point is not finite.
    length: f64,
    line_pitch: f32,
    /// A polygon's are held in place.
    verbs: SmallVec<[Verb; 4]>,
    points: Box<[Point]>,
    /// How closely it runs beside itself, once a wide stroke has needed to know.
    clearance: OnceLock<f32>,
    /// How much each point matters, once the path has been too dense to draw whole. Boxed again to be thin.
    ranks: OnceLock<Box<Box<[f32]>>>,
    #[cfg(feature = "text")]
    lettering: Option<Box<lettering::Lettering>>,
    #[cfg(feature = "text")]
    source: Option<Box<spelling::Source>>,
}

impl Path {
    /// Straight lines from each point to the next.
    pub fn polyline(points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        points.into_iter().map(|point| PathEl::LineTo(point.into())).collect()
    }

    /// A polyline that closes from its last point to its first.
    pub fn polygon(points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        points
            .into_iter()
            .map(|point| PathEl::LineTo(point.into()))
            .chain([PathEl::ClosePath])
            .collect()
    }

    /// The path's elements. Each subpath starts with a move, and quadratic curves come as the equal
    /// cubic ones.
    pub fn elements(&self) -> impl Iterator<Item = PathEl> + '_ {
        let elements = self.0.elements(|at| at);
        #[cfg(feature = "text")]
        let elements = elements.chain(self.0.lettering.iter().flat_map(|it| it.elements()));
        elements
    }

    /// A copy for kurbo to measure or change.
    pub fn to_bez_path(&self) -> BezPath {
        self.elements().collect()
    }

    /// Feeds the path to `sink`, under `transform`.
    #[inline(always)]
    pub(crate) fn replay(&self, transform: Affine, sink: &mut impl PathSink) {
        self.replay_with(
            transform,
            sink,
            #[inline(always)]
            |sink, corners| sink.lines_to(&self.0.points[corners], transform),
        );
    }

    /// The same, but `lines` feeds it each polyline's corners, which it gets by their indices.
    #[inline(always)]
    fn replay_with<S: PathSink>(
        &self,
        transform: Affine,
        sink: &mut S,
        mut lines: impl FnMut(&mut S, Range<usize>),
    ) {
        #[cfg(feature = "text")]
        if let Some(lettering) = &self.0.lettering {
            lettering.replay(transform, sink);
        }
        let (points, mut next) = (&self.0.points[..], 0);
        for &verb in &self.0.verbs {
            match verb {
                Verb::Move => sink.move_to(transform * points[next]),
                Verb::Lines(count) => lines(sink, next..next + usize::from(count)),
                Verb::Curve => {
                    let curve = &points[next..next + 3];
                    sink.curve_to(transform * curve[0], transform * curve[1], transform * curve[2]);
                }
                Verb::Close => sink.close(),
            }
            next += verb.point_count();
        }
        sink.finish();
    }

    #[inline]
    pub(crate) fn is_text(&self) -> bool {
        #[cfg(feature = "text")]
        return self.glyphs().is_some();
        #[cfg(not(feature = "text"))]
        false
    }

    /// Whether it is made of glyphs, upright or not.
    #[inline]
    pub(crate) fn has_glyphs(&self) -> bool {
        #[cfg(feature = "text")]
        return self.is_text() || self.turned_words().is_some();
        #[cfg(not(feature = "text"))]
        false
    }

    /// A number that is the same for all clones of a path, and for no other path while one of them lives.
    #[inline]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether it is known to be drawn as `other` is, and to say the same.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        #[cfg(feature = "text")]
        if a.lettering.is_some() || b.lettering.is_some() {
            return std::ptr::eq(a, b)
                || self.glyphs().zip(other.glyphs()).is_some_and(|(a, b)| a.is_same(b));
        }
        #[cfg(feature = "text")]
        if self.turned_words() != other.turned_words() {
            return false;
        }
        std::ptr::eq(a, b) || (a.verbs == b.verbs && a.points == b.points)
    }

    /// Whether it has clones. That may change at any time, so no pixel may depend on it.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    #[inline]
    pub(crate) fn has_curves(&self) -> bool {
        self.0.weight as usize > self.point_count()
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.0.verbs.last() == Some(&Verb::Close) || self.0.points.first() == self.0.points.last()
    }

    pub(crate) fn hull(&self) -> Rect {
        self.0.hull
    }

    /// About how long its straight segments are. It is infinite if most of its points belong to curves.
    #[inline]
    pub(crate) fn line_pitch(&self) -> f64 {
        f64::from(self.0.line_pitch)
    }

    /// An upper bound on the length.
    pub(crate) fn length_bound(&self) -> f64 {
        self.0.length
    }

    pub(crate) fn clearance_or(&self, measure: impl FnOnce() -> f32) -> f32 {
        *self.0.clearance.get_or_init(measure)
    }

    #[inline]
    pub(crate) fn point_count(&self) -> usize {
        #[cfg(feature = "text")]
        if let Some(lettering) = &self.0.lettering {
            return lettering.points;
        }
        self.0.points.len()
    }

    /// About how many points it flattens to, up to 2^30. It is zero only if there are none.
    pub(crate) fn weight(&self) -> u32 {
        self.0.weight
    }

    #[inline]
    pub(crate) fn as_line(&self) -> Option<[Point; 2]> {
        let Form::Line { is_leftward, is_upward } = self.0.form else { return None };
        let Rect { x0, y0, x1, y1 } = self.0.hull;
        // As integers they are chosen with no branch, which would often be mispredicted.
        let ends = |is_swapped, low: f64, high: f64| {
            let change = select_unpredictable(is_swapped, low.to_bits() ^ high.to_bits(), 0);
            [low, high].map(|end| f64::from_bits(end.to_bits() ^ change))
        };
        let (xs, ys) = (ends(is_leftward, x0, x1), ends(is_upward, y0, y1));
        Some([Point::new(xs[0], ys[0]), Point::new(xs[1], ys[1])])
    }

    /// The corners, if the path is one closed polygon.
    #[inline]
    pub(crate) fn as_polygon(&self) -> Option<&[Point]> {
        matches!(*self.0.verbs, [Verb::Move, Verb::Lines(2..), Verb::Close])
            .then_some(&self.0.points)
    }

    /// The rectangle that the path fills, if it is an upright one.
    #[inline]
    pub(crate) fn as_rect(&self) -> Option<Rect> {
        matches!(self.0.form, Form::Box { .. }).then_some(self.0.hull)
    }

    /// The box that the path fills, to within 1/1,000 of its radius. A rectangle is one, and so is a disc.
    #[inline(always)]
    pub(crate) fn as_rounded_box(&self) -> Option<RoundedBox> {
        let hull = self.0.hull;
        match self.0.form {
            Form::Box { .. } => Some(RoundedBox { rect: hull, radius: 0.0 }),
            Form::Rounded { radius, is_disc: false, .. } => Some(RoundedBox { rect: hull, radius }),
            Form::Rounded { radius, .. } => Some(RoundedBox::disc(hull.center(), radius)),
            Form::Line { .. } | Form::Other => None,
        }
    }

    #[inline(always)]
    pub(crate) fn form(&self) -> Form {
        self.0.form
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if !self.0.length.is_finite() {
            let points = self.elements().filter_map(points_of).flatten();
            require_finite("a path coordinate", points.flat_map(|point| [point.x, point.y]))?;
        }
        require(self.0.length.is_finite(), "a path's length", self.0.length, "finite")
    }
}

fn line_pitch(verbs: &[Verb], points: &[Point]) -> f32 {
    let (mut next, mut count, mut length) = (0, 0, 0.0);
    for &verb in verbs {
        if let Verb::Lines(_) = verb {
            let steps = points[next - 1..next + verb.point_count()]
                .windows(2)
                .map(|ends| ends[1] - ends[0]);
            length += steps.map(|step| step.x.abs() + step.y.abs()).sum::<f64>();
            count += verb.point_count();
        }
        next += verb.point_count();
    }
    if 2 * count > points.len() { (length / count as f64) as f32 } else { f32::INFINITY }
}

/// An element's control points and its end. Of fewer than three, some come twice.
fn points_of(element: PathEl) -> Option<[Point; 3]> {
    match element {
        PathEl::CurveTo(first, second, to) => Some([first, second, to]),
        PathEl::QuadTo(control, to) => Some([control, control, to]),
        other => Some([other.end_point()?; 3]),
    }
}

impl FromIterator<PathEl> for Path {
    /// An element that comes before any move starts the path at its own first point.
    fn from_iter<I: IntoIterator<Item = PathEl>>(elements: I) -> Self {
        let elements = elements.into_iter();
        Self::with_room(elements.size_hint().0, elements)
    }
}

impl Path {
    /// Of elements that have about so many points.
    pub(crate) fn with_room(points: usize, elements: impl Iterator<Item = PathEl>) -> Self {
        let mut verbs = SmallVec::<[Verb; 4]>::new();
        let mut points = Vec::with_capacity(points);
        let mut start = None;
        for element in elements {
            let (PathEl::MoveTo(first)
            | PathEl::LineTo(first)
            | PathEl::QuadTo(first, _)
            | PathEl::CurveTo(first, ..)) = element
            else {
                if verbs.last().is_some_and(|&verb| verb != Verb::Close) {
                    verbs.push(Verb::Close);
                }
                continue;
            };
            let is_move =
                matches!((element, start), (PathEl::MoveTo(_), _) | (PathEl::LineTo(_), None));
            if is_move || verbs.last().is_none_or(|&verb| verb == Verb::Close) {
                let from = start.filter(|_| !is_move).unwrap_or(first);
                verbs.push(Verb::Move);
                points.push(from);
                start = Some(from);
            }
            match (element, verbs.last_mut()) {
                _ if is_move => {}
                (PathEl::QuadTo(control, to), _) => {
                    let curve = QuadBez::new(points[points.len() - 1], control, to).raise();
                    verbs.push(Verb::Curve);
                    points.extend([curve.p1, curve.p2, to]);
                }
                (PathEl::CurveTo(_, second, to), _) => {
                    verbs.push(Verb::Curve);
                    points.extend([first, second, to]);
                }
                (_, Some(Verb::Lines(count))) if *count < u16::MAX => {
                    *count += 1;
                    points.push(first);
                }
                _ => {
                    verbs.push(Verb::Lines(1));
                    points.push(first);
                }
            }
        }
        Self(Arc::new(Data::new(verbs, points)))
    }
}

impl Data {
    const HEAVIEST: usize = 1 << 30;

    fn new(mut verbs: SmallVec<[Verb; 4]>, points: Vec<Point>) -> Self {
        verbs.shrink_to_fit();
        let mut last = points.first().copied().unwrap_or_default();
        let (mut hull, mut length) = (Rect::from_points(last, last), 0.0);
        for &point in &points {
            (hull, length, last) = (
                hull.union_pt(point),
                length + (point.x - last.x).abs() + (point.y - last.y).abs(),
                point,
            );
        }
        let curves = verbs.iter().filter(|&&verb| verb == Verb::Curve).count();
        let weight = (points.len() + curves * CURVE_WEIGHT).min(Self::HEAVIEST) as u32;
        let mut data = Self {
            hull,
            form: Form::Other,
            weight,
            length,
            line_pitch: line_pitch(&verbs, &points),
            verbs,
            points: points.into(),
            clearance: OnceLock::new(),
            ranks: OnceLock::new(),
            #[cfg(feature = "text")]
            lettering: None,
            #[cfg(feature = "text")]
            source: None,
        };
        data.classify(curves > 0);
        data
    }

    /// Those of its own verbs and points, with each point put through `place`.
    fn elements(&self, place: impl Fn(Point) -> Point) -> impl Iterator<Item = PathEl> {
        let mut points = self.points.iter().copied().map(place);
        let repeats = |&verb: &Verb| {
            std::iter::repeat_n(
                verb,
                if let Verb::Lines(count) = verb { count as usize } else { 1 },
            )
        };
        self.verbs.iter().flat_map(repeats).map_while(move |verb| {
            Some(match verb {
                Verb::Move => PathEl::MoveTo(points.next()?),
                Verb::Lines(_) => PathEl::LineTo(points.next()?),
                Verb::Curve => PathEl::CurveTo(points.next()?, points.next()?, points.next()?),
                Verb::Close => PathEl::ClosePath,
            })
        })
    }
}

impl<S: kurbo::Shape> From<S> for Path {
    fn from(shape: S) -> Self {
        /// Only an arc of millions of turns has more, and it would fill the memory.
        const MOST_GENERATED: usize = 1 << 22;
        if let Some(elements) = shape.as_path_slice() {
            return elements.iter().copied().collect();
        }
        let rough = || shape.path_elements(f64::MAX).take(64);
        let mut hull = Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN);
        for point in rough().filter_map(points_of).flatten() {
            if !point.is_finite() {
                return rough().collect();
            }
            hull = hull.union_pt(point);
        }
        let tolerance = (hull.size().max_side() * 1e-4).max(f64::MIN_POSITIVE);
        let mut elements = shape.path_elements(tolerance);
        let path: Self = elements.by_ref().take(MOST_GENERATED).collect();
        if elements.next().is_none() {
            path
        } else {
            Self(Arc::new(Data { length: f64::INFINITY, ..Data::default() }))
        }
    }
}
