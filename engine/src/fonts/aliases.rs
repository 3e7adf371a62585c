//! What stands in for the families that files often name.

use super::GenericFamily::{self, Monospace, SansSerif, Serif};

/// Families whose letters have the same widths, in lower case, with their kind.
#[rustfmt::skip]
const EQUIVALENTS: [(&[&str], GenericFamily); 8] = [
    (&["arial", "helvetica", "liberation sans", "arimo", "nimbus sans", "tex gyre heros", "freesans", "arialmt"], SansSerif),
    (&["times new roman", "times", "liberation serif", "tinos", "nimbus roman", "tex gyre termes", "freeserif", "times-roman", "timesnewromanpsmt"], Serif),
    (&["courier new", "courier", "liberation mono", "cousine", "nimbus mono ps", "tex gyre cursor", "freemono"], Monospace),
    (&["arial narrow", "helvetica narrow", "liberation sans narrow", "nimbus sans narrow"], SansSerif),
    (&["calibri", "carlito"], SansSerif),
    (&["cambria", "caladea"], Serif),
    (&["georgia", "gelasio"], Serif),
    (&["ui-sans-serif", "ui-rounded", "-apple-system", "blinkmacsystemfont"], SansSerif),
];

/// The generic family that a name in lower case is another word for.
pub(super) fn generic(name: &str) -> Option<GenericFamily> {
    match name {
        "serif" => Some(Serif),
        "sans-serif" | "sans" | "system-ui" => Some(SansSerif),
        "monospace" | "mono" => Some(Monospace),
        "cursive" => Some(GenericFamily::Cursive),
        "fantasy" => Some(GenericFamily::Fantasy),
        _ => None,
    }
}

/// The families that can take the place of one, best first.
pub(super) fn equivalents(name: &str) -> &'static [&'static str] {
    EQUIVALENTS.iter().find(|(names, _)| names.contains(&name)).map_or(&[], |(names, _)| names)
}

/// What kind of family it is, for when nothing in its list is found.
pub(crate) fn kind(name: &str) -> Option<GenericFamily> {
    let known = EQUIVALENTS.iter().find(|(names, _)| names.contains(&name));
    known.map(|(_, kind)| *kind).or((name == "ui-monospace").then_some(Monospace))
}
