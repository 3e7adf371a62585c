//! A document whose CSS is applied, and which can be taken to any moment of its animations.

use roxmltree::Document;

use crate::budget::Error;
use crate::cascade::{Copies, Tree};
use crate::host::{Host, Options};
use crate::play::{Changes, Moment, Player, Role};
use crate::sheet::Rules;
use crate::style::Environment;
use crate::styled::{KnownBoxes, Styled};
use crate::time::{self, Cycle, Micros};

/// A document with the style of each element. At first no animation applies to it.
///
/// Each call that takes options must get the same ones, and has their limit on work to itself.
pub struct Cascaded<'a> {
    document: &'a Document<'a>,
    rules: Rules,
    tree: Tree<'a>,
    boxes: KnownBoxes,
    /// None if nothing is animated, or animations are not played.
    player: Option<Player>,
}

impl<'a> Cascaded<'a> {
    /// Reads the style sheets of a document, and applies them.
    pub fn new(
        document: &'a Document<'a>,
        options: &Options<'_>,
        host: &dyn Host,
    ) -> Result<Self, Error> {
        let environment = &Environment::new(document.root_element(), options, host);
        let rules = Rules::of(document, environment)?;
        let mut tree = Tree::new(document, &rules, Copies::WhereStylesDiffer, environment)?;
        let timeline_of = |tree: &Tree<'_>| {
            time::timeline(&Styled::new(tree, &KnownBoxes::default(), environment), &rules)
        };
        let mut player = None;
        if options.plays {
            let mut timeline = timeline_of(&tree)?;
            if tree.has_uses() && timeline.tracks.iter().any(|track| track.restyles(&tree)) {
                tree = Tree::new(document, &rules, Copies::WhereStylesMayDiffer, environment)?;
                timeline = timeline_of(&tree)?;
            }
            if !timeline.tracks.is_empty() {
                player = Some(Player::new(&tree, timeline, options.plays_whole));
            }
        }
        Ok(Self { document, rules, tree, boxes: KnownBoxes::default(), player })
    }

    /// Passes its elements, as they are now, to `read`.
    pub fn read<T>(
        &self,
        options: &Options<'_>,
        host: &dyn Host,
        read: impl FnOnce(&Styled<'_>) -> T,
    ) -> T {
        let environment = &Environment::new(self.document.root_element(), options, host);
        read(&Styled::new(&self.tree, &self.boxes, environment))
    }

    /// How long its animations last, if it plays any.
    pub fn cycle(&self) -> Option<Cycle> {
        self.player.as_ref().map(|player| player.timeline.cycle())
    }

    /// The latest time that a seek can go to.
    pub fn horizon(&self) -> Micros {
        self.player.as_ref().map_or(0, |player| player.timeline.horizon())
    }

    /// By the number of each element, what a seek does about it. Empty if nothing is played.
    pub fn roles(&self) -> &[Option<Role>] {
        self.player.as_ref().map_or(&[], Player::roles)
    }

    /// Applies the animations at `time`. `shown` is what the caller has built, and the changes are those
    /// since then.
    pub fn seek(
        &mut self,
        time: Micros,
        shown: &Moment,
        options: &Options<'_>,
        host: &dyn Host,
    ) -> Result<Changes, Error> {
        let Some(player) = &mut self.player else { return Ok(Changes::default()) };
        let environment = &Environment::new(self.document.root_element(), options, host);
        let changes = player.seek(time, shown, &mut self.tree, &self.rules, environment);
        self.boxes.forget(|item| changes.as_ref().map_or(true, |it| it.touches(item)));
        changes
    }
}
