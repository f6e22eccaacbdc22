//! The search for an instance of which the hypotheses hold, and a step does not. Nothing else refutes a step.

use crate::calculus::expression::free_channels;
use crate::calculus::{Subject, unknowns_of, word};
use crate::engines::equiv::Decider;
use crate::engines::run::{Allowance, Bisimilarity, Budget, Budgeted, Settled, bisimilar};
use crate::kernel::{Checked, Fact, Fillings, Modality, Name, Process, Relation, Signature, Sort, Store, Tag, Term};
use crate::kernel::{TermShape, Unknown};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of so many unknowns, each is tried as the only one that does anything.
const SINGLED_OUT: usize = 4;

pub struct Counterexample {
    /// What stands for each unknown process or term, on the names of its declaration.
    pub instance: Vec<(Unknown, Subject)>,
    /// The two sides of the step, in the instance.
    pub sides: [Process; 2],
    /// What tells them apart. For a `≡` there is none: they are not congruent.
    pub play: Option<Settled<Bisimilarity>>,
}

/// What the unknowns stand for. A *mark* shows its channels, or its variables, to a foreign name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plan {
    /// Each is a mark of its own, unless a hypothesis says what it is.
    OwnMarks,
    /// Each is `1`, or the identity.
    Blanks,
    /// All are marks on one name, with all of their channels or with none.
    OneMark { shows_channels: bool },
    /// One is a mark, and the others are blank.
    Only(Unknown),
}

struct Instance {
    fillings: Fillings,
    /// The same term stands under every pair.
    terms: FxHashMap<Unknown, (Vec<Name>, Term)>,
}

/// Each comparison of two processes may use the whole budget.
pub fn counterexample(store: &mut Store, step: Fact, hypotheses: &[Fact], budget: &Budget) -> Option<Counterexample> {
    let unknowns = unknowns_of(store, [step].iter().chain(hypotheses).flat_map(|fact| fact.sides));
    let declared: Vec<_> = unknowns.iter().map(|&unknown| declared(store, unknown)).unique().collect();
    let mut plans = vec![Plan::OwnMarks];
    if !declared.is_empty() {
        plans.extend([Plan::Blanks, Plan::OneMark { shows_channels: true }, Plan::OneMark { shows_channels: false }]);
    }
    if declared.len() > 1 {
        plans.extend(declared.iter().take(SINGLED_OUT).map(|&unknown| Plan::Only(unknown)));
    }
    plans.into_iter().find_map(|plan| {
        let mut instance = Instance::new(store, &unknowns, plan).ok()?;
        instance.follow(store, hypotheses, budget).ok()?;
        instance.refute(store, step, hypotheses, &declared, budget).ok()?
    })
}

/// The unknown that the user has declared: for `⟦M⟧`, that is `M`.
fn declared(store: &Store, unknown: Unknown) -> Unknown {
    match store.signature(unknown) {
        Signature::Translation { term, .. } => *term,
        Signature::Process { .. } | Signature::Term { .. } => unknown,
    }
}

impl Instance {
    fn new(store: &mut Store, unknowns: &[Unknown], plan: Plan) -> Checked<Instance> {
        let mut instance = Instance { fillings: Fillings::default(), terms: FxHashMap::default() };
        let common = store.fresh_like(word::W);
        // The foreign name of a mark, and whether it shows the channels.
        let mark = |store: &mut Store, unknown, name| match plan {
            Plan::OwnMarks => Some((store.fresh_like(name), true)),
            Plan::Blanks => None,
            Plan::OneMark { shows_channels } => Some((common, shows_channels)),
            Plan::Only(only) => (only == unknown).then(|| (store.fresh_like(name), true)),
        };
        for &unknown in unknowns {
            let own = declared(store, unknown);
            match store.signature(own).clone() {
                Signature::Process { name, parameters } => {
                    let process = match mark(store, own, name) {
                        Some((foreign, true)) => store.send(&[Modality::Up], foreign, &parameters)?,
                        Some((foreign, false)) => store.send(&[Modality::Up], foreign, &[])?,
                        None => store.parallel(&[]),
                    };
                    instance.fillings.insert(unknown, (parameters.into(), process));
                }
                Signature::Term { variables, .. } => {
                    let (names, term) = instance.terms.entry(own).or_insert_with(|| {
                        let mark = mark(store, own, word::W);
                        term_for(store, &variables, mark)
                    });
                    let Signature::Translation { pair, .. } = store.signature(unknown).clone() else { continue };
                    let result = store.fresh();
                    let process = store.translate_term(*term, &pair, result)?;
                    instance.fillings.insert(unknown, ([&names[..], &[result]].concat(), process));
                }
                // An unknown term is no translation.
                Signature::Translation { .. } => {}
            }
        }
        Ok(instance)
    }

