//! The words for what the engine `run` finds, also in an instance of an equation.
//!
//! Each function takes a finding, the store that its objects are in, and a [`Lettering`].

mod account;
mod halt;
mod instance;
mod processes;
mod steps;
mod terms;

pub use account::Account;
pub use halt::explain_halt;
pub use instance::describe_counterexample;
pub use processes::{describe_bisimilarity, describe_must, describe_reachability, describe_termination};
pub use steps::{describe_label, describe_machine, describe_meeting, describe_model, describe_prediction};
pub use steps::{machine_rule_name, marks};
pub use terms::{describe_evaluated, describe_no_result, describe_parting, describe_simulation};

use crate::calculus::print::{Charset, Printer};
use crate::calculus::{Names, Symbol};
use crate::kernel::{Process, Store, Term};

/// How processes and terms are written in an answer.
#[derive(Clone, Copy)]
pub struct Lettering<'a> {
    pub names: &'a Names,
    pub charset: Charset,
}

impl<'a> Lettering<'a> {
    /// A printer that cuts long results.
    pub fn printer(self, store: &'a Store) -> Printer<'a> {
        Printer::new(store, self.names).in_charset(self.charset).readable()
    }

    /// By a printer of its own, so that its bound names keep their spelling.
    fn process(self, store: &Store, process: Process) -> String {
        self.printer(store).process(process)
    }

    /// By a printer of its own, so that its bound variables keep their spelling.
    fn term(self, store: &Store, term: Term) -> String {
        self.printer(store).term(term)
    }

    pub fn symbol(self, unicode: &'static str, ascii: &'static str) -> &'static str {
        self.charset.spell(Symbol::new(unicode, ascii))
    }
}
