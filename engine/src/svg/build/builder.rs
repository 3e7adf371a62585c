//! What lasts while one file is built: what is shared, what is open, and what it has cost.

use std::cell::RefCell;
use std::collections::HashSet;

use runslice_resolve::{Element, Role, Styled};

use super::counts::Counts;
use super::parts::Parts;
use super::shared::{Key, Resource, Shared, Store};
use crate::import::warnings::WarningKind;
use crate::svg::host::Host;
use crate::svg::languages::Languages;
use crate::svg::options::Options;
use crate::svg::reports::Reports;

use crate::{Error, Limit, Node, NodeId, Scene};

/// Resources may lie this deep in one another, each of which takes a walk and its stack.
const MOST_NESTED_RESOURCES: u64 = 64;

pub(in crate::svg) struct Builder<'a> {
    pub(super) styled: &'a Styled<'a>,
    pub(super) options: &'a Options,
    pub(super) host: &'a Host<'a>,
    pub(super) reports: &'a Reports<'a>,
    pub(super) languages: Languages<'a>,
    pub(super) shared: &'a mut Shared,
    /// By the number of each element, what a seek does about it.
    pub(super) roles: &'a [Option<Role>],
    pub(super) parts: Parts,
    pub(super) counts: Counts<'a>,
    /// By the number of its node in the XML, whether an element is being built.
    is_open: Vec<bool>,
    /// The references that were found to loop, as the numbers of the nodes at their two ends.
    loops: RefCell<HashSet<[usize; 2]>>,
    open_resources: u64,
}

impl<'a> Builder<'a> {
    pub(in crate::svg) fn new(
        styled: &'a Styled<'a>,
        host: &'a Host<'a>,
        shared: &'a mut Shared,
    ) -> Self {
        Self {
            styled,
            options: host.options,
            host,
            reports: &host.reports,
            languages: Languages::new(&host.options.languages),
            shared,
            roles: &[],
            parts: Parts::new(),
            counts: Counts::new(styled, host.usage),
            is_open: vec![false; styled.root().source().document().descendants().count()],
            loops: RefCell::default(),
            open_resources: 0,
        }
    }

    /// One that notes the parts which a seek will change.
    pub(in crate::svg) fn with_roles(self, roles: &'a [Option<Role>]) -> Self {
        Self { roles, ..self }
    }

    /// Fails if all that it has built passes a limit.
    pub(in crate::svg) fn finish(&mut self) -> Result<(), Error> {
        self.counts.settle()
    }

    pub(super) fn set_open(&mut self, element: Element<'_>, is_open: bool) {
        self.is_open[element.source().id().get_usize()] = is_open;
    }

    /// Whether `from` must ignore its reference to `target`, since it was ever met inside that.
    pub(super) fn is_loop(&self, from: Element<'_>, target: Element<'_>) -> bool {
        let ends = [from, target].map(|end| end.source().id().get_usize());
        if self.is_open[ends[1]] && self.loops.borrow_mut().insert(ends) {
            self.warn_of_loop(from);
        }
        self.loops.borrow().contains(&ends)
    }

    pub(super) fn warn_of_loop(&self, from: Element<'_>) {
        let fault = "refers to what it is a part of, so that reference is ignored";
        self.reports.warn_of(WarningKind::Link, from.source(), fault);
    }

    /// What `build` gives for a key, which runs only the first time.
    ///
    /// A resource counts again for each use in another, so that none can double what it draws without bound.
    pub(super) fn share<T: Clone>(
        &mut self,
        store: fn(&mut Shared) -> &mut Store<T>,
        key: Key,
        build: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(Resource { value, elements }) = store(self.shared).get(&key).cloned() {
            self.counts.add_elements(if self.open_resources > 0 { elements } else { 0 })?;
            return Ok(value);
        }
        let before = self.counts.elements();
        let value = build(self)?;
        let resource = Resource { value: value.clone(), elements: self.counts.elements() - before };
        store(self.shared).insert(key, resource);
        Ok(value)
    }

    /// Runs `build` with a resource open.
    pub(super) fn inside<T>(
        &mut self,
        resource: Element<'_>,
        build: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.open_resources >= MOST_NESTED_RESOURCES {
            let unit = "clips, masks, patterns, markers and filters in one another";
            return Err(Limit::Depth.passed(MOST_NESTED_RESOURCES, unit));
        }
        self.reports.show(resource.source());
        self.open_resources += 1;
        self.set_open(resource, true);
        let built = build(self);
        self.set_open(resource, false);
        self.open_resources -= 1;
        built
    }

    /// Adds a node for `element`. One with a number that has overflowed is left out, with a warning.
    pub(super) fn add(
        &self,
        scene: &mut Scene,
        parent: NodeId,
        node: Node,
        element: Element<'_>,
    ) -> Result<Option<NodeId>, Error> {
        scene
            .add(parent, node)
            .map(Some)
            .or_else(|error| self.leave_out(element, error).map(|()| None))
    }

    /// Warns of a number that has overflowed. Any other error stands.
    pub(super) fn leave_out(&self, element: Element<'_>, error: Error) -> Result<(), Error> {
        let Error::InvalidNumber { .. } = error else { return Err(error) };
        self.reports.warn_of(
            WarningKind::Geometry,
            element.source(),
            format_args!("is left out: {error}"),
        );
        Ok(())
    }
}
