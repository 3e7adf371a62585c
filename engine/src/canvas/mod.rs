//! Drawing in immediate mode: each frame's calls are compared with the last one's, and become edits.
//!
//! ```text
//! calls ─frame─▶ nodes ─signature─▶ hashes ─align─▶ pairs ─reconcile─▶ edits
//! ```

mod align;
mod frame;
mod reconcile;
mod signature;

pub use self::frame::{Canvas, Frame};
