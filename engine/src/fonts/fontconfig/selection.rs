//! The fonts that `selectfont` elements reject, by their files or their families.

use fontdb::{FaceInfo, Source};
use roxmltree::Node;

use super::{children, folded};

#[derive(Default)]
pub(super) struct Selection {
    accepted: Choice,
    rejected: Choice,
}

#[derive(Default)]
struct Choice {
    globs: Vec<String>,
    /// Folded.
    families: Vec<String>,
}

impl Selection {
    pub(super) fn add(&mut self, element: Node<'_, '_>) {
        children(element, "acceptfont").for_each(|choice| self.accepted.add(choice));
        children(element, "rejectfont").for_each(|choice| self.rejected.add(choice));
    }

    pub(super) fn accepts(&self, face: &FaceInfo) -> bool {
        let passes = |has: fn(&Choice, &FaceInfo) -> bool| {
            !has(&self.rejected, face) || has(&self.accepted, face)
        };
        passes(Choice::has_file) && passes(Choice::has_family)
    }
}

impl Choice {
    /// A pattern that asks for anything but a family is passed over.
    fn add(&mut self, element: Node<'_, '_>) {
        self.globs.extend(children(element, "glob").filter_map(|it| it.text()).map(str::to_owned));
        for pattern in children(element, "pattern") {
            if let [only] = Vec::from_iter(children(pattern, "patelt"))[..]
                && only.attribute("name") == Some("family")
            {
                self.families
                    .extend(children(only, "string").filter_map(|it| it.text()).map(folded));
            }
        }
    }

    fn has_file(&self, face: &FaceInfo) -> bool {
        let Source::File(path) = &face.source else { return false };
        self.globs.iter().any(|glob| is_match(glob.as_bytes(), path.as_os_str().as_encoded_bytes()))
    }

    fn has_family(&self, face: &FaceInfo) -> bool {
        !self.families.is_empty()
            && face.families.iter().any(|(name, _)| self.families.contains(&folded(name)))
    }
}

/// `*` stands for any bytes, slashes too, and `?` for one.
fn is_match(glob: &[u8], text: &[u8]) -> bool {
    match (glob, text) {
        ([], _) => text.is_empty(),
        ([b'*', glob @ ..], _) => (0..=text.len()).any(|skipped| is_match(glob, &text[skipped..])),
        ([wanted, glob @ ..], [first, text @ ..]) => {
            (wanted == first || *wanted == b'?') && is_match(glob, text)
        }
        (_, []) => false,
    }
}
