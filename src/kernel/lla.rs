//! The rules of LLa.

use super::premises::HasFormulas;
use super::sequent::Sequent;
use super::{At, Atom, Binder, Checked, Connective, Entry, Evidence, Formula, Modality, Name, Process, Refusal};
use super::{ContextKind, Ground, Instance, Schema, Side, Store, SubRule, Word, count, require, require_arity};
use rustc_hash::FxHashMap;

/// `p ⊢ Γ`, derived, perhaps from premises or open goals. Only the rules of this file and of `schema.rs` make one.
#[derive(Clone, Debug)]
pub struct Derived {
    pub(super) process: Process,
    pub(super) sequent: Box<Sequent>,
    pub(super) ground: Ground<Schema>,
}

/// `p ⊢ Γ` as it is stated, with its entries in order.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Judgement {
    pub process: Process,
    pub entries: Vec<Entry>,
}

/// A finished theorem, kept in the store to be used again.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Lemma(u32);

/// A rule with its arguments. An [`At`] points into a premise; a `formula` is that of the new entry.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Rule {
    /// `left : A^⊥, right : A`, where `formula` is `A`.
    Axiom {
        left: Box<[Name]>,
        right: Box<[Name]>,
        formula: Formula,
    },
    Cut {
        left: At,
        right: At,
    },
    Tensor {
        left: At,
        right: At,
    },
    Par {
        left: At,
        right: At,
    },
    /// With a word of one letter, these are the rules `up`, `derelict`, `down` and `promote`.
    Protocol {
        word: Word,
        at: At,
        subject: Name,
    },
    Weaken {
        channel: Name,
        formula: Formula,
    },
    Contract {
        left: Name,
        right: Name,
        into: Name,
    },
    Forall {
        at: At,
        formula: Formula,
        eigenvariable: Atom,
    },
    Exists {
        at: At,
        formula: Formula,
        witness: Formula,
    },
    /// `left` and `right` on `↑A ⊕ ↑B`; `other` is the channel of the side not taken.
    Plus {
        side: Side,
        channel: Name,
        other: Name,
        formula: Formula,
    },
    With {
        left: At,
        right: At,
        subjects: [Name; 2],
    },
    Meet {
        left: At,
        right: At,
        evidence: Box<Evidence>,
    },
    /// `left` and `right` on `A ∨ B`.
    Join {
        side: Side,
        at: At,
        formula: Formula,
    },
    Sub {
        at: At,
        evidence: Vec<SubRule>,
    },
    Fold {
        at: At,
        formula: Formula,
    },
    Congr {
        process: Process,
        evidence: Box<Evidence>,
    },
    /// A lemma with formulas for some atoms, on these channels in the order of its statement.
    Use {
        lemma: Lemma,
        atoms: Box<[(Atom, Formula)]>,
        channels: Box<[Name]>,
    },
    /// Other names for some channels.
    Rename(Box<[(Name, Name)]>),
    /// `weaken` on a whole `?Γ`.
    WeakenContext(Formula),
    /// A premise of a schema, by its number from 0. Whatever rests on it can only conclude that schema.
    Premise {
        schema: Schema,
        number: u32,
    },
    /// A finished schema. It has as many premises as that.
    UseSchema(Box<Instance>),
    /// An open goal: any judgement, taken on trust. It has any number of premises, which it does not look at.
    /// Whatever rests on it is open, and [`Store::conclude`] refuses that.
    Assume(Box<Judgement>),
}

impl Judgement {
    /// In the order of its entries.
    pub fn channels(&self) -> impl Iterator<Item = Name> {
        self.entries.iter().flat_map(|entry| entry.channels.iter().copied())
    }
}

impl HasFormulas for Judgement {
    fn formulas(&self) -> impl Iterator<Item = Formula> {
        self.entries.iter().map(|entry| entry.formula)
    }
}

impl Derived {
    /// [`Store::apply`] says what it rests on, after the rule has made it.
    fn new(process: Process, sequent: Box<Sequent>) -> Derived {
        Derived { process, sequent, ground: Ground::Open }
    }

