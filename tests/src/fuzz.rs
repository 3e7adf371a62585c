//! The bodies of the fuzz targets. The suite runs each on seeded bytes too. They panic on a fault.

use runslice::svg::{Document, Fonts, Options};
use runslice::{
    Error, Limit, Limits, PixelFormat, PixelRect, Pixmap, Premul, Renderer, Scene, SimdLevel, View,
};
use runslice_software::raster::{
    self, BlendMode, Coverage, DisplayList, Ground, MaskKind, Pen, Rasterizer, Rounded,
};
use runslice_software::toolkit::{
    Axis, Bezier, Ellipse, EntryLine, Line, PolygonSpans, Surface, Tie,
};
use runslice_software::{FillRule, FixedPoint, Pixel};

use crate::random_app::App;
use crate::warm::Window;
use crate::{Dice, Reached};

/// Limits that keep any one input quick.
pub(crate) fn tight_limits() -> Limits {
    let small = [
        (Limit::Points, 200_000),
        (Limit::Dashes, 20_000),
        (Limit::Work, 30_000_000),
        (Limit::LayerBytes, 32 << 20),
    ];
    let input =
        [(Limit::Nodes, 5000), (Limit::UnpackedBytes, 1 << 20), (Limit::ImagePixels, 1 << 20)];
    small
        .into_iter()
        .chain(input)
        .fold(Limits::default(), |limits, (limit, value)| limits.with(limit, value))
}

fn limits_for(dice: &Dice<'_>) -> Limits {
    if dice.is_wild { tight_limits() } else { Limits::default() }
}

/// Imports any bytes, and draws them if they are an SVG. A file of odd length is played, and gets other words.
pub fn import(bytes: &[u8]) {
    let mut options = Options::default();
    (options.limits, options.fonts) =
        (tight_limits(), Fonts::new().bytes(epaint_default_fonts::HACK_REGULAR));
    options.time = (bytes.len() % 2 == 1).then_some(0.4);
    let mut document = match Document::parse(bytes, &options) {
        Ok(document) => document,
        Err(error) => return assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    };
    assert!(!document.warnings.concat().contains(char::is_control), "{:?}", document.warnings);
    if options.time.is_some() {
        change(&mut document);
    }
    let mut renderer = Renderer::new();
    renderer.set_limits(tight_limits());
    renderer.set_view(
        View::new().fit(document.size.to_rect(), runslice::kurbo::Rect::new(0.0, 0.0, 48.0, 48.0)),
    );
    let mut pixmap = Pixmap::new(48, 48).expect("a small pixmap");
    let result = renderer.render(&document.scene, &mut pixmap.target());
    assert!(matches!(result, Ok(_) | Err(Error::Limit { .. })), "{result:?}");
}

/// A seek or new words may be refused.
fn change(Document { scene, animation, .. }: &mut Document) {
    if let Some(animation) = animation {
        for seconds in [2.7, 1.1] {
            animation.seek(scene, seconds).ok();
        }
    }
    let text =
        scene.subtree(scene.root()).find(|&id| scene.node(id).is_ok_and(|it| it.text().is_some()));
    if let Some(mut text) = text.and_then(|id| scene.edit(id).ok()) {
        text.set_words("é \u{5d0}\n\nb").ok();
    }
}

/// Imports an SVG of random CSS, fonts and HTML. What follows the last 0xff ends its style sheet.
pub fn styles(bytes: &[u8]) {
    let (choices, raw) =
        bytes.split_at(bytes.iter().rposition(|&byte| byte == 0xff).unwrap_or(bytes.len()));
    let raw =
        String::from_utf8_lossy(raw.get(1..).unwrap_or_default()).replace(char::is_control, " ");
    import(Dice::tame(choices).styled_svg().replacen("]]>", &format!("{raw}]]>"), 1).as_bytes());
}

