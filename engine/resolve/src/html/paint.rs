//! From fragments to marks. As in browsers, boxes and baselines lie on whole pixels of the label.

use kurbo::{Affine, BezPath, Insets, Line, Point, Rect, RoundedRectRadii, Shape, Vec2};

use super::edges::{COLORS, STYLES};
use super::fragment::{Fragment, Part, Run};
use super::marks::{LabelText, Layer, Mark};
use crate::keywords;
use crate::style::Property::*;
use crate::style::{Computed, Rgba, Style, transform_of};
use crate::wording::{self, Wording};

/// What the light sides of an `inset` or `outset` border are, unless it has a colour or is a table's.
const BEVEL: Rgba = Rgba([238, 238, 238, 255]);

struct Painter<'a> {
    marks: Vec<Mark<'a>>,
}

/// The marks of the box of a `foreignObject` that lies at `area`.
pub(super) fn label<'a>(fragment: &Fragment<'a>, area: Rect, is_clipped: bool) -> Vec<Mark<'a>> {
    let mut painter = Painter { marks: Vec::new() };
    painter.marks.extend(
        is_clipped.then(|| Mark::Enter(Layer::clipped(outline(snapped(area), 0.0.into())))),
    );
    painter.fragment(fragment, area.origin());
    painter.marks.extend(is_clipped.then_some(Mark::Leave));
    painter.marks
}

fn rect(corner: Point, [width, height]: [f32; 2]) -> Rect {
    Rect::from_origin_size(corner, (f64::from(width), f64::from(height)))
}

fn snapped(rect: Rect) -> Rect {
    let [x0, y0, x1, y1] = [rect.x0, rect.y0, rect.x1, rect.y1].map(|at| (at + 0.5).floor());
    Rect::new(x0, y0, x1, y1)
}

fn outline(rect: Rect, radii: RoundedRectRadii) -> BezPath {
    match radii.as_single_radius() {
        Some(0.0) => rect.to_path(0.1),
        _ if !rect.is_finite() || rect.size().max_side() > 1e8 => rect.to_path(0.1),
        _ => rect.to_rounded_rect(radii).to_path(0.01),
    }
}

/// Those of the corners of a box, `inset` from its border's outside.
fn radii(style: &Style, area: Rect, inset: f64) -> RoundedRectRadii {
    let corners = [
        BorderTopLeftRadius,
        BorderTopRightRadius,
        BorderBottomRightRadius,
        BorderBottomLeftRadius,
    ];
    let side = area.size().min_side();
    let [a, b, c, d] = corners.map(|corner| {
        let radius = f64::from(style.length(corner).unwrap_or_default().of(side as f32));
        (radius.min(side / 2.0) - inset).max(0.0)
    });
    RoundedRectRadii::new(a, b, c, d)
}

/// The effects of a box.
fn layer(style: &Style, area: Rect) -> Layer {
    Layer {
        area,
        transform: transform_of(style, 0.5, || area).unwrap_or_default(),
        opacity: style.number(Opacity).filter(|&opacity| opacity < 1.0).unwrap_or(1.0),
        filters: match style.get(Filter) {
            Some(Computed::Filters(steps)) => steps.clone(),
            _ => Default::default(),
        },
        clip: match style.get(ClipPath) {
            Some(Computed::Shape(shape)) => Some(shape.outline(area)),
            _ => None,
        },
    }
}

fn is_visible(style: &Style) -> bool {
    matches!(style.keyword(Visibility), "" | "visible")
}

