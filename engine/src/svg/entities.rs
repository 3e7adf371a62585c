//! XML's entities: what those that a file declares would cost to expand, and what HTML's stand for.

use std::collections::HashMap;

use html_escape::NAMED_ENTITIES;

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
    let field = |bytes: &'static [u8]| bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let at = HTML.binary_search_by_key(&name.as_bytes(), |entity| field(&entity.name)).ok()?;
    str::from_utf8(field(&HTML[at].characters)).ok()
}

/// Both are padded with zeros.
#[derive(Clone, Copy)]
struct HtmlEntity {
    name: [u8; 32],
    characters: [u8; 8],
}

/// html-escape's table without its 4,000 pointers, which the loader would patch whenever a program starts.
static HTML: [HtmlEntity; NAMED_ENTITIES.len()] = {
    let mut table = [HtmlEntity { name: [0; _], characters: [0; _] }; _];
    let mut at = 0;
    while at < NAMED_ENTITIES.len() {
        let (name, characters) = NAMED_ENTITIES[at];
        table[at] = HtmlEntity { name: padded(name), characters: padded(characters.as_bytes()) };
        at += 1;
    }
    table
};

const fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut field = [0; N];
    field.split_at_mut(bytes.len()).0.copy_from_slice(bytes);
    field
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_html_entity_is_found() {
        for (name, characters) in NAMED_ENTITIES {
            assert_eq!(of_html(str::from_utf8(name).unwrap()), Some(characters));
        }
        assert_eq!([of_html(""), of_html("nbs"), of_html("nbspp")], [None; 3]);
    }
}
