//! The searches of all runs, held against a plain search that takes no shortcut.

mod bisimilarity;
mod claims;
mod examples;
mod plain;
mod shortcuts;

use crate::calculus::word;
use crate::engines::run::Budget;
use crate::kernel::Name;

/// The channel that `must` watches.
const WATCHED: Name = word::W;
const BUDGET: Budget = Budget { steps: 200, states: 150, megabytes: 1 };
/// With no step for the engine, every claim is left to the search.
const SEARCH_ONLY: Budget = Budget { steps: 0, ..BUDGET };
const UNLIMITED: Budget = Budget { states: u64::MAX, ..BUDGET };
