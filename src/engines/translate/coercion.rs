//! The rules that change a type and leave the term alone.
//!
//! LLa's rule for `∀` gives `∀X.δA*`, and the theorem needs `δ∀X.A*`. On an abstraction these rules go under its
//! protocol. On any other term only subtyping reaches under δ, and that cannot generalise every variable.

use super::modal::Translator;
use super::piece::Piece;
use super::tree::{Kind, NodeId};
use super::{Obstacle, Translated};
use crate::engines::search::{self, Found};
use crate::kernel::{At, Atom, Name, Refusal, Rule, SubRule, Type};
use crate::memory::deeper;

/// Evidence under construction, and the line that each step returns.
#[derive(Default)]
struct Lines(Vec<SubRule>);

impl Lines {
    fn push(&mut self, rule: SubRule) -> u32 {
        self.0.push(rule);
        self.0.len() as u32 - 1
    }

    fn append(&mut self, evidence: Vec<SubRule>) -> u32 {
        let offset = self.0.len() as u32;
        self.0.extend(evidence.into_iter().map(|rule| match rule {
            SubRule::Transitive(i, j) => SubRule::Transitive(i + offset, j + offset),
            SubRule::Dual(i) => SubRule::Dual(i + offset),
            SubRule::Binary(connective, i, j) => SubRule::Binary(connective, i + offset, j + offset),
            SubRule::Modal(modality, i) => SubRule::Modal(modality, i + offset),
            SubRule::Meet(i, j) => SubRule::Meet(i + offset, j + offset),
            SubRule::Generalise(i, general, atom) => SubRule::Generalise(i + offset, general, atom),
            SubRule::Induction(i, least) => SubRule::Induction(i + offset, least),
            axiom => axiom,
        }));
        self.0.len() as u32 - 1
    }
}

/// Where a chain of subtyping steps begins.
#[derive(Clone, Copy)]
enum Start {
    Node(NodeId),
    /// At the first node of this type, in each branch.
    Type(Type),
}

