//! Gradients as shadings. One of colours is painted through another of their alphas.

use std::f64::consts::TAU;
use std::ops::Range;

use pdf_writer::types::{FunctionShadingType, MaskType};
use pdf_writer::{Filter, Name, Ref};
use runslice::kurbo::{Affine, Point, Rect, Vec2};
use runslice::peniko::{GradientKind, RadialGradientPosition, SweepGradientPosition};
use runslice::{Color, Error, Extend, GradientPaint};
use runslice_vector::{Stop, Tint, plain_stops};

use crate::builder::{Builder, Compositing, Key};
use crate::file::{deflated, matrix, real};
use crate::stream::{Kind, Stream, channels};
use crate::wash::Wash;

/// PDF repeats nothing, so each period that can show is listed, up to this many.
const MOST_PERIODS: f64 = 1024.0;
/// A sweep is a fan of this many triangles.
const WEDGES: u16 = 720;
const FREE_FORM_MESH: i32 = 4;

/// The geometry of a gradient, as far as it shows.
pub(crate) struct Shading {
    form: Form,
    /// From the coordinates of that to the gradient's.
    transform: Affine,
    /// The values of t that lie between its two ends.
    span: Range<f64>,
}

enum Form {
    /// All in the last colour.
    Flat,
    /// t is x.
    Axial,
    /// The circle of t has its centre at `t * shift` on the x axis.
    Radial { shift: f64, radius: f64, growth: f64 },
    /// The unit disc.
    Sweep(SweepGradientPosition),
}

/// Which values of its stops a shading has.
#[derive(Clone, Copy)]
enum Channels {
    Color,
    Alpha,
}

impl Channels {
    fn of(self, color: Color) -> [f32; 3] {
        match self {
            Self::Color => channels(color),
            Self::Alpha => [color.components[3]; 3],
        }
    }
}

impl Shading {
    /// None if too many periods show.
    pub(crate) fn of(paint: &GradientPaint, wash: &Wash) -> Option<Self> {
        let repeats = paint.gradient().extend != Extend::Pad;
        let frame = |origin: Point, axis: Vec2| {
            Affine::new([axis.x, axis.y, -axis.y, axis.x, origin.x, origin.y])
        };
        let reach = |frame: Affine| Wash { transform: wash.transform * frame, ..*wash }.reach();
        let shading = match paint.gradient().kind {
            GradientKind::Linear(line) if line.start == line.end => {
                Self { form: Form::Flat, transform: Affine::IDENTITY, span: 0.0..1.0 }
            }
            GradientKind::Linear(line) => {
                let transform = frame(line.start, line.end - line.start);
                let Rect { x0, x1, .. } = reach(transform);
                let span = if repeats { x0.floor()..x1.floor() + 1.0 } else { 0.0..1.0 };
                Self { form: Form::Axial, transform, span }
            }
            GradientKind::Radial(cone) => {
                let axis = cone.end_center - cone.start_center;
                let size =
                    axis.length().max(cone.start_radius.abs().max(cone.end_radius.abs()).into());
                let direction =
                    if axis == Vec2::ZERO { Vec2::new(1.0, 0.0) } else { axis.normalize() };
                let transform = frame(cone.start_center, direction * size);
                Self::radial(cone, size, transform, repeats.then(|| farthest(reach(transform))))?
            }
            GradientKind::Sweep(fan) => {
                let center = Affine::translate(fan.center.to_vec2());
                let transform = center.pre_scale(1.01 * farthest(reach(center)));
                Self { form: Form::Sweep(fan), transform, span: 0.0..1.0 }
            }
        };
        let periods = shading.span.end - shading.span.start;
        (periods > 0.0 && periods <= MOST_PERIODS && shading.transform.is_finite())
            .then_some(shading)
    }

    /// If it repeats, it does so as far as `reach` from its first centre, in units of `size`.
    fn radial(
        cone: RadialGradientPosition,
        size: f64,
        transform: Affine,
        reach: Option<f64>,
    ) -> Option<Self> {
        let shift = cone.start_center.distance(cone.end_center) / size;
        let radius = f64::from(cone.start_radius) / size;
        let growth = f64::from(cone.end_radius) / size - radius;
        let apex = -radius / growth;
        let span = match reach {
            None => (radius >= 0.0 && radius + growth >= 0.0 && (shift, growth) != (0.0, 0.0))
                .then_some(0.0..1.0)?,
            // No circle beyond this passes through a point so near.
            Some(reach) => {
                let most = ((reach + radius.abs()) / (growth.abs() - shift).abs()).ceil() + 1.0;
                match growth {
                    0.0 => -most..most,
                    ..0.0 => -most..apex.min(most),
                    _ => apex.max(-most)..most,
                }
            }
        };
        Some(Self { form: Form::Radial { shift, radius, growth }, transform, span })
    }
}

