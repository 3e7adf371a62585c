//! Single calls, whose pixels are known.

use iced::advanced::graphics::geometry::Renderer as _;
use iced::advanced::image::Renderer as _;
use iced::advanced::renderer::{Headless, Quad};
use iced::advanced::svg::Renderer as _;
use iced::advanced::{Renderer as _, image, svg};
use iced::widget::canvas::{Cache, Frame, Path, Stroke, Text};
use iced::{Border, Color, Font, Pixels, Point, Rectangle, Shadow, Size, Transformation, Vector};
use runslice_iced::Renderer;

const SIDE: u32 = 64;
const ALL: Rectangle = area(0.0, 0.0, SIDE as f32, SIDE as f32);
const RED: Color = Color::from_rgb(1.0, 0.0, 0.0);
const BLUE: Color = Color::from_rgb(0.0, 0.0, 1.0);

const fn area(x: f32, y: f32, width: f32, height: f32) -> Rectangle {
    Rectangle { x, y, width, height }
}

fn quad(bounds: Rectangle) -> Quad {
    Quad { bounds, ..Quad::default() }
}

#[derive(PartialEq)]
struct Picture(Vec<u8>);

impl Picture {
    fn of(draw: impl FnOnce(&mut Renderer)) -> Self {
        let mut renderer = Renderer::new(Font::with_name("Fira Sans"), Pixels(16.0));
        renderer.reset(ALL);
        draw(&mut renderer);
        Self(renderer.screenshot(Size::new(SIDE, SIDE), 1.0, Color::TRANSPARENT))
    }

    fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.0.as_chunks().0[(y * SIDE + x) as usize]
    }
}

#[test]
fn layers_keep_iceds_order_and_only_their_own_clips() {
    let picture = Picture::of(|renderer| {
        renderer.with_layer(area(0.0, 0.0, 20.0, 20.0), |renderer| {
            renderer.with_layer(area(10.0, 10.0, 30.0, 30.0), |it| it.fill_quad(quad(ALL), RED));
            renderer.fill_quad(quad(ALL), BLUE);
        });
        renderer.fill_quad(quad(ALL), Color::WHITE);
    });
    let expected = [BLUE, RED, RED, Color::WHITE].map(Color::into_rgba8);
    assert_eq!([5, 15, 30, 50].map(|at| picture.at(at, at)), expected);
}

#[test]
fn a_transformation_scales_a_border_too() {
    let border = Border { color: BLUE, width: 2.0, radius: 0.5.into() };
    let picture = Picture::of(|renderer| {
        let doubled = Transformation::translate(8.0, 0.0) * Transformation::scale(2.0);
        renderer.with_transformation(doubled, |it| {
            it.fill_quad(Quad { border, ..quad(area(0.0, 0.0, 20.0, 20.0)) }, RED)
        });
    });
    let expected = [Color::TRANSPARENT, BLUE, BLUE, RED].map(Color::into_rgba8);
    assert_eq!([7, 8, 11, 12].map(|x| picture.at(x, 20)), expected);
}

#[test]
fn a_shadow_fades_as_iceds_does() {
    let shadow = Shadow { color: Color::BLACK, offset: Vector::new(8.0, 0.0), blur_radius: 16.0 };
    let picture = Picture::of(|it| {
        it.fill_quad(Quad { shadow, ..quad(area(-40.0, -40.0, 60.0, 140.0)) }, RED)
    });
    for x in 20..SIDE {
        let t = (0.5 + (x as f32 + 0.5 - 28.0).max(0.0) / 32.0).min(1.0);
        let expected = 255.0 * (1.0 - t * t * (3.0 - 2.0 * t));
        assert!((f32::from(picture.at(x, 30)[3]) - expected).abs() <= 0.05 * 255.0, "at {x}");
    }
}

