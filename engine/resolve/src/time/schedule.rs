//! When each SMIL animation is active, worked out once for all time.
//!
//! Animations that wait for one another are played through together, in order of time. An interval tells
//! those that wait for it as soon as it begins, so they may begin ahead of its end. Once the state repeats,
//! so does all that follows, which lets a seek go anywhere in one step.

use std::collections::{BTreeSet, HashMap};

use super::timing::{FOREVER, Micros, Progress, Span, repeated};
use crate::budget::{Budget, Error, Task};

/// Animations that have not come round after this many events are known only that far.
const MOST_EVENTS: usize = 1 << 17;

/// Something that begins or ends an animation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Condition {
    /// Another animation's number, and a point of each of its intervals. With none, the start of time.
    pub(super) base: Option<(usize, Mark)>,
    pub(super) offset: Micros,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Begin,
    End,
    Repeat(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Restart {
    Always,
    WhenNotActive,
    Never,
}

/// The timing attributes of an animation element.
#[derive(Clone, Debug)]
pub(super) struct Rules {
    pub(super) begins: Vec<Condition>,
    pub(super) ends: Vec<Condition>,
    /// Whether it has an `end` of nothing but offsets, after the last of which it cannot begin.
    pub(super) has_last_end: bool,
    /// Of one repeat.
    pub(super) period: Micros,
    /// Of all its repeats.
    pub(super) length: Micros,
    pub(super) min: Micros,
    pub(super) max: Micros,
    pub(super) restart: Restart,
    pub(super) freezes: bool,
}

#[derive(Clone, Copy, Debug)]
struct Interval {
    begin: Micros,
    end: Micros,
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    rules: Rules,
    intervals: Vec<Interval>,
    /// From which time its intervals recur, and how often.
    cycle: Option<(Micros, Micros)>,
    /// It is known until then.
    pub(super) horizon: Micros,
}

impl Schedule {
    /// With the progress comes when its interval began: of two animations, the later lies on top.
    pub(super) fn progress(&self, time: Micros) -> Option<(Progress, Micros)> {
        let skipped =
            self.cycle.map_or(0, |(start, period)| (time - start).max(0) / period * period);
        let (Rules { period, length, freezes, .. }, time) = (&self.rules, time - skipped);
        let Interval { begin, end } =
            *self.intervals[..self.intervals.partition_point(|it| it.begin <= time)].last()?;
        let active = (end - begin).min(*length);
        let has_ended = time - begin >= active;
        let progress = Progress::after((time - begin).min(active), *period, has_ended);
        (end > 0 || begin >= 0)
            .then_some((progress, begin + skipped))
            .filter(|_| !has_ended || *freezes)
    }

    pub(super) fn span(&self) -> Span {
        let start = self.intervals.first().map_or(0, |first| first.begin);
        match (self.cycle, self.intervals.last(), self.rules.period) {
            (Some((_, period)), ..) => Span::Every { start, period },
            (_, None, _) => Span::Until(0),
            _ if self.horizon < FOREVER => Span::Until(self.horizon),
            (_, Some(&Interval { begin, end: FOREVER }), FOREVER) => Span::Until(begin),
            (_, Some(&Interval { begin, end: FOREVER }), period) => {
                Span::Every { start: begin, period }
            }
            (_, Some(last), _) => Span::Until(last.end),
        }
    }
}

/// At one time, ends come before begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    time: Micros,
    is_begin: bool,
    animation: usize,
    /// The animation that it waited for.
    cause: Option<usize>,
}

/// One that waits, for what, and to begin or to end.
type Dependent = (usize, Mark, Micros, bool);

/// All that decides the future, counted from one moment: what is due, and each latest interval that still matters.
#[derive(PartialEq)]
struct State(Vec<Event>, Vec<Option<(Micros, Micros)>>);

/// The state just after an animation began.
struct Checkpoint {
    event: Event,
    state: State,
    /// How many events led to it, and how many intervals of each member.
    events: usize,
    intervals: Vec<usize>,
}

