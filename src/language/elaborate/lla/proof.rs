//! The derivation of one theorem as it grows, in either style.
//!
//! Every rule goes to the kernel, also below a `todo`: the open goal is a premise that the kernel assumes, and for
//! which it will keep no theorem. Such a premise has no process yet. It gets a stand-in, and a conclusion remembers
//! whether it has one in it, so that no stand-in is ever compared with a process that the user has stated.

use super::simplified;
use super::statement::Stated;
use crate::calculus::expression::channels_of;
use crate::calculus::{Derivation, Proved};
use crate::engines::search::Hole;
use crate::kernel::{At, Entry, Evidence, Judgement, Process, Rule, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::equation::{equate, record_laws, show_difference};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::Spanned;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct LlaProof {
    pub derivation: Derivation<Rule>,
    pub searches: Searches,
}

/// What `auto` remembers during one proof.
#[derive(Default)]
pub struct Searches {
    /// The uses of `auto` so far.
    pub holes: Vec<Hole>,
    pub places: Vec<Span>,
    /// The process of the whole proof, until the first `auto` has tried it.
    pub stated: Option<Process>,
    /// What the `auto` that starts at each offset must build.
    pub targets: FxHashMap<u32, Process>,
}

/// What some steps or lines have derived.
#[derive(Clone)]
pub struct Conclusion {
    pub proved: Proved<Rule>,
    has_stand_in: bool,
}

impl From<Proved<Rule>> for Conclusion {
    /// For what rests on no open goal.
    fn from(proved: Proved<Rule>) -> Conclusion {
        Conclusion { proved, has_stand_in: false }
    }
}

impl Conclusion {
    /// `None` if it rests on a `todo`, and no process has been stated since.
    pub fn process(&self) -> Option<Process> {
        if self.has_stand_in { None } else { Some(self.proved.judgement.process()) }
    }

    /// For a process that may be another once the open goals are closed.
    pub fn forget_process(&mut self) {
        self.has_stand_in = true;
    }
}

impl LlaProof {
    /// Has the kernel apply a rule.
    pub fn apply(
        &mut self,
        store: &mut Store,
        rule: Rule,
        premises: impl IntoIterator<Item = Conclusion> + AsRef<[Conclusion]>,
        span: Span,
    ) -> Result<Conclusion, Fault> {
        let has_stand_in = premises.as_ref().iter().any(|premise| premise.has_stand_in);
        let premises = premises.into_iter().map(|premise| premise.proved);
        Ok(Conclusion { proved: self.derivation.apply(store, rule, premises).located(span)?, has_stand_in })
    }

    /// A conclusion with the entries `own`, on the channels of `targets`.
    pub fn rename(
        &mut self,
        store: &mut Store,
        conclusion: Conclusion,
        own: &[Entry],
        targets: &[Entry],
        span: Span,
    ) -> Result<Conclusion, Fault> {
        let pairs: Box<[_]> =
            channels_of(own).zip(channels_of(targets)).filter(|(own, target)| own != target).collect();
        if pairs.is_empty() { Ok(conclusion) } else { self.apply(store, Rule::Rename(pairs), [conclusion], span) }
    }

    /// A sequent that is taken on trust, with its process if that is known. `above` is the incomplete derivation
    /// that it restates, if there is one.
    pub fn assume(
        &mut self,
        store: &mut Store,
        process: Option<Process>,
        entries: Vec<Entry>,
        above: Option<Conclusion>,
        span: Span,
    ) -> Result<Conclusion, Fault> {
        let goal = Judgement { process: process.unwrap_or_else(|| store.parallel(&[])), entries };
        let proved = self.derivation.apply(store, Rule::Assume(Box::new(goal)), above.map(|above| above.proved));
        Ok(Conclusion { proved: proved.located(span)?, has_stand_in: process.is_none() })
    }

    /// The step or the line `todo`.
    pub fn leave_open(
        &mut self,
        elaborator: &mut Elaborator,
        process: Option<Process>,
        goal: Vec<Entry>,
        span: Span,
    ) -> Result<Conclusion, Fault> {
        let shown = elaborator.printer().sequent_as_written(&goal);
        elaborator.findings.open_goal(span, shown);
        self.assume(elaborator.store, process, goal, None, span)
    }

    /// Takes it on trust that the open goals of a conclusion will be closed so as to give it this process.
    fn assume_process(
        &mut self,
        store: &mut Store,
        conclusion: Conclusion,
        process: Process,
        span: Span,
    ) -> Result<Conclusion, Fault> {
        let entries = conclusion.proved.judgement.entries().cloned().collect();
        self.assume(store, Some(process), entries, Some(conclusion), span)
    }

    /// Gives a conclusion the process that is stated, if one is. It must be congruent to the one that the rules built.
    pub fn impose_process(
        &mut self,
        elaborator: &mut Elaborator,
        conclusion: Conclusion,
        stated: &Stated,
    ) -> Result<Conclusion, Fault> {
        let Some(Spanned { kind: process, span }) = stated.process else { return Ok(conclusion) };
        let Some(built) = conclusion.process() else {
            return self.assume_process(elaborator.store, conclusion, process, span);
        };
        // A process is mostly stated with its parts in the order in which they are built, which needs no evidence.
        let as_it_stands = Rule::Congr { process, evidence: Box::default() };
        if let Ok(proved) = self.derivation.apply(elaborator.store, as_it_stands, [conclusion.proved.clone()]) {
            record_laws(elaborator, [built, process], span)?;
            return Ok(proved.into());
        }
        let Some(evidence) = equate(elaborator, [built, process], span)? else {
            let whole = simplified(elaborator.store, built);
            let message = "the stated process is not congruent to the one that the rules build";
            let fault = Fault::new(Code::LlaProcess, span, message)
                .at("stated here")
                .fact("built", elaborator.printer().process(whole))
                .help("mend the part shown, or leave the process out");
            return Err(show_difference(elaborator, fault, [process, built], ["only stated", "only built"]));
        };
        record_laws(elaborator, [built, process], span)?;
        self.apply(elaborator.store, Rule::Congr { process, evidence }, [conclusion], span)
    }

    /// `meet`, whose premises must have congruent processes. `places` are those of the premises.
    pub fn meet(
        &mut self,
        elaborator: &mut Elaborator,
        [mut first, mut second]: [Conclusion; 2],
        [left, right]: [At; 2],
        span: Span,
        places: [Span; 2],
    ) -> Result<Conclusion, Fault> {
        // A premise whose process is not known must get that of the other, which then needs no evidence.
        let mut evidence = Box::default();
        match (first.process(), second.process()) {
            (Some(p), Some(q)) => evidence = require_one_process(elaborator, [p, q], span, places)?,
            (None, Some(q)) => first = self.assume_process(elaborator.store, first, q, span)?,
            (_, None) => {
                second = self.assume_process(elaborator.store, second, first.proved.judgement.process(), span)?
            }
        }
        self.apply(elaborator.store, Rule::Meet { left, right, evidence }, [first, second], span)
    }
}

fn require_one_process(
    elaborator: &mut Elaborator,
    processes: [Process; 2],
    span: Span,
    [first, second]: [Span; 2],
) -> Result<Box<Evidence>, Fault> {
    if let Some(evidence) = equate(elaborator, processes, span)? {
        return Ok(evidence);
    }
    let fault = Fault::new(Code::LlaMeet, span, "the premises of `meet` have processes that are not congruent")
        .label(first, "first")
        .label(second, "second")
        .help("`∧` gives one process two types: use the same rules in both, and `sub` where the formulas differ");
    Err(show_difference(elaborator, fault, processes, ["first has", "second has"]))
}
