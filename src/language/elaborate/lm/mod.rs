//! Typings and rules of λμ, in both styles of proof.

mod inversion;
mod lemma;
mod lines;
mod proof;
mod rule;
mod rule_use;
mod statement;
mod steps;
mod template;
mod variables;

pub use rule::check_lm_rule;

use super::Elaborator;
use super::names::require_distinct;
use crate::calculus::{Certified, Proved};
use crate::engines::translate::Owner;
use crate::kernel::LmRule;
use crate::language::environment::{Standing, TypingInfo};
use crate::language::report::{Fault, Located};
use crate::language::syntax::ast::{self, Body};
use proof::LmProof;
use statement::LmStated;

pub fn check_typing(elaborator: &mut Elaborator, written: &ast::Typing) -> Result<TypingInfo, Fault> {
    let (stated, proof, proved) = derive(elaborator, written)?;
    let statement = stated.judgement;
    if elaborator.findings.is_incomplete() {
        return Ok(TypingInfo { statement, standing: Standing::Open(proof.derivation.ending_at(proved.step)) });
    }
    let kept = elaborator.archive.conclude_lm(elaborator.store, proof.derivation, proved, statement.clone());
    let typing = kept.located(stated.span)?;
    elaborator.step_places.insert(Owner::Typing(typing), (elaborator.source.clone(), proof.spans));
    elaborator.findings.establish(Some(written.name.name), Certified::Typing(typing));
    Ok(TypingInfo { statement, standing: Standing::Kept(typing) })
}

fn derive(elaborator: &mut Elaborator, written: &ast::Typing) -> Result<(LmStated, LmProof, Proved<LmRule>), Fault> {
    require_distinct_variables(elaborator, &written.judgement)?;
    let stated = statement::read(elaborator, &written.judgement)?;
    let mut proof = LmProof::default();
    let proved = match &written.body {
        Body::Proof(block) => steps::check(elaborator, &mut proof, &stated, block)?,
        Body::Derivation(lines) => lines::check(elaborator, &mut proof, &stated, lines)?,
    };
    Ok((stated, proof, proved))
}

/// Free variables are channels, so those of a statement differ even from those of the other sort.
fn require_distinct_variables(elaborator: &Elaborator, written: &ast::Judgement) -> Result<(), Fault> {
    let declarations = written.hypotheses.iter().chain(&written.continuations);
    require_distinct(elaborator, declarations.map(|(ident, _)| ident), "the context")
}
