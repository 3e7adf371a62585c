//! Pairs a group's children with those that it had, in order.
//!
//! As in a patience diff, of the pairs that are alike in the surest way, the chain with the most nodes is
//! kept. The gaps in it are paired by the next way.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::signature::{Likeness, Signature};

/// A place among the old children, and one among the new.
pub(super) type Pair = (usize, usize);

/// Replaces `pairs`. Both of their places ascend.
pub(super) fn align(old: &[Signature], new: &[Signature], pairs: &mut Vec<Pair>) {
    pairs.clear();
    Aligner { old, new, pairs }.trimmed([0..old.len(), 0..new.len()], &Likeness::ALL);
}

struct Aligner<'a> {
    old: &'a [Signature],
    new: &'a [Signature],
    pairs: &'a mut Vec<Pair>,
}

impl Aligner<'_> {
    /// Pairs the ends of two stretches as far as they have the first of `likenesses`, and then what lies between.
    fn trimmed(&mut self, [old, new]: [Range<usize>; 2], likenesses: &[Likeness]) {
        let &[likeness, ..] = likenesses else { return };
        let is_alike = |&(a, b): &Pair| self.old[a].get(likeness) == self.new[b].get(likeness);
        let head = old.clone().zip(new.clone()).take_while(is_alike).count();
        let ends = old.clone().skip(head).rev().zip(new.clone().skip(head).rev());
        let tail = ends.take_while(is_alike).count();
        let middle = [&old, &new].map(|all| all.start + head..all.end - tail);
        self.pairs.extend(old.clone().zip(new.clone()).take(head));
        self.chained(middle, likenesses);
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
            places.entry(self.old[at].get(*likeness)).or_default().push(at);
        }
        let partner = |at: usize| Some((places.get_mut(&self.new[at].get(*likeness))?.pop()?, at));
        let found: Vec<_> = new.clone().filter_map(partner).collect();
        for (a, b) in heaviest_chain(&found, |(_, at)| self.new[at].size) {
            self.trimmed([old.start..a, new.start..b], rest);
            self.pairs.push((a, b));
            (old.start, new.start) = (a + 1, b + 1);
        }
        self.trimmed([old, new], rest);
    }
}

/// Those of `pairs` whose old places ascend, and that weigh the most together.
fn heaviest_chain(pairs: &[Pair], weight_of: impl Fn(Pair) -> usize) -> Vec<Pair> {
    // By the old place that it ends at, the weight and the last pair of each chain that outweighs all which end earlier.
    let mut ends = BTreeMap::<usize, (usize, usize)>::new();
    let mut before = Vec::with_capacity(pairs.len());
    for (index, &pair @ (old, _)) in pairs.iter().enumerate() {
        let earlier = ends.range(..old).next_back().map(|(_, &chain)| chain);
        let weight = earlier.map_or(0, |(weight, _)| weight) + weight_of(pair);
        before.push(earlier.map(|(_, last)| last));
        while let Some((&end, _)) = ends.range(old..).next().filter(|(_, chain)| chain.0 <= weight)
        {
            ends.remove(&end);
        }
        ends.insert(old, (weight, index));
    }
    let last = ends.last_key_value().map(|(_, &(_, last))| last);
    let mut chain = Vec::from_iter(
        std::iter::successors(last, |&index| before[index]).map(|index| pairs[index]),
    );
    chain.reverse();
    chain
}
