//! Text layers.

use kurbo::Vec2;

use super::properties::numbers;
use super::reader::{Bulk, Reader};
use crate::import::warnings::{WarningKind, quoted};
use crate::lottie::json::{Object, Value};
use crate::lottie::model::{
    Animator, Content, EM, Lettering, Paragraph, Profile, Selector, Unit, is_line_break, letters,
};
use crate::{Error, Limit};

impl<'a> Reader<'a> {
    pub(super) fn text(&mut self, layer: Object<'a>) -> Result<(Content, Bulk), Error> {
        let text = layer.need("t")?.object()?;
        let source = text.need("d")?;
        let paragraphs = self.paragraphs(source)?;
        if text.object("p")?.is_some_and(|path| path.get("m").is_some()) {
            self.leave_out("the path of its text");
        }
        let mark = self.mark();
        let animators = text
            .objects("a")?
            .into_iter()
            .map(|it| self.animator(it))
            .collect::<Result<Vec<_>, _>>()?;
        let more = text.object("m")?;
        let longest = paragraphs.iter().map(|it| it.words.len()).max().unwrap_or(0);
        let bulk = Bulk {
            nodes: (longest as u64).saturating_mul(1 + animators.len() as u64),
            ..Bulk::NODE
        };
        let lettering = Lettering {
            paragraphs,
            slot: source.object()?.name("sid").into(),
            animators,
            grouping: match more.map(|it| it.code("g")).transpose()?.flatten() {
                Some(2) => Unit::Word,
                Some(3) => Unit::Line,
                _ => Unit::Character,
            },
            alignment: self.vector(more.and_then(|it| it.get("a")), [0.0; 2])?,
            activity: self.activity_since(mark),
        };
        let is_empty = lettering.paragraphs.is_empty();
        Ok((if is_empty { Content::Nothing } else { Content::Text(lettering.into()) }, bulk))
    }

    fn paragraphs(&mut self, source: Value<'a>) -> Result<Vec<Paragraph>, Error> {
        // Old files have one, with no keyframe around it.
        let Some(keyframes) = self.unwrapped(source)? else {
            return Ok(vec![self.paragraph(source.object()?, 0.0)?]);
        };
        let mut frame = f64::MIN;
        let each = |keyframe: Value<'a>| {
            let keyframe = keyframe.object()?;
            frame = frame.max(keyframe.number("t")?.unwrap_or(0.0));
            self.paragraph(keyframe.need("s")?.object()?, frame)
        };
        keyframes.items()?.map(each).collect()
    }

    fn paragraph(&mut self, given: Object<'a>, frame: f64) -> Result<Paragraph, Error> {
        let typeface = self.typeface(&given.name("f"))?;
        let words = given.name("t");
        self.usage.spend_as(Limit::Nodes, words.len() as u64, "bytes of text")?;
        let is_lacking =
            |it: &&str| !(is_line_break(it) || *it == " " || typeface.embedded.contains_key(*it));
        match letters(&words).find(is_lacking) {
            Some(letter) if !typeface.embedded.is_empty() => {
                self.warn(
                    WarningKind::Font,
                    format_args!("the file has no glyph for {}", quoted(letter)),
                );
            }
            Some(_) if typeface.is_missing() => {
                self.warn(
                    WarningKind::Font,
                    format_args!("the font {} was not found", quoted(&typeface.family)),
                );
            }
            _ => {}
        }
        let number = |key| Ok::<_, Error>(given.number(key)?.unwrap_or(0.0));
        let pair = |key| given.get(key).map(|it| numbers(it, [0.0; 2])).transpose();
        let color = |key| given.get(key).map(|it| numbers(it, [0.0; 3])).transpose();
        let size = number("s")?;
        let corner = pair("ps")?.map(|[x, y]| Vec2::new(x, y + typeface.ascent * size / EM));
        Ok(Paragraph {
            frame,
            words: words.into(),
            size,
            justification: match given.code("j")? {
                Some(1) => 1.0,
                Some(2) => 0.5,
                _ => 0.0,
            },
            tracking: number("tr")? * size / 1000.0,
            leading: Some(number("lh")?).filter(|&it| it != 0.0).unwrap_or(1.2 * size),
            origin: corner.unwrap_or_default() - Vec2::new(0.0, number("ls")?),
            wrap: pair("sz")?.map(|[width, _]| width),
            fill: color("fc")?,
            stroke: color("sc")?,
            stroke_width: number("sw")?,
            typeface,
        })
    }

    fn animator(&mut self, animator: Object<'a>) -> Result<Animator, Error> {
        let changes = animator.object("a")?;
        let get = |key| changes?.get(key);
        if ["fh", "fs", "fb", "bl"].into_iter().any(|key| get(key).is_some()) {
            self.leave_out("a text animator's hue, saturation, brightness or blur");
        }
        Ok(Animator {
            selector: self.selector(animator.need("s")?.object()?)?,
            anchor: self.vector(get("a"), [0.0; 2])?,
            position: self.vector(get("p"), [0.0; 2])?,
            scale: self.vector(get("s"), [100.0; 2])?,
            rotation: [
                self.vector(get("rx"), [0.0])?,
                self.vector(get("ry"), [0.0])?,
                self.vector(get("r"), [0.0])?,
            ],
            skew: self.vector(get("sk"), [0.0])?,
            skew_axis: self.vector(get("sa"), [0.0])?,
            tracking: self.vector(get("t"), [0.0])?,
            stroke_width: self.vector(get("sw"), [0.0])?,
            opacity: self.property(get("o"), |it| numbers(it, [100.0]))?,
            fill: self.property(get("fc"), |it| numbers(it, [0.0; 3]))?,
            stroke: self.property(get("sc"), |it| numbers(it, [0.0; 3]))?,
        })
    }

    fn selector(&mut self, selector: Object<'a>) -> Result<Selector, Error> {
        if selector.flag("t")? {
            self.warn(
                WarningKind::Animation,
                "an expression that selects text is not run, and all of it is taken",
            );
        }
        if selector.flag("rn")? {
            self.leave_out("a text animator's random order");
        }
        Ok(Selector {
            unit: match selector.code("b")? {
                Some(2) => Unit::CharacterButSpaces,
                Some(3) => Unit::Word,
                Some(4) => Unit::Line,
                _ => Unit::Character,
            },
            counts_units: selector.code("r")? == Some(2),
            start: self.scalar(selector, "s", 0.0)?,
            end: self.property(selector.get("e"), |it| numbers(it, [100.0]))?,
            offset: self.scalar(selector, "o", 0.0)?,
            profile: match selector.code("sh")? {
                Some(2) => Profile::RampUp,
                Some(3) => Profile::RampDown,
                Some(4) => Profile::Triangle,
                Some(5) => Profile::Round,
                Some(6) => Profile::Smooth,
                _ => Profile::Square,
            },
            ease_low: self.scalar(selector, "ne", 0.0)?,
            ease_high: self.scalar(selector, "xe", 0.0)?,
            smoothness: self.scalar(selector, "sm", 100.0)?,
            amount: self.scalar(selector, "a", 100.0)?,
        })
    }
}
