//! Random processes as plain trees, and the laws of `≡` as they are printed. Nothing here asks the kernel about them.

use super::Generator;
use crate::calculus::word;
use crate::kernel::{Action, Name, Process};
use Sketch::*;

#[derive(Clone, PartialEq, Debug)]
pub enum Sketch {
    Unit,
    Equator(Name, Name),
    Parallel(Box<Sketch>, Box<Sketch>),
    Choice(Box<Sketch>, Box<Sketch>),
    Hide(Name, Box<Sketch>),
    Prefix(Action, Name, Vec<Name>, Box<Sketch>),
}

/// The channels of the processes that are drawn to be run.
pub const CHANNELS: [Name; 3] = [word::U, word::V, word::W];

pub fn parallel(p: Sketch, q: Sketch) -> Sketch {
    Parallel(p.into(), q.into())
}

impl Sketch {
    fn has_free(&self, name: Name) -> bool {
        match self {
            Unit => false,
            &Equator(x, y) => x == name || y == name,
            Parallel(p, q) | Choice(p, q) => p.has_free(name) || q.has_free(name),
            Hide(x, p) => *x != name && p.has_free(name),
            Prefix(_, u, xs, p) => *u == name || !xs.contains(&name) && p.has_free(name),
        }
    }
}

impl Generator {
    pub fn sketch(&mut self, names: &[Name], depth: u32) -> Sketch {
        let x = self.pick(names);
        let y = self.pick(names);
        match self.rng.u32(..if depth == 0 { 2 } else { 14 }) {
            0 => Unit,
            1 => Equator(x, y),
            2..6 => parallel(self.sketch(names, depth - 1), self.sketch(names, depth - 1)),
            6..9 => Hide(x, self.sketch(names, depth - 1).into()),
            9 => Choice(self.summand(names, depth).into(), self.summand(names, depth).into()),
            choice => self.prefix(names, depth, choice > 11),
        }
    }

    fn summand(&mut self, names: &[Name], depth: u32) -> Sketch {
        let first = self.prefix(names, depth, false);
        if self.one_in(4) { Choice(first.into(), self.prefix(names, 1, false).into()) } else { first }
    }

    fn prefix(&mut self, names: &[Name], depth: u32, replicated: bool) -> Sketch {
        let action = Action { output: self.rng.bool(), replicated };
        let objects = self.two_of(names);
        Prefix(action, self.pick(names), objects[..self.rng.usize(..3)].to_vec(), self.sketch(names, depth - 1).into())
    }

    /// The process, with some of its parts under pending renamings among these names, if there are any.
    pub fn build(&mut self, sketch: &Sketch, renamed: &[Name]) -> Process {
        let mut both = |p, q| [self.build(p, renamed), self.build(q, renamed)];
        let process = match sketch {
            Unit => self.store().parallel(&[]),
            &Equator(x, y) => self.store().equator(x, y),
            Parallel(p, q) => {
                let parts = both(p, q);
                self.store().parallel(&parts)
            }
            Choice(p, q) => {
                let summands = both(p, q);
                self.store().choice(&summands).unwrap()
            }
            Hide(x, p) => {
                let body = self.build(p, renamed);
                self.store().hide(&[*x], body)
            }
            Prefix(action, u, xs, p) => {
                let body = self.build(p, renamed);
                self.store().prefix(*action, *u, xs, body)
            }
        };
        if renamed.is_empty() || !self.one_in(4) {
            return process;
        }
        let pairs = self.two_of(renamed).map(|name| (name, self.pick(renamed)));
        self.store().rename(&pairs, process)
    }

    /// Replaces the free occurrences of `from`, or a random half of them. Every binder is renamed, so none captures.
    pub fn substitute(&mut self, p: &Sketch, [from, to]: [Name; 2], all: bool) -> Sketch {
        let mut name = |x| if x == from && (all || self.rng.bool()) { to } else { x };
        match p {
            Unit => Unit,
            &Equator(x, y) => Equator(name(x), name(y)),
            Parallel(p, q) => parallel(self.substitute(p, [from, to], all), self.substitute(q, [from, to], all)),
            Choice(p, q) => {
                Choice(self.substitute(p, [from, to], all).into(), self.substitute(q, [from, to], all).into())
            }
            Hide(x, p) => {
                let (xs, p) = self.refresh(&[*x], p);
                Hide(xs[0], self.substitute(&p, [from, to], all).into())
            }
            Prefix(action, u, xs, p) => {
                let u = name(*u);
                let (xs, p) = self.refresh(xs, p);
                Prefix(*action, u, xs, self.substitute(&p, [from, to], all).into())
            }
        }
    }