struct Rehearsal<'a> {
    schedules: &'a mut [Schedule],
    dependents: &'a [Vec<Dependent>],
    members: &'a [usize],
    due: BTreeSet<Event>,
    /// How far into the past a negative offset can put an event.
    lead: Micros,
}

/// `Condition::base` counts in `all`.
pub(super) fn plan(all: Vec<Rules>, budget: &Budget) -> Result<Vec<Schedule>, Error> {
    let (mut dependents, mut leaders) = (vec![Vec::new(); all.len()], Vec::from_iter(0..all.len()));
    for (index, rules) in all.iter().enumerate() {
        let conditions =
            rules.begins.iter().map(|it| (it, true)).chain(rules.ends.iter().map(|it| (it, false)));
        for (&Condition { base, offset }, is_begin) in conditions {
            let Some((base, mark)) = base else { continue };
            dependents[base].push((index, mark, offset, is_begin));
            let [own, other] = [index, base].map(|it| leader(&mut leaders, it));
            leaders[own] = other;
        }
    }
    let mut groups = HashMap::<_, Vec<_>>::new();
    (0..all.len())
        .for_each(|index| groups.entry(leader(&mut leaders, index)).or_default().push(index));
    let schedule = |rules| Schedule { rules, intervals: Vec::new(), cycle: None, horizon: FOREVER };
    let mut schedules: Vec<_> = all.into_iter().map(schedule).collect();
    for members in groups.values() {
        let offsets =
            members.iter().flat_map(|&it| &dependents[it]).map(|&(_, _, offset, _)| offset);
        let lead = offsets.fold(0, |lead: Micros, offset| (lead - offset.min(0)).min(FOREVER / 2));
        Rehearsal {
            schedules: &mut schedules,
            dependents: &dependents,
            members,
            due: BTreeSet::new(),
            lead,
        }
        .run(budget)?;
    }
    Ok(schedules)
}

/// The one that stands for all that `index` is linked with.
fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}

