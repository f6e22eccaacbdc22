//! The claims about running processes.

use super::claim::holds_after_all;
use super::{Checker, FreeNames, Meaning, Method, Space, explain_invalid};
use crate::calculus::expression::free_channels;
use crate::calculus::print::Charset;
use crate::engines::run::{self, Halt, Lockstep, Style, Verdict};
use crate::kernel::{Logic, Pair, Process, Scheme, Term, Type, Typing};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{Dynamic, Ident, PairRef};

impl Checker {
    /// `Ok` if the claim, or under `not` its negation, is established.
    pub(super) fn dynamic(&mut self, claim: &Dynamic, span: Span, negated: bool) -> Result<(), Fault> {
        let verdict = self.settle(claim, span)?;
        match (verdict.holds, negated) {
            (true, false) | (false, true) => Ok(()),
            (true, true) => {
                let denial = holds_after_all(span, &verdict.reason);
                Err(verdict.facts.into_iter().fold(denial, |fault, (name, value)| fault.fact(name, value)))
            }
            (false, false) => Err(verdict.into_fault(span).help(way_on(claim))),
        }
    }

    fn settle(&mut self, claim: &Dynamic, span: Span) -> Result<Verdict, Fault> {
        let budget = &self.options.run.clone();
        let style = |names| Style { names, charset: Charset::Unicode };
        let outcome = match claim {
            Dynamic::Reduces { from, to, many } => {
                let sides = [self.process(from)?, self.process(to)?];
                run::reduces(&self.store, sides, *many, budget, style(&self.names))
            }
            Dynamic::Bisimilar(left, right) => {
                let sides = [self.process(left)?, self.process(right)?];
                run::bisimilar(&self.store, sides, budget, style(&self.names))
            }
            Dynamic::Terminates(process) => {
                let process = self.process(process)?;
                run::terminates(&self.store, process, budget, style(&self.names))
            }
            Dynamic::Must(process, channel) => {
                let process = self.process(process)?;
                let outcome = run::must(&self.store, process, channel.name, budget, style(&self.names));
                outcome.map(|verdict| self.note_absent(verdict, process, *channel))
            }
            Dynamic::Evaluates { term, pair, result } => {
                let [term, result] = self.terms([term, result])?;
                let pair = self.pair_to_run(term, pair)?;
                run::evaluates(&mut self.store, [term, result], &pair, budget, style(&self.names))
            }
            Dynamic::Simulates(term, pair) => {
                let term = self.term(term, FreeNames::Any)?;
                let pair = self.pair_to_run(term, pair)?;
                run::simulates(&mut self.store, term, &pair, budget, style(&self.names))
            }
            Dynamic::SimulatesSimple(name) => {
                let typing = self.named_typing(*name)?;
                let arguments = self.argument_types(typing, name.span)?;
                let mut lockstep = Lockstep::simple(&mut self.store, typing, &arguments, budget).located(span)?;
                lockstep.finish(&mut self.store, style(&self.names))
            }
        };
        outcome.map_err(|halt| self.halted(halt, span))
    }

    fn note_absent(&self, verdict: Verdict, process: Process, channel: Ident) -> Verdict {
        let is_free = free_channels(&self.store, process).contains(&channel.name);
        if is_free {
            verdict
        } else {
            verdict.fact("note", format!("`{}` is not free in the process", self.text(channel.name)))
        }
    }

    fn pair_to_run(&mut self, term: Term, pair: &PairRef) -> Result<Pair, Fault> {
        let words = self.pair(pair)?;
        self.require_runnable(term, &words, pair.span)?;
        Ok(words)
    }

    /// A pair implements a strategy only if it is valid: for classical logic, if the term has a `μ`.
    pub fn require_runnable(&self, term: Term, pair: &Pair, span: Span) -> Result<(), Fault> {
        self.store.term_extent(term).within_limits().located(span)?;
        let logic = if run::has_mu(&self.store, term) { Logic::Classical } else { Logic::Intuitionistic };
        pair.validity(logic).map_err(|reason| {
            let fault = explain_invalid(&mut self.printer(), pair, reason, span);
            let blames_mu = pair.validity(Logic::Intuitionistic).is_ok();
            if blames_mu { fault.fact("note", "the term is classical, since it has a μ") } else { fault }
        })
    }

    pub fn named_typing(&mut self, name: Ident) -> Result<Typing, Fault> {
        let declaration = self.lookup(Space::Process, name)?;
        match &declaration.meaning {
            Meaning::Typing(info) => info.typing.ok_or_else(|| self.rests_on(name, &declaration)),
            _ => Err(self.wrong_kind(name, &declaration, "a typing")),
        }
    }

    /// The types of the arguments in a typing that has a simple translation.
    pub fn argument_types(&mut self, typing: Typing, span: Span) -> Result<Vec<Type>, Fault> {
        // The translation is only a means here, and no result of the file.
        let results = self.archive.results.len();
        let translation = self.translate(typing, &Method::Simple, None, span)?;
        self.archive.results.truncate(results);
        Ok(if let Scheme::Simple(arguments) = translation.parts().1 { arguments.clone() } else { Vec::new() })
    }

    /// The report on a run or a search that has stopped short.
    pub fn halted(&self, halt: Halt, span: Span) -> Fault {
        let run::Budget { steps, states, megabytes } = self.options.run;
        let (message, help) = match halt {
            Halt::Refused(refusal) => return Fault::refused(span, refusal),
            Halt::Steps => (
                format!("the run has not stopped within {steps} steps"),
                "it may never stop; to go further, raise `--run-steps`",
            ),
            Halt::States => (
                format!("there is no answer within the budget of {states} states"),
                "there may be no end to the states; to go further, raise `--run-states`",
            ),
            Halt::StepsAndStates => (
                format!("a run has not stopped within {steps} steps, and there is no answer within {states} states"),
                "it may never stop; raise `--run-steps` for a longer run, or `--run-states` for a wider search",
            ),
            Halt::Memory => (
                format!("the run has outgrown {megabytes} MB"),
                "it may grow for ever; to go further, raise `--run-memory`",
            ),
            Halt::Race => (
                "reductions of this process compete, so its result may depend on their order".into(),
                "look for a function, a pair or an injection that is used as one of the others",
            ),
        };
        Fault::new(Code::SearchUnknown, span, message).help(help)
    }
}

fn way_on(claim: &Dynamic) -> &'static str {
    match claim {
        Dynamic::Reduces { .. } | Dynamic::Terminates(_) | Dynamic::Must(..) => {
            "change the claim, or write `check not`; `pieq explore` shows all the reductions of a process"
        }
        Dynamic::Bisimilar(..) => {
            "change the claim, or write `check not`; `pieq explore --transitions` shows the moves of a process"
        }
        _ => "change the claim, or write `check not`; `pieq run --trace` shows each step",
    }
}
