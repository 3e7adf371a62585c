//! Text: as outlines that keep their words, or as `text` elements.
//!
//! A group of outlines has its words in `aria-label` and its box in `data-runslice-text`. It starts with a
//! `defs` that holds the `text` element which it stands for. No reader draws that, and ours sets new words by it.

use runslice::kurbo::{Affine, Point, Rect};
use runslice::{Align, Error, Node, Paint, Path, PathText, PlacedGlyph, PlacedText};
use runslice_vector::{Side, WarningKind, sides};

use crate::builder::{Builder, Context, Key, TextMode};
use crate::element::Element;
use crate::numbers::{self, Precision};
use crate::path_data::{path_data, point_count};

const GENERIC_FAMILIES: [&str; 6] =
    ["serif", "sans-serif", "monospace", "cursive", "fantasy", "system-ui"];
/// After a wider gap, in ems, a line goes on in an element of its own.
const WIDEST_SPACE: f64 = 0.7;

/// What a `text` element is to say, and how.
struct Setting<'a> {
    words: &'a str,
    families: Vec<String>,
    size: f64,
    weight: u16,
    is_italic: bool,
    anchor: Point,
    align: Align,
    line_height: f64,
}

impl<'a> Setting<'a> {
    fn of_text(text: &'a PlacedText) -> Self {
        let PlacedText { size, weight, is_italic, anchor, align, line_height, .. } = *text;
        let families = text.families.clone();
        Self { words: &text.words, families, size, weight, is_italic, anchor, align, line_height }
    }

    /// For words that start at this glyph.
    fn of_glyph(glyph: &PlacedGlyph<'_>, words: &'a str) -> Self {
        let size = size_of(glyph);
        Self {
            words,
            families: Vec::from_iter(glyph.face.family()),
            size,
            weight: glyph.face.weight(),
            is_italic: glyph.face.is_italic(),
            anchor: glyph.transform * Point::ZERO,
            align: Align::Start,
            line_height: size * (glyph.face.ascent() + glyph.face.descent()),
        }
    }

    fn element(&self, precision: Precision) -> Element {
        let place = |element: Element, line: usize| {
            element
                .with("x", precision.text(self.anchor.x))
                .with("y", precision.text(self.anchor.y + line as f64 * self.line_height))
        };
        let line = |name, (number, words): (usize, &str)| {
            place(Element { text: words.to_owned(), ..Element::new(name) }, number)
        };
        let mut lines = self.words.split('\n').enumerate();
        let families = Vec::from_iter(self.families.iter().map(|name| quoted(name))).join(",");
        let anchor = match self.align {
            Align::Center => Some("middle"),
            Align::End => Some("end"),
            _ => None,
        };
        let has_spaces = self.words.contains("  ") || self.words.trim() != self.words;
        line("text", lines.next().unwrap_or_default())
            .holding(lines.map(|it| line("tspan", it)))
            .with_any("font-family", Some(families).filter(|list| !list.is_empty()))
            .with("font-size", numbers::length(self.size))
            .with_any("font-weight", (self.weight != 400).then(|| self.weight.to_string()))
            .with_any("font-style", self.is_italic.then_some("italic"))
            .with_any("text-anchor", anchor)
            .with_any("xml:space", has_spaces.then_some("preserve"))
    }
}

