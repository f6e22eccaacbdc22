//! The derivation of `⟦M⟧u ⊢ γ̄Γ*^⊥, u : δA*, δΔ*`, rule by rule. Letters are those of the paper.

use super::subproof::{Subproof, SubproofBuilder, VariableId};
use super::tree::{Coercion, NodeId, NodeKind};
use super::{Built, BuiltRule, Translated, TypingTree};
use crate::calculus::word::{U, V, W, X, Y, Z};
use crate::calculus::{Derivation, Proved};
use crate::engines::equiv::Decider;
use crate::engines::search::Budget;
use crate::kernel::{At, Checked, Formula, Modality, Name, Pair, Refusal, Rule, Scheme, Side, Sort, Store, Type};
use crate::kernel::{Judgement, LmJudgement, LmSchema, Schema, TypeShape, Word, dual_word};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

pub(super) struct ModalTranslator<'a> {
    pub builder: SubproofBuilder<'a>,
    pub tree: &'a TypingTree,
    pub decider: &'a mut Decider,
    pub budget: &'a Budget,
    pub delta: &'a [Modality],
    gamma: &'a [Modality],
    /// γ' and δ' are the words such that γ'γ = δ'δ, one of them empty.
    gamma_prime: &'a [Modality],
    delta_prime: &'a [Modality],
    scheme: Scheme,
    /// `A*` for each type met so far.
    stars: FxHashMap<Type, Formula>,
    /// The translated premises, if a rule is translated.
    schema: Option<Schema>,
}

/// For a pair that is valid for the typing.
pub fn modal(
    store: &mut Store,
    decider: &mut Decider,
    budget: &Budget,
    tree: &TypingTree,
    pair: &Pair,
) -> Translated<Built> {
    let typing = tree.typing()?;
    let statement = store.typing(typing).clone();
    let u = store.fresh_like(U);
    // This refuses a translation that is too large before any of it is derived.
    let image = store.image(typing, Scheme::Modal(pair.clone()), &[u])?;
    let translator = ModalTranslator::new(store, decider, budget, tree, pair)?;
    let (derivation, proved) = translator.derive(&statement, image.judgement(), u)?;
    Ok(Built { derivation, proved, image })
}

/// For the tree of this rule, and a pair that is valid for it.
pub fn modal_rule(
    store: &mut Store,
    decider: &mut Decider,
    budget: &Budget,
    (source, tree): (LmSchema, &TypingTree),
    pair: &Pair,
) -> Translated<BuiltRule> {
    let statement = store.lm_conclusion(source).ok_or(Refusal::Supposed)?.clone();
    let u = store.fresh_like(U);
    let mut results: Vec<_> = (0..store.lm_premises(source).judgements.len()).map(|_| store.fresh_like(V)).collect();
    results.push(u);
    let (premises, conclusion) = store.translate_schema(source, pair, &results)?;
    let schema = store.suppose(premises)?;
    let translator =
        ModalTranslator { schema: Some(schema), ..ModalTranslator::new(store, decider, budget, tree, pair)? };
    let (derivation, proved) = translator.derive(&statement, &conclusion, u)?;
    Ok(BuiltRule { schema, derivation, proved, conclusion })
}

impl<'a> ModalTranslator<'a> {
    fn new(
        store: &'a mut Store,
        decider: &'a mut Decider,
        budget: &'a Budget,
        tree: &'a TypingTree,
        pair: &'a Pair,
    ) -> Checked<Self> {
        let (gamma_prime, delta_prime) = pair.complements().map_err(Refusal::Modal)?;
        Ok(ModalTranslator {
            builder: SubproofBuilder::new(store),
            tree,
            decider,
            budget,
            gamma: &pair.gamma,
            delta: &pair.delta,
            gamma_prime,
            delta_prime,
            scheme: Scheme::Modal(pair.clone()),
            stars: FxHashMap::default(),
            schema: None,
        })
    }

    /// The derivation of `image`, which translates the statement of the tree with its result on `u`.
    fn derive(
        mut self,
        statement: &LmJudgement,
        image: &Judgement,
        u: Name,
    ) -> Translated<(Derivation<Rule>, Proved<Rule>)> {
        self.builder.store.process_extent(image.process).within_limits()?;
        self.builder.take_contexts(&image.entries);
        let mut variables = Vec::new();
        for ((sort, name), ty) in self.builder.store.own_variables(statement) {
            variables.push(self.bind((sort, name), name, ty)?);
        }
        let subproof = self.term(self.tree.root(), u)?;
        Ok(self.builder.finish(subproof, &variables)?)
    }

