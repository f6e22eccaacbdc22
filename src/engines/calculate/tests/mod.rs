mod instances;
mod reasons;
mod sites;

use crate::testing::Generator;

/// With so few, binders often hide one another, and a renaming often makes two names one.
const NAMES: [&str; 4] = ["x", "y", "z", "w"];
/// In a text, this ends the channels of an unknown. An instance puts its foreign name there.
const FOREIGN: &str = "§";
const UNKNOWNS: &str = "process p(x), q(x y), r();";

/// What the leaves of a random process are.
#[derive(Clone, Copy, PartialEq)]
enum Leaves {
    Concrete,
    WithUnknowns,
}

/// The text of a random process, in brackets.
fn process(g: &mut Generator, names: &[&str], leaves: Leaves, depth: u32) -> String {
    let [x, y] = [g.pick(names), g.pick(names)];
    let text = match g.rng.u32(..if depth == 0 { 6 } else { 16 }) {
        0..2 if leaves == Leaves::WithUnknowns => format!("p({x}{FOREIGN})"),
        2 if leaves == Leaves::WithUnknowns => format!("q({x} {y}{FOREIGN})"),
        3 if leaves == Leaves::WithUnknowns => format!("r({FOREIGN})"),
        0..3 => format!("{x}().1"),
        3 => "1".into(),
        4 => format!("{x} = {y}"),
        5 => format!("'{x}<{y}>"),
        6..9 => format!("{} | {}", process(g, names, leaves, depth - 1), process(g, names, leaves, depth - 1)),
        _ => {
            let inner = process(g, names, leaves, depth - 1);
            around(g, names, &inner)
        }
    };
    format!("({text})")
}

/// A process under a hiding, a prefix or a summand.
fn around(g: &mut Generator, names: &[&str], inner: &str) -> String {
    let [x, y] = [g.pick(names), g.pick(names)];
    match g.rng.u32(..8) {
        0..3 => format!("(new {x}) {inner}"),
        3 => format!("{x}({y}).{inner}"),
        4 => format!("'{x}({y}).{inner}"),
        5 => format!("'{x}().{inner}"),
        6 => format!("!{x}({y}).{inner}"),
        _ => format!("{x}().{inner} + '{y}().1"),
    }
}

/// The text of a random surrounding, with `□` for its hole.
fn surrounding(g: &mut Generator, leaves: Leaves) -> String {
    let mut text = String::from("(□)");
    for _ in 0..g.rng.u32(..4) {
        let beside = process(g, &NAMES, leaves, 1);
        text = if g.rng.bool() { format!("({beside} | {text})") } else { format!("({})", around(g, &NAMES, &text)) };
    }
    text
}

/// `[a/x, b/y, …]`, for random names.
fn renaming(g: &mut Generator) -> String {
    format!("[{}]", NAMES.map(|name| format!("{}/{name}", g.pick(&NAMES))).join(", "))
}
