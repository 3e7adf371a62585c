//! A chart that is drawn whole for every frame, of which only the plot is redrawn:
//! `cargo run -p runslice-plotters --example live`.

use std::error::Error;

use plotters::prelude::*;
use runslice::Pixmap;
use runslice_plotters::LiveChart;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut live, mut pixmap) = (LiveChart::new(), Pixmap::new(800, 480)?);
    for frame in 0..5 {
        let root = live.backend(pixmap.target()).into_drawing_area();
        root.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&root)
            .caption("A passing wave", ("sans-serif", 24))
            .margin(12)
            .x_label_area_size(30)
            .y_label_area_size(44)
            .build_cartesian_2d(0.0..10.0, -2.0..2.0)?;
        chart.configure_mesh().draw()?;
        let wave = |x: f64| (x, (x - f64::from(frame) / 5.0).sin());
        chart.draw_series(LineSeries::new((0..=100).map(|x| wave(f64::from(x) / 10.0)), &RED))?;
        root.present()?;
        drop((chart, root));
        let redrawn: u64 = live.damage().iter().map(|rect| rect.area()).sum();
        println!("frame {frame}: {}% of the pixels were redrawn", 100 * redrawn / (800 * 480));
    }
    Ok(pixmap.save_png("live.png")?)
}
