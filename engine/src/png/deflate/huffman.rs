//! Prefix codes that fit the counts of their symbols.

use super::bits::Bits;

/// The format allows no longer code.
const LONGEST: usize = 15;

/// The canonical code (RFC 1951, 3.2.2) for symbols with these counts, with no word longer than
/// `longest`. It is always complete, as some decoders demand, so it has at least two words.
pub(super) fn code<const N: usize>(counts: &[u32; N], longest: u32) -> [Bits; N] {
    let mut used: Vec<(u32, u16)> =
        counts.iter().copied().zip(0..).filter(|&(count, _)| count > 0).collect();
    let spare = (0..2).filter(|&symbol| counts[usize::from(symbol)] == 0);
    used.extend(spare.map(|symbol| (0, symbol)).take(2_usize.saturating_sub(used.len())));
    used.sort_unstable();

    let words = words_of_each_length(&used, longest as usize);
    let longest_first = (1..=LONGEST).rev().flat_map(|it| std::iter::repeat_n(it, words[it]));
    let mut code = [Bits::default(); N];
    for (&(_, symbol), length) in used.iter().zip(longest_first) {
        code[usize::from(symbol)].count = length as u32;
    }
    let mut next = [0_u16; LONGEST + 1];
    for length in 1..LONGEST {
        next[length + 1] = (next[length] + words[length] as u16).wrapping_mul(2);
    }
    for word in code.iter_mut().filter(|word| word.count > 0) {
        let next = &mut next[word.count as usize];
        // Unlike all else in the format, a word goes highest bit first.
        word.value = (next.reverse_bits() >> (u16::BITS - word.count)).into();
        *next += 1;
    }
    code
}

/// How many words each length has, for two or more symbols in order of their counts.
fn words_of_each_length(symbols: &[(u32, u16)], longest: usize) -> [usize; LONGEST + 1] {
    // Huffman's merges come in order of weight too, so the lightest node heads one of two queues.
    let leaves = symbols.len();
    let mut weights: Vec<u64> = symbols.iter().map(|&(count, _)| count.into()).collect();
    let mut parents = vec![0; 2 * leaves - 1];
    let (mut leaf, mut merged) = (0, leaves);
    for parent in leaves..parents.len() {
        let mut weight = 0;
        for _ in 0..2 {
            let is_leaf = leaf < leaves && (merged == parent || weights[leaf] <= weights[merged]);
            let child = if is_leaf { &mut leaf } else { &mut merged };
            (parents[*child], weight) = (parent, weight + weights[*child]);
            *child += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; parents.len()];
    for node in (0..parents.len() - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }

    let mut words = [0; LONGEST + 1];
    depths[..leaves].iter().for_each(|&depth| words[depth.min(longest)] += 1);
    // Cutting words short overfills the tree. Each longest word too many goes beside the deepest
    // shorter one, and both are then a level below where that was.
    let filled: usize = (1..=longest).map(|length| words[length] << (longest - length)).sum();
    for _ in 1 << longest..filled {
        let length = (1..longest).rfind(|&length| words[length] > 0).expect("the symbols fit");
        words[longest] -= 1;
        words[length] -= 1;
        words[length + 1] += 2;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks that the words fill the tree and none starts another. Returns the bits of the message.
    fn checked_size<const N: usize>(counts: &[u32; N], longest: u32) -> u64 {
        let code = code(counts, longest);
        let mut leaves = vec![0; 1 << longest];
        for (word, &count) in code.iter().zip(counts) {
            assert!(word.count <= longest && (word.count > 0 || count == 0));
            if word.count > 0 {
                leaves[word.value as usize..]
                    .iter_mut()
                    .step_by(1 << word.count)
                    .for_each(|it| *it += 1);
            }
        }
        assert!(leaves.iter().all(|&words| words == 1), "{counts:?}");
        code.iter().zip(counts).map(|(word, &count)| u64::from(word.count * count)).sum()
    }

    #[test]
    fn code_is_as_short_as_repeated_merging_makes_it() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let counts: [u32; 30] = std::array::from_fn(|_| rng.u32(1..100));
            let (mut weights, mut least) = (counts.map(u64::from).to_vec(), 0);
            while weights.len() > 1 {
                weights.sort_unstable_by(|a, b| b.cmp(a));
                let merged = weights.split_off(weights.len() - 2).iter().sum();
                weights.push(merged);
                least += merged;
            }
            assert_eq!(checked_size(&counts, 15), least);
        }
    }

    #[test]
    fn skewed_counts_keep_within_the_longest_word() {
        let doubling: [u32; 19] = std::array::from_fn(|symbol| 1 << symbol);
        assert!(checked_size(&doubling, 7) > checked_size(&doubling, 15));
        let mut rng = fastrand::Rng::with_seed(2);
        for longest in 9..=15 {
            checked_size::<286>(&std::array::from_fn(|_| (1 << rng.u32(..24)) / 4), longest);
        }
    }

    #[test]
    fn fewer_than_two_symbols_get_a_complete_code() {
        for (counts, size) in [([0, 0, 0], 0), ([5, 0, 0], 5), ([0, 5, 0], 5), ([0, 0, 5], 5)] {
            assert_eq!(checked_size(&counts, 7), size);
        }
    }
}
