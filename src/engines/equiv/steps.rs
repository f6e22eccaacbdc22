//! The e-graph's explanation of an equation, as a chain of the paper's laws.

use super::{Decider, Rebuilder, Stage};
use crate::calculus::Subject;
use crate::kernel::{Checked, Flat, Process, ProcessShape, Store};
use crate::memory::deeper;

/// One link of a chain: the expression reached, and the laws that lead to it.
pub struct Link {
    pub subject: Subject,
    pub laws: Vec<Law>,
}

/// A law of `≡` or of σ, or a few that are used together.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Law {
    /// A replication unfolds under its own prefix.
    Replication,
    /// Inaction is the unit of `|`.
    Unit,
    /// A hiding moves over what does not mention its name.
    Scope,
    UnusedHiding,
    /// An equator lets one of its names stand for the other.
    Substitution,
    HiddenEquator,
    TrivialEquator,
    /// `|` and `=` are commutative.
    Commutativity,
    RenamingOfNames,
    /// σ moves a let past an argument.
    LetPastArgument,
    /// σ moves a let past an abstraction.
    LetPastAbstraction,
    /// Both laws of σ, by which lets change places.
    OrderOfLets,
    RenamingOfVariables,
}

/// The chain from `left` to `right`, or `None` if they are not equivalent. Its first link is `left`.
pub fn links(decider: &mut Decider, store: &mut Store, left: Subject, right: Subject) -> Checked<Option<Vec<Link>>> {
    let Some(stages) = decider.explain(store, left, right)? else { return Ok(None) };
    let middle = stages.iter().position(|&stage| stage == Stage::Normal).unwrap_or(stages.len());
    // A side that folds a replication has one more stage between what was written and the normal form.
    let left_folds = stages[..middle].len() > 1;
    let right_folds = stages[middle..].len() > 2;
    let mut chain = half(decider, store, left, left_folds)?;
    let back = half(decider, store, right, right_folds)?;
    // The two normal forms differ only in order and in bound names.
    let mut laws = match left {
        Subject::Process(_) => vec![Law::Commutativity, Law::RenamingOfNames],
        Subject::Term(_) => vec![Law::OrderOfLets, Law::RenamingOfVariables],
    };
    // Read backwards, each link is reached by the laws that left it.
    for link in back.into_iter().rev() {
        chain.push(Link { subject: link.subject, laws });
        laws = link.laws;
    }
    Ok(Some(chain))
}

/// From what was written to its normal form.
fn half(decider: &mut Decider, store: &mut Store, subject: Subject, folds: bool) -> Checked<Vec<Link>> {
    let flat = subject.flatten(store)?;
    let laws = match subject {
        Subject::Process(process) => flattening_laws(store, process, &flat),
        Subject::Term(_) => vec![Law::LetPastArgument, Law::LetPastAbstraction],
    };
    let mut chain = vec![Link { subject, laws: Vec::new() }];
    let flattened = Rebuilder::new(store, &flat).subject(store, flat.root())?;
    let is_unchanged = if let (Subject::Term(m), Subject::Term(n)) = (subject, flattened) {
        store.same_term(m, n)?
    } else {
        laws.is_empty()
    };
    if !is_unchanged {
        chain.push(Link { subject: flattened, laws });
    }
    if folds {
        let (_, normal) = decider.normalise(store, subject)?;
        let folded = Rebuilder::new(store, &normal).subject(store, normal.root())?;
        chain.push(Link { subject: folded, laws: vec![Law::Replication] });
    }
    Ok(chain)
}

/// What is written in a process, to be compared with what flattening leaves.
#[derive(Default)]
struct WrittenCounts {
    hidden: usize,
    equators: usize,
    has_unit: bool,
    has_inner_hiding: bool,
}

impl WrittenCounts {
    fn take(&mut self, store: &Store, process: Process, in_parallel: bool) {
        deeper(|| match store.process_shape(process) {
            ProcessShape::Parallel(parts) | ProcessShape::Choice(parts) => {
                self.has_unit |= in_parallel && parts.is_empty();
                for &part in parts {
                    self.take(store, part, true);
                }
            }
            ProcessShape::Equator(..) => self.equators += 1,
            ProcessShape::Unknown(..) => {}
            ProcessShape::Hide(names, body) => {
                self.hidden += names.len();
                self.has_inner_hiding |= in_parallel;
                self.take(store, *body, in_parallel);
            }
            ProcessShape::Prefix { body, .. } => self.take(store, *body, false),
            ProcessShape::Rename(_, body) => self.take(store, *body, in_parallel),
        });
    }
}

/// Flattening keeps no record, so the laws that it used are told from what it has removed.
fn flattening_laws(store: &Store, process: Process, flat: &Flat) -> Vec<Law> {
    let mut written = WrittenCounts::default();
    written.take(store, process, false);
    let levels = || flat.parts().iter().map(|part| &part.body);
    let lost_names = written.hidden > levels().map(|level| level.hidden.len()).sum();
    let lost_equators =
        written.equators > levels().flat_map(|level| &level.fusions).map(|fusion| fusion.members.len() - 1).sum();
    let substitutes = levels().any(|level| !level.fusions.is_empty() && !level.parts.is_empty());
    let laws = [
        (written.has_unit, Law::Unit),
        (written.has_inner_hiding, Law::Scope),
        (substitutes || lost_equators && lost_names, Law::Substitution),
        (lost_equators && lost_names, Law::HiddenEquator),
        (lost_equators && !lost_names, Law::TrivialEquator),
        (lost_names && !lost_equators, Law::UnusedHiding),
    ];
    laws.into_iter().filter_map(|(used, law)| used.then_some(law)).collect()
}
