//! The rules that turn a family into the list of families to try.
//!
//! Each rule in turn looks at the list so far, and edits it beside the family that it found. Rules that
//! test anything but the family, such as the language, are left out.

use roxmltree::Node;

use super::{children, folded};

#[derive(Debug, Default)]
pub(in crate::fonts) struct Rules(Vec<Rule>);

/// All names in it are folded.
#[derive(Debug)]
struct Rule {
    tests: Vec<Test>,
    edits: Vec<Edit>,
}

#[derive(Debug)]
enum Test {
    Has(Vec<String>),
    Lacks(Vec<String>),
}

#[derive(Debug)]
struct Edit {
    mode: Mode,
    binding: Binding,
    families: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
enum Mode {
    Before,
    After,
    First,
    Last,
    Replace,
    ReplaceAll,
}

#[derive(Clone, Copy, Debug)]
enum Binding {
    Strong,
    Weak,
    /// That of the family that was found.
    Same,
}

/// A family to try. Any that is strongly bound wins over all that are not.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    family: &'a str,
    is_strong: bool,
}

impl Rules {
    pub(super) fn add_alias(&mut self, alias: Node<'_, '_>) {
        let lists = [("prefer", Mode::Before), ("accept", Mode::After), ("default", Mode::Last)];
        let edits = lists.into_iter().filter_map(|(tag, mode)| {
            let families = names(children(alias, tag).next()?, "family");
            Some(Edit { mode, binding: Binding::of(alias), families })
        });
        let own = Some(Test::Has(names(alias, "family")));
        let tests = std::iter::once(own).chain(children(alias, "test").map(Test::of));
        self.add(tests, edits);
    }

    pub(super) fn add_match(&mut self, rule: Node<'_, '_>) {
        if rule.attribute("target").is_none_or(|target| target == "pattern") {
            self.add(
                children(rule, "test").map(Test::of),
                children(rule, "edit").filter_map(Edit::of),
            );
        }
    }

    fn add(
        &mut self,
        tests: impl Iterator<Item = Option<Test>>,
        edits: impl Iterator<Item = Edit>,
    ) {
        let edits = Vec::from_iter(edits);
        if let Some(tests) = tests.collect::<Option<_>>().filter(|_| !edits.is_empty()) {
            self.0.push(Rule { tests, edits });
        }
    }

    /// All that `fc-match` would try for a folded name, best first.
    pub(in crate::fonts) fn all<'a>(&'a self, family: &'a str) -> Vec<&'a str> {
        strong_first(self.apply(family))
    }

    /// Those of them that are meant to take its place, and are no last resort: the strongly bound ones, and
    /// those that are preferred to it.
    pub(in crate::fonts) fn substitutes<'a>(&'a self, family: &'a str) -> Vec<&'a str> {
        let list = self.apply(family);
        let first_strong = list.iter().position(|it| it.is_strong).unwrap_or(1);
        let meant =
            list.into_iter().enumerate().filter(|(at, it)| it.is_strong || *at < first_strong);
        strong_first(meant.map(|(_, it)| it).collect())
    }

    fn apply<'a>(&'a self, family: &'a str) -> Vec<Candidate<'a>> {
        let mut list = vec![Candidate { family, is_strong: true }];
        self.0.iter().for_each(|rule| rule.apply(&mut list));
        list
    }
}

fn strong_first(mut list: Vec<Candidate<'_>>) -> Vec<&str> {
    list.sort_by_key(|it| !it.is_strong);
    list.into_iter().map(|it| it.family).collect()
}

impl Rule {
    fn apply<'a>(&'a self, list: &mut Vec<Candidate<'a>>) {
        let mut found = None;
        for test in &self.tests {
            let (Test::Has(names) | Test::Lacks(names)) = test;
            let place = list.iter().position(|it| names.iter().any(|name| name == it.family));
            if place.is_some() != matches!(test, Test::Has(_)) {
                return;
            }
            found = found.or(place);
        }
        for edit in &self.edits {
            found = edit.apply(list, found);
        }
    }
}

impl Test {
    /// None for one that cannot be told from the families.
    fn of(test: Node<'_, '_>) -> Option<Self> {
        let names = names(test, "string");
        let qualifier = test.attribute("qual").unwrap_or("any");
        match (test.attribute("name")?, qualifier, test.attribute("compare").unwrap_or("eq")) {
            ("family", "any" | "first", "eq") => Some(Self::Has(names)),
            ("family", "all", "not_eq") => Some(Self::Lacks(names)),
            _ => None,
        }
    }
}

impl Edit {
    fn of(edit: Node<'_, '_>) -> Option<Self> {
        let mode = match edit.attribute("mode").unwrap_or("assign") {
            "prepend" => Mode::Before,
            "append" => Mode::After,
            "prepend_first" => Mode::First,
            "append_last" => Mode::Last,
            "assign" => Mode::Replace,
            "assign_replace" => Mode::ReplaceAll,
            _ => return None,
        };
        let is_of_family = edit.attribute("name") == Some("family");
        is_of_family.then(|| Self {
            mode,
            binding: Binding::of(edit),
            families: names(edit, "string"),
        })
    }

    /// `found` is the place of the family that the rule found, if any. Returns where that is afterwards.
    fn apply<'a>(&'a self, list: &mut Vec<Candidate<'a>>, found: Option<usize>) -> Option<usize> {
        let is_strong = match (self.binding, self.mode) {
            (Binding::Strong, _) => true,
            (Binding::Same, Mode::Before | Mode::After | Mode::Replace) => {
                found.is_some_and(|at| list[at].is_strong)
            }
            _ => false,
        };
        let replaced = match (self.mode, found) {
            (Mode::Before, Some(at)) => at..at,
            (Mode::After, Some(at)) => at + 1..at + 1,
            (Mode::Replace, Some(at)) => at..at + 1,
            (Mode::Before | Mode::First, _) => 0..0,
            (Mode::After | Mode::Last, _) => list.len()..list.len(),
            (Mode::Replace | Mode::ReplaceAll, _) => 0..list.len(),
        };
        list.splice(
            replaced.clone(),
            self.families.iter().map(|family| Candidate { family, is_strong }),
        );
        match found? {
            at if at < replaced.start => Some(at),
            at if at >= replaced.end => Some(at + self.families.len()),
            _ => (!self.families.is_empty()).then_some(replaced.start),
        }
    }
}

impl Binding {
    fn of(element: Node<'_, '_>) -> Self {
        match element.attribute("binding") {
            Some("strong") => Self::Strong,
            Some("same") => Self::Same,
            _ => Self::Weak,
        }
    }
}

fn names(element: Node<'_, '_>, tag: &str) -> Vec<String> {
    children(element, tag).filter_map(|child| child.text()).map(folded).collect()
}
