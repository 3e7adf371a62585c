//! Cuts a chunk of text into items, each of which has one face, script, direction and stance.

use std::ops::Range;
use std::sync::Arc;

use icu_properties::props::{Script, VerticalOrientation};
use icu_properties::{CodePointMapData, PropertyNamesShort};
use parley_engine::{Analysis, AnalysisOptions, Analyzer, BaseDirection};
use runslice_resolve::{BidiText, Caps, TextOrientation, TextStyle, Wording};

use super::chooser::{Chooser, Errand};
use super::instance::{Chosen, Instance};
use crate::Error;

#[derive(Clone)]
pub(super) struct Item {
    pub(super) bytes: Range<usize>,
    /// The number of its instance.
    pub(super) instance: usize,
    script: Script,
    /// Odd for right to left.
    pub(super) level: u8,
    /// Whether it stands upright in a vertical line.
    pub(super) is_upright: bool,
    /// Whether its letters are drawn as capitals of a smaller size.
    pub(super) is_small: bool,
}

impl Item {
    pub(super) fn script(&self) -> harfrust::Script {
        let name = PropertyNamesShort::<Script>::new().get(self.script);
        name.and_then(|name| name.parse().ok()).unwrap_or(harfrust::script::LATIN)
    }

    /// Whether its letters join, so that nothing is put between them.
    pub(super) fn is_cursive(&self) -> bool {
        use Script as S;
        [S::Arabic, S::HanifiRohingya, S::Mandaic, S::Mongolian, S::Nko, S::PhagsPa, S::Syriac]
            .contains(&self.script)
    }
}

/// What a reader takes for one character.
struct Grapheme {
    bytes: Range<usize>,
    script: Script,
    level: u8,
}

pub(super) struct Itemizer<'a> {
    wording: &'a Wording,
    chooser: &'a mut Chooser,
    errand: Errand<'a>,
    /// Whether nothing but its characters can make any of it run from right to left.
    is_plain: bool,
    pub(super) instances: Vec<Instance>,
    /// The style of the last grapheme, if there was one.
    current: Option<Current<'a>>,
}

struct Current<'a> {
    style: &'a Arc<TextStyle>,
    /// The number of its font's choices.
    font: usize,
    /// The faces that it has used, each with the number of its instance.
    instances: Vec<(Arc<Chosen>, usize)>,
}

impl<'a> Itemizer<'a> {
    pub(super) fn new(wording: &'a Wording, chooser: &'a mut Chooser, errand: Errand<'a>) -> Self {
        let is_plain = wording.spans.iter().all(|span| !span.is_rtl);
        Self { wording, chooser, errand, is_plain, instances: Vec::new(), current: None }
    }

    /// In the order of reading. What has no face at all is left out.
    pub(super) fn items(&mut self, chunk: Range<usize>) -> Result<Vec<Item>, Error> {
        let mut items = Vec::new();
        if self.is_plain && self.wording.text[chunk.clone()].is_ascii() {
            for at in chunk {
                self.add(
                    Grapheme { bytes: at..at + 1, script: Script::Latin, level: 0 },
                    &mut items,
                )?;
            }
        } else {
            self.graphemes(chunk)
                .into_iter()
                .try_for_each(|grapheme| self.add(grapheme, &mut items))?;
        }
        Ok(items)
    }

    fn graphemes(&self, chunk: Range<usize>) -> Vec<Grapheme> {
        let Wording { text, spans, .. } = self.wording;
        let characters = text[chunk.clone()].char_indices().map(|(at, it)| (chunk.start + at, it));
        let mut analysed = BidiText::new(spans);
        let places = Vec::from_iter(
            characters.clone().map(|(at, it)| analysed.push(it, self.wording.span_at(at))),
        );
        let base_direction = if spans[0].is_rtl { BaseDirection::Rtl } else { BaseDirection::Ltr };
        let mut analysis = Analysis::new();
        Analyzer::new().analyze(
            analysed.text(),
            &AnalysisOptions { base_direction, ..Default::default() },
            &mut analysis,
        );
        // Digits, spaces and marks go with the script before them, or at the start with that after them.
        let is_own = |script: &Script| {
            ![Script::Common, Script::Inherited, Script::Unknown].contains(script)
        };
        let mut script = analysis
            .char_info()
            .iter()
            .map(|info| info.script)
            .find(is_own)
            .unwrap_or(Script::Latin);
        let mut graphemes = Vec::<Grapheme>::new();
        for ((at, character), place) in characters.zip(places) {
            let info = analysis.char_info()[place];
            let end = at + character.len_utf8();
            script = Some(info.script).filter(is_own).unwrap_or(script);
            match graphemes.last_mut() {
                Some(last) if !info.is_grapheme_start() => last.bytes.end = end,
                _ => {
                    let level = analysis.bidi_levels().get(place).map_or(0, |level| level.to_u8());
                    graphemes.push(Grapheme { bytes: at..end, script, level });
                }
            }
        }
        graphemes
    }

    fn add(
        &mut self,
        Grapheme { bytes, script, level }: Grapheme,
        items: &mut Vec<Item>,
    ) -> Result<(), Error> {
        let cluster = &self.wording.text[bytes.clone()];
        let style = &self.wording.spans[self.wording.span_at(bytes.start)].style;
        let Some(instance) = self.instance(style, cluster)? else { return Ok(()) };
        let first = cluster.chars().next().unwrap_or_default();
        let is_upright = self.wording.is_vertical
            && match style.orientation {
                TextOrientation::Mixed => {
                    CodePointMapData::<VerticalOrientation>::new().get(first)
                        != VerticalOrientation::Rotated
                }
                orientation => orientation == TextOrientation::Upright,
            };
        let is_small = self.instances[instance].synthesized_caps.is_some_and(|caps| match caps {
            Caps::AllSmall | Caps::AllPetite => true,
            Caps::Unicase => first.is_uppercase(),
            _ => first.is_lowercase(),
        });
        let level = if is_upright { 0 } else { level };
        let kind = |it: &Item| (it.instance, it.script, it.level, it.is_upright, it.is_small);
        let item = Item { bytes, instance, script, level, is_upright, is_small };
        match items.last_mut() {
            Some(last) if kind(last) == kind(&item) && last.bytes.end == item.bytes.start => {
                last.bytes.end = item.bytes.end
            }
            _ => items.push(item),
        }
        Ok(())
    }

    fn instance(
        &mut self,
        style: &'a Arc<TextStyle>,
        cluster: &str,
    ) -> Result<Option<usize>, Error> {
        let current = match &mut self.current {
            Some(current) if Arc::ptr_eq(current.style, style) || current.style == style => current,
            other => other.insert(Current {
                style,
                font: self.chooser.font(&style.font, self.errand)?,
                instances: Vec::new(),
            }),
        };
        current.style = style;
        let Some(chosen) = self.chooser.face(current.font, cluster, self.errand)? else {
            return Ok(None);
        };
        if let Some(&(_, known)) = current.instances.iter().find(|(it, _)| Arc::ptr_eq(it, chosen))
        {
            return Ok(Some(known));
        }
        current.instances.push((chosen.clone(), self.instances.len()));
        self.instances.push(Instance::new(chosen, style));
        Ok(Some(self.instances.len() - 1))
    }
}
