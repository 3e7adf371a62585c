//! When a part of a file changes, so that a seek can pass over the rest.

/// From the frame that a part shows, if that is known, to the one that it is to show.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) from: Option<f64>,
    pub(crate) to: f64,
}

/// The first and last frames of the stretches in which something changes, in order and apart. A jump is a
/// stretch of no length, whose frame has the new value.
#[derive(Default)]
pub(crate) struct Activity(Box<[[f64; 2]]>);

impl Activity {
    pub(crate) fn new(mut stretches: Vec<[f64; 2]>) -> Self {
        stretches.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        stretches.dedup_by(|next, last| {
            let touches = next[0] <= last[1];
            if touches {
                last[1] = last[1].max(next[1]);
            }
            touches
        });
        Self(stretches.into())
    }

    /// Whether the part may differ between the two ends of a step.
    pub(crate) fn changes(&self, Step { from, to }: Step) -> bool {
        let Some(from) = from else { return true };
        let first_unfinished = self.0.partition_point(|&[_, end]| end <= from.min(to));
        from != to && self.0.get(first_unfinished).is_some_and(|&[start, _]| start <= from.max(to))
    }
}