    pub fn ground(&self) -> Ground<Schema> {
        self.ground
    }

    pub fn process(&self) -> Process {
        self.process
    }

    /// The entries, in no particular order.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.sequent.entries()
    }

    /// How many of its entries are contexts.
    pub fn contexts(&self) -> usize {
        self.sequent.contexts()
    }
}

impl Store {
    pub fn lemma(&self, lemma: Lemma) -> &Judgement {
        &self.lemmas[lemma.0 as usize]
    }

    /// Exchange: keeps a theorem with its entries in the stated order, if they are exactly its entries, and if it rests on
    /// no premise or open goal, and has no context.
    pub fn conclude(&mut self, derived: Derived, entries: Vec<Entry>) -> Checked<Lemma> {
        derived.ground.require_within(None)?;
        require(entries.iter().all(|entry| self.as_context(entry.formula).is_none()), Refusal::Supposed)?;
        derived.sequent.require_exactly(self, &entries)?;
        self.lemmas.push(Judgement { process: derived.process, entries });
        Ok(Lemma(count(self.lemmas.len() - 1)))
    }

    /// Applies a rule to all of its premises.
    pub fn apply(&mut self, rule: &Rule, premises: impl IntoIterator<Item = Derived>) -> Checked<Derived> {
        let mut premises = premises.into_iter();
        let mut ground = Ground::Proved;
        let mut next = || {
            let premise = premises.next().ok_or(Refusal::Premises)?;
            ground = ground.and(premise.ground)?;
            Ok(premise)
        };
        let derived = match *rule {
            Rule::Axiom { ref left, ref right, formula } => self.axiom(left, right, formula),
            Rule::Cut { left, right } => self.cut(next()?, left, next()?, right),
            Rule::Tensor { left, right } => self.tensor(next()?, left, next()?, right),
            Rule::Par { left, right } => self.par(next()?, left, right),
            Rule::Protocol { ref word, at, subject } => self.protocol_rule(next()?, word, at, subject),
            Rule::Weaken { channel, formula } => self.weaken(next()?, channel, formula),
            Rule::Contract { left, right, into } => self.contract(next()?, left, right, into),
            Rule::Forall { at, formula, eigenvariable } => self.forall(next()?, at, formula, eigenvariable),
            Rule::Exists { at, formula, witness } => self.exists(next()?, at, formula, witness),
            Rule::Plus { side, channel, other, formula } => self.plus(next()?, side, channel, other, formula),
            Rule::With { left, right, subjects } => self.with(next()?, left, next()?, right, subjects),
            Rule::Meet { left, right, ref evidence } => self.meet(next()?, left, next()?, right, evidence),
            Rule::Join { side, at, formula } => self.join(next()?, side, at, formula),
            Rule::Sub { at, ref evidence } => self.sub(next()?, at, evidence),
            Rule::Fold { at, formula } => self.fold(next()?, at, formula),
            Rule::Congr { process, ref evidence } => self.congr(next()?, process, evidence),
            Rule::Use { lemma, ref atoms, ref channels } => self.instance(lemma, atoms, channels),
            Rule::Rename(ref pairs) => self.rename_channels(next()?, pairs),
            Rule::WeakenContext(context) => self.weaken_context(next()?, context),
            Rule::Premise { schema, number } => {
                ground = Ground::Supposed(schema);
                self.premise(schema, number)
            }
            Rule::UseSchema(ref instance) => return self.use_schema(instance, premises.collect()),
            Rule::Assume(ref goal) => return self.assume(goal),
        }?;
        require(premises.next().is_none(), Refusal::Premises)?;
        Ok(Derived { ground, ..derived })
    }

    /// `u⃗ = v⃗ ⊢ u⃗ : A^⊥, v⃗ : A`
    fn axiom(&mut self, left: &[Name], right: &[Name], formula: Formula) -> Checked<Derived> {
        let sequent = Sequent::of(self, [Entry::new(left, formula.dual()), Entry::new(right, formula)])?;
        Ok(Derived::new(self.link(left, right), sequent))
    }

