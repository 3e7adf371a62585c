//! Refuses a film that would take too long, as soon as its first frames show that.
//!
//! Each frame has the renderer's limits to itself, and a file of a few bytes can ask for 100,000 frames.
//! Their cost is measured and not reckoned, since seeking and encoding count too.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

const MOST_TIME: Duration = Duration::from_secs(5 * 60);
/// Frames that took less in all say too little about the rest.
const LEAST_SAMPLE: Duration = Duration::from_secs(1);

pub(super) struct Forecast {
    count: u32,
    /// The frames after the first, which is drawn whole, and what they took.
    measured: u32,
    spent: Duration,
    /// Started at the end of the last frame.
    stopwatch: Option<Stopwatch>,
}

impl Forecast {
    /// For a film of so many frames.
    pub(super) fn new(count: u32) -> Self {
        Self { count, measured: 0, spent: Duration::ZERO, stopwatch: None }
    }

    /// To be called after each frame.
    pub(super) fn check(&mut self) -> Result<()> {
        let last = self.stopwatch.replace(Stopwatch::start());
        last.map_or(Ok(()), |last| self.add(last.elapsed()))
    }

    fn add(&mut self, frame: Duration) -> Result<()> {
        self.measured += 1;
        self.spent += frame;
        let whole = self.spent / self.measured * self.count;
        ensure!(
            self.spent < LEAST_SAMPLE || whole <= MOST_TIME,
            "its {} frames would take about {} minutes, which is past the limit of {} for a length that the file chose; \
             give --duration SECONDS for a part of it, or for all",
            self.count,
            whole.as_secs().div_ceil(60),
            MOST_TIME.as_secs() / 60,
        );
        Ok(())
    }
}

/// Counts time in which the program works, and not that in which it is stopped or waits for a pipe.
struct Stopwatch {
    start: Instant,
    processor: Option<Duration>,
}

impl Stopwatch {
    fn start() -> Self {
        Self { start: Instant::now(), processor: processor_time() }
    }

    fn elapsed(&self) -> Duration {
        let worked =
            processor_time().zip(self.processor).map(|(now, then)| now.saturating_sub(then));
        self.start.elapsed().min(worked.unwrap_or(Duration::MAX))
    }
}

/// That of all the program's threads.
#[cfg(unix)]
fn processor_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime).try_into().ok()
}

#[cfg(not(unix))]
fn processor_time() -> Option<Duration> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The number of the frame after which it is refused.
    fn refused_at(count: u32, milliseconds: impl Fn(u32) -> u64) -> Option<u32> {
        let mut forecast = Forecast::new(count);
        (1..count).find(|&at| forecast.add(Duration::from_millis(milliseconds(at))).is_err())
    }

    #[test]
    fn a_film_is_judged_by_its_mean_frame_once_a_second_is_spent() {
        assert_eq!(refused_at(75_000, |_| 100), Some(10));
        assert_eq!(refused_at(3000, |_| 100), None);
        assert_eq!(refused_at(100_000, |at| if at == 1 { 500 } else { 1 }), None);
        assert_eq!(refused_at(100_000, |at| if at < 1000 { 0 } else { 2000 }), Some(1001));
    }
}
