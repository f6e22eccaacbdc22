//! An instance in which an equation fails.

use super::Lettering;
use super::account::Account;
use super::processes::describe_bisimilarity;
use crate::calculus::expression::free_channels;
use crate::engines::calculate::Counterexample;
use crate::engines::run::Settled;
use crate::kernel::Store;

pub fn describe_counterexample(found: &Counterexample, store: &Store, lettering: Lettering) -> Account {
    // The printer of a play starts so too, and so both spell the foreign names alike.
    let mut printer = lettering.printer(store);
    for side in found.sides {
        printer.reserve(free_channels(store, side));
    }
    let failure = match &found.play {
        Some(Settled { store, finding }) => describe_bisimilarity(finding, store, lettering),
        None => Account::new("the processes are not congruent")
            .fact("left", printer.process(found.sides[0]))
            .fact("right", printer.process(found.sides[1])),
    };
    if found.instance.is_empty() {
        return failure;
    }
    let account = Account::new(format!("in one instance, {}", failure.reason));
    let account = account.listing(&found.instance, |_, &(unknown, subject)| {
        ("with".into(), format!("{} = {}", lettering.printer(store).declaration(unknown), printer.subject(subject)))
    });
    account.and(failure)
}
