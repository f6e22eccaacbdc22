//! The consequences of realisability, on random LLa derivations with cuts.

use crate::calculus::print::Printer;
use crate::calculus::{Names, word};
use crate::engines::run::{Budget, Exploration, Moves, Precision, must, terminates};
use crate::kernel::Store;
use crate::kernel::{
    Action, At, Atom, Connective, Derived, Entry, Formula, Modality, Name, Process, Rule, Shape, Side,
};
use fastrand::Rng;

/// Proves a formula on given channels, beside whatever other entries that takes.
struct ProofGenerator {
    store: Store,
    rng: Rng,
}

impl ProofGenerator {
    fn formula(&mut self, depth: u32) -> Formula {
        let modalities = [Modality::Bang, Modality::Down];
        let choice = if depth == 0 { 0 } else { self.rng.u32(1..6) };
        let modality = modalities[self.rng.usize(..2)];
        let formula = if choice == 0 {
            self.store.atom(Atom { name: word::UPPER_X, arity: 1 })
        } else {
            let [a, b] = [(); 2].map(|()| self.formula(depth - 1));
            let [up_a, up_b] = [a, b].map(|part| self.store.modal(&[Modality::Up], part).unwrap());
            match choice {
                1 if depth > 1 => self.store.binary(Connective::Tensor, a, b),
                2 | 3 => self.store.binary(Connective::Plus, up_a, up_b),
                _ => self.store.modal(&[modality], a),
            }
        };
        formula.unwrap().dual_if(self.rng.bool())
    }

    fn channels(&mut self, formula: Formula) -> Vec<Name> {
        (0..self.store.arity(formula)).map(|_| self.store.fresh()).collect()
    }

    fn apply<const N: usize>(&mut self, rule: Rule, premises: [Derived; N]) -> Derived {
        self.store.apply(&rule, premises).unwrap()
    }

    fn others(theorem: &Derived, goal: Name) -> Vec<Entry> {
        let mut others: Vec<_> = theorem.entries().filter(|entry| entry.channels[0] != goal).cloned().collect();
        others.sort_by_key(|entry| entry.channels[0]);
        others
    }

    fn prefix(&mut self, theorem: Derived, modality: Modality, at: Name, subject: Name) -> Derived {
        self.apply(Rule::Protocol { word: vec![modality], at: At::Channel(at), subject }, [theorem])
    }

    /// Proves a formula on fresh channels, and gives the first.
    fn prove_anew(&mut self, formula: Formula, fuel: u32) -> (Derived, Name) {
        let channels = self.channels(formula);
        (self.prove(formula, &channels, fuel), channels[0])
    }

    /// Two proofs as one, through a `⊗` of two of their other entries.
    fn join(&mut self, (p, x): (Derived, Name), (q, y): (Derived, Name)) -> Derived {
        let left = Self::others(&p, x)[0].at();
        let right = Self::others(&q, y)[0].at();
        self.apply(Rule::Tensor { left, right }, [p, q])
    }

    /// Makes all the other entries one, which is `↑Γ` on this channel.
    fn gather(&mut self, (mut theorem, goal): (Derived, Name), channel: Name) -> (Derived, Formula) {
        let others = Self::others(&theorem, goal);
        for entry in &others[1..] {
            theorem = self.apply(Rule::Par { left: others[0].at(), right: entry.at() }, [theorem]);
        }
        let theorem = self.prefix(theorem, Modality::Up, others[0].channels[0], channel);
        let formula = Self::others(&theorem, goal)[0].formula;
        (theorem, formula)
    }

    /// The context of this `&` is a `⊕`, which the rule for `↓` would refuse.
    fn with(&mut self, parts: [Formula; 2], subjects: [Name; 2], fuel: u32) -> Derived {
        let tags = [self.store.fresh(), self.store.fresh()];
        let [(p, x, a), (q, y, b)] = [0, 1].map(|side| {
            let proved = self.prove_anew(self.store.shape(parts[side]).children().next().unwrap(), fuel);
            let (_, goal) = proved;
            let (theorem, context) = self.gather(proved, tags[side]);
            (theorem, goal, context)
        });
        let formula = self.store.binary(Connective::Plus, a, b).unwrap();
        let p = self.apply(Rule::Plus { side: Side::Left, channel: tags[0], other: tags[1], formula }, [p]);
        let q = self.apply(Rule::Plus { side: Side::Right, channel: tags[1], other: tags[0], formula }, [q]);
        self.apply(Rule::With { left: At::Channel(x), right: At::Channel(y), subjects }, [p, q])
    }

    fn modal(&mut self, modality: Modality, formula: Formula, inner: Formula, subject: Name, fuel: u32) -> Derived {
        if modality == Modality::WhyNot && self.rng.bool() {
            let [(p, left), (q, right)] = [(); 2].map(|()| self.prove_anew(formula, fuel / 2));
            let both = self.join((p, left), (q, right));
            return self.apply(Rule::Contract { left, right, into: subject }, [both]);
        }
        let (mut theorem, goal) = self.prove_anew(inner, fuel);
        if modality == Modality::WhyNot && self.rng.u32(..4) == 0 {
            return self.apply(Rule::Weaken { channel: subject, formula }, [theorem]);
        }
        if modality.action().output {
            return self.prefix(theorem, modality, goal, subject);
        }
        for entry in Self::others(&theorem, goal) {
            let needed = if modality == Modality::Bang || self.rng.bool() { Modality::WhyNot } else { Modality::Up };
            if self.store.under(&[needed], entry.formula).is_err() {
                let fresh = self.store.fresh();
                theorem = self.prefix(theorem, needed, entry.channels[0], fresh);
            }
        }
        self.prefix(theorem, modality, goal, subject)
    }

