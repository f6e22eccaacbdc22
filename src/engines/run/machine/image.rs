//! The translation of a machine's state, `⟦M * K⟧` or `⟦K * M⟧`.
//!
//! The paper gives each occurrence of a substituted term or continuation a private server. Here the occurrences share
//! one, as they do in the running process; unsharing it gives the paper's.

use super::{Cell, CellId, Env, Focus, Frame, FrameId, Machine, StackLayer};
use crate::calculus::expression::free_variables;
use crate::engines::run::{Protocols, Strategy};
use crate::kernel::{Checked, Modality, Name, Process, Refusal, Side, Sort, Store, Term, TermShape, dual_word};
use rustc_hash::FxHashMap;

/// What the process holds behind a hidden channel.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shared {
    Cell(CellId),
    Frame(FrameId),
}

struct MachineImage<'a> {
    machine: &'a Machine,
    store: &'a mut Store,
    protocols: &'a Protocols,
    channels: FxHashMap<Shared, Name>,
    /// The same, in the order in which they were met.
    met: Vec<(Shared, Name)>,
}

impl Machine {
    /// For a term whose binders all bind different names, by name or by value.
    pub fn image(&self, store: &mut Store, protocols: &Protocols) -> Checked<Process> {
        let mut image =
            MachineImage { machine: self, store, protocols, channels: FxHashMap::default(), met: Vec::new() };
        let mut parts = vec![image.focus()?];
        // Translating one may meet more.
        let mut translated = 0;
        while let Some(&(shared, channel)) = image.met.get(translated) {
            parts.push(match shared {
                Shared::Cell(cell) => image.server(cell, channel)?,
                Shared::Frame(frame) => image.continuation(frame, channel)?,
            });
            translated += 1;
        }
        let hidden: Vec<_> = image.met.iter().map(|&(_, channel)| channel).collect();
        let body = store.parallel(&parts);
        Ok(store.hide(&hidden, body))
    }
}

impl MachineImage<'_> {
    fn channel(&mut self, shared: Shared) -> Name {
        if let Some(&known) = self.channels.get(&shared) {
            return known;
        }
        let channel = self.store.fresh();
        self.channels.insert(shared, channel);
        self.met.push((shared, channel));
        channel
    }

    fn cell(&mut self, cell: CellId) -> Name {
        if let Cell::Free(x) = self.machine.cells[cell as usize] { x } else { self.channel(Shared::Cell(cell)) }
    }

    fn frame(&mut self, frame: FrameId) -> Name {
        if let Frame::End(end) = self.machine.frames[frame as usize] { end } else { self.channel(Shared::Frame(frame)) }
    }

    /// `⟦M⟧u`, on the channels of what the environment binds.
    fn term(&mut self, term: Term, env: Env, u: Name) -> Checked<Process> {
        let mut pairs = Vec::new();
        for (sort, name) in free_variables(self.store, term) {
            if let Some(id) = self.machine.find((sort, name), env) {
                let channel = match sort {
                    Sort::Lambda => self.cell(id),
                    Sort::Mu => self.frame(id),
                };
                pairs.push((name, channel));
            }
        }
        let body = self.store.translate_term(term, &self.protocols.pair, u)?;
        Ok(self.store.rename(&pairs, body))
    }

    /// `ζv(x⃗).⟦M⟧u`
    fn guarded(
        &mut self,
        zeta: &[Modality],
        v: Name,
        objects: &[Name],
        term: Term,
        env: Env,
        u: Name,
    ) -> Checked<Process> {
        let body = self.term(term, env, u)?;
        self.store.protocol(zeta, v, objects, body)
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
                self.guarded(&protocols.delta_prime, x, &[u], term, env, u)
            }
            Cell::Closure(term, env) => {
                let TermShape::Abs(y, body) = self.store.term_shape(term) else { return Err(Refusal::Shape) };
                self.guarded(protocols.core(), x, &[y, u], body, env, u)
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
        let a = self.store.fresh();
        let b = self.store.fresh();
        let tag = side.of([a, b]);
        let body = self.store.send(&[Modality::Up], tag, &[x])?;
        self.store.protocol(zeta, u, &[a, b], body)
    }

    /// `ζv⟨xu⟩`, `ζv(xy).⟦N⟧u` or `ζv(ab).(a(x).⟦N⟧u + b(y).⟦P⟧u)`
    fn elimination(&mut self, zeta: &[Modality], v: Name, layer: StackLayer, u: Name) -> Checked<Process> {
        match layer {
            StackLayer::Argument(argument) => {
                let x = self.cell(argument);
                self.store.send(zeta, v, &[x, u])
            }
            StackLayer::Match(matching, env) => self.matching(zeta, v, matching, env, u),
            StackLayer::Function(..) | StackLayer::First(..) | StackLayer::Second(_) | StackLayer::Inject(_) => {
                Err(Refusal::Shape)
            }
        }
    }

    /// The elimination of a `let` or a `case`.
    fn matching(&mut self, zeta: &[Modality], v: Name, matching: Term, env: Env, u: Name) -> Checked<Process> {
        match self.store.term_shape(matching) {
            TermShape::Let(x, y, _, n) => self.guarded(zeta, v, &[x, y], n, env, u),
            TermShape::Case(_, (x, n), (y, p)) => {
                let a = self.store.fresh();
                let b = self.store.fresh();
                let left = self.guarded(&[Modality::Down], a, &[x], n, env, u)?;
                let right = self.guarded(&[Modality::Down], b, &[y], p, env, u)?;
                let choice = self.store.choice(&[left, right])?;
                self.store.protocol(zeta, v, &[a, b], choice)
            }
            TermShape::Var(_)
            | TermShape::Abs(..)
            | TermShape::App(..)
            | TermShape::Mu(..)
            | TermShape::Pair(..)
            | TermShape::Inject(..)
            | TermShape::Unknown(_)
            | TermShape::Given(..) => Err(Refusal::Shape),
        }
    }

    /// `⟦v = K⟧`, without the frames below the top one.
    fn continuation(&mut self, frame: FrameId, v: Name) -> Checked<Process> {
        let Frame::Above(layer, below) = self.machine.frames[frame as usize] else { return Err(Refusal::Shape) };
        let delta = &self.protocols.pair.delta;
        let receive = dual_word(&self.protocols.gamma_prime);
        let u = self.frame(below);
        // The value comes as `x`. Where another term runs next, it answers on `w`, with `y`.
        let x = self.store.fresh();
        let y = self.store.fresh();
        let w = self.store.fresh();
        let parts = match layer {
            StackLayer::Argument(_) | StackLayer::Match(..) => return self.elimination(&dual_word(delta), v, layer, u),
            StackLayer::Function(m, env) => {
                vec![self.term(m, env, w)?, self.store.send(&dual_word(delta), w, &[x, u])?]
            }
            StackLayer::First(n, env) => {
                let pair = self.store.send(delta, u, &[x, y])?;
                vec![self.term(n, env, w)?, self.store.protocol(&receive, w, &[y], pair)?]
            }
            StackLayer::Second(first) => {
                let first = self.cell(first);
                vec![self.store.send(delta, u, &[first, x])?]
            }
            StackLayer::Inject(side) => vec![self.injection(delta, u, side, x)?],
        };
        let together = self.store.parallel(&parts);
        let body = self.store.hide(&[w], together);
        self.store.protocol(&receive, v, &[x], body)
    }
}
