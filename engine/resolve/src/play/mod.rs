//! Takes a tree to a moment of its timeline, and tells what must be built again.

mod partition;

use std::collections::HashSet;
use std::sync::Arc;

use self::partition::Partition;
pub use self::partition::Role;
use crate::budget::Error;
use crate::cascade::{Numeric, Override, Pose, Tree};
use crate::sheet::Rules;
use crate::style::{Computed, Declaration, Environment, Origin, Property};
use crate::time::{self, Animated, Micros, Target, Timeline, Track};
use crate::value::Value;

/// The animated values of a document at one time. By default no animation applies.
#[derive(Clone, Debug)]
pub struct Moment(Option<Arc<[Option<Animated>]>>);

impl Default for Moment {
    fn default() -> Self {
        Self(Some(Arc::default()))
    }
}

impl Moment {
    /// One in which every value differs from that at any other.
    pub fn unknown() -> Self {
        Self(None)
    }

    fn value(&self, track: usize) -> Option<&Animated> {
        self.0.as_ref()?.get(track)?.as_ref()
    }

    fn agrees(&self, other: &Self, track: usize) -> bool {
        self.0
            .as_ref()
            .zip(other.0.as_ref())
            .is_some_and(|(a, b)| Arc::ptr_eq(a, b) || self.value(track) == other.value(track))
    }
}

/// What a seek has changed. Elements are given by their numbers.
#[derive(Debug, Default)]
pub struct Changes {
    /// Where it has led.
    pub moment: Moment,
    /// The elements with a [`Role`] that must catch up, in order.
    pub parts: Vec<usize>,
    /// Those whose path data, points or link may be others.
    pub reshaped: Vec<usize>,
    /// None for all.
    touched: Option<HashSet<usize>>,
}

impl Changes {
    /// Whether an element, or anything that it holds or links to, may look different.
    pub fn touches(&self, element: usize) -> bool {
        self.touched.as_ref().is_none_or(|touched| touched.contains(&element))
    }
}

pub(crate) struct Player {
    pub(crate) timeline: Timeline,
    partition: Partition,
    /// For each track, whether it restyles its item.
    restyles: Vec<bool>,
    /// What the tree shows.
    posed: Moment,
}

impl Player {
    pub(crate) fn new(tree: &Tree<'_>, timeline: Timeline, is_whole: bool) -> Self {
        let restyles = Vec::from_iter(timeline.tracks.iter().map(|track| track.restyles(tree)));
        let partition = Partition::new(tree, &timeline, &restyles, is_whole);
        Self { timeline, partition, restyles, posed: Moment::default() }
    }

    pub(crate) fn roles(&self) -> &[Option<Role>] {
        &self.partition.roles
    }

    pub(crate) fn seek(
        &mut self,
        time: Micros,
        shown: &Moment,
        tree: &mut Tree<'_>,
        rules: &Rules,
        environment: &Environment<'_>,
    ) -> Result<Changes, Error> {
        let moment = Moment(Some(self.timeline.sample(time).into()));
        let posed = std::mem::replace(&mut self.posed, Moment::unknown());
        let is_settled = |track| posed.agrees(&moment, track) && posed.agrees(shown, track);
        let tracks = &self.timeline.tracks;
        let changed = Vec::from_iter((0..tracks.len()).filter(|&track| !is_settled(track)));
        for own in changed.chunk_by(|&a, &b| tracks[a].item == tracks[b].item) {
            let index = tracks[own[0]].item;
            let first = tracks.partition_point(|track| track.item < index);
            let mut pose = Pose::new(tree.items[index].base_style().clone());
            for (number, track) in
                tracks.iter().enumerate().skip(first).take_while(|(_, it)| it.item == index)
            {
                moment.value(number).inspect(|value| add(&mut pose, &track.target, value));
            }
            tree.items[index].set_pose(pose);
        }
        let mut tops = Vec::new();
        let mut reshaped = Vec::new();
        for &number in &changed {
            let Track { item, ref target, .. } = tracks[number];
            // A class can change which rules match any other element.
            tops.extend(
                self.restyles[number].then(|| if target.is_attribute("class") { 0 } else { item }),
            );
            if target.is_attribute("viewBox") {
                tree.reframe(item);
            }
            if target.property() == Some(Property::D)
                || target.is_attribute("points")
                || target.is_attribute("href")
            {
                reshaped.push(item);
            }
        }
        if !tops.is_empty() {
            let data = |tree: &Tree<'_>| {
                Vec::from_iter(tree.items.iter().map(|it| it.style.get(Property::D).cloned()))
            };
            let before = data(tree);
            tree.restyle(&tops, rules, environment)?;
            let pairs = before.into_iter().zip(data(tree)).enumerate();
            reshaped.extend(pairs.filter(|(_, (before, now))| before != now).map(|(item, _)| item));
        }
        self.posed = moment.clone();
        let (parts, touched) =
            self.partition.reach(tree, changed.iter().map(|&number| (tracks[number].item, number)));
        Ok(Changes { moment, parts, reshaped, touched })
    }
}

fn add(pose: &mut Pose, target: &Target, value: &Animated) {
    let declaration =
        |name, values| Declaration::of_values(name, values, "", Origin::Inline, false);
    match (target, value) {
        (Target::Motion, _) => pose.motion = Some(time::to_matrix(value)),
        (Target::Custom(name), _) => {
            pose.declarations.push(declaration(name, time::to_values(value)))
        }
        (Target::Attribute(name), Animated::Word(word)) => {
            pose.attributes.push((name.clone(), Override::Word(word.clone())))
        }
        (Target::Attribute(name), _) => {
            pose.attributes
                .push((name.clone(), Override::Numbers(Numeric::new(value.numbers().collect()))));
        }
        (&Target::Property(property), _) => match time::to_computed(property, value) {
            Some(Computed::Length(size)) if property == Property::FontSize => {
                pose.declarations.push(declaration(
                    property.name(),
                    vec![Value::Dimension(size.px, "px".into())],
                ));
            }
            computed => pose.properties.extend(computed.map(|it| (property, it))),
        },
    }
}