    fn introduce(&mut self, formula: Formula, channels: &[Name], fuel: u32) -> Derived {
        match self.store.shape(formula) {
            Shape::Modal(modality, inner) if fuel > 0 => self.modal(modality, formula, inner, channels[0], fuel - 1),
            Shape::Binary(Connective::With, a, b) if fuel > 0 => {
                self.with([a, b], [channels[0], channels[1]], fuel - 1)
            }
            Shape::Binary(Connective::Plus, a, b) if fuel > 0 => {
                let side = if self.rng.bool() { Side::Left } else { Side::Right };
                let (channel, other) = side.pick(channels[0], channels[1]);
                let chosen = side.of([a, b]);
                let premise = self.prove(chosen, &[channel], fuel);
                self.apply(Rule::Plus { side, channel, other, formula }, [premise])
            }
            Shape::Binary(connective @ (Connective::Tensor | Connective::Par), a, b) if fuel > 0 => {
                let (xs, ys) = channels.split_at(self.store.arity(a) as usize);
                let p = self.prove(a, xs, fuel - 1);
                let q = self.prove(b, ys, fuel - 1);
                let left = At::Channel(xs[0]);
                let right = At::Channel(ys[0]);
                if connective == Connective::Tensor {
                    return self.apply(Rule::Tensor { left, right }, [p, q]);
                }
                let both = self.join((p, xs[0]), (q, ys[0]));
                self.apply(Rule::Par { left, right }, [both])
            }
            _ => {
                let left = self.channels(formula)[..].into();
                self.apply(Rule::Axiom { left, right: channels.into(), formula }, [])
            }
        }
    }

    /// Introduces the formula, and cuts some of the other entries away. At least one other entry is left.
    fn prove(&mut self, formula: Formula, channels: &[Name], fuel: u32) -> Derived {
        let mut theorem = self.introduce(formula, channels, fuel);
        for entry in Self::others(&theorem, channels[0]) {
            if fuel > 1 && self.rng.u32(..3) == 0 {
                theorem = self.cut(theorem, &entry, fuel / 2);
            }
        }
        theorem
    }

    fn cut(&mut self, theorem: Derived, entry: &Entry, fuel: u32) -> Derived {
        let dual = self.prove(entry.formula.dual(), &Vec::from(entry.channels.clone()), fuel);
        self.apply(Rule::Cut { left: entry.at(), right: entry.at() }, [theorem, dual])
    }

    /// The paper's test for an entry: on each channel, the dual action and then `ω`. None for a bare atom.
    fn test(&mut self, formula: Formula, channels: &[Name]) -> Option<Process> {
        match self.store.shape(formula) {
            Shape::Binary(_, a, b) => {
                let (xs, ys) = channels.split_at(self.store.arity(a) as usize);
                let parts = [self.test(a, xs)?, self.test(b, ys)?];
                Some(self.store.parallel(&parts))
            }
            Shape::Modal(modality, inner) => {
                let nothing = self.store.parallel(&[]);
                let objects = self.channels(inner);
                let success = self.store.prefix(Modality::Up.action(), word::W, &[], nothing);
                let action = Action { output: !modality.action().output, replicated: false };
                Some(self.store.prefix(action, channels[0], &objects, success))
            }
            _ => None,
        }
    }
}

/// A cut between two random proofs.
fn random_theorem(seed: u64) -> (ProofGenerator, Derived) {
    let mut prover = ProofGenerator { store: Store::default(), rng: Rng::with_seed(seed) };
    let depth = prover.rng.u32(1..4);
    let fuel = prover.rng.u32(1..5);
    let formula = prover.formula(depth);
    let entry = Entry::new(&prover.channels(formula), formula);
    let first = prover.prove(formula, &Vec::from(entry.channels.clone()), fuel);
    let theorem = prover.cut(first, &entry, fuel);
    (prover, theorem)
}

#[test]
fn a_typed_process_terminates_with_a_visible_action_or_an_equator_between_free_names() {
    let mut reductions = 0;
    for seed in 0..120 {
        let (ProofGenerator { store, .. }, theorem) = random_theorem(seed);
        let shown = Printer::new(&store, &Names::default()).judgement(theorem.process(), theorem.entries());
        assert!(terminates(&store, theorem.process(), &Budget::default()).unwrap().finding.holds(), "{shown}");
        let mut search =
            Exploration::new(&store, theorem.process(), Precision::Congruence, &Budget::default()).unwrap();
        search.complete(Moves::Essential(None)).unwrap();
        reductions += search.graph.edge_count();
        for (_, state) in search.space.states.iter().enumerate().filter(|&(id, _)| search.is_stuck(id)) {
            let is_visible = state.soup.offers(&search.space.store).iter().any(|one| !state.soup.hides(one.subject));
            assert!(is_visible || !state.soup.classes.is_empty(), "{shown}");
        }
    }
    assert!(reductions > 30, "only {reductions} reductions");
}

#[test]
fn a_typed_process_passes_the_test_of_its_type() {
    let mut tested = 0;
    for seed in 0..400 {
        let (mut prover, theorem) = random_theorem(seed);
        let tests = theorem.entries().map(|entry| prover.test(entry.formula, &Vec::from(entry.channels.clone())));
        let Some(mut parts) = tests.collect::<Option<Vec<_>>>() else { continue };
        parts.push(theorem.process());
        let whole = prover.store.parallel(&parts);
        let shown = Printer::new(&prover.store, &Names::default()).judgement(theorem.process(), theorem.entries());
        assert!(must(&prover.store, whole, word::W, &Budget::default()).unwrap().finding.holds(), "{shown}");
        tested += 1;
    }
    assert!(tested > 40, "only {tested} tests");
}