    /// Where one side of a hypothesis is an unknown alone, which no earlier one has, makes that the other side.
    fn follow(&mut self, store: &mut Store, hypotheses: &[Fact], budget: &Budget) -> Budgeted<()> {
        let mut fixed = FxHashSet::default();
        for &Fact { sides: [left, right], .. } in hypotheses {
            for [alone, other] in [[right, left], [left, right]] {
                let Some((unknown, pairs)) = lone_unknown(store, alone)? else { continue };
                let has_a_channel = |name: &Name| pairs.iter().any(|(channel, _)| channel == name);
                if fixed.contains(&unknown)
                    || unknowns_of(store, [other]).contains(&unknown)
                    || !free_channels(store, other).iter().all(has_a_channel)
                {
                    continue;
                }
                let process = store.fill(other, &pairs, &self.fillings)?;
                Allowance::of(budget).spend(store.process_extent(process).size)?;
                self.fillings.insert(unknown, (pairs.iter().map(|&(_, parameter)| parameter).collect(), process));
                break;
            }
            fixed.extend(unknowns_of(store, [left, right]));
        }
        Ok(())
    }

    fn refute(
        &self,
        store: &mut Store,
        step: Fact,
        hypotheses: &[Fact],
        declared: &[Unknown],
        budget: &Budget,
    ) -> Budgeted<Option<Counterexample>> {
        for &hypothesis in hypotheses {
            if self.violation(store, hypothesis, budget)?.is_some() {
                return Ok(None);
            }
        }
        let subject = |unknown: &Unknown| match self.terms.get(unknown) {
            Some(&(_, term)) => (*unknown, Subject::Term(term)),
            None => (*unknown, Subject::Process(self.fillings[unknown].1)),
        };
        let found = self.violation(store, step, budget)?;
        Ok(found.map(|found| Counterexample { instance: declared.iter().map(subject).collect(), ..found }))
    }

    /// `None` only if the equation is known to hold of this instance.
    fn violation(&self, store: &mut Store, equation: Fact, budget: &Budget) -> Budgeted<Option<Counterexample>> {
        let mut sides = equation.sides;
        for side in &mut sides {
            *side = store.fill(*side, &[], &self.fillings)?;
            Allowance::of(budget).spend(store.process_extent(*side).size)?;
        }
        let mut decider = Decider::default();
        if decider.normalise(store, sides[0])?.0 == decider.normalise(store, sides[1])?.0 {
            return Ok(None);
        }
        let play = (equation.relation == Relation::Bisimilar).then(|| bisimilar(store, sides, budget)).transpose()?;
        let holds = play.as_ref().is_some_and(|play| play.finding.holds());
        Ok((!holds).then_some(Counterexample { instance: Vec::new(), sides, play }))
    }
}

/// A term for an unknown one, and the names in it of the variables. It has no `μ`, so that every pair can translate it.
fn term_for(store: &mut Store, variables: &[(Sort, Name)], mark: Option<(Name, bool)>) -> (Vec<Name>, Term) {
    // A μ-variable may have the name of a λ-variable.
    let name = |&(sort, name): &(Sort, Name)| if sort == Sort::Lambda { name } else { store.fresh() };
    let names: Vec<_> = variables.iter().map(name).collect();
    let Some((foreign, shows_variables)) = mark else {
        let x = store.fresh_like(word::X);
        let body = store.term(TermShape::Var(x));
        return (names, store.term(TermShape::Abs(x, body)));
    };
    let mut term = store.term(TermShape::Var(foreign));
    for (&(sort, _), &name) in variables.iter().zip(&names) {
        if shows_variables && sort == Sort::Lambda {
            let argument = store.term(TermShape::Var(name));
            term = store.term(TermShape::App(term, argument));
        }
    }
    (names, term)
}

type Renaming = Vec<(Name, Name)>;

/// The unknown process that is all of this one, on different channels, and the parameter of each channel.
fn lone_unknown(store: &Store, process: Process) -> Checked<Option<(Unknown, Renaming)>> {
    let flat = store.flatten(process)?;
    let part = |id: u32| &flat.parts()[id as usize];
    let &[only] = &part(flat.root()).body.parts[..] else { return Ok(None) };
    let Tag::Unknown(unknown) = part(only).tag else { return Ok(None) };
    let Signature::Process { parameters, .. } = store.signature(unknown) else { return Ok(None) };
    let channels = part(only).body.parts.iter().filter_map(|&position| flat.free_name(part(position).subject?));
    let pairs: Vec<_> = channels.unique().zip(parameters.iter().copied()).collect();
    Ok((pairs.len() == parameters.len()).then_some((unknown, pairs)))
}
