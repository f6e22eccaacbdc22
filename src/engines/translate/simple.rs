//! The derivation of `⟦M⟧ᴬy⃗ ⊢ ?Γ⁰^⊥, y⃗ : A⁰`, for the simply typed λ-calculus.

use super::subproof::{Subproof, SubproofBuilder, VariableId};
use super::tree::{NodeId, NodeKind};
use super::{Built, Obstacle, Translated, TypingTree};
use crate::calculus::word::{X, Y, Z};
use crate::kernel::{Formula, MAX_SIZE, Modality, Name, Refusal, Scheme, Sort, Store, Type, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

struct SimpleTranslator<'a> {
    builder: SubproofBuilder<'a>,
    tree: &'a TypingTree,
    formulas: FxHashMap<Type, Formula>,
    /// The type of each argument, as the kernel wants them.
    arguments: Vec<Type>,
    /// How many channels have been made.
    channels: u32,
}

pub fn simple(store: &mut Store, tree: &TypingTree) -> Translated<Built> {
    if let Some(node) =
        tree.nodes.iter().rfind(|node| !matches!(node.kind, NodeKind::Var(_) | NodeKind::Abs(_) | NodeKind::App))
    {
        return Err(Obstacle::RuleNotSimple(node.origin, node.rule));
    }
    let statement = store.typing(tree.typing()?).clone();
    if !statement.continuations.is_empty() {
        return Err(Obstacle::ContinuationsNotSimple);
    }
    let mut translator = SimpleTranslator {
        builder: SubproofBuilder::new(store),
        tree,
        formulas: FxHashMap::default(),
        arguments: Vec::new(),
        channels: 0,
    };
    let mut context = Vec::new();
    for &(x, ty) in &statement.hypotheses {
        context.push(translator.bind(x, x, ty)?);
    }
    let mut result = translator.channels(statement.ty, Y)?;
    // The first channels are the variables of the outer abstractions, and are spelt like them.
    let outer = std::iter::successors(Some(&tree[tree.root()]), |node| node.premises.first().map(|&id| &tree[id]));
    let variables = outer.map_while(|node| if let NodeKind::Abs(name) = node.kind { Some(name) } else { None });
    for (channel, name) in result.iter_mut().zip(variables) {
        *channel = translator.builder.store.fresh_like(name);
    }
    let subproof = translator.term(tree.root(), &result)?;
    let (derivation, proved) = translator.builder.finish(subproof, &context)?;
    let scheme = Scheme::Simple(translator.arguments);
    Ok(Built { derivation, proved, image: store.image(tree.typing()?, scheme, &result)? })
}

impl SimpleTranslator<'_> {
    /// `A⁰`
    fn formula(&mut self, ty: Type) -> Translated<Formula> {
        match self.builder.store.translate_type(ty, &Scheme::Simple(Vec::new()), &mut self.formulas) {
            Err(Refusal::Shape) => Err(Obstacle::TypeNotSimple(ty)),
            translated => Ok(translated?),
        }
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

    fn term(&mut self, id: NodeId, ys: &[Name]) -> Translated<Box<Subproof>> {
        deeper(|| {
            let node = &self.tree[id];
            let formula = self.formula(node.ty)?;
            let subproof = match node.kind {
                NodeKind::Var(name) => {
                    let occurrence = self.builder.occurrence((Sort::Lambda, name))?;
                    let zs = self.channels(node.ty, Z)?;
                    let link = self.builder.axiom(&zs, ys, formula)?;
                    let call = self.builder.protocol(&[Modality::WhyNot], occurrence.channel, zs[0], link)?;
                    self.builder.absorb(call, occurrence)
                }
                NodeKind::Abs(name) => {
                    let TypeShape::Arrow(a, _) = self.builder.store.type_shape(node.ty)? else {
                        return Err(Refusal::Shape.into());
                    };
                    let variable = self.bind(name, ys[0], a)?;
                    let body = self.term(node.premises[0], &ys[1..])?;
                    let body = self.builder.unbind(body, variable)?;
                    self.builder.par(ys[0], ys[1], body)
                }
                // The function is cut against the tensor of its argument's server and an axiom.
                NodeKind::App => {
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
                NodeKind::Mu(..)
                | NodeKind::Pair
                | NodeKind::Let(..)
                | NodeKind::Inject(_)
                | NodeKind::Case(..)
                | NodeKind::Coercion(_)
                | NodeKind::Premise { .. } => {
                    return Err(Obstacle::RuleNotSimple(node.origin, node.rule));
                }
            };
            Ok(subproof?)
        })
    }
}
