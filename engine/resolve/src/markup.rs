//! Writing XML.

use std::fmt::{Display, Write};

use kurbo::Affine;

#[derive(Debug, Default)]
pub(crate) struct Markup(pub(crate) String);

/// Escapes what is written to it.
struct Escaper<'a>(&'a mut String);

impl Write for Escaper<'_> {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        let mut done = 0;
        for (at, byte) in text.bytes().enumerate() {
            let escape = match byte {
                b'&' => "&amp;",
                b'<' => "&lt;",
                b'>' => "&gt;",
                b'"' => "&quot;",
                // CSS can escape characters that XML does not allow.
                ..b' ' => " ",
                _ => continue,
            };
            self.0.extend([&text[done..at], escape]);
            done = at + 1;
        }
        self.0.push_str(&text[done..]);
        Ok(())
    }
}

impl Markup {
    /// Begins a start tag, which [`enter`](Self::enter) or [`end`](Self::end) finishes.
    pub(crate) fn start(&mut self, name: &str) -> &mut Self {
        self.0.extend(["<", name]);
        self
    }

    pub(crate) fn attribute(&mut self, name: &str, value: impl Display) -> &mut Self {
        self.0.extend([" ", name, "=\""]);
        self.text(value).0.push('"');
        self
    }

    pub(crate) fn transform(&mut self, name: &str, transform: Affine) -> &mut Self {
        let [a, b, c, d, e, f] = transform.as_coeffs();
        self.attribute(name, format_args!("matrix({a:?} {b:?} {c:?} {d:?} {e:?} {f:?})"))
    }

    pub(crate) fn enter(&mut self) -> &mut Self {
        self.0.push('>');
        self
    }

    /// Finishes an element that has no content.
    pub(crate) fn end(&mut self) {
        self.0.push_str("/>");
    }

    pub(crate) fn text(&mut self, text: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        _ = write!(Escaper(&mut self.0), "{text}");
        self
    }

    pub(crate) fn leave(&mut self, name: &str) {
        self.0.extend(["</", name, ">"]);
    }
}
