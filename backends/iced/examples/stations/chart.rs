//! A day of one station's readings, on a canvas.

use iced::advanced::graphics::geometry;
use iced::widget::canvas::{self, Cache, Frame, Geometry, LineDash, Path, Stroke, gradient};
use iced::{Point, Rectangle, Size, Theme, mouse};

const READINGS: usize = 96;
const MARGIN: f32 = 36.0;

pub(crate) struct Chart<'a, Renderer: geometry::Renderer> {
    pub(crate) grid: &'a Cache<Renderer>,
    pub(crate) readings: &'a Cache<Renderer>,
    pub(crate) station: usize,
    /// From 0 to 1.
    pub(crate) limit: f32,
}

/// From 0 to 1.
pub(crate) fn reading(station: usize, index: usize) -> f32 {
    let time = index as f32 / 12.0 + station as f32;
    0.5 + 0.3 * time.sin() + 0.12 * (3.7 * time).cos()
}

fn plot(size: Size) -> Rectangle {
    Rectangle::with_size(size).shrink(MARGIN)
}

fn draw_grid(frame: &mut Frame<impl geometry::Renderer>, theme: &Theme) {
    let (area, ink) = (plot(frame.size()), theme.palette().text);
    let label = |content: String, position| canvas::Text {
        content,
        position,
        color: ink,
        size: 12.into(),
        ..Default::default()
    };
    for step in 0..=4 {
        let y = (area.y + area.height * step as f32 / 4.0).round();
        frame.fill_rectangle(
            Point::new(area.x, y),
            Size::new(area.width, 1.0),
            ink.scale_alpha(0.2),
        );
        frame.fill_text(label(format!("{}", 100 - 25 * step), Point::new(8.0, y - 8.0)));
    }
    for hour in (0..24).step_by(4) {
        let at = Point::new(area.x + area.width * hour as f32 / 24.0, area.y + area.height + 8.0);
        frame.fill_text(label(format!("{hour:02}:00"), at));
    }
}

impl<Renderer: geometry::Renderer> Chart<'_, Renderer> {
    fn draw_readings(&self, frame: &mut Frame<Renderer>, theme: &Theme) {
        let area = plot(frame.size());
        let palette = theme.palette();
        let at =
            |x: f32, y: f32| Point::new(area.x + area.width * x, area.y + area.height * (1.0 - y));
        let point = |index: usize| at(index as f32 / READINGS as f32, reading(self.station, index));
        let line = Path::new(|path| {
            path.move_to(point(0));
            (1..=READINGS).for_each(|index| path.line_to(point(index)));
        });
        let below = Path::new(|path| {
            path.move_to(at(0.0, 0.0));
            (0..=READINGS).for_each(|index| path.line_to(point(index)));
            path.line_to(at(1.0, 0.0));
            path.close();
        });
        let fade = gradient::Linear::new(at(0.0, 1.0), at(0.0, 0.0))
            .add_stop(0.0, palette.primary.scale_alpha(0.6))
            .add_stop(1.0, palette.primary.scale_alpha(0.05));
        let pen = Stroke::default().with_width(2.0);
        let dashed = Stroke { line_dash: LineDash { segments: &[8.0, 5.0], offset: 0 }, ..pen };

        frame.fill(&below, fade);
        frame
            .stroke(&line, pen.with_color(palette.primary).with_line_join(canvas::LineJoin::Round));
        frame.stroke(
            &Path::line(at(0.0, self.limit), at(1.0, self.limit)),
            dashed.with_color(palette.danger),
        );
        for index in (0..=READINGS).step_by(8) {
            frame.fill(&Path::circle(point(index), 4.0), palette.primary);
        }
    }
}

impl<Message, Renderer: geometry::Renderer> canvas::Program<Message, Theme, Renderer>
    for Chart<'_, Renderer>
{
    type State = ();

    fn draw(
        &self,
        (): &(),
        renderer: &Renderer,
        theme: &Theme,
        bounds: Rectangle,
        _: mouse::Cursor,
    ) -> Vec<Geometry<Renderer>> {
        let grid = self.grid.draw(renderer, bounds.size(), |frame| draw_grid(frame, theme));
        let readings =
            self.readings.draw(renderer, bounds.size(), |frame| self.draw_readings(frame, theme));
        vec![grid, readings]
    }
}
