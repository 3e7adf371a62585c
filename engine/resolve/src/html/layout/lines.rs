//! Lines of text: the order and the places of what they hold, and their heights with a browser's rounding.

use std::collections::BTreeMap;

use super::breaks::{Breaker, Line, Room};
use super::{Layouter, Space};
use crate::bidi::reorder;
use crate::budget::{Error, Task};
use crate::html::boxes::Block;
use crate::html::edges::{BOTTOM, Edges, LEFT, TOP};
use crate::html::fragment::{Fragment, Part, Run};
use crate::html::paragraph::{Atom, Paragraph, Span};
use crate::html::units::{self, Kind, Unit};
use crate::style::{Computed, Property, Style};

/// A line may be this much too long, since browsers round widths up to it.
const SLACK: f32 = 1.0 / 64.0;

/// The heights of a font, from its baseline.
#[derive(Clone, Copy, Default)]
pub(super) struct Strut {
    pub(super) ascent: f32,
    pub(super) descent: f32,
    x_height: f32,
    size: f32,
    /// With the leading.
    pub(super) above: f32,
    pub(super) below: f32,
}

/// A stretch of text or an atom, in its place on a line.
struct Placed<'a> {
    span: usize,
    x: f32,
    width: f32,
    /// None for a gap.
    part: Option<Part<'a>>,
}

impl Layouter<'_> {
    pub(super) fn strut(&self, style: &Style) -> Strut {
        let metrics = self.environment.host.metrics(&style.font());
        let size = style.font_size();
        let [ascent, descent, gap] =
            [metrics.ascent, metrics.descent, metrics.line_gap].map(|it| (it * size).round());
        let height = match style.get(Property::LineHeight) {
            Some(Computed::Number(factor)) => factor * size,
            Some(Computed::Length(length)) => length.fixed(),
            _ => ascent + descent + gap,
        };
        let above = ascent + ((height - ascent - descent) / 2.0).floor();
        Strut {
            ascent,
            descent,
            x_height: metrics.x_height * size,
            size,
            above,
            below: height - above,
        }
    }

    /// `block` is the one that has the paragraph.
    fn units<'b>(
        &self,
        block: &'b Block<'_>,
        paragraph: &Paragraph<Block<'_>>,
    ) -> Result<&'b [Unit], Error> {
        self.environment
            .budget
            .charge(Task::Letter, paragraph.text.len() + paragraph.spans.len())?;
        Ok(block.units.get_or_init(|| units::of(paragraph, self.environment.host)))
    }

    pub(super) fn line_widths(
        &self,
        block: &Block<'_>,
        paragraph: &Paragraph<Block<'_>>,
    ) -> Result<[f32; 2], Error> {
        let units = self.units(block, paragraph)?;
        let atom_widths = |(.., atom): &(_, _, Atom<Block<'_>>)| match atom {
            Atom::Box(block) => self.outer_widths(block),
            Atom::Gap { width, .. } => Ok([*width; 2]),
        };
        let widths = paragraph.atoms.iter().map(atom_widths).collect::<Result<Vec<_>, _>>()?;
        let widest = |side: usize, room| {
            let atoms = &Vec::from_iter(widths.iter().map(|both| both[side]));
            let lines = Breaker { units, spans: &paragraph.spans, atoms }.lines(room);
            lines.iter().map(|line| line.width).fold(0.0, f32::max)
        };
        let indent =
            paragraph.spans[0].style.length(Property::TextIndent).unwrap_or_default().fixed();
        let most = widest(1, Room::Given { width: f32::INFINITY, indent }) + indent;
        Ok([widest(0, Room::Least), most].map(|it| (it / SLACK).ceil() * SLACK))
    }

    pub(super) fn lines<'a>(
        &self,
        block: &Block<'a>,
        paragraph: &Paragraph<Block<'a>>,
        space: Space,
        parent: &mut Fragment<'a>,
    ) -> Result<(), Error> {
        let units = self.units(block, paragraph)?;
        let mut boxes = Vec::new();
        let mut widths = Vec::new();
        for (.., atom) in &paragraph.atoms {
            let (fragment, width) = match atom {
                Atom::Box(block) => (Some(self.block(block, space.shrinking())?), 0.0),
                Atom::Gap { width, .. } => (None, *width),
            };
            widths.push(fragment.as_ref().map_or(width, |it| it.outer(0)));
            boxes.push(fragment);
        }
        let breaker = Breaker { units, spans: &paragraph.spans, atoms: &widths };
        let width = space.basis.0;
        let indent =
            paragraph.spans[0].style.length(Property::TextIndent).unwrap_or_default().of(width);
        // Each span's font, and how far its baseline lies below the line's.
        let mut struts = Vec::<(Strut, f32)>::new();
        for span in &paragraph.spans {
            let own = self.strut(&span.style);
            let outer = span.parent.map(|parent| struts[parent]);
            let shift = outer.map_or(0.0, |(outer, shift)| {
                shift + lowering(&span.style, [own.above, own.below], outer)
            });
            struts.push((own, shift));
        }
        for (number, line) in
            breaker.lines(Room::Given { width: width + SLACK, indent }).iter().enumerate()
        {
            let indent = if number == 0 { indent } else { 0.0 };
            let placed = place(line, &breaker, &paragraph.text, &mut boxes, [indent, width]);
            self.environment.budget.charge(Task::Letter, 1 + placed.len())?;
            add_line(placed, (&paragraph.spans, &struts), parent);
        }
        Ok(())
    }
}

