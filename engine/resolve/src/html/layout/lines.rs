//! Lines of text. parley breaks and orders them. Their heights are worked out here, with a browser's rounding.

use std::collections::BTreeMap;

use parley::{BreakReason, Line, PositionedLayoutItem};

use super::{Layouter, Space};
use crate::budget::{Error, Task};
use crate::fonts::{advance, descenders};
use crate::html::boxes::Block;
use crate::html::edges::{BOTTOM, Edges, LEFT, TOP};
use crate::html::fragment::{Fragment, Part, Run};
use crate::html::paragraph::{Atom, Dressing, Paragraph, Span};
use crate::html::typesetter::Stretch;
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
        let (metrics, size) =
            (self.environment.fonts.choice(&style.font()).metrics, style.font_size());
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

    pub(super) fn line_widths(&self, paragraph: &Paragraph<Block<'_>>) -> Result<[f32; 2], Error> {
        self.environment.budget.charge(Task::Letter, paragraph.text.len())?;
        let atom_widths = |(.., atom): &(_, _, Atom<Block<'_>>)| match atom {
            Atom::Box(block) => self.outer_widths(block),
            Atom::Gap(width) => Ok([*width; 2]),
        };
        let widths = paragraph.atoms.iter().map(atom_widths).collect::<Result<Vec<_>, _>>()?;
        let narrowest: Vec<_> = widths.iter().map(|[least, _]| *least).collect();
        let (mut layout, _) =
            self.typesetter.borrow_mut().shape(paragraph, &narrowest, &self.environment.fonts);
        let least = layout.calculate_content_widths().min;
        layout.inline_boxes_mut().for_each(|atom| atom.width = widths[atom.id as usize][1]);
        let indent =
            paragraph.spans[0].style.length(Property::TextIndent).unwrap_or_default().fixed();
        Ok([least, layout.calculate_content_widths().max + indent]
            .map(|it| (it / SLACK).ceil() * SLACK))
    }

    pub(super) fn lines<'a>(
        &self,
        paragraph: &Paragraph<Block<'a>>,
        space: Space,
        parent: &mut Fragment<'a>,
    ) -> Result<(), Error> {
        self.environment
            .budget
            .charge(Task::Letter, paragraph.text.len() + paragraph.spans.len())?;
        let (mut boxes, mut widths) = (Vec::new(), Vec::new());
        for (.., atom) in &paragraph.atoms {
            let (fragment, width) = match atom {
                Atom::Box(block) => (Some(self.block(block, space.shrinking())?), 0.0),
                Atom::Gap(width) => (None, *width),
            };
            widths.push(fragment.as_ref().map_or(width, |it| it.outer(0)));
            boxes.push(fragment);
        }
        let (mut layout, stretches) =
            self.typesetter.borrow_mut().shape(paragraph, &widths, &self.environment.fonts);
        let (style, width) = (&paragraph.spans[0].style, space.basis.0);
        let indent = style.length(Property::TextIndent).unwrap_or_default().of(width);
        layout.set_text_indent(indent, Default::default());
        layout.break_all_lines(Some(width + SLACK));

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
        for line in layout.lines() {
            let placed = place(line, (paragraph, &stretches), &mut boxes, width);
            self.environment.budget.charge(Task::Letter, placed.len())?;
            add_line(placed, (&paragraph.spans, &struts), parent);
        }
        if layout.is_empty() {
            add_line(Vec::new(), (&paragraph.spans, &struts), parent);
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

/// What a line holds, from left to right, aligned in this width.
fn place<'a>(
    line: Line<'_, usize>,
    (paragraph, stretches): (&Paragraph<Block<'a>>, &[Stretch]),
    boxes: &mut [Option<Fragment<'a>>],
    width: f32,
) -> Vec<Placed<'a>> {
    let (style, metrics, range) = (&paragraph.spans[0].style, line.metrics(), line.text_range());
    let text = paragraph.text.get(range.clone()).unwrap_or_default().trim_end_matches('\n');
    let text = if metrics.hanging_advance > 0.0 { text.trim_end_matches(' ') } else { text };
    let (end, is_rtl) = (range.start + text.len(), style.keyword(Property::Direction) == "rtl");
    let free = width - metrics.indent - (metrics.advance - metrics.hanging_advance);
    let (align, gaps) = (style.keyword(Property::TextAlign), text.matches(' ').count() as f32);
    let is_justified =
        align == "justify" && line.break_reason() == BreakReason::Regular && gaps > 0.0;
    let stretch = if is_justified { free.max(0.0) / gaps } else { 0.0 };
    let share = match (align.trim_start_matches("-webkit-"), is_rtl) {
        _ if is_justified => 0.0,
        ("center", _) if free > 0.0 => 0.5,
        ("right" | "end", false) if free > 0.0 => 1.0,
        ("left" | "end", true) if free > 0.0 => 0.0,
        _ => f32::from(is_rtl),
    };
    let mut x = share * free + if is_rtl { -metrics.hanging_advance } else { metrics.indent };

    let mut placed = Vec::new();
    for item in line.items() {
        match item {
            PositionedLayoutItem::InlineBox(atom) => {
                let (span, part) =
                    (paragraph.atoms[atom.id as usize].1, boxes[atom.id as usize].take());
                placed.push(Placed { span, x, width: atom.width, part: part.map(Part::Box) });
                x += atom.width;
            }
            PositionedLayoutItem::GlyphRun(glyphs) => {
                let Some(Stretch { range: own, span, face }) = stretches.get(glyphs.style().brush)
                else {
                    continue;
                };
                let (run, mut width) = (glyphs.run(), glyphs.advance());
                let (from, to) =
                    (own.start.max(run.text_range().start), own.end.min(run.text_range().end));
                let words = paragraph.text.get(from..to.min(end)).unwrap_or_default();
                let hanging = run
                    .clusters()
                    .filter(|it| (from.max(end)..to).contains(&it.text_range().start));
                let hanging: f32 = hanging.map(|cluster| cluster.advance()).sum();
                width += stretch * words.matches(' ').count() as f32;
                let Span { style, dressing, .. } = &paragraph.spans[*span];
                let text = if run.is_rtl() {
                    format!("\u{202e}{words}\u{200f}")
                } else {
                    words.to_owned()
                };
                let part = Part::Text(Run {
                    text,
                    face: face.clone(),
                    style: style.clone(),
                    stretch,
                    opacity: dressing.opacity,
                });
                let left = if run.is_rtl() { x + hanging } else { x };
                placed.extend((!words.is_empty()).then(|| Placed {
                    span: *span,
                    x: left,
                    width: width - hanging,
                    part: Some(part),
                }));
                x += width;
            }
        }
    }
    placed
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
    for Placed { span, x, width, part } in placed {
        let (own, y) = (struts[span].0, baseline + struts[span].1);
        match part {
            Some(Part::Box(child)) => {
                let [left, top] = [LEFT, TOP].map(|side| child.edges.margin[side]);
                parent
                    .parts
                    .push(([x + left, baseline + top_of(&child, span) + top], Part::Box(child)));
            }
            Some(Part::Text(run)) => {
                let lines = decorations(&run, (own, width), spans[span].dressing);
                parent.parts.push(([x, y], Part::Text(run)));
                parent.parts.extend(
                    lines.into_iter().map(|([dx, dy], bar)| ([x + dx, y.round() + dy], bar)),
                );
            }
            _ => {}
        }
    }
}

/// The lines under, over and through a run of this width, from its origin. An underline stops at descenders.
fn decorations<'a>(
    run: &Run,
    (font, width): (Strut, f32),
    dressing: Dressing,
) -> Vec<([f32; 2], Part<'a>)> {
    let (thickness, mut bars) = ((font.size / 10.0).floor().max(1.0), Vec::new());
    let tops =
        [(thickness / 2.0).ceil(), -font.ascent - thickness, -font.ascent / 3.0 - thickness / 2.0];
    for (color, top) in
        dressing.lines.into_iter().zip(tops).filter_map(|(color, top)| Some((color?, top)))
    {
        let depths = [top + 0.49, top + thickness - 0.49].map(|depth| depth / font.size);
        let text = if top > 0.0 && !run.text.starts_with('\u{202e}') { &run.text[..] } else { "" };
        let scale = width / advance(&run.face, text).max(f32::MIN_POSITIVE);
        let gaps = descenders(&run.face, text, depths).into_iter();
        let gaps = gaps.map(|gap| (gap.start * scale - thickness, gap.end * scale + thickness));
        let mut left = 0.0;
        for (right, next) in gaps.chain([(width, width)]) {
            bars.extend(
                (left < right)
                    .then_some(([left, top], Part::Bar([right - left, thickness], color))),
            );
            left = next;
        }
    }
    bars
}