    /// `p ⊢ Γ, x⃗ : A` and `q ⊢ x⃗ : A^⊥, Δ` give `(νx⃗)(p | q) ⊢ Γ, Δ`.
    fn cut(&mut self, mut p: Derived, left: At, mut q: Derived, right: At) -> Checked<Derived> {
        let mut a = p.sequent.remove(self, left)?;
        let b = q.sequent.remove(self, right)?;
        require(a.channels == b.channels, Refusal::Mismatch)?;
        self.require_same(a.formula.dual(), b.formula)?;
        let process = self.connect(a.channels.make_contiguous(), p.process, q.process);
        Ok(Derived::new(process, p.sequent.union(q.sequent)?))
    }

    /// `p ⊢ Γ, x⃗ : A` and `q ⊢ Δ, y⃗ : B` give `p | q ⊢ Γ, Δ, x⃗y⃗ : A ⊗ B`.
    fn tensor(&mut self, mut p: Derived, left: At, mut q: Derived, right: At) -> Checked<Derived> {
        let a = p.sequent.take(self, left)?;
        let b = q.sequent.take(self, right)?;
        let formula = self.binary(Connective::Tensor, a.formula, b.formula)?;
        let mut sequent = p.sequent.union(q.sequent)?;
        sequent.put_back(self, a.concatenate(b, formula))?;
        Ok(Derived::new(self.parallel(&[p.process, q.process]), sequent))
    }

    /// `p ⊢ Γ, x⃗ : A, y⃗ : B` gives `p ⊢ Γ, x⃗y⃗ : A ⅋ B`.
    fn par(&mut self, mut p: Derived, left: At, right: At) -> Checked<Derived> {
        let a = p.sequent.take(self, left)?;
        let b = p.sequent.take(self, right)?;
        let formula = self.binary(Connective::Par, a.formula, b.formula)?;
        p.sequent.put_back(self, a.concatenate(b, formula))?;
        Ok(p)
    }

    /// `p ⊢ Γ, x⃗ : A` gives `γu(x⃗).p ⊢ Γ, u : γA`, where Γ has only `?` if γ has a `!`, and only `↑`
    /// and `?` if it has a `↓`.
    fn protocol_rule(&mut self, mut p: Derived, word: &[Modality], at: At, subject: Name) -> Checked<Derived> {
        let mut entry = p.sequent.remove(self, at)?;
        require(word.iter().all(|&modality| p.sequent.is_of(modality.context())), Refusal::Context)?;
        let process = self.protocol(word, subject, entry.channels.make_contiguous(), p.process)?;
        let formula = self.modal(word, entry.formula)?;
        p.sequent.add(self, Entry::new(&[subject], formula))?;
        Ok(Derived { process, ..p })
    }

    /// `p ⊢ Γ` gives `p ⊢ Γ, u : ?A`.
    fn weaken(&mut self, mut p: Derived, channel: Name, formula: Formula) -> Checked<Derived> {
        self.under(&[Modality::WhyNot], formula)?;
        p.sequent.add(self, Entry::new(&[channel], formula))?;
        Ok(p)
    }

    /// `p ⊢ Γ` gives `p ⊢ Γ, ?Δ`.
    fn weaken_context(&mut self, p: Derived, formula: Formula) -> Checked<Derived> {
        let context = self.as_context(formula).ok_or(Refusal::Shape)?;
        require(context.kind == ContextKind::WhyNot, Refusal::Context)?;
        let added = Sequent::stated(self, [Entry::new(&[], formula)])?;
        Ok(Derived::new(p.process, p.sequent.union(added)?))
    }

    /// `p ⊢ Γ, u : ?A, v : ?A` gives `p[w/u,v] ⊢ Γ, w : ?A`.
    fn contract(&mut self, mut p: Derived, u: Name, v: Name, w: Name) -> Checked<Derived> {
        let a = p.sequent.remove(self, At::Channel(u))?;
        let b = p.sequent.remove(self, At::Channel(v))?;
        self.require_same(a.formula, b.formula)?;
        let process = self.rename(&[(u, w), (v, w)], p.process);
        self.weaken(Derived { process, ..p }, w, a.formula)
    }

