//! Numbers, lengths, angles and times, with `calc()` and the other functions.

use std::f64::consts::{E, PI};

use super::context::Context;
use super::length::Length;
use crate::value::{Value, split};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number,
    Percent,
    Length,
    /// In degrees.
    Angle,
    /// In seconds.
    Time,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Quantity {
    pub(super) kind: Kind,
    pub(super) amount: f64,
    /// Its percentages, where 1 is 100%.
    pub(super) share: f64,
}

impl Quantity {
    fn new(kind: Kind, amount: f64) -> Self {
        Self { kind, amount, share: 0.0 }
    }

    fn times(self, factor: f64) -> Self {
        let scaled = |part: f64| if part == 0.0 { 0.0 } else { part * factor };
        Self { amount: scaled(self.amount), share: scaled(self.share), ..self }
    }

    fn plus(self, other: Self) -> Option<Self> {
        let kind = match (self.kind, other.kind) {
            (Kind::Percent, Kind::Length) | (Kind::Length, Kind::Percent) => Kind::Length,
            (own, others) => (own == others).then_some(own)?,
        };
        Some(Self { kind, amount: self.amount + other.amount, share: self.share + other.share })
    }
}

/// Works out quantities. `names` are the numbers that words stand for, as in a relative colour.
#[derive(Clone, Copy)]
pub(super) struct Calculator<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) names: &'a [(&'a str, f64)],
}

impl Calculator<'_> {
    /// None if it is no quantity, or more than a browser's `f32` holds.
    pub(super) fn quantity(self, value: &Value) -> Option<Quantity> {
        let is_bare = match value {
            Value::Function(name, _) => name.is_empty(),
            Value::Ident(_) => !self.names.iter().any(|(name, _)| value.is(name)),
            _ => false,
        };
        self.term(value).filter(|it| !is_bare && ((it.amount + it.share) as f32).is_finite())
    }

    fn term(self, value: &Value) -> Option<Quantity> {
        Some(match value {
            Value::Number(number) => Quantity::new(Kind::Number, *number),
            Value::Percent(share) => Quantity { kind: Kind::Percent, amount: 0.0, share: *share },
            Value::Dimension(number, unit) => match &**unit {
                "deg" => Quantity::new(Kind::Angle, *number),
                "grad" => Quantity::new(Kind::Angle, number * 0.9),
                "rad" => Quantity::new(Kind::Angle, number.to_degrees()),
                "turn" => Quantity::new(Kind::Angle, number * 360.0),
                "s" => Quantity::new(Kind::Time, *number),
                "ms" => Quantity::new(Kind::Time, number / 1000.0),
                unit => Quantity::new(Kind::Length, number * self.context.pixels_in(unit)?),
            },
            Value::Ident(_) => {
                let mut names =
                    self.names.iter().chain(&[("pi", PI), ("e", E), ("infinity", 1e18)]);
                Quantity::new(Kind::Number, names.find(|(name, _)| value.is(name))?.1)
            }
            Value::Function(name, arguments) => self.function(name, arguments)?,
            _ => return None,
        })
    }

    fn sum(self, values: &[Value]) -> Option<Quantity> {
        let (mut total, mut sign, mut start) = (None::<Quantity>, 1.0, 0);
        for (end, value) in values.iter().chain([&Value::Delim('+')]).enumerate() {
            if let Value::Delim(next @ ('+' | '-')) = value {
                let term = self.product(&values[start..end])?.times(sign);
                total = Some(total.map_or(Some(term), |total| total.plus(term))?);
                (sign, start) = (if *next == '+' { 1.0 } else { -1.0 }, end + 1);
            }
        }
        total
    }

    fn product(self, values: &[Value]) -> Option<Quantity> {
        let (first, rest) = values.split_first()?;
        rest.chunks(2).try_fold(self.term(first)?, |left, pair| {
            let [Value::Delim(operator), right] = pair else { return None };
            let right = self.term(right)?;
            Some(match (operator, left.kind, right.kind) {
                ('*', _, Kind::Number) => left.times(right.amount),
                ('*', Kind::Number, _) => right.times(left.amount),
                ('/', _, Kind::Number) => left.times(1.0 / right.amount),
                ('/', own, other) if own == other => {
                    Quantity::new(Kind::Number, self.size(left) / self.size(right))
                }
                _ => return None,
            })
        })
    }

    fn size(self, quantity: Quantity) -> f64 {
        quantity.amount + quantity.share * f64::from(self.context.basis)
    }

    fn function(self, name: &str, arguments: &[Value]) -> Option<Quantity> {
        let mut parts: Vec<_> = split(arguments, ',').collect();
        let strategy = match parts[0] {
            [word] if name == "round" => word.among("nearest up down to-zero"),
            _ => None,
        };
        parts.drain(..usize::from(strategy.is_some()));
        let all = parts.iter().map(|part| self.sum(part)).collect::<Option<Vec<_>>>()?;
        let kind = all.iter().skip(1).try_fold(*all.first()?, |sum, it| sum.plus(*it))?.kind;
        let order = |a: &Quantity, b: &Quantity| self.size(*a).total_cmp(&self.size(*b));
        let sizes: Vec<_> = all.iter().map(|&it| self.size(it)).collect();
        let radians = if kind == Kind::Angle { sizes[0].to_radians() } else { sizes[0] };
        let rounded = |ratio: f64| match strategy {
            Some("up") => ratio.ceil(),
            Some("down") => ratio.floor(),
            Some("to-zero") => ratio.trunc(),
            _ => (ratio + 0.5).floor(),
        };
        let like = if kind == Kind::Percent { Kind::Length } else { kind };
        let (kind, amount) = match (name, &sizes[..]) {
            ("" | "calc", [_]) => return Some(all[0]),
            ("min", _) => return all.into_iter().min_by(order),
            ("max", _) => return all.into_iter().max_by(order),
            ("clamp", [_, _, _]) => {
                return Some(std::cmp::max_by(
                    all[0],
                    std::cmp::min_by(all[1], all[2], order),
                    order,
                ));
            }
            ("abs", [x]) => return Some(all[0].times(x.signum())),
            ("round", [x]) => (like, rounded(*x)),
            ("round", [x, step]) => (like, rounded(x / step) * step),
            ("mod", [x, y]) => (like, x - y * (x / y).floor()),
            ("rem", [x, y]) => (like, x % y),
            ("hypot", _) => (like, sizes.iter().fold(0.0, |sum: f64, &x| sum.hypot(x))),
            ("sign", [x]) => (Kind::Number, if *x == 0.0 { 0.0 } else { x.signum() }),
            ("sin", [_]) => (Kind::Number, radians.sin()),
            ("cos", [_]) => (Kind::Number, radians.cos()),
            ("tan", [_]) => (Kind::Number, radians.tan()),
            ("asin", [x]) => (Kind::Angle, x.asin().to_degrees()),
            ("acos", [x]) => (Kind::Angle, x.acos().to_degrees()),
            ("atan", [x]) => (Kind::Angle, x.atan().to_degrees()),
            ("atan2", [y, x]) => (Kind::Angle, y.atan2(*x).to_degrees()),
            ("sqrt", [x]) => (Kind::Number, x.sqrt()),
            ("exp", [x]) => (Kind::Number, x.exp()),
            ("pow", [x, y]) => (Kind::Number, x.powf(*y)),
            ("log", [x]) => (Kind::Number, x.ln()),
            ("log", [x, base]) => (Kind::Number, x.log(*base)),
            _ => return None,
        };
        Some(Quantity::new(kind, amount))
    }
}

