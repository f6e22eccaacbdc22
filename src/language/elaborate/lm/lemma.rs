//! `use` of an earlier typing, as a step or on a line.

use super::proof::LmProof;
use super::statement::{Assertion, InScope};
use crate::calculus::Proved;
use crate::calculus::expression::{System, lm_judgement};
use crate::kernel::LmRule;
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::matching::{FormulaMatcher, explain_mismatch};
use crate::language::elaborate::names::Cited;
use crate::language::environment::{Standing, TypingInfo};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;

pub fn use_typing(
    elaborator: &mut Elaborator,
    proof: &mut LmProof,
    lemma: &Cited<TypingInfo>,
    goal: Assertion,
    context: &impl InScope,
    span: Span,
) -> Result<Proved<LmRule>, Fault> {
    const ONE_TYPE_EACH: &str = "each type variable of the lemma stands for one type, in its context too";
    let own = &lemma.info.statement;
    let title = elaborator.text(lemma.declaration.name);
    let refuse = |elaborator: &Elaborator, message: String, cure: &str| {
        let fault =
            elaborator.point_at(Fault::new(Code::LmLemma, span, message), &lemma.declaration.place, "the lemma");
        fault.fact(&title, elaborator.printer().typing(own)).help(cure)
    };
    if !elaborator.store.same_term(own.term, goal.term).located(span)? {
        let cure = "a lemma must have the very term of the goal, free variables included";
        return Err(refuse(elaborator, format!("`{title}` types another term"), cure));
    }
    let mut matcher = FormulaMatcher::default();
    let mut used = Vec::new();
    for (variable, pattern) in own.context() {
        let name = elaborator.text(variable.1);
        let Some(target) = context.type_of(variable) else {
            let message = format!("`{title}` needs `{name}`, which is not in the context");
            return Err(refuse(elaborator, message, "the context must include that of the lemma"));
        };
        if let Err(mismatch) = matcher.matches(elaborator.store, pattern, target.ty) {
            let message = format!("the type of `{name}` is not an instance of its type in `{title}`");
            let fault =
                refuse(elaborator, message, ONE_TYPE_EACH).label(target.origin, format!("`{name}` comes from here"));
            return Err(explain_mismatch(elaborator, System::Lm, fault, mismatch));
        }
        used.push((variable, target.ty));
    }
    if let Err(mismatch) = matcher.matches(elaborator.store, own.ty, goal.ty.ty) {
        let fault = refuse(elaborator, format!("the type is not an instance of that of `{title}`"), ONE_TYPE_EACH);
        return Err(explain_mismatch(elaborator, System::Lm, fault, mismatch));
    }
    if let Err(mismatch) = matcher.finish(elaborator.store) {
        let fault = refuse(elaborator, format!("the types are not an instance of those of `{title}`"), ONE_TYPE_EACH);
        return Err(explain_mismatch(elaborator, System::Lm, fault, mismatch));
    }
    let rule = match lemma.info.standing {
        Standing::Kept(typing) => {
            LmRule::Use { typing, types: matcher.bindings.iter().map(|&(atom, ty)| (atom.name, ty)).collect() }
        }
        Standing::Open(_) => LmRule::Assume(Box::new(lm_judgement(used, goal.term, goal.ty.ty))),
    };
    proof.apply(elaborator.store, rule, [], span)
}
