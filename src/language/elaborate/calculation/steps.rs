//! What is shown of a calculation that holds: under `--steps`, which equation was used where.

use super::Step;
use crate::engines::equiv::simplify;
use crate::kernel::{Calculation, Chain, Checked, Fact, Law, Link, Name, Process, ProcessShape, Reason, Relation};
use crate::kernel::{Rewrite, Signature, Store};
use crate::language::elaborate::Elaborator;
use crate::language::report::counted;

/// Adds the details of a chain, whose links are these steps.
pub fn record(elaborator: &mut Elaborator, chain: &Chain, steps: &[Step]) -> Checked<()> {
    if elaborator.options.steps {
        let start = elaborator.printer().process(chain.start);
        elaborator.findings.detail("", start);
        for (link, step) in chain.links.iter().zip(steps) {
            record_link(elaborator, &chain.hypotheses, link, step)?;
        }
    }
    if chain.links.iter().any(|link| link.reason == Reason::Trusted && !link.relation.is_equation()) {
        let states = elaborator.options.run.states;
        let note = format!("the kernel has not replayed a run that was found: that takes more than {states} states");
        elaborator.findings.detail("trusted", format!("{note}, or another order of its steps (see `--run-states`)"));
    }
    Ok(())
}

fn record_link(elaborator: &mut Elaborator, hypotheses: &[Fact], link: &Link, step: &Step) -> Checked<()> {
    let why = match &link.reason {
        Reason::Rewrites(rewrites, _) => {
            let Some(((_, last), earlier)) = rewrites.split_last() else {
                record_line(elaborator, link.relation, link.end, "the laws of ≡");
                return Ok(());
            };
            for (_, rewrite) in earlier {
                let reached = elaborator.store.rewritten(hypotheses, rewrite)?.sides[1];
                let reached = simplify(elaborator.store, reached)?;
                let why = describe_use(elaborator, hypotheses, rewrite, step)?;
                record_line(elaborator, link.relation, reached, &why);
            }
            describe_use(elaborator, hypotheses, last, step)?
        }
        Reason::Reactions(reactions, _) => counted(reactions.len(), "reduction"),
        Reason::Trusted if link.relation.is_equation() => "a bisimulation, which the kernel has not replayed".into(),
        Reason::Trusted => "a run".into(),
    };
    record_line(elaborator, link.relation, link.end, &why);
    Ok(())
}

fn record_line(elaborator: &mut Elaborator, relation: Relation, reached: Process, why: &str) {
    let mut printer = elaborator.printer();
    let heading = printer.relation(relation);
    let text = format!("{}\n  by {why}", printer.process(reached));
    elaborator.findings.detail(heading, text);
}

/// The law, on the names and in the direction of this use, and its surrounding.
fn describe_use(elaborator: &mut Elaborator, hypotheses: &[Fact], rewrite: &Rewrite, step: &Step) -> Checked<String> {
    let store = &mut *elaborator.store;
    let mut used = store.law(hypotheses, rewrite.law)?;
    if rewrite.backwards {
        used.sides.reverse();
    }
    let renaming = renaming(store, rewrite);
    used.sides = used.sides.map(|side| store.rename(&renaming, side));
    // One printer spells the names that the surrounding binds alike in both.
    let mut printer = elaborator.printer();
    let surrounding = printer.process(rewrite.surrounding);
    Ok(format!("{}:  {}\n  in {surrounding}", law_name(elaborator, rewrite.law, &step.cited), printer.fact(used)))
}

/// Each name of the law, with the channel that the hole has for it.
fn renaming(store: &Store, rewrite: &Rewrite) -> Vec<(Name, Name)> {
    let Signature::Process { parameters, .. } = store.signature(rewrite.hole) else { return Vec::new() };
    let mut pending = vec![rewrite.surrounding];
    while let Some(process) = pending.pop() {
        let shape = store.process_shape(process);
        if let ProcessShape::Unknown(unknown, channels) = shape
            && *unknown == rewrite.hole
        {
            return parameters.iter().copied().zip(channels.iter().copied()).collect();
        }
        pending.extend(shape.children());
    }
    Vec::new()
}

pub fn law_name(elaborator: &Elaborator, law: Law, cited: &[(Calculation, Name)]) -> String {
    match law {
        Law::Hypothesis(number) => format!("hypothesis {}", number + 1),
        Law::Cited(calculation) => {
            let names = cited.iter().filter(|(own, _)| *own == calculation);
            names.take(1).map(|&(_, name)| format!("`{}`", elaborator.text(name))).collect()
        }
        Law::Garbage(_) => "the garbage law".into(),
    }
}
