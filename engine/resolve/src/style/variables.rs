//! Custom properties, and their substitution for `var()`.

use std::collections::HashMap;
use std::sync::Arc;

use super::computed::{Style, Variables};
use super::declaration::{Declaration, Origin};
use crate::budget::{Budget, Error, Task};
use crate::value::Value;

/// A value of no more parts than this costs no more than any other.
const FEW_PARTS: usize = 64;
const MOST_PARTS: usize = 1 << 16;
const TOO_LARGE: Error =
    Error::Bound("a CSS value has over 65536 parts once its variables are put in");
/// Of functions and of references to other variables, together.
const DEEPEST: usize = 100;
const TOO_DEEP: Error =
    Error::Bound("a CSS value nests over 100 deep once its variables are put in");

/// The value of an attribute that is no property, with the element's variables put in.
pub(crate) fn substituted(text: &str, style: &Style, budget: &Budget) -> Option<Arc<[Value]>> {
    with_variables(&Declaration::new("", text, Origin::Attribute), style, budget)
}

/// The same for a declaration.
pub(crate) fn with_variables(
    declaration: &Declaration,
    style: &Style,
    budget: &Budget,
) -> Option<Arc<[Value]>> {
    Substituter::new(&[], style.variables.clone(), budget).ok()?.substitute(declaration).ok()?
}

pub(super) struct Substituter<'a> {
    variables: Variables,
    /// The element's own that are not yet worked out.
    pending: HashMap<&'a str, &'a Declaration>,
    /// Those that are being worked out, and whether each is a part of a cycle.
    open: Vec<(Arc<str>, bool)>,
    /// How many parts the value in hand has so far.
    size: usize,
    budget: &'a Budget,
}

impl<'a> Substituter<'a> {
    /// Works out the custom properties among `declarations`, of which the strongest come first.
    pub(super) fn new(
        declarations: &[&'a Declaration],
        inherited: Option<Arc<Variables>>,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let custom = || declarations.iter().rev().filter(|it| it.is_custom());
        let pending = custom().map(|&it| (&*it.name, it)).collect();
        let variables = Variables { own: HashMap::new(), inherited };
        let mut this = Self { variables, pending, open: Vec::new(), size: 0, budget };
        custom().try_for_each(|it| this.variable(&it.name, 0).map(drop))?;
        Ok(this)
    }

    /// What the element's children inherit.
    pub(super) fn finish(self) -> Option<Arc<Variables>> {
        if self.variables.own.is_empty() {
            self.variables.inherited
        } else {
            Some(self.variables.into())
        }
    }

    /// The value with its variables put in. None if one is missing.
    pub(super) fn substitute(
        &mut self,
        declaration: &Declaration,
    ) -> Result<Option<Arc<[Value]>>, Error> {
        self.whole(declaration, 0)
    }

    fn whole(
        &mut self,
        declaration: &Declaration,
        depth: usize,
    ) -> Result<Option<Arc<[Value]>>, Error> {
        if !declaration.has_variables {
            return Ok(Some(declaration.values.clone()));
        }
        let (outer, mut values) = (std::mem::take(&mut self.size), Vec::new());
        let is_valid = self.append(&declaration.values, depth, &mut values)?;
        self.budget.charge(Task::LargeValue, self.size.saturating_sub(FEW_PARTS))?;
        self.size = outer;
        Ok(is_valid.then(|| values.into()))
    }

    /// Returns whether every variable was found.
    fn append(
        &mut self,
        values: &[Value],
        depth: usize,
        out: &mut Vec<Value>,
    ) -> Result<bool, Error> {
        self.size += values.len();
        self.budget.charge(Task::Value, values.len())?;
        if self.size > MOST_PARTS || depth > DEEPEST {
            return Err(if depth > DEEPEST { TOO_DEEP } else { TOO_LARGE });
        }
        for value in values {
            let is_valid = match value.as_function() {
                Some(("var" | "env", [Value::Ident(name), rest @ ..])) => {
                    match (self.variable(name, depth + 1)?, rest) {
                        (Some(found), _) => self.append(&found, depth, out)?,
                        (None, [Value::Delim(','), fallback @ ..]) => {
                            self.append(fallback, depth + 1, out)?
                        }
                        (None, _) => false,
                    }
                }
                Some((name, arguments)) => {
                    let mut inner = Vec::new();
                    let is_valid = self.append(arguments, depth + 1, &mut inner)?;
                    out.push(Value::Function(name.into(), inner.into()));
                    is_valid
                }
                None => {
                    out.push(value.clone());
                    true
                }
            };
            if !is_valid {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn variable(&mut self, name: &str, depth: usize) -> Result<Option<Arc<[Value]>>, Error> {
        if let Some(start) = self.open.iter().position(|(open, _)| **open == *name) {
            self.open[start..].iter_mut().for_each(|(_, is_cyclic)| *is_cyclic = true);
            return Ok(None);
        }
        if let Some(declaration) = self.pending.remove(name) {
            let keyword = match &*declaration.values {
                [word] => word.among("initial inherit unset revert revert-layer"),
                _ => None,
            };
            if keyword.is_none_or(|word| word == "initial") {
                self.open.push((declaration.name.clone(), false));
                let values = self.whole(declaration, depth)?.filter(|_| keyword.is_none());
                let is_cyclic = self.open.pop().is_some_and(|(_, is_cyclic)| is_cyclic);
                self.variables.own.insert(declaration.name.clone(), values.filter(|_| !is_cyclic));
            }
        }
        for scope in std::iter::successors(Some(&self.variables), |it| it.inherited.as_deref()) {
            self.budget.charge(Task::Value, 1)?;
            if let Some(values) = scope.own.get(name) {
                return Ok(values.clone());
            }
        }
        Ok(None)
    }
}
