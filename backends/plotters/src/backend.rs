//! From plotters' calls to shapes, and from those to the output.

use std::path::PathBuf;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontStyle, FontTransform,
};
use runslice::kurbo::{Affine, Circle, Line, Point, Rect};
use runslice::png::Encoder;
use runslice::{
    Cap, Color, Error, FillRule, Image, Join, Path, Pixmap, Premul, Shape, Span, Stroke, Target,
    Text,
};

use crate::calls::{Call, Calls, Label};
use crate::live::LiveChart;
use crate::measuring::TextBox;

/// plotters gives the size of text as about the height of a line, which is this many ems.
const EMS_PER_SIZE: f64 = 1.24;
const LARGEST_SIZE: f64 = u32::MAX as f64;
/// Past this many calls, and one for so many pixels, they take more memory than their picture.
const FEW_CALLS: usize = 4096;
const PIXELS_PER_CALL: usize = 64;

type Drawn<T = ()> = Result<T, DrawingErrorKind<Error>>;

/// Draws a chart when it is presented, or else when it is dropped. What is not drawn on is transparent.
#[derive(Debug)]
pub struct RunsliceBackend<'a> {
    size: (u32, u32),
    chart: Held<'a>,
    output: Output<'a>,
    calls: Calls,
    /// The last call that was no text, if that was an outlined box.
    text_box: Option<TextBox>,
    is_presented: bool,
    /// Whether it may keep a picture in place of many calls. A live chart's frame is compared call by call.
    flattens: bool,
}

#[derive(Debug)]
enum Held<'a> {
    Own(Box<LiveChart>),
    Lent(&'a mut LiveChart),
}

