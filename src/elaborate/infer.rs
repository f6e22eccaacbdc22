//! `infer`, and the simple type of a term.

use super::Checker;
use crate::derivation::Derivation;
use crate::kernel::{LmJudgement, LmRule, Term};
use crate::report::{Code, Fault, Located, excerpt};
use crate::search::{Reason, Untypable, infer, principal};
use crate::syntax::Span;

impl Checker {
    /// A derivation of the goal, in its context or a smaller one.
    pub(super) fn infer(&mut self, goal: &LmJudgement, span: Span) -> Result<Derivation<LmRule>, Fault> {
        let derivation = infer(&mut self.store, goal).located(span)?.map_err(|why| self.untypable(why, span))?;
        if self.options.expand {
            self.expand_infer(goal, &derivation, span);
        }
        Ok(derivation)
    }

    /// The principal simple typing of a term, and its derivation.
    pub fn infer_simple(&mut self, term: Term, span: Span) -> Result<(LmJudgement, Derivation<LmRule>), Fault> {
        principal(&mut self.store, &mut self.names, term).located(span)?.map_err(|why| self.untypable(why, span))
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
