//! The derivation of `⟦M⟧u ⊢ γ̄Γ*^⊥, u : δA*, δΔ*`, rule by rule. Letters are those of the paper.

use super::piece::{Builder, Piece, VariableId};
use super::tree::{Kind, NodeId};
use super::{Built, Translated, Tree};
use crate::calculus::word::{U, V, W, X, Y, Z};
use crate::engines::equiv::Decider;
use crate::engines::search::Budget;
use crate::kernel::{At, Checked, Formula, Modality, Name, Pair, Refusal, Rule, Scheme, Side, Sort, Store, Type};
use crate::kernel::{TypeShape, Word, dual_word};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

pub(super) struct Translator<'a> {
    pub builder: Builder<'a>,
    pub tree: &'a Tree,
    pub decider: &'a mut Decider,
    pub budget: &'a Budget,
    pub delta: &'a [Modality],
    gamma: &'a [Modality],
    gamma_prime: &'a [Modality],
    delta_prime: &'a [Modality],
    scheme: Scheme,
    stars: FxHashMap<Type, Formula>,
}

/// For a pair that is valid for the typing.
pub fn modal(store: &mut Store, decider: &mut Decider, budget: &Budget, tree: &Tree, pair: &Pair) -> Translated<Built> {
    let (gamma_prime, delta_prime) = pair.complements().map_err(Refusal::Modal)?;
    let statement = store.typing(tree.typing).clone();
    let u = store.fresh_like(U);
    let scheme = Scheme::Modal(pair.clone());
    let stars = FxHashMap::default();
    let Pair { gamma, delta } = pair;
    // This refuses a translation that is too large before any of it is derived.
    let wanted = store.translate(tree.typing, &scheme, &[u])?;
    store.process_extent(wanted.process).within_limits()?;
    let mut translator = Translator {
        builder: Builder::new(store),
        tree,
        decider,
        budget,
        gamma,
        delta,
        gamma_prime,
        delta_prime,
        scheme,
        stars,
    };
    let context = statement
        .context()
        .map(|(variable, ty)| translator.bind(variable, variable.1, ty))
        .collect::<Checked<Vec<_>>>()?;
    let piece = translator.term(tree.root(), u)?;
    let piece = context.into_iter().rev().try_fold(piece, |piece, id| translator.builder.unbind(piece, id))?;
    let (derivation, proved) = translator.builder.finish(piece);
    Ok(Built { derivation, proved, scheme: translator.scheme, wanted })
}

