//! A derivation, which may share steps and cite lemmas, as a list of trees.

use super::Accepted;
use crate::calculus::{Archive, Named, RuleFacts, RuleName};
use crate::kernel::{Lemma, LmSchema, Name, Schema, Store, Typing};
use crate::language::environment::Declaration;
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::memory::drop_deeper;
use rustc_hash::FxHashMap;

/// The most entries, channels and variables in all the judgements together.
const MOST_ENTRIES: usize = 4_000_000;

/// Why a judgement holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Justification {
    /// An open goal is by the rule `todo`.
    Rule(RuleFacts),
    /// `use` of a named theorem, typing or rule.
    Lemma(Name),
    /// A premise of the rule that is being derived, by its number from 0.
    Premise(u32),
    /// An earlier tree of the outline.
    Part(usize),
}

impl Justification {
    /// Such a step is left out if it changes nothing that is shown.
    pub fn may_change_nothing(self) -> bool {
        [RuleName::Congr, RuleName::Rename].iter().any(|rule| self == Justification::Rule(rule.facts()))
    }
}

/// `J` is the judgement of either logic.
pub struct ProofTree<J> {
    pub judgement: J,
    pub justification: Justification,
    pub premises: Vec<ProofTree<J>>,
}

/// The parts, each after those that it cites, and then the conclusion.
pub type Outline<J> = Vec<ProofTree<J>>;

impl<J> ProofTree<J> {
    pub fn leaf(judgement: J, justification: Justification) -> ProofTree<J> {
        ProofTree { judgement, justification, premises: Vec::new() }
    }
}

impl<J> Drop for ProofTree<J> {
    fn drop(&mut self) {
        drop_deeper(&mut self.premises, Vec::new);
    }
}

/// Every subtree, from the conclusion upward.
pub fn nodes<J>(outline: &[ProofTree<J>]) -> impl Iterator<Item = &ProofTree<J>> {
    let mut pending: Vec<_> = outline.iter().collect();
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.premises.iter().rev());
        Some(node)
    })
}

/// Makes outlines, within one allowance for all of them.
pub struct Unfolder<'c> {
    pub(super) store: &'c mut Store,
    pub(super) archive: &'c Archive,
    pub(super) lemma_names: FxHashMap<Lemma, Name>,
    pub(super) typing_names: FxHashMap<Typing, Name>,
    pub(super) schema_names: FxHashMap<Schema, Name>,
    pub(super) lm_schema_names: FxHashMap<LmSchema, Name>,
    /// Where a refusal is reported.
    pub(super) span: Span,
    most_steps: usize,
    steps: usize,
    entries: usize,
}

impl<'c> Unfolder<'c> {
    /// A lemma or a typing that is among the `declarations` is cited by its name. Any other is written out.
    pub fn new<'d>(
        store: &'c mut Store,
        archive: &'c Archive,
        declarations: impl IntoIterator<Item = &'d Declaration>,
        span: Span,
        most_steps: usize,
    ) -> Unfolder<'c> {
        let mut unfolder = Unfolder {
            store,
            archive,
            lemma_names: FxHashMap::default(),
            typing_names: FxHashMap::default(),
            schema_names: FxHashMap::default(),
            lm_schema_names: FxHashMap::default(),
            span,
            most_steps,
            steps: 0,
            entries: 0,
        };
        for declaration in declarations {
            let name = declaration.name;
            match Accepted::of(declaration) {
                Some(Accepted::Theorem { lemma, .. }) => unfolder.lemma_names.insert(lemma, name),
                Some(Accepted::Typing(typing)) => unfolder.typing_names.insert(typing, name),
                Some(Accepted::Rule { schema, .. }) => unfolder.schema_names.insert(schema, name),
                Some(Accepted::LmRule(schema)) => unfolder.lm_schema_names.insert(schema, name),
                Some(Accepted::Calculation(_)) | None => None,
            };
        }
        unfolder
    }

    /// Pays for steps that are written, and for the entries of their judgements.
    pub(super) fn spend(&mut self, steps: usize, entries: usize) -> Result<(), Fault> {
        self.steps += steps;
        self.entries += entries;
        if self.steps > self.most_steps {
            return Err(too_large(self.span, format!("it has more than {} steps", self.most_steps)));
        }
        if self.entries > MOST_ENTRIES {
            return Err(too_large(self.span, format!("its judgements have more than {MOST_ENTRIES} entries in all")));
        }
        Ok(())
    }
}

pub fn too_large(span: Span, reason: String) -> Fault {
    Fault::new(Code::LimitSize, span, format!("this is too large to export: {reason}"))
        .help("prove parts of it as items of their own, and export those")
}