fn quantity(value: &Value, context: &Context<'_>) -> Option<Quantity> {
    Calculator { context, names: &[] }.quantity(value)
}

pub(crate) fn number(value: &Value, context: &Context<'_>) -> Option<f32> {
    exact_number(value, context).map(|number| number as f32)
}

pub(super) fn exact_number(value: &Value, context: &Context<'_>) -> Option<f64> {
    quantity(value, context).filter(|it| it.kind == Kind::Number).map(|it| it.amount)
}

/// A number, or a percentage of one.
pub(super) fn factor(value: &Value, context: &Context<'_>) -> Option<f32> {
    let it =
        quantity(value, context).filter(|it| matches!(it.kind, Kind::Number | Kind::Percent))?;
    Some((it.amount + it.share) as f32)
}

/// In degrees.
pub(crate) fn angle(value: &Value, context: &Context<'_>) -> Option<f32> {
    let it = quantity(value, context)?;
    (it.kind == Kind::Angle || *value == Value::Number(0.0)).then_some(it.amount as f32)
}

pub(crate) fn seconds(value: &Value, context: &Context<'_>) -> Option<f32> {
    quantity(value, context).filter(|it| it.kind == Kind::Time).map(|it| it.amount as f32)
}

pub(crate) fn length(value: &Value, context: &Context<'_>) -> Option<Length> {
    let it = quantity(value, context)?;
    let is_length = match it.kind {
        Kind::Number => context.takes_numbers || *value == Value::Number(0.0),
        kind => matches!(kind, Kind::Length | Kind::Percent),
    };
    is_length.then_some(Length { px: it.amount, share: it.share })
}

/// A length that is not negative. One that was calculated is raised to zero.
pub(super) fn size(value: &Value, context: &Context<'_>) -> Option<Length> {
    let length = length(value, context)?;
    match length.px <= 0.0 && length.share <= 0.0 && length != Length::default() {
        true => value.as_function().map(|_| Length::default()),
        false => Some(length),
    }
}
