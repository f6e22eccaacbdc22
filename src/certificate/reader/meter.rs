//! Counts, before the kernel does it, the work that the length of a record does not pay for.
//!
//! Sharing lets a few bytes stand for a great deal. The meter can only refuse, so soundness does not rest on it.

use super::bulk::{Bulk, Measured};
use super::{Flaw, Read};
use crate::kernel::{Atom, Derived, Formula, Inclusion, Lemma, LmDerived, LmJudgement, LmRule, Process, ProcessShape};
use crate::kernel::{Refusal, Rule, Scheme, Shape, Store, SubRule, Term, Typing};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// The steps that any file may take, and those that each of its bytes adds. Lowering them would refuse old files.
const FREE_STEPS: u64 = 1 << 26;
const STEPS_PER_BYTE: u64 = 128;
/// Looking at a node is one step. Making one takes memory too.
const STEPS_PER_NEW_NODE: u64 = 16;

pub struct Meter {
    spent: u64,
    limit: u64,
}

fn types_of(statement: &LmJudgement) -> impl Iterator<Item = Formula> {
    statement.context().map(|(_, ty)| ty).chain([statement.ty])
}

/// The parts of a formula that a substitution makes anew.
#[derive(Clone, Copy, PartialEq)]
enum Rebuilt {
    /// Those that are not closed.
    OpenParts,
    AllParts,
}

