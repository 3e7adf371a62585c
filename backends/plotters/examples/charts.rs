//! plotters' usual kinds of chart, in one PNG: `cargo run -p runslice-plotters --example charts`.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use runslice_plotters::RunsliceBackend;

type Area<'a> = DrawingArea<RunsliceBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

fn main() -> Drawn {
    let root = RunsliceBackend::new("charts.png", (1200, 720)).into_drawing_area();
    root.fill(&WHITE)?;
    let kinds: [fn(&Area<'_>) -> Drawn; 6] = [lines, scatter, bars, candles, surface, pie];
    kinds.iter().zip(root.split_evenly((2, 3))).try_for_each(|(draw, area)| draw(&area))?;
    Ok(root.present()?)
}

fn titled<'a, 'b, 'c>(
    area: &'a Area<'c>,
    title: &str,
) -> ChartBuilder<'a, 'b, RunsliceBackend<'c>> {
    let mut builder = ChartBuilder::on(area);
    builder
        .caption(title, ("sans-serif", 24))
        .margin(12)
        .x_label_area_size(30)
        .y_label_area_size(44);
    builder
}

fn steps(count: u32, length: f64) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |step| length * f64::from(step) / f64::from(count))
}

fn lines(area: &Area<'_>) -> Drawn {
    let mut chart = titled(area, "Lines and areas").build_cartesian_2d(0.0..6.3, -1.0..1.0)?;
    chart.configure_mesh().max_light_lines(1).y_desc("Level").draw()?;
    let damped = steps(40, 6.3).map(|x| (x, (2.0 * x).cos() / (1.0 + x)));
    chart.draw_series(AreaSeries::new(damped, 0.0, BLUE.mix(0.2)).border_style(BLUE))?;
    let series = chart
        .draw_series(LineSeries::new(steps(30, 6.3).map(|x| (x, x.sin())), RED.stroke_width(2)))?;
    series.label("sin x").legend(|(x, y)| PathElement::new([(x, y), (x + 20, y)], RED));
    Ok(chart.configure_series_labels().background_style(WHITE).border_style(BLACK).draw()?)
}

fn scatter(area: &Area<'_>) -> Drawn {
    let mut chart = titled(area, "Points").build_cartesian_2d(-1.0..1.0, -1.0..1.0)?;
    chart.configure_mesh().max_light_lines(1).draw()?;
    let spiral =
        steps(200, 1.0).map(|t| (t.sqrt() * (480.0 * t).cos(), t.sqrt() * (480.0 * t).sin()));
    chart.draw_series(spiral.map(|at| Circle::new(at, 4, GREEN.mix(0.6).filled())))?;
    chart.draw_series(steps(4, 0.8).map(|at| Cross::new((at, at), 5, BLACK)))?;
    Ok(())
}

fn bars(area: &Area<'_>) -> Drawn {
    let mut chart = titled(area, "Histogram").build_cartesian_2d((0..8).into_segmented(), 0..20)?;
    chart.configure_mesh().disable_x_mesh().max_light_lines(1).draw()?;
    let counts = (0..=8).map(|at| (at, 18 - (at - 4) * (at - 4)));
    chart.draw_series(Histogram::vertical(&chart).style(MAGENTA.mix(0.5).filled()).data(counts))?;
    Ok(())
}

fn candles(area: &Area<'_>) -> Drawn {
    let mut chart =
        titled(area, "Candles and error bars").build_cartesian_2d(-1.0..13.0, -2.0..4.0)?;
    chart.configure_mesh().max_light_lines(1).draw()?;
    chart.draw_series(steps(12, 12.0).map(|x| {
        let (open, close) = (x.sin(), (x + 1.0).sin());
        CandleStick::new(
            x,
            open,
            open.max(close) + 0.3,
            open.min(close) - 0.3,
            close,
            GREEN.filled(),
            RED,
            12,
        )
    }))?;
    chart.draw_series(
        steps(6, 12.0).map(|x| ErrorBar::new_vertical(x, 2.2, 2.8, 3.4, BLUE.filled(), 10)),
    )?;
    Ok(())
}

fn surface(area: &Area<'_>) -> Drawn {
    let mut chart = titled(area, "Surface").build_cartesian_3d(0.0..6.0, -1.0..1.0, 0.0..6.0)?;
    chart.configure_axes().max_light_lines(1).draw()?;
    let hills = SurfaceSeries::xoz(steps(24, 6.0), steps(24, 6.0), |x, z| x.sin() * z.cos());
    chart
        .draw_series(hills.style_func(&|y| HSLColor(0.35 - y / 3.0, 0.7, 0.5).mix(0.8).filled()))?;
    Ok(())
}

fn pie(area: &Area<'_>) -> Drawn {
    let ((x, y), colors) = (area.get_base_pixel(), [RED, BLUE, GREEN]);
    let center = (x + 200, y + 180);
    let mut pie = Pie::new(&center, &120.0, &[5.0, 3.0, 2.0], &colors, &["Oak", "Ash", "Elm"]);
    pie.label_style(("serif", 22, FontStyle::Italic));
    pie.label_offset(28.0);
    Ok(area.draw(&pie)?)
}
