//! The flags that set budgets, which several commands share.

use crate::engines::{run, search};

#[derive(Clone, clap::Args)]
pub struct SearchFlags {
    /// The most steps of one search for a proof or a subtyping [default: 5000000, or no bound where `auto` decides]
    #[arg(long, value_name = "N")]
    search_steps: Option<u64>,
}

impl SearchFlags {
    pub fn budget(&self) -> search::Budget {
        search::Budget { search_steps: self.search_steps }
    }
}

#[derive(Clone, clap::Args)]
pub struct RunFlags {
    /// The most steps in one run of a process or a machine
    #[arg(long, value_name = "N", default_value_t = run::Budget::default().steps)]
    run_steps: u64,
    /// The most states in one search or comparison of processes; a large state counts as several
    #[arg(long, value_name = "N", default_value_t = run::Budget::default().states)]
    run_states: u64,
    /// The most megabytes that a running process or machine may hold
    #[arg(long, value_name = "MB", default_value_t = run::Budget::default().megabytes)]
    run_memory: usize,
}

impl RunFlags {
    pub fn budget(&self) -> run::Budget {
        run::Budget { steps: self.run_steps, states: self.run_states, megabytes: self.run_memory }
    }
}