#[derive(Debug)]
enum Output<'a> {
    Png(PathBuf),
    Rgb(&'a mut [u8]),
    Target(Target<'a>),
}

impl LiveChart {
    /// The backend for one frame. `target` is taken to hold the last one, unless its age says otherwise.
    pub fn backend<'a>(&'a mut self, target: Target<'a>) -> RunsliceBackend<'a> {
        RunsliceBackend::of(
            (target.width(), target.height()),
            Held::Lent(self),
            Output::Target(target),
        )
    }
}

impl<'a> RunsliceBackend<'a> {
    /// Draws to a PNG file. A name with any other extension is an error when the chart is presented.
    pub fn new(path: impl AsRef<std::path::Path>, size: (u32, u32)) -> Self {
        Self::of(size, Held::Own(Box::default()), Output::Png(path.as_ref().to_owned()))
    }

    /// Draws to rows of red, green and blue bytes, over what they hold.
    pub fn with_buffer(buffer: &'a mut [u8], size: (u32, u32)) -> Self {
        let backdrop =
            buffer.iter().any(|&byte| byte != 0).then(|| image(buffer, size).ok()).flatten();
        let mut backend = Self::of(size, Held::Own(Box::default()), Output::Rgb(buffer));
        backend.calls = backdrop.map(Calls::over).unwrap_or_default();
        backend
    }

    fn of(size: (u32, u32), chart: Held<'a>, output: Output<'a>) -> Self {
        let flattens = matches!(chart, Held::Own(_));
        Self {
            size,
            chart,
            output,
            calls: Calls::default(),
            text_box: None,
            is_presented: true,
            flattens,
        }
    }

    fn draw(&mut self, shape: Shape) -> Drawn {
        self.add(Call::Shape(shape))
    }

    fn add(&mut self, call: Call) -> Drawn {
        self.is_presented = false;
        self.text_box = None;
        let area = self.size.0 as usize * self.size.1 as usize;
        if self.flattens && self.calls.len() > FEW_CALLS.max(area / PIXELS_PER_CALL) {
            self.calls.flatten(self.size).map_err(DrawingErrorKind::DrawingError)?;
        }
        self.calls.add(call).map_err(DrawingErrorKind::DrawingError)
    }

    fn text(&self, words: &str, style: &impl BackendTextStyle) -> Drawn<Text> {
        let chart = match &self.chart {
            Held::Own(chart) => chart,
            Held::Lent(chart) => &**chart,
        };
        let font = chart
            .font(style.family().as_str())
            .map_err(|it| DrawingErrorKind::FontError(it.into()))?;
        // plotters passes on any size, and a bad one must not cost the chart.
        let size = Some(style.size()).filter(|size| (0.0..=LARGEST_SIZE).contains(size));
        let text = Text::new(words, &font, size.unwrap_or(0.0) / EMS_PER_SIZE);
        Ok(match style.style() {
            FontStyle::Normal => text,
            FontStyle::Bold => text.span(.., Span::new().weight(700)),
            FontStyle::Italic | FontStyle::Oblique => text.span(.., Span::new().italic()),
        })
    }

    fn show(&mut self) -> Result<(), Error> {
        let LiveChart { canvas, renderer, damage, images, .. } = match &mut self.chart {
            Held::Own(chart) => chart,
            Held::Lent(chart) => &mut **chart,
        };
        let (mut frame, (width, height)) = (canvas.frame(), self.size);
        self.calls.replay(&mut frame, images)?;
        let scene = frame.finish()?;
        match &mut self.output {
            Output::Png(path)
                if path.extension().is_some_and(|it| !it.eq_ignore_ascii_case("png")) =>
            {
                return Err(refusal(format!("{} is not named as a PNG file", path.display())));
            }
            Output::Png(path) => {
                // The old file stays if the chart cannot be drawn.
                let mut file = Vec::new();
                Encoder::new().render(renderer, scene, width, height, &mut file)?;
                std::fs::write(path, file)?;
            }
            Output::Rgb(buffer) => {
                let mut pixmap = Pixmap::new(width, height)?;
                if buffer.len() / 3 < pixmap.bytes().len() / 4 {
                    let message = format!(
                        "a buffer of {} bytes is too small for {width} x {height} pixels",
                        buffer.len()
                    );
                    return Err(refusal(message));
                }
                renderer.render(scene, &mut pixmap.target().with_age(0))?;
                let pixels = buffer.as_chunks_mut::<3>().0.iter_mut().zip(pixmap.pixels());
                pixels.for_each(|(bytes, pixel)| bytes.copy_from_slice(&pixel.to_rgba8()[..3]));
            }
            Output::Target(target) => renderer.render(scene, target)?.rects().clone_into(damage),
        }
        Ok(())
    }
}

fn refusal(message: String) -> Error {
    std::io::Error::new(std::io::ErrorKind::InvalidInput, message).into()
}

fn image(rgb: &[u8], (width, height): (u32, u32)) -> Result<Image, Error> {
    let pixels = rgb.as_chunks().0.iter().map(|&[r, g, b]| Premul::from_rgba8([r, g, b, 255]));
    Image::from_pixels(pixels.take(width as usize * height as usize), width, height)
}

fn color(BackendColor { alpha, rgb: (red, green, blue) }: BackendColor) -> Color {
    Color::from_rgb8(red, green, blue).with_alpha(if alpha > 0.0 {
        alpha.min(1.0) as f32
    } else {
        0.0
    })
}

fn corner((x, y): BackendCoord) -> Point {
    Point::new(x.into(), y.into())
}

/// A point of a stroke, placed so that the sides of an upright one lie between pixels.
fn on_stroke(at: BackendCoord, style: &impl BackendStyle) -> Point {
    let half = f64::from(style.stroke_width() % 2) / 2.0;
    corner(at) + (half, half)
}

fn stroked(path: impl Into<Path>, (cap, join): (Cap, Join), style: &impl BackendStyle) -> Shape {
    Shape::new(path)
        .stroke(Stroke::new(style.stroke_width().into()).cap(cap).join(join), color(style.color()))
}

/// A thin line takes the pixels at both of its ends.
fn cap(style: &impl BackendStyle) -> Cap {
    if style.stroke_width() == 1 { Cap::Square } else { Cap::Butt }
}

impl DrawingBackend for RunsliceBackend<'_> {
    type ErrorType = Error;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        (self.is_presented, self.flattens) = (true, true);
        self.show().map_err(DrawingErrorKind::DrawingError)
    }

    fn draw_pixel(&mut self, at @ (x, y): BackendCoord, own: BackendColor) -> Drawn {
        if x.cast_unsigned() < self.size.0 && y.cast_unsigned() < self.size.1 {
            self.is_presented = false;
            self.calls.add_pixel(at, color(own));
        }
        Ok(())
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        self.draw(stroked(
            Line::new(on_stroke(from, style), on_stroke(to, style)),
            (cap(style), Join::Round),
            style,
        ))
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
        fill: bool,
    ) -> Drawn {
        if !fill {
            let rect = Rect::from_points(on_stroke(from, style), on_stroke(to, style));
            self.draw(stroked(rect, (Cap::Butt, Join::Miter), style))?;
            self.text_box = Some(TextBox::new(rect));
            return Ok(());
        }
        let rect = Rect::from_points(corner(from), corner(to));
        // That is how one backend starts a new frame.
        if style.color().alpha >= 1.0
            && rect.contains_rect(Rect::new(0.0, 0.0, self.size.0.into(), self.size.1.into()))
        {
            self.calls = Calls::default();
        }
        self.draw(Shape::new(rect).fill(color(style.color())))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        let path = Path::polyline(points.into_iter().map(|at| on_stroke(at, style)));
        self.draw(stroked(path, (cap(style), Join::Round), style))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        center: BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        // A disc takes in the pixels that its outline would pass through.
        let radius = f64::from(radius) + if fill { 0.5 } else { 0.0 };
        let circle = Circle::new(corner(center) + (0.5, 0.5), radius);
        self.draw(match fill {
            true => Shape::new(circle).fill(color(style.color())),
            false => stroked(circle, (Cap::Butt, Join::Round), style),
        })
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        let paint = color(style.color());
        // An opaque one takes in its outline, so that no seam shows between neighbours.
        let polygon = match paint.components[3] {
            1.0 => Shape::new(Path::polygon(points.into_iter().map(|at| corner(at) + (0.5, 0.5))))
                .stroke(Stroke::new(1.0).join(Join::Round), paint),
            _ => Shape::new(Path::polygon(points.into_iter().map(corner))),
        };
        self.draw(polygon.fill_rule(FillRule::EvenOdd).fill(paint))
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        words: &str,
        style: &S,
        at: BackendCoord,
    ) -> Drawn {
        let text = self.text(words, style)?;
        let (size, anchor) = (text.measure(), style.anchor());
        let x = match anchor.h_pos {
            HPos::Left => 0.0,
            HPos::Center => size.width / 2.0,
            HPos::Right => size.width,
        };
        let y = match anchor.v_pos {
            VPos::Top => 0.0,
            VPos::Center => size.height / 2.0,
            VPos::Bottom => size.height,
        };
        let (right, at) = (corner(style.transform().transform(1, 0)), corner(at));
        let turned = Affine::new([right.x, right.y, -right.y, right.x, at.x, at.y]);
        let transform = turned.pre_translate((-x, -y).into());
        let text_box = self.text_box.take().and_then(|text_box| {
            let ((left, _), (right, _)) = style.layout_box(words).ok()?;
            let is_level = matches!(style.transform(), FontTransform::None);
            let is_as_in_legend = is_level && matches!(anchor.h_pos, HPos::Left);
            text_box
                .with_line(at, f64::from(right) - f64::from(left), size.width)
                .filter(|_| is_as_in_legend)
        });
        self.add(Call::Text(Label {
            text,
            transform,
            color: color(style.color()),
            narrowing: 1.0,
        }))?;
        if let Some(TextBox { lines, narrowing, .. }) = text_box {
            self.calls.narrow(lines, narrowing);
        }
        self.text_box = text_box;
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(&self, words: &str, style: &S) -> Drawn<(u32, u32)> {
        let size = self.text(words, style)?.measure().ceil();
        Ok((size.width as u32, size.height as u32))
    }

    fn blit_bitmap(&mut self, at: BackendCoord, size: (u32, u32), rgb: &[u8]) -> Drawn {
        if size.0 == 0 || size.1 == 0 {
            return Ok(());
        }
        let image = image(rgb, size).map_err(DrawingErrorKind::DrawingError)?;
        self.add(Call::Image(image, at))
    }
}

impl Drop for RunsliceBackend<'_> {
    fn drop(&mut self) {
        if !self.is_presented && !std::thread::panicking() {
            // Only `present` can report an error.
            drop(self.show());
        }
    }
}
