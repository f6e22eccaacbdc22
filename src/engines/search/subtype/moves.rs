//! The rules of `≤` without transitivity, read from the conclusion upward.

use crate::kernel::{Atom, Binder, Connective, Formula, Modality, Shape, Side, Store};
use smallvec::{SmallVec, smallvec};

/// `below ≤ above`, to be derived.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Goal {
    pub below: Formula,
    pub above: Formula,
}

#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// `A ≤ B ∧ C`
    Meet([Goal; 2]),
    /// `A ≤ ∀X.B`
    Generalise(Atom),
    /// `A ∧ B ≤ C`
    Project(Side, Goal),
    /// `∀X.A ≤ B`
    Instance(Atom),
    /// `μX.A ≤ B`
    Least,
    /// `νX.A ≤ B`
    Greatest,
    Binary(Connective, [Goal; 2]),
    Modal(Modality, Goal),
    /// `!A ≤ ↓B`
    Serve(Goal),
}

impl Goal {
    pub fn dual_if(self, dual: bool) -> Goal {
        if dual { Goal { below: self.above.dual(), above: self.below.dual() } } else { self }
    }

    pub fn nameless(self, store: &Store) -> Goal {
        Goal { below: store.nameless(self.below), above: store.nameless(self.above) }
    }

    pub fn has_fix_point(self, store: &Store) -> bool {
        [self.below, self.above]
            .iter()
            .any(|&side| matches!(store.shape(side), Shape::Binder(Binder::Mu | Binder::Nu, ..)))
    }

    /// The goal holds exactly when one of these moves leads to goals that hold. Each says if it acts on the dual goal.
    pub fn moves(self, store: &Store) -> SmallVec<[(bool, Move); 4]> {
        let mut moves = SmallVec::new();
        if store.arity(self.below) != store.arity(self.above) {
            return moves;
        }
        for dual in [false, true] {
            let Goal { below, above } = self.dual_if(dual);
            match store.shape(above) {
                Shape::Binary(Connective::Meet, a, b) => {
                    return smallvec![(dual, Move::Meet([a, b].map(|above| Goal { below, above })))];
                }
                Shape::Binder(Binder::Forall, variable, _) => return smallvec![(dual, Move::Generalise(variable))],
                _ => (),
            }
        }
        for dual in [false, true] {
            let Goal { below, above } = self.dual_if(dual);
            let mut offer = |next| moves.push((dual, next));
            match (store.shape(below), store.shape(above)) {
                (Shape::Binary(Connective::Meet, a, b), _) => {
                    offer(Move::Project(Side::Left, Goal { below: a, above }));
                    offer(Move::Project(Side::Right, Goal { below: b, above }));
                }
                (Shape::Binder(Binder::Forall, variable, _), _) => offer(Move::Instance(variable)),
                (Shape::Binder(Binder::Mu, ..), _) => offer(Move::Least),
                (Shape::Binder(Binder::Nu, ..), _) => offer(Move::Greatest),
                (Shape::Modal(Modality::Bang, below), Shape::Modal(Modality::Down, above)) => {
                    offer(Move::Serve(Goal { below, above }));
                }
                (Shape::Modal(m, below), Shape::Modal(n, above)) if m == n && !dual => {
                    offer(Move::Modal(m, Goal { below, above }));
                }
                (Shape::Binary(c, a, b), Shape::Binary(d, e, f)) if c == d && !dual => {
                    offer(Move::Binary(c, [Goal { below: a, above: e }, Goal { below: b, above: f }]));
                }
                _ => (),
            }
        }
        moves
    }
}
