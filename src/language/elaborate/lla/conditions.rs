//! The side conditions that steps and lines share, and the reports on them.

use super::Partial;
use crate::calculus::RuleName;
use crate::kernel::{Atom, Connective, Entry, Formula, Modality, Rule, Shape, Store};
use crate::language::elaborate::matching::Matcher;
use crate::language::elaborate::{Checker, Declaration, Meaning, Space, TheoremInfo};
use crate::language::report::{Code, Fault, alternatives};
use crate::language::source::Span;
use crate::language::syntax::ast::Ident;
use std::rc::Rc;

/// An entry, and where it came from.
pub type Placed = (Entry, Span);

pub use crate::calculus::{admits, rules_for, strictest};
/// The parts of `↑A ⊕ ↑B` or of `↓A & ↓B`, the only additives that have rules.
pub fn guarded_parts(store: &Store, connective: Connective, formula: Formula) -> Option<[Formula; 2]> {
    let guard = [if connective == Connective::Plus { Modality::Up } else { Modality::Down }];
    match store.shape(formula) {
        Shape::Binary(found, a, b) if found == connective => {
            Some([store.under(&guard, a).ok()?, store.under(&guard, b).ok()?])
        }
        _ => None,
    }
}

fn form_for(rule: RuleName) -> &'static str {
    match rule {
        RuleName::Tensor => "a `⊗`",
        RuleName::Par => "a `⅋` or a `⊸`",
        RuleName::Up => "a `↑`",
        RuleName::Down => "a `↓`",
        RuleName::Promote => "a `!`",
        RuleName::Forall => "a `∀`",
        RuleName::Exists => "an `∃`",
        RuleName::Left | RuleName::Right => "`↑… ⊕ ↑…` or a `∨`",
        RuleName::With => "`↓… & ↓…`",
        RuleName::Meet => "a `∧`",
        RuleName::Fold => "a `μ` or a `ν`",
        RuleName::Protocol => "a formula that starts with its word",
        _ => "a `?`",
    }
}

impl Checker {
    pub(super) fn wrong_shape(&self, rule: RuleName, span: Span, (entry, origin): &Placed) -> Fault {
        let fitting = rules_for(&self.store, entry.formula);
        let cure = match self.store.shape(entry.formula) {
            Shape::Binary(Connective::Plus | Connective::With, ..) if fitting == [RuleName::Ax] => {
                "the additives have rules only on `↑A ⊕ ↑B` and `↓A & ↓B`: guard both parts".into()
            }
            _ => {
                format!("the rule for this formula is {}", alternatives(fitting.iter().map(|rule| format!("`{rule}`"))))
            }
        };
        Fault::new(
            Code::LlaShape,
            span,
            format!("`{rule}` needs {}, and finds `{}`", form_for(rule), self.show_entry(entry)),
        )
        .label(*origin, "the entry comes from here")
        .help(cure)
    }

    pub(super) fn wrong_context(
        &self,
        rule: RuleName,
        modality: Modality,
        span: Span,
        (entry, origin): &Placed,
    ) -> Fault {
        let (wanted, reason) = match modality {
            Modality::Bang => ("a `?`", "a server may run any number of times, and only a `?` may be used so"),
            _ => ("a `↑` or a `?`", "an input blocks all that is under it, and only outputs may be kept waiting"),
        };
        let message =
            format!("`{rule}` needs every other entry to be {wanted}, and `{}` is not", self.show_entry(entry));
        Fault::new(Code::LlaContext, span, message)
            .label(*origin, "that entry comes from here")
            .fact("because", reason)
            .help(format!("use `{rule}` nearer the conclusion, while that entry is still {wanted}; or make it one"))
    }

    pub(super) fn not_dual(&self, span: Span, [(first, first_span), (second, second_span)]: [&Placed; 2]) -> Fault {
        let fault = Fault::new(Code::LlaAxiom, span, "`ax` needs two entries with dual formulas")
            .label(*first_span, "the first comes from here")
            .label(*second_span, "the second comes from here")
            .help("link each entry to its dual; `^` goes through a formula by De Morgan's laws and keeps the order");
        self.contrast(fault, [("dual of the first", first.formula.dual()), ("second", second.formula)], false)
    }