    /// `ζA*`
    pub fn star(&mut self, zeta: &[Modality], ty: Type) -> Checked<Formula> {
        let formula = self.builder.store.translate_type(ty, &self.scheme, &mut self.stars)?;
        self.builder.store.modal(zeta, formula)
    }

    pub fn fresh<const N: usize>(&mut self, models: [Name; N]) -> [Name; N] {
        models.map(|model| self.builder.store.fresh_like(model))
    }

    /// The two parts of an arrow, a product or a sum.
    pub fn parts(&self, ty: Type) -> Checked<[Type; 2]> {
        match self.builder.store.type_shape(ty)? {
            TypeShape::Arrow(a, b) | TypeShape::Product(a, b) | TypeShape::Sum(a, b) => Ok([a, b]),
            TypeShape::Variable(_) | TypeShape::Bound(_) | TypeShape::Family(..) => Err(Refusal::Shape),
            TypeShape::Meet(..) | TypeShape::Forall(..) | TypeShape::Mu(..) => Err(Refusal::Shape),
        }
    }

    /// A λ-variable is `x : γ̄A*^⊥`, and a μ-variable `α : δA*`.
    pub fn bind(&mut self, (sort, name): (Sort, Name), channel: Name, ty: Type) -> Checked<VariableId> {
        let formula = match sort {
            Sort::Lambda => self.star(self.gamma, ty)?.dual(),
            Sort::Mu => self.star(self.delta, ty)?,
        };
        Ok(self.builder.bind((sort, name), channel, formula))
    }

    /// The derivation of a node, with its result on `u`.
    pub fn term(&mut self, id: NodeId, u: Name) -> Translated<Box<Subproof>> {
        deeper(|| {
            let node = &self.tree[id];
            match node.kind {
                NodeKind::Abs(_) => self.abstraction(id, u),
                NodeKind::Var(x) => Ok(self.variable(x, node.ty, u)?),
                NodeKind::App => self.application(id, u),
                NodeKind::Mu(alpha, beta) => self.mu(id, alpha, beta, u),
                NodeKind::Pair => self.pair(id, u),
                NodeKind::Let(x, y) => self.let_pair(id, [x, y], u),
                NodeKind::Inject(side) => self.injection(id, side, u),
                NodeKind::Case(x, y) => self.case(id, [x, y], u),
                NodeKind::Coercion(_) if node.is_abstraction => self.abstraction(id, u),
                NodeKind::Coercion(_) => self.coerced(id, u),
                NodeKind::Premise { number, variables } => Ok(self.premise(number, variables, u)?),
            }
        })
    }

    /// `⟦M⟧u`, for the unknown of a premise: that premise, on an occurrence of each of its variables.
    #[inline(never)]
    fn premise(&mut self, number: u32, variables: u32, u: Name) -> Checked<Box<Subproof>> {
        let variables = &self.tree.premise_variables[variables as usize];
        let occurrences =
            variables.iter().map(|&variable| self.builder.occurrence(variable)).collect::<Checked<Vec<_>>>()?;
        let mut channels: Vec<_> = occurrences.iter().map(|occurrence| occurrence.channel).collect();
        channels.insert(variables.partition_point(|&(sort, _)| sort == Sort::Lambda), u);
        let mut subproof = self.builder.premise(self.schema.ok_or(Refusal::Supposed)?, number, &channels)?;
        for occurrence in occurrences {
            subproof = self.builder.absorb(subproof, occurrence)?;
        }
        Ok(subproof)
    }

    /// `u = x`, `δ̄'x⟨u⟩` or `γ'u⟨x⟩`: an axiom at the shorter word, under the rest of the longer.
    #[inline(never)]
    fn variable(&mut self, name: Name, ty: Type, u: Name) -> Checked<Box<Subproof>> {
        let occurrence = self.builder.occurrence((Sort::Lambda, name))?;
        let x = occurrence.channel;
        let left = self.builder.under(self.delta_prime, x, Y);
        let right = self.builder.under(self.gamma_prime, u, Y);
        let formula = self.star(&self.gamma[self.delta_prime.len()..], ty)?;
        let subproof = self.builder.axiom(&[left], &[right], formula)?;
        let subproof = self.builder.protocol(&dual_word(self.delta_prime), x, left, subproof)?;
        let subproof = self.builder.protocol(self.gamma_prime, u, right, subproof)?;
        self.builder.absorb(subproof, occurrence)
    }

