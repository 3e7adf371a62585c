//! Where an animation stands at a moment.

/// Time in whole microseconds, so that the ends of intervals meet exactly.
pub type Micros = i64;

/// Later than any moment. A few of these can be added without overflow.
pub(crate) const FOREVER: Micros = 1 << 60;

/// The nearest time to some seconds, within about 18,000 years of zero.
pub fn micros(seconds: f64) -> Micros {
    ((seconds * 1e6).round() as Micros).clamp(-FOREVER / 2, FOREVER / 2)
}

/// `time` times a number of repeats, which may be infinite.
pub(super) fn repeated(time: Micros, count: f64) -> Micros {
    if time == FOREVER { FOREVER } else { ((time as f64 * count).round() as Micros).min(FOREVER) }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    /// From 0 to 1.
    pub(super) share: f64,
    /// How many repeats lie before this one.
    pub(super) iteration: f64,
    /// Whether it shows a value ahead of its start.
    pub(super) is_waiting: bool,
}

impl Progress {
    /// Some time into repeats of a `period`. One that `has_ended` between two repeats stays in the earlier.
    pub(super) fn after(elapsed: Micros, period: Micros, has_ended: bool) -> Self {
        let (whole, rest) = (elapsed / period, elapsed % period);
        let (share, iteration) = match period {
            FOREVER => (0.0, 0),
            _ if has_ended && rest == 0 && whole > 0 => (1.0, whole - 1),
            _ => (rest as f64 / period as f64, whole),
        };
        Self { share, iteration: iteration as f64, is_waiting: false }
    }
}

/// How long an animation changes for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Span {
    Until(Micros),
    /// It goes on, with this period.
    Every {
        start: Micros,
        period: Micros,
    },
}

/// That of a CSS animation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Playback {
    pub(super) delay: Micros,
    pub(super) duration: Micros,
    pub(super) count: f64,
    pub(super) is_reversed: bool,
    pub(super) alternates: bool,
    pub(super) fills_backwards: bool,
    pub(super) fills_forwards: bool,
    pub(super) is_paused: bool,
}

impl Playback {
    pub(super) fn progress(&self, time: Micros) -> Option<Progress> {
        let elapsed = if self.is_paused { 0 } else { time } - self.delay;
        let mut progress = match elapsed {
            ..0 => self.fills_backwards.then_some(Progress {
                share: 0.0,
                iteration: 0.0,
                is_waiting: true,
            })?,
            _ if elapsed < repeated(self.duration, self.count) => {
                Progress::after(elapsed, self.duration, false)
            }
            _ => {
                let count = self.count.min(FOREVER as f64);
                let iteration = (count.ceil() - 1.0).max(0.0);
                let share = if self.count.is_finite() { count - iteration } else { 1.0 };
                self.fills_forwards.then_some(Progress { share, iteration, is_waiting: false })?
            }
        };
        if self.is_reversed != (self.alternates && progress.iteration % 2.0 == 1.0) {
            (progress.share, progress.is_waiting) = (1.0 - progress.share, false);
        }
        Some(progress)
    }

    pub(super) fn span(&self) -> Span {
        match repeated(self.duration, self.count) {
            _ if self.is_paused => Span::Until(0),
            FOREVER => Span::Every {
                start: self.delay,
                period: self.duration << u8::from(self.alternates),
            },
            active => Span::Until(self.delay + active),
        }
    }
}
