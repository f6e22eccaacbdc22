//! Random LLa derivations with cuts. Each proves a given formula, beside whatever other entries that takes.

use super::Generator;
use super::formulas::{FormulaFamily, Layer, MODALITIES};
use crate::calculus::guarded_with;
use crate::kernel::{At, Connective, Derived, Entry, Formula, Modality, Name, Rule, Shape, Side};

/// Every connective of these has a rule.
const INTRODUCIBLE: FormulaFamily = FormulaFamily {
    atoms: &[("X", 1)],
    modalities: &MODALITIES,
    layers: &[(Layer::Binary(Connective::Tensor), 1), (Layer::GuardedPlus, 2), (Layer::Modal, 2)],
    is_lopsided: false,
};

/// A theorem, and the first channel of the entry that it was to prove.
struct Aimed {
    theorem: Derived,
    goal: Name,
}

/// The entries but for the one that starts with this channel.
fn others(theorem: &Derived, goal: Name) -> Vec<Entry> {
    let mut others: Vec<_> = theorem.entries().filter(|entry| entry.channels[0] != goal).cloned().collect();
    others.sort_by_key(|entry| entry.channels[0]);
    others
}

impl Generator {
    /// A cut between two random proofs.
    pub fn theorem(&mut self) -> Derived {
        let depth = self.rng.u32(1..4);
        let fuel = self.rng.u32(1..5);
        let formula = self.formula(&INTRODUCIBLE, depth);
        let channels = self.channels(formula);
        let first = self.prove(formula, &channels, fuel);
        self.cut(first, &Entry::new(&channels, formula), fuel)
    }

    /// As many fresh names as the arity of the formula.
    pub fn channels(&mut self, formula: Formula) -> Vec<Name> {
        let store = self.store();
        (0..store.arity(formula)).map(|_| store.fresh()).collect()
    }

    fn apply<const N: usize>(&mut self, rule: Rule, premises: [Derived; N]) -> Derived {
        self.store().apply(&rule, premises).unwrap()
    }

    fn protocol(&mut self, theorem: Derived, modality: Modality, at: Name, subject: Name) -> Derived {
        self.apply(Rule::Protocol { word: vec![modality], at: At::Channel(at), subject }, [theorem])
    }

    /// Introduces the formula, and cuts some of the other entries away. At least one other entry is left.
    fn prove(&mut self, formula: Formula, channels: &[Name], fuel: u32) -> Derived {
        let mut theorem = self.introduce(formula, channels, fuel);
        for entry in others(&theorem, channels[0]) {
            if fuel > 1 && self.one_in(3) {
                theorem = self.cut(theorem, &entry, fuel / 2);
            }
        }
        theorem
    }

    /// Proves a formula on fresh channels.
    fn prove_anew(&mut self, formula: Formula, fuel: u32) -> Aimed {
        let channels = self.channels(formula);
        Aimed { theorem: self.prove(formula, &channels, fuel), goal: channels[0] }
    }

    fn cut(&mut self, theorem: Derived, entry: &Entry, fuel: u32) -> Derived {
        let dual = self.prove(entry.formula.dual(), &Vec::from(entry.channels.clone()), fuel);
        self.apply(Rule::Cut { left: entry.at(), right: entry.at() }, [theorem, dual])
    }

    fn axiom(&mut self, formula: Formula, channels: &[Name]) -> Derived {
        let left = self.channels(formula)[..].into();
        self.apply(Rule::Axiom { left, right: channels.into(), formula }, [])
    }