    /// `δu(xv).⟦M⟧v`
    #[inline(never)]
    fn abstraction(&mut self, id: NodeId, u: Name) -> Translated<Box<Subproof>> {
        let mut base = &self.tree[id];
        let name = loop {
            if let NodeKind::Abs(name) = base.kind {
                break name;
            }
            base = &self.tree[base.premises[0]];
        };
        let channels = self.fresh([name, V]);
        let subproof = self.value(id, channels)?;
        Ok(self.builder.protocol(self.delta, u, channels[0], subproof)?)
    }

    /// `δu⟨xy⟩` before its protocol: `ab : F ⊗ G, x : F^⊥, y : G^⊥`. Returns `a` too.
    fn send(&mut self, (x, first): (Name, Formula), (y, second): (Name, Formula)) -> Checked<(Name, Box<Subproof>)> {
        let [a, b] = [self.builder.store.fresh(), self.builder.store.fresh()];
        let left = self.builder.axiom(&[x], &[a], first)?;
        let right = self.builder.axiom(&[y], &[b], second)?;
        Ok((a, self.builder.tensor((a, left), (b, right))?))
    }

    /// `(νz)(γ̄'z(x).(νv)(⟦M⟧v | δ̄v⟨xu⟩) | δ'z(w).⟦N⟧w)`
    #[inline(never)]
    fn application(&mut self, id: NodeId, u: Name) -> Translated<Box<Subproof>> {
        let [z, v] = self.fresh([Z, V]);
        let x = self.builder.under(self.gamma_prime, z, X);
        let (function, call) = self.call(self.tree[id].premises[0], v, x, u)?;
        let function = self.term(function, v)?;
        let caller = self.builder.cut(v, function, call)?;
        let caller = self.builder.protocol(&dual_word(self.gamma_prime), z, x, caller)?;
        let argument = self.serve(self.delta_prime, z, self.tree[id].premises[1])?;
        Ok(self.builder.cut(z, caller, argument)?)
    }

    /// `δ̄v⟨xu⟩`. Each `inst` on the function is an `∃` under this protocol; the node above them is returned.
    #[inline(never)]
    fn call(&mut self, mut function: NodeId, v: Name, x: Name, u: Name) -> Checked<(NodeId, Box<Subproof>)> {
        let [a, b] = self.parts(self.tree[function].ty)?;
        let argument = self.star(self.gamma, a)?;
        let result = self.star(self.delta, b)?;
        let (first, mut subproof) = self.send((x, argument), (u, result.dual()))?;
        while let NodeKind::Coercion(Coercion::Inst(witness)) = self.tree[function].kind {
            function = self.tree[function].premises[0];
            let formula = self.star(&[], self.tree[function].ty)?.dual();
            let witness = self.star(&[], witness)?;
            subproof = self.builder.unary(Rule::Exists { at: At::Channel(first), formula, witness }, subproof)?;
        }
        Ok((function, self.builder.protocol(&dual_word(self.delta), v, first, subproof)?))
    }

    /// `ζx(w).⟦M⟧w`
    fn serve(&mut self, zeta: &[Modality], x: Name, m: NodeId) -> Translated<Box<Subproof>> {
        let w = self.builder.under(zeta, x, W);
        let subproof = self.term(m, w)?;
        Ok(self.builder.protocol(zeta, x, w, subproof)?)
    }

    /// `(νv)(⟦M⟧v | ζ̄v(x⃗).p)`, for `p` in `rest`.
    fn after(
        &mut self,
        m: NodeId,
        zeta: &[Modality],
        first_object: Name,
        rest: Box<Subproof>,
    ) -> Translated<Box<Subproof>> {
        let [v] = self.fresh([V]);
        let receiver = self.builder.protocol(&dual_word(zeta), v, first_object, rest)?;
        let sender = self.term(m, v)?;
        Ok(self.builder.cut(v, sender, receiver)?)
    }