/// How far `vertical-align` lowers a box that reaches so far above and below its baseline.
fn lowering(style: &Style, [above, below]: [f32; 2], outer: Strut) -> f32 {
    match style.keyword(Property::VerticalAlign) {
        "sub" => outer.size / 5.0 + 1.0,
        "super" => -(outer.size / 3.0 + 1.0),
        "middle" => (above - below - outer.x_height) / 2.0,
        "text-top" => above - outer.ascent,
        "text-bottom" => outer.descent - below,
        "top" => above - outer.above,
        "bottom" => outer.below - below,
        _ => -style.length(Property::VerticalAlign).unwrap_or_default().of(above + below),
    }
}

/// What a line holds, from left to right. It is aligned between `start` and `end`, which count from the
/// side where its lines start.
fn place<'a>(
    line: &Line,
    breaker: &Breaker<'_>,
    text: &str,
    boxes: &mut [Option<Fragment<'a>>],
    [start, end]: [f32; 2],
) -> Vec<Placed<'a>> {
    let style = &breaker.spans[0].style;
    let units = &breaker.units[line.units.clone()];
    let spaces_in = |units: &[Unit]| {
        units.iter().filter(|unit| text[unit.bytes.clone()] == *" ").count() as f32
    };
    let free = end - start - line.width;
    let align = style.keyword(Property::TextAlign);
    let is_justified = align == "justify" && line.is_wrapped && spaces_in(units) > 0.0;
    let stretch = if is_justified { free.max(0.0) / spaces_in(units) } else { 0.0 };
    let share = match (align.trim_start_matches("-webkit-"), style.is_rtl()) {
        _ if is_justified => 0.0,
        ("center", _) if free > 0.0 => 0.5,
        ("right" | "end", false) if free > 0.0 => 1.0,
        ("left" | "end", true) if free > 0.0 => 0.0,
        (_, is_rtl) => f32::from(is_rtl),
    };
    let is_text = |unit: &Unit| !matches!(unit.kind, Kind::Atom(_));
    let mut runs = Vec::from_iter(
        units.chunk_by(|a, b| is_text(a) && is_text(b) && a.span == b.span && a.level == b.level),
    );
    reorder(&mut runs, |run| run[0].level);
    let mut x = share * free + if style.is_rtl() { 0.0 } else { start };
    let place = |run: &[Unit]| {
        let Unit { kind, span, level, .. } = run[0];
        let Span { style, dressing, .. } = &breaker.spans[span];
        let part = match kind {
            Kind::Atom(number) => boxes[number].take().map(Part::Box),
            _ => Some(Part::Text(Run {
                text: text[run[0].bytes.start..run[run.len() - 1].bytes.end].to_owned(),
                is_rtl: level % 2 == 1,
                style: style.clone(),
                stretch,
                dressing: *dressing,
            })),
        };
        let width =
            run.iter().map(|unit| breaker.width(unit)).sum::<f32>() + stretch * spaces_in(run);
        x += width;
        Placed { span, x: x - width, width, part }
    };
    runs.into_iter().map(place).collect()
}

