//! The kernel's unknown processes, against plain substitution in trees.
//!
//! In a tree the unknown `P(x y)` is written `P().x().y().1`, so renaming treats it as it should. That process is also
//! the instance that tells the most: an equation that fails for some instance fails for it.

use crate::engines::equiv::Decider;
use crate::kernel::{Action, Fillings, Name, Process, Signature, Unknown};
use crate::testing::processes::Sketch::{self, *};
use crate::testing::processes::{CHANNELS, parallel};
use crate::testing::{Answers, Generator, for_seeds};

const INPUT: Action = Action { output: false, replicated: false };
const UNKNOWNS: [&str; 2] = ["P", "Q"];
const PARAMETERS: [Name; 2] = [CHANNELS[0], CHANNELS[1]];

/// The same layer over other parts.
fn map_parts(sketch: &Sketch, mut part: impl FnMut(&Sketch) -> Sketch) -> Sketch {
    match sketch {
        Unit | Equator(..) => sketch.clone(),
        Parallel(p, q) => parallel(part(p), part(q)),
        Choice(p, q) => Choice(part(p).into(), part(q).into()),
        Hide(x, p) => Hide(*x, part(p).into()),
        Prefix(action, u, xs, p) => Prefix(*action, *u, xs.clone(), part(p).into()),
    }
}

/// Exchanges two names everywhere, at their binders too.
fn swapped(sketch: &Sketch, [a, b]: [Name; 2]) -> Sketch {
    let swap = |x| [(a, b), (b, a)].into_iter().find(|&(own, _)| own == x).map_or(x, |(_, other)| other);
    match map_parts(sketch, |part| swapped(part, [a, b])) {
        Equator(x, y) => Equator(swap(x), swap(y)),
        Hide(x, p) => Hide(swap(x), p),
        Prefix(action, u, xs, p) => Prefix(action, swap(u), xs.into_iter().map(swap).collect(), p),
        other @ (Unit | Parallel(..) | Choice(..)) => other,
    }
}

impl Generator {
    /// Puts an unknown for each `1`.
    fn with_unknowns(&mut self, sketch: &Sketch) -> Sketch {
        if *sketch != Unit {
            return map_parts(sketch, |part| self.with_unknowns(part));
        }
        let subjects = [self.pick(&CHANNELS), self.pick(&CHANNELS), self.name(UNKNOWNS)];
        subjects.into_iter().fold(Unit, |body, subject| Prefix(INPUT, subject, Vec::new(), body.into()))
    }

    fn pattern(&mut self, depth: u32) -> Sketch {
        let sketch = self.sketch(&CHANNELS, depth);
        self.with_unknowns(&sketch)
    }

    /// Which of the unknowns it is, and its channels.
    fn as_unknown(&mut self, sketch: &Sketch) -> Option<(usize, [Name; 2])> {
        let Prefix(_, name, _, first) = sketch else { return None };
        let which = self.names(UNKNOWNS).iter().position(|own| own == name)?;
        let Prefix(_, x, _, second) = &**first else { return None };
        let Prefix(_, y, ..) = &**second else { return None };
        Some((which, [*x, *y]))
    }

    fn unknown(&mut self, which: usize) -> Unknown {
        let name = self.names(UNKNOWNS)[which];
        self.store().unknown(Signature::Process { name, parameters: PARAMETERS.into() }).unwrap()
    }

    /// With the kernel's unknowns, and with pending renamings that leave its meaning as it is.
    fn schematic(&mut self, sketch: &Sketch) -> Process {
        if self.one_in(5) {
            let [a, b] = self.two_of(&CHANNELS);
            let body = self.schematic(&swapped(sketch, [a, b]));
            return self.store().rename(&[(a, b), (b, a)], body);
        }
        if let Some((which, channels)) = self.as_unknown(sketch) {
            let unknown = self.unknown(which);
            return self.store().unknown_process(unknown, &channels).unwrap();
        }
        match sketch {
            Unit | Equator(..) => self.build(sketch, &[]),
            Parallel(p, q) => {
                let parts = [self.schematic(p), self.schematic(q)];
                self.store().parallel(&parts)
            }
            Choice(p, q) => {
                let summands = [self.schematic(p), self.schematic(q)];
                self.store().choice(&summands).unwrap()
            }
            Hide(x, p) => {
                let body = self.schematic(p);
                self.store().hide(&[*x], body)
            }
            Prefix(action, u, xs, p) => {
                let body = self.schematic(p);
                self.store().prefix(*action, *u, xs, body)
            }
        }
    }

