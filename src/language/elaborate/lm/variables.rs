//! The variables in scope at a step of a typing.

use super::statement::{InScope, PlacedType};
use crate::kernel::{Name, Scope, Sort};
use itertools::Itertools;

#[derive(Default)]
pub struct Variables {
    /// For each, how many bindings came before its own, and its type unless it is withheld.
    scope: Scope<(Sort, Name), (usize, Option<PlacedType>)>,
    /// So many first bindings of λ-variables, and of μ-variables, are withheld.
    floors: Floors,
}

#[derive(Clone, Copy, Default)]
struct Floors {
    lambda: usize,
    mu: usize,
}

/// What was in scope at some point, to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    depth: usize,
    floors: Floors,
}

impl Variables {
    pub fn bind(&mut self, variable: (Sort, Name), ty: PlacedType) {
        self.scope.bind(variable, (self.scope.depth(), Some(ty)));
    }

    /// For a premise of a rule that does not have this variable.
    pub fn withhold(&mut self, variable: (Sort, Name)) {
        self.scope.bind(variable, (self.scope.depth(), None));
    }

    /// For a premise of a rule that has no context of this sort.
    pub fn withhold_all(&mut self, sort: Sort) {
        match sort {
            Sort::Lambda => self.floors.lambda = self.scope.depth(),
            Sort::Mu => self.floors.mu = self.scope.depth(),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { depth: self.scope.depth(), floors: self.floors }
    }

    pub fn go_back(&mut self, mark: Mark) {
        self.scope.leave_to(mark.depth);
        self.floors = mark.floors;
    }
}

impl InScope for Variables {
    fn type_of(&self, variable: (Sort, Name)) -> Option<PlacedType> {
        let (position, ty) = self.scope.get(variable)?;
        let floor = match variable.0 {
            Sort::Lambda => self.floors.lambda,
            Sort::Mu => self.floors.mu,
        };
        ty.filter(|_| position >= floor)
    }

    fn variables(&self) -> Vec<((Sort, Name), PlacedType)> {
        self.scope.keys().unique().filter_map(|variable| Some((variable, self.type_of(variable)?))).collect()
    }
}
