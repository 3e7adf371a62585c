//! PNG's filters, which store a row as its difference from a prediction.

const PIXEL: usize = 4;

/// What a row is stored as the difference from. The numbers are the file format's.
#[derive(Clone, Copy, Default)]
pub(super) enum Filter {
    #[default]
    None = 0,
    Up = 2,
    Paeth = 4,
}

impl Filter {
    /// The filter that leaves only zeroes, if `row` repeats the one above.
    pub(super) fn for_repeat(row: &[u8], above: &[u8]) -> Option<Self> {
        let is_blank = || row[..PIXEL] == [0; PIXEL] && row[PIXEL..] == row[..row.len() - PIXEL];
        (row == above).then(|| if is_blank() { Self::None } else { Self::Up })
    }

    /// Guesses the best filter for rows like this one.
    ///
    /// Flat colours do best with none: a difference would double each edge, and spoil the match of
    /// its shades with earlier ones. Gradients, blurs and photographs get `for_smooth`.
    pub(super) fn guess(row: &[u8], above: &[u8], for_smooth: Self) -> Self {
        let is_other = |a: [u8; PIXEL], b: [u8; PIXEL]| a != b;
        let (width, changes) = (row.len() / PIXEL, count(row, &row[PIXEL..], is_other));
        if 4 * count(row, above, is_other) < changes {
            return Self::Up;
        }
        let enough = (width / 16).max(changes / 2);
        let is_smooth = changes > enough && count(row, &row[PIXEL..], is_small_step) > enough;
        if is_smooth { for_smooth } else { Self::None }
    }

    /// Appends its number to `out`, and then the filtered row.
    pub(super) fn apply(self, row: &[u8], above: &[u8], out: &mut Vec<u8>) {
        let from_above = row.iter().zip(above).map(|(own, &up)| own.wrapping_sub(up));
        out.push(self as u8);
        match self {
            Self::None => out.extend_from_slice(row),
            Self::Up => out.extend(from_above),
            Self::Paeth => {
                out.extend(from_above.take(PIXEL));
                let (own, upper) = (row[PIXEL..].iter().zip(row), above[PIXEL..].iter().zip(above));
                out.extend(own.zip(upper).map(|((own, &left), (&up, &corner))| {
                    own.wrapping_sub(paeth(left, up, corner))
                }));
            }
        }
    }
}

/// How many pixels of `a` pass `test` with theirs in `b`.
fn count(a: &[u8], b: &[u8], test: impl Fn([u8; PIXEL], [u8; PIXEL]) -> bool) -> usize {
    let pairs = a.as_chunks().0.iter().zip(b.as_chunks().0);
    pairs.map(|(&a, &b)| u32::from(test(a, b))).sum::<u32>() as usize
}

/// Whether two pixels differ, by only a few levels in each channel.
fn is_small_step(a: [u8; PIXEL], b: [u8; PIXEL]) -> bool {
    const FEW: u8 = 8;
    let differences = u32::from_ne_bytes(std::array::from_fn(|at| a[at].abs_diff(b[at])));
    (differences != 0) & (differences & u32::from_ne_bytes([!(FEW - 1); PIXEL]) == 0)
}

/// Whichever of the three is nearest to left + up − corner, and of equals the first.
#[inline(always)]
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let (from_left, from_up) = (up.abs_diff(corner), left.abs_diff(corner));
    // The two differences add up if they have one sign, and then the corner is never the nearest.
    let from_corner =
        if (up < corner) == (left < corner) { u8::MAX } else { from_left.abs_diff(from_up) };
    if from_left <= from_up.min(from_corner) {
        left
    } else if from_up <= from_corner {
        up
    } else {
        corner
    }
}
