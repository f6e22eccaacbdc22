//! Typings of λμ, in both styles of proof.

mod lines;
mod rules;
mod steps;

use super::matching::Matcher;
use super::{Certified, Checker, FreeNames, Meaning, Space, TypingInfo};
use crate::calculus::Proved;
use crate::kernel::{LmJudgement, LmRule, Name, Sort, Term, Type};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Body, Expr, Ident};
use rustc_hash::FxHashMap;

/// A typed term, or `None` where it rests on a `todo`.
type Partial = Option<Proved<LmRule>>;
type Variable = (Sort, Name);

/// `Γ ⊢ M : A | Δ` as the user states it.
struct Stated {
    judgement: LmJudgement,
    /// The type of each variable, and where it is declared.
    context: FxHashMap<Variable, (Type, Span)>,
    ty_span: Span,
    span: Span,
}

impl Checker {
    fn judgement(&mut self, written: &ast::Judgement) -> Result<Stated, Fault> {
        let declarations = || written.hypotheses.iter().chain(&written.continuations);
        for side in [&written.hypotheses, &written.continuations] {
            self.require_distinct(side.iter().map(|(ident, _)| ident), "the context")?;
        }
        let mut typed = |declarations: &[(Ident, Expr)]| -> Result<Vec<_>, Fault> {
            declarations.iter().map(|(ident, ty)| Ok((ident.name, self.ty(ty)?))).collect()
        };
        let hypotheses = typed(&written.hypotheses)?;
        let continuations = typed(&written.continuations)?;
        let sorted = |sort| move |&(name, _): &(Name, Type)| (sort, name);
        let variables: Vec<_> =
            hypotheses.iter().map(sorted(Sort::Lambda)).chain(continuations.iter().map(sorted(Sort::Mu))).collect();
        let term = self.term(&written.term, FreeNames::Context(&variables))?;
        let ty = self.ty(&written.ty)?;
        let judgement = LmJudgement { hypotheses, term, ty, continuations };
        let places = declarations().map(|(ident, ty)| ident.span.to(ty.span));
        let context = judgement.context().zip(places).map(|((variable, ty), span)| (variable, (ty, span))).collect();
        Ok(Stated { judgement, context, ty_span: written.ty.span, span: written.span })
    }

    pub(super) fn typing(&mut self, typing: &ast::Typing) -> Result<TypingInfo, Fault> {
        // Free variables are channels, so those of a statement differ even from those of the other sort.
        let declarations = typing.judgement.hypotheses.iter().chain(&typing.judgement.continuations);
        self.require_distinct(declarations.map(|(ident, _)| ident), "the context")?;
        let stated = self.judgement(&typing.judgement)?;
        let proved = match &typing.body {
            Body::Proof(block) => steps::prove(self, &stated, block)?,
            Body::Derivation(lines) => self.lm_lines(&stated, lines)?,
        };
        let statement = stated.judgement;
        let Some(proved) = proved.filter(|_| !self.item.is_incomplete()) else {
            return Ok(TypingInfo { statement, typing: None });
        };
        let derivation = std::mem::take(&mut self.item.lm);
        let made = self.conclude_lm(derivation, proved, statement.clone()).located(stated.span)?;
        self.typing_steps.insert(made, (self.source.clone(), std::mem::take(&mut self.item.lm_spans)));
        self.establish(Some(typing.name.name), Certified::Typing(made));
        Ok(TypingInfo { statement, typing: Some(made) })
    }

    /// Has the kernel apply a rule, unless a premise is open.
    fn apply_lm(
        &mut self,
        rule: LmRule,
        premises: impl IntoIterator<Item = Partial>,
        span: Span,
    ) -> Result<Partial, Fault> {
        let Some(premises) = premises.into_iter().collect::<Option<smallvec::SmallVec<[_; 3]>>>() else {
            return Ok(None);
        };
        self.item.lm_spans.push(span);
        self.item.lm.apply(&mut self.store, rule, premises).located(span).map(Some)
    }

    fn inferred(&mut self, goal: &LmJudgement, span: Span) -> Result<Partial, Fault> {
        let derivation = self.infer(goal, span)?;
        let proved = self.item.lm.append(&mut self.store, derivation).located(span)?;
        self.item.lm_spans.resize(self.item.lm.steps.len(), span);
        Ok(Some(proved))
    }

    /// `use n`, at this term and type, in a context that gives these types.
    fn use_typing(
        &mut self,
        name: Ident,
        (term, ty): (Term, Type),
        context: impl Fn(Variable) -> Option<(Type, Span)>,
        span: Span,
    ) -> Result<Partial, Fault> {
        let declaration = self.lookup(Space::Process, name)?;
        let Meaning::Typing(lemma) = &declaration.meaning else {
            return Err(self.wrong_kind(name, &declaration, "a typing"));
        };
        let own = &lemma.statement;
        let text = self.text(name.name);
        let refuse = |checker: &Checker, message: String, cure: &str| {
            let fault = checker.point_at(Fault::new(Code::LmLemma, span, message), &declaration.place, "the lemma");
            fault.fact(&text, checker.printer().typing(own)).help(cure)
        };
        if !self.store.same_term(own.term, term).located(span)? {
            return Err(refuse(
                self,
                format!("`{text}` types another term"),
                "a lemma must have the very term of the goal, free variables included",
            ));
        }
        let mut matcher = Matcher::default();
        let cure = "each type variable of the lemma stands for one type, in its context too";
        for (variable, pattern) in own.context() {
            let name = self.text(variable.1);
            let missing = || {
                refuse(
                    self,
                    format!("`{text}` needs `{name}`, which is not in the context"),
                    "the context must include that of the lemma",
                )
            };
            let (target, origin) = context(variable).ok_or_else(missing)?;
            if let Err(mismatch) = matcher.matches(&self.store, pattern, target) {
                let fault =
                    refuse(self, format!("the type of `{name}` is not an instance of its type in `{text}`"), cure);
                return Err(self.explain_mismatch(
                    fault.label(origin, format!("`{name}` comes from here")),
                    mismatch,
                    true,
                ));
            }
        }
        if let Err(mismatch) = matcher.matches(&self.store, own.ty, ty) {
            return Err(self.explain_mismatch(
                refuse(self, format!("the type is not an instance of that of `{text}`"), cure),
                mismatch,
                true,
            ));
        }
        let Some(typing) = lemma.typing else { return Ok(None) };
        self.apply_lm(
            LmRule::Use { typing, types: matcher.bindings.iter().map(|&(atom, ty)| (atom.name, ty)).collect() },
            [],
            span,
        )
    }

    /// What keeps two judgements from being the same, if anything.
    fn judgements_differ(&self, a: &LmJudgement, b: &LmJudgement, span: Span) -> Result<Option<String>, Fault> {
        let lacking = |a: &LmJudgement, b: &LmJudgement| {
            let others: FxHashMap<_, _> = b.context().collect();
            a.context().find(|(variable, ty)| others.get(variable).is_none_or(|&other| !self.store.same(other, *ty)))
        };
        Ok(match lacking(a, b).or_else(|| lacking(b, a)) {
            _ if !self.store.same_term(a.term, b.term).located(span)? => Some("the terms differ".into()),
            _ if !self.store.same(a.ty, b.ty) => Some("the types differ".into()),
            variable => variable.map(|((_, name), _)| format!("the contexts differ at `{}`", self.text(name))),
        })
    }
}
