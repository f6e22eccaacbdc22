//! The claims about running processes.

use super::claim::holds_after_all;
use super::{Checker, FreeNames, Meaning, Method, Space, explain_invalid};
use crate::calculus::expression::free_channels;
use crate::calculus::print::Charset;
use crate::engines::run::{self, Budgeted, Settled};
use crate::kernel::{Logic, Name, Pair, Process, Scheme, Term, Type, Typing};
use crate::language::report::{Fault, Located};
use crate::language::running::{self, Account, Lettering, explain_halt};
use crate::language::source::Span;
use crate::language::syntax::ast::{Dynamic, Ident, PairRef};

/// Whether a claim holds, and why.
struct Judged {
    holds: bool,
    account: Account,
}

impl Checker {
    /// `Ok` if the claim, or under `not` its negation, is established.
    pub(super) fn dynamic(&mut self, claim: &Dynamic, span: Span, negated: bool) -> Result<(), Fault> {
        let judged = self.judge(claim)?;
        let Judged { holds, account } = judged.map_err(|halt| explain_halt(halt, &self.options.run, span))?;
        match (holds, negated) {
            (true, false) | (false, true) => Ok(()),
            (true, true) => {
                let denial = holds_after_all(span, &account.reason);
                Err(account.add_facts_to(denial))
            }
            (false, false) => Err(account.into_fault(span).help(way_on(claim))),
        }
    }

    /// A fault if the claim cannot be read, and a halt if it cannot be settled.
    fn judge(&mut self, claim: &Dynamic) -> Result<Budgeted<Judged>, Fault> {
        let budget = &self.options.run.clone();
        Ok(match claim {
            Dynamic::Reduces { from, to, many } => {
                let sides = [self.process(from)?, self.process(to)?];
                let reduces = if *many { run::reduces_in_many_steps } else { run::reduces_in_one_step };
                reduces(&self.store, sides, budget).map(|Settled { store, finding }| Judged {
                    holds: finding.holds(),
                    account: running::describe_reachability(&finding, &store, self.lettering()),
                })
            }
            Dynamic::Bisimilar(left, right) => {
                let sides = [self.process(left)?, self.process(right)?];
                run::bisimilar(&self.store, sides, budget).map(|Settled { store, finding }| Judged {
                    holds: finding.holds(),
                    account: running::describe_bisimilarity(&finding, &store, self.lettering()),
                })
            }
            Dynamic::Terminates(process) => {
                let process = self.process(process)?;
                run::terminates(&self.store, process, budget).map(|Settled { store, finding }| Judged {
                    holds: finding.holds(),
                    account: running::describe_termination(&finding, &store, self.lettering()),
                })
            }
            Dynamic::Must(process, channel) => {
                let process = self.process(process)?;
                run::must(&self.store, process, channel.name, budget).map(|Settled { store, finding }| {
                    let account = running::describe_must(&finding, channel.name, &store, self.lettering());
                    Judged { holds: finding.holds(), account: self.note_absent(account, process, channel.name) }
                })
            }
            Dynamic::Evaluates { term, pair, result } => {
                let [term, result] = self.terms([term, result])?;
                let pair = self.pair_to_run(term, pair)?;
                run::evaluates(&mut self.store, term, result, &pair, budget).map(|finding| Judged {
                    holds: finding.holds(),
                    account: running::describe_evaluated(&finding, &self.store, self.lettering()),
                })
            }
            Dynamic::Simulates(term, pair) => {
                let term = self.term(term, FreeNames::Any)?;
                let pair = self.pair_to_run(term, pair)?;
                run::simulates(&mut self.store, term, &pair, budget).map(|finding| self.judge_simulation(finding))
            }
            Dynamic::SimulatesSimple(name) => {
                let typing = self.named_typing(*name)?;
                let arguments = self.argument_types(typing, name.span)?;
                let simulation = run::simulates_simple(&mut self.store, typing, &arguments, budget);
                simulation.map(|finding| self.judge_simulation(finding))
            }
        })
    }

    fn judge_simulation(&self, finding: run::Simulation) -> Judged {
        Judged { holds: finding.holds(), account: running::describe_simulation(finding, &self.store, self.lettering()) }
    }

    fn lettering(&self) -> Lettering<'_> {
        Lettering { names: &self.names, charset: Charset::Unicode }
    }

    fn note_absent(&self, account: Account, process: Process, channel: Name) -> Account {
        if free_channels(&self.store, process).contains(&channel) {
            return account;
        }
        account.fact("note", format!("`{}` is not free in the process", self.text(channel)))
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
        let Meaning::Typing(info) = &declaration.meaning else {
            return Err(self.wrong_kind(name, &declaration, "a typing"));
        };
        info.typing.ok_or_else(|| self.rests_on(name, &declaration))
    }

    /// The types of the arguments in a typing that has a simple translation.
    pub fn argument_types(&mut self, typing: Typing, span: Span) -> Result<Vec<Type>, Fault> {
        // The translation is only a means here, and no result of the file.
        let results = self.archive.results.len();
        let translation = self.translate(typing, &Method::Simple, None, span)?;
        self.archive.results.truncate(results);
        Ok(if let Scheme::Simple(arguments) = translation.parts().1 { arguments.clone() } else { Vec::new() })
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
        Dynamic::Evaluates { .. } | Dynamic::Simulates(..) | Dynamic::SimulatesSimple(_) => {
            "change the claim, or write `check not`; `pieq run --trace` shows each step"
        }
    }
}
