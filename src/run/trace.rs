//! A run, state by state.

use super::{Budget, Engine, Halt, Meeting};
use crate::kernel::{Checked, Process, Store};
use crate::print::Printer;

/// A state of a run, and the reduction that leaves it, unless it is stuck.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub process: Process,
    pub next: Option<Meeting>,
}

impl Moment {
    pub fn of(engine: &mut Engine, store: &mut Store) -> Moment {
        let snapshot = engine.snapshot(store);
        Moment { process: snapshot.process(store), next: snapshot.next }
    }
}

impl Meeting {
    /// Such as `call of the server on x`. Use the printer that has printed the state, which names the channel.
    pub fn describe(self, printer: &mut Printer) -> String {
        let kind = match (self.has_server, self.has_choice) {
            (_, true) => "choice",
            (true, _) => "call of the server",
            _ => "communication",
        };
        format!("{kind} on {}", printer.name(self.channel))
    }
}

/// A process and its successive reducts, for at most this many steps. The last has no `next` if the run has stopped.
pub fn trace(store: &mut Store, process: Process, most_steps: usize) -> Checked<Vec<Moment>> {
    let mut engine = Engine::new(store, process)?.keeping_garbage();
    let mut moments = vec![Moment::of(&mut engine, store)];
    while moments.len() <= most_steps && moments[moments.len() - 1].next.is_some() {
        match engine.advance(1, &Budget::default()) {
            Ok(_) => moments.push(Moment::of(&mut engine, store)),
            Err(Halt::Refused(refusal)) => return Err(refusal),
            Err(_) => break,
        }
    }
    Ok(moments)
}