impl Translator<'_> {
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
            _ => Err(Refusal::Shape),
        }
    }

    /// A λ-variable is `x : γ̄A*^⊥`, and a μ-variable `α : δA*`.
    pub fn bind(&mut self, variable: (Sort, Name), channel: Name, ty: Type) -> Checked<VariableId> {
        let formula =
            if variable.0 == Sort::Lambda { self.star(self.gamma, ty)?.dual() } else { self.star(self.delta, ty)? };
        Ok(self.builder.bind(variable, channel, formula))
    }

    /// The derivation of a node, with its result on `u`.
    pub fn term(&mut self, id: NodeId, u: Name) -> Translated<Piece> {
        deeper(|| {
            let node = &self.tree[id];
            match node.kind {
                _ if node.is_abstraction => self.abstraction(id, u),
                Kind::Var(x) => Ok(self.variable(x, node.ty, u)?),
                Kind::App => self.application(id, u),
                Kind::Mu(alpha, beta) => self.mu(id, alpha, beta, u),
                Kind::Pair => self.pair(id, u),
                Kind::Let(x, y) => self.let_pair(id, [x, y], u),
                Kind::Inject(side) => self.injection(id, side, u),
                Kind::Case(x, y) => self.case(id, [x, y], u),
                _ => self.coerced(id, u),
            }
        })
    }

    /// `u = x`, `δ̄'x⟨u⟩` or `γ'u⟨x⟩`: an axiom at the shorter word, under the rest of the longer.
    #[inline(never)]
    fn variable(&mut self, name: Name, ty: Type, u: Name) -> Checked<Piece> {
        let (id, x) = self.builder.occurrence((Sort::Lambda, name))?;
        let left = self.builder.under(self.delta_prime, x, Y);
        let right = self.builder.under(self.gamma_prime, u, Y);
        let formula = self.star(&self.gamma[self.delta_prime.len()..], ty)?;
        let piece = self.builder.axiom(&[left], &[right], formula)?;
        let piece = self.builder.protocol(&dual_word(self.delta_prime), x, left, piece)?;
        let piece = self.builder.protocol(self.gamma_prime, u, right, piece)?;
        self.builder.absorb(piece, (id, x))
    }

    /// `δu(xv).⟦M⟧v`
    #[inline(never)]
    fn abstraction(&mut self, id: NodeId, u: Name) -> Translated<Piece> {
        let mut base = &self.tree[id];
        let name = loop {
            match base.kind {
                Kind::Abs(name) => break name,
                _ => base = &self.tree[base.premises[0]],
            }
        };
        let channels = self.fresh([name, V]);
        let piece = self.value(id, channels)?;
        Ok(self.builder.protocol(self.delta, u, channels[0], piece)?)
    }

    /// `δu⟨xy⟩` before its protocol: `ab : F ⊗ G, x : F^⊥, y : G^⊥`. Returns `a` too.
    fn send(&mut self, (x, first): (Name, Formula), (y, second): (Name, Formula)) -> Checked<(Name, Piece)> {
        let [a, b] = [self.builder.store.fresh(), self.builder.store.fresh()];
        let left = self.builder.axiom(&[x], &[a], first)?;
        let right = self.builder.axiom(&[y], &[b], second)?;
        Ok((a, self.builder.tensor((a, left), (b, right))?))
    }

    /// `(νz)(γ̄'z(x).(νv)(⟦M⟧v | δ̄v⟨xu⟩) | δ'z(w).⟦N⟧w)`
    #[inline(never)]
    fn application(&mut self, id: NodeId, u: Name) -> Translated<Piece> {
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
    fn call(&mut self, mut function: NodeId, v: Name, x: Name, u: Name) -> Checked<(NodeId, Piece)> {
        let [a, b] = self.parts(self.tree[function].ty)?;
        let argument = self.star(self.gamma, a)?;
        let result = self.star(self.delta, b)?;
        let (first, mut piece) = self.send((x, argument), (u, result.dual()))?;
        while let Kind::Inst(witness) = self.tree[function].kind {
            function = self.tree[function].premises[0];
            let formula = self.star(&[], self.tree[function].ty)?.dual();
            let witness = self.star(&[], witness)?;
            piece = self.builder.unary(Rule::Exists { at: At::Channel(first), formula, witness }, piece)?;
        }
        Ok((function, self.builder.protocol(&dual_word(self.delta), v, first, piece)?))
    }

    /// `ζx(w).⟦M⟧w`
    fn serve(&mut self, zeta: &[Modality], x: Name, m: NodeId) -> Translated<Piece> {
        let w = self.builder.under(zeta, x, W);
        let piece = self.term(m, w)?;
        Ok(self.builder.protocol(zeta, x, w, piece)?)
    }

    /// `(νv)(⟦M⟧v | ζ̄v(x⃗).p)`, for `p` in `rest`.
    fn after(&mut self, m: NodeId, zeta: &[Modality], first_object: Name, rest: Piece) -> Translated<Piece> {
        let [v] = self.fresh([V]);
        let receiver = self.builder.protocol(&dual_word(zeta), v, first_object, rest)?;
        let sender = self.term(m, v)?;
        Ok(self.builder.cut(v, sender, receiver)?)
    }

    /// `⟦μα[β]M⟧α = ⟦M⟧β`: the result of `M` is one more occurrence of β.
    #[inline(never)]
    fn mu(&mut self, id: NodeId, alpha: Name, beta: Name, u: Name) -> Translated<Piece> {
        let variable = self.bind((Sort::Mu, alpha), u, self.tree[id].ty)?;
        let target = self.builder.occurrence((Sort::Mu, beta))?;
        let piece = self.term(self.tree[id].premises[0], target.1)?;
        let piece = self.builder.absorb(piece, target)?;
        Ok(self.builder.unbind(piece, variable)?)
    }

    #[inline(never)]
    fn pair(&mut self, id: NodeId, u: Name) -> Translated<Piece> {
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
    fn let_pair(&mut self, id: NodeId, names: [Name; 2], u: Name) -> Translated<Piece> {
        let [m, n] = [0, 1].map(|side| self.tree[id].premises[side]);
        let [x, y] = self.fresh(names);
        let [a, b] = self.parts(self.tree[m].ty)?;
        let first = self.bind((Sort::Lambda, names[0]), x, a)?;
        let second = self.bind((Sort::Lambda, names[1]), y, b)?;
        let body = self.term(n, u)?;
        let body = [second, first].into_iter().try_fold(body, |body, variable| self.builder.unbind(body, variable))?;
        let body = self.builder.par(x, y, body)?;
        self.after(m, self.delta, x, body)
    }

    #[inline(never)]
    fn injection(&mut self, id: NodeId, side: Side, u: Name) -> Translated<Piece> {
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
    pub fn body(&mut self, n: NodeId, (name, channel, ty): (Name, Name, Type), u: Name) -> Translated<Piece> {
        let variable = self.bind((Sort::Lambda, name), channel, ty)?;
        let piece = self.term(n, u)?;
        Ok(self.builder.unbind(piece, variable)?)
    }

    #[inline(never)]
    fn case(&mut self, id: NodeId, names: [Name; 2], u: Name) -> Translated<Piece> {
        let [m, n, p] = [0, 1, 2].map(|side| self.tree[id].premises[side]);
        let [x, y] = self.fresh(names);
        let [a, b] = self.parts(self.tree[m].ty)?;
        let subjects = [self.builder.store.fresh(), self.builder.store.fresh()];
        let branches = [self.body(n, (names[0], x, a), u)?, self.body(p, (names[1], y, b), u)?];
        let choice = self
            .builder
            .additive(branches, |_, _| Ok(Rule::With { left: At::Channel(x), right: At::Channel(y), subjects }))?;
        self.after(m, self.delta, subjects[0], choice)
    }
}
