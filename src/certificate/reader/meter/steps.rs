//! The cost of each step of a derivation.

use super::formulas::type_images;
use super::{Bulk, Meter, Read};
use crate::kernel::{Atom, Derived, Ground, HasFormulas, Inclusion, LmDerived, LmRule, Refusal, Rule, Store, SubRule};

impl Meter {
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
        let contexts: u64 = premises.iter().map(|premise| premise.contexts() as u64).sum();
        // Joining two sequents may move the contexts of either.
        self.build(contexts)?;
        let processes = premises.iter().map(Derived::process);
        match *rule {
            Rule::Axiom { ref left, ref right, .. } => return Ok(Bulk::of([left.len(), right.len()])),
            Rule::Use { lemma, ref atoms, .. } => {
                let bulk = Bulk::of_entries(store, &store.lemma(lemma).entries);
                self.copy(bulk)?;
                self.substituting(store, store.lemma(lemma).formulas(), &atoms.iter().copied().collect())?;
                return Ok(bulk);
            }
            Rule::Premise { schema, number } => {
                let premise = store.premises(schema).judgements.get(number as usize).ok_or(Refusal::Premises)?;
                let bulk = Bulk::of_entries(store, &premise.entries);
                self.copy(bulk)?;
                return Ok(bulk);
            }
            Rule::UseSchema(ref instance) => return self.schema_use(store, instance, premises, bulk),
            Rule::Rename(_) => self.copy(bulk)?,
            Rule::Forall { formula, eigenvariable, .. } => {
                self.visit(bulk.peak)?;
                let rest = premises.iter().flat_map(Derived::entries).map(|entry| entry.formula).collect();
                self.generalising(store, formula, eigenvariable, rest)?;
                if let Some(Ground::Supposed(schema)) = premises.first().map(Derived::ground) {
                    self.asking_premises(store, store.premises(schema), eigenvariable)?;
                }
            }
            Rule::Exists { formula, .. } | Rule::Fold { formula, .. } => self.opening(store, formula)?,
            Rule::With { .. } => self.comparison(bulk)?,
            Rule::Meet { .. } => {
                self.comparison(bulk)?;
                self.flattening(store, processes)?;
            }
            Rule::Congr { process, .. } => self.flattening(store, processes.chain([process]))?,
            Rule::Sub { ref evidence, .. } => self.subtyping(store, evidence)?,
            Rule::Protocol { ref word, .. } => self.visit(contexts.saturating_mul(word.len() as u64))?,
            Rule::Cut { .. } | Rule::Tensor { .. } | Rule::Par { .. } | Rule::Join { .. } => {}
            Rule::Weaken { .. } | Rule::WeakenContext(_) | Rule::Contract { .. } | Rule::Plus { .. } => {}
            Rule::Assume(_) => return Err(Refusal::Open.into()),
        }
        Ok(bulk.beside(Bulk::of([2])))
    }

    /// Likewise in λμ.
    pub fn lm_step(&mut self, store: &mut Store, rule: &LmRule, premises: &[LmDerived], bulk: Bulk) -> Read<Bulk> {
        match *rule {
            LmRule::Use { typing, ref types } => {
                let bulk = Bulk::of_typing(store.typing(typing));
                self.copy(bulk)?;
                self.substituting(store, store.typing(typing).formulas(), &type_images(types))?;
                return Ok(bulk);
            }
            LmRule::Premise { schema, number } => {
                let premise = store.lm_premises(schema).judgements.get(number as usize).ok_or(Refusal::Premises)?;
                let bulk = Bulk::of_typing(premise);
                self.copy(bulk)?;
                return Ok(bulk);
            }
            LmRule::UseSchema(ref instance) => return self.lm_schema_use(store, instance, premises, bulk),
            LmRule::Gen { ty, eigenvariable } => {
                self.visit(bulk.peak)?;
                let rest = premises.iter().flat_map(LmDerived::context).map(|(_, ty)| ty).collect();
                self.generalising(store, ty, Atom::of_type(eigenvariable), rest)?;
                if let Some(Ground::Supposed(schema)) = premises.first().map(LmDerived::ground) {
                    self.asking_premises(store, store.lm_premises(schema), Atom::of_type(eigenvariable))?;
                }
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
        }
        Ok(bulk.beside(Bulk::of([1])))
    }
}
