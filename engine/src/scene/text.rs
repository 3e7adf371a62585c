//! Groups that are texts, and draw their own children.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use kurbo::{Point, Rect};

use super::assign::agree;
use super::{Edit, Node, NodeId, Scene};
use crate::{Align, Error, Paint, Stroke};

/// What an imported text says, and how it is set. See [`Node::text`].
///
/// Where its parts differ, the font is that of its first letter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlacedText {
    /// Its characters, with a `\n` between its lines.
    pub words: String,
    /// The families that it asks for, in order of preference.
    pub families: Vec<String>,
    /// Units to the em.
    pub size: f64,
    /// 400 is regular, and 700 bold.
    pub weight: u16,
    /// Whether it is italic or oblique.
    pub is_italic: bool,
    /// The point that its first line is aligned at, in its node's coordinates. On a path, x counts along that.
    pub anchor: Point,
    /// Which part of each line lies at its anchor.
    pub align: Align,
    /// The box around its lines, in its node's coordinates. None if it has no words.
    pub bounds: Option<Rect>,
    /// The distance between its last two lines, at which further ones would follow.
    pub line_height: f64,
}

#[derive(Clone)]
pub(crate) enum TextChange<'a> {
    Words(&'a str),
    Fill(Option<Paint>),
    Stroke(Option<(Stroke, Paint)>),
    StrokePaint(Paint),
}

impl TextChange<'_> {
    /// Whether it keeps the words, and paints each glyph alike wherever that lies.
    pub(crate) fn is_of_colors(&self) -> bool {
        match self {
            Self::Words(_) => false,
            Self::Fill(None) | Self::Stroke(None) => true,
            Self::Fill(Some(paint)) | Self::Stroke(Some((_, paint))) | Self::StrokePaint(paint) => {
                paint.as_color().is_some()
            }
        }
    }
}

/// What a text is made from.
pub(crate) trait TextSource: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn describe(&self) -> PlacedText;

    /// Gives `group`, which is the text, the children and the source that go with a change.
    fn apply(&self, change: TextChange<'_>, scene: &mut Scene, group: NodeId) -> Result<(), Error>;
}

impl Node {
    /// The words, font and place of a text that was imported from SVG. Such a node is a group, whose
    /// children are the shapes of its glyphs.
    pub fn text(&self) -> Option<PlacedText> {
        Some(self.as_group()?.text.as_ref()?.describe())
    }
}

impl Edit<'_> {
    /// Replaces the words of an imported text, which keeps its place, alignment, font and paints.
    ///
    /// Each line of `words` is set as the same line was before, in the style of that line's first letter.
    /// Further lines follow below. The text's clip, mask and filters stay as they are.
    ///
    /// ```
    /// use runslice::svg::{Document, Options};
    ///
    /// # let font_file = epaint_default_fonts::UBUNTU_LIGHT;
    /// let card = br#"<svg width="200" height="40"><text id="name" x="100" y="25" text-anchor="middle">Name</text></svg>"#;
    /// let mut options = Options::default();
    /// options.fonts = options.fonts.bytes(font_file);
    /// let mut scene = Document::parse(card, &options)?.scene;
    ///
    /// let name = scene.find("name").expect("the file has this id");
    /// scene.edit(name)?.set_words("Ada Lovelace")?;
    /// assert_eq!(scene.node(name)?.text().unwrap().words, "Ada Lovelace");
    /// # Ok::<(), runslice::Error>(())
    /// ```
    pub fn set_words(&mut self, words: &str) -> Result<&mut Self, Error> {
        self.change_text(TextChange::Words(words))
    }

    pub(super) fn is_text(&self) -> bool {
        self.scene.nodes[self.id].as_group().is_some_and(|group| group.text.is_some())
    }

    pub(super) fn change_text(&mut self, change: TextChange<'_>) -> Result<&mut Self, Error> {
        let source = self.scene.nodes[self.id].as_group().and_then(|group| group.text.clone());
        source.ok_or(Error::NotAText)?.apply(change, self.scene, self.id)?;
        Ok(self)
    }
}

impl Scene {
    /// Notes what the children of a group are made from.
    pub(crate) fn set_text_source(&mut self, group: NodeId, source: Option<Arc<dyn TextSource>>) {
        let own = self.children_mut(group).text.as_ref();
        if !agree(own, source.as_ref(), Arc::ptr_eq) {
            self.record_look(group);
            self.children_mut(group).text = source;
        }
    }
}
