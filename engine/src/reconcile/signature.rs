//! Hashes by which a node is recognized in the next frame. They only suggest pairs, which are then
//! compared in full, so no pixel depends on them.

use kurbo::Affine;

use crate::scene::Content;
use crate::{Node, Paint, Path};

/// What two nodes can have in common, from the surest sign that they are one thing. All take in the key.
#[derive(Clone, Copy, Debug)]
pub(super) enum Likeness {
    /// They have one key. With none, they look the same, and so does all that they hold.
    Identity,
    /// They look the same, but for their own transforms.
    Looks,
    /// Their transforms, and their paths or clips.
    Place,
    /// Their kind, and about how much they hold.
    Bulk,
    /// Both are shapes, or groups, or groups that clip.
    Kind,
}

impl Likeness {
    pub(super) const ALL: [Self; 5] =
        [Self::Identity, Self::Looks, Self::Place, Self::Bulk, Self::Kind];
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Signature {
    /// Tells shapes, groups and instances apart.
    sort: u8,
    has_key: bool,
    key: u64,
    kind: u64,
    outline: u64,
    looks: u64,
    transform: u64,
    /// How many nodes it stands for.
    pub(super) size: usize,
}

impl Signature {
    /// That of a group is complete once it has [taken in](Self::take_in) its children.
    pub(super) fn new(node: &Node, key: Option<u64>) -> Self {
        let clip = node.clip().map(|clip| &clip.path);
        let (has_key, key) = (key.is_some(), key.unwrap_or(0));
        let kind = mix(key, clip.is_some().into());
        let outline = node.path().or(clip).map_or(kind, |path| mix(kind, of_path(path)));
        let paints = node.fill().into_iter().chain(node.stroke().map(|(_, paint)| paint));
        let looks = paints.map(of_paint).fold(mix(outline, node.opacity().to_bits().into()), mix);
        let transform = of_transform(node.transform());
        let sort = match node.content {
            Content::Shape(_) => 0,
            Content::Group(_) => 1,
            Content::Instances(_) => 2,
        };
        Self { sort, has_key, key, kind, outline, looks, transform, size: 1 }
    }

    pub(super) fn take_in(&mut self, child: &Self) {
        self.looks = mix(mix(self.looks, child.looks), child.transform);
        self.size += child.size;
    }

    /// Nodes of different sorts never have the same.
    pub(super) fn get(&self, likeness: Likeness) -> u64 {
        let hash = match likeness {
            Likeness::Identity if self.has_key => self.key,
            Likeness::Identity => mix(self.looks, self.transform),
            Likeness::Looks => self.looks,
            Likeness::Place => mix(self.outline, self.transform),
            Likeness::Bulk => mix(self.kind, (self.size.ilog2() / 3).into()),
            Likeness::Kind => self.kind,
        };
        hash << 2 | u64::from(self.sort)
    }
}

fn mix(hash: u64, word: u64) -> u64 {
    /// 2^64 over the golden ratio.
    const SCATTER: u128 = 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(hash.rotate_left(1) ^ !word) * SCATTER;
    product as u64 ^ (product >> u64::BITS) as u64
}

fn of_numbers(numbers: impl IntoIterator<Item = f64>) -> u64 {
    numbers.into_iter().map(f64::to_bits).fold(0, mix)
}

fn of_transform(transform: Affine) -> u64 {
    of_numbers(transform.as_coeffs())
}

/// In constant time.
fn of_path(path: &Path) -> u64 {
    let hull = path.hull();
    of_numbers([hull.x0, hull.y0, hull.x1, hull.y1, path.length_bound()])
}

fn of_paint(paint: &Paint) -> u64 {
    match paint {
        Paint::Solid(color) => of_numbers(color.components.map(f64::from)),
        Paint::Image(paint) => paint.image.address() as u64,
        Paint::Gradient(_) | Paint::Pattern(_) => 0,
    }
}