#[test]
fn a_bad_number_costs_only_its_call() {
    let good = |it: &mut Renderer| it.fill_quad(quad(area(4.0, 4.0, 8.0, 8.0)), RED);
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -1.0, f32::MAX] {
        let picture = Picture::of(|renderer| {
            renderer.with_layer(area(32.0, 32.0, 32.0, 32.0), |renderer| {
                let color = Color { r: bad, ..BLUE };
                let border = Border { color, width: bad, radius: bad.into() };
                let shadow = Shadow { color, offset: Vector::new(bad, 0.0), blur_radius: bad };
                renderer.fill_quad(Quad { border, shadow, ..quad(ALL) }, color);
                renderer.fill_quad(quad(area(bad, 0.0, bad, 9.0)), color);
                renderer.with_transformation(Transformation::scale(bad), |it| {
                    it.fill_quad(quad(ALL), color)
                });
                let mut frame = Frame::new(renderer, ALL.size());
                frame.stroke(&Path::circle(Point::ORIGIN, 50.0), Stroke::default().with_width(bad));
                frame.translate(Vector::new(bad, 0.0));
                frame.fill(&Path::circle(Point::ORIGIN, 50.0), color);
                renderer.draw_geometry(frame.into_geometry());
            });
            good(renderer);
        });
        assert_eq!(picture.at(8, 8), RED.into_rgba8(), "with {bad}");
    }
}

#[test]
fn a_large_cached_geometry_looks_as_a_live_one_does() {
    let draw = |frame: &mut Frame<Renderer>| {
        for index in 0..900 {
            frame.fill(
                &Path::circle(
                    Point::new((index % 30) as f32 * 2.3, (index / 30) as f32 * 2.1),
                    1.0,
                ),
                BLUE,
            );
        }
        frame.with_clip(area(0.0, 0.0, 10.0, 64.0), |it| {
            it.fill_rectangle(Point::ORIGIN, ALL.size(), RED)
        });
        frame.fill_text(Text { position: Point::new(20.0, 20.0), ..Text::from("Hi") });
    };
    let live = Picture::of(|renderer| {
        let mut frame = Frame::new(renderer, ALL.size());
        draw(&mut frame);
        renderer.draw_geometry(frame.into_geometry());
    });
    assert!(live == Picture::of(|it| it.draw_geometry(Cache::new().draw(it, ALL.size(), draw))));
    assert!(live.at(9, 9) == RED.into_rgba8() && live.at(10, 9)[0] == 0);
}

#[test]
fn an_image_is_turned_faded_and_clipped() {
    let handle = image::Handle::from_rgba(2, 1, [RED, BLUE].map(Color::into_rgba8).concat());
    let turned = image::Image::new(&handle)
        .filter_method(image::FilterMethod::Nearest)
        .rotation(std::f32::consts::FRAC_PI_2);
    let picture = Picture::of(|renderer| {
        assert_eq!(renderer.load_image(&handle).unwrap().size(), Size::new(2, 1));
        assert!(renderer.load_image(&image::Handle::from_bytes(&b"no image"[..])).is_err());
        renderer.draw_image(turned.opacity(0.2_f32), ALL, area(0.0, 0.0, 40.0, 64.0));
    });
    assert_eq!(
        [picture.at(20, 10), picture.at(20, 50), picture.at(50, 10)],
        [[255, 0, 0, 51], [0, 0, 255, 51], [0; 4]]
    );
}

#[test]
fn a_drawing_is_stretched_and_tinted() {
    let file = br#"<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"><path d="M0 0h9v2H0z" fill="red"/></svg>"#;
    let plain = svg::Svg::new(svg::Handle::from_memory(&file[..]));
    for (drawing, color) in [(plain.clone(), RED), (plain.color(BLUE), BLUE)] {
        let picture = Picture::of(|renderer| {
            assert_eq!(renderer.measure_svg(&drawing.handle), Size::new(4, 4));
            renderer.draw_svg(drawing, area(0.0, 0.0, 40.0, 40.0), ALL);
        });
        assert_eq!(
            [picture.at(39, 19), picture.at(39, 20), picture.at(40, 19)],
            [color.into_rgba8(), [0; 4], [0; 4]]
        );
    }
}
