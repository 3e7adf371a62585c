//! `runslice trace`: a line algorithm, step by step.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use runslice::kurbo::{self, Affine, Circle, Point, Rect, Vec2};
use runslice::png::Encoder;
use runslice::{Color, Group, Pixel, PixelRect, Renderer, Scene, Shape, Stroke, Text, View};
use runslice_software::FixedPoint;
use runslice_software::toolkit::{Axis, EntryLine, Line, Tie};

use crate::args::{self, Algorithm, usage_error};
use crate::input::{built_in_font, is_standard_stream};
use crate::output;

/// The largest grids that are printed and drawn, in pixels.
const TEXT_GRID: (u32, u32) = (48, 48);
const PICTURE_GRID: u32 = 1024;

type Steps = Box<dyn Iterator<Item = (Pixel, i64)>>;

pub(crate) fn run(args: &args::Trace) -> Result<ExitCode> {
    let mut out = BufWriter::new(io::stdout());
    match &args.output {
        Some(path) if is_standard_stream(path) => {
            return draw(args, path).map(|()| ExitCode::SUCCESS);
        }
        Some(path) => draw(args, path)?,
        None => {}
    }
    if args.json { print_json(steps(args), &mut out) } else { print_table(args, &mut out) }?;
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

/// Each pixel in order, with the error term that the algorithm has there.
fn steps(args: &args::Trace) -> Steps {
    fn with_errors<I: Iterator<Item = Pixel> + 'static>(
        mut pixels: I,
        error: fn(&I) -> i64,
    ) -> Steps {
        Box::new(std::iter::from_fn(move || {
            let error = error(&pixels);
            Some((pixels.next()?, error))
        }))
    }
    let (from, to) = (args.from, args.to);
    match args.algorithm {
        Algorithm::Hairline => with_errors(Line::hairline(real(from), real(to)), Line::error),
        Algorithm::Midpoint => {
            with_errors(Line::midpoint(whole(from), whole(to), Tie::Step), Line::error)
        }
        Algorithm::Floor => with_errors(Line::floor(whole(from), whole(to)), Line::error),
        Algorithm::ColumnEntry => {
            with_errors(EntryLine::new(real(from), real(to), Axis::X), EntryLine::error)
        }
        Algorithm::RowEntry => {
            with_errors(EntryLine::new(real(from), real(to), Axis::Y), EntryLine::error)
        }
        Algorithm::RunSlice => {
            let mut runs = Line::midpoint(whole(from), whole(to), Tie::Step).runs();
            let next_run = move || {
                let error = runs.error();
                Some(runs.next()?.pixels().map(move |pixel| (pixel, error)))
            };
            Box::new(std::iter::from_fn(next_run).flatten())
        }
    }
}

fn whole(point: [f64; 2]) -> Pixel {
    let [x, y] = point.map(|value| match value as i32 {
        whole if f64::from(whole) == value => whole,
        _ => usage_error(format!("this algorithm takes whole numbers of 32 bits, and {value} is not one; hairline takes real ones")),
    });
    Pixel { x, y }
}

fn real(point: [f64; 2]) -> FixedPoint {
    let [x, y] = point.map(|value| match (value * f64::from(FixedPoint::ONE) + 0.5).floor() {
        units if units.abs() <= FixedPoint::LIMIT.into() => units as i32,
        _ => usage_error(format!(
            "this algorithm takes coordinates between -1048576 and 1048576, and {value} is not"
        )),
    });
    FixedPoint::new(x, y)
}

/// The pixels around the two points. Every algorithm stays inside them.
fn grid(args: &args::Trace) -> PixelRect {
    let [from, to] = [args.from, args.to].map(|[x, y]| {
        PixelRect::from_size(1, 1)
            .translate((x + 0.5 / 1024.0).floor() as i32, (y + 0.5 / 1024.0).floor() as i32)
    });
    from.union(to)
}

fn print_json(steps: Steps, out: &mut impl Write) -> io::Result<()> {
    write!(out, "[")?;
    for (index, (Pixel { x, y }, error)) in steps.enumerate() {
        write!(
            out,
            "{}\n  {{\"x\": {x}, \"y\": {y}, \"error\": {error}}}",
            if index == 0 { "" } else { "," }
        )?;
    }
    writeln!(out, "\n]")
}

