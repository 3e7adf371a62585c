//! Pairs a group's children with those that it had, in order.
//!
//! As in a patience diff, the longest chain of pairs that are alike in the surest way is kept, and the
//! gaps in it are paired by the next.

use std::collections::HashMap;
use std::ops::Range;

use super::signature::{Likeness, Signature};

/// A place among the old children, and one among the new.
pub(super) type Pair = (usize, usize);

/// Replaces `pairs`. Both of their places ascend.
pub(super) fn align(old: &[Signature], new: &[Signature], pairs: &mut Vec<Pair>) {
    pairs.clear();
    Aligner { old, new, pairs }.trimmed(
        [0..old.len(), 0..new.len()],
        Likeness::Everything,
        &Likeness::ALL,
    );
}

struct Aligner<'a> {
    old: &'a [Signature],
    new: &'a [Signature],
    pairs: &'a mut Vec<Pair>,
}

impl Aligner<'_> {
    /// Pairs the ends of two stretches as far as they have `likeness`, and what lies between by `rest`.
    fn trimmed(&mut self, [old, new]: [Range<usize>; 2], likeness: Likeness, rest: &[Likeness]) {
        let is_alike = |&(a, b): &Pair| {
            self.old[a].get(likeness).is_some_and(|hash| self.new[b].get(likeness) == Some(hash))
        };
        let head = old.clone().zip(new.clone()).take_while(is_alike).count();
        let ends = old.clone().skip(head).rev().zip(new.clone().skip(head).rev());
        let tail = ends.take_while(is_alike).count();
        let middle = [&old, &new].map(|all| all.start + head..all.end - tail);
        self.pairs.extend(old.clone().zip(new.clone()).take(head));
        self.chained(middle, rest);
        self.pairs.extend((old.end - tail..old.end).zip(new.end - tail..new.end));
    }

    /// Pairs two stretches by the first of `likenesses`, and the gaps by the others.
    fn chained(&mut self, [mut old, mut new]: [Range<usize>; 2], likenesses: &[Likeness]) {
        let [likeness, rest @ ..] = likenesses else { return };
        if old.is_empty() || new.is_empty() {
            return;
        }
        let mut places = HashMap::<u64, Vec<usize>>::new();
        for at in old.clone().rev() {
            self.old[at]
                .get(*likeness)
                .into_iter()
                .for_each(|hash| places.entry(hash).or_default().push(at));
        }
        let partner = |at: usize| Some((places.get_mut(&self.new[at].get(*likeness)?)?.pop()?, at));
        let found: Vec<_> = new.clone().filter_map(partner).collect();
        for (a, b) in longest_chain(&found) {
            self.gap([old.start..a, new.start..b], rest);
            self.pairs.push((a, b));
            (old.start, new.start) = (a + 1, b + 1);
        }
        self.gap([old, new], rest);
    }

    fn gap(&mut self, stretches: [Range<usize>; 2], likenesses: &[Likeness]) {
        if let [likeness, ..] = likenesses {
            self.trimmed(stretches, *likeness, likenesses);
        }
    }
}

/// The most of `pairs` whose old places ascend.
fn longest_chain(pairs: &[Pair]) -> Vec<Pair> {
    // For each length, the chain that ends earliest; and for each pair, the one before it in its chain.
    let (mut ends, mut before) = (Vec::<usize>::new(), Vec::with_capacity(pairs.len()));
    for (index, &(old, _)) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].0 < old);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let chain = std::iter::successors(ends.last().copied(), |&index| before[index]);
    let mut chain: Vec<_> = chain.map(|index| pairs[index]).collect();
    chain.reverse();
    chain
}