/// Edits a scene at random, and after every few edits compares a partial redraw with a fresh one.
pub fn edits(mut dice: Dice<'_>) -> Reached {
    let limits = limits_for(&dice);
    let (mut scene, mut window) = (Scene::new(), Window::new(&mut dice, (112, 80), limits));
    let mut ids = vec![scene.root()];
    while !dice.is_spent() {
        for _ in 0..dice.below(4) {
            match dice.below(40) {
                0..=5 => window.view = dice.view(window.view),
                6 => window.size = (1 + dice.below(128) as u32, 1 + dice.below(128) as u32),
                _ => drop(dice.edit(&mut scene, &mut ids)),
            }
        }
        window.show(&scene, dice.is_wild);
        if dice.is_wild {
            scene.hit_point(&window.view, dice.point(), dice.number(0.0, 3.0));
            scene.hit_rect(
                &window.view,
                PixelRect::new(0, 0, 9, 9).translate(dice.integer(99), dice.integer(99)),
            );
            scene.bounds(dice.pick(&ids)).ok();
        }
    }
    window.reached
}

/// The same for a scene like an app's, and edits that go on for several frames as a user's do. Two
/// renderers follow it, each at its own pace.
pub fn gestures(mut dice: Dice<'_>) -> Reached {
    let limits = limits_for(&dice);
    let mut windows = [(); 2].map(|()| Window::new(&mut dice, (256, 176), limits.clone()));
    windows[1].view = dice.view(windows[1].view);
    let mut app = App::new(&mut dice);
    while !dice.is_spent() {
        let gestures = Vec::from_iter((0..=dice.below(5) / 2).map(|_| app.gesture(&mut dice)));
        for _ in 0..2 + dice.below(6) {
            for gesture in &gestures {
                app.step(gesture, &mut dice).ok();
            }
            let window = &mut windows[usize::from(dice.one_in(5))];
            match dice.below(64) {
                0 => window.view = dice.view(window.view),
                1 | 2 => window.interrupt(&app.scene, &mut dice),
                3 => window.set_budget(&mut dice),
                4..=11 => drop(app.disturb(&mut dice)),
                // The next frame has several steps to catch up with.
                12..=17 => continue,
                _ => {}
            }
            window.show(&app.scene, dice.is_wild);
        }
    }
    windows.into_iter().map(|window| window.reached).sum()
}

/// Feeds the backend any points and any sequence of commands. The bytes must not depend on the
/// band size, the area, the SIMD level, or on whether it draws in place.
pub fn rasterizer(bytes: &[u8]) {
    let ground = Ground { background: Premul::TRANSPARENT, kept: &[] };
    let draw = |area: PixelRect, band_rows: u32, level: SimdLevel, is_in_place: bool| {
        let (mut lists, mut pixels) = ([DisplayList::new(0)], vec![0; 4 * area.area() as usize]);
        lists[0].begin(area, band_rows);
        record(&mut Dice::wild(bytes), &mut lists[0]);
        let (mut rasterizer, stride) = (Rasterizer::new(level), 4 * area.width() as usize);
        for band in 0..lists[0].bands() {
            let rows = &mut pixels[band * band_rows as usize * stride..];
            if !(is_in_place && rasterizer.draw_in_place(&lists, band, area, ground, rows, stride))
            {
                rasterizer.draw(&lists, band, Premul::TRANSPARENT);
                rasterizer.store(PixelFormat::Rgba8, rows, stride);
            }
        }
        pixels
    };
    let (whole, part) = (
        draw(PixelRect::new(-50, -40, 50, 24), 64, SimdLevel::Auto, false),
        draw(PixelRect::new(-13, -9, 17, 10), 2, SimdLevel::Scalar, true),
    );
    for (y, row) in part.chunks(4 * 30).enumerate() {
        assert_eq!(row, &whole[4 * (100 * (y + 31) + 37)..][..row.len()], "row {y}");
    }
    toolkit(&mut Dice::wild(bytes));
}

fn fixed_point(dice: &mut Dice<'_>) -> FixedPoint {
    let grain = dice.pick(&[1, 1, 512]);
    FixedPoint::new(dice.integer(90_000) / grain * grain, dice.integer(90_000) / grain * grain)
}

fn corners(dice: &mut Dice<'_>) -> [FixedPoint; 2] {
    [fixed_point(dice), fixed_point(dice)]
}

fn rounded(dice: &mut Dice<'_>) -> Rounded {
    let core = if dice.one_in(2) { corners(dice) } else { [fixed_point(dice); 2] };
    Rounded::new(core, dice.integer(50_000))
}

