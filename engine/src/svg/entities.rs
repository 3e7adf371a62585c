//! XML's entities: what those that a file declares would cost to expand, and what HTML's stand for.

use std::collections::HashMap;

/// The parser gives up on entities that nest more deeply.
const MOST_NESTING: usize = 10;

/// The name of the entity reference whose `&` is at the start of `text`.
pub(super) fn name_at(text: &str) -> Option<&str> {
    let rest = &text[1..];
    let (name, after) =
        rest.split_at(rest.find(|c: char| c.is_whitespace() || matches!(c, ';' | '&' | '<'))?);
    after.starts_with(';').then_some(name)
}

/// An upper bound on what it takes to expand a text.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    /// Of the result.
    pub(super) bytes: u64,
    /// For each reference, the parser compares its name with those of the declarations, from the first.
    pub(super) comparisons: u64,
}

/// The entities that a file declares.
pub(super) struct Declared<'a>(HashMap<&'a str, Entity<'a>>);

#[derive(Default)]
struct Entity<'a> {
    /// Each that it is declared with, since a declaration may lie in a comment.
    values: Vec<&'a str>,
    /// The number of the last of those declarations, from 1.
    rank: u64,
}

impl<'a> Declared<'a> {
    pub(super) fn by(text: &'a str) -> Self {
        let mut entities = HashMap::<_, Entity<'_>>::new();
        for ((at, keyword), rank) in text.match_indices("<!ENTITY").zip(1..) {
            let rest = text[at + keyword.len()..].trim_start().trim_start_matches('%').trim_start();
            let Some((name, rest)) = rest
                .find(['"', '\'', '<'])
                .map(|quote| rest.split_at(quote))
                .filter(|(_, rest)| !rest.starts_with('<'))
            else {
                continue;
            };
            if let (Some(name), Some(value)) =
                (name.split_whitespace().next(), rest[1..].split(&rest[..1]).next())
            {
                let entity = entities.entry(name).or_default();
                entity.values.push(value);
                entity.rank = rank;
            }
        }
        Self(entities)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub(super) fn cost_of(&self, text: &str) -> Cost {
        if self.0.is_empty() {
            return Cost { bytes: text.len() as u64, comparisons: 0 };
        }
        let mut costs = HashMap::new();
        for _ in 0..MOST_NESTING {
            costs = self.0.iter().map(|(&name, entity)| (name, entity.cost(&costs))).collect();
        }
        cost_with(text, &costs)
    }
}

impl Entity<'_> {
    /// That of a reference to it, given those of the references in it.
    fn cost(&self, inner: &HashMap<&str, Cost>) -> Cost {
        let costs = self.values.iter().map(|value| cost_with(value, inner));
        costs.fold(Cost::default(), |most, cost| Cost {
            bytes: most.bytes.max(cost.bytes),
            comparisons: most.comparisons.max(cost.comparisons.saturating_add(self.rank)),
        })
    }
}

fn cost_with(text: &str, costs: &HashMap<&str, Cost>) -> Cost {
    let references = text.match_indices('&').filter_map(|(at, _)| costs.get(name_at(&text[at..])?));
    references.fold(Cost { bytes: text.len() as u64, comparisons: 0 }, |sum, cost| Cost {
        bytes: sum.bytes.saturating_add(cost.bytes),
        comparisons: sum.comparisons.saturating_add(cost.comparisons),
    })
}

/// The characters that one of HTML's named entities stands for.
pub(super) fn of_html(name: &str) -> Option<&'static str> {
    let table = &html_escape::NAMED_ENTITIES;
    Some(table[table.binary_search_by_key(&name.as_bytes(), |entry| entry.0).ok()?].1)
}
