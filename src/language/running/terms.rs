//! The findings of the claims about terms: `evaluates` and `simulates`.

use super::Lettering;
use super::account::Account;
use super::steps::{describe_machine, marks, model_rule_name};
use crate::engines::run::{Agreement, Disagreement, Evaluated, NoResult, Parting, Prediction, Simulation};
use crate::kernel::Store;
use crate::language::report::counted;

pub fn describe_evaluated(finding: &Evaluated, store: &Store, lettering: Lettering) -> Account {
    let reads_back = |steps: u64, which: &str, result| {
        let reason = format!("the process stops after {}, and reads back as {which}", counted(steps, "step"));
        Account::new(reason).fact("result", lettering.term(store, result))
    };
    match *finding {
        Evaluated::AsClaimed { steps, result } => reads_back(steps, "this term", result),
        Evaluated::Otherwise { steps, result, claimed } => {
            reads_back(steps, "another term", result).fact("claimed", lettering.term(store, claimed))
        }
        Evaluated::NoResult(why) => describe_no_result(why, store, lettering),
    }
}

pub fn describe_no_result(why: NoResult, store: &Store, lettering: Lettering) -> Account {
    match why {
        NoResult::NoTranslation(end) => Account::new("the process stops in a state that is the translation of no term")
            .fact("stops at", lettering.process(store, end))
            .fact("cause", "a function, a pair or an injection was used as one of the others"),
        NoResult::NeverStops => Account::new("the process never stops: it comes back to a state that it has been in"),
    }
}

/// `store` is that of the claim.
pub fn describe_simulation(finding: Simulation, store: &Store, lettering: Lettering) -> Account {
    match finding {
        Simulation::OfMachine { store: mut scratch, machine, agreement } => {
            let mut names = lettering.names.clone();
            let state = machine.state(&mut scratch, marks(&mut names, lettering.charset));
            let lettering = Lettering { names: &names, ..lettering };
            describe_agreement(&agreement, describe_machine(&state, &scratch, lettering), &scratch, lettering)
        }
        Simulation::OfHeadLinear { term, agreement } => {
            describe_agreement(&agreement, lettering.term(store, term), store, lettering)
        }
        Simulation::OfResults { by_value, read_back, are_same } => {
            let not = if are_same { "" } else { "not " };
            Account::new(format!("the result of the process is {not}the one by value"))
                .fact("by value", lettering.term(store, by_value))
                .fact("process", lettering.term(store, read_back))
        }
        Simulation::NoResult(why) => describe_no_result(why, store, lettering),
    }
}

/// `model` is the last state of the model, written out.
fn describe_agreement(agreement: &Agreement, model: String, store: &Store, lettering: Lettering) -> Account {
    match agreement {
        Agreement::Throughout { steps, reductions } => {
            let steps = counted(steps, "step");
            let reductions = counted(reductions, "reduction");
            let reason = format!("the machine takes {steps}, and the process follows in {reductions}");
            Account::new(reason).fact("stops at", model)
        }
        Agreement::Parted(parting) => describe_parting(parting, model, store, lettering),
    }
}

/// `model` is the state of the model there, written out.
pub fn describe_parting(parting: &Parting, model: String, store: &Store, lettering: Lettering) -> Account {
    let place = |predicted: Prediction| format!("step {} ({})", parting.steps, model_rule_name(predicted.rule));
    let cut_short = |predicted: Prediction, done: usize, how: &str| {
        let reductions = counted(predicted.reductions, "reduction");
        format!("{} takes {reductions}, but after {done} the process {how}", place(predicted))
    };
    let reason = match parting.cause {
        Disagreement::GoesOn => {
            format!("the machine stops after {}, and the process goes on", counted(parting.steps, "step"))
        }
        Disagreement::Stops { predicted, done } => cut_short(predicted, done, "stops"),
        Disagreement::HasChoice { predicted, done } => cut_short(predicted, done, "has a choice"),
        Disagreement::IsNotTheImage { predicted, .. } => {
            format!("after {}, the process is not the translation of the machine's state", place(predicted))
        }
    };
    let account =
        Account::new(reason).fact("machine", model).fact("process", lettering.process(store, parting.process));
    let Disagreement::IsNotTheImage { only_in_image, only_in_process, .. } = parting.cause else { return account };
    account
        .fact("only in the translation", lettering.printer(store).subject(only_in_image))
        .fact("only in the process", lettering.printer(store).subject(only_in_process))
}
