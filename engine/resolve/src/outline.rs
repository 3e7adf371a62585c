//! Path data and SVG's shapes as curves.

use kurbo::{Arc, BezPath, PathEl, Point, Rect, SvgArc, Vec2};
use svgtypes::{PathParser, PathSegment};

/// How far from its ends, as a share of the radius, the control points of a quarter circle lie.
const KAPPA: f64 = 0.552_284_749_830_793_4;

/// The curves of a shape, as far as its data is valid.
#[derive(Debug, Default)]
pub struct Outline {
    /// Each subpath starts with a move.
    pub path: BezPath,
    /// The elements of `path` that end inside an arc, and so at no vertex. They are in order.
    pub inside_arcs: Vec<usize>,
    /// Whether the data has a fault.
    pub is_cut_short: bool,
}

impl From<BezPath> for Outline {
    fn from(path: BezPath) -> Self {
        Self { path, ..Self::default() }
    }
}

/// Where path data has got to.
#[derive(Default)]
struct Pen {
    at: Point,
    start: Point,
    /// The last control point, if the last segment was a cubic or a quadratic curve.
    cubic: Option<Point>,
    quadratic: Option<Point>,
}

impl Outline {
    /// Reads the `d` of a path.
    pub fn parse(data: &str) -> Self {
        let mut is_cut_short = false;
        let segments = PathParser::from(data);
        let outline =
            Self::of(segments.map_while(|it| it.inspect_err(|_| is_cut_short = true).ok()));
        Self { is_cut_short, ..outline }
    }

    pub(crate) fn of(segments: impl Iterator<Item = PathSegment>) -> Self {
        let mut outline = Self::default();
        let mut pen = Pen::default();
        segments.for_each(|segment| outline.add(segment, &mut pen));
        outline
    }

    fn add(&mut self, segment: PathSegment, pen: &mut Pen) {
        let from = pen.at;
        let point = |is_absolute: bool, x: f64, y: f64| match is_absolute {
            true => Point::new(x, y),
            false => from + Vec2::new(x, y),
        };
        let mirrored = |control: Option<Point>| control.map_or(from, |it| from + (from - it));
        let cubic = pen.cubic.take();
        let quadratic = pen.quadratic.take();
        let is_closed = self.path.elements().last() == Some(&PathEl::ClosePath);
        match segment {
            PathSegment::ClosePath { .. } if is_closed => return,
            PathSegment::MoveTo { .. } => {}
            _ if is_closed => self.path.move_to(from),
            _ => {}
        }
        let element = match segment {
            PathSegment::MoveTo { abs, x, y } => {
                pen.start = point(abs, x, y);
                PathEl::MoveTo(pen.start)
            }
            PathSegment::LineTo { abs, x, y } => PathEl::LineTo(point(abs, x, y)),
            PathSegment::HorizontalLineTo { abs, x } => {
                PathEl::LineTo((point(abs, x, 0.0).x, from.y).into())
            }
            PathSegment::VerticalLineTo { abs, y } => {
                PathEl::LineTo((from.x, point(abs, 0.0, y).y).into())
            }
            PathSegment::CurveTo { abs, x1, y1, x2, y2, x, y } => PathEl::CurveTo(
                point(abs, x1, y1),
                *pen.cubic.insert(point(abs, x2, y2)),
                point(abs, x, y),
            ),
            PathSegment::SmoothCurveTo { abs, x2, y2, x, y } => PathEl::CurveTo(
                mirrored(cubic),
                *pen.cubic.insert(point(abs, x2, y2)),
                point(abs, x, y),
            ),
            PathSegment::Quadratic { abs, x1, y1, x, y } => {
                PathEl::QuadTo(*pen.quadratic.insert(point(abs, x1, y1)), point(abs, x, y))
            }
            PathSegment::SmoothQuadratic { abs, x, y } => {
                PathEl::QuadTo(*pen.quadratic.insert(mirrored(quadratic)), point(abs, x, y))
            }
            PathSegment::EllipticalArc { abs, rx, ry, x_axis_rotation, large_arc, sweep, x, y } => {
                let to = point(abs, x, y);
                let radii = Vec2::new(rx, ry);
                let x_rotation = x_axis_rotation.to_radians();
                self.arc(&SvgArc { from, to, radii, x_rotation, large_arc, sweep })
            }
            PathSegment::ClosePath { .. } => PathEl::ClosePath,
        };
        pen.at = element.end_point().unwrap_or(pen.start);
        self.path.push(element);
    }

