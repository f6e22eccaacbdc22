//! `use` of an earlier theorem, as a step or on a line.

use super::faults::show_entry;
use super::proof::{Conclusion, LlaProof};
use super::statement::PlacedEntry;
use crate::calculus::expression::{System, channels_of};
use crate::kernel::{Entry, Process, Rule, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::matching::{FormulaMatcher, explain_mismatch};
use crate::language::elaborate::names::Cited;
use crate::language::environment::{Standing, TheoremInfo};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;

/// A fault in the use of a lemma, with its statement.
pub fn wrong_lemma(elaborator: &Elaborator, lemma: &Cited<TheoremInfo>, span: Span, message: String) -> Fault {
    let fault = elaborator.point_at(Fault::new(Code::LlaLemma, span, message), &lemma.declaration.place, "the lemma");
    fault.fact(elaborator.text(lemma.declaration.name), elaborator.printer().sequent(&lemma.info.entries))
}

/// The lemma at these entries, which are as many as its own and in their order.
pub fn use_lemma(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    lemma: &Cited<TheoremInfo>,
    targets: Vec<PlacedEntry>,
    span: Span,
) -> Result<Conclusion, Fault> {
    let mut matcher = FormulaMatcher::default();
    for (own, target) in lemma.info.entries.iter().zip(&targets) {
        if let Err(mismatch) = matcher.matches(elaborator.store, own.formula, target.entry.formula) {
            let [found, wanted] = [&target.entry, own].map(|entry| show_entry(elaborator, entry));
            let message = format!("`{found}` is not an instance of the lemma's `{wanted}`");
            let cure =
                "follow the order of the lemma's statement; each of its atoms stands for one formula of its arity";
            let fault = wrong_lemma(elaborator, lemma, span, message).label(target.origin, "this entry does not fit");
            return Err(explain_mismatch(elaborator, System::Lla, fault, mismatch).help(cure));
        }
    }
    if let Err(mismatch) = matcher.finish(elaborator.store) {
        let fault = wrong_lemma(elaborator, lemma, span, "this is not an instance of the lemma".into());
        let cure = "an atom with a parameter stands for one formula, in which only its argument changes";
        return Err(explain_mismatch(elaborator, System::Lla, fault, mismatch).help(cure));
    }
    let targets: Vec<_> = targets.into_iter().map(|target| target.entry).collect();
    match lemma.info.standing {
        Standing::Kept(kept) => {
            let rule =
                Rule::Use { lemma: kept, atoms: matcher.bindings.into(), channels: channels_of(&targets).collect() };
            proof.apply(elaborator.store, rule, [], span)
        }
        Standing::Open(_) => {
            let process =
                lemma.info.process.map(|process| moved(elaborator.store, process, &lemma.info.entries, &targets));
            proof.assume(elaborator.store, process, targets, None, span)
        }
    }
}

/// The process of the entries `own`, on the channels of `targets`.
pub fn moved(store: &mut Store, process: Process, own: &[Entry], targets: &[Entry]) -> Process {
    let pairs: Vec<_> = channels_of(own).zip(channels_of(targets)).collect();
    store.rename(&pairs, process)
}
