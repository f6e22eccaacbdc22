//! The state of a machine as a term, with its pending substitutions carried out.

use super::{Cell, CellId, Env, Focus, Frame, FrameId, Layer, Machine};
use crate::calculus::Names;
use crate::calculus::print::Charset;
use crate::engines::run::scratch::refill;
use crate::engines::run::{Strategy, Style};
use crate::kernel::{Name, Scope, Sort, Store, Term, TermShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// Names that are spelt `♯` and `□`, so that a state can be printed as terms.
#[derive(Clone, Copy)]
pub struct Marks {
    sharp: Name,
    hole: Name,
}

impl Marks {
    pub fn new(names: &mut Names, charset: Charset) -> Marks {
        let [sharp, hole] =
            if charset == Charset::Ascii { ["#", "[]"] } else { ["♯", "□"] }.map(|text| names.intern(text));
        Marks { sharp, hole }
    }
}

struct Unfolder<'a> {
    machine: &'a Machine,
    store: &'a mut Store,
    /// Put before each substituted term.
    sharp: Option<Name>,
    closures: FxHashMap<(Term, Env), Term>,
    cells: FxHashMap<CellId, Term>,
    jumps_to_result: bool,
}

impl Machine {
    fn unfolder<'a>(&'a self, store: &'a mut Store, sharp: Option<Name>) -> Unfolder<'a> {
        let (closures, cells) = Default::default();
        Unfolder { machine: self, store, sharp, closures, cells, jumps_to_result: false }
    }

    /// The focus in its continuation, without `♯`.
    pub fn term(&self, store: &mut Store) -> Term {
        let mut unfolder = self.unfolder(store, None);
        let focus = unfolder.focus();
        let (end, body) = unfolder.plug(self.stack, focus);
        let is_plain = end == self.result && !unfolder.jumps_to_result;
        if is_plain { body } else { store.term(TermShape::Mu(self.result, end, body)) }
    }

    /// `M * K` by name and `K * M` by value. The layers of `K` are terms with a hole, innermost next to `M`.
    pub fn show(&self, store: &mut Store, marks: Marks, style: Style) -> String {
        const MOST_LAYERS: usize = 12;
        let by_name = self.strategy == Strategy::ByName;
        let mut unfolder = self.unfolder(store, by_name.then_some(marks.sharp));
        let mut focus = unfolder.focus();
        let mut frame = self.frames[self.stack as usize];
        if let (Focus::Using(_), Frame::Above(layer, below)) = (self.focus, frame) {
            focus = unfolder.fill(layer, focus);
            frame = self.frames[below as usize];
        }
        let hole = unfolder.store.term(TermShape::Var(marks.hole));
        let mut layers = Vec::new();
        while let Frame::Above(layer, below) = frame
            && layers.len() < MOST_LAYERS
        {
            layers.push(unfolder.fill(layer, hole));
            frame = self.frames[below as usize];
        }
        // A printer for each term, so that its bound variables keep their spelling.
        let print = |term| style.printer(store).term(term);
        let focus = match (self.focus, store.term_shape(focus)) {
            (Focus::Using(_), TermShape::App(function, argument)) => {
                format!("({}) {} ({})", print(function), style.symbol("·", "."), print(argument))
            }
            _ => print(focus),
        };
        let mut stack: Vec<_> = layers.into_iter().map(|layer| format!("[{}]", print(layer))).collect();
        stack.push(if let Frame::End(end) = frame { style.printer(store).name(end) } else { "…".into() });
        if by_name {
            return format!("{focus} * {}", stack.join(" "));
        }
        stack.reverse();
        format!("{} * {focus}", stack.join(" "))
    }
}

