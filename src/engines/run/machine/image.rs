//! The translation of a machine's state, `⟦M * K⟧` or `⟦K * M⟧`.
//!
//! The paper gives each occurrence of a substituted term or continuation a private server. Here the occurrences share
//! one, as they do in the running process; unsharing it gives the paper's.

use super::{Cell, CellId, Env, Focus, Frame, FrameId, Layer, Machine};
use crate::calculus::expression::free_variables;
use crate::engines::run::{Protocols, Strategy};
use crate::kernel::{Checked, Modality, Name, Process, Refusal, Side, Sort, Store, Term, TermShape, dual_word};
use rustc_hash::FxHashMap;

struct Image<'a> {
    machine: &'a Machine,
    store: &'a mut Store,
    protocols: &'a Protocols,
    /// The channel of each cell (sort λ) and each frame (sort μ) met so far.
    channels: FxHashMap<(Sort, u32), Name>,
    met: Vec<(Sort, u32, Name)>,
}

impl Machine {
    /// For a term whose binders all bind different names, by name or by value.
    pub fn image(&self, store: &mut Store, protocols: &Protocols) -> Checked<Process> {
        let mut image = Image { machine: self, store, protocols, channels: FxHashMap::default(), met: Vec::new() };
        let mut parts = vec![image.focus()?];
        while let Some(&(sort, id, channel)) = image.met.get(parts.len() - 1) {
            parts.push(if sort == Sort::Lambda { image.server(id, channel) } else { image.continuation(id, channel) }?);
        }
        let hidden: Vec<_> = image.met.iter().map(|&(.., channel)| channel).collect();
        let body = store.parallel(&parts);
        Ok(store.hide(&hidden, body))
    }
}

