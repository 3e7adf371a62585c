//! A dashboard on an e-paper panel of 400 × 300 pixels and four greys. Each reading refreshes only the figures that
//! changed. What the panel shows in the end is saved as `epaper.png`.

use runslice::kurbo::{Affine, Rect};
use runslice::{
    Align, Color, Error, Font, Gradient, Hinting, NodeId, Path, PixelFormat, PixelRect, Pixmap,
    Premul, Renderer, Scene, Shape, Span, Target, Text, View,
};

const WIDTH: u32 = 400;
const HEIGHT: u32 = 300;
const FORMAT: PixelFormat = PixelFormat::Gray2;
const STRIDE: usize = FORMAT.row_bytes(WIDTH);
/// The controller takes windows whose sides are multiples of this.
const ALIGNMENT: u32 = 8;

const LABELS: [&str; 3] = ["Temperature", "Humidity", "Pressure"];
const READINGS: [[&str; 3]; 4] = [
    ["21.4°", "48%", "1013"],
    ["21.5°", "48%", "1013"],
    ["21.5°", "48%", "1013"],
    ["21.5°", "51%", "1012"],
];

/// Stands in for a display's driver.
struct Panel {
    memory: Vec<u8>,
}

impl Panel {
    fn refresh(&mut self, window: PixelRect, buffer: &[u8]) {
        let [left, right] = [window.left, window.right].map(|x| FORMAT.row_bytes(x as u32));
        for start in (window.top..window.bottom).map(|y| STRIDE * y as usize) {
            let bytes = start + left..start + right;
            self.memory[bytes.clone()].copy_from_slice(&buffer[bytes]);
        }
    }

    fn photograph(&self) -> Result<Pixmap, Error> {
        let mut pixmap = Pixmap::new(WIDTH, HEIGHT)?;
        for (y, row) in (0..).zip(self.memory.chunks(STRIDE)) {
            let greys =
                row.iter().flat_map(|byte| [6, 4, 2, 0].map(|shift| 85 * (byte >> shift & 3)));
            pixmap.target().write_row(y, greys.map(|it| Premul::from_rgba8([it, it, it, 255])));
        }
        Ok(pixmap)
    }
}

/// Centred in one of the three columns.
fn centered(words: &str, font: &Font, size: f64) -> Text {
    let same_widths = Span::new().feature(*b"tnum", 1);
    Text::new(words, font, size).span(.., same_widths).wrap(120.0).max_lines(1).align(Align::Center)
}

/// Adds all that never changes, and returns the nodes of the figures.
fn lay_out(scene: &mut Scene, font: &Font) -> Result<Vec<NodeId>, Error> {
    let root = scene.root();
    scene.add(root, Shape::new(Rect::new(0.0, 0.0, 400.0, 44.0)).fill(Color::BLACK))?;
    let title = Shape::text(&Text::new("Greenhouse", font, 24.0)).fill(Color::WHITE);
    scene.add(root, title.transform(Affine::translate((16.0, 8.0))))?;

    let curve = (0..=92).map(|step| {
        let x = f64::from(step);
        (16.0 + 4.0 * x, 215.0 - 30.0 * (x / 14.0).sin() - 7.0 * (x / 3.0).cos())
    });
    let shade = Gradient::new_linear((0.0, 170.0), (0.0, 284.0))
        .with_stops([Color::from_rgb8(70, 70, 70), Color::WHITE]);
    let under = Path::polygon(curve.clone().chain([(384.0, 284.0), (16.0, 284.0)]));
    scene.add(root, Shape::new(under).fill(shade))?;
    scene.add(root, Shape::new(Path::polyline(curve)).stroke(2.0, Color::BLACK))?;

    let mut figures = Vec::new();
    for (label, left) in LABELS.into_iter().zip([10.0, 140.0, 270.0]) {
        let at = |top: f64| Affine::translate((left, top));
        scene.add(
            root,
            Shape::text(&centered(label, font, 18.0)).fill(Color::BLACK).transform(at(62.0)),
        )?;
        figures.push(
            scene.add(root, Shape::new(Path::default()).fill(Color::BLACK).transform(at(90.0)))?,
        );
    }
    Ok(figures)
}

/// Shows each reading in turn. Returns how many pixels each one refreshed.
fn show(readings: &[[&str; 3]], panel: &mut Panel) -> Result<Vec<u64>, Error> {
    let font = Font::new(epaint_default_fonts::UBUNTU_LIGHT)?;
    let mut scene = Scene::new();
    let figures = lay_out(&mut scene, &font)?;
    let mut renderer = Renderer::new();
    renderer.set_view(View::new().background(Color::WHITE).hinting(Hinting::Full));
    let mut buffer = vec![0; STRIDE * HEIGHT as usize];
    let mut target = Target::new(&mut buffer, WIDTH, HEIGHT, STRIDE, FORMAT)?.dithered();

    let mut refreshed = Vec::new();
    for reading in readings {
        for (&figure, words) in figures.iter().zip(reading) {
            scene.edit(figure)?.set_text(&centered(words, &font, 44.0))?;
        }
        let windows = renderer.render(&scene, &mut target)?.aligned(ALIGNMENT, 1);
        windows.iter().for_each(|&window| panel.refresh(window, target.bytes()));
        refreshed.push(windows.iter().map(|window| window.area()).sum());
    }
    Ok(refreshed)
}

fn blank_panel() -> Panel {
    Panel { memory: vec![0; STRIDE * HEIGHT as usize] }
}

fn main() -> Result<(), Error> {
    let mut panel = blank_panel();
    for (reading, pixels) in READINGS.iter().zip(show(&READINGS, &mut panel)?) {
        println!("{}: {pixels} pixels refreshed", reading.join("  "));
    }
    panel.photograph()?.save_png("epaper.png")?;
    println!("wrote epaper.png");
    Ok(())
}

#[test]
fn only_the_figures_that_changed_are_refreshed() {
    let [mut updated, mut fresh] = [(); 2].map(|()| blank_panel());
    let refreshed = show(&READINGS, &mut updated).unwrap();
    assert!(matches!(refreshed[..], [120_000, 1..5000, 0, 1..10_000]), "{refreshed:?}");
    show(&READINGS[3..], &mut fresh).unwrap();
    assert!(updated.memory == fresh.memory);
}
