//! A proof checker for the systems of E. Beffara, *Functions as proofs as processes* (2007): linear logic with arities,
//! which types a π-calculus with fusions, and second-order λμ.
//!
//! ```
//! let text = "atom X : 1; theorem link : x = y ⊢ x : X^, y : X proof ax x y qed";
//! let verdicts = pieq::check("link.lla".as_ref(), text);
//! assert_eq!((verdicts[0].item.as_str(), verdicts[0].status), ("link", pieq::Status::Ok));
//! ```

mod apps;
mod assist;
mod calculus;
mod certificate;
mod engines;
mod export;
mod kernel;
mod language;
mod memory;
#[cfg(test)]
mod testing;

pub use apps::cli::main;
use language::elaborate;
pub use language::report::Status;
pub use language::source::Position;

/// The result of one item, as in `pieq check --format json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The file that was checked, or one that it imports.
    pub file: String,
    /// Where the item starts.
    pub line: usize,
    /// Its name, or else its keyword.
    pub item: String,
    pub status: Status,
    /// Why it is not `ok`.
    pub problem: Option<Problem>,
}

/// The gravest fault of an item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    pub code: &'static str,
    pub at: Position,
    pub message: String,
}

/// Checks a text as if it were the file at `path`, with the default budgets. Imports are read relative to that path.
pub fn check(path: &std::path::Path, text: &str) -> Vec<Verdict> {
    memory::with_first_stack(|| {
        let source = language::source::Source::new(path.display().to_string(), text);
        let mut verdicts = Vec::new();
        elaborate::Checker::new(elaborate::Options::default()).check_source(source, path, &mut |outcome| {
            let status = outcome.status();
            let source = &outcome.source;
            let fault = outcome.faults.first().filter(|_| status != Status::Ok);
            let problem = fault.map(|fault| Problem {
                code: fault.code.text(),
                at: source.position(fault.span.start),
                message: fault.message.clone(),
            });
            verdicts.extend(outcome.counts().then(|| Verdict {
                file: source.name.clone(),
                line: outcome.line(),
                item: outcome.item.clone(),
                status,
                problem,
            }));
            true
        });
        verdicts
    })
}
