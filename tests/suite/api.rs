//! What programs rely on besides the pixels of a scene: auto traits, and the backend's own entry points.

use runslice::svg::{Document, Options};
use runslice::*;
use runslice_software::FixedPoint;
use runslice_software::raster::{
    self, Coverage, DisplayList, GradientShape, Mapping, Ramp, Rasterizer, Shader,
};

const _: () = {
    const fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<(Scene, Node, Shape, Group, NodeId, Path, Paint, Image, Filter, Font, Text)>(
    );
    crosses_threads::<(Renderer, Pixmap, Target<'_>, View, Damage, Limits, CancelToken, Error)>();
    crosses_threads::<(Canvas, Frame<'_>, GlyphRun)>();
    crosses_threads::<(Document, Options, svg::Animation, DisplayList, Rasterizer, Shader, Ramp)>();

    const fn crosses_panics<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    crosses_panics::<(Scene, Document, Font, Text, Path, Image)>();
};

/// The alphas of `area` under a gradient that repeats every 1024 px, measured from `origin`.
fn sawtooth(origin: i32, area: PixelRect) -> Vec<u8> {
    let step = [1.0 / 1024.0, 0.0];
    let mapping = Mapping {
        origin: (origin, 0).into(),
        start: [f64::from(origin) / 1024.0, 0.0],
        right: step,
        down: step,
    };
    let ramp: Ramp = (0..=255).map(|alpha| Premul::from_rgba8([0, 0, 0, alpha])).collect();
    let mut list = DisplayList::new(0);
    list.begin(area, 64);
    let corners = [(-9, -9), (999, -9), (-9, 999)];
    list.outlines().lines_to(corners.map(FixedPoint::center_of));
    let outline = list.outlines().finish();
    let paint: raster::Paint =
        list.shade(Shader::gradient(GradientShape::Linear, mapping, ramp, Extend::Repeat));
    list.fill(outline, FillRule::NonZero, Coverage::Center, paint);
    let (mut rasterizer, mut alphas) =
        (Rasterizer::new(SimdLevel::Auto), vec![0; area.area() as usize]);
    rasterizer.draw(&[list], 0, Premul::TRANSPARENT);
    rasterizer.store(PixelFormat::A8, &mut alphas, area.width() as usize);
    alphas
}

#[test]
fn a_gradient_may_be_measured_from_any_pixel() {
    for area in [PixelRect::from_size(256, 64), PixelRect::new(101, 7, 130, 9)] {
        let places = crate::support::grid(area.left..area.right, area.top..area.bottom);
        let expected: Vec<u8> =
            places.map(|(x, y)| (f64::from(x + y) * 255.0 / 1024.0).round() as u8).collect();
        for origin in [0, -(1 << 25), i32::MIN, i32::MAX] {
            assert!(sawtooth(origin, area) == expected, "from {origin} in {area:?}");
        }
    }
}

#[test]
fn a_clip_that_stays_open_lets_no_layer_before_it_hide_anything() {
    let (area, mut list) = (PixelRect::from_size(128, 8), DisplayList::new(0));
    let corners = [(-9, -9), (199, 99)].map(FixedPoint::center_of);
    list.begin(area, 8);
    list.fill_box(corners, Coverage::Area, raster::Paint::solid(Premul::WHITE));
    list.push_layer();
    list.fill_box(corners, Coverage::Area, raster::Paint::solid(Premul::BLACK));
    list.pop_layer(51, BlendMode::default());
    list.push_clip();
    let (mut rasterizer, mut pixels) =
        (Rasterizer::new(SimdLevel::Auto), vec![0; 4 * area.area() as usize]);
    rasterizer.draw(&[list], 0, Premul::TRANSPARENT);
    rasterizer.store(PixelFormat::Rgba8, &mut pixels, 4 * 128);
    assert!(pixels.chunks(4).all(|pixel| pixel == [204, 204, 204, 255]));
}