fn print_table(args: &args::Trace, out: &mut impl Write) -> io::Result<()> {
    let all = steps(args);
    writeln!(out, "{:>6} {:>8} {:>8} {:>12}", "step", "x", "y", "error")?;
    for (index, (Pixel { x, y }, error)) in all.enumerate() {
        writeln!(out, "{index:>6} {x:>8} {y:>8} {error:>12}")?;
    }
    let grid = grid(args);
    if grid.width() > TEXT_GRID.0 || grid.height() > TEXT_GRID.1 {
        return Ok(());
    }
    let lit: HashSet<Pixel> = steps(args).map(|(pixel, _)| pixel).collect();
    writeln!(out, "\n{:>6}  x from {}", "y", grid.left)?;
    for y in grid.top..grid.bottom {
        let row: String = (grid.left..grid.right)
            .map(|x| if lit.contains(&Pixel { x, y }) { " #" } else { " ." })
            .collect();
        writeln!(out, "{y:>6} {row}")?;
    }
    Ok(())
}

fn draw(args: &args::Trace, path: &Path) -> Result<()> {
    const MARGIN: f64 = 44.0;
    let (lit, grid) = (steps(args), grid(args));
    let side = grid.width().max(grid.height());
    ensure!(
        side <= PICTURE_GRID,
        "the line is {side} pixels long, and at most {PICTURE_GRID} can be drawn enlarged"
    );
    let cell = f64::from((720 / side.max(1)).clamp(4, 48));
    let area = Rect::new(grid.left.into(), grid.top.into(), grid.right.into(), grid.bottom.into());
    let to_picture = Affine::scale(cell)
        .pre_translate(-area.origin().to_vec2())
        .then_translate((MARGIN, MARGIN / 2.0).into());

    let (font, mut scene) = (built_in_font()?, Scene::new());
    let enlarged = scene.add(scene.root(), Group::new().transform(to_picture))?;
    for (Pixel { x, y }, _) in lit {
        scene.add(
            enlarged,
            Shape::new(Rect::from_origin_size((f64::from(x), f64::from(y)), (1.0, 1.0)))
                .fill(Color::from_rgb8(150, 195, 250)),
        )?;
    }
    let label_every = (40.0 / cell).ceil() as usize;
    for (is_column, range) in [(true, grid.left..=grid.right), (false, grid.top..=grid.bottom)] {
        for (index, at) in range.clone().enumerate() {
            let place = f64::from(at);
            let line = if is_column {
                kurbo::Line::new((place, area.y0), (place, area.y1))
            } else {
                kurbo::Line::new((area.x0, place), (area.x1, place))
            };
            scene.add(
                enlarged,
                Shape::new(line).hairline(Color::from_rgb8(190, 190, 196)).aliased(),
            )?;
            if index % label_every == 0 && at < *range.end() {
                let text = Text::new(at.to_string(), &font, 12.0);
                let (size, edge) = (text.measure().to_vec2(), (to_picture * line.p0).to_vec2());
                let corner = edge
                    + if is_column {
                        Vec2::new((cell - size.x) / 2.0, -size.y - 2.0)
                    } else {
                        Vec2::new(-size.x - 4.0, (cell - size.y) / 2.0)
                    };
                scene.add(scene.root(), Shape::text(&text).transform(Affine::translate(corner)))?;
            }
        }
    }
    // The midpoint algorithms join pixel centres, and the others the points themselves.
    let shift =
        if matches!(args.algorithm, Algorithm::Midpoint | Algorithm::RunSlice) { 0.5 } else { 0.0 };
    let [from, to] =
        [args.from, args.to].map(|[x, y]| to_picture * Point::new(x + shift, y + shift));
    let red = Color::from_rgb8(200, 30, 50);
    scene
        .add(scene.root(), Shape::new(kurbo::Line::new(from, to)).stroke(Stroke::new(2.0), red))?;
    scene.add(scene.root(), Shape::new(Circle::new(from, 4.0)).fill(red))?;
    scene
        .add(scene.root(), Shape::new(Circle::new(to, 3.5)).fill(Color::WHITE).stroke(1.5, red))?;

    let mut renderer = Renderer::new();
    renderer.set_threads(1);
    renderer.set_view(View::new().background(Color::WHITE));
    let (width, height) =
        (area.width() * cell + 1.25 * MARGIN, area.height() * cell + 0.75 * MARGIN);
    output::save(path, |out| {
        Ok(Encoder::new().render(&mut renderer, &scene, width as u32, height as u32, out)?)
    })
}