    /// A tree for each unknown, which may have unknowns too, and the same for the kernel.
    fn fillings(&mut self) -> ([Sketch; 2], Fillings) {
        let sketches = [self.pattern(2), self.sketch(&CHANNELS, 2)];
        let filling = |which| (self.unknown(which), (PARAMETERS.to_vec(), self.schematic(&sketches[which])));
        let fillings = (0..2).map(filling).collect();
        (sketches, fillings)
    }

    /// Both at once, by way of names that are nowhere else. Afterwards every binder has such a name too.
    fn renamed(&mut self, sketch: &Sketch, targets: [Name; 2]) -> Sketch {
        let between = [self.store().fresh(), self.store().fresh()];
        let pairs = PARAMETERS.into_iter().zip(between).chain(between.into_iter().zip(targets));
        pairs.fold(sketch.clone(), |sketch, (from, to)| self.substitute(&sketch, [from, to], true))
    }

    /// For a tree whose binders can capture nothing.
    fn filled(&mut self, sketch: &Sketch, fillings: &[Sketch; 2]) -> Sketch {
        match self.as_unknown(sketch) {
            Some((which, channels)) => self.renamed(&fillings[which], channels),
            None => map_parts(sketch, |part| self.filled(part, fillings)),
        }
    }

    /// The two sides of a law, or of something that looks like one.
    fn equation(&mut self) -> [Sketch; 2] {
        let [x, y] = self.two_of(&CHANNELS);
        let [p, q] = [self.pattern(2), self.pattern(1)];
        let partly = self.substitute(&p, [x, y], false);
        let guarded = || Prefix(INPUT, x, Vec::new(), Equator(x, y).into());
        let server = Action { replicated: true, ..INPUT };
        match self.rng.u32(..6) {
            0 => [p, partly].map(|side| parallel(Equator(x, y), side)),
            1 => [p, partly].map(|side| parallel(guarded(), side)),
            2 => [Hide(x, parallel(Equator(x, y), p).into()), partly],
            3 => [Hide(x, parallel(q.clone(), p.clone()).into()), parallel(q, Hide(x, p.into()))],
            4 => [Prefix(server, x, vec![y], partly.into()), self.unfolding(server, x, vec![y], p)],
            _ => [swapped(&p, [x, y]), p],
        }
    }

    /// Whether the kernel accepts the evidence that is found, if any is.
    fn are_congruent(&mut self, [p, q]: [Process; 2]) -> bool {
        let evidence = Decider::default().decide(self.store(), p, q).unwrap();
        evidence.is_some_and(|evidence| self.store().congruent(p, q, &evidence).is_ok())
    }
}

#[test]
fn filling_is_substitution_without_capture() {
    for_seeds(300, |generator| {
        let pattern = generator.pattern(4);
        let (sketches, fillings) = generator.fillings();
        let targets = [generator.pick(&CHANNELS), generator.pick(&CHANNELS)];
        let process = generator.schematic(&pattern);
        let pairs: Vec<_> = PARAMETERS.into_iter().zip(targets).collect();
        let found = generator.store().fill(process, &pairs, &fillings).unwrap();
        let renamed = generator.renamed(&pattern, targets);
        let filled = generator.filled(&renamed, &sketches);
        let expected = generator.schematic(&filled);
        assert!(generator.are_congruent([found, expected]));
    });
}

#[test]
fn a_congruence_holds_of_unknowns_just_if_it_holds_of_their_instances() {
    let mut answers = Answers::default();
    let seeds = for_seeds(400, |generator| {
        let sketches = generator.equation();
        let sides = sketches.each_ref().map(|sketch| generator.schematic(sketch));
        let most_telling = sketches.each_ref().map(|sketch| generator.build(sketch, &[]));
        let holds = generator.are_congruent(sides);
        assert_eq!(holds, generator.are_congruent(most_telling));
        answers.note(holds);
        if holds {
            let (_, fillings) = generator.fillings();
            let instance = sides.map(|side| generator.store().fill(side, &[], &fillings).unwrap());
            assert!(generator.are_congruent(instance));
        }
    });
    assert!(answers.rarer() > seeds / 5, "{answers:?}");
}
