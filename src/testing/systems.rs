//! Random processes with many redexes, for the tests of what runs. Those of `sketch` seldom have one.

use super::Generator;
use super::processes::Sketch::{self, *};
use super::processes::{CHANNELS, parallel};
use crate::calculus::word;
use crate::kernel::{Action, Name, Process};

impl Generator {
    /// The first channels are the likeliest, so that prefixes meet.
    fn channel(&mut self) -> Name {
        CHANNELS[self.rng.usize(..3).min(self.rng.usize(..3))]
    }

    fn action(&mut self, depth: u32, replicated: bool) -> Sketch {
        let action = Action { output: self.rng.bool(), replicated };
        let objects = if self.one_in(3) { vec![self.channel()] } else { Vec::new() };
        let width = self.rng.usize(..3);
        Prefix(action, self.channel(), objects, self.threads(depth - 1, width).into())
    }

    fn thread(&mut self, depth: u32) -> Sketch {
        match self.rng.u32(..12) {
            0 => Equator(self.channel(), self.channel()),
            _ if depth == 0 => Unit,
            1 => Hide(self.channel(), self.threads(depth, 2).into()),
            2 | 3 => Choice(self.action(depth, false).into(), self.action(depth, false).into()),
            choice => self.action(depth, choice > 9),
        }
    }

    /// So many threads side by side, with prefixes so deep.
    pub fn threads(&mut self, depth: u32, width: usize) -> Sketch {
        (0..width).map(|_| self.thread(depth)).reduce(parallel).unwrap_or(Unit)
    }

    /// A few threads. Beside them there may be a copy of one, and two prefixes on a channel of their own.
    pub fn system(&mut self) -> Sketch {
        let last = self.thread(2);
        let mut system = parallel(self.threads(2, 3), last.clone());
        if self.one_in(4) {
            system = parallel(system, last);
        }
        if self.rng.bool() {
            let replicated = self.one_in(3);
            for output in [false, true] {
                let body = if replicated { Unit } else { self.threads(1, 1) };
                system = parallel(system, Prefix(Action { output, replicated }, word::X, Vec::new(), body.into()));
            }
        }
        if self.one_in(3) { Hide(CHANNELS[0], system.into()) } else { system }
    }

    /// A system as a process, half of the time with its servers unfolded.
    pub fn built_system(&mut self) -> Process {
        let sketch = self.system();
        let sketch = if self.rng.bool() { self.unfolded(sketch) } else { sketch };
        self.build(&sketch, &[])
    }

    /// The process with one of its parts drawn anew.
    pub fn edited(&mut self, sketch: Sketch) -> Sketch {
        match sketch {
            Parallel(p, q) if self.rng.bool() => parallel(self.edited(*p), *q),
            Parallel(p, q) => parallel(*p, self.edited(*q)),
            Hide(x, p) => Hide(x, self.edited(*p).into()),
            Prefix(action, u, xs, p) if !self.one_in(3) => Prefix(action, u, xs, self.edited(*p).into()),
            Unit | Equator(..) | Choice(..) | Prefix(..) => self.thread(1),
        }
    }

    /// The process with `α.(p | !α.p)` for each `!α.p` that is under no prefix.
    pub fn unfolded(&mut self, sketch: Sketch) -> Sketch {
        match sketch {
            Parallel(p, q) => parallel(self.unfolded(*p), self.unfolded(*q)),
            Hide(x, p) => Hide(x, self.unfolded(*p).into()),
            Prefix(action, u, xs, p) if action.replicated => self.unfolding(action, u, xs, *p),
            Unit | Equator(..) | Choice(..) | Prefix(..) => sketch,
        }
    }
}
