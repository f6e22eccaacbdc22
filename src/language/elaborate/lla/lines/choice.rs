//! The choice among the readings of a line.

use super::Attempt;
use super::open::Derived;
use crate::language::elaborate::Checker;
use crate::language::elaborate::lla::reading::{Reading, Want};
use crate::language::report::{Code, Fault};

/// What trying one more reading of a line costs of the budget of a search, beside the size of its process.
const READING_STEPS: u64 = 500;

impl Checker {
    /// Tries the readings in written order, until one gives the line with its process.
    pub(super) fn first_reading(&mut self, attempt: &Attempt) -> Result<Derived, Fault> {
        let mut failure: Option<Fault> = None;
        let mut misread = Vec::new();
        for (principal, wants) in self.candidates(attempt)? {
            let derived = match attempt.inference.read(&self.store, principal, &wants) {
                Ok(reading) => self.follow_to_process(attempt, principal, &wants, &reading).inspect_err(|fault| {
                    if matches!(fault.code, Code::LlaProcess | Code::LlaMeet) {
                        misread.push((principal, wants, reading));
                    }
                }),
                Err(misfit) => Err(self.misfit(attempt, &wants, misfit)),
            };
            let Err(fault) = derived else { return derived };
            // Any other code means that the entries did line up, so it says more.
            let says_more = |first: &Fault| first.code == Code::LlaPremise && fault.code != Code::LlaPremise;
            if failure.as_ref().is_none_or(says_more) {
                failure = Some(fault);
            }
        }
        if let Some(derived) = self.other_reading(attempt, &misread)? {
            return Ok(derived);
        }
        Err(failure.unwrap_or_else(|| {
            self.does_not_follow(attempt, format!("this line has nothing that `{}` could have made", attempt.rule))
        }))
    }

    fn follow_to_process(
        &mut self,
        attempt: &Attempt,
        principal: Option<usize>,
        wants: &[Want],
        reading: &Reading,
    ) -> Result<Derived, Fault> {
        let derived = self.follow(attempt, principal, wants, reading)?;
        self.impose_on_line(derived, attempt.inference.line.process)
    }

    /// Where lines are matched by their formulas, equal ones may trade places. This tries every such trade on the
    /// readings that gave the right sequent and the wrong process.
    fn other_reading(
        &mut self,
        attempt: &Attempt,
        misread: &[(Option<usize>, Vec<Want>, Reading)],
    ) -> Result<Option<Derived>, Fault> {
        let processes = attempt.premises.iter().filter_map(|premise| premise.derived.process);
        let size: u64 = processes.map(|process| u64::from(self.store.process_extent(process).size)).sum();
        let mut readings_left = self.options.search.steps() / (READING_STEPS + 10 * size);
        for (principal, wants, first) in misread {
            for reading in attempt.inference.variants(first) {
                if readings_left == 0 {
                    let cure = "name the channels on the lines that it cites, so that it has one reading";
                    return Err(self.gave_up(attempt.span, "that a reading of this line has its process", cure));
                }
                readings_left -= 1;
                let Some(reading) = reading else { continue };
                if let Ok(derived) = self.follow_to_process(attempt, *principal, wants, &reading) {
                    return Ok(Some(derived));
                }
            }
        }
        Ok(None)
    }
}
