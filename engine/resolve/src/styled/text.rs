//! The content of a `text` element as a [`Wording`].

use std::collections::BTreeMap;
use std::sync::Arc;

use kurbo::Size;

use super::{Element, Numbers};
use crate::cascade::linked_id;
use crate::keywords::{Baseline, LengthAdjust, Tag, TextAnchor};
use crate::measured::MeasuredPath;
use crate::outline::Outline;
use crate::style::{Length, Property};
use crate::wording::{Piece, Position, TextLength, TextSpan, Track, Wording, push_in_case};

/// What a `text` element holds.
pub struct TextContent<'a> {
    /// Its characters, spans and positions.
    pub wording: Wording,
    /// The element of each span.
    pub elements: Vec<Element<'a>>,
}

struct Reader<'a> {
    content: TextContent<'a>,
    viewport: Size,
    /// Whether the text ends with a space that is dropped unless more follows.
    has_loose_space: bool,
}

/// What is left to do, as the elements are walked without recursion.
enum Step<'a> {
    Enter { element: Element<'a>, parent: usize },
    Leave { span: usize },
}

impl<'a> Element<'a> {
    /// That of a `text`. Percentages are of `viewport`, and `is_drawn` picks among the elements in it.
    pub fn text_content(
        self,
        viewport: Size,
        is_drawn: &mut dyn FnMut(Self) -> bool,
    ) -> TextContent<'a> {
        let mode = self.item().style.keyword(Property::WritingMode);
        let wording = Wording {
            text: String::new(),
            spans: Vec::new(),
            pieces: Vec::new(),
            positions: Vec::new(),
            is_vertical: ["vertical", "sideways", "tb"].iter().any(|start| mode.starts_with(start)),
        };
        let content = TextContent { wording, elements: Vec::new() };
        let mut reader = Reader { content, viewport, has_loose_space: false };
        let mut pending = Vec::new();
        reader.enter(self, None, &mut pending);
        while let Some(step) = pending.pop() {
            match step {
                Step::Leave { span } => {
                    let Wording { text, spans, .. } = &mut reader.content.wording;
                    spans[span].bytes.end = text.len();
                }
                Step::Enter { element, parent } if element.source().is_text() => {
                    reader.add(element.source().text().unwrap_or_default(), parent);
                }
                Step::Enter { element, parent } => {
                    if element.is_displayed()
                        && is_drawn(element)
                        && reader.may_hold(parent, element)
                    {
                        reader.enter(element, Some(parent), &mut pending);
                    }
                }
            }
        }
        reader.finish()
    }

    /// The path of a `textPath`, unless it has none, and the `pathLength` of that.
    pub(crate) fn text_path(self, viewport: Size) -> Option<(MeasuredPath, Option<f64>)> {
        let linked = || self.styled.by_id(self.link()?.strip_prefix('#')?);
        let own = self.text("path").map(|data| Outline::parse(data).path);
        let (path, claimed) = match own.filter(|path| !path.is_empty()) {
            Some(path) => (path, None),
            None => {
                let shape = linked().filter(|it| it.tag().is_some_and(Tag::is_shape))?;
                let path = shape.transform().unwrap_or_default() * shape.outline(viewport).path;
                (path, shape.attribute::<f64>("pathLength").filter(|&length| length >= 0.0))
            }
        };

        Some((MeasuredPath::new(&path)?, claimed))
    }

    fn track(self, viewport: Size) -> Option<Track> {
        let (path, claimed) = self.text_path(viewport)?;
        let offset: Length = self.attribute("startOffset").unwrap_or_default();
        // As in browsers, a share of a `pathLength` of 0 is 0.
        let distance = offset.resolve(claimed.unwrap_or(path.length()));
        let scale =
            claimed.filter(|_| distance != 0.0).map_or(1.0, |claimed| path.length() / claimed);
        Some(Track { start: distance * scale, path })
    }

    /// How far its own `baseline-shift` raises it.
    fn rise(self) -> f64 {
        let style = &self.item().style;
        let half_height = || {
            let metrics = self.styled.environment.host.metrics(&style.font());
            f64::from((metrics.ascent + metrics.descent) * style.font_size() / 2.0)
        };
        match style.keyword(Property::BaselineShift) {
            "super" => half_height(),
            "sub" => -half_height(),
            _ => style.in_ems(Property::BaselineShift).unwrap_or(0.0),
        }
    }
}

impl<'a> Reader<'a> {
    /// A `textPath` lies directly in its `text`, or in a link there.
    fn may_hold(&self, span: usize, element: Element<'_>) -> bool {
        let TextContent { wording, elements } = &self.content;
        match element.tag() {
            Some(Tag::TextPath) => wording
                .lineage(span)
                .all(|it| matches!(elements[it].tag(), Some(Tag::Text | Tag::A))),
            tag => matches!(tag, Some(Tag::A | Tag::Tref | Tag::Tspan)),
        }
    }

    fn enter(&mut self, element: Element<'a>, parent: Option<usize>, pending: &mut Vec<Step<'a>>) {
        let Some(span) = self.span(element, parent) else {
            // What is not drawn still parts the spaces around it.
            self.has_loose_space = false;
            return;
        };
        let number = self.content.elements.len();
        self.content.wording.spans.push(span);
        self.content.elements.push(element);
        pending.push(Step::Leave { span: number });
        if element.tag() == Some(Tag::Tref) {
            let linked = linked_id(element.source()).and_then(|id| element.styled.by_id(id));
            let linked = linked.filter(|it| it.tag().is_some());
            for node in linked.iter().flat_map(|it| it.source().descendants()) {
                element.styled.count(1);
                self.add(node.text().filter(|_| node.is_text()).unwrap_or_default(), number);
            }
            return;
        }
        let first = pending.len();
        let children = element.styled.tree.children(element.index);
        pending.extend(
            children.map(|index| Step::Enter { element: element.at(index), parent: number }),
        );
        pending[first..].reverse();
    }

