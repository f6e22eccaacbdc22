//! Verifies the proofs of a Metamath database with metamath-knife, of which only the library is published.
//!
//! Usage: `knife FILE THREADS`

use metamath_rs::StatementType;
use metamath_rs::database::{Database, DbOptions};
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [file, threads] = &arguments[..] else {
        eprintln!("usage: knife FILE THREADS");
        return ExitCode::FAILURE;
    };
    let jobs = threads.parse().unwrap_or(1);
    let mut database = Database::new(DbOptions { jobs, autosplit: jobs > 1, ..DbOptions::default() });
    database.parse(file.clone(), Vec::new());
    database.verify_pass();
    let proofs = database.statements().filter(|statement| statement.statement_type() == StatementType::Provable);
    println!("{} proved, {} faults", proofs.count(), database.diag_notations().len());
    // pieq does not free its tables at the end either.
    std::mem::forget(database);
    ExitCode::SUCCESS
}
