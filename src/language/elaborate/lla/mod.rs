//! Theorems and rules of LLa, in both styles of proof.

mod auto;
mod faults;
mod inference;
mod lemma;
mod lines;
mod proof;
mod prove;
mod rule;
mod rule_use;
mod statement;
mod steps;

pub use prove::prove;
pub use rule::check_rule;
#[cfg(test)]
pub use statement::read as stated_sequent;

use super::Elaborator;
use super::process::stated_translation;
use crate::calculus::Certified;
use crate::engines::equiv::simplify;
use crate::kernel::{Entry, Process, Store};
use crate::language::environment::{Standing, TheoremInfo};
use crate::language::report::{Fault, Located};
use crate::language::syntax::ast::{self, Body, LlaStep};
use proof::{Conclusion, LlaProof};
use statement::Stated;

pub fn check_theorem(elaborator: &mut Elaborator, theorem: &ast::Theorem) -> Result<TheoremInfo, Fault> {
    let stated = statement::read(elaborator, &theorem.judgement)?;
    let (proof, conclusion) = derive(elaborator, &stated, &theorem.body)?;
    let mut process = stated.process();
    let standing = if elaborator.findings.is_incomplete() {
        Standing::Open(proof.derivation.ending_at(conclusion.proved.step))
    } else {
        let entries = stated.entries.clone();
        let kept = elaborator.archive.conclude(elaborator.store, proof.derivation, conclusion.proved, entries);
        let lemma = kept.located(stated.span)?;
        elaborator.findings.establish(Some(theorem.name.name), Certified::Theorem(lemma));
        let built = elaborator.store.lemma(lemma).process;
        if !stated.has_channels {
            record_denotation(elaborator, built, &stated.entries);
        }
        process = Some(built);
        Standing::Kept(lemma)
    };
    Ok(TheoremInfo {
        entries: stated.entries,
        has_channels: stated.has_channels,
        standing,
        process,
        stated_translation: stated_translation(elaborator, &theorem.judgement)?,
        translation: None,
    })
}

fn derive(
    elaborator: &mut Elaborator,
    stated: &Stated,
    body: &Body<LlaStep, ast::Sequent>,
) -> Result<(LlaProof, Conclusion), Fault> {
    let mut proof = LlaProof::default();
    let conclusion = match body {
        Body::Proof(block) => {
            let by_steps =
                &mut |elaborator: &mut Elaborator, proof: &mut LlaProof| steps::check(elaborator, proof, stated, block);
            let conclusion = auto::aim_at(elaborator, &mut proof, stated.process(), by_steps)?;
            proof.impose_process(elaborator, conclusion, stated)?
        }
        Body::Derivation(lines) => lines::check(elaborator, &mut proof, stated, lines)?,
    };
    Ok((proof, conclusion))
}

/// Shows the process that a proof without channels denotes.
fn record_denotation(elaborator: &mut Elaborator, process: Process, entries: &[Entry]) {
    let process = simplified(elaborator.store, process);
    let mut printer = elaborator.printer();
    let sequent = printer.sequent(entries);
    let process = printer.process(process);
    elaborator.findings.detail("sequent", sequent);
    elaborator.findings.detail("process", process);
}

/// The process with its equators solved, if it is small enough to be read.
fn simplified(store: &mut Store, process: Process) -> Process {
    const LARGEST_SIMPLIFIED: u32 = 10_000;
    if store.process_extent(process).size > LARGEST_SIMPLIFIED {
        return process;
    }
    simplify(store, process).unwrap_or(process)
}