    /// None for a `textPath` that has no path.
    fn span(&self, element: Element<'a>, parent: Option<usize>) -> Option<TextSpan> {
        let Wording { text, spans, is_vertical, .. } = &self.content.wording;
        let style = &element.item().style;
        let outer = parent.map(|parent| &spans[parent]);
        let is_inherited =
            |&parent: &usize| self.content.elements[parent].item().style.passes_on_the_same(style);
        let usual = if *is_vertical { Baseline::Central } else { Baseline::Alphabetic };
        let aligned = style.typed(Property::AlignmentBaseline);
        let length = element.size("textLength").map(|length| TextLength {
            length: length.resolve(self.viewport.width),
            stretches_glyphs: element.attribute("lengthAdjust")
                == Some(LengthAdjust::SpacingAndGlyphs),
        });
        Some(TextSpan {
            parent,
            bytes: text.len()..text.len(),
            style: match parent.filter(is_inherited) {
                Some(parent) => spans[parent].style.clone(),
                None => style.text_style().into(),
            },
            is_rtl: style.is_rtl(),
            bidi: style.typed(Property::UnicodeBidi),
            anchor: style.typed(Property::TextAnchor).unwrap_or(TextAnchor::Start),
            baseline: aligned.or(style.typed(Property::DominantBaseline)).unwrap_or(usual),
            rise: outer.map_or(0.0, |outer| outer.rise) + element.rise(),
            case: style.typed(Property::TextTransform),
            length: length.filter(|it| it.length > 0.0),
            track: match element.tag() {
                Some(Tag::TextPath) => Some(Arc::new(element.track(self.viewport)?)),
                _ => outer.and_then(|outer| outer.track.clone()),
            },
        })
    }

    /// Adds characters that lie directly in a span. Every kind of white space is a space.
    fn add(&mut self, characters: &str, span: usize) {
        let element = self.content.elements[span];
        let keeps_spaces = element.item().style.keeps_spaces();
        let Wording { text, spans, pieces, .. } = &mut self.content.wording;
        element.styled.count(characters.len());
        let start = text.len();
        for character in characters.chars() {
            let character = if character.is_ascii_whitespace() { ' ' } else { character };
            let collapses = character == ' ' && !keeps_spaces;
            if !(collapses && (text.is_empty() || self.has_loose_space)) {
                push_in_case(spans[span].case, character, text);
                self.has_loose_space = collapses;
            }
        }
        if text.len() > start {
            pieces.push(Piece { end: text.len(), span });
        }
    }

    fn finish(mut self) -> TextContent<'a> {
        let Wording { text, spans, pieces, .. } = &mut self.content.wording;
        if self.has_loose_space {
            text.pop();
            for TextSpan { bytes, .. } in spans.iter_mut() {
                *bytes = bytes.start.min(text.len())..bytes.end.min(text.len());
            }
            pieces.iter_mut().for_each(|piece| piece.end = piece.end.min(text.len()));
            pieces.dedup_by_key(|piece| piece.end);
        }
        if pieces.is_empty() {
            pieces.push(Piece { end: 0, span: spans.len() - 1 });
        }
        let mut positions = BTreeMap::new();
        (0..self.content.elements.len()).for_each(|span| self.position(span, &mut positions));
        self.content.wording.positions = positions.into_values().collect();
        self.content
    }

    /// Applies the lists of a span over those of the spans around it.
    fn position(&self, span: usize, positions: &mut BTreeMap<usize, Position>) {
        let element = self.content.elements[span];
        if !matches!(element.tag(), Some(Tag::Text | Tag::Tref | Tag::Tspan)) {
            return;
        }
        let Wording { text, spans, .. } = &self.content.wording;
        let bytes = spans[span].bytes.clone();
        let list = |name| element.attribute::<Vec<Length>>(name).unwrap_or_default();
        let absolute = ["x", "y"].map(list);
        let relative = ["dx", "dy"].map(list);
        let angles = element.attribute("rotate").map_or(Vec::new(), |Numbers(angles)| angles);
        // The last angle also holds for all characters after its own.
        let count = match angles.last() {
            Some(_) => usize::MAX,
            None => absolute.iter().chain(&relative).map(Vec::len).max().unwrap_or(0),
        };
        let starts = text[bytes.clone()].char_indices().map(|(at, _)| bytes.start + at);
        // A text with no words keeps its place for those that it may be given.
        let starts = starts.chain(text.is_empty().then_some(0));
        for (index, at) in starts.take(count).enumerate() {
            element.styled.count(4);
            let position = positions.entry(at).or_insert(Position { at, ..Position::default() });
            for (axis, basis) in [self.viewport.width, self.viewport.height].into_iter().enumerate()
            {
                let of =
                    |lists: &[Vec<Length>; 2]| lists[axis].get(index).map(|it| it.resolve(basis));
                position.absolute[axis] = of(&absolute).or(position.absolute[axis]);
                position.relative[axis] = of(&relative).unwrap_or(position.relative[axis]);
            }
            if let Some(degrees) = angles.get(index).or(angles.last()) {
                position.rotation = f64::from(*degrees).to_radians();
            }
        }
    }
}
