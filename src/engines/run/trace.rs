//! A run, state by state.

use super::{Budget, Engine, Halt, Meeting};
use crate::kernel::{Checked, Process, Store};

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

/// A process and its successive reducts, for at most this many steps. The last has no `next` if the run has stopped.
pub fn trace(store: &mut Store, process: Process, most_steps: usize) -> Checked<Vec<Moment>> {
    let mut engine = Engine::new(store, process)?.keeping_garbage();
    let mut moments = vec![Moment::of(&mut engine, store)];
    while moments.len() <= most_steps && moments.last().is_some_and(|last| last.next.is_some()) {
        match engine.advance(1, &Budget::default()) {
            Ok(_) => moments.push(Moment::of(&mut engine, store)),
            Err(Halt::Refused(refusal)) => return Err(refusal),
            Err(Halt::Steps | Halt::States | Halt::StepsAndStates | Halt::Memory | Halt::Race) => break,
        }
    }
    Ok(moments)
}