impl<'a> Painter<'a> {
    fn fragment(&mut self, fragment: &Fragment<'a>, mut corner: Point) {
        let style = &*fragment.style;
        if style.keyword(Position) == "relative" {
            let offset = |from, to| {
                style.length(from).map(|it| it.fixed()).or(style.length(to).map(|it| -it.fixed()))
            };
            corner += Vec2::new(
                offset(Left, Right).unwrap_or(0.0).into(),
                offset(Top, Bottom).unwrap_or(0.0).into(),
            );
        }
        let exact = rect(corner, fragment.size);
        self.backdrop(style, exact);
        let has_effects = self.effects(style, exact);
        let [top, right, bottom, left] = fragment.edges.border.map(f64::from);
        let border = Insets::new(left, top, right, bottom);
        let outer = snapped(if fragment.edges.is_collapsed { exact + border } else { exact });
        let inner =
            if fragment.edges.is_collapsed { outer - border - border } else { outer - border };
        let inside = outline(inner, radii(style, outer, top.max(left)));
        if is_visible(style) {
            let area = if fragment.edges.is_collapsed { snapped(exact) } else { outer };
            let shape = outline(area, radii(style, area, 0.0));
            self.fill(&shape, style.color(BackgroundColor));
            if let Some(ramp) = style.gradient().and_then(|gradient| gradient.within(inner)) {
                self.marks.push(Mark::Gradient { outline: shape, ramp });
            }
            self.borders(style, [outer, inner], &inside);
        }

        let is_clipped =
            !matches!(style.keyword(Overflow), "" | "visible") && !fragment.parts.is_empty();
        if is_clipped {
            self.marks.push(Mark::Enter(Layer::clipped(inside)));
        }
        for ([x, y], part) in &fragment.parts {
            self.part(part, corner + Vec2::new(f64::from(*x), f64::from(*y)));
        }
        (0..usize::from(is_clipped) + usize::from(has_effects))
            .for_each(|_| self.marks.push(Mark::Leave));
    }

    /// Opens a group, if the box needs one.
    fn effects(&mut self, style: &Style, area: Rect) -> bool {
        let layer = layer(style, area);
        let is_needed = layer.transform != Affine::IDENTITY
            || layer.opacity < 1.0
            || layer.clip.is_some()
            || !layer.filters.is_empty();
        self.marks.extend(is_needed.then_some(Mark::Enter(layer)));
        is_needed
    }

    /// It lies before the box's own group, in which it would have nothing behind it.
    fn backdrop(&mut self, style: &Style, area: Rect) {
        if let Some(Computed::Filters(filters)) = style.get(BackdropFilter)
            && is_visible(style)
        {
            let outline = outline(snapped(area), radii(style, snapped(area), 0.0));
            let layer = Layer { filters: filters.clone(), ..layer(style, area) };
            self.marks.push(Mark::Backdrop { outline, layer });
        }
    }

    fn part(&mut self, part: &Part<'a>, at: Point) {
        match *part {
            Part::Box(ref fragment) => self.fragment(fragment, at),
            Part::Text(ref run) => self.text(run, at),
            Part::Bar(size, color) => self.fill(&snapped(rect(at, size)).to_path(0.1), Some(color)),
            Part::Bullet(kind, width, color) => {
                let area = snapped(rect(at, [width; 2]));
                let disc = |area: Rect| outline(area, (area.width() / 2.0).into());
                let shape = match kind {
                    "square" => area.to_path(0.1),
                    "circle" => {
                        disc(area.inset(0.5)).into_iter().chain(disc(area.inset(-0.5))).collect()
                    }
                    _ => disc(area),
                };
                self.fill(&shape, Some(color));
            }
            Part::Image(size, link) => {
                self.marks.push(Mark::Image { area: snapped(rect(at, size)), link })
            }
        }
    }

    /// `at` is the left end of its baseline.
    fn text(&mut self, Run { text, is_rtl, style, stretch, dressing }: &Run, at: Point) {
        let has_lines = dressing.lines.iter().any(Option::is_some);
        if !is_visible(style) || (text.trim().is_empty() && !has_lines) {
            return;
        }
        let mut text_style = style.text_style();
        text_style.word_spacing += f64::from(*stretch);
        let mut wording = Wording::plain(text.clone(), text_style.into());
        if *is_rtl {
            let span = &mut wording.spans[0];
            span.is_rtl = true;
            span.bidi = Some(keywords::Bidi::Override);
            span.anchor = keywords::TextAnchor::End;
        }
        let absolute = [Some(at.x), Some((at.y + 0.5).floor())];
        wording.positions.push(wording::Position { absolute, ..Default::default() });
        self.marks.push(Mark::Text(Box::new(LabelText {
            wording,
            color: style.text_color(),
            opacity: dressing.opacity,
            decorations: dressing.lines,
            shadows: style.text_shadows().to_vec(),
        })));
    }