    fn refresh(&mut self, bound: &[Name], body: &Sketch) -> (Vec<Name>, Sketch) {
        let fresh: Vec<_> = bound.iter().map(|_| self.store().fresh()).collect();
        let mut body = body.clone();
        for (&from, &to) in bound.iter().zip(&fresh) {
            body.rename_to_fresh(from, to);
        }
        (fresh, body)
    }

    /// Uses a law at about one place in three.
    pub fn rewrite(&mut self, p: Sketch, names: &[Name]) -> Sketch {
        let p = self.rewrite_inside(p, names);
        if self.one_in(3) { self.law(p, names) } else { p }
    }

    fn rewrite_inside(&mut self, p: Sketch, names: &[Name]) -> Sketch {
        match p {
            Unit | Equator(..) => p,
            Parallel(p, q) => parallel(self.rewrite(*p, names), self.rewrite(*q, names)),
            // A summand must stay a prefix.
            Choice(p, q) => match (self.rewrite_inside(*p, names), self.rewrite_inside(*q, names)) {
                (Choice(p, q), r) if self.rng.bool() => Choice(p, Choice(q, r.into()).into()),
                (p, q) if self.rng.bool() => Choice(q.into(), p.into()),
                (p, q) => Choice(p.into(), q.into()),
            },
            Hide(x, p) => Hide(x, self.rewrite(*p, names).into()),
            Prefix(action, u, xs, p) => Prefix(action, u, xs, self.rewrite(*p, names).into()),
        }
    }

    /// One law at the root. Since the result is compared with the start, each law is needed in one direction only.
    fn law(&mut self, p: Sketch, names: &[Name]) -> Sketch {
        let [x, y] = self.two_of(names);
        if self.one_in(8) {
            return parallel(Unit, p);
        }
        match p {
            Unit => [Equator(x, x), Hide(x, Unit.into()), Hide(x, Equator(x, y).into())][self.rng.usize(..3)].clone(),
            Equator(x, y) => Equator(y, x),
            Parallel(p, q) => match (*p, *q) {
                (p, q) if self.one_in(3) => parallel(q, p),
                (Equator(x, y), p) => parallel(Equator(x, y), self.substitute(&p, [x, y], false)),
                (p, Hide(x, q)) if !p.has_free(x) => Hide(x, parallel(p, *q).into()),
                (Parallel(p, q), r) => parallel(*p, parallel(*q, r)),
                (p, q) => parallel(q, p),
            },
            Hide(x, p) => match *p {
                Hide(y, p) => Hide(y, Hide(x, p).into()),
                Parallel(p, q) if !p.has_free(x) => parallel(*p, Hide(x, q)),
                p => self.substitute(&Hide(x, p.into()), [x, x], true),
            },
            Prefix(action, u, xs, p) if action.replicated => self.unfolding(action, u, xs, *p),
            Choice(..) | Prefix(..) => self.substitute(&p, [x, x], true),
        }
    }

    /// `α.(p | !α.p)`
    pub(super) fn unfolding(&mut self, action: Action, u: Name, xs: Vec<Name>, p: Sketch) -> Sketch {
        let (ys, q) = self.refresh(&xs, &p);
        Prefix(Action { replicated: false, ..action }, u, ys, parallel(q, Prefix(action, u, xs, p.into())).into())
    }
}

impl Sketch {
    fn rename_to_fresh(&mut self, from: Name, to: Name) {
        let rename = |name: &mut Name| *name = if *name == from { to } else { *name };
        match self {
            Unit => {}
            Equator(x, y) => {
                rename(x);
                rename(y);
            }
            Parallel(p, q) | Choice(p, q) => {
                for p in [p, q] {
                    p.rename_to_fresh(from, to);
                }
            }
            Hide(x, _) if *x == from => {}
            Hide(_, p) => p.rename_to_fresh(from, to),
            Prefix(_, u, xs, p) => {
                rename(u);
                if !xs.contains(&from) {
                    p.rename_to_fresh(from, to);
                }
            }
        }
    }
}
