//! A rule of LLa that is accepted holds of its instances.
//!
//! A random derivation is written as a rule, and again as a plain theorem on an instance, with each context written
//! out. The names of the instance are those of the rule, shuffled. Every context of it has an entry `?∃Z. Z`, beside
//! which any sequent can be proved.

mod sketch;

use super::{assert_kept, verdicts};
use crate::testing::{Answers, Generator, for_seeds};
use itertools::Itertools;
use sketch::{By, CONTEXTS, Node, Own, Sketcher};

const ANYTHING: &str = "?∃Z:1. Z";

#[derive(Default)]
struct Lines {
    text: String,
    count: usize,
}

impl Lines {
    fn add(&mut self, sequent: &str, by: &str, cited: &[usize]) -> usize {
        self.count += 1;
        self.text += &format!("  {}. {sequent} by {by} {};\n", self.count, cited.iter().join(" "));
        self.count
    }

    fn body(&self) -> String {
        format!("derivation\n{}qed\n", self.text)
    }
}

fn entry(own: &Own, spell: &dyn Fn(usize) -> usize) -> String {
    format!("{} : {}", own.channels.iter().map(|&channel| format!("c{}", spell(channel))).join(" "), own.formula)
}

struct Rule {
    root: Node,
    /// What stands before each context: `?`, `↑` or nothing.
    kinds: [&'static str; 2],
    is_fresh: bool,
}

impl Rule {
    fn sequent(&self, node: &Node) -> String {
        let contexts = node.contexts.iter().map(|&at| format!("{}{}", self.kinds[at], CONTEXTS[at]));
        format!("⊢ {}", contexts.chain(node.own.iter().map(|own| entry(own, &|channel| channel))).join(", "))
    }

    fn line(&self, node: &Node, lines: &mut Lines) -> usize {
        let cited: Vec<_> = node.above.iter().map(|above| self.line(above, lines)).collect();
        let by = match node.by {
            By::Premise(number) => format!("premise {}", number + 1),
            By::Rule(rule) => rule.into(),
            By::WeakenContext(_) => "weaken".into(),
        };
        lines.add(&self.sequent(node), &by, &cited)
    }

    fn supposes_x(&self) -> bool {
        let mut entries = self.root.premises().into_iter().flat_map(|premise| &premise.own);
        entries.any(|own| own.formula.contains('X') && !own.formula.contains("∀X"))
    }

