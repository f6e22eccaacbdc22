//! The term of a rule's conclusion as a template: which subterms of a goal its unknowns are, and the term that it gives.
//!
//! Take the template `(λx. M) N`, where `M` has the variable `x`, and the goal `(λz. f z) y`. Then `M` is `f z` with `z`
//! for `x`, and `N` is `y`. The variable `z` is *withheld* from every unknown that does not have `x`.

use crate::calculus::expression::refill;
use crate::kernel::{Name, Scope, Sort, Store, Term, TermShape, Unknown};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

type Variable = (Sort, Name);

/// What a variable of the template is.
#[derive(Clone, Copy)]
pub enum Binding {
    /// That of the binder with this number, in the order of the text.
    Bound(usize),
    /// One of the conclusion's.
    Free(Variable),
}

/// An unknown of the template, and the subterm of the goal in its place.
pub struct Occurrence {
    pub unknown: Unknown,
    pub term: Term,
    /// One for each variable of the unknown.
    pub variables: Vec<Binding>,
    /// The numbers of the binders around it, outermost first.
    pub binders: Vec<usize>,
}

/// How a goal's term is an instance of a template.
#[derive(Default)]
pub struct Fit {
    /// The variable that the goal binds at each binder of the template.
    pub binders: Vec<Variable>,
    /// What the goal has for the free variables that the template shows.
    pub free: FxHashMap<Variable, Name>,
    pub occurrences: Vec<Occurrence>,
}

struct Fitter<'s> {
    store: &'s Store,
    fit: Fit,
    /// The number of the binder of each variable in scope: in the template, and in the goal.
    scopes: [Scope<Variable, usize>; 2],
    open_binders: Vec<usize>,
}

impl Fit {
    /// The error has the parts of the template and of the term that differ.
    pub fn of(store: &Store, template: Term, term: Term) -> Result<Fit, [Term; 2]> {
        let mut fitter = Fitter { store, fit: Fit::default(), scopes: Default::default(), open_binders: Vec::new() };
        fitter.fit(template, term)?;
        Ok(fitter.fit)
    }

    pub fn first(&self, unknown: Unknown) -> Option<&Occurrence> {
        self.occurrences.iter().find(|occurrence| occurrence.unknown == unknown)
    }

    /// Whether an inner binder of the goal has the variable of this one, where the occurrence stands.
    pub fn is_hidden(&self, binder: usize, occurrence: &Occurrence) -> bool {
        occurrence.binders.iter().any(|&inner| inner > binder && self.binders[inner] == self.binders[binder])
    }

    /// The template with a term for each unknown. That comes with its names for the unknown's variables, which the
    /// binders take. Every other binder gets a fresh name, and so captures nothing.
    pub fn graft(&self, store: &mut Store, template: Term, grafts: &FxHashMap<Unknown, (Term, Vec<Name>)>) -> Term {
        let mut names: Vec<_> = self.binders.iter().map(|&(_, name)| store.fresh_like(name)).collect();
        for occurrence in &self.occurrences {
            let own = grafts.get(&occurrence.unknown).into_iter().flat_map(|(_, own)| own);
            for (binding, &name) in occurrence.variables.iter().zip(own) {
                if let Binding::Bound(binder) = *binding {
                    names[binder] = name;
                }
            }
        }
        let mut scope = Scope::default();
        for (&variable, &name) in &self.free {
            scope.bind(variable, name);
        }
        Grafter { store, grafts, binder_names: names.into_iter(), scope }.copy(template)
    }
}

impl Fitter<'_> {
    fn fit(&mut self, template: Term, term: Term) -> Result<(), [Term; 2]> {
        deeper(|| {
            if let Some((unknown, variables)) = self.store.as_unknown_term(template) {
                let variables = variables.into_iter().map(|variable| self.binding(variable)).collect();
                self.fit.occurrences.push(Occurrence { unknown, term, variables, binders: self.open_binders.clone() });
                return Ok(());
            }
            let own = self.store.term_shape(template);
            let found = self.store.term_shape(term);
            if !is_same_former(own, found) || !self.fit_occurrences(own.occurrence(), found.occurrence()) {
                return Err([template, term]);
            }
            let outside = self.open_binders.len();
            for ((template, xs), (term, ys)) in own.children().zip(found.children()) {
                for (x, y) in xs.into_iter().flatten().zip(ys.into_iter().flatten()) {
                    self.bind(x, y);
                }
                self.fit(template, term)?;
                self.open_binders.truncate(outside);
                for scope in &mut self.scopes {
                    scope.leave_to(outside);
                }
            }
            Ok(())
        })
    }

    fn bind(&mut self, own: Variable, found: Variable) {
        let number = self.fit.binders.len();
        self.fit.binders.push(found);
        self.open_binders.push(number);
        self.scopes[0].bind(own, number);
        self.scopes[1].bind(found, number);
    }

    fn binding(&self, variable: Variable) -> Binding {
        self.scopes[0].get(variable).map_or(Binding::Free(variable), Binding::Bound)
    }

    /// Two variables are bound by corresponding binders, or are free and stand for each other throughout.
    fn fit_occurrences(&mut self, own: Option<Variable>, found: Option<Variable>) -> bool {
        let (Some(own), Some(found)) = (own, found) else { return own.is_none() && found.is_none() };
        match (self.binding(own), self.scopes[1].get(found)) {
            (Binding::Bound(binder), other) => other == Some(binder),
            (Binding::Free(_), Some(_)) => false,
            (Binding::Free(own), None) => *self.fit.free.entry(own).or_insert(found.1) == found.1,
        }
    }
}

fn is_same_former(own: TermShape, found: TermShape) -> bool {
    if let (TermShape::Inject(side, _), TermShape::Inject(other, _)) = (own, found) {
        return side == other;
    }
    std::mem::discriminant(&own) == std::mem::discriminant(&found)
}

struct Grafter<'g> {
    store: &'g mut Store,
    grafts: &'g FxHashMap<Unknown, (Term, Vec<Name>)>,
    /// For the binders still to come.
    binder_names: std::vec::IntoIter<Name>,
    scope: Scope<Variable, Name>,
}

impl Grafter<'_> {
    fn name(&self, variable: Variable) -> Name {
        self.scope.get(variable).unwrap_or(variable.1)
    }

    fn copy(&mut self, template: Term) -> Term {
        deeper(|| {
            if let Some((unknown, _)) = self.store.as_unknown_term(template) {
                return self.grafts.get(&unknown).map_or(template, |&(term, _)| term);
            }
            let shape = self.store.term_shape(template);
            let outside = self.scope.depth();
            let mut names = Vec::new();
            let mut children = Vec::new();
            if let TermShape::Var(x) = shape {
                names.push(self.name((Sort::Lambda, x)));
            }
            for (child, bound) in shape.children() {
                for variable in bound.into_iter().flatten() {
                    let name = self.binder_names.next().unwrap_or(variable.1);
                    self.scope.bind(variable, name);
                    names.push(name);
                }
                if let TermShape::Mu(_, target, _) = shape {
                    names.push(self.name((Sort::Mu, target)));
                }
                children.push(self.copy(child));
                self.scope.leave_to(outside);
            }
            self.store.term(refill(shape, &names, &children))
        })
    }
}