    fn borders(&mut self, style: &Style, [outer, inner]: [Rect; 2], inside: &BezPath) {
        let corners = |it: Rect| {
            [(it.x0, it.y0), (it.x1, it.y0), (it.x1, it.y1), (it.x0, it.y1)].map(Point::from)
        };
        let widths =
            [inner.y0 - outer.y0, outer.x1 - inner.x1, outer.y1 - inner.y1, inner.x0 - outer.x0];
        let looks =
            [0, 1, 2, 3].map(|side| (style.keyword(STYLES[side]), border_color(style, side)));
        let is_broken = |side: usize| matches!(looks[side].0, "dashed" | "dotted");
        let is_drawn =
            |side: &usize| widths[*side] > 0.0 && !matches!(looks[*side].0, "" | "none" | "hidden");
        let mut drawn = (0..4).filter(is_drawn);
        let Some(first) = drawn.next() else { return };
        if drawn.all(|side| looks[side] == looks[first]) && !is_broken(first) {
            let ring = outline(outer, radii(style, outer, 0.0)).into_iter().chain(inside.iter());
            return self.fill(&ring.collect(), Some(looks[first].1));
        }
        let (outside, inside) = (corners(outer), corners(inner));
        for side in (0..4).filter(is_drawn) {
            let (next, width, (kind, color)) = ((side + 1) % 4, widths[side], looks[side]);
            if !is_broken(side) {
                let mut shape = BezPath::from_vec(vec![kurbo::PathEl::MoveTo(outside[side])]);
                [outside[next], inside[next], inside[side]]
                    .into_iter()
                    .for_each(|to| shape.line_to(to));
                self.fill(&shape, Some(color));
                continue;
            }
            // The gaps are stretched so that a dash lies at each end.
            let along = outside[next] - outside[side];
            let (dash, gap) = match (kind, width < 3.0) {
                ("dotted", _) => (width, width),
                (_, true) => (3.0 * width, 2.0 * width),
                (_, false) => (2.0 * width, width),
            };
            let gaps = ((along.length() - dash) / (dash + gap)).round().max(1.0);
            let gap = (along.length() - dash) / gaps - dash;
            let from = outside[side] + along.normalize().turn_90() * (width / 2.0);
            let line = Line::new(from, from + along);
            self.marks.push(Mark::Dashes { line, width, pattern: [dash, gap.max(0.0)], color });
        }
    }

    fn fill(&mut self, shape: &BezPath, color: Option<Rgba>) {
        if let Some(color) = color.filter(|Rgba([.., alpha])| *alpha > 0 && shape.is_finite()) {
            self.marks.push(Mark::Fill { outline: shape.clone(), color });
        }
    }
}

fn border_color(style: &Style, side: usize) -> Rgba {
    let (own, is_top_or_left) = (style.color(COLORS[side]), side.is_multiple_of(3));
    let is_of_table = style.keyword(Display).contains("table");
    let is_flat = is_of_table && style.keyword(BorderCollapse) == "collapse";
    let is_shaded = match style.keyword(STYLES[side]) {
        "inset" | "groove" if !is_flat => is_top_or_left,
        "outset" | "ridge" if !is_flat => !is_top_or_left,
        _ => return own.unwrap_or(style.text_color()),
    };
    let Rgba([red, green, blue, alpha]) =
        own.unwrap_or(if is_of_table { style.text_color() } else { BEVEL });
    // The brightest channel gains or loses a third of its range, and the others follow it.
    let brightest = u32::from(red.max(green).max(blue));
    let wanted = match (brightest, is_shaded) {
        (..=32, true) => brightest + 84,
        (..=32, false) => brightest + 168,
        (_, true) => brightest.saturating_sub(84),
        (235.., false) => brightest,
        (_, false) => (brightest + 84).min(255),
    };
    let scaled = |it: u8| (u32::from(it) * wanted).checked_div(brightest).unwrap_or(wanted) as u8;
    Rgba([scaled(red), scaled(green), scaled(blue), alpha])
}
