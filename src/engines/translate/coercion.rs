//! The rules that change a type and leave the term alone.
//!
//! LLa's rule for `∀` gives `∀X.δA*`, and the theorem needs `δ∀X.A*`. On an abstraction these rules go under its
//! protocol. On any other term only subtyping reaches under δ, and that cannot generalise every variable.

use super::modal::ModalTranslator;
use super::subproof::Subproof;
use super::tree::{Coercion, NodeId, NodeKind};
use super::{Obstacle, Translated};
use crate::engines::search::{self, Found};
use crate::kernel::{At, Atom, Name, Refusal, Rule, SubRule, Type};
use crate::memory::deeper;

/// Evidence for `≤` under construction. Each method that adds to it returns the number of its last line.
#[derive(Default)]
struct SubtypingLines {
    rules: Vec<SubRule>,
}

impl SubtypingLines {
    fn last(&self) -> u32 {
        self.rules.len() as u32 - 1
    }

    fn push(&mut self, rule: SubRule) -> u32 {
        self.rules.push(rule);
        self.last()
    }

    fn append(&mut self, evidence: Vec<SubRule>) -> u32 {
        let offset = self.rules.len() as u32;
        self.rules.extend(evidence.into_iter().map(|rule| shifted(rule, offset)));
        self.last()
    }
}

/// The same line, for evidence that has so many more lines before it.
fn shifted(rule: SubRule, offset: u32) -> SubRule {
    match rule {
        SubRule::Transitive(i, j) => SubRule::Transitive(i + offset, j + offset),
        SubRule::Dual(i) => SubRule::Dual(i + offset),
        SubRule::Binary(connective, i, j) => SubRule::Binary(connective, i + offset, j + offset),
        SubRule::Modal(modality, i) => SubRule::Modal(modality, i + offset),
        SubRule::Meet(i, j) => SubRule::Meet(i + offset, j + offset),
        SubRule::Generalise(i, general, atom) => SubRule::Generalise(i + offset, general, atom),
        SubRule::Induction(i, least) => SubRule::Induction(i + offset, least),
        SubRule::Reflexive(_) | SubRule::Serve(_) | SubRule::Project(..) => rule,
        SubRule::Instance(..) | SubRule::Fold(_) | SubRule::Unfold(_) => rule,
    }
}

/// Where a chain of subtyping steps begins.
#[derive(Clone, Copy)]
enum ChainStart {
    Node(NodeId),
    /// At the first node of this type, in each branch.
    Type(Type),
}

