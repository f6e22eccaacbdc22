//! `pieq modal`

use super::argument::{self, session_in};
use super::{Console, Exit, Failure};
use crate::kernel::Logic;
use crate::language::elaborate::{Method, Options};
use crate::language::pair_table::pair_table;
use crate::language::report::Located;
use crate::language::source::Span;

/// Say whether and why a pair is valid, and give its strategy and its translation table
#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 if the pair is valid for some logic, 1 if for none.\n\nExample:\n  pieq modal '(!, ?!)'\n  pieq modal milner"
)]
pub struct Args {
    /// A pair such as '(!, ?!)', or lkt, lkq, milner, linear_lkq or eager
    pair: String,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let mut session = session_in(None, Options::default(), console)?;
    let Method::Modal { pair, delayed: false } = argument::method(&mut session, console, &args.pair)? else {
        return Err(Failure::Usage("`pieq modal` takes a pair, such as '(!, ?!)'".into()));
    };
    let (tables, _) = session.workbench();
    let rows = pair_table(&mut tables.store, &mut tables.names, &pair).located(Span::default());
    let rows = rows.map_err(|fault| Failure::Usage(fault.headline()))?;
    console.print(console.style.table(&rows))?;
    pair.validity(Logic::Intuitionistic).map_err(|_| Failure::NotOk)
}
