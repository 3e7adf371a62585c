//! The characters of a `text` element: their white space, case, direction and faces.

use std::collections::VecDeque;

use crate::cascade::{Item, Tree};
use crate::fonts::{Fonts, Stretch, advance, is_attached};
use crate::markup::Markup;
use crate::style::{Environment, Property};

/// The markup for each text in the element, in order. usvg is to keep every space in it.
pub(super) fn contents(
    (tree, index): (&Tree<'_>, usize),
    may_appear: &dyn Fn(usize) -> bool,
    environment: &Environment<'_>,
) -> VecDeque<Markup> {
    let texts = collapsed(&tree.items[index..tree.items[index].end], index, may_appear);
    let stretches =
        |(item, text): &(&Item<'_>, String)| environment.fonts.stretches(&item.style.font(), text);
    let stretches: Vec<_> = texts.iter().map(stretches).collect();
    let falls_back = texts.iter().zip(&stretches).any(|((item, _), stretches)| {
        let first = environment.fonts.choice(&item.style.font()).first.clone();
        stretches
            .iter()
            .any(|(_, face)| first.as_ref().is_some_and(|first| first.family != face.family))
    });
    // usvg shapes all of a text in the font of each span, and loses glyphs where those join other
    // characters. It then does better with its own fallback, which takes one face for all if it can.
    let is_split = falls_back && !texts.iter().any(|(_, text)| text.contains(may_join));
    let shift = own_shift(&tree.items[index], &environment.fonts);
    let markup = |((item, text), stretches): (&(&Item<'_>, String), Vec<Stretch>)| {
        let mut out = Markup::default();
        if !is_split && shift == 0.0 {
            out.text(text);
            return out;
        }
        let spacing = spacing(item, text, &stretches);
        for (range, face) in stretches {
            out.start("tspan").attribute("baseline-shift", shift);
            if is_split {
                out.attribute("font-family", format_args!("'{}'", face.family));
            }
            spacing.into_iter().for_each(|spacing| _ = out.attribute("letter-spacing", spacing));
            out.enter().text(&text[range]).leave("tspan");
        }
        out
    };
    texts.iter().zip(stretches).map(markup).collect()
}

/// How far a `text` element's `baseline-shift` raises it. usvg heeds only that of a span.
fn own_shift(Item { style, .. }: &Item<'_>, fonts: &Fonts<'_>) -> f32 {
    let half_height = || {
        let metrics = fonts.choice(&style.font()).metrics;
        (metrics.ascent + metrics.descent) * style.font_size() / 2.0
    };
    match style.keyword(Property::BaselineShift) {
        "super" => half_height(),
        "sub" => -half_height(),
        _ => style.length(Property::BaselineShift).unwrap_or_default().of(style.font_size()),
    }
}

/// The spacing that gives a text the `textLength` of its element, which usvg does not apply across spans.
fn spacing(item: &Item<'_>, text: &str, stretches: &[Stretch]) -> Option<f32> {
    let element =
        item.node.parent().filter(|parent| parent.first_child() == parent.last_child())?;
    let wanted = element.attribute("textLength")?.parse::<svgtypes::Length>().ok()?.number as f32;
    let ems: f32 = stretches.iter().map(|(range, face)| advance(face, &text[range.clone()])).sum();
    let gaps = text.chars().count().checked_sub(1).filter(|&gaps| gaps > 0)?;
    Some((wanted - ems * item.style.font_size()) / gaps as f32)
}

/// Whether a font may draw it and its neighbours as one glyph, or as more.
fn may_join(character: char) -> bool {
    matches!(u32::from(character), 0x600..=0x11ff | 0x1780..=0x1cff | 0x1f1e6..=0x1f1ff)
        || (is_attached(character) && !matches!(character, '\u{202a}'..='\u{202e}' | '\u{200b}'))
}

/// Each text among `items`, which start at `first` in the tree, with what is drawn of it.
fn collapsed<'a>(
    items: &'a [Item<'a>],
    first: usize,
    may_appear: &dyn Fn(usize) -> bool,
) -> Vec<(&'a Item<'a>, String)> {
    let (mut texts, mut hidden_until) = (Vec::<(_, String)>::new(), 0);
    // The last character, and the text that ends with a space which may yet be dropped.
    let (mut before, mut loose) = (None, None);
    let mut starts_chunk = true;
    for (item, index) in items.iter().zip(first..) {
        let style = &item.style;
        if !item.node.is_text() {
            if style.keyword(Property::Display) == "none" && !may_appear(index) {
                hidden_until = hidden_until.max(item.end);
            } else if item.name() == "tref" {
                (before, loose) = (Some('.'), None);
            }
            starts_chunk |= item.node.has_attribute("x") || item.node.has_attribute("y");
            continue;
        }
        let mut text = String::new();
        for character in
            item.node.text().unwrap_or_default().chars().filter(|_| index >= hidden_until)
        {
            let character = if character.is_ascii_whitespace() { ' ' } else { character };
            let collapses = character == ' ' && !style.keeps_spaces();
            if !(collapses && (before.is_none() || loose.is_some())) {
                style.push_in_case(character, before.replace(character), &mut text);
                loose = collapses.then_some(texts.len());
            }
        }
        // Unicode's controls for direction last until the chunk ends, or until they are popped.
        let is_rtl = style.keyword(Property::Direction) == "rtl";
        if !text.is_empty() && style.keyword(Property::UnicodeBidi).ends_with("override") {
            text = format!("{}{text}\u{202c}", if is_rtl { '\u{202e}' } else { '\u{202d}' });
        } else if !text.is_empty() && std::mem::take(&mut starts_chunk) && is_rtl {
            text.insert(0, '\u{202b}');
        }
        texts.push((item, text));
    }
    if let Some((_, text)) = loose.map(|loose| &mut texts[loose])
        && let Some(last) = text.rfind(' ')
    {
        text.remove(last);
    }
    texts
}
