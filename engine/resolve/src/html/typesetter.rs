//! Shapes a paragraph with parley, in the faces that usvg will draw it in.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use parley::fontique::{
    Blob, Collection, CollectionOptions, FontInfo, FontInfoOverride, SourceCache,
};
use parley::{
    BaseDirection, CHROMIUM_LINE_BREAK_OVERRIDE, FontContext, FontFamily, FontFamilyName,
    FontVariations, InlineBox, InlineBoxKind, Layout, LayoutContext, OverflowWrap, StyleProperty,
    TextWrapMode, VerticalAlign, WhiteSpaceCollapse, WordBreak,
};

use super::paragraph::Paragraph;
use crate::fonts::Fonts;
use crate::host::Face;
use crate::style::{Property, Style};

/// A stretch of a paragraph in one span and one face. Its number is its brush.
pub(super) struct Stretch {
    pub(super) range: Range<usize>,
    pub(super) span: usize,
    pub(super) face: Arc<Face>,
}

pub(crate) struct Typesetter {
    fonts: FontContext,
    layouts: LayoutContext<usize>,
    /// The faces that parley has, by their names.
    registered: HashMap<String, Option<FontInfo>>,
}

impl Default for Typesetter {
    fn default() -> Self {
        let collection = Collection::new(CollectionOptions { shared: false, system_fonts: false });
        let fonts = FontContext { collection, source_cache: SourceCache::default() };
        Self { fonts, layouts: LayoutContext::new(), registered: HashMap::new() }
    }
}

impl Typesetter {
    /// `widths` has one for each atom.
    pub(super) fn shape<B>(
        &mut self,
        paragraph: &Paragraph<B>,
        widths: &[f32],
        fonts: &Fonts<'_>,
    ) -> (Layout<usize>, Vec<Stretch>) {
        let (text, mut stretches) = (&paragraph.text, Vec::new());
        for &(Range { start, end }, span) in &paragraph.pieces {
            for (range, face) in
                fonts.stretches(&paragraph.spans[span].style.font(), &text[start..end])
            {
                self.register(&face);
                stretches.push(Stretch {
                    range: start + range.start..start + range.end,
                    span,
                    face,
                });
            }
        }
        let (style, mut builder) = (
            &paragraph.spans[0].style,
            self.layouts.ranged_builder(&mut self.fonts, text, 1.0, false),
        );
        let is_rtl = style.keyword(Property::Direction) == "rtl";
        builder.set_base_direction(if is_rtl { BaseDirection::Rtl } else { BaseDirection::Ltr });
        builder.set_line_break_override(Some(CHROMIUM_LINE_BREAK_OVERRIDE));
        wrapping(style).into_iter().for_each(|property| builder.push_default(property));
        for (brush, Stretch { range, span, face }) in stretches.iter().enumerate() {
            let (style, Some(Some(own))) =
                (&paragraph.spans[*span].style, self.registered.get(&face.family))
            else {
                continue;
            };
            let spacing =
                |property| style.length(property).unwrap_or_default().of(style.font_size());
            let weight = format!("'wght' {}", style.font().weight);
            let properties = [
                StyleProperty::Brush(brush),
                FontFamily::Single(FontFamilyName::Named(Cow::Owned(face.family.clone()))).into(),
                StyleProperty::FontWeight(own.weight()),
                StyleProperty::FontStyle(own.style()),
                StyleProperty::FontWidth(own.width()),
                StyleProperty::FontVariations(FontVariations::Source(weight.into())),
                StyleProperty::FontSize(style.font_size().min(10_000.0)),
                StyleProperty::LetterSpacing(spacing(Property::LetterSpacing)),
                StyleProperty::WordSpacing(spacing(Property::WordSpacing)),
            ];
            properties
                .into_iter()
                .chain(wrapping(style))
                .for_each(|it| builder.push(it, range.clone()));
        }
        for (id, (&(index, ..), &width)) in (0..).zip(paragraph.atoms.iter().zip(widths)) {
            let (kind, vertical_align) = (InlineBoxKind::InFlow, VerticalAlign::BASELINE);
            builder.push_inline_box(InlineBox {
                id,
                kind,
                index,
                width,
                height: 0.0,
                baseline: None,
                vertical_align,
            });
        }
        let layout = builder.build(text);
        (layout, stretches)
    }

    fn register(&mut self, face: &Face) {
        self.registered.entry(face.family.clone()).or_insert_with(|| {
            let named = FontInfoOverride { family_name: Some(&face.family), ..Default::default() };
            let families =
                self.fonts.collection.register_fonts(Blob::new(face.data.clone()), Some(named));
            families
                .into_iter()
                .flat_map(|(_, fonts)| fonts)
                .find(|font| font.index() == face.index)
        });
    }
}

fn wrapping(style: &Style) -> [StyleProperty<'static, usize>; 4] {
    let (spaces, words) = (style.keyword(Property::WhiteSpace), style.keyword(Property::WordBreak));
    [
        StyleProperty::TextWrapMode(match spaces {
            "nowrap" | "pre" => TextWrapMode::NoWrap,
            _ => TextWrapMode::Wrap,
        }),
        StyleProperty::WhiteSpaceCollapse(match spaces {
            "break-spaces" => WhiteSpaceCollapse::BreakSpaces,
            "pre" | "pre-wrap" => WhiteSpaceCollapse::Preserve,
            _ => WhiteSpaceCollapse::PreserveBreaks,
        }),
        StyleProperty::WordBreak(match words {
            "break-all" => WordBreak::BreakAll,
            "keep-all" => WordBreak::KeepAll,
            _ => WordBreak::Normal,
        }),
        StyleProperty::OverflowWrap(match (style.keyword(Property::OverflowWrap), words) {
            ("anywhere", _) | (_, "break-word") => OverflowWrap::Anywhere,
            ("break-word", _) => OverflowWrap::BreakWord,
            _ => OverflowWrap::Normal,
        }),
    ]
}
