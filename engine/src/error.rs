//! What can go wrong.

use std::fmt;
use std::panic::Location;

use crate::Limit;

/// Why a call failed. A call that fails leaves the scene as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The handle's node was removed, or belongs to another scene.
    #[error("the handle's node is not in this scene")]
    StaleHandle,
    /// Only groups have children.
    #[error("the node is not a group, and only groups have children")]
    NotAGroup,
    /// Only shapes have a path and paints.
    #[error("the node is not a shape, and only shapes have a path and paints")]
    NotAShape,
    /// The root stays where it is, and no node can be moved into itself.
    #[error("the root cannot be moved or removed, nor a node moved into itself")]
    InvalidMove,
    /// A number is NaN, infinite or out of range.
    #[error("{}{what} is {value}, and must be {expected}", .call.map(|call| format!("{call}: ")).unwrap_or_default())]
    #[non_exhaustive]
    InvalidNumber {
        /// Which number it is.
        what: &'static str,
        /// What was given.
        value: f64,
        /// What would do.
        expected: &'static str,
        /// In a [`Frame`](crate::Frame), the first call that had such a number.
        call: Option<FrameCall>,
    },
    /// A buffer does not match the size given for it.
    #[error("{message}")]
    #[non_exhaustive]
    InvalidBuffer {
        /// What does not match.
        message: String,
    },
    /// The work or the input is larger than allowed.
    #[error("past the limit of {allowed} {unit}")]
    #[non_exhaustive]
    Limit {
        /// Which limit it is.
        limit: Limit,
        /// Its value.
        allowed: u64,
        /// What that value counts, in words that name the cause.
        unit: &'static str,
    },
    /// The render's [`CancelToken`](crate::CancelToken) was set.
    #[error("the render was cancelled")]
    Cancelled,
    /// An SVG, image or font could not be read.
    #[error("{}{message}", .position.map(|(line, column)| format!("line {line}, column {column}: ")).unwrap_or_default())]
    #[non_exhaustive]
    Malformed {
        /// The cause, free of control characters.
        message: String,
        /// The line and the column in the file as saved, both counted from 1.
        position: Option<(u32, u32)>,
    },
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Only a text that was imported has words.
    #[error("the node is not an imported text, and only those have words")]
    NotAText,
    /// Only a node of [`Instances`](crate::Instances) has copies.
    #[error("the node is not one of instances, and only those have copies")]
    NotInstances,
    /// The checkpoint was forgotten, or belongs to another scene.
    #[error("the checkpoint is not in this scene's history")]
    StaleCheckpoint,
    /// A boolean operation could not tell how its paths' edges cross.
    #[error("the paths' edges are too tangled to combine")]
    Tangled,
}

/// One call that drew or pushed something in a [`Frame`](crate::Frame).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameCall {
    /// Its place among those calls, from 1.
    pub number: u32,
    /// Where it stands in your source.
    pub location: &'static Location<'static>,
}

impl fmt::Display for FrameCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "call {} of the frame, at {}", self.number, self.location)
    }
}

impl Error {
    pub(crate) fn invalid_buffer(message: String) -> Self {
        Self::InvalidBuffer { message }
    }

    #[cfg(any(feature = "images", feature = "text"))]
    pub(crate) fn malformed(message: impl fmt::Display) -> Self {
        Self::Malformed { message: printable(&message.to_string()), position: None }
    }
}

/// `text` with its control characters replaced, so that a file cannot steer a terminal.
#[cfg(any(feature = "images", feature = "text"))]
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

pub(crate) fn require(
    holds: bool,
    what: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::InvalidNumber { what, value, expected, call: None }) }
}

pub(crate) fn require_finite(
    what: &'static str,
    values: impl IntoIterator<Item = f64>,
) -> Result<(), Error> {
    values.into_iter().try_for_each(|value| require(value.is_finite(), what, value, "finite"))
}

pub(crate) fn require_length(what: &'static str, value: f64) -> Result<(), Error> {
    require(value.is_finite() && value >= 0.0, what, value, "finite and not negative")
}
