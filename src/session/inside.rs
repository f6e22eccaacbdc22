//! Keeps what one item of a family of pairs has seen, so that a command can take that item by its name.

use super::Session;
use crate::kernel::Pair;
use crate::language::environment::{Environment, Space};
use std::rc::Rc;

/// An item that may stand in a family.
pub struct Sought {
    name: String,
    /// `None` takes the first pair.
    pair: Option<Pair>,
    /// Whether some family declares it, for whichever pair.
    is_declared: bool,
    /// The names at the end of its family, and the pair as a report gives it.
    found: Option<(Rc<Environment>, String)>,
    is_entered: bool,
}

/// What came of looking for an item in the families.
pub enum Inside {
    Entered,
    /// A family has it, but not for the pair.
    OtherPairs,
    Absent,
}

impl Session {
    /// To be called before the file is checked.
    pub(crate) fn seek_in_families(&mut self, name: &str, pair: Option<Pair>) {
        self.sought = Some(Sought { name: name.into(), pair, is_declared: false, found: None, is_entered: false });
    }

    /// `inner` has the names at the end of a family, for this pair, and `outer` those before the family.
    pub(super) fn note_family(&mut self, [outer, inner]: [&Environment; 2], pair: &Pair, case: &str) {
        let Some(sought) = self.sought.as_mut().filter(|sought| sought.found.is_none()) else { return };
        let Some(name) = self.tables.names.find(&sought.name) else { return };
        if inner.get(Space::Process, name).is_none() || outer.get(Space::Process, name).is_some() {
            return;
        }
        sought.is_declared = true;
        if sought.pair.as_ref().is_none_or(|wanted| wanted == pair) {
            sought.found = Some((Rc::new(inner.clone()), case.into()));
        }
    }

    /// From here on, names are looked up in the family that has the sought item.
    pub(crate) fn enter_family(&mut self) -> Inside {
        let Some(sought) = &mut self.sought else { return Inside::Absent };
        let Some((environment, _)) = &sought.found else {
            return if sought.is_declared { Inside::OtherPairs } else { Inside::Absent };
        };
        self.environment = environment.clone();
        sought.is_entered = true;
        Inside::Entered
    }

    /// `(γ, δ) = (!, ?!)`, after [`Session::enter_family`].
    pub(crate) fn entered_case(&self) -> Option<&str> {
        let sought = self.sought.as_ref().filter(|sought| sought.is_entered)?;
        sought.found.as_ref().map(|(_, case)| case.as_str())
    }
}