impl Translator<'_> {
    /// An abstraction before its protocol: `⟦M⟧v ⊢ …, xv : A*`.
    pub(super) fn value(&mut self, id: NodeId, [x, v]: [Name; 2]) -> Translated<Piece> {
        deeper(|| {
            let node = &self.tree[id];
            let at = At::Channel(x);
            let premise = node.premises[0];
            let formula = self.star(&[], node.ty)?;
            let rule = match node.kind {
                Kind::Abs(name) => {
                    let body = self.body(premise, (name, x, self.parts(node.ty)?[0]), v)?;
                    return Ok(self.builder.par(x, v, body)?);
                }
                Kind::Inst(witness) => return self.eliminate(id, witness, [x, v]),
                Kind::Meet => return self.meet(id, [x, v]),
                Kind::Gen(name) => Rule::Forall { at, formula, eigenvariable: Atom::of_type(name) },
                Kind::Fold => Rule::Fold { at, formula },
                _ => Rule::Sub { at, evidence: self.inclusion(id)? },
            };
            let piece = self.value(premise, [x, v])?;
            Ok(self.builder.unary(rule, piece)?)
        })
    }

    /// The paper's elimination of `∀`, by a cut and an axiom.
    #[inline(never)]
    fn eliminate(&mut self, id: NodeId, witness: Type, channels: [Name; 2]) -> Translated<Piece> {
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
    fn meet(&mut self, id: NodeId, channels: [Name; 2]) -> Translated<Piece> {
        let pieces =
            [self.value(self.tree[id].premises[0], channels)?, self.value(self.tree[id].premises[1], channels)?];
        let at = At::Channel(channels[0]);
        let met = self.builder.additive(pieces, |store, [p, q]| {
            let evidence =
                self.decider.decide(store, p.judgement.process(), q.judgement.process())?.ok_or(Refusal::Evidence)?;
            Ok(Rule::Meet { left: at, right: at, evidence: Box::new(evidence) })
        });
        Ok(met?)
    }

    /// The evidence that the type of a node's premise is below its own, for `inst`, `sub`, `fold` and `unfold`.
    fn inclusion(&mut self, id: NodeId) -> Translated<Vec<SubRule>> {
        let node = &self.tree[id];
        let below = self.star(&[], self.tree[node.premises[0]].ty)?;
        let above = self.star(&[], node.ty)?;
        Ok(match node.kind {
            Kind::Inst(witness) => vec![SubRule::Instance(below, self.star(&[], witness)?)],
            Kind::Fold => vec![SubRule::Fold(above)],
            Kind::Unfold => vec![SubRule::Unfold(below)],
            _ => match search::subtype(self.builder.store, below, above, self.budget)? {
                Found::Yes(evidence) => evidence,
                _ => return Err(Obstacle::Subtyping(node.origin)),
            },
        })
    }

    /// One subtyping step under δ: a whole run of `gen` and `inst`, a `meet`, or one other rule.
    #[inline(never)]
    pub(super) fn coerced(&mut self, id: NodeId, u: Name) -> Translated<Piece> {
        let is_quantifier = |id: NodeId| matches!(self.tree[id].kind, Kind::Gen(_) | Kind::Inst(_));
        let mut start = self.tree[id].premises[0];
        while is_quantifier(id) && is_quantifier(start) {
            start = self.tree[start].premises[0];
        }
        let (start, mut lines) = match self.tree[id].kind {
            Kind::Meet => self.common_start(id)?,
            _ => (start, self.chain(id, Start::Node(start))?),
        };
        for &modality in self.delta.iter().rev() {
            lines.push(SubRule::Modal(modality, lines.0.len() as u32 - 1));
        }
        let piece = self.term(start, u)?;
        Ok(self.builder.unary(Rule::Sub { at: At::Channel(u), evidence: lines.0 }, piece)?)
    }

    /// A node of the first branch of a `meet` from whose type both branches follow by subtyping.
    fn common_start(&mut self, id: NodeId) -> Translated<(NodeId, Lines)> {
        let mut start = id;
        while self.tree[start].kind.is_coercion() {
            start = self.tree[start].premises[0];
            match self.chain(id, Start::Type(self.tree[start].ty)) {
                Err(Obstacle::Meet(_) | Obstacle::Generalisation { .. }) => {}
                result => return result.map(|lines| (start, lines)),
            }
        }
        Err(Obstacle::Meet(self.tree[id].origin))
    }

    fn chain(&mut self, id: NodeId, start: Start) -> Translated<Lines> {
        let mut lines = Lines::default();
        self.reach(id, start, &mut lines).map(|_| lines)
    }

    /// Adds lines that end in `A* ≤ B*`, for the type `A` at the start and the type `B` of this node.
    fn reach(&mut self, id: NodeId, start: Start, lines: &mut Lines) -> Translated<u32> {
        deeper(|| {
            let node = &self.tree[id];
            let (first, is_start) = match start {
                Start::Node(first) => (self.tree[first].ty, first == id),
                Start::Type(ty) => (ty, self.builder.store.same(ty, node.ty)),
            };
            let rule = match node.kind {
                _ if is_start => SubRule::Reflexive(self.star(&[], first)?),
                kind if !kind.is_coercion() => return Err(Obstacle::Meet(node.origin)),
                Kind::Meet => SubRule::Meet(
                    self.reach(node.premises[0], start, lines)?,
                    self.reach(node.premises[1], start, lines)?,
                ),
                Kind::Gen(variable) if self.builder.store.occurs(Atom::of_type(variable), [first]) => {
                    return Err(Obstacle::Generalisation { origin: node.origin, variable, start: first });
                }
                Kind::Gen(variable) => SubRule::Generalise(
                    self.reach(node.premises[0], start, lines)?,
                    self.star(&[], node.ty)?,
                    Atom::of_type(variable),
                ),
                _ => {
                    SubRule::Transitive(self.reach(node.premises[0], start, lines)?, lines.append(self.inclusion(id)?))
                }
            };
            Ok(lines.push(rule))
        })
    }
}
