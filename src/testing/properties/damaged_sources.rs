//! Valid files with a few tokens changed get reports, never a panic or a hang.

use super::files;
use crate::calculus::Names;
use crate::engines::run;
use crate::language::report::{Code, Status, Style};
use crate::language::syntax::Tokens;
use crate::testing::{Generator, for_seeds};

const ODD: [&str; 12] =
    ["0", "4294967295", "99999999999999999999", "\"", "--", "\0", "\u{301}", "𝕏", "(", "}", "_", "\r"];

/// Changes about one token in forty.
fn damage(generator: &mut Generator, text: &str) -> String {
    let mut lexer = Tokens::new(text);
    let mut names = Names::default();
    let tokens: Vec<_> = std::iter::from_fn(|| lexer.next(&mut names)).collect();
    let mut damaged = String::new();
    let mut end = 0;
    for (position, &(token, span)) in tokens.iter().enumerate() {
        damaged += &text[end..span.range().start];
        end = span.range().end;
        let own = &text[span.range()];
        // Most changes keep the item readable, so that they reach the elaborator. Imports stay, or little else would.
        let is_import =
            tokens[position.saturating_sub(3)..=position].iter().any(|(_, span)| &text[span.range()] == "import");
        if is_import || !generator.one_in(40) {
            damaged += own;
            continue;
        }
        let near = &tokens[position.saturating_sub(30)..tokens.len().min(position + 30)];
        let is_alike = |other| std::mem::discriminant(&other) == std::mem::discriminant(&token);
        let alike: Vec<_> = near.iter().filter(|&&(other, _)| is_alike(other)).map(|&(_, span)| span).collect();
        match generator.rng.u32(..12) {
            0 => {}
            1 => damaged += &format!("{own} {own}"),
            2 => damaged += generator.pick(&ODD),
            3 => {
                let (_, other) = generator.pick(near);
                damaged += &text[other.range()];
            }
            _ => damaged += &text[generator.pick(&alike).range()],
        }
    }
    if generator.one_in(8) {
        damaged = damaged.chars().take(generator.rng.usize(..=damaged.len())).collect();
    }
    damaged
}

#[test]
fn every_fault_is_explained_and_can_be_shown() {
    let sources = [files("proofs", "lla"), files("stdlib", "lla")].concat();
    let mut faults = 0;
    let mut in_turn = sources.iter().cycle();
    for_seeds(sources.len() as u64, |generator| {
        let options = generator.fixture.session.options_mut();
        options.search.search_steps = Some(20_000);
        options.run = run::Budget { steps: 2_000, states: 50, megabytes: 1 };
        options.steps = true;
        options.trace = generator.rng.bool();
        let (path, text) = in_turn.next().unwrap();
        for _ in 0..2 {
            let damaged = damage(generator, text);
            for outcome in generator.fixture.outcomes(path, &damaged) {
                let report = Style { colour: false }.outcome(&outcome, true);
                assert!(outcome.faults.iter().all(|fault| fault.code != Code::KernelRefused), "{report}");
                assert!(serde_json::from_str::<serde_json::Value>(&outcome.json()).is_ok(), "{report}");
                if outcome.status() != Status::Ok {
                    faults += 1;
                }
            }
        }
    });
    assert!(faults > sources.len(), "only {faults} faults");
}