fn record(dice: &mut Dice<'_>, list: &mut DisplayList) {
    while !dice.is_spent() {
        for _ in 0..dice.below(9) {
            match dice.below(8) {
                0 => list.outlines().move_to(fixed_point(dice)),
                1 => list.outlines().close(),
                2 => {
                    // Short segments are stepped another way.
                    let mut at = fixed_point(dice);
                    for _ in 0..dice.below(12) {
                        list.outlines().line_to(at);
                        let [x, y] =
                            [at.x(), at.y()].map(|it| it + i32::from(dice.byte() as i8) * 97);
                        at = FixedPoint::new(x, y);
                    }
                }
                _ => list.outlines().line_to(fixed_point(dice)),
            }
        }
        let (outline, color) = (
            list.outlines().finish(),
            Premul::from_straight(dice.color().to_rgba8().to_u8_array()),
        );
        let (rule, coverage) = (
            dice.pick(&[FillRule::NonZero, FillRule::EvenOdd]),
            dice.pick(&[Coverage::Area, Coverage::Center, Coverage::Sampled]),
        );
        let pen =
            if dice.one_in(2) { Pen::Hairline } else { Pen::Smooth(dice.integer(40_000) as u16) };
        match dice.below(22) {
            0 => list.push_layer(),
            1 => list.pop_layer(dice.byte(), BlendMode::default()),
            2 => list.pop_mask(MaskKind::Luminance),
            3 => list.push_clip(),
            4 => list.pop_clip(outline, rule, coverage),
            5 | 6 => list.line(fixed_point(dice), fixed_point(dice), pen, color),
            10 => list.set_offset(Pixel { x: dice.integer(40), y: dice.integer(40) }),
            11 => {
                let bounds = PixelRect::from_size(dice.below(30) as u32, dice.below(9) as u32);
                let levels = crate::seeded_bytes(dice.byte().into(), bounds.area() as usize);
                let mask = list.outlines().add_mask(bounds, |bytes| bytes.copy_from_slice(&levels));
                let mask =
                    mask.stretched(dice.integer(30).unsigned_abs(), dice.integer(9).unsigned_abs());
                list.fill_mask(mask.at(Pixel { x: dice.integer(40), y: dice.integer(40) }), color);
            }
            12 | 13 => list.fill_box(corners(dice), coverage, raster::Paint::solid(color)),
            14 => {
                list.fill_frame(corners(dice), corners(dice), coverage, raster::Paint::solid(color))
            }
            15 => list.fill_rounded(rounded(dice), raster::Paint::solid(color)),
            16 => list.fill_ring(rounded(dice), rounded(dice), raster::Paint::solid(color)),
            17 => list.pop_rounded_clip(rounded(dice)),
            7..=9 => list.stroke(outline, pen, raster::Paint::solid(color)),
            _ => list.fill(outline, rule, coverage, raster::Paint::solid(color)),
        }
    }
}

fn toolkit(dice: &mut Dice<'_>) {
    let mut pixels = [0_u8; 40 * 30];
    let mut surface = Surface::new(&mut pixels, 37, 30, 40)
        .expect("it fits")
        .at((dice.integer(20), dice.integer(20)));
    let [from, to] = [(); 2].map(|()| (dice.integer(60), dice.integer(60)));
    let corners = [(); 4].map(|()| fixed_point(dice));
    let area = surface.area();
    for line in [
        Line::midpoint(from, to, Tie::Ordered),
        Line::floor(from, to),
        Line::hairline(corners[0], corners[1]),
    ] {
        assert!(line.clone().clip(area).all(|pixel| area.contains(pixel)));
        assert!(
            line.clone().clip(area).runs().flat_map(|run| run.pixels()).eq(line.clone().clip(area))
        );
        surface.line(line, 1);
    }
    surface.pixels(
        EntryLine::new(corners[2], corners[3], dice.pick(&[Axis::X, Axis::Y])).clip(area),
        1,
    );
    surface.spans(PolygonSpans::new(&corners, FillRule::EvenOdd).clip(area), 1);
    let ellipse = Ellipse::new(
        from,
        dice.integer(40).unsigned_abs() as u16,
        dice.integer(40).unsigned_abs() as u16,
    );
    surface.spans(ellipse.clone().spans().take(99), 1);
    surface.pixels(ellipse.take(999), 1);
    surface.pixels(
        Bezier::cubic([(); 4].map(|()| (dice.integer(60) as i16, dice.integer(60) as i16)))
            .take(999),
        1,
    );
    assert!(pixels.chunks(40).all(|row| row[37..] == [0; 3]), "the gap between rows was drawn on");
}
