//! `infer`, and the simple type of a term.

use super::Checker;
use crate::calculus::Derivation;
use crate::engines::search::{Reason, Untypable, infer, is_refutation, principal};
use crate::kernel::{LmJudgement, LmRule, Term};
use crate::language::report::{Code, Fault, Located, excerpt};
use crate::language::source::Span;

impl Checker {
    /// A derivation of the goal, in its context or a smaller one.
    pub(super) fn infer(&mut self, goal: &LmJudgement, span: Span) -> Result<Derivation<LmRule>, Fault> {
        let inferred = infer(&mut self.store, goal, &self.options.search).located(span)?;
        let derivation = inferred.map_err(|why| self.not_inferred(goal, why, span))?;
        if self.options.expand {
            self.expand_infer(goal, &derivation, span);
        }
        Ok(derivation)
    }

    /// The principal simple typing of a term, and its derivation.
    pub fn infer_simple(&mut self, term: Term, span: Span) -> Result<(LmJudgement, Derivation<LmRule>), Fault> {
        principal(&mut self.store, &mut self.names, term).located(span)?.map_err(|why| self.untypable(why, span))
    }

    /// An error if the search was exhaustive, and else `unknown`.
    fn not_inferred(&self, goal: &LmJudgement, why: Untypable, span: Span) -> Fault {
        let clash = self.untypable(why, span);
        if is_refutation(&self.store, goal, why) {
            return clash;
        }
        let mut fault = Fault::new(Code::SearchUnknown, span, "`infer` finds no derivation, but there may be one")
            .fact("first try", &clash.message)
            .help("mend the term or the statement, or write the steps for `∀`, `∩` and `μ` by hand; `infer` tries only some");
        for (place, label) in &clash.others {
            fault = fault.at("not settled").label(*place, label);
        }
        for (name, value) in &clash.facts {
            fault = fault.fact(name, value);
        }
        fault
    }

    pub(super) fn untypable(&self, why: Untypable, span: Span) -> Fault {
        let mut printer = self.printer();
        let (at, fault) = match why {
            Untypable::Unbound { at, name, .. } => {
                (at, Fault::new(Code::LmInfer, span, format!("the context gives `{}` no type", self.text(name))))
            }
            Untypable::Clash { at, found, needed, reason } => {
                let term = excerpt(&printer.term(at));
                let (problem, cure) = match reason {
                    Reason::Different => (
                        "cannot have the type that is needed there",
                        "mend the term or the statement; `infer` guesses no `∀`, `∩` or `μ` type, which steps such as `app` can give",
                    ),
                    Reason::Cyclic => (
                        "would need a type that contains itself",
                        "no simple type does; with `∀`, `∩` or `μ` types there may be a derivation",
                    ),
                    Reason::Escape => (
                        "is not as general as its `∀` says",
                        "a variable that `∀` binds cannot occur in a type from outside; `app` can give an argument a `∀` type",
                    ),
                };
                let fault = Fault::new(Code::LmInfer, span, format!("`{term}` {problem}"));
                (at, fault.fact("its type", printer.ty(found)).fact("needed", printer.ty(needed)).help(cure))
            }
        };
        match self.span_of(at).filter(|&place| place != span) {
            Some(place) => fault.at("no derivation").label(place, "this subterm"),
            None => fault,
        }
    }
}
