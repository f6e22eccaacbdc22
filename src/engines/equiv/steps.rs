//! The e-graph's explanation of an equation, as a chain of the paper's laws.

use super::{Decider, Rebuilder, Stage};
use crate::calculus::Subject;
use crate::kernel::{Checked, Flat, Process, ProcessShape, Store};
use crate::memory::deeper;

/// One link of a chain: the expression reached, and the laws that lead to it.
pub struct Link {
    pub subject: Subject,
    pub laws: Vec<&'static str>,
}

const REPLICATION: &str = "!α.p ≡ α.(p | !α.p)";
const MONOID: &str = "p | 1 ≡ p";
const SCOPE: &str = "(νx)(p | q) ≡ p | (νx)q";
const UNUSED: &str = "(νx)1 ≡ 1";
const EQUATORS: &str = "x = y | p[x/z] ≡ x = y | p[y/z]";
const HIDDEN_EQUATOR: &str = "(νx)(x = y) ≡ 1";
const TRIVIAL_EQUATOR: &str = "x = x ≡ 1";
const PROCESS_ORDER: [&str; 2] = ["p | q ≡ q | p, x = y ≡ y = x", "renaming of bound names"];
const SIGMA: [&str; 2] = ["(λx.M)NP = (λx.(M)P)N", "(λxy.M)N = λy.(λx.M)N"];
const TERM_ORDER: [&str; 2] = ["both σ laws, to reorder lets", "renaming of bound variables"];

/// The chain from `left` to `right`, or `None` if they are not equivalent. Its first link is `left`.
pub fn links(decider: &mut Decider, store: &mut Store, left: Subject, right: Subject) -> Checked<Option<Vec<Link>>> {
    let Some(stages) = decider.explain(store, left, right)? else { return Ok(None) };
    let middle = stages.iter().position(|&stage| stage == Stage::Normal).unwrap_or(stages.len());
    let mut chain = half(decider, store, left, stages[..middle].len() > 1)?;
    let back = half(decider, store, right, stages[middle..].len() > 2)?;
    // Read backwards, each link is reached by the laws that left it.
    let order = if matches!(left, Subject::Process(_)) { PROCESS_ORDER } else { TERM_ORDER };
    let mut laws = order.to_vec();
    for link in back.into_iter().rev() {
        chain.push(Link { subject: link.subject, laws: std::mem::replace(&mut laws, link.laws) });
    }
    Ok(Some(chain))
}

/// From what was written to its normal form.
fn half(decider: &mut Decider, store: &mut Store, subject: Subject, folds: bool) -> Checked<Vec<Link>> {
    let flat = subject.flatten(store)?;
    let laws = match subject {
        Subject::Process(process) => flattening_laws(store, process, &flat),
        Subject::Term(_) => SIGMA.to_vec(),
    };
    let mut chain = vec![Link { subject, laws: Vec::new() }];
    let flattened = Rebuilder::new(store, &flat).subject(store, flat.root())?;
    let is_unchanged = match (subject, flattened) {
        (Subject::Term(m), Subject::Term(n)) => store.same_term(m, n)?,
        _ => laws.is_empty(),
    };
    chain.extend((!is_unchanged).then_some(Link { subject: flattened, laws }));
    if folds {
        let (_, normal) = decider.normalise(store, subject)?;
        chain.push(Link {
            subject: Rebuilder::new(store, &normal).subject(store, normal.root())?,
            laws: vec![REPLICATION],
        });
    }
    Ok(chain)
}

/// What is written in a process, to be compared with what flattening leaves.
#[derive(Default)]
struct Census {
    hidden: usize,
    equators: usize,
    has_unit: bool,
    has_inner_hiding: bool,
}

impl Census {
    fn take(&mut self, store: &Store, process: Process, in_parallel: bool) {
        deeper(|| match store.process_shape(process) {
            ProcessShape::Parallel(parts) | ProcessShape::Choice(parts) => {
                self.has_unit |= in_parallel && parts.is_empty();
                for &part in parts {
                    self.take(store, part, true);
                }
            }
            ProcessShape::Equator(..) => self.equators += 1,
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

fn flattening_laws(store: &Store, process: Process, flat: &Flat) -> Vec<&'static str> {
    let mut written = Census::default();
    written.take(store, process, false);
    let levels = || flat.parts().iter().map(|part| &part.body);
    let lost_names = written.hidden > levels().map(|level| level.hidden.len()).sum();
    let lost_equators =
        written.equators > levels().flat_map(|level| &level.fusions).map(|fusion| fusion.members.len() - 1).sum();
    let substitutes = levels().any(|level| !level.fusions.is_empty() && !level.parts.is_empty());
    let laws = [
        (written.has_unit, MONOID),
        (written.has_inner_hiding, SCOPE),
        (substitutes || lost_equators && lost_names, EQUATORS),
        (lost_equators && lost_names, HIDDEN_EQUATOR),
        (lost_equators && !lost_names, TRIVIAL_EQUATOR),
        (lost_names && !lost_equators, UNUSED),
    ];
    laws.into_iter().filter_map(|(used, law)| used.then_some(law)).collect()
}
