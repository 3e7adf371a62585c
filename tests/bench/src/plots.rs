//! The rows `plotters-KIND`: a whole chart into an RGB buffer, beside plotters' own bitmap backend.
//!
//! Each frame makes a new backend over the same buffer, fills it, and draws a title, the axes and the
//! data. The bitmap backend sets its text with ab_glyph, in a light font that is cheap to draw.

use anyhow::{Result, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;
use runslice_plotters::RunsliceBackend;

use crate::race::{Contender, check_same_picture, race};
use crate::rows::Measured;

const SIZE: (u32, u32) = (1024, 768);
const FAMILY: &str = "sans-serif";
/// Left to the title's own height, the chart below would lie elsewhere with each font.
const HEADING_HEIGHT: u32 = 48;
const SCATTER_POINTS: usize = 50_000;
const HEAT_MAP_SIDE: usize = 100;
const HISTOGRAM_BARS: usize = 50;
const LINE_POINTS: usize = 1000;
const COLORS: [RGBColor; 6] = [RED, BLUE, GREEN, MAGENTA, CYAN, YELLOW];

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Scatter,
    HeatMap,
    Pie,
    Histogram,
    Line,
}

/// Each row's name, target and chart.
pub(crate) const ROWS: [(&str, f64, Kind); 5] = [
    ("plotters-scatter", 2.0, Kind::Scatter),
    ("plotters-heat-map", 1.0, Kind::HeatMap),
    ("plotters-pie", 1.0, Kind::Pie),
    ("plotters-histogram", 1.0, Kind::Histogram),
    ("plotters-line", 1.0, Kind::Line),
];

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

struct Plot {
    kind: Kind,
    /// Seeded numbers from 0 to 1, mostly near the middle.
    values: Vec<f64>,
}

impl Plot {
    fn new(kind: Kind) -> Self {
        let mut rng = fastrand::Rng::with_seed(11);
        let values = (0..2 * SCATTER_POINTS).map(|_| (rng.f64() + rng.f64()) / 2.0).collect();
        Self { kind, values }
    }

    fn draw<B: DrawingBackend>(&self, backend: B) -> Drawn<B> {
        let root = backend.into_drawing_area();
        root.fill(&WHITE)?;
        let (heading, area) = root.split_vertically(HEADING_HEIGHT);
        heading.titled("Measurements by station", (FAMILY, 30))?;
        match self.kind {
            Kind::Pie => self.pie(&area)?,
            _ => self.on_axes(&area)?,
        }
        root.present()
    }

    fn pie<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Drawn<B> {
        let center = (SIZE.0 as i32 / 2, SIZE.1 as i32 / 2);
        let labels = ["Oak", "Ash", "Elm", "Birch", "Pine", "Larch"];
        let mut pie = Pie::new(&center, &300.0, &self.values[..labels.len()], &COLORS, &labels);
        pie.label_style((FAMILY, 20));
        pie.percentages((FAMILY, 16));
        area.draw(&pie)
    }

    fn on_axes<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Drawn<B> {
        let mut chart = ChartBuilder::on(area)
            .margin(10)
            .x_label_area_size(40)
            .y_label_area_size(50)
            .build_cartesian_2d(0.0..1.0, 0.0..1.0)?;
        let mut mesh = chart.configure_mesh();
        if matches!(self.kind, Kind::HeatMap) {
            mesh.disable_mesh();
        }
        mesh.draw()?;
        let share = |index: usize, count: usize| index as f64 / count as f64;
        match self.kind {
            Kind::Scatter => {
                let points = self.values.as_chunks().0.iter();
                let style = BLUE.mix(0.3).filled();
                chart.draw_series(points.map(|&[x, y]| Circle::new((x, y), 3, style)))?;
            }
            Kind::HeatMap => {
                let corner = |x, y| (share(x, HEAT_MAP_SIDE), share(y, HEAT_MAP_SIDE));
                chart.draw_series((0..HEAT_MAP_SIDE * HEAT_MAP_SIDE).map(|index| {
                    let (x, y) = (index % HEAT_MAP_SIDE, index / HEAT_MAP_SIDE);
                    let heat = (255.0 * self.values[index]) as u8;
                    let color = RGBColor(heat, 80, 255 - heat);
                    Rectangle::new([corner(x, y), corner(x + 1, y + 1)], color.filled())
                }))?;
            }
            Kind::Histogram => {
                chart.draw_series((0..HISTOGRAM_BARS).map(|index| {
                    let foot = (share(index, HISTOGRAM_BARS), 0.0);
                    let top = (share(index + 1, HISTOGRAM_BARS), self.values[index]);
                    let mut bar = Rectangle::new([foot, top], RED.mix(0.5).filled());
                    bar.set_margin(0, 0, 1, 1);
                    bar
                }))?;
            }
            Kind::Line | Kind::Pie => {
                for (series, noise) in self.values.chunks(LINE_POINTS).take(3).enumerate() {
                    let points = noise.iter().enumerate().map(|(index, noise)| {
                        let x = share(index, LINE_POINTS);
                        (x, 0.45 + 0.4 * (9.0 * x + series as f64).sin() + 0.05 * noise)
                    });
                    chart.draw_series(LineSeries::new(points, COLORS[series]))?;
                }
            }
        }
        Ok(())
    }
}

/// One of the two backends, with its buffer.
struct Plotter<'a> {
    name: &'static str,
    draw: &'a dyn Fn(&mut [u8]) -> bool,
    rgb: Vec<u8>,
    rgba: Vec<u8>,
}

impl<'a> Plotter<'a> {
    fn new(name: &'static str, draw: &'a dyn Fn(&mut [u8]) -> bool) -> Self {
        Self { name, draw, rgb: vec![0; 3 * (SIZE.0 * SIZE.1) as usize], rgba: Vec::new() }
    }

    fn keep_picture(&mut self) {
        self.rgba = self.rgb.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, 255]).collect();
    }
}

impl Contender for Plotter<'_> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn frame(&mut self) {
        assert!((self.draw)(&mut self.rgb), "{} could not draw the chart", self.name);
    }

    fn picture(&self) -> &[u8] {
        &self.rgba
    }
}

/// Our backend takes its threads from the pool that it is called in.
pub(crate) fn measure(kind: Kind, threads: usize) -> Result<Measured> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(|| race_backends(kind))
}

fn race_backends(kind: Kind) -> Result<Measured> {
    let font = epaint_default_fonts::UBUNTU_LIGHT;
    ensure!(plotters::style::register_font(FAMILY, FontStyle::Normal, font).is_ok());
    let plot = Plot::new(kind);
    let draw_ours = |rgb: &mut [u8]| plot.draw(RunsliceBackend::with_buffer(rgb, SIZE)).is_ok();
    let draw_theirs = |rgb: &mut [u8]| plot.draw(BitMapBackend::with_buffer(rgb, SIZE)).is_ok();
    let mut ours = Plotter::new("runslice", &draw_ours);
    let mut theirs = Plotter::new("plotters-bitmap", &draw_theirs);
    let outcome = race(&mut ours, &mut [&mut theirs]);
    ours.keep_picture();
    theirs.keep_picture();
    check_same_picture(&ours, &theirs, SIZE.0)?;
    Ok(outcome.into())
}