/// Adds a line below those that `parent` has.
fn add_line<'a>(
    placed: Vec<Placed<'a>>,
    (spans, struts): (&[Span], &[(Strut, f32)]),
    parent: &mut Fragment<'a>,
) {
    // How far each span on the line reaches to the left and the right.
    let mut reaches = BTreeMap::from([(0, [0.0_f32; 2])]);
    for &Placed { span, x, width, .. } in &placed {
        for span in std::iter::successors(Some(span), |&span| spans[span].parent) {
            let [left, right] = reaches.entry(span).or_insert([x, x + width]);
            (*left, *right) = (left.min(x), right.max(x + width));
        }
    }
    // Where the top of a box's margin lies, from the line's baseline.
    let top_of = |child: &Fragment<'_>, span: usize| {
        let is_scrolled = !matches!(child.style.keyword(Property::Overflow), "" | "visible");
        let baseline = match (child.baselines, child.style.keyword(Property::Display)) {
            (Some([_, last]), "inline-block") => Some(last).filter(|_| !is_scrolled),
            (baselines, _) => baselines.map(|[first, _]| first),
        };
        let above = baseline.map_or(child.outer(1), |baseline| child.edges.margin[TOP] + baseline);
        struts[span].1 + lowering(&child.style, [above, child.outer(1) - above], struts[span].0)
            - above
    };
    let of_spans = reaches
        .keys()
        .map(|&span| struts[span])
        .map(|(own, shift)| [shift - own.above, shift + own.below]);
    let of_boxes = placed.iter().filter_map(|Placed { span, part, .. }| match part {
        Some(Part::Box(child)) => {
            Some([top_of(child, *span), top_of(child, *span) + child.outer(1)])
        }
        _ => None,
    });
    let [top, bottom] = of_spans
        .chain(of_boxes)
        .fold([f32::MAX, f32::MIN], |all, own| [all[0].min(own[0]), all[1].max(own[1])]);
    let baseline = parent.size[1] - top;
    parent.baselines = Some([parent.baselines.map_or(baseline, |[first, _]| first), baseline]);
    parent.size[1] += bottom - top;

    for (&span, &[left, right]) in reaches.iter().skip(1) {
        let ((own, shift), style) = (struts[span], &spans[span].style);
        let edges = Edges::of(style, 0.0);
        let size =
            [right - left, edges.inset(TOP) + own.ascent + own.descent + edges.inset(BOTTOM)];
        let at = [left, baseline + shift - own.ascent - edges.inset(TOP)];
        parent.parts.push((at, Part::Box(Fragment::new(style.clone(), size, edges))));
    }
    for Placed { span, x, part, .. } in placed {
        match part {
            Some(Part::Box(child)) => {
                let [left, top] = [LEFT, TOP].map(|side| child.edges.margin[side]);
                parent
                    .parts
                    .push(([x + left, baseline + top_of(&child, span) + top], Part::Box(child)));
            }
            Some(text) => parent.parts.push(([x, baseline + struts[span].1], text)),
            None => {}
        }
    }
}