impl Builder<'_> {
    /// The group of a node's elements. That of an imported text gets its words.
    pub(crate) fn described(
        &mut self,
        node: &Node,
        content: Vec<Element>,
        context: &Context<'_>,
    ) -> Result<Element, Error> {
        let mut group = Element::group(content);
        let Some(text) = node.text().filter(|_| self.text_mode == TextMode::Outlines) else {
            group.hoist();
            return Ok(group);
        };
        let members = node.children().flat_map(|child| context.scene.subtree(child));
        let shapes =
            members.filter_map(|id| context.scene.node(id).ok()).filter(|it| it.path().is_some());
        // The glyphs lie over their shadows.
        let model = shapes.enumerate().max_by_key(|(order, it)| {
            let is_lettered = it.path().is_some_and(|path| path.text().is_some());
            let is_direct = it
                .parent()
                .and_then(|id| context.scene.node(id).ok())
                .is_some_and(|it| std::ptr::eq(it, node));
            (is_lettered, is_direct, std::cmp::Reverse(*order))
        });
        let sides = model.map(|(_, shape)| sides(shape, context.sight.transform, context.coloring));
        self.with_words(
            group,
            &Setting::of_text(&text),
            text.bounds,
            sides.transpose()?.as_deref(),
            context,
        )
    }

    /// The element of a shape whose path is text, unless it is best written as any other path.
    pub(crate) fn text(
        &mut self,
        path: &Path,
        sides: &[Side],
        context: &Context<'_>,
    ) -> Result<Option<Element>, Error> {
        let Some(text) = path.text() else { return Ok(None) };
        if sides.iter().any(|side| side.path.address() != path.address()) {
            return Ok(None);
        }
        self.check_characters(text.words);
        let is_upright = text.glyphs.iter().all(|glyph| {
            let [a, b, c, d, ..] = glyph.transform.as_coeffs();
            a > 0.0 && (b, c, d) == (0.0, 0.0, a)
        });
        if self.text_mode == TextMode::Elements {
            if is_upright && !text.words.is_empty() {
                let lines = Element::one_of(lines(&text, context));
                return self.painted(lines, sides, context).map(Some);
            }
            let message = "text that is bent, or whose words are not known, is written as outlines";
            self.job.warn(WarningKind::Changed, message.to_owned());
        }
        // Any other paint would start anew in each glyph, or show where two overlap.
        let is_flat = matches!(sides, [Side { pen: None, paint: Paint::Solid(color), .. }] if color.components[3] >= 1.0);
        let outlines = match is_upright && is_flat {
            true => self.glyphs(&text, context)?,
            false => self.outline(path, context.sight)?,
        };
        let outlines = self.painted(outlines, sides, context)?;
        if text.words.is_empty() || (context.text.is_some() && self.text_mode == TextMode::Outlines)
        {
            return Ok(Some(outlines));
        }
        let setting = Setting::of_glyph(&text.glyphs[0], text.words);
        self.with_words(
            Element::group(vec![outlines]),
            &setting,
            Some(text.bounds()),
            Some(sides),
            context,
        )
        .map(Some)
    }

    fn with_words(
        &mut self,
        mut group: Element,
        setting: &Setting<'_>,
        bounds: Option<Rect>,
        sides: Option<&[Side]>,
        context: &Context<'_>,
    ) -> Result<Element, Error> {
        self.check_characters(setting.words);
        let precision = context.precision().for_size(setting.size);
        let mut model = setting.element(precision);
        if let Some(sides) =
            sides.filter(|all| all.iter().all(|side| crate::paints::lack(side).is_none()))
        {
            let is_stroke_outline =
                |side: &&Side| side.pen.is_none() && side.path.text().is_none() && sides.len() > 1;
            let plain =
                Vec::from_iter(sides.iter().filter(|side| !is_stroke_outline(side)).cloned());
            model = self.painted(model, &plain, context)?;
        }
        group.children.insert(0, Element::new("defs").holding([model]));
        let area = bounds.map(|it| precision.list([it.x0, it.y0, it.width(), it.height()]));
        Ok(group
            .with("aria-label", setting.words)
            .with("data-runslice-text", area.unwrap_or_default()))
    }

    /// A `use` for each glyph.
    fn glyphs(&mut self, text: &PathText<'_>, context: &Context<'_>) -> Result<Element, Error> {
        let mut group = Element::new("g");
        for glyph in &text.glyphs {
            let size = size_of(glyph);
            let key = Key::Glyph { outline: glyph.outline.address(), size: size.to_bits() };
            let id = self.define_once(key, |builder| {
                builder.job.count_points(point_count(glyph.outline))?;
                let elements =
                    glyph.outline.elements().map(|element| Affine::scale(size) * element);
                Ok(Element::new("path")
                    .with("d", path_data(elements, Precision::within(size / 1000.0))))
            })?;
            let origin = glyph.transform.translation();
            let precision = context.precision().for_size(size);
            let placed = Element::use_of(&id)
                .with("x", precision.text(origin.x))
                .with("y", precision.text(origin.y));
            group.children.push(placed);
        }
        Ok(group)
    }
}

