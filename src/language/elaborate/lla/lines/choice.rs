//! The choice among the readings of a line.

use super::LineChecker;
use super::candidates::Candidate;
use crate::language::elaborate::lla::inference::Reading;
use crate::language::elaborate::lla::proof::Conclusion;
use crate::language::report::{Code, Fault};

/// What trying one more reading of a line costs of the budget of a search, beside the size of its process.
const READING_STEPS: u64 = 500;

impl LineChecker<'_, '_> {
    /// Tries the readings in written order, until one gives the line with its process.
    pub(super) fn first_reading(&mut self) -> Result<Conclusion, Fault> {
        let mut failure: Option<Fault> = None;
        let mut wrong_in_process = Vec::new();
        for candidate in self.candidates()? {
            let fault = match self.inference.read(self.elaborator.store, candidate.principal, &candidate.wants) {
                Err(misfit) => self.explain_misfit(&candidate.wants, misfit),
                Ok(reading) => {
                    let fault = match self.follow(&candidate, &reading) {
                        Ok(conclusion) => return Ok(conclusion),
                        Err(fault) => fault,
                    };
                    if matches!(fault.code, Code::LlaProcess | Code::LlaMeet) {
                        wrong_in_process.push((candidate, reading));
                    }
                    fault
                }
            };
            // Any other code means that the entries did line up, so it says more.
            let says_more = |first: &Fault| first.code == Code::LlaPremise && fault.code != Code::LlaPremise;
            if failure.as_ref().is_none_or(says_more) {
                failure = Some(fault);
            }
        }
        if let Some(conclusion) = self.traded_reading(&wrong_in_process)? {
            return Ok(conclusion);
        }
        let nothing_made =
            || self.does_not_follow(format!("this line has nothing that `{}` could have made", self.rule));
        Err(failure.unwrap_or_else(nothing_made))
    }

    /// Where lines are matched by their formulas, equal ones may trade places. This tries every such trade on the
    /// readings that gave the right sequent and the wrong process.
    fn traded_reading(&mut self, misread: &[(Candidate, Reading)]) -> Result<Option<Conclusion>, Fault> {
        let processes = self.cited.iter().filter_map(|line| line.conclusion.process());
        let size: u64 = processes.map(|process| u64::from(self.elaborator.store.process_extent(process).size)).sum();
        let mut readings_left = self.elaborator.options.search.steps() / (READING_STEPS + 10 * size);
        for (candidate, first) in misread {
            for reading in self.inference.variants(first) {
                if readings_left == 0 {
                    let cure = "name the channels on the lines that it cites, so that it has one reading";
                    return Err(self.elaborator.gave_up(
                        self.span,
                        "that a reading of this line has its process",
                        cure,
                    ));
                }
                readings_left -= 1;
                if let Some(reading) = reading
                    && let Ok(conclusion) = self.follow(candidate, &reading)
                {
                    return Ok(Some(conclusion));
                }
            }
        }
        Ok(None)
    }
}