impl Image<'_> {
    fn channel(&mut self, sort: Sort, id: u32) -> Name {
        *self.channels.entry((sort, id)).or_insert_with(|| {
            let channel = self.store.fresh();
            self.met.push((sort, id, channel));
            channel
        })
    }

    fn cell(&mut self, cell: CellId) -> Name {
        if let Cell::Free(x) = self.machine.cells[cell as usize] { x } else { self.channel(Sort::Lambda, cell) }
    }

    fn frame(&mut self, frame: FrameId) -> Name {
        if let Frame::End(end) = self.machine.frames[frame as usize] { end } else { self.channel(Sort::Mu, frame) }
    }

    /// `⟦M⟧u`, on the channels of what the environment binds.
    fn term(&mut self, term: Term, env: Env, u: Name) -> Checked<Process> {
        let mut pairs = Vec::new();
        for (sort, name) in free_variables(self.store, term) {
            if let Some(id) = self.machine.find((sort, name), env) {
                pairs.push((name, if sort == Sort::Lambda { self.cell(id) } else { self.frame(id) }));
            }
        }
        let body = self.store.translate_term(term, &self.protocols.pair, u)?;
        Ok(self.store.rename(&pairs, body))
    }

    fn focus(&mut self) -> Checked<Process> {
        let protocols = self.protocols;
        let stack = self.machine.stack;
        match (self.machine.focus, self.machine.frames[stack as usize]) {
            (Focus::Using(value), Frame::Above(layer, below)) => {
                let subject = self.cell(value);
                let u = self.frame(below);
                self.elimination(&dual_word(protocols.core()), subject, layer, u)
            }
            (Focus::Term(term, env), _) => {
                let u = self.frame(stack);
                self.term(term, env, u)
            }
            (Focus::Built(value) | Focus::Using(value), _) => {
                let u = self.frame(stack);
                let x = self.store.fresh();
                let value = self.server(value, x)?;
                self.store.protocol(&protocols.gamma_prime, u, &[x], value)
            }
        }
    }

    /// `⟦x = M⟧` by name, and `⟦x = V⟧` by value.
    fn server(&mut self, cell: CellId, x: Name) -> Checked<Process> {
        let protocols = self.protocols;
        let u = self.store.fresh();
        match self.machine.cells[cell as usize] {
            Cell::Closure(term, env) if protocols.strategy == Strategy::ByName => {
                self.term(term, env, u).and_then(|body| self.store.protocol(&protocols.delta_prime, x, &[u], body))
            }
            Cell::Closure(term, env) => {
                let TermShape::Abs(y, body) = self.store.term_shape(term) else { return Err(Refusal::Shape) };
                self.term(body, env, u).and_then(|body| self.store.protocol(protocols.core(), x, &[y, u], body))
            }
            Cell::Pair(first, second) => {
                let components = [self.cell(first), self.cell(second)];
                self.store.send(protocols.core(), x, &components)
            }
            Cell::Inject(side, inner) => {
                let inner = self.cell(inner);
                self.injection(protocols.core(), x, side, inner)
            }
            Cell::Free(y) => Ok(self.store.equator(x, y)),
        }
    }

    /// `ζu(a₁a₂).āᵢ⟨x⟩`
    fn injection(&mut self, zeta: &[Modality], u: Name, side: Side, x: Name) -> Checked<Process> {
        let [a, b] = [self.store.fresh(), self.store.fresh()];
        let body = self.store.send(&[Modality::Up], side.pick(a, b).0, &[x])?;
        self.store.protocol(zeta, u, &[a, b], body)
    }

    /// `ζv⟨xu⟩`, `ζv(xy).⟦N⟧u` or `ζv(ab).(a(x).⟦N⟧u + b(y).⟦P⟧u)`
    fn elimination(&mut self, zeta: &[Modality], v: Name, layer: Layer, u: Name) -> Checked<Process> {
        let (matching, env) = match layer {
            Layer::Argument(argument) => {
                let x = self.cell(argument);
                return self.store.send(zeta, v, &[x, u]);
            }
            Layer::Match(matching, env) => (self.store.term_shape(matching), env),
            _ => return Err(Refusal::Shape),
        };
        match matching {
            TermShape::Let(x, y, _, n) => {
                self.term(n, env, u).and_then(|body| self.store.protocol(zeta, v, &[x, y], body))
            }
            TermShape::Case(_, left, right) => {
                let [a, b] = [self.store.fresh(), self.store.fresh()];
                let mut summand = |tag, (x, n)| {
                    self.term(n, env, u).and_then(|body| self.store.protocol(&[Modality::Down], tag, &[x], body))
                };
                let summands = [summand(a, left)?, summand(b, right)?];
                self.store.choice(&summands).and_then(|choice| self.store.protocol(zeta, v, &[a, b], choice))
            }
            _ => Err(Refusal::Shape),
        }
    }

    /// `⟦v = K⟧`, without the frames below the top one.
    fn continuation(&mut self, frame: FrameId, v: Name) -> Checked<Process> {
        let Frame::Above(layer, below) = self.machine.frames[frame as usize] else { return Err(Refusal::Shape) };
        let delta = &self.protocols.pair.delta;
        let receive = dual_word(&self.protocols.gamma_prime);
        let u = self.frame(below);
        let [x, y, w] = [(); 3].map(|()| self.store.fresh());
        let (next, then) = match layer {
            Layer::Argument(_) | Layer::Match(..) => return self.elimination(&dual_word(delta), v, layer, u),
            Layer::Function(m, env) => (Some(self.term(m, env, w)?), self.store.send(&dual_word(delta), w, &[x, u])?),
            Layer::First(n, env) => {
                let pair = self.store.send(delta, u, &[x, y])?;
                (Some(self.term(n, env, w)?), self.store.protocol(&receive, w, &[y], pair)?)
            }
            Layer::Second(first) => {
                let first = self.cell(first);
                (None, self.store.send(delta, u, &[first, x])?)
            }
            Layer::Inject(side) => (None, self.injection(delta, u, side, x)?),
        };
        let both = self.store.parallel(&next.into_iter().chain([then]).collect::<Vec<_>>());
        let body = self.store.hide(&[w], both);
        self.store.protocol(&receive, v, &[x], body)
    }
}