impl Unfolder<'_> {
    fn focus(&mut self) -> Term {
        match self.machine.focus {
            Focus::Term(term, env) => self.closure(term, env),
            Focus::Built(value) | Focus::Using(value) => self.cell(value),
        }
    }

    fn cell(&mut self, cell: CellId) -> Term {
        deeper(|| {
            if let Some(&known) = self.cells.get(&cell) {
                return known;
            }
            let shape = match self.machine.cells[cell as usize] {
                Cell::Closure(term, env) => return self.closure(term, env),
                Cell::Free(x) => TermShape::Var(x),
                Cell::Pair(first, second) => TermShape::Pair(self.cell(first), self.cell(second)),
                Cell::Inject(side, inner) => TermShape::Inject(side, self.cell(inner)),
            };
            *self.cells.entry(cell).or_insert(self.store.term(shape))
        })
    }

    fn closure(&mut self, term: Term, env: Env) -> Term {
        if let Some(&known) = self.closures.get(&(term, env)) {
            return known;
        }
        let unfolded = self.substitute(term, env, &mut Scope::default());
        *self.closures.entry((term, env)).or_insert(unfolded)
    }

    /// Binders get fresh names, so that nothing substituted is captured.
    fn substitute(&mut self, term: Term, env: Env, scope: &mut Scope<(Sort, Name), Name>) -> Term {
        deeper(|| {
            let shape = self.store.term_shape(term);
            let mut children = Vec::new();
            let mut names = Vec::new();
            if let TermShape::Var(x) = shape {
                match (scope.get((Sort::Lambda, x)), self.machine.find((Sort::Lambda, x), env)) {
                    (None, Some(cell)) => return self.substituted(cell),
                    (bound, _) => names.push(bound.unwrap_or(x)),
                }
            }
            for (child, bound) in shape.children() {
                for &variable in bound.iter().flatten() {
                    names.push(self.store.fresh_like(variable.1));
                    scope.bind(variable, names[names.len() - 1]);
                }
                let mut child = self.substitute(child, env, scope);
                if let TermShape::Mu(_, b, _) = shape {
                    let target;
                    (target, child) = match (scope.get((Sort::Mu, b)), self.machine.find((Sort::Mu, b), env)) {
                        (None, Some(frame)) => self.plug(frame, child),
                        (bound, _) => (bound.unwrap_or(b), child),
                    };
                    self.jumps_to_result |= target == self.machine.result;
                    names.push(target);
                }
                children.push(child);
                scope.leave(bound.iter().flatten().count());
            }
            self.store.term(refill(shape, &names, &children))
        })
    }

    fn substituted(&mut self, cell: CellId) -> Term {
        let term = self.cell(cell);
        let Some(sharp) = self.sharp else { return term };
        let sharp = self.store.term(TermShape::Var(sharp));
        self.store.term(TermShape::App(sharp, term))
    }

    /// `[K]M` as `[β]N`.
    fn plug(&mut self, mut frame: FrameId, mut term: Term) -> (Name, Term) {
        deeper(|| {
            loop {
                match self.machine.frames[frame as usize] {
                    Frame::End(end) => return (end, term),
                    Frame::Above(layer, below) => (term, frame) = (self.fill(layer, term), below),
                }
            }
        })
    }

    fn fill(&mut self, layer: Layer, hole: Term) -> Term {
        let shape = match layer {
            Layer::Argument(argument) => TermShape::App(hole, self.cell(argument)),
            Layer::Function(function, env) => TermShape::App(self.closure(function, env), hole),
            Layer::First(second, env) => TermShape::Pair(hole, self.closure(second, env)),
            Layer::Second(first) => TermShape::Pair(self.cell(first), hole),
            Layer::Inject(side) => TermShape::Inject(side, hole),
            Layer::Match(matching, env) => {
                let with_subject = |shape, subject| match shape {
                    TermShape::Let(x, y, _, body) => TermShape::Let(x, y, subject, body),
                    TermShape::Case(_, left, right) => TermShape::Case(subject, left, right),
                    other => other,
                };
                // The old subject has run, and its jumps are no longer part of the state.
                let stand_in = self.store.term(TermShape::Var(self.machine.result));
                let branches = self.store.term(with_subject(self.store.term_shape(matching), stand_in));
                let branches = self.closure(branches, env);
                with_subject(self.store.term_shape(branches), hole)
            }
        };
        self.store.term(shape)
    }
}
