//! Bits packed into bytes, lowest first.

/// Some bits to write, the first of them lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Bits {
    pub(super) value: u64,
    pub(super) count: u32,
}

impl Bits {
    /// The most that can be written at once.
    pub(super) const MOST: u32 = 56;

    pub(super) fn new(value: usize, count: u32) -> Self {
        Self { value: value as u64, count }
    }

    /// These, and then `next`.
    #[inline(always)]
    pub(super) fn then(self, next: Self) -> Self {
        Self { value: self.value | next.value << self.count, count: self.count + next.count }
    }
}

/// Fills a buffer that has room for all it is given, and for a word more.
pub(super) struct BitWriter<'a> {
    buffer: &'a mut [u8],
    filled: usize,
    /// Less than a byte.
    pending: Bits,
}

impl<'a> BitWriter<'a> {
    /// Appends `pending` and then what `write` writes to `out`, in at most `most_writes` calls. What
    /// falls short of a last byte is left pending.
    pub(super) fn append(
        out: &mut Vec<u8>,
        pending: &mut Bits,
        most_writes: usize,
        write: impl FnOnce(&mut BitWriter<'_>),
    ) {
        let filled = out.len();
        out.resize(filled + most_writes * Bits::MOST as usize / 8 + size_of::<u64>(), 0);
        let mut writer = BitWriter { buffer: out, filled, pending: *pending };
        write(&mut writer);
        let filled = writer.filled;
        *pending = writer.pending;
        out.truncate(filled);
    }

    #[inline(always)]
    pub(super) fn write(&mut self, bits: Bits) {
        debug_assert!(bits.count <= Bits::MOST && bits.value >> bits.count == 0);
        let Bits { value, count } = self.pending.then(bits);
        self.buffer[self.filled..self.filled + 8].copy_from_slice(&value.to_le_bytes());
        self.filled += count as usize / 8;
        self.pending = Bits { value: value >> (count / 8 * 8), count: count % 8 };
    }
}
