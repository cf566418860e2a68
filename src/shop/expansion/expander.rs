//! The state of one expansion: the value of each index, and what is known so far.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::affine::Affine;
use super::data::{Data, Value};
use super::domains::Domains;
use crate::error::Fault;
use crate::shop::tree::{Attribute, Tree};
use crate::shop::{Namespace, Wording};
use crate::stop::Stop;
use crate::text::counted;

const STEPS_BETWEEN_LOOKS: usize = 4096;

/// Why an expansion ends early.
pub(super) enum Halt<'a> {
    Fault(Fault),
    /// This attribute is empty for the owner at this position. That only makes a test false.
    Empty(&'a Attribute, usize),
    Stopped,
}

impl From<Fault> for Halt<'_> {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// A condition, unless the data alone decide it.
pub(super) enum Truth<T> {
    Known(bool),
    Open(T),
}

/// An index, and the position of what it stands for now.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub at: usize,
    /// How many values it has in all.
    pub count: usize,
}

pub(super) struct Expander<'a> {
    pub tree: &'a Tree,
    pub wording: &'a Arc<Wording>,
    pub namespace: &'a Namespace<'a>,
    pub domains: Domains<'a>,
    pub data: Data<'a>,
    /// By slot. The first is that of `every`.
    pub bound: Vec<Bound>,
    /// By an operand's address, and the values of its indices.
    pub shared: FxHashMap<(usize, Vec<usize>), Rc<Affine>>,
    /// By an attribute's id, the owners for which it was empty in a test.
    pub empty_in_a_test: BTreeMap<usize, (&'a Attribute, BTreeSet<usize>)>,
    stop: &'a Stop,
    steps: usize,
}

impl<'a> Expander<'a> {
    pub fn new(
        tree: &'a Tree,
        wording: &'a Arc<Wording>,
        namespace: &'a Namespace<'a>,
        domains: Domains<'a>,
        stop: &'a Stop,
    ) -> Self {
        let (data, bound) =
            (Data::new(namespace, &tree.attributes), vec![Bound { at: 0, count: 1 }]);
        let (shared, empty_in_a_test) = Default::default();
        Self {
            tree,
            wording,
            namespace,
            domains,
            data,
            bound,
            shared,
            empty_in_a_test,
            stop,
            steps: 0,
        }
    }

    pub fn take_a_step(&mut self) -> Result<(), Halt<'a>> {
        self.steps += 1;
        let is_stopped = self.steps.is_multiple_of(STEPS_BETWEEN_LOOKS) && self.stop.is_due();
        if is_stopped { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Its owner's position, and its value.
    pub fn attribute(&mut self, attribute: &'a Attribute) -> Result<(usize, Value<'a>), Halt<'a>> {
        let at = self.bound[attribute.slot].at;
        Ok((at, self.data.value(attribute, at)?.ok_or(Halt::Empty(attribute, at))?))
    }

    /// Makes an error of an empty attribute.
    pub fn for_good(&self, halt: Halt<'a>) -> Halt<'a> {
        let Halt::Empty(attribute, at) = halt else { return halt };
        let help = "give it one, or leave it out with `where` and this attribute";
        self.data.is_empty(attribute, at).help(help).into()
    }

    /// One for each attribute that was empty in a test.
    pub fn notes(&self) -> Vec<Fault> {
        let note = |(attribute, owners): &(&Attribute, BTreeSet<usize>)| {
            let mut fault = self.data.is_empty(attribute, *owners.first()?);
            fault.message += ", so this comparison is false for it";
            if owners.len() > 1 {
                let others =
                    counted(owners.len() - 1, &format!("other {}", attribute.owner.word()));
                fault.message += &format!(", as for {others}");
            }
            Some(fault)
        };
        self.empty_in_a_test.values().filter_map(note).collect()
    }
}