    /// `⟦μα[β]M⟧α = ⟦M⟧β`: the result of `M` is one more occurrence of β.
    #[inline(never)]
    fn mu(&mut self, id: NodeId, alpha: Name, beta: Name, u: Name) -> Translated<Box<Subproof>> {
        let variable = self.bind((Sort::Mu, alpha), u, self.tree[id].ty)?;
        let target = self.builder.occurrence((Sort::Mu, beta))?;
        let subproof = self.term(self.tree[id].premises[0], target.channel)?;
        let subproof = self.builder.absorb(subproof, target)?;
        Ok(self.builder.unbind(subproof, variable)?)
    }

    #[inline(never)]
    fn pair(&mut self, id: NodeId, u: Name) -> Translated<Box<Subproof>> {
        let [m, n] = [0, 1].map(|side| self.tree[id].premises[side]);
        let [x, y] = self.fresh([X, Y]);
        if self.gamma_prime.is_empty() {
            let left = self.serve(self.delta_prime, x, m)?;
            let right = self.serve(self.delta_prime, y, n)?;
            let both = self.builder.tensor((x, left), (y, right))?;
            return Ok(self.builder.protocol(self.delta, u, x, both)?);
        }
        let first = self.star(self.gamma, self.tree[m].ty)?;
        let second = self.star(self.gamma, self.tree[n].ty)?;
        let (a, both) = self.send((x, first), (y, second))?;
        let done = self.builder.protocol(self.delta, u, a, both)?;
        let second = self.after(n, self.gamma_prime, y, done)?;
        self.after(m, self.gamma_prime, x, second)
    }

    #[inline(never)]
    fn let_pair(&mut self, id: NodeId, names: [Name; 2], u: Name) -> Translated<Box<Subproof>> {
        let [m, n] = [0, 1].map(|side| self.tree[id].premises[side]);
        let [x, y] = self.fresh(names);
        let [a, b] = self.parts(self.tree[m].ty)?;
        let first = self.bind((Sort::Lambda, names[0]), x, a)?;
        let second = self.bind((Sort::Lambda, names[1]), y, b)?;
        let body = self.term(n, u)?;
        let body = self.builder.unbind(body, second)?;
        let body = self.builder.unbind(body, first)?;
        let body = self.builder.par(x, y, body)?;
        self.after(m, self.delta, x, body)
    }

    #[inline(never)]
    fn injection(&mut self, id: NodeId, side: Side, u: Name) -> Translated<Box<Subproof>> {
        let m = self.tree[id].premises[0];
        let [a, b] = [self.builder.store.fresh(), self.builder.store.fresh()];
        let (channel, other) = side.pick(a, b);
        let [x, y] = self.fresh([X, Y]);
        let body = if self.gamma_prime.is_empty() {
            let word: Word = [&[Modality::Up], self.delta_prime].concat();
            self.serve(&word, channel, m)?
        } else {
            let value = self.star(self.gamma, self.tree[m].ty)?;
            let link = self.builder.axiom(&[x], &[y], value)?;
            self.builder.protocol(&[Modality::Up], channel, y, link)?
        };
        let formula = self.star(&[], self.tree[id].ty)?;
        let chosen = self.builder.unary(Rule::Plus { side, channel, other, formula }, body)?;
        let done = self.builder.protocol(self.delta, u, a, chosen)?;
        if self.gamma_prime.is_empty() { Ok(done) } else { self.after(m, self.gamma_prime, x, done) }
    }

    /// `⟦N⟧u`, in which a λ-variable has this channel.
    pub fn body(&mut self, n: NodeId, name: Name, channel: Name, ty: Type, u: Name) -> Translated<Box<Subproof>> {
        let variable = self.bind((Sort::Lambda, name), channel, ty)?;
        let subproof = self.term(n, u)?;
        Ok(self.builder.unbind(subproof, variable)?)
    }

    #[inline(never)]
    fn case(&mut self, id: NodeId, names: [Name; 2], u: Name) -> Translated<Box<Subproof>> {
        let [m, n, p] = [0, 1, 2].map(|side| self.tree[id].premises[side]);
        let [x, y] = self.fresh(names);
        let [a, b] = self.parts(self.tree[m].ty)?;
        let subjects = [self.builder.store.fresh(), self.builder.store.fresh()];
        let branches = [self.body(n, names[0], x, a, u)?, self.body(p, names[1], y, b, u)?];
        let choice = self
            .builder
            .additive(branches, |_, _| Ok(Rule::With { left: At::Channel(x), right: At::Channel(y), subjects }))?;
        self.after(m, self.delta, subjects[0], choice)
    }
}