    fn text(&self) -> String {
        let premises =
            self.root.premises().into_iter().map(|premise| format!("from {}\n", self.sequent(premise))).join("");
        let fresh = if self.is_fresh { "with X fresh" } else { "" };
        let mut lines = Lines::default();
        self.line(&self.root, &mut lines);
        format!("rule r :\n{premises}to {} {fresh}\n{}", self.sequent(&self.root), lines.body())
    }
}

/// The entries of each context.
type Contents = [Vec<Own>; 2];

struct Instance<'r> {
    rule: &'r Rule,
    /// For `A`, for `B`, and for `F` on `@`.
    values: [&'static str; 3],
    /// For `X`.
    variable: &'static str,
    contents: Contents,
    /// The number in the spelling of each channel.
    spelling: Vec<usize>,
    /// The channels so far.
    channels: usize,
}

impl<'r> Instance<'r> {
    fn random(generator: &mut Generator, rule: &'r Rule, mut channels: usize) -> Instance<'r> {
        let contents = rule.kinds.map(|kind| {
            let others = ["?Y", "?Y", "?X", "↑Y", "↑A", "Y", "!B"];
            let allowed = &others[..[3, 5, 7][["?", "↑", ""].iter().position(|&own| own == kind).unwrap()]];
            channels += 2;
            let formulas = [ANYTHING, generator.pick(allowed)];
            Vec::from_iter(
                (1..).zip(formulas).map(|(back, text)| Own { channels: vec![channels - back], formula: text.into() }),
            )
        });
        let mut spelling = Vec::from_iter(0..channels);
        generator.rng.shuffle(&mut spelling);
        let mut value = || generator.pick(&["Y", "B", "A^", "?Y", "↓(A ⊗ B)", "∀X. !X", "X"]);
        let values = [value(), value(), generator.pick(&["!@", "↑(@ ⊗ A)", "∃X. ↓(@ ⊗ X)"])];
        // A variable that no premise has is renamed in every instance.
        let variable = if rule.supposes_x() { generator.pick(&["V", "X", "Y"]) } else { "V" };
        Instance { rule, values, variable, contents, spelling, channels }
    }

    /// Whether the rule's `X` stands for a variable that nothing else has.
    fn is_harmless(&self) -> bool {
        self.variable == "V"
    }

    /// Abbreviations put the values in, since they capture no variable. The `X` that a formula binds is `eigenvariable`.
    fn formula(&self, text: &str, eigenvariable: &str) -> String {
        text.replace('X', eigenvariable).replace('A', "TheA").replace('B', "TheB").replace('F', "TheF")
    }

    fn declarations(&self) -> String {
        let [a, b, f] = self.values;
        format!("formula TheA = {a}; formula TheB = {b}; formula TheF(P) = {};\n", f.replace('@', "P"))
    }

    fn entries(&self, node: &Node, contents: &Contents) -> Vec<Own> {
        let own = node.own.iter().map(|own| Own { formula: self.formula(&own.formula, self.variable), ..own.clone() });
        node.contexts.iter().flat_map(|&at| contents[at].clone()).chain(own).collect()
    }

    fn spell(&self, channel: usize) -> usize {
        self.spelling.get(channel).copied().unwrap_or(channel)
    }

    fn sequent(&self, entries: &[Own]) -> String {
        format!("⊢ {}", entries.iter().map(|own| entry(own, &|channel| self.spell(channel))).join(", "))
    }

    fn names(&self, channels: impl Iterator<Item = usize>) -> String {
        channels.map(|channel| format!("c{}", self.spell(channel))).join(" ")
    }

    fn call(&self, name: &str, entries: &[Own]) -> String {
        format!("{name}({})", self.names(entries.iter().flat_map(|own| own.channels.clone())))
    }

    /// A copy on channels that nothing else has.
    fn apart(&mut self, own: &Own) -> Own {
        self.channels += own.channels.len();
        Own { channels: (self.channels - own.channels.len()..self.channels).collect(), ..own.clone() }
    }

    /// Lines that send the duals of all the other entries on the first, which is `ANYTHING`.
    fn prove(&mut self, entries: &[Own], lines: &mut Lines) -> usize {
        let (first, rest) = entries.split_first().unwrap();
        let mut last: Option<(usize, Own)> = None;
        for (position, own) in rest.iter().enumerate() {
            let dual = Own { formula: format!("({})^", own.formula), ..self.apart(own) };
            let axiom = lines.add(&self.sequent(&[dual.clone(), own.clone()]), "ax", &[]);
            last = Some(match last {
                None => (axiom, dual),
                Some((line, all)) => {
                    let formula = format!("({}) ⊗ {}", all.formula, dual.formula);
                    let all = Own { channels: [all.channels, dual.channels].concat(), formula };
                    let sequent = self.sequent(&[&rest[..=position], std::slice::from_ref(&all)].concat());
                    (lines.add(&sequent, "tensor", &[line, axiom]), all)
                }
            });
        }
        let (mut line, all) = last.unwrap();
        let sent = self.apart(first);
        for (formula, rule) in [(format!("↑({})", all.formula), "up"), ("∃Z:1. Z".into(), "exists")] {
            line = lines.add(&self.sequent(&[rest, &[Own { formula, ..sent.clone() }]].concat()), rule, &[line]);
        }
        lines.add(&self.sequent(entries), "derelict", &[line])
    }

    /// The derivation of the rule, with nothing that only a rule has.
    fn plain(&mut self, node: &Node, contents: &Contents, lines: &mut Lines) -> usize {
        let entries = self.entries(node, contents);
        match (node.by, &node.above[..]) {
            (By::Premise(_), _) => self.prove(&entries, lines),
            (By::WeakenContext(at), above) => {
                let mut line = self.plain(&above[0], contents, lines);
                let mut reached = self.entries(&above[0], contents);
                for own in &contents[at] {
                    reached.push(own.clone());
                    line = lines.add(&self.sequent(&reached), "weaken", &[line]);
                }
                line
            }
            (By::Rule(rule), [left, right]) => self.branch(rule, node, [left, right], contents, lines),
            (By::Rule(rule), above) => {
                let cited = self.plain(&above[0], contents, lines);
                lines.add(&self.sequent(&entries), rule, &[cited])
            }
        }
    }

    /// Each premise has a copy of a context that both have, and the two are contracted.
    fn branch(&mut self, rule: &str, node: &Node, above: [&Node; 2], contents: &Contents, lines: &mut Lines) -> usize {
        let shared: Vec<_> = above[0].contexts.iter().filter(|at| above[1].contexts.contains(at)).collect();
        let mut copies = [contents.clone(), contents.clone()];
        for (copy, &&at) in (0..2).cartesian_product(&shared) {
            copies[copy][at] = contents[at].iter().map(|own| self.apart(own)).collect();
        }
        let cited = [0, 1].map(|side| self.plain(above[side], &copies[side], lines));
        let [mut reached, mut extra] = copies;
        let sequent = |instance: &Self, reached: &Contents, extra: &Contents| {
            let extra = shared.iter().flat_map(|&&at| extra[at].clone());
            instance.sequent(&Vec::from_iter(instance.entries(node, reached).into_iter().chain(extra)))
        };
        let mut line = lines.add(&sequent(self, &reached, &extra), rule, &cited);
        for &&at in &shared {
            while extra[at].pop().is_some() {
                reached[at][extra[at].len()] = contents[at][extra[at].len()].clone();
                line = lines.add(&sequent(self, &reached, &extra), "contract", &[line]);
            }
        }
        line
    }

    /// `plain`, and `on_lines` and `by_steps`, which use the rule and state the process of `plain` if they are to.
    fn theorems(&mut self, states_process: bool) -> String {
        let (root, contents) = (&self.rule.root, self.contents.clone());
        let entries = self.entries(root, &contents);
        let sequent = self.sequent(&entries);
        let mut lines = Lines::default();
        self.plain(root, &contents, &mut lines);
        let mut text = format!("theorem plain : {sequent}\n{}", lines.body());

        let stated = if states_process { format!("{} {sequent}", self.call("plain", &entries)) } else { sequent };
        let mut lines = Lines::default();
        let mut cited = Vec::new();
        let mut blocks = String::new();
        for (number, premise) in root.premises().into_iter().enumerate() {
            let entries = self.entries(premise, &contents);
            cited.push(self.prove(&entries, &mut lines));
            let mut own = Lines::default();
            self.prove(&entries, &mut own);
            text += &format!("theorem given{number} : {}\n{}", self.sequent(&entries), own.body());
            blocks += &format!(" {{ use {} }}", self.call(&format!("given{number}"), &entries));
        }
        lines.add(&stated, "use r", &cited);
        text += &format!("theorem on_lines : {stated}\n{}", lines.body());

        let nodes = [root].into_iter().chain(root.premises());
        let own = || nodes.clone().flat_map(|node| &node.own);
        let channels = self.names(own().flat_map(|own| own.channels.clone()).unique());
        let is_free =
            |letter| own().any(|own| own.formula.contains(letter)) && (letter != 'X' || self.rule.supposes_x());
        let given =
            [('A', "A = TheA"), ('B', "B = TheB"), ('F', "F(P) = TheF(P)"), ('X', &format!("X = {}", self.variable))];
        let given = given.iter().filter(|(letter, _)| is_free(*letter)).map(|(_, text)| text).join(", ");
        let with = if given.is_empty() { "" } else { "with" };
        text + &format!("theorem by_steps : {stated} proof use r({channels}) {with} {given}{blocks} qed\n")
    }
}

#[test]
fn a_rule_that_is_accepted_holds_of_its_instances_and_its_use_builds_their_process() {
    const DECLARATIONS: &str = "context Γ, Δ; atom A, B, X, Y, V : 1; atom F(X) : 1;\n";
    let mut rules = Answers::default();
    let mut clashing_uses = Answers::default();
    for_seeds(250, |generator| {
        let mut sketcher = Sketcher { generator, channels: 0, premises: 0 };
        let depth = sketcher.generator.rng.u32(1..5);
        let root = sketcher.node(depth);
        let channels = sketcher.channels;
        let kinds = [(); 2].map(|()| generator.pick(&["?", "?", "↑", ""]));
        let rule = Rule { root, kinds, is_fresh: generator.rng.bool() };
        let prelude = DECLARATIONS.to_string() + &rule.text();
        let [is_accepted] = verdicts(&mut generator.fixture, &prelude, ["r"]);
        rules.note(is_accepted);
        if !is_accepted {
            return;
        }

        let mut instance = Instance::random(generator, &rule, channels);
        let text = prelude.clone() + &instance.declarations() + &instance.theorems(false);
        let items = ["plain", "on_lines", "by_steps"];
        let [plain, on_lines, by_steps] = verdicts(&mut generator.fixture, &text, items);
        if !instance.is_harmless() {
            clashing_uses.note(by_steps);
            assert!(plain || !on_lines && !by_steps, "{text}");
            return;
        }
        // A line has no `with`, and does not always show what `F` is.
        assert!(plain && by_steps && (on_lines || rule.text().contains("F(")), "{text}");
        if !on_lines {
            return;
        }
        let text = prelude + &instance.declarations() + &instance.theorems(true);
        generator.fixture.assert_checks(&text);
        assert_kept(&mut generator.fixture, &text, &["r", "by_steps"]);
    });
    assert!(rules.rarer() >= 40, "{rules:?}");
    assert!(clashing_uses.rarer() >= 4, "{clashing_uses:?}");
}