    /// `p ⊢ Γ, x⃗ : A[Y/X]` gives `p ⊢ Γ, x⃗ : ∀X.A`, where `Y` is not free in the conclusion.
    fn forall(&mut self, mut p: Derived, at: At, formula: Formula, eigenvariable: Atom) -> Checked<Derived> {
        let entry = p.sequent.take(self, at)?;
        self.generalise(entry.formula, formula, eigenvariable, p.entries().map(|other| other.formula))?;
        self.require_generalisable(p.ground, eigenvariable)?;
        p.sequent.put_back(self, Entry { formula, ..entry })?;
        Ok(p)
    }

    /// `p ⊢ Γ, x⃗ : A[B/X]` gives `p ⊢ Γ, x⃗ : ∃X.A`, where ar(B) = ar(X).
    fn exists(&mut self, p: Derived, at: At, formula: Formula, witness: Formula) -> Checked<Derived> {
        let instance = self.instantiate(Binder::Exists, formula, witness)?;
        self.retype(p, at, instance, formula)
    }

    /// `p ⊢ Γ, x⃗ : A` gives `p ⊢ Γ, x⃗ : A ∨ B`, and likewise on the right.
    fn join(&mut self, p: Derived, side: Side, at: At, formula: Formula) -> Checked<Derived> {
        let parts = self.operands(Connective::Join, formula)?;
        self.retype(p, at, side.of(parts), formula)
    }

    /// `p ⊢ Γ, x⃗ : A` gives `p ⊢ Γ, x⃗ : B`, where `A ≤ B`.
    fn sub(&mut self, p: Derived, at: At, evidence: &[SubRule]) -> Checked<Derived> {
        let (below, above) = self.subtype(evidence)?.sides();
        self.retype(p, at, below, above)
    }

    /// `p ⊢ Γ, x⃗ : A[μX.A/X]` gives `p ⊢ Γ, x⃗ : μX.A`, and likewise for `ν`.
    fn fold(&mut self, p: Derived, at: At, formula: Formula) -> Checked<Derived> {
        let unfolding = self.unfold(formula)?;
        self.retype(p, at, unfolding, formula)
    }

    /// `p ⊢ Γ, x⃗ : from` gives `p ⊢ Γ, x⃗ : to`. The rules `∃`, `∨`, `≤` and `fold` say for which formulas.
    fn retype(&mut self, mut p: Derived, at: At, from: Formula, to: Formula) -> Checked<Derived> {
        let entry = p.sequent.take(self, at)?;
        self.require_same(entry.formula, from)?;
        p.sequent.put_back(self, Entry { formula: to, ..entry })?;
        Ok(p)
    }

    /// `p ⊢ Γ, u : ↑A` gives `p ⊢ Γ, uv : ↑A ⊕ ↑B`, and likewise on the right.
    fn plus(&mut self, mut p: Derived, side: Side, channel: Name, other: Name, formula: Formula) -> Checked<Derived> {
        let [a, b] = self.operands(Connective::Plus, formula)?;
        self.under(&[Modality::Up], a)?;
        self.under(&[Modality::Up], b)?;
        let entry = p.sequent.remove(self, At::Channel(channel))?;
        self.require_same(entry.formula, side.of([a, b]))?;
        let (u, v) = side.pick(channel, other);
        p.sequent.add(self, Entry::new(&[u, v], formula))?;
        Ok(p)
    }

