//! From plotters' calls to boxes, shapes and text.

use std::sync::Arc;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontStyle, FontTransform,
};
use runslice::kurbo::{Affine, Point, Rect};
use runslice::{
    Error, FillRule, Image, Join, Path, PixelRect, Premul, Shape, Span, Stroke, Target, Text,
};

use crate::calls::{Call, Label, Polyline};
use crate::families::Families;
use crate::ink::Ink;
use crate::live::LiveChart;
use crate::marks::Mark;
use crate::measuring::TextBox;
use crate::output::Output;
use crate::{boxes, wedge};

/// plotters gives the size of text as about the height of a line, which is this many ems.
const EMS_PER_SIZE: f64 = 1.24;
const LARGEST_SIZE: f64 = u32::MAX as f64;

type Drawn<T = ()> = Result<T, DrawingErrorKind<Error>>;

/// A chart is complete when it is presented, or else when it is dropped. What is not drawn on is transparent.
#[derive(Debug)]
pub struct RunsliceBackend<'a> {
    size: (u32, u32),
    families: Arc<Families>,
    output: Output<'a>,
    /// The last call that was no text, if that was an outlined box. It holds back the texts in it.
    text_box: Option<TextBox>,
    is_presented: bool,
}

impl LiveChart {
    /// The backend for one frame. `target` is taken to hold the last one, unless its age says otherwise.
    pub fn backend<'a>(&'a mut self, target: Target<'a>) -> RunsliceBackend<'a> {
        let size = (target.width(), target.height());
        RunsliceBackend::of(size, self.families.clone(), Output::live(self, target))
    }
}

impl<'a> RunsliceBackend<'a> {
    /// Draws to a PNG file. A name with any other extension is an error when the chart is presented.
    pub fn new(path: impl AsRef<std::path::Path>, size: (u32, u32)) -> Self {
        Self::of(size, Families::system(), Output::png(path.as_ref(), size))
    }

    /// Draws to rows of red, green and blue bytes, over what they hold.
    pub fn with_buffer(buffer: &'a mut [u8], size: (u32, u32)) -> Self {
        Self::of(size, Families::system(), Output::buffer(buffer, size))
    }

    fn of(size: (u32, u32), families: Arc<Families>, output: Output<'a>) -> Self {
        Self { size, families, output, text_box: None, is_presented: true }
    }

    #[inline]
    fn picture(&self) -> PixelRect {
        PixelRect::from_size(self.size.0, self.size.1)
    }

    /// Changes the output, once that has the texts that were held back.
    #[inline]
    fn draw(&mut self, change: impl FnOnce(&mut Output<'a>) -> Result<(), Error>) -> Drawn {
        self.is_presented = false;
        if self.text_box.is_some() {
            self.close_text_box().map_err(DrawingErrorKind::DrawingError)?;
        }
        change(&mut self.output).map_err(DrawingErrorKind::DrawingError)
    }

    fn close_text_box(&mut self) -> Result<(), Error> {
        let mut lines = self.text_box.take().into_iter().flat_map(TextBox::into_lines);
        lines.try_for_each(|line| self.output.add(Call::Text(line.into())))
    }

    fn add(&mut self, call: Call) -> Drawn {
        self.draw(|output| output.add(call))
    }

    #[inline]
    fn add_box(&mut self, rect: PixelRect, ink: Ink) -> Drawn {
        let rect = rect.intersect(self.picture());
        self.draw(|output| if rect.is_empty() { Ok(()) } else { output.add_box(rect, ink) })
    }

    fn text(&self, words: &str, style: &impl BackendTextStyle) -> Drawn<Text> {
        let font = self
            .families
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
}

fn image(rgb: &[u8], (width, height): (u32, u32)) -> Result<Image, Error> {
    let pixels = rgb.as_chunks().0.iter().map(|&[r, g, b]| Premul::from_rgba8([r, g, b, 255]));
    Image::from_pixels(pixels.take(width as usize * height as usize), width, height)
}

fn corner((x, y): BackendCoord) -> Point {
    Point::new(x.into(), y.into())
}

/// A point of a stroke, placed so that the sides of an upright one lie between pixels.
fn on_stroke(at: BackendCoord, style: &impl BackendStyle) -> Point {
    let half = f64::from(style.stroke_width() % 2) / 2.0;
    corner(at) + (half, half)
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
        let result = self.draw(Output::present);
        self.is_presented = true;
        result
    }

    fn draw_pixel(&mut self, at: BackendCoord, color: BackendColor) -> Drawn {
        if !self.picture().contains(at) {
            return Ok(());
        }
        self.draw(|output| output.add_pixel(at, color.into()))
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let rect = boxes::between(from, to);
        if !fill {
            for side in boxes::of_outline(rect, style.stroke_width()) {
                self.add_box(side, style.color().into())?;
            }
            let area = Rect::from_points(on_stroke(from, style), on_stroke(to, style));
            self.text_box = Some(TextBox::new(area));
            return Ok(());
        }
        // That is how one backend starts a new frame.
        if rect.encloses(self.picture()) && style.color().alpha >= 1.0 {
            self.text_box = None;
            self.output.forget();
        }
        self.add_box(rect, style.color().into())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        let width = style.stroke_width();
        let mut rest = points.into_iter().fuse();
        let first = [rest.next(), rest.next(), rest.next()];
        if let [Some(from), Some(to), None] = first
            && let Some(rect) = boxes::of_line(from, to, width)
        {
            return self.add_box(rect, style.color().into());
        }
        let points = first.into_iter().flatten().chain(rest).map(|at| on_stroke(at, style));
        let color = Ink::from(style.color()).color();
        self.add(Call::Polyline(Polyline { points: points.collect(), width, color }))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        center: BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let mark = match fill {
            true => Mark::Disc { center, radius },
            false => Mark::Ring { center, radius, width: style.stroke_width() },
        };
        self.add(Call::Mark(mark, style.color().into()))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        let ink = Ink::from(style.color());
        // An opaque one takes in its outline, so that no seam shows between neighbours.
        let shift = if ink.is_opaque() { (0.5, 0.5) } else { (0.0, 0.0) };
        let points: Vec<Point> = points.into_iter().map(corner).collect();
        let corners = points.iter().map(|&point| Rect::from_points(point, point));
        // The shift, the outline and a smoothed rim add up to this much.
        let bounds = corners.reduce(|a, b| a.union(b)).unwrap_or_default().inflate(2.0, 2.0);
        let path = match wedge::recognize(&points) {
            Some(wedge) => Path::from(Affine::translate(shift) * wedge),
            None => Path::polygon(points.into_iter().map(|point| point + shift)),
        };
        let mut polygon = Shape::new(path).fill_rule(FillRule::EvenOdd).fill(ink.color());
        if ink.is_opaque() {
            polygon = polygon.stroke(Stroke::new(1.0).join(Join::Round), ink.color());
        }
        self.add(Call::Shape { shape: polygon.into(), bounds })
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
        let label = Label { text, transform, color: Ink::from(style.color()).color() };
        let is_level = matches!(style.transform(), FontTransform::None);
        let is_as_in_legend = is_level && matches!(anchor.h_pos, HPos::Left);
        if is_as_in_legend
            && let Some(text_box) = &mut self.text_box
            && let Ok(((left, _), (right, _))) = style.layout_box(words)
            && let Some(narrowing) =
                text_box.fit(at, f64::from(right) - f64::from(left), size.width)
        {
            text_box.add(label, narrowing);
            return Ok(());
        }
        self.add(Call::Text(label.into()))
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
            drop(self.present());
        }
    }
}