/// How far a box's corners lie from the origin at most.
fn farthest(Rect { x0, y0, x1, y1 }: Rect) -> f64 {
    x0.abs().max(x1.abs()).hypot(y0.abs().max(y1.abs()))
}

impl Builder<'_> {
    /// Paints all of the clip.
    pub(crate) fn gradient(
        &mut self,
        paint: &GradientPaint,
        wash: Wash,
        tint: Tint,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let mut stops = plain_stops(paint, tint);
        let (Some(shading), Some(&last)) = (Shading::of(paint, &wash), stops.last()) else {
            return Ok(());
        };
        if let Form::Flat = shading.form {
            stops = vec![last];
        }
        let extend = paint.gradient().extend;
        let mut compositing = Compositing::faded(wash.alpha);
        let alpha = last.color.components[3];
        if stops.iter().all(|stop| stop.color.components[3] == alpha) {
            compositing.alpha *= alpha;
        } else {
            let mut alphas = stream.sibling();
            let object = self.shading(&shading, &stops, extend, Channels::Alpha);
            shade(object, wash.transform * shading.transform, &mut alphas);
            let form = self.form(&alphas, wash.area.inflate(1.0, 1.0));
            compositing.mask = Some(self.soft_mask(form, MaskType::Luminosity, false));
        }
        self.set_compositing(compositing, stream);
        let object = self.shading(&shading, &stops, extend, Channels::Color);
        shade(object, wash.transform * shading.transform, stream);
        Ok(())
    }

    fn shading(
        &mut self,
        shading: &Shading,
        stops: &[Stop],
        extend: Extend,
        values: Channels,
    ) -> Ref {
        let Range { start, end } = shading.span;
        let (kind, coords) = match shading.form {
            Form::Sweep(fan) => return self.fan(fan, stops, extend, values),
            Form::Flat | Form::Axial => (FunctionShadingType::Axial, vec![start, 0.0, end, 0.0]),
            Form::Radial { shift, radius, growth } => {
                let circle = |t: f64| [t * shift, 0.0, (radius + t * growth).max(0.0)];
                (FunctionShadingType::Radial, [circle(start), circle(end)].concat())
            }
        };
        let mut function = self.ramp(stops, values);
        if shading.span != (0.0..1.0) {
            function = self.repeated(function, shading.span.clone(), extend);
        }
        let object = self.file.reserve();
        let mut writer = self.file.pdf.function_shading(object);
        writer.shading_type(kind).color_space().device_rgb();
        writer.function(function).coords(coords.into_iter().map(real)).extend([true, true]);
        object
    }

    /// The function from t to the stops' values.
    fn ramp(&mut self, stops: &[Stop], values: Channels) -> Ref {
        let ends =
            [Stop { offset: 0.0, ..stops[0] }, Stop { offset: 1.0, ..stops[stops.len() - 1] }];
        let mut all = [&ends[..1], stops, &ends[1..]].concat();
        // Before the start and past the end, the outermost stops show, even if others have the same offsets.
        for stop in &mut all[1..=stops.len()] {
            let is_hidden = |end: &Stop| stop.offset == end.offset && stop.color != end.color;
            if ends.iter().any(is_hidden) {
                stop.offset = stop.offset.clamp(1e-5, 1.0 - 1e-5);
            }
        }
        let numbers =
            all.iter().flat_map(|stop| [stop.offset].into_iter().chain(values.of(stop.color)));
        let key = Key::Function(numbers.map(f32::to_bits).collect());
        if let Some(&function) = self.known.get(&key) {
            return function;
        }
        let pieces = Vec::from_iter(all.windows(2).filter(|pair| pair[0].offset < pair[1].offset));
        let piece = |pair: &&[Stop]| {
            let object = self.file.reserve();
            let mut function = self.file.pdf.exponential_function(object);
            function
                .c0(values.of(pair[0].color))
                .c1(values.of(pair[1].color))
                .n(1.0)
                .domain([0.0, 1.0]);
            object
        };
        let functions = Vec::from_iter(pieces.iter().map(piece));
        let function = match functions[..] {
            [only] => only,
            _ => {
                let bounds = pieces[1..].iter().map(|pair| pair[0].offset);
                self.stitched(&functions, bounds, pieces.iter().flat_map(|_| [0.0, 1.0]))
            }
        };
        self.known.insert(key, function);
        function
    }

    /// The function that takes 0 to 1 through all the periods of `span`.
    fn repeated(&mut self, ramp: Ref, Range { start, end }: Range<f64>, extend: Extend) -> Ref {
        let periods =
            Vec::from_iter((start.floor() as i64..end.ceil() as i64).map(|period| period as f64));
        let within = |&period: &f64| {
            let is_reflected = extend == Extend::Reflect && period.rem_euclid(2.0) == 1.0;
            let shares = [(start - period).max(0.0), (end - period).min(1.0)];
            shares.map(|share| real(if is_reflected { 1.0 - share } else { share }))
        };
        let bounds = periods[1..].iter().map(|period| real((period - start) / (end - start)));
        self.stitched(&vec![ramp; periods.len()], bounds, periods.iter().flat_map(within))
    }

    fn stitched(
        &mut self,
        functions: &[Ref],
        bounds: impl Iterator<Item = f32>,
        encode: impl Iterator<Item = f32>,
    ) -> Ref {
        let object = self.file.reserve();
        let mut function = self.file.pdf.stitching_function(object);
        function
            .functions(functions.iter().copied())
            .bounds(bounds)
            .encode(encode)
            .domain([0.0, 1.0]);
        object
    }

    /// A mesh of thin triangles over the unit disc, each in the colour of its middle.
    fn fan(
        &mut self,
        fan: SweepGradientPosition,
        stops: &[Stop],
        extend: Extend,
        values: Channels,
    ) -> Ref {
        let mut mesh = Vec::new();
        for wedge in 0..WEDGES {
            let angle = |share: f64| TAU * (f64::from(wedge) + share) / f64::from(WEDGES);
            let t = (angle(0.5) as f32 - fan.start_angle) / (fan.end_angle - fan.start_angle);
            let t = match extend {
                Extend::Pad => t,
                Extend::Repeat => t.rem_euclid(1.0),
                Extend::Reflect => 1.0 - (t.rem_euclid(2.0) - 1.0).abs(),
            };
            let color = values.of(color_at(stops, t)).map(|channel| (channel * 255.0 + 0.5) as u8);
            for corner in [Vec2::ZERO, Vec2::from_angle(angle(0.0)), Vec2::from_angle(angle(1.0))] {
                mesh.push(0);
                for at in [corner.x, corner.y] {
                    mesh.extend((((at + 1.0) / 2.0 * f64::from(u32::MAX)) as u32).to_be_bytes());
                }
                mesh.extend(color);
            }
        }
        let object = self.file.reserve();
        let mesh = deflated(&mesh);
        let mut writer = self.file.pdf.stream(object, &mesh);
        writer.filter(Filter::FlateDecode).pair(Name(b"ColorSpace"), Name(b"DeviceRGB"));
        writer.pair(Name(b"ShadingType"), FREE_FORM_MESH).pair(Name(b"BitsPerFlag"), 8);
        writer.pair(Name(b"BitsPerCoordinate"), 32).pair(Name(b"BitsPerComponent"), 8);
        writer.insert(Name(b"Decode")).array().items([-1, 1, -1, 1, 0, 1, 0, 1, 0, 1]);
        object
    }
}

fn shade(shading: Ref, transform: Affine, stream: &mut Stream) {
    let name = stream.name(Kind::Shading, shading);
    stream.content.transform(matrix(transform)).shading(Name(name.as_bytes()));
}

fn color_at(stops: &[Stop], t: f32) -> Color {
    let next = stops.partition_point(|stop| stop.offset <= t);
    let (from, to) = (stops[next.saturating_sub(1)], stops[next.min(stops.len() - 1)]);
    match from.offset < to.offset {
        true => {
            from.color + (to.color - from.color) * ((t - from.offset) / (to.offset - from.offset))
        }
        false => from.color,
    }
}