    /// `p ⊢ Γ, x⃗ : A` and `q ⊢ Γ, y⃗ : B` give `u(x⃗).p + v(y⃗).q ⊢ Γ, uv : ↓A & ↓B`.
    fn with(&mut self, mut p: Derived, left: At, mut q: Derived, right: At, [u, v]: [Name; 2]) -> Checked<Derived> {
        let mut a = p.sequent.remove(self, left)?;
        let mut b = q.sequent.remove(self, right)?;
        q.sequent.require_exactly(self, p.entries())?;
        let input = Modality::Down.action();
        let first = self.prefix(input, u, a.channels.make_contiguous(), p.process);
        let second = self.prefix(input, v, b.channels.make_contiguous(), q.process);
        let a = self.modal(&[Modality::Down], a.formula)?;
        let b = self.modal(&[Modality::Down], b.formula)?;
        let formula = self.binary(Connective::With, a, b)?;
        p.sequent.add(self, Entry::new(&[u, v], formula))?;
        Ok(Derived { process: self.choice(&[first, second])?, ..p })
    }

    /// `p ⊢ Γ, x⃗ : A` and `q ⊢ Γ, x⃗ : B` give `p ⊢ Γ, x⃗ : A ∧ B`, where `p ≡ q`.
    fn meet(&mut self, mut p: Derived, left: At, mut q: Derived, right: At, evidence: &Evidence) -> Checked<Derived> {
        let a = p.sequent.take(self, left)?;
        let b = q.sequent.take(self, right)?;
        require(a.channels == b.channels, Refusal::Mismatch)?;
        q.sequent.require_exactly(self, p.entries())?;
        self.congruent(p.process, q.process, evidence)?;
        let formula = self.binary(Connective::Meet, a.formula, b.formula)?;
        p.sequent.put_back(self, Entry { formula, ..a })?;
        Ok(p)
    }

    /// `p ⊢ Γ` gives `q ⊢ Γ`, where `p ≡ q`.
    fn congr(&mut self, p: Derived, q: Process, evidence: &Evidence) -> Checked<Derived> {
        self.congruent(p.process, q, evidence)?;
        Ok(Derived::new(q, p.sequent))
    }

    /// Derivations are closed under injective renaming of channels. Of two pairs for one name, the later counts.
    fn rename_channels(&mut self, p: Derived, pairs: &[(Name, Name)]) -> Checked<Derived> {
        let images: FxHashMap<_, _> = pairs.iter().copied().collect();
        let image = |channel: &Name| *images.get(channel).unwrap_or(channel);
        let moved = |entry: &Entry| Entry { channels: entry.channels.iter().map(image).collect(), ..*entry };
        let sequent = Sequent::stated(self, p.entries().map(moved))?;
        Ok(Derived::new(self.rename(pairs, p.process), sequent))
    }

    /// Derivations are closed under substitution for atoms too.
    fn instance(&mut self, lemma: Lemma, atoms: &[(Atom, Formula)], channels: &[Name]) -> Checked<Derived> {
        let statement = self.lemma(lemma).clone();
        let entries = self.instantiate_entries(&statement.entries, &atoms.iter().copied().collect(), channels)?;
        let sequent = Sequent::of(self, entries)?;
        let pairs: Vec<_> = statement.channels().zip(channels.iter().copied()).collect();
        Ok(Derived::new(self.rename(&pairs, statement.process), sequent))
    }

    /// The entries with formulas for some atoms, on these channels in order.
    pub fn instantiate_entries(
        &mut self,
        entries: &[Entry],
        atoms: &FxHashMap<Atom, Formula>,
        mut channels: &[Name],
    ) -> Checked<Vec<Entry>> {
        require_arity(count(entries.iter().map(|entry| entry.channels.len()).sum()), count(channels.len()))?;
        let mut instances = Vec::with_capacity(entries.len());
        for entry in entries {
            let (these, later) = channels.split_at(entry.channels.len());
            instances.push(Entry::new(these, self.substitute(entry.formula, atoms)?));
            channels = later;
        }
        Ok(instances)
    }

    /// Any judgement whose sequent is well formed, as an open goal.
    fn assume(&self, goal: &Judgement) -> Checked<Derived> {
        let sequent = Sequent::stated(self, goal.entries.iter().cloned())?;
        Ok(Derived { process: goal.process, sequent, ground: Ground::Open })
    }
}
