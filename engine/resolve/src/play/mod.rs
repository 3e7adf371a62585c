//! Plays a document's animations on the plain SVG that was written for it.
//!
//! Each part that changes lies in a group with an id of its own. For a moment, such a group gets a
//! transform and an opacity, or else what it holds is written again, with that moment's attributes.

mod partition;
mod player;

use std::collections::BTreeSet;
use std::ops::Range;

use self::partition::{Partition, Role};
use self::player::{Fragment, Rigid, Slot, Source};
pub use self::player::{Moment, Player};
use crate::budget::Error;
use crate::cascade::Tree;
use crate::style::{Environment, Property};
use crate::svg::{self, Moving, Resolved, Span, Wrapping};
use crate::time::{Target, Timeline, Track};

const PAINT_OPACITIES: [Property; 2] = [Property::FillOpacity, Property::StrokeOpacity];

/// Writes the document as it is with no animation applied, and what it takes to apply them.
pub(crate) fn write(
    tree: &Tree<'_>,
    timeline: Timeline,
    environment: &Environment<'_>,
) -> Result<(Resolved, Player), Error> {
    let partition = Partition::new(tree, &timeline, environment.options.plays_whole);
    let opacity_of = |item| timeline.find(item, &Target::Property(Property::Opacity));
    let wrapping = |item: usize| {
        let is_rigid = partition.roles[item].filter(|_| item > 0)? == Role::Rigid;
        let (moves, fades) = (timeline.placement(item).is_some(), opacity_of(item).is_some());
        Some(Wrapping {
            id: group_id(item),
            takes_transform: is_rigid && moves,
            takes_opacity: is_rigid && fades,
        })
    };
    let is_animated = |item, property| timeline.find(item, &Target::Property(property)).is_some();
    let moving =
        Moving { wrapping: &wrapping, may_appear: &|item| is_animated(item, Property::Display) };
    let (resolved, spans) = svg::write(tree, environment, Some(moving))?;
    let text = &resolved.text;

    let mut slots = Vec::new();
    for (number, &Track { item, ref target, .. }) in timeline.tracks.iter().enumerate() {
        let mut add = |name: &str, source| {
            slots.push(Slot {
                range: attribute_range(text, &spans[item], name),
                name: name.into(),
                source,
            });
        };
        match (target, tree.items[item].name()) {
            _ if partition.roles[item] == Some(Role::Rigid) => {}
            (Target::Motion, element) if let Some(parts) = timeline.placement(item) => {
                add(svg::transform_name(element), Source::Placement(parts));
            }
            // usvg heeds no opacity on a part of a text, so its paints fade instead.
            (Target::Property(Property::Opacity), "tspan" | "textPath") => {
                for paint in PAINT_OPACITIES.into_iter().filter(|&it| !is_animated(item, it)) {
                    let own = tree.ancestors(item).find_map(|it| it.style.number(paint));
                    add(paint.name(), Source::Share(number, own.unwrap_or(1.0)));
                }
            }
            (Target::Attribute(name), _) => add(name, Source::Track(number)),
            (Target::Property(property), _) if !target.is_placement() => {
                add(property.name(), Source::Track(number))
            }
            _ => {}
        }
    }
    slots.sort_by_key(|slot| (slot.range.start, slot.range.end));

    let (mut rigids, mut fragments) = (Vec::new(), Vec::new());
    for (item, role) in partition.roles.iter().enumerate() {
        match role {
            Some(Role::Rigid) => rigids.push(Rigid {
                id: group_id(item),
                placement: timeline.placement(item),
                opacity: opacity_of(item),
            }),
            Some(Role::Fragment) => {
                let pieces = pieces(&spans, partition.needs(item, &environment.budget)?);
                let slots = pieces
                    .iter()
                    .map(|piece| player::within(&slots, piece))
                    .filter(|it| !it.is_empty())
                    .collect();
                fragments.push(Fragment { id: (item > 0).then(|| group_id(item)), pieces, slots });
            }
            None => {}
        }
    }
    let player = Player { text: text.clone(), timeline, slots, rigids, fragments };
    Ok((resolved, player))
}

fn group_id(item: usize) -> String {
    format!("\u{f8ff}moving{item}")
}

/// Where a start tag has an attribute, with the space before it, or else where one can go.
fn attribute_range(text: &str, span: &Span, name: &str) -> Range<usize> {
    let (Range { start, end }, opening) = (span.attributes.clone(), format!(" {name}=\""));
    // A value may end in what looks like a name.
    let mut starts = text[start..end].match_indices(&opening).map(|(at, _)| start + at);
    let found = starts.find(|&at| text[start..at].matches('"').count().is_multiple_of(2));
    found
        .and_then(|at| Some(at..at + opening.len() + text[at + opening.len()..].find('"')? + 1))
        .unwrap_or(end..end)
}

fn pieces(spans: &[Span], [whole, tags]: [BTreeSet<usize>; 2]) -> Vec<Range<usize>> {
    let tags = tags.into_iter().flat_map(|item| spans[item].tags());
    player::joined(whole.into_iter().map(|item| spans[item].all.clone()).chain(tags).collect())
}
