//! The runs of the texts that were drawn lately, so that one which stays is shaped once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::run::Run;
use super::span::Setting;
use super::{Align, Font, Text};

/// All that runs follow from. Numbers are given by their bits.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Key {
    string: String,
    font: usize,
    size: u64,
    align: Align,
    wrap: Option<u64>,
    line_height: Option<u32>,
    max_lines: Option<usize>,
    ellipsis: Cow<'static, str>,
    spans: Vec<(Range<usize>, Setting)>,
}

/// Each font is held, so that no other gets its address.
#[derive(Debug, Default)]
pub(crate) struct Memo {
    current: HashMap<Key, (Font, Vec<Run>)>,
    last: HashMap<Key, (Font, Vec<Run>)>,
}

impl Memo {
    /// Forgets what has not been asked for since the call before.
    pub(crate) fn turn(&mut self) {
        std::mem::swap(&mut self.current, &mut self.last);
        self.current.clear();
    }

    pub(crate) fn runs(&mut self, text: &Text) -> &[Run] {
        let Text {
            string,
            font,
            size,
            align,
            wrap,
            line_height,
            max_lines,
            ellipsis,
            spans,
            track: _,
        } = text;
        let key = Key {
            string: string.clone(),
            font: Arc::as_ptr(&font.0).addr(),
            size: size.to_bits(),
            align: *align,
            wrap: wrap.map(f64::to_bits),
            line_height: line_height.map(f32::to_bits),
            max_lines: *max_lines,
            ellipsis: ellipsis.clone(),
            spans: spans
                .iter()
                .map(|(range, span)| (range.clone(), span.setting.clone()))
                .collect(),
        };
        let make = |key: &Key| self.last.remove(key).unwrap_or_else(|| (font.clone(), text.runs()));
        &self.current.entry(key).or_insert_with_key(make).1
    }
}
