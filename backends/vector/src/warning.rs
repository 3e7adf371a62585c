//! What a writer tells of the parts that it could not write as they are.

use std::fmt;

/// Something that the file does not hold as the scene has it. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What became of it.
    pub kind: WarningKind,
    /// What it is. It quotes nothing from the scene.
    pub message: String,
    /// How often it applies.
    pub count: usize,
}

/// What became of the subject of a [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// It looks as it should, but is stored as pixels.
    Pixels,
    /// It is stored in another form, or in part.
    Changed,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            1 => f.write_str(&self.message),
            count => write!(f, "{} ({count} times)", self.message),
        }
    }
}
