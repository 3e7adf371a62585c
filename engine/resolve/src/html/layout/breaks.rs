//! Fills lines with units, each line with as many as fit.

use std::ops::Range;

use crate::html::paragraph::Span;
use crate::html::units::{Kind, Unit, wraps};
use crate::style::Property;

pub(super) struct Line {
    /// Those that take up room.
    pub(super) units: Range<usize>,
    pub(super) width: f32,
    /// Whether it ends for want of room.
    pub(super) is_wrapped: bool,
}

/// How much room lines have.
#[derive(Clone, Copy)]
pub(super) enum Room {
    /// So much, of which the first line loses its indent.
    Given { width: f32, indent: f32 },
    /// As little as they need. Only `overflow-wrap: anywhere` then breaks a word.
    Least,
}

pub(super) struct Breaker<'a> {
    pub(super) units: &'a [Unit],
    pub(super) spans: &'a [Span],
    /// The width of each atom.
    pub(super) atoms: &'a [f32],
}

impl Breaker<'_> {
    pub(super) fn width(&self, unit: &Unit) -> f32 {
        if let Kind::Atom(number) = unit.kind { self.atoms[number] } else { unit.width }
    }

    /// There is at least one.
    pub(super) fn lines(&self, room: Room) -> Vec<Line> {
        let mut lines = Vec::new();
        let mut start = 0;
        loop {
            let width = match room {
                Room::Given { width, indent } if start == 0 => width - indent,
                Room::Given { width, .. } => width,
                Room::Least => 0.0,
            };
            let end = self.end_of_line(start, width, room);
            let is_forced = self.units.get(end).is_some_and(|unit| unit.kind == Kind::Break);
            let is_wrapped = !is_forced && end < self.units.len();
            let hangs = |unit: &&Unit| {
                unit.kind == Kind::Space
                    && (is_wrapped
                        || matches!(room, Room::Least)
                        || !self.spans[unit.span].style.keeps_spaces())
            };
            let units = start..end - self.units[start..end].iter().rev().take_while(hangs).count();
            let width = self.units[units.clone()].iter().map(|unit| self.width(unit)).sum();
            lines.push(Line { units, width, is_wrapped });
            if end == self.units.len() {
                return lines;
            }
            start = end + usize::from(is_forced);
        }
    }

    fn end_of_line(&self, start: usize, width: f32, room: Room) -> usize {
        let mut used = 0.0;
        let mut last_chance = None;
        for (index, unit) in self.units.iter().enumerate().skip(start) {
            if unit.kind == Kind::Break {
                return index;
            }
            used += self.width(unit);
            if index == start {
                continue;
            }
            last_chance = unit.may_start_line.then_some(index).or(last_chance);
            if used > width
                && unit.kind != Kind::Space
                && let Some(end) =
                    last_chance.or_else(|| self.breaks_words(unit, room).then_some(index))
            {
                return end;
            }
        }
        self.units.len()
    }

    fn breaks_words(&self, unit: &Unit, room: Room) -> bool {
        let style = &self.spans[unit.span].style;
        let breaks =
            match (style.keyword(Property::OverflowWrap), style.keyword(Property::WordBreak)) {
                ("anywhere", _) | (_, "break-word") => true,
                ("break-word", _) => matches!(room, Room::Given { .. }),
                _ => false,
            };
        breaks && unit.kind == Kind::Letter && wraps(style)
    }
}
