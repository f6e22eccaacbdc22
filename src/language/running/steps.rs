//! The steps of processes and machines, and the states of machines.

use super::Lettering;
use crate::calculus::print::{Charset, Printer};
use crate::calculus::{Names, Symbol};
use crate::engines::run::{InFocus, MachineRule, MachineState, Marks, Meeting, ModelRule, ModelState, Prediction};
use crate::engines::run::{Strategy, TransitionLabel};
use crate::kernel::Store;
use crate::language::report::counted;

/// Such as `call of the server on x`. Use the printer that has printed the state, which names the channel.
pub fn describe_meeting(meeting: Meeting, printer: &mut Printer) -> String {
    let kind = if meeting.has_choice {
        "choice"
    } else if meeting.has_server {
        "call of the server"
    } else {
        "communication"
    };
    format!("{kind} on {}", printer.name(meeting.channel))
}

/// `'u(x y)`, `[u = v]` or `τ`
pub fn describe_label(label: &TransitionLabel, printer: &mut Printer, lettering: Lettering) -> String {
    match label {
        TransitionLabel::Action { output, subject, objects } => {
            let subject = printer.before_bracket(*subject);
            let objects: Vec<_> = objects.iter().map(|&name| printer.name(name)).collect();
            format!("{}{subject}({})", if *output { "'" } else { "" }, objects.join(" "))
        }
        TransitionLabel::Conditional(u, v) => format!("[{} = {}]", printer.name(*u), printer.name(*v)),
        TransitionLabel::Tau => lettering.symbol("τ", "tau").into(),
    }
}

pub fn machine_rule_name(rule: MachineRule) -> &'static str {
    match rule {
        MachineRule::Push => "push",
        MachineRule::Mu => "mu",
        MachineRule::Fetch => "fetch",
        MachineRule::Return => "return",
        MachineRule::Beta => "beta",
        MachineRule::Let => "let",
        MachineRule::Case => "case",
    }
}

pub fn model_rule_name(rule: ModelRule) -> &'static str {
    match rule {
        ModelRule::Machine(rule) => machine_rule_name(rule),
        ModelRule::Head => "head",
    }
}

/// Such as `beta, 1 reduction`.
pub fn describe_prediction(predicted: Prediction) -> String {
    let rule = model_rule_name(predicted.rule);
    match predicted.reductions {
        0 => format!("{rule}, no reduction"),
        some => format!("{rule}, {}", counted(some, "reduction")),
    }
}

/// Adds names that are spelt `♯` and `□`, so that the state of a machine can be printed as terms.
pub fn marks(names: &mut Names, charset: Charset) -> Marks {
    let sharp = names.intern(charset.spell(Symbol::new("♯", "#")));
    let hole = names.intern(charset.spell(Symbol::new("□", "[]")));
    Marks { sharp, hole }
}

pub fn describe_model(state: &ModelState, store: &Store, lettering: Lettering) -> String {
    match state {
        ModelState::Machine(state) => describe_machine(state, store, lettering),
        ModelState::Term(term) => lettering.term(store, *term),
    }
}

/// `M * K` by name and `K * M` by value. The layers of `K` are terms with a hole, innermost next to `M`.
pub fn describe_machine(state: &MachineState, store: &Store, lettering: Lettering) -> String {
    let show = |term| lettering.term(store, term);
    let focus = match state.focus {
        InFocus::Term(term) => show(term),
        InFocus::Call { function, argument } => {
            format!("({}) {} ({})", show(function), lettering.symbol("·", "."), show(argument))
        }
    };
    let mut stack: Vec<_> = state.layers.iter().map(|&layer| format!("[{}]", show(layer))).collect();
    stack.push(match state.end {
        Some(end) => lettering.printer(store).name(end),
        None => "…".into(),
    });
    match state.strategy {
        Strategy::ByName => format!("{focus} * {}", stack.join(" ")),
        Strategy::ByValue | Strategy::Parallel => {
            stack.reverse();
            format!("{} * {focus}", stack.join(" "))
        }
    }
}