    /// Adds all of an arc's curves but the last, and returns that.
    fn arc(&mut self, given: &SvgArc) -> PathEl {
        /// kurbo takes radii under 1e-5 for none, so it is given the arc in units of its chord.
        const NO_CHORD: f64 = 1e-300;
        let chord = given.from.distance(given.to).max(NO_CHORD);
        let to = ((given.to - given.from) / chord).to_point();
        let scaled = SvgArc { from: Point::ZERO, to, radii: given.radii / chord, ..*given };
        let Some(arc) = Arc::from_svg_arc(&scaled).filter(|arc| arc.sweep_angle.is_finite()) else {
            return PathEl::LineTo(given.to);
        };
        // A tenth of a unit, but a huge arc takes no more than some tens of curves.
        let radius = arc.radii.x.max(arc.radii.y);
        let tolerance = (0.1 / chord).max(1e-9 * radius);
        let place = |at: Point| given.from + at.to_vec2() * chord;
        let mut last = None;
        arc.to_cubic_beziers(tolerance, |first, second, end| {
            if let Some([first, second, end]) = last.replace([first, second, end].map(place)) {
                self.inside_arcs.push(self.path.elements().len());
                self.path.curve_to(first, second, end);
            }
        });
        last.map_or(PathEl::LineTo(given.to), |[first, second, _]| {
            PathEl::CurveTo(first, second, given.to)
        })
    }
}

pub(crate) fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let mut points = points.into_iter();
    points.next().map(PathEl::MoveTo).into_iter().chain(points.map(PathEl::LineTo)).collect()
}

/// Clockwise from its rightmost point.
pub(crate) fn ellipse(center: Point, radii: Vec2) -> BezPath {
    let Vec2 { x, y } = radii;
    let ends = [(x, 0.0), (0.0, y), (-x, 0.0), (0.0, -y), (x, 0.0)].map(Vec2::from);
    let mut path = BezPath::with_capacity(6);
    path.move_to(center + ends[0]);
    for &[from, to] in ends.array_windows() {
        quarter(&mut path, center + from, center + from + to, center + to);
    }
    path.close_path();
    path
}

/// Clockwise from the left end of its top. `corners` are the radii from the top left on, and shrink
/// alike until they fit.
pub(crate) fn rounded_box(area: Rect, corners: [Vec2; 4]) -> BezPath {
    let corners = corners.map(|it| if it.x > 0.0 && it.y > 0.0 { it } else { Vec2::ZERO });
    let [a, b, c, d] = corners;
    let across = area.width() / (a.x + b.x).max(c.x + d.x);
    let down = area.height() / (a.y + d.y).max(b.y + c.y);
    let [a, b, c, d] = corners.map(|radii| radii * across.min(down).min(1.0));
    let Rect { x0, y0, x1, y1 } = area;
    // Where each corner's curve starts, the corner itself, and where the curve ends.
    let turns = [
        [(x1 - b.x, y0), (x1, y0), (x1, y0 + b.y)],
        [(x1, y1 - c.y), (x1, y1), (x1 - c.x, y1)],
        [(x0 + d.x, y1), (x0, y1), (x0, y1 - d.y)],
        [(x0, y0 + a.y), (x0, y0), (x0 + a.x, y0)],
    ];
    let mut path = BezPath::with_capacity(10);
    path.move_to(turns[3][2]);
    for [from, corner, to] in turns.map(|turn| turn.map(Point::from)) {
        path.line_to(from);
        if from != to {
            quarter(&mut path, from, corner, to);
        }
    }
    // The line back to a square corner is the closing one.
    if a == Vec2::ZERO {
        path.pop();
    }
    path.close_path();
    path
}

fn quarter(path: &mut BezPath, from: Point, corner: Point, to: Point) {
    path.curve_to(from.lerp(corner, KAPPA), to.lerp(corner, KAPPA), to);
}