impl Rehearsal<'_> {
    fn run(mut self, budget: &Budget) -> Result<(), Error> {
        for &animation in self.members {
            let offsets =
                self.schedules[animation].rules.begins.iter().filter(|it| it.base.is_none());
            self.due.extend(offsets.map(|it| Event {
                time: it.offset,
                is_begin: true,
                animation,
                cause: None,
            }));
        }
        let last_fixed = self
            .members
            .iter()
            .flat_map(|&it| &self.schedules[it].rules.ends)
            .filter(|it| it.base.is_none());
        let last_fixed = last_fixed.map(|it| it.offset).fold(0, Micros::max);
        // Brent's search for a cycle: the state is saved at ever longer gaps, and compared in between.
        let (mut saved, mut until) = (None::<Checkpoint>, FOREVER);
        for events in 1..=MOST_EVENTS + 8 * self.members.len() {
            let Some(event) = self.due.pop_first().filter(|event| event.time <= until) else {
                return Ok(());
            };
            let ends = self.schedules[event.animation].rules.ends.len();
            budget.charge(Task::Animate, 1 + ends + self.dependents[event.animation].len())?;
            if !self.apply(event) || until < FOREVER || event.time <= last_fixed {
                continue;
            }
            let earlier = saved.as_ref().filter(|it| it.event.animation == event.animation);
            let is_stale = saved.as_ref().is_none_or(|it| events >= 2 * it.events);
            if earlier.is_none() && !is_stale {
                continue;
            }
            budget.charge(Task::Animate, self.members.len() + self.due.len())?;
            let state = self.state(event.time);
            if let Some(earlier) = earlier.filter(|it| it.state == state) {
                until = self.repeat(earlier, event.time);
            } else if is_stale {
                let intervals =
                    self.members.iter().map(|&it| self.schedules[it].intervals.len()).collect();
                saved = Some(Checkpoint { event, state, events, intervals });
            }
        }
        let horizon = self.due.first().map_or(FOREVER, |next| (next.time - self.lead - 1).max(0));
        for &member in self.members {
            (self.schedules[member].cycle, self.schedules[member].horizon) = (None, horizon);
        }
        Ok(())
    }

    /// Notes that all since a checkpoint happens again from `now`. Returns how far that needs the intervals.
    fn repeat(&mut self, earlier: &Checkpoint, now: Micros) -> Micros {
        let (start, period) = (now + self.lead, now - earlier.event.time);
        for (&member, &before) in self.members.iter().zip(&earlier.intervals) {
            let Schedule { intervals, cycle, .. } = &mut self.schedules[member];
            *cycle = (intervals.len() > before).then_some((start, period));
        }
        (start + period + self.lead).min(FOREVER - 1)
    }

    fn state(&self, now: Micros) -> State {
        let relative =
            |time: Micros| if time == FOREVER { FOREVER } else { (time - now).max(-self.lead - 1) };
        let interval = |&member: &usize| {
            let Schedule { rules, intervals, .. } = &self.schedules[member];
            let Interval { begin, end } = *intervals.last()?;
            Some((relative(begin + rules.min), relative(end)))
        };
        let due = self.due.iter().map(|&event| Event { time: event.time - now, ..event });
        State(due.collect(), self.members.iter().map(interval).collect())
    }

    /// Returns whether an interval began.
    fn apply(&mut self, Event { time, is_begin, animation, .. }: Event) -> bool {
        let Schedule { rules, intervals, .. } = &self.schedules[animation];
        let last = intervals.last().copied();
        if !is_begin {
            let cut =
                last.filter(|last| last.begin < time).map(|last| time.max(last.begin + rules.min));
            cut.inspect(|&end| self.cut(animation, end));
            return false;
        }
        let may_begin = last.is_none_or(|last| match rules.restart {
            Restart::Always => time > last.begin,
            Restart::WhenNotActive => time > last.begin && time >= last.end,
            Restart::Never => false,
        });
        let is_free = |end: &Micros| {
            *end > time || (*end == time && last.is_none_or(|last| last.end != time))
        };
        let fixed_end = rules
            .ends
            .iter()
            .filter(|it| it.base.is_none())
            .map(|it| it.offset)
            .filter(is_free)
            .min();
        if !may_begin || (fixed_end.is_none() && rules.has_last_end) {
            return false;
        }
        let length = rules
            .length
            .min(fixed_end.map_or(FOREVER, |end| end - time))
            .clamp(rules.min, rules.max);
        let interval = Interval {
            begin: time,
            end: if length == FOREVER { FOREVER } else { (time + length).min(FOREVER) },
        };
        self.cut(animation, time);
        self.schedules[animation].intervals.push(interval);
        self.due.extend(self.announced(animation, interval));
        true
    }

    /// Ends the latest interval by `end`, and moves what waits for that.
    fn cut(&mut self, animation: usize, end: Micros) {
        let Some(last) =
            self.schedules[animation].intervals.last_mut().filter(|last| end < last.end)
        else {
            return;
        };
        let (old, new) = (*last, Interval { end, ..*last });
        *last = new;
        let [old, new] = [old, new].map(|interval| self.announced(animation, interval));
        self.due.extend(new.difference(&old));
        old.difference(&new).for_each(|event| _ = self.due.remove(event));
    }

    fn announced(&self, cause: usize, Interval { begin, end }: Interval) -> BTreeSet<Event> {
        let period = self.schedules[cause].rules.period;
        let event = |&(animation, mark, offset, is_begin): &Dependent| {
            let base = match mark {
                Mark::Begin => begin,
                Mark::End => end,
                Mark::Repeat(count) => {
                    Some(begin + repeated(period, count.into())).filter(|&it| it < end)?
                }
            };
            (base < FOREVER / 2).then_some(Event {
                time: base + offset,
                is_begin,
                animation,
                cause: Some(cause),
            })
        };
        self.dependents[cause].iter().filter_map(event).collect()
    }
}