    fn introduce(&mut self, formula: Formula, channels: &[Name], fuel: u32) -> Derived {
        if fuel == 0 {
            return self.axiom(formula, channels);
        }
        match self.store().shape(formula) {
            Shape::Modal(modality, inner) => self.modal(modality, formula, inner, channels[0], fuel - 1),
            Shape::Binary(Connective::With, ..) => self.with(formula, [channels[0], channels[1]], fuel - 1),
            Shape::Binary(Connective::Plus, a, b) => {
                let side = self.side();
                let (channel, other) = side.pick(channels[0], channels[1]);
                let premise = self.prove(side.of([a, b]), &[channel], fuel);
                self.apply(Rule::Plus { side, channel, other, formula }, [premise])
            }
            Shape::Binary(connective @ (Connective::Tensor | Connective::Par), a, b) => {
                let (xs, ys) = channels.split_at(self.store().arity(a) as usize);
                let p = self.prove(a, xs, fuel - 1);
                let q = self.prove(b, ys, fuel - 1);
                let left = At::Channel(xs[0]);
                let right = At::Channel(ys[0]);
                if connective == Connective::Tensor {
                    return self.apply(Rule::Tensor { left, right }, [p, q]);
                }
                let both = self.join(Aimed { theorem: p, goal: xs[0] }, Aimed { theorem: q, goal: ys[0] });
                self.apply(Rule::Par { left, right }, [both])
            }
            Shape::Binary(Connective::Meet | Connective::Join, ..) | Shape::Binder(..) => self.axiom(formula, channels),
            Shape::Atom { .. } | Shape::Bound { .. } | Shape::Family { .. } | Shape::Context(_) => {
                self.axiom(formula, channels)
            }
        }
    }

    /// Two proofs as one, through a `⊗` of two of their other entries.
    fn join(&mut self, p: Aimed, q: Aimed) -> Derived {
        let left = others(&p.theorem, p.goal)[0].at();
        let right = others(&q.theorem, q.goal)[0].at();
        self.apply(Rule::Tensor { left, right }, [p.theorem, q.theorem])
    }

    /// Proves the formula beside one other entry, which is `↑Γ` on this channel. Gives the formula of that entry too.
    fn branch(&mut self, formula: Formula, channel: Name, fuel: u32) -> (Aimed, Formula) {
        let Aimed { mut theorem, goal } = self.prove_anew(formula, fuel);
        let context = others(&theorem, goal);
        for entry in &context[1..] {
            theorem = self.apply(Rule::Par { left: context[0].at(), right: entry.at() }, [theorem]);
        }
        let theorem = self.protocol(theorem, Modality::Up, context[0].channels[0], channel);
        let gathered = others(&theorem, goal)[0].formula;
        (Aimed { theorem, goal }, gathered)
    }

    /// The context of this `&` is a `⊕`, which the rule for `↓` would refuse.
    fn with(&mut self, formula: Formula, subjects: [Name; 2], fuel: u32) -> Derived {
        let parts = guarded_with(self.store(), formula).unwrap();
        let tags = [self.store().fresh(), self.store().fresh()];
        let (p, a) = self.branch(parts[0], tags[0], fuel);
        let (q, b) = self.branch(parts[1], tags[1], fuel);
        let formula = self.store().binary(Connective::Plus, a, b).unwrap();
        let left = self.apply(Rule::Plus { side: Side::Left, channel: tags[0], other: tags[1], formula }, [p.theorem]);
        let right =
            self.apply(Rule::Plus { side: Side::Right, channel: tags[1], other: tags[0], formula }, [q.theorem]);
        self.apply(Rule::With { left: At::Channel(p.goal), right: At::Channel(q.goal), subjects }, [left, right])
    }

    fn modal(&mut self, modality: Modality, formula: Formula, inner: Formula, subject: Name, fuel: u32) -> Derived {
        if modality == Modality::WhyNot && self.rng.bool() {
            let p = self.prove_anew(formula, fuel / 2);
            let q = self.prove_anew(formula, fuel / 2);
            let contraction = Rule::Contract { left: p.goal, right: q.goal, into: subject };
            let both = self.join(p, q);
            return self.apply(contraction, [both]);
        }
        let Aimed { mut theorem, goal } = self.prove_anew(inner, fuel);
        if modality == Modality::WhyNot && self.one_in(4) {
            return self.apply(Rule::Weaken { channel: subject, formula }, [theorem]);
        }
        if modality.action().output {
            return self.protocol(theorem, modality, goal, subject);
        }
        for entry in others(&theorem, goal) {
            let needed = if modality == Modality::Bang || self.rng.bool() { Modality::WhyNot } else { Modality::Up };
            if self.store().under(&[needed], entry.formula).is_err() {
                let fresh = self.store().fresh();
                theorem = self.protocol(theorem, needed, entry.channels[0], fresh);
            }
        }
        self.protocol(theorem, modality, goal, subject)
    }
}
