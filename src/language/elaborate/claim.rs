//! `check` and `check not`.

use super::{Certified, Checker, explain_invalid};
use crate::calculus::Subject;
use crate::kernel::{Checked, Equation, Evidence, Formula, Logic, Refusal, Store};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Claim, PairRef, Spanned};

/// A claim under `not` that holds all the same.
pub(super) fn holds_after_all(span: Span, fact: &str) -> Fault {
    Fault::new(Code::ClaimFalse, span, format!("the claim is denied, but {fact}"))
        .help("remove `not`, or change the claim")
}

impl Checker {
    pub(super) fn claim(&mut self, claim: &Spanned<Claim>, negated: bool) -> Result<(), Fault> {
        match &claim.kind {
            Claim::Congruent(p, q) => {
                let sides = [(self.process(p)?, p.span), (self.process(q)?, q.span)];
                self.equation(sides, negated, ["processes", "congruent"], Store::congruent, Certified::Congruence)
            }
            Claim::Sigma(m, n) => self.sigma([m, n], negated),
            Claim::Valid(logic, pair) => self.validity(*logic, pair, negated),
            Claim::Subtype { types, below, above } => {
                let read = if *types { Checker::ty } else { Checker::formula };
                let sides = [read(self, below)?, read(self, above)?];
                self.inclusion(sides, *types, claim.span, negated)
            }
            Claim::Dynamic(dynamic) => self.dynamic(dynamic, claim.span, negated),
        }
    }

    fn sigma(&mut self, written: [&ast::Term; 2], negated: bool) -> Result<(), Fault> {
        // σ survives putting a closed term for a variable, so an equation that holds needs no import.
        self.item.holds_of_any_terms = !negated;
        let [m, n] = self.terms(written)?;
        self.item.holds_of_any_terms = false;
        let sides = [(m, written[0].span), (n, written[1].span)];
        let verdict =
            self.equation(sides, negated, ["terms", "σ-equivalent"], Store::sigma_equivalent, Certified::Sigma);
        if verdict.is_err() && self.namespace.gap.is_some() {
            // One that fails may do so for want of it, and reading the terms again says that.
            self.terms(written)?;
        }
        verdict
    }

    fn equation<T: Into<Subject> + Copy>(
        &mut self,
        [(left, left_span), (right, right_span)]: [(T, Span); 2],
        negated: bool,
        [things, relation]: [&str; 2],
        replay: fn(&Store, T, T, &Evidence) -> Checked<Equation<T>>,
        certified: fn(Equation<T>, Box<Evidence>) -> Certified,
    ) -> Result<(), Fault> {
        let span = left_span.to(right_span);
        let Some(evidence) = self.equate(left, right, span)? else {
            if negated {
                return Ok(());
            }
            let fault = Fault::new(Code::ClaimFalse, left_span, format!("the {things} are not {relation}"));
            let fault = fault.at("left").label(right_span, "right").help("mend the part shown, or write `check not`");
            return Err(self.show_difference(fault, [left, right], ["left has", "right has"]));
        };
        let equation = replay(&self.store, left, right, &evidence).located(span)?;
        self.record_laws(left, right, span)?;
        if negated {
            let fault = holds_after_all(span, &format!("the {things} are {relation}"));
            return Err(fault.help("remove `not`; `pieq check --steps` shows the laws that relate them"));
        }
        self.establish(None, certified(equation, evidence));
        Ok(())
    }

    fn validity(&mut self, logic: Logic, pair: &PairRef, negated: bool) -> Result<(), Fault> {
        let words = self.pair(pair)?;
        match (words.validity(logic), negated) {
            (Ok(()), false) | (Err(_), true) => Ok(()),
            (Ok(()), true) => Err(holds_after_all(pair.span, &format!("{} is valid", self.printer().pair(&words)))),
            (Err(reason), false) => {
                Err(explain_invalid(&mut self.printer(), &words, reason, pair.span).with_code(Code::ClaimFalse))
            }
        }
    }

    fn inclusion(&mut self, [below, above]: [Formula; 2], types: bool, span: Span, negated: bool) -> Result<(), Fault> {
        match (self.subtyping(below, above, types, Code::ClaimFalse, span), negated) {
            (Ok(evidence), _) => {
                let (first, second) = self.store.subtype(&evidence).located(span)?.sides();
                if !self.store.same(first, below) || !self.store.same(second, above) {
                    return Err(Fault::refused(span, Refusal::Mismatch));
                }
                if negated { Err(holds_after_all(span, "the first is a subtype of the second")) } else { Ok(()) }
            }
            (Err(fault), true) if fault.code == Code::ClaimFalse => Ok(()),
            (Err(fault), _) => Err(fault),
        }
    }
}