impl ModalTranslator<'_> {
    /// An abstraction before its protocol: `⟦M⟧v ⊢ …, xv : A*`.
    pub(super) fn value(&mut self, id: NodeId, [x, v]: [Name; 2]) -> Translated<Box<Subproof>> {
        deeper(|| {
            let node = &self.tree[id];
            let at = At::Channel(x);
            let premise = node.premises[0];
            let formula = self.star(&[], node.ty)?;
            if let NodeKind::Abs(name) = node.kind {
                let [argument, _] = self.parts(node.ty)?;
                let body = self.body(premise, name, x, argument, v)?;
                return Ok(self.builder.par(x, v, body)?);
            }
            // Only coercions stand between an abstraction and its `abs`.
            let NodeKind::Coercion(coercion) = node.kind else { return Err(Refusal::Shape.into()) };
            let rule = match coercion {
                Coercion::Inst(witness) => return self.eliminate(id, witness, [x, v]),
                Coercion::Meet => return self.meet(id, [x, v]),
                Coercion::Gen(name) => Rule::Forall { at, formula, eigenvariable: Atom::of_type(name) },
                Coercion::Fold => Rule::Fold { at, formula },
                Coercion::Sub | Coercion::Unfold => Rule::Sub { at, evidence: self.inclusion(id, coercion)? },
            };
            let subproof = self.value(premise, [x, v])?;
            Ok(self.builder.unary(rule, subproof)?)
        })
    }

    /// The paper's elimination of `∀`, by a cut and an axiom.
    #[inline(never)]
    fn eliminate(&mut self, id: NodeId, witness: Type, channels: [Name; 2]) -> Translated<Box<Subproof>> {
        let premise = self.tree[id].premises[0];
        let inner = self.fresh(channels);
        let general = self.value(premise, inner)?;
        let instance = self.star(&[], self.tree[id].ty)?;
        let witness = self.star(&[], witness)?;
        let formula = self.star(&[], self.tree[premise].ty)?.dual();
        let link = self.builder.axiom(&inner, &channels, instance)?;
        let link = self.builder.unary(Rule::Exists { at: At::Channel(inner[0]), formula, witness }, link)?;
        Ok(self.builder.cut(inner[0], general, link)?)
    }

    #[inline(never)]
    fn meet(&mut self, id: NodeId, channels: [Name; 2]) -> Translated<Box<Subproof>> {
        let subproofs =
            [self.value(self.tree[id].premises[0], channels)?, self.value(self.tree[id].premises[1], channels)?];
        let at = At::Channel(channels[0]);
        let met = self.builder.additive(subproofs, |store, [p, q]| {
            let evidence =
                self.decider.decide(store, p.judgement.process(), q.judgement.process())?.ok_or(Refusal::Evidence)?;
            Ok(Rule::Meet { left: at, right: at, evidence: Box::new(evidence) })
        });
        Ok(met?)
    }

    /// The evidence that the type of a node's premise is below its own, for `inst`, `sub`, `fold` and `unfold`.
    fn inclusion(&mut self, id: NodeId, coercion: Coercion) -> Translated<Vec<SubRule>> {
        let node = &self.tree[id];
        let below = self.star(&[], self.tree[node.premises[0]].ty)?;
        let above = self.star(&[], node.ty)?;
        Ok(match coercion {
            Coercion::Inst(witness) => vec![SubRule::Instance(below, self.star(&[], witness)?)],
            Coercion::Fold => vec![SubRule::Fold(above)],
            Coercion::Unfold => vec![SubRule::Unfold(below)],
            Coercion::Sub => match search::subtype(self.builder.store, below, above, self.budget)? {
                Found::Yes(evidence) => evidence,
                Found::No | Found::GaveUp => return Err(Obstacle::Subtyping(node.origin)),
            },
            Coercion::Gen(_) | Coercion::Meet => return Err(Refusal::Shape.into()),
        })
    }

    /// One subtyping step under δ: a whole run of `gen` and `inst`, a `meet`, or one other rule.
    #[inline(never)]
    pub(super) fn coerced(&mut self, id: NodeId, u: Name) -> Translated<Box<Subproof>> {
        let is_quantifier =
            |id: NodeId| matches!(self.tree[id].kind, NodeKind::Coercion(Coercion::Gen(_) | Coercion::Inst(_)));
        let mut start = self.tree[id].premises[0];
        while is_quantifier(id) && is_quantifier(start) {
            start = self.tree[start].premises[0];
        }
        let (start, mut lines) = if let NodeKind::Coercion(Coercion::Meet) = self.tree[id].kind {
            self.common_start(id)?
        } else {
            (start, self.chain(id, ChainStart::Node(start))?)
        };
        for &modality in self.delta.iter().rev() {
            lines.push(SubRule::Modal(modality, lines.last()));
        }
        let subproof = self.term(start, u)?;
        Ok(self.builder.unary(Rule::Sub { at: At::Channel(u), evidence: lines.rules }, subproof)?)
    }

    /// A node of the first branch of a `meet` from whose type both branches follow by subtyping.
    fn common_start(&mut self, id: NodeId) -> Translated<(NodeId, SubtypingLines)> {
        let mut start = id;
        while self.tree[start].kind.is_coercion() {
            start = self.tree[start].premises[0];
            match self.chain(id, ChainStart::Type(self.tree[start].ty)) {
                Err(Obstacle::Meet(_) | Obstacle::Generalisation { .. }) => {}
                result => return result.map(|lines| (start, lines)),
            }
        }
        Err(Obstacle::Meet(self.tree[id].origin))
    }

    fn chain(&mut self, id: NodeId, start: ChainStart) -> Translated<SubtypingLines> {
        let mut lines = SubtypingLines::default();
        self.reach(id, start, &mut lines)?;
        Ok(lines)
    }

    /// Adds lines that end in `A* ≤ B*`, for the type `A` at the start and the type `B` of this node.
    fn reach(&mut self, id: NodeId, start: ChainStart, lines: &mut SubtypingLines) -> Translated<u32> {
        deeper(|| {
            let node = &self.tree[id];
            let (first, is_start) = match start {
                ChainStart::Node(first) => (self.tree[first].ty, first == id),
                ChainStart::Type(ty) => (ty, self.builder.store.same(ty, node.ty)),
            };
            if is_start {
                return Ok(lines.push(SubRule::Reflexive(self.star(&[], first)?)));
            }
            let NodeKind::Coercion(coercion) = node.kind else { return Err(Obstacle::Meet(node.origin)) };
            let rule = match coercion {
                Coercion::Meet => {
                    let left = self.reach(node.premises[0], start, lines)?;
                    let right = self.reach(node.premises[1], start, lines)?;
                    SubRule::Meet(left, right)
                }
                Coercion::Gen(variable) => {
                    if self.builder.store.occurs(Atom::of_type(variable), [first]) {
                        return Err(Obstacle::Generalisation { origin: node.origin, variable, start: first });
                    }
                    let premise = self.reach(node.premises[0], start, lines)?;
                    SubRule::Generalise(premise, self.star(&[], node.ty)?, Atom::of_type(variable))
                }
                Coercion::Inst(_) | Coercion::Sub | Coercion::Fold | Coercion::Unfold => {
                    let premise = self.reach(node.premises[0], start, lines)?;
                    let own = lines.append(self.inclusion(id, coercion)?);
                    SubRule::Transitive(premise, own)
                }
            };
            Ok(lines.push(rule))
        })
    }
}
