//! What is known while one file is read.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;
use std::sync::Arc;

use crate::import::usage::Usage;
use crate::import::warnings::{WarningKind, Warnings, quoted};
use crate::lottie::container::Container;
use crate::lottie::json::Object;
use crate::lottie::model::{Activity, Composition, Typeface};
use crate::lottie::options::Options;
use crate::{Error, Image, Limit, Mix};

/// Before this version colours run to 255.
const FIRST_WITH_UNIT_COLORS: [u32; 3] = [4, 1, 9];
/// Precompositions, groups and repeaters may lie this deep in one another.
const MOST_DEPTH: u32 = 128;

/// What a part takes once its precompositions and repeaters are expanded.
#[derive(Clone, Copy, Default)]
pub(super) struct Bulk {
    pub(super) nodes: u64,
    pub(super) depth: u32,
    pub(super) blends: bool,
}

impl Bulk {
    pub(super) const NODE: Self = Self { nodes: 1, depth: 0, blends: false };

    pub(super) fn beside(self, other: Self) -> Self {
        Self {
            nodes: self.nodes.saturating_add(other.nodes),
            depth: self.depth.max(other.depth),
            blends: self.blends || other.blends,
        }
    }

    pub(super) fn mixed(self, mix: Mix) -> Self {
        Self { blends: self.blends || mix != Mix::Normal, ..self }
    }

    /// So many groups that each hold this.
    pub(super) fn wrapped(self, copies: u64) -> Result<Self, Error> {
        check_depth(self.depth + 1)?;
        Ok(Self {
            nodes: self.nodes.saturating_add(1).saturating_mul(copies),
            depth: self.depth + 1,
            ..self
        })
    }
}

pub(super) fn check_depth(depth: u32) -> Result<(), Error> {
    match depth {
        ..=MOST_DEPTH => Ok(()),
        _ => Err(Limit::Depth
            .passed(MOST_DEPTH.into(), "precompositions, groups and repeaters in one another")),
    }
}

#[derive(Clone)]
pub(super) struct Composed {
    pub(super) content: Arc<Composition>,
    pub(super) bulk: Bulk,
}

pub(super) struct Reader<'a> {
    pub(super) root: Object<'a>,
    pub(super) frame_rate: f64,
    /// The value of a full channel in a fill or a stroke.
    pub(super) full_channel: f64,
    pub(super) container: Container<'a>,
    #[cfg_attr(not(feature = "text"), expect(dead_code))]
    pub(super) options: &'a Options,
    pub(super) usage: &'a Usage<'a>,
    warnings: &'a Warnings,
    pub(super) assets: HashMap<Cow<'a, str>, Object<'a>>,
    pub(super) slots: HashMap<&'a str, Object<'a>>,
    /// None while it is being read.
    pub(super) compositions: HashMap<Cow<'a, str>, Option<Composed>>,
    /// By the [place](crate::lottie::json::Value::place) of its asset or slot, or why it cannot be read.
    pub(super) images: HashMap<usize, Result<Image, String>>,
    pub(super) typefaces: Option<Typefaces<'a>>,
    /// How many precompositions are being read.
    pub(super) nesting: u32,
    /// The name of the one that is being read.
    pub(super) layer: Cow<'a, str>,
    /// The stretches of frames in which that layer's properties change, as far as it has been read.
    pub(super) changes: Vec<[f64; 2]>,
}

/// The first stands in for any that is not listed.
pub(super) struct Typefaces<'a> {
    pub(super) by_name: HashMap<Cow<'a, str>, Arc<Typeface>>,
    pub(super) first: Arc<Typeface>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        root: Object<'a>,
        frame_rate: f64,
        container: Container<'a>,
        options: &'a Options,
        usage: &'a Usage<'a>,
        warnings: &'a Warnings,
    ) -> Result<Self, Error> {
        let version = root.name("v").split('.').map(str::parse).collect::<Result<Vec<u32>, _>>();
        let is_old = version.is_ok_and(|it| it.len() == 3 && it[..] < FIRST_WITH_UNIT_COLORS[..]);
        // Of two with one id, the first counts.
        let assets =
            root.objects("assets")?.into_iter().rev().map(|asset| (asset.name("id"), asset));
        let slots =
            root.get("slots").and_then(|it| it.as_object()).into_iter().flat_map(Object::members);
        Ok(Self {
            root,
            frame_rate,
            full_channel: if is_old { 255.0 } else { 1.0 },
            container,
            options,
            usage,
            warnings,
            assets: assets.collect(),
            slots: slots
                .filter_map(|(id, slot)| Some((id, slot.as_object()?.get("p")?.as_object()?)))
                .collect(),
            compositions: HashMap::new(),
            images: HashMap::new(),
            typefaces: None,
            nesting: 0,
            layer: "".into(),
            changes: Vec::new(),
        })
    }

    pub(super) fn warn(&self, kind: WarningKind, message: impl Display) {
        self.warnings.add_once(
            kind,
            format_args!("in the layer {}, {message}", quoted(&self.layer)),
            || None,
        );
    }

    pub(super) fn leave_out(&self, what: impl Display) {
        self.warn(WarningKind::Unsupported, format_args!("{what} is left out"));
    }

    /// Where the changes of what is read next will start.
    pub(super) fn mark(&self) -> usize {
        self.changes.len()
    }

    /// That of all the properties read since a mark.
    pub(super) fn activity_since(&self, mark: usize) -> Activity {
        Activity::new(self.changes[mark..].to_vec())
    }

    /// What its slot holds, if it has one that is filled, and otherwise itself.
    pub(super) fn slotted(&self, own: Object<'a>) -> Object<'a> {
        let slot = || self.slots.get(own.get("sid")?.as_text()?);
        if self.slots.is_empty() { own } else { slot().copied().unwrap_or(own) }
    }

    /// Counts values that any number of layers may share, and that are read for each.
    pub(super) fn read_again(&self, values: u64) -> Result<(), Error> {
        self.usage.spend_as(Limit::Points, values, "values taken from slots and assets").map(drop)
    }

    pub(super) fn mix(&self, owner: Object<'a>) -> Result<Mix, Error> {
        use Mix::*;
        const MODES: [Mix; 16] = [
            Normal, Multiply, Screen, Overlay, Darken, Lighten, ColorDodge, ColorBurn, HardLight,
            SoftLight, Difference, Exclusion, Hue, Saturation, Color, Luminosity,
        ];
        let code = owner.code("bm")?.unwrap_or(0);
        Ok(MODES.get(code as usize).copied().unwrap_or_else(|| {
            self.leave_out(format_args!("blend mode {code}"));
            Normal
        }))
    }
}
