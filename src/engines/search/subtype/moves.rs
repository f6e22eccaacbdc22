//! The rules of `≤` without transitivity, read from the conclusion upward.
//!
//! `A ≤ B` is equivalent to its dual `B^ ≤ A^`, so a move is written for one connective of each dual pair.

use crate::kernel::{Atom, Binder, Connective, Formula, Modality, Shape, Side, Store};
use smallvec::{SmallVec, smallvec};

/// `below ≤ above`, to be derived.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Inequality {
    pub below: Formula,
    pub above: Formula,
}

#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// `A ≤ B ∧ C`
    Meet([Inequality; 2]),
    /// `A ≤ ∀X.B`
    Generalise(Atom),
    /// `A ∧ B ≤ C`
    Project(Side, Inequality),
    /// `∀X.A ≤ B`
    Instance(Atom),
    /// `μX.A ≤ B`
    Least,
    /// `νX.A ≤ B`
    Greatest,
    /// One connective on both sides.
    Binary(Connective, [Inequality; 2]),
    /// One modality on both sides.
    Modal(Modality, Inequality),
    /// `!A ≤ ↓B`
    Serve(Inequality),
}

/// A move on an inequality, or on its dual.
#[derive(Clone, Copy)]
pub struct OfferedMove {
    pub on_dual: bool,
    pub play: Move,
}

pub type OfferedMoves = SmallVec<[OfferedMove; 4]>;

impl Inequality {
    pub fn dual(self) -> Inequality {
        Inequality { below: self.above.dual(), above: self.below.dual() }
    }

    pub fn dual_if(self, dual: bool) -> Inequality {
        if dual { self.dual() } else { self }
    }

    pub fn nameless(self, store: &Store) -> Inequality {
        Inequality { below: store.nameless(self.below), above: store.nameless(self.above) }
    }

    pub fn has_fix_point(self, store: &Store) -> bool {
        [self.below, self.above]
            .iter()
            .any(|&side| matches!(store.shape(side), Shape::Binder(Binder::Mu | Binder::Nu, ..)))
    }

    /// Unless its sides are the same, it holds exactly when one of these moves leads to inequalities that hold.
    pub fn moves(self, store: &Store) -> OfferedMoves {
        let mut offers = OfferedMoves::new();
        if store.arity(self.below) != store.arity(self.above) {
            return offers;
        }
        for on_dual in [false, true] {
            if let Some(play) = self.dual_if(on_dual).invertible_move(store) {
                return smallvec![OfferedMove { on_dual, play }];
            }
        }
        for on_dual in [false, true] {
            self.dual_if(on_dual).offer_choices(store, on_dual, &mut offers);
        }
        offers
    }

    /// A move on the upper side that loses nothing, so that no other need be tried.
    fn invertible_move(self, store: &Store) -> Option<Move> {
        use Connective::*;
        match store.shape(self.above) {
            Shape::Binary(Meet, a, b) => Some(Move::Meet([a, b].map(|above| Inequality { above, ..self }))),
            Shape::Binder(Binder::Forall, variable, _) => Some(Move::Generalise(variable)),
            Shape::Atom { .. }
            | Shape::Bound { .. }
            | Shape::Binary(Tensor | Par | With | Plus | Join, ..)
            | Shape::Modal(..)
            | Shape::Binder(Binder::Exists | Binder::Mu | Binder::Nu, ..)
            | Shape::Family { .. }
            | Shape::Context(_) => None,
        }
    }

    /// The moves that take the lower side apart. One that keeps a connective on both sides is its own dual, and so is
    /// offered only once.
    fn offer_choices(self, store: &Store, on_dual: bool, offers: &mut OfferedMoves) {
        use Connective::*;
        let mut offer = |play| offers.push(OfferedMove { on_dual, play });
        match store.shape(self.below) {
            Shape::Binary(Meet, a, b) => {
                offer(Move::Project(Side::Left, Inequality { below: a, ..self }));
                offer(Move::Project(Side::Right, Inequality { below: b, ..self }));
            }
            Shape::Binder(Binder::Forall, variable, _) => offer(Move::Instance(variable)),
            Shape::Binder(Binder::Mu, ..) => offer(Move::Least),
            Shape::Binder(Binder::Nu, ..) => offer(Move::Greatest),
            Shape::Modal(modality, below) => {
                let Shape::Modal(other, above) = store.shape(self.above) else { return };
                if modality == Modality::Bang && other == Modality::Down {
                    offer(Move::Serve(Inequality { below, above }));
                } else if modality == other && !on_dual {
                    offer(Move::Modal(modality, Inequality { below, above }));
                }
            }
            Shape::Binary(connective @ (Tensor | Par | With | Plus), a, b) => {
                let Shape::Binary(other, c, d) = store.shape(self.above) else { return };
                if connective == other && !on_dual {
                    let premises = [Inequality { below: a, above: c }, Inequality { below: b, above: d }];
                    offer(Move::Binary(connective, premises));
                }
            }
            // Then the dual has an invertible move.
            Shape::Binary(Join, ..) | Shape::Binder(Binder::Exists, ..) => {}
            Shape::Atom { .. } | Shape::Bound { .. } | Shape::Family { .. } | Shape::Context(_) => {}
        }
    }
}
