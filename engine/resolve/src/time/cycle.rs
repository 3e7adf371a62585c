//! How long a document's animations last, taken together.

use super::timing::{Micros, Span};

/// Loops that take longer than this to line up are taken to come round with the longest of them.
const LONGEST_CYCLE: Micros = 60_000_000;

/// How long a document's animations last.
#[derive(Clone, Copy, Debug)]
pub struct Cycle {
    /// Until all has ended and all loops have come round.
    pub duration: Micros,
    /// Whether any goes on for ever.
    pub loops: bool,
    /// The time from which one duration leads into the next with no jump.
    pub lead_in: Micros,
    /// The time at which all that ends has ended.
    pub settled: Micros,
}

impl Cycle {
    pub(super) fn of(spans: impl Iterator<Item = Span>) -> Self {
        let (mut end, mut last_start, mut first_rounds) = (0, 0, 0);
        let (mut common, mut longest, mut is_late) = (1, 0, false);
        for span in spans {
            match span {
                Span::Until(time) => end = end.max(time),
                Span::Every { start, period } => {
                    common = (common / divisor(common, period)).saturating_mul(period);
                    (longest, is_late) = (longest.max(period), is_late || start >= period);
                    (last_start, first_rounds) =
                        (last_start.max(start), first_rounds.max(start + period));
                }
            }
        }
        if longest == 0 {
            return Self { duration: end, loops: false, lead_in: 0, settled: end };
        }
        // Loops that only follow each other by a part of a round need no more than one.
        let shown = if end > 0 || is_late { end.max(first_rounds) } else { 1 };
        let round = if common <= LONGEST_CYCLE { common } else { longest };
        Self {
            duration: (shown + round - 1) / round * round,
            loops: true,
            lead_in: end.max(last_start),
            settled: end,
        }
    }
}

/// The greatest common one.
fn divisor(a: Micros, b: Micros) -> Micros {
    if b == 0 { a } else { divisor(b, a % b) }
}
