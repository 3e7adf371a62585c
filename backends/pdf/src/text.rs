//! Glyphs as text that can be selected.

use pdf_writer::types::TextRenderingMode;
use pdf_writer::{Name, Str, TextStr};
use runslice::kurbo::{Affine, Point};
use runslice::{Color, Error, NodeId, PathText, PlacedGlyph};

use crate::builder::{Builder, Compositing, Context};
use crate::file::matrix;
use crate::fonts::Code;
use crate::stream::{Kind, Stream};

/// A glyph whose origin lies nearer than this to a line's baseline is on it, in ems.
const OFF_BASELINE: f64 = 1e-4;

/// Glyphs of one font that are shown from one origin.
struct Line {
    font: pdf_writer::Ref,
    /// From its ems to the path's coordinates.
    transform: Affine,
    /// Each one's code, and how far the pen moves back before it, in thousandths of an em.
    glyphs: Vec<(Code, f32)>,
    pen: f64,
}

impl Builder<'_> {
    pub(crate) fn text(
        &mut self,
        text: &PathText<'_>,
        color: Color,
        to_stream: Affine,
        stream: &mut Stream,
    ) {
        stream.set_fill(color);
        self.glyphs(text, to_stream, stream);
    }

    /// Text that paints nothing, over the paths or the pixels that show it.
    pub(crate) fn unseen_text(
        &mut self,
        text: &PathText<'_>,
        to_stream: Affine,
        stream: &mut Stream,
    ) {
        stream.content.save_state().set_text_rendering_mode(TextRenderingMode::Invisible);
        // A font of outlines heeds no mode.
        self.set_compositing(Compositing::faded(0.0), stream);
        self.glyphs(text, to_stream, stream);
        stream.content.restore_state();
    }

    /// The same for all the text in a node. `context` is that of its own coordinates.
    #[inline(never)]
    pub(crate) fn unseen_text_in(
        &mut self,
        id: NodeId,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let mut pending = vec![(id, self.to_stream(context.sight))];
        while let Some((id, to_stream)) = pending.pop() {
            let node = context.scene.node(id)?;
            if let Some(text) = node.path().and_then(|path| path.text()) {
                self.unseen_text(&text, to_stream, stream);
            }
            for child in node.children().rev() {
                let own = context.scene.node(child)?;
                pending.extend(own.is_visible().then(|| (child, to_stream * own.transform())));
            }
        }
        Ok(())
    }

    fn glyphs(&mut self, text: &PathText<'_>, to_stream: Affine, stream: &mut Stream) {
        stream.content.begin_text();
        let mut line = None;
        let has_words = !text.words.is_empty();
        // A reader would take each glyph of a bent text for a line of its own.
        let is_bent = has_words
            && text.glyphs.windows(2).any(|pair| !run_alike(pair[0].transform, pair[1].transform));
        if is_bent {
            spell(text.words, stream);
        }
        for cluster in text.glyphs.chunk_by(|a, b| has_words && a.bytes == b.bytes) {
            let words = &text.words[cluster[0].bytes.clone()];
            let codes = cluster.iter().enumerate().map(|(index, glyph)| {
                self.fonts.code(
                    glyph,
                    has_words.then_some(if index == 0 { words } else { "" }),
                    &mut self.file,
                )
            });
            let codes = Vec::from_iter(codes);
            // A font gives each glyph one meaning, which is not that of every cluster.
            let is_spelt = !is_bent
                && (cluster.len() > 1 || (has_words && self.fonts.meaning(codes[0]) != words));
            if is_spelt {
                show(line.take(), to_stream, stream);
                spell(words, stream);
            }
            for (glyph, code) in cluster.iter().zip(codes) {
                if !line.as_mut().is_some_and(|line: &mut Line| line.take_in(glyph, code)) {
                    show(line.replace(Line::new(glyph, code)), to_stream, stream);
                }
            }
            if is_spelt {
                show(line.take(), to_stream, stream);
                stream.content.end_marked_content();
            }
        }
        show(line, to_stream, stream);
        if is_bent {
            stream.content.end_marked_content();
        }
        stream.content.end_text();
    }
}

impl Line {
    fn new(glyph: &PlacedGlyph<'_>, code: Code) -> Self {
        Self {
            font: code.font,
            transform: glyph.transform,
            glyphs: vec![(code, 0.0)],
            pen: code.advance,
        }
    }

    /// Returns whether the glyph goes on with it.
    fn take_in(&mut self, glyph: &PlacedGlyph<'_>, code: Code) -> bool {
        let origin = self.transform.inverse() * (glyph.transform * Point::ZERO);
        let is_alike = self.transform.as_coeffs()[..4] == glyph.transform.as_coeffs()[..4];
        let goes_on = code.font == self.font && is_alike && origin.y.abs() < OFF_BASELINE;
        if goes_on {
            let back = (1000.0 * (self.pen - origin.x)).round();
            self.glyphs.push((code, back as f32));
            self.pen += code.advance - back / 1000.0;
        }
        goes_on
    }
}

fn run_alike(a: Affine, b: Affine) -> bool {
    let ([ax, ay, ..], [bx, by, ..]) = (a.as_coeffs(), b.as_coeffs());
    (ax * by - ay * bx).abs() <= 1e-6 * (ax * bx + ay * by)
}

/// Starts a span whose glyphs stand for `words`.
fn spell(words: &str, stream: &mut Stream) {
    stream
        .content
        .begin_marked_content_with_properties(Name(b"Span"))
        .properties()
        .actual_text(TextStr(words));
}

fn show(line: Option<Line>, to_stream: Affine, stream: &mut Stream) {
    let Some(line) = line else { return };
    let name = stream.name(Kind::Font, line.font);
    let transform = to_stream * line.transform * Affine::FLIP_Y;
    // Readers take the size of text from that of its font.
    let [_, _, c, d, ..] = transform.as_coeffs();
    let size = crate::file::real(c.hypot(d)).max(1e-6);
    stream.content.set_font(Name(name.as_bytes()), size);
    stream.content.set_text_matrix(matrix(transform.pre_scale(1.0 / f64::from(size))));
    let mut shown = stream.content.show_positioned();
    let mut items = shown.items();
    for word in line.glyphs.chunk_by(|_, &(_, back)| back == 0.0) {
        if word[0].1 != 0.0 {
            items.adjust(word[0].1);
        }
        items.show(Str(&Vec::from_iter(word.iter().flat_map(|(code, _)| code.bytes()))));
    }
}