/// The subformulas that a traversal has met, each under so many binders, with its answer for them.
type Met = FxHashMap<(Formula, u32), u64>;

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

    /// A binder that closes a formula has its variables checked.
    pub fn binding(&mut self, store: &Store, body: Formula) -> Read<()> {
        if store.loose(body) == 1 { self.rewriting(store, body, Rebuilt::OpenParts) } else { Ok(()) }
    }

    /// Putting a formula for the variable of a binder.
    fn opening(&mut self, store: &Store, formula: Formula) -> Read<()> {
        for body in store.shape(formula).children() {
            self.rewriting(store, body, Rebuilt::OpenParts)?;
        }
        Ok(())
    }

    fn rewriting(&mut self, store: &Store, formula: Formula, rebuilt: Rebuilt) -> Read<()> {
        let unchecked = self.rebuild(store, formula, 0, rebuilt, &mut Met::default())?;
        self.visit(unchecked)
    }

    /// Returns the number of parts, with sharing written out, that the kernel checks when a binder around closes them.
    fn rebuild(&mut self, store: &Store, formula: Formula, depth: u32, rebuilt: Rebuilt, met: &mut Met) -> Read<u64> {
        deeper(|| {
            let is_closed = store.loose(formula) == 0;
            if is_closed && rebuilt == Rebuilt::OpenParts {
                return Ok(0);
            }
            if let Some(&known) = met.get(&(formula, depth)) {
                return Ok(known);
            }
            self.build(1)?;
            let shape = store.shape(formula);
            let inner_depth = if let Shape::Binder(..) = shape { depth + 1 } else { depth };
            let mut unchecked = 1;
            for child in shape.children() {
                unchecked += self.rebuild(store, child, inner_depth, rebuilt, met)?;
            }
            if is_closed {
                self.visit(unchecked)?;
                unchecked = 0;
            }
            met.insert((formula, depth), unchecked);
            Ok(unchecked)
        })
    }

    /// Opening `general`, and searching it and the rest for the eigenvariable.
    fn generalising(&mut self, store: &Store, general: Formula, atom: Atom, mut rest: Vec<Formula>) -> Read<()> {
        self.opening(store, general)?;
        rest.push(general);
        let mut met = FxHashSet::default();
        while let Some(formula) = rest.pop() {
            self.visit(1)?;
            if store.may_contain(formula, atom) && met.insert(formula) {
                rest.extend(store.shape(formula).children());
            }
        }
        Ok(())
    }

    /// The cost of a line depends on the lines before it, so they are derived here too.
    fn subtyping(&mut self, store: &mut Store, evidence: &[SubRule]) -> Read<()> {
        let mut lines: Vec<Inclusion> = Vec::new();
        for &rule in evidence {
            match rule {
                SubRule::Instance(bound, _) | SubRule::Induction(_, bound) => self.opening(store, bound)?,
                SubRule::Fold(fixed) | SubRule::Unfold(fixed) => self.opening(store, fixed)?,
                SubRule::Generalise(line, general, atom) => {
                    let below = lines.get(line as usize).map(|line| line.sides().0);
                    self.generalising(store, general, atom, Vec::from_iter(below))?;
                }
                SubRule::Reflexive(_) | SubRule::Transitive(..) | SubRule::Dual(_) | SubRule::Binary(..) => {}
                SubRule::Modal(..) | SubRule::Serve(_) | SubRule::Project(..) | SubRule::Meet(..) => {}
            }
            let line = store.inclusion(rule, &lines)?;
            lines.push(line);
        }
        Ok(())
    }

    /// Pays for a step whose premises have this bulk, and bounds the bulk of its conclusion.
    pub fn lla_step(&mut self, store: &mut Store, rule: &Rule, premises: &[Derived], bulk: Bulk) -> Read<Bulk> {
        self.visit(bulk.silent)?;
        let processes = premises.iter().map(Derived::process);
        match *rule {
            Rule::Axiom { ref left, ref right, .. } => return Ok(Bulk::of([left.len(), right.len()])),
            Rule::Use { lemma, ref atoms, .. } => {
                let bulk = Bulk::of_lemma(store, lemma);
                self.copy(bulk)?;
                if !atoms.is_empty() {
                    for entry in &store.lemma(lemma).entries {
                        self.rewriting(store, entry.formula, Rebuilt::AllParts)?;
                    }
                }
                return Ok(bulk);
            }
            Rule::Forall { formula, eigenvariable, .. } => {
                self.visit(bulk.peak)?;
                let rest = premises.iter().flat_map(Derived::entries).map(|entry| entry.formula).collect();
                self.generalising(store, formula, eigenvariable, rest)?;
            }
            Rule::Exists { formula, .. } | Rule::Fold { formula, .. } => self.opening(store, formula)?,
            Rule::With { .. } => self.comparison(bulk)?,
            Rule::Meet { .. } => {
                self.comparison(bulk)?;
                self.flattening(store, processes)?;
            }
            Rule::Congr { process, .. } => self.flattening(store, processes.chain([process]))?,
            Rule::Sub { ref evidence, .. } => self.subtyping(store, evidence)?,
            Rule::Cut { .. } | Rule::Tensor { .. } | Rule::Par { .. } | Rule::Join { .. } => {}
            Rule::Protocol { .. } | Rule::Weaken { .. } | Rule::Contract { .. } | Rule::Plus { .. } => {}
            Rule::Assume(_) => return Err(Refusal::Open.into()),
            _ => todo!(),
        }
        Ok(bulk.beside(Bulk::of([2])))
    }

    /// Likewise in λμ.
    pub fn lm_step(&mut self, store: &mut Store, rule: &LmRule, premises: &[LmDerived], bulk: Bulk) -> Read<Bulk> {
        match *rule {
            LmRule::Use { typing, ref types } => {
                let bulk = Bulk::of(store.typing(typing).context().map(|_| 1));
                self.copy(bulk)?;
                if !types.is_empty() {
                    for ty in types_of(store.typing(typing)) {
                        self.rewriting(store, ty, Rebuilt::AllParts)?;
                    }
                }
                return Ok(bulk);
            }
            LmRule::Gen { ty, eigenvariable } => {
                self.visit(bulk.peak)?;
                let rest = premises.iter().flat_map(LmDerived::context).map(|(_, ty)| ty).collect();
                self.generalising(store, ty, Atom::of_type(eigenvariable), rest)?;
            }
            LmRule::Inst { .. } | LmRule::Unfold => {
                for m in premises {
                    self.opening(store, m.ty())?;
                }
            }
            LmRule::Fold { ty } => self.opening(store, ty)?,
            LmRule::Meet => {
                for m in premises {
                    self.visit(store.term_extent(m.term()).size.into())?;
                }
            }
            LmRule::Sub { ref evidence } => self.subtyping(store, evidence)?,
            LmRule::Var { .. } | LmRule::Abs { .. } | LmRule::App | LmRule::Mu { .. } => {}
            LmRule::Pair | LmRule::Let { .. } | LmRule::Inject { .. } | LmRule::Case { .. } => {}
            LmRule::Assume(_) => return Err(Refusal::Open.into()),
            _ => todo!(),
        }
        Ok(bulk.beside(Bulk::of([1])))
    }

    /// Translating a typing, and comparing the outcome with a lemma.
    pub fn translation(&mut self, store: &Store, typing: Typing, scheme: &Scheme, lemma: Lemma) -> Read<()> {
        /// About how many nodes of processes a node of a term makes, beside those of its protocols.
        const NODES: u64 = 8;
        let (letters, arguments) = match scheme {
            Scheme::Modal(pair) => ((pair.gamma.len() + pair.delta.len()) as u64, &[][..]),
            Scheme::Simple(arguments) => (1, &arguments[..]),
        };
        self.copy(Bulk::of_lemma(store, lemma))?;
        self.flattening(store, [store.lemma(lemma).process])?;
        let statement = store.typing(typing);
        self.build(u64::from(store.term_extent(statement.term).size).saturating_mul(NODES + 2 * letters))?;
        let before = self.spent;
        for ty in types_of(statement).chain(arguments.iter().copied()) {
            self.rewriting(store, ty, Rebuilt::AllParts)?;
        }
        self.visit((self.spent - before).saturating_mul(letters))
    }
}