    pub(super) fn left_over(&self, span: Span, place: &str, (entry, origin): &Placed) -> Fault {
        let cure = match entry.channels.front() {
            None => "no step can name an entry of arity 0: use `auto` or a `derivation`".into(),
            Some(&channel) if admits(&self.store, Modality::Bang, entry.formula) => {
                format!("discard it first: `weaken {}`", self.printer().name(channel))
            }
            Some(_) => "only a `?` may be discarded: use this entry exactly once".into(),
        };
        Fault::new(Code::LlaUnused, span, format!("`{}` is left over {place}", self.show_entry(entry)))
            .label(*origin, "it comes from here")
            .help(cure)
    }

    pub(super) fn wrong_witness(&self, span: Span, variable: Atom, witness: Formula, origin: Span) -> Fault {
        let name = self.text(variable.name);
        let arity = self.store.arity(witness);
        let shown = self.show(witness, false);
        let cure = match variable.arity {
            1 => "a modality has arity 1, so put one around the witness".into(),
            wanted => format!("choose a witness of arity {wanted}"),
        };
        Fault::new(
            Code::LlaWitness,
            span,
            format!("the witness `{shown}` has arity {arity}, and `{name}` has arity {}", variable.arity),
        )
        .at(format!("arity {arity}"))
        .label(origin, format!("`{name}` is bound with arity {}", variable.arity))
        .help(format!("{cure}, or bind it as `{name}:{arity}`"))
    }

    pub(super) fn not_generic(&self, span: Span, atom: Atom, (entry, origin): &Placed) -> Fault {
        let name = self.text(atom.name);
        Fault::new(
            Code::LlaEigenvariable,
            span,
            format!("`{name}` is free in `{}`, so `forall` cannot generalise it", self.show_entry(entry)),
        )
        .label(*origin, "the entry comes from here")
    }

    pub(super) fn lemma_named(&mut self, name: Ident) -> Result<Rc<Declaration>, Fault> {
        let declaration = self.lookup(Space::Process, name)?;
        match declaration.meaning {
            Meaning::Theorem(_) => Ok(declaration),
            _ => Err(self.wrong_kind(name, &declaration, "a theorem")),
        }
    }

    /// A fault in the use of a lemma, with its statement.
    pub(super) fn wrong_lemma(&self, span: Span, message: String, declaration: &Declaration) -> Fault {
        let fault = self.point_at(Fault::new(Code::LlaLemma, span, message), &declaration.place, "the lemma");
        fault.fact(self.text(declaration.name), self.printer().sequent(&theorem_of(declaration).entries))
    }

    /// The lemma at these entries, which are as many as its own and in their order.
    pub(super) fn use_lemma(
        &mut self,
        declaration: &Declaration,
        targets: &[Placed],
        span: Span,
    ) -> Result<Partial, Fault> {
        let theorem = theorem_of(declaration);
        let mut matcher = Matcher::default();
        for (own, (target, origin)) in theorem.entries.iter().zip(targets) {
            if let Err(mismatch) = matcher.matches(&self.store, own.formula, target.formula) {
                let message = format!(
                    "`{}` is not an instance of the lemma's `{}`",
                    self.show_entry(target),
                    self.show_entry(own)
                );
                let fault = self.wrong_lemma(span, message, declaration).label(*origin, "this entry does not fit");
                let cure =
                    "follow the order of the lemma's statement; each of its atoms stands for one formula of its arity";
                return Err(self.explain_mismatch(fault, mismatch, false).help(cure));
            }
        }
        let Some(lemma) = theorem.lemma else { return Ok(None) };
        let channels = targets.iter().flat_map(|(entry, _)| entry.channels.iter().copied()).collect();
        self.apply_lla(Rule::Use { lemma, atoms: matcher.bindings, channels }, [], span)
    }
}

/// The theorem behind a result of [`Checker::lemma_named`].
pub fn theorem_of(declaration: &Declaration) -> &TheoremInfo {
    let Meaning::Theorem(theorem) = &declaration.meaning else { unreachable!("`lemma_named` returns only theorems") };
    theorem
}
