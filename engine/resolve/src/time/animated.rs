//! Values that can be mixed and added.

use std::sync::Arc;

use super::matrix;
use super::term::Term;
use crate::style::Computed;
use crate::value::Value;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Animated {
    /// The text of an attribute, which has no values in between.
    Word(Arc<str>),
    /// The same for a property,
    Whole(Computed),
    /// and for a custom property.
    Tokens(Arc<[Value]>),
    /// The element's `color` at each moment.
    CurrentColor,
    Terms(Kind, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// One term of numbers. The length of a property has two: its pixels and its share.
    Numbers,
    /// The same, for a list that repeats.
    Dashes,
    /// One term of red, green and blue in 0 to 255, and alpha in 0 to 1.
    Color,
    /// A term for each command, in absolute coordinates.
    Path,
    /// A term for each function. See [`matrix::of`].
    Transform,
    /// A term for each function. A shadow has its colour first.
    Filters,
}

impl Animated {
    pub(crate) fn single(kind: Kind, numbers: impl Into<Vec<f64>>) -> Self {
        Self::Terms(kind, vec![Term::new("number", numbers)])
    }

    pub(crate) fn terms(&self) -> &[Term] {
        if let Self::Terms(_, terms) = self { terms } else { &[] }
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.terms().iter().flat_map(|term| &term.numbers).copied()
    }

    /// Whether it has no values in between.
    pub(super) fn is_discrete(&self) -> bool {
        !matches!(self, Self::Terms(..) | Self::CurrentColor)
    }

    pub(super) fn keyword(&self) -> Option<&'static str> {
        if let Self::Whole(Computed::Keyword(word)) = self { Some(word) } else { None }
    }

    /// Itself, unless it stands for `current`.
    pub(super) fn or_current<'a>(&'a self, current: &'a Self) -> &'a Self {
        if *self == Self::CurrentColor { current } else { self }
    }

    pub(super) fn times(&self, factor: f64) -> Self {
        self.zip(self, |number, _| number * factor).unwrap_or_else(|| self.clone())
    }

    /// Combines the numbers of two values of one form.
    pub(super) fn zip(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Option<Self> {
        let (Self::Terms(kind, own), Self::Terms(other_kind, others)) = (self, other) else {
            return None;
        };
        if kind != other_kind || own.len() != others.len() {
            return None;
        }
        let term = |(a, b): (&Term, &Term)| {
            let len = match (a.numbers.len(), b.numbers.len()) {
                (m, n) if *kind == Kind::Dashes => (1..=n)
                    .map(|copies| copies * m)
                    .find(|len| len % n == 0)?
                    .min(LONGEST_DASHES.max(m).max(n)),
                (len, _) => a.matches(b).then_some(len)?,
            };
            let pairs = a.numbers.iter().cycle().zip(b.numbers.iter().cycle()).take(len);
            Some(Term { numbers: pairs.map(|(&a, &b)| combine(a, b)).collect(), ..*a })
        };
        Some(Self::Terms(*kind, own.iter().zip(others).map(term).collect::<Option<_>>()?))
    }

    /// The value that lies `share` of the way to `to`, if there are values in between.
    pub(super) fn mix(&self, to: &Self, share: f64) -> Option<Self> {
        let lerp = |from: f64, to: f64| from + (to - from) * share;
        let (&Self::Terms(kind @ (Kind::Transform | Kind::Filters), ref own), others) =
            (self, to.terms())
        else {
            return self.zip(to, lerp);
        };
        // The shorter list is filled up with functions that do nothing.
        let padded = |short: &[Term], long: &[Term]| -> Vec<Term> {
            short.iter().cloned().chain(long.iter().skip(short.len()).map(Term::neutral)).collect()
        };
        let (mut from, mut to) =
            (padded(own, others), padded(matches!(to, Self::Terms(..)).then_some(others)?, own));
        let alike = from.iter().zip(&to).take_while(|(a, b)| a.matches(b)).count();
        if alike < from.len() && kind == Kind::Transform {
            let rest = matrix::mix(
                matrix::of(&from.split_off(alike)),
                matrix::of(&to.split_off(alike)),
                share,
            )?;
            from.push(Term::new("matrix", rest.as_coeffs()));
            to.push(Term::new("matrix", rest.as_coeffs()));
        }
        Self::Terms(kind, from).zip(&Self::Terms(kind, to), lerp)
    }

    /// As CSS has it: a colour counts for less, the more transparent it is.
    pub(super) fn mix_premultiplied(&self, to: &Self, share: f64) -> Option<Self> {
        if !matches!(self, Self::Terms(Kind::Color | Kind::Filters, _)) {
            return self.mix(to, share);
        }
        let mixed = self.weighted(|alpha| alpha).mix(&to.weighted(|alpha| alpha), share)?;
        Some(mixed.weighted(|alpha| 1.0 / alpha.max(1e-9)))
    }

    /// With the channels of each colour multiplied by a function of its alpha.
    fn weighted(&self, by: fn(f64) -> f64) -> Self {
        let mut weighted = self.clone();
        if let Self::Terms(Kind::Color | Kind::Filters, terms) = &mut weighted {
            for Term { numbers, .. } in terms {
                if let Some((channels, [alpha, ..])) = numbers.split_first_chunk_mut::<3>() {
                    *channels = channels.map(|channel| channel * by(*alpha));
                }
            }
        }
        weighted
    }

    /// `added` on top of it: lists of functions are joined, and numbers are summed.
    pub(super) fn plus(&self, added: Self) -> Self {
        match (self, &added) {
            (Self::Terms(kind @ (Kind::Transform | Kind::Filters), own), Self::Terms(_, more)) => {
                Self::Terms(*kind, [&own[..], more].concat())
            }
            _ => self.zip(&added, |a, b| a + b).unwrap_or(added),
        }
    }

    /// The same, but functions of one form become one, which does as much as both.
    pub(super) fn accumulated(&self, added: &Self) -> Self {
        let Self::Terms(kind @ (Kind::Transform | Kind::Filters), own) = self else {
            return self.plus(added.clone());
        };
        let neutral = Self::Terms(*kind, own.iter().map(Term::neutral).collect());
        let sum = self.zip(&neutral, |a, b| a - b).and_then(|it| it.zip(added, |a, b| a + b));
        sum.unwrap_or_else(|| self.plus(added.clone()))
    }

    /// How far apart two values are, for even pacing. A rotation's centre does not count.
    pub(super) fn distance(&self, to: &Self) -> Option<f64> {
        let apart = self.zip(to, |a, b| (a - b) * (a - b))?;
        let counted = if matches!(apart.terms(), [Term { name: "rotate", .. }]) { 1 } else { 3 };
        matches!(apart.terms(), [_]).then(|| apart.numbers().take(counted).sum::<f64>().sqrt())
    }
}

/// Two lists of dashes are repeated until they line up, or to this length.
const LONGEST_DASHES: usize = 1000;
