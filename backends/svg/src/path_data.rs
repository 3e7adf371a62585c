//! The `d` attribute, with each command in its shortest form.

use runslice::Path;
use runslice::kurbo::{PathEl, Point, Vec2};

use crate::numbers::Precision;

pub(crate) fn path_data(elements: impl Iterator<Item = PathEl>, precision: Precision) -> String {
    let round = |point: Point| Point::new(precision.round(point.x), precision.round(point.y));
    let mut data = Data { precision, text: String::new(), implied: ' ', at: Point::ZERO };
    let mut start = Point::ZERO;
    // From the last curve's end to the control point that `s` would mirror.
    let mut handle = Vec2::ZERO;
    let mut elements = elements.peekable();
    while let Some(element) = elements.next() {
        let mirrored = round(data.at + std::mem::take(&mut handle));
        let closes = elements.peek() == Some(&PathEl::ClosePath);
        match element {
            PathEl::MoveTo(to) => {
                start = round(to);
                data.points('M', &[start]);
            }
            PathEl::LineTo(to) if closes && round(to) == start && data.at != start => {}
            PathEl::LineTo(to) => data.line(round(to)),
            PathEl::QuadTo(control, to) => data.points('Q', &[round(control), round(to)]),
            PathEl::CurveTo(first, second, to) => {
                let points = [first, second, to].map(round);
                match points[0] == mirrored {
                    true => data.points('S', &points[1..]),
                    false => data.points('C', &points),
                }
                handle = points[2] - points[1];
            }
            PathEl::ClosePath => {
                data.text.push('z');
                data.implied = 'z';
                data.at = start;
            }
        }
    }
    data.text
}

pub(crate) fn point_count(path: &Path) -> usize {
    path.elements().map(|element| if let PathEl::CurveTo(..) = element { 3 } else { 1 }).sum()
}

struct Data {
    precision: Precision,
    text: String,
    /// The command that numbers would go on with.
    implied: char,
    at: Point,
}

impl Data {
    fn line(&mut self, to: Point) {
        match to - self.at {
            step if step.y == 0.0 => self.command('H', [(to.x, step.x)].into_iter()),
            step if step.x == 0.0 => self.command('V', [(to.y, step.y)].into_iter()),
            _ => self.points('L', &[to]),
        }
        self.at = to;
    }

    fn points(&mut self, letter: char, points: &[Point]) {
        let from = self.at;
        let pairs = points.iter().flat_map(|to| [(to.x, to.x - from.x), (to.y, to.y - from.y)]);
        self.command(letter, pairs);
        self.at = points[points.len() - 1];
    }

    /// Each number comes as it is, and counted from the present point.
    fn command(&mut self, letter: char, numbers: impl Iterator<Item = (f64, f64)> + Clone) {
        let lower = letter.to_ascii_lowercase();
        let absolute = self.spell(letter, numbers.clone().map(|(absolute, _)| absolute));
        let relative = self.spell(lower, numbers.map(|(_, relative)| relative));
        let (letter, text) =
            if relative.len() < absolute.len() { (lower, relative) } else { (letter, absolute) };
        self.text.push_str(&text);
        self.implied = match letter {
            'M' => 'L',
            'm' => 'l',
            other => other,
        };
    }

    fn spell(&self, letter: char, numbers: impl Iterator<Item = f64>) -> String {
        let mut text = String::from_iter((letter != self.implied).then_some(letter));
        for number in numbers {
            let number = self.precision.text(number);
            let before = if text.is_empty() { &self.text } else { &text };
            let last = before.trim_end_matches(|it: char| it.is_ascii_digit());
            let is_apart = !before.ends_with(|it: char| it.is_ascii_digit())
                || number.starts_with('-')
                || (number.starts_with('.') && last.ends_with('.'));
            text.extend((!is_apart).then_some(' '));
            text.push_str(&number);
        }
        text
    }
}