fn size_of(glyph: &PlacedGlyph<'_>) -> f64 {
    let [_, _, c, d, ..] = glyph.transform.as_coeffs();
    c.hypot(d)
}

/// The glyphs that stand for some characters.
struct Cluster<'a> {
    /// The widest, which lies on the baseline.
    base: &'a PlacedGlyph<'a>,
    left: f64,
    right: f64,
}

/// A `text` element for each stretch of a line in one face.
fn lines(text: &PathText<'_>, context: &Context<'_>) -> Vec<Element> {
    let advance = |glyph: &PlacedGlyph<'_>| size_of(glyph) * glyph.face.advance(glyph.id);
    let clusters = text.glyphs.chunk_by(|a, b| a.bytes == b.bytes).filter_map(|glyphs| {
        let base = glyphs.iter().max_by(|a, b| advance(a).total_cmp(&advance(b)))?;
        let wide = glyphs.iter().filter(|&glyph| advance(glyph) > 0.0).chain([base]);
        let left = wide.clone().map(|it| it.transform.translation().x).fold(f64::MAX, f64::min);
        let right =
            wide.map(|it| it.transform.translation().x + advance(it)).fold(f64::MIN, f64::max);
        Some(Cluster { base, left, right })
    });
    let goes_on = |a: &Cluster<'_>, b: &Cluster<'_>| {
        let size = size_of(a.base);
        let rise = a.base.transform.translation().y - b.base.transform.translation().y;
        let (first, second) = (&a.base.bytes, &b.base.bytes);
        // Where the direction changes, neighbours on the line are none in the words.
        let between = text.words.get(first.end.min(second.end)..first.start.max(second.start));
        between.is_none_or(|it| !it.contains(char::is_alphanumeric))
            && a.base.face == b.base.face
            && size == size_of(b.base)
            && rise.abs() < 0.01 * size
            && (a.left..a.right + WIDEST_SPACE * size).contains(&b.left)
    };
    let line = |line: &[Cluster<'_>]| {
        let start = line.iter().map(|it| it.base.bytes.start).min().unwrap_or(0);
        let end = line.iter().map(|it| it.base.bytes.end).max().unwrap_or(0);
        let mut setting =
            Setting::of_glyph(line[0].base, text.words.get(start..end).unwrap_or_default());
        let (left, right) = (line[0].left, line[line.len() - 1].right);
        setting.align = context.text.map_or(Align::Start, |text| text.align);
        setting.anchor.x = match setting.align {
            Align::Center => left.midpoint(right),
            Align::End => right,
            _ => left,
        };
        let asked = context.text.iter().flat_map(|text| &text.families);
        let others = Vec::from_iter(asked.filter(|name| !setting.families.contains(name)).cloned());
        setting.families.extend(others);
        let spacing = letter_spacing(line).filter(|spacing| spacing.abs() > 0.01 * setting.size);
        let precision = context.precision().for_size(setting.size);
        setting.element(precision).with_any("letter-spacing", spacing.map(|it| precision.text(it)))
    };
    Vec::from_iter(clusters).chunk_by(goes_on).map(line).collect()
}

/// The gap that most letters of a word have between them, if there are enough to tell it from kerning.
fn letter_spacing(line: &[Cluster<'_>]) -> Option<f64> {
    let pairs = line.windows(2).filter(|pair| pair[0].base.bytes.end == pair[1].base.bytes.start);
    let mut gaps = Vec::from_iter(pairs.map(|pair| pair[1].left - pair[0].right));
    gaps.sort_by(f64::total_cmp);
    let middle = *gaps.get(gaps.len() / 2)?;
    let alike =
        gaps.iter().filter(|&gap| (gap - middle).abs() < 1e-3 * size_of(line[0].base)).count();
    (alike >= 2 && 2 * alike > gaps.len()).then_some(middle)
}

/// A family's name in CSS.
fn quoted(name: &str) -> String {
    if GENERIC_FAMILIES.contains(&name) {
        return name.to_owned();
    }
    let name = name.replace('\\', "\\\\").replace('\'', "\\'").replace(char::is_control, " ");
    format!("'{name}'")
}
