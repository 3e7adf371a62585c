//! Draws a gauge on a 320 × 240 RGB565 display through a buffer of 16 rows, and saves what the
//! display would show as `gauge.png`.
//!
//! It uses `runslice-software` alone: the face is a display list, which needs only `alloc`, and the
//! rings on top come from the toolkit, which needs nothing.

use runslice_software::raster::{Coverage, DisplayList, Paint, Pen, Rasterizer, SimdLevel};
use runslice_software::toolkit::{Ellipse, Surface};
use runslice_software::{FillRule, FixedPoint, PixelFormat, PixelRect, Premul};

const WIDTH: usize = 320;
const HEIGHT: usize = 240;
const CENTER: (i32, i32) = (160, 136);

fn rgb(r: u8, g: u8, b: u8) -> Premul {
    Premul::from_straight([r, g, b, 255])
}

/// The point at `radius` pixels in the direction of `value`, from 0 to 100.
fn on_dial(value: f32, radius: f32) -> FixedPoint {
    let (center, (sin, cos)) =
        (FixedPoint::center_of(CENTER), (150.0 + 2.4 * value).to_radians().sin_cos());
    FixedPoint::new(
        center.x() + (cos * radius * 1024.0) as i32,
        center.y() + (sin * radius * 1024.0) as i32,
    )
}

fn record(list: &mut DisplayList, value: f32) {
    let mut polygon = |corners: &mut dyn Iterator<Item = FixedPoint>, color: Premul| {
        corners.for_each(|corner| list.outlines().line_to(corner));
        let outline = list.outlines().finish();
        list.fill(outline, FillRule::NonZero, Coverage::Area, Paint::solid(color));
    };
    for (zone, color) in
        [(0..=60, rgb(60, 190, 120)), (61..=84, rgb(240, 190, 60)), (85..=100, rgb(235, 80, 70))]
    {
        let arc = |radius: f32| zone.clone().map(move |step| on_dial(step as f32, radius));
        polygon(&mut arc(112.0).chain(arc(100.0).rev()), color);
    }
    polygon(
        &mut [on_dial(value, 92.0), on_dial(value + 60.0, 14.0), on_dial(value - 60.0, 14.0)]
            .into_iter(),
        Premul::WHITE,
    );
    for tick in (0..=100).step_by(2) {
        let inner = if tick % 10 == 0 { 80.0 } else { 89.0 };
        list.line(
            on_dial(tick as f32, inner),
            on_dial(tick as f32, 95.0),
            Pen::Smooth(1 << 15),
            rgb(200, 205, 215),
        );
    }
}

/// Draws the gauge `rows` at a time, and gives each band to `send`, as a display driver would take it.
fn draw(value: f32, rows: usize, mut send: impl FnMut(&[[u8; 2]])) {
    let mut lists = [DisplayList::new(0)];
    lists[0].begin(PixelRect::from_size(WIDTH as u32, HEIGHT as u32), rows as u32);
    record(&mut lists[0], value);

    let (mut rasterizer, mut buffer) =
        (Rasterizer::new(SimdLevel::Auto), vec![[0; 2]; WIDTH * rows]);
    for band in 0..lists[0].bands() {
        let area = lists[0].band_area(band);
        rasterizer.draw(&lists, band, rgb(16, 20, 28));
        rasterizer.store(PixelFormat::Rgb565, buffer.as_flattened_mut(), 2 * WIDTH);

        let mut surface = Surface::new(&mut buffer, area.width(), area.height(), WIDTH)
            .expect("the band fits")
            .at((0, area.top));
        surface.pixels(Ellipse::circle(CENTER, 120), rgb(110, 120, 140).to_rgb565().to_ne_bytes());
        surface
            .spans(Ellipse::circle(CENTER, 5).spans(), rgb(235, 80, 70).to_rgb565().to_ne_bytes());
        send(&buffer[..area.area() as usize]);
    }
}

fn main() -> Result<(), runslice::Error> {
    let mut display = Vec::new();
    draw(72.0, 16, |band| display.extend(band.iter().map(|&pixel| u16::from_ne_bytes(pixel))));

    let mut pixmap = runslice::Pixmap::new(WIDTH as u32, HEIGHT as u32)?;
    for (y, row) in (0..).zip(display.chunks(WIDTH)) {
        pixmap.target().write_row(
            y,
            row.iter().map(|&pixel| {
                rgb((pixel >> 11 << 3) as u8, (pixel >> 5 << 2) as u8, (pixel << 3) as u8)
            }),
        );
    }
    pixmap.save_png("gauge.png")?;
    println!("wrote gauge.png");
    Ok(())
}

#[test]
fn sixteen_rows_at_a_time_give_the_bytes_of_one_pass() {
    let [(in_bands, bands), (in_one, passes)] = [16, 256].map(|rows| {
        let mut sent = Vec::new();
        draw(72.0, rows, |band| sent.push(band.to_vec()));
        (sent.concat(), sent.len())
    });
    assert_eq!((bands, passes, in_one.len()), (15, 1, WIDTH * HEIGHT));
    assert!(in_bands == in_one && in_one.contains(&[0xff; 2]));
}
