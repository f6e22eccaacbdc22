//! Counts, before the kernel does it, the work that the length of a record does not pay for.
//!
//! Sharing lets a few bytes stand for a great deal. The meter can only refuse, so soundness does not rest on it.

mod chains;
mod formulas;
mod runs;
mod schemas;
mod steps;

use super::bulk::{Bulk, Measured};
use super::{Flaw, Read};
use crate::kernel::{HasFormulas, Judgement, Lemma, LmJudgement, LmSchema, Pair, Process, ProcessShape, Refusal};
use crate::kernel::{Schema, Scheme, Store, Term, Typing};
use formulas::{Images, Rebuilt};

/// The steps that any file may take, and those that each of its bytes adds. Lowering them would refuse old files.
const FREE_STEPS: u64 = 1 << 26;
const STEPS_PER_BYTE: u64 = 128;
/// Looking at a node is one step. Making one takes memory too.
const STEPS_PER_NEW_NODE: u64 = 16;

pub struct Meter {
    spent: u64,
    limit: u64,
}

impl Meter {
    pub fn for_file(bytes: usize) -> Meter {
        Meter { spent: 0, limit: FREE_STEPS + STEPS_PER_BYTE * bytes as u64 }
    }

    pub fn empty() -> Meter {
        Meter { spent: 0, limit: 0 }
    }

    pub fn unlimited() -> Meter {
        Meter { spent: 0, limit: u64::MAX }
    }

    /// The length of a file that may take these steps, and a quarter more, for a reader that counts a little otherwise.
    pub fn file_bytes_for(steps: u64) -> u64 {
        steps.saturating_add(steps / 4).saturating_sub(FREE_STEPS).div_ceil(STEPS_PER_BYTE)
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Takes these steps, or none if there are not so many left.
    pub fn visit(&mut self, steps: u64) -> Read<()> {
        let spent = self.spent.saturating_add(steps);
        if spent > self.limit {
            return Err(Flaw::TooCostly);
        }
        self.spent = spent;
        Ok(())
    }

    fn build(&mut self, nodes: u64) -> Read<()> {
        self.visit(nodes.saturating_mul(STEPS_PER_NEW_NODE))
    }

    pub fn copy(&mut self, bulk: Bulk) -> Read<()> {
        self.build(bulk.peak)
    }

    /// Finding the entries of one sequent in another.
    pub fn comparison(&mut self, bulk: Bulk) -> Read<()> {
        self.visit(bulk.silent.saturating_mul(bulk.silent).saturating_add(bulk.peak))
    }

    /// Measures a judgement once its bound has doubled, which is seldom enough to take linear time in all.
    pub fn tighten(&mut self, bound: Bulk, judgement: &impl Measured) -> Read<Bulk> {
        if bound.size <= 2 * bound.peak {
            return Ok(bound);
        }
        self.visit(bound.size)?;
        let exact = judgement.bulk();
        Ok(Bulk { peak: exact.peak.max(bound.peak), ..exact })
    }

    pub fn flattening(&mut self, store: &Store, processes: impl IntoIterator<Item = Process>) -> Read<()> {
        for process in processes {
            self.build(store.process_extent(process).size.into())?;
        }
        Ok(())
    }

    /// A node of a term makes about two parts of its flat form.
    pub fn normalising(&mut self, store: &Store, terms: [Term; 2]) -> Read<()> {
        for term in terms {
            self.build(2 * u64::from(store.term_extent(term).size))?;
        }
        Ok(())
    }

    /// The kernel looks through the renamings around each summand.
    pub fn choice(&mut self, store: &Store, summands: &[Process]) -> Read<()> {
        for mut summand in summands {
            while let ProcessShape::Rename(_, body) = store.process_shape(*summand) {
                self.visit(1)?;
                summand = body;
            }
        }
        Ok(())
    }

    /// Translating a typing, and comparing the outcome with a lemma.
    pub fn translation(&mut self, store: &Store, typing: Typing, scheme: &Scheme, lemma: Lemma) -> Read<()> {
        self.translating(store, store.typing(typing), scheme, store.lemma(lemma))
    }

    /// Likewise for each judgement of a rule.
    pub fn rule_translation(&mut self, store: &Store, source: LmSchema, pair: &Pair, target: Schema) -> Read<()> {
        let typings = store.lm_premises(source).judgements.iter().chain(store.lm_conclusion(source));
        let conclusion = store.conclusion(target).ok_or(Refusal::Supposed)?;
        let premises = store.premises(target);
        self.build(premises.fresh.len() as u64)?;
        let scheme = Scheme::Modal(pair.clone());
        for (typing, judgement) in typings.zip(premises.judgements.iter().chain([conclusion])) {
            self.translating(store, typing, &scheme, judgement)?;
        }
        Ok(())
    }

    fn translating(&mut self, store: &Store, source: &LmJudgement, scheme: &Scheme, target: &Judgement) -> Read<()> {
        /// About how many nodes of processes a node of a term makes, beside those of its protocols.
        const NODES: u64 = 8;
        let (letters, arguments) = match scheme {
            Scheme::Modal(pair) => ((pair.gamma.len() + pair.delta.len()) as u64, &[][..]),
            Scheme::Simple(arguments) => (1, &arguments[..]),
        };
        self.copy(Bulk::of_entries(store, &target.entries))?;
        self.flattening(store, [target.process])?;
        self.build(u64::from(store.term_extent(source.term).size).saturating_mul(NODES + 2 * letters))?;
        let before = self.spent;
        for ty in source.formulas().chain(arguments.iter().copied()) {
            self.rewriting(store, ty, Rebuilt::AllParts(&Images::default()))?;
        }
        self.visit((self.spent - before).saturating_mul(letters))
    }
}
