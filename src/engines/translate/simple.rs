//! The derivation of `⟦M⟧ᴬy⃗ ⊢ ?Γ⁰^⊥, y⃗ : A⁰`, for the simply typed λ-calculus.

use super::piece::{Builder, Piece, VariableId};
use super::tree::{Kind, NodeId};
use super::{Built, Obstacle, Translated, Tree};
use crate::calculus::word::{X, Y, Z};
use crate::kernel::{Formula, MAX_SIZE, Modality, Name, Refusal, Scheme, Sort, Store, Type, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

struct Translator<'a> {
    builder: Builder<'a>,
    tree: &'a Tree,
    formulas: FxHashMap<Type, Formula>,
    /// The type of each argument, as the kernel wants them.
    arguments: Vec<Type>,
    channels: u32,
}

pub fn simple(store: &mut Store, tree: &Tree) -> Translated<Built> {
    if let Some(node) = tree.nodes.iter().rfind(|node| !matches!(node.kind, Kind::Var(_) | Kind::Abs(_) | Kind::App)) {
        return Err(Obstacle::RuleNotSimple(node.origin, node.rule));
    }
    let statement = store.typing(tree.typing).clone();
    if !statement.continuations.is_empty() {
        return Err(Obstacle::ContinuationsNotSimple);
    }
    let mut translator = Translator {
        builder: Builder::new(store),
        tree,
        formulas: FxHashMap::default(),
        arguments: Vec::new(),
        channels: 0,
    };
    let context =
        statement.hypotheses.iter().map(|&(x, ty)| translator.bind(x, x, ty)).collect::<Translated<Vec<_>>>()?;
    let mut result = translator.channels(statement.ty, Y)?;
    // The first channels are the variables of the outer abstractions, and are spelt like them.
    let outer = std::iter::successors(Some(&tree[tree.root()]), |node| node.premises.first().map(|&id| &tree[id]));
    let variables = outer.map_while(|node| if let Kind::Abs(name) = node.kind { Some(name) } else { None });
    for (channel, name) in result.iter_mut().zip(variables) {
        *channel = translator.builder.store.fresh_like(name);
    }
    let piece = translator.term(tree.root(), &result)?;
    let piece = context.into_iter().rev().try_fold(piece, |piece, id| translator.builder.unbind(piece, id))?;
    let (derivation, proved) = translator.builder.finish(piece);
    let scheme = Scheme::Simple(translator.arguments);
    Ok(Built { derivation, proved, wanted: store.translate(tree.typing, &scheme, &result)?, scheme })
}

impl Translator<'_> {
    /// `A⁰`
    fn formula(&mut self, ty: Type) -> Translated<Formula> {
        self.builder.store.translate_type(ty, &Scheme::Simple(Vec::new()), &mut self.formulas).map_err(|refusal| {
            match refusal {
                Refusal::Shape => Obstacle::TypeNotSimple(ty),
                _ => refusal.into(),
            }
        })
    }

    /// Arities grow with types, so the channels are counted against the limit on size.
    fn channels(&mut self, ty: Type, model: Name) -> Translated<Vec<Name>> {
        let formula = self.formula(ty)?;
        let arity = self.builder.store.arity(formula);
        self.channels = self.channels.checked_add(arity).filter(|&all| all < MAX_SIZE / 4).ok_or(Refusal::TooLarge)?;
        Ok((0..arity).map(|_| self.builder.store.fresh_like(model)).collect())
    }

    fn bind(&mut self, name: Name, channel: Name, ty: Type) -> Translated<VariableId> {
        let formula = self.formula(ty)?;
        let server = self.builder.store.modal(&[Modality::Bang], formula)?;
        Ok(self.builder.bind((Sort::Lambda, name), channel, server.dual()))
    }

    fn term(&mut self, id: NodeId, ys: &[Name]) -> Translated<Piece> {
        deeper(|| {
            let node = &self.tree[id];
            let formula = self.formula(node.ty)?;
            let piece = match (node.kind, self.builder.store.type_shape(node.ty)?) {
                (Kind::Var(name), _) => {
                    let occurrence = self.builder.occurrence((Sort::Lambda, name))?;
                    let zs = self.channels(node.ty, Z)?;
                    let link = self.builder.axiom(&zs, ys, formula)?;
                    let call = self.builder.protocol(&[Modality::WhyNot], occurrence.1, zs[0], link)?;
                    self.builder.absorb(call, occurrence)
                }
                (Kind::Abs(name), TypeShape::Arrow(a, _)) => {
                    let variable = self.bind(name, ys[0], a)?;
                    let body = self.term(node.premises[0], &ys[1..])?;
                    let body = self.builder.unbind(body, variable)?;
                    self.builder.par(ys[0], ys[1], body)
                }
                // The function is cut against the tensor of its argument's server and an axiom.
                _ => {
                    let [m, n] = [0, 1].map(|side| node.premises[side]);
                    self.arguments.push(self.tree[n].ty);
                    let xs = self.channels(self.tree[m].ty, X)?;
                    let zs = self.channels(self.tree[n].ty, Z)?;
                    let function = self.term(m, &xs)?;
                    let argument = self.term(n, &zs)?;
                    let server = self.builder.protocol(&[Modality::Bang], xs[0], zs[0], argument)?;
                    let link = self.builder.axiom(&xs[1..], ys, formula)?;
                    let caller = self.builder.tensor((xs[0], server), (xs[1], link))?;
                    self.builder.cut(xs[0], function, caller)
                }
            };
            Ok(piece?)
        })
    }
}
