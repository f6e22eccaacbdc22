//! A rule of λμ that is accepted holds of its instances, and so do their translations.
//!
//! A random derivation is written as a rule. An instance puts `f x y` for an unknown term on `x` and `y`, where `f` is a
//! variable of the context, and `infer` types the whole term without the rule.

use super::{assert_kept, verdicts};
use crate::testing::{Answers, Generator, for_seeds};
use itertools::Itertools;

/// A variable is a number, so that each instance can spell it in its own way.
type Variable = (usize, String);

enum Sketch {
    Var(usize),
    Abs(usize, Box<Sketch>),
    /// With the type of the argument.
    App(Box<[Sketch; 2]>, String),
    /// The variable that it binds, and the one that it names.
    Mu(usize, usize, Box<Sketch>),
    /// By its number, from 0.
    Premise(usize),
}

struct Premise {
    variables: Vec<Variable>,
    ty: String,
}

struct Sketcher<'g> {
    generator: &'g mut Generator,
    hypotheses: Vec<Variable>,
    continuations: Vec<Variable>,
    variables: usize,
    premises: Vec<Premise>,
}

/// The two sides of the first arrow. No type here has an arrow to the left of another.
fn arrow(ty: &str) -> Option<(&str, &str)> {
    ty.split_once(" → ")
}

impl Sketcher<'_> {
    fn variable(&mut self, ty: &str) -> Variable {
        self.variables += 1;
        (self.variables - 1, ty.into())
    }

    fn term(&mut self, ty: &str, depth: u32) -> Sketch {
        let known = self.hypotheses.iter().find(|(_, own)| own == ty).map(|&(variable, _)| variable);
        match (self.generator.rng.u32(..5), arrow(ty), known) {
            (0, _, Some(variable)) => Sketch::Var(variable),
            _ if depth == 0 => {
                let variables = self.hypotheses.iter().filter(|_| !self.generator.one_in(3)).cloned().collect();
                self.premises.push(Premise { variables, ty: ty.into() });
                Sketch::Premise(self.premises.len() - 1)
            }
            (..=2, Some((from, to)), _) => {
                let bound = self.variable(from);
                self.hypotheses.push(bound.clone());
                let body = self.term(to, depth - 1);
                self.hypotheses.pop();
                Sketch::Abs(bound.0, Box::new(body))
            }
            (3, ..) => {
                let bound = self.variable(ty);
                self.continuations.push(bound.clone());
                let (target, ty) = self.generator.rng.choice(&self.continuations).unwrap().clone();
                let body = self.term(&ty, depth - 1);
                self.continuations.pop();
                Sketch::Mu(bound.0, target, Box::new(body))
            }
            _ => {
                let from = self.generator.pick(&["A", "B"]);
                let parts = [self.term(&format!("{from} → {ty}"), depth - 1), self.term(from, depth / 2)];
                Sketch::App(Box::new(parts), from.into())
            }
        }
    }
}

impl Sketch {
    fn text(&self, spell: &dyn Fn(usize) -> usize, premise: &dyn Fn(usize) -> String) -> String {
        match self {
            &Sketch::Var(x) => format!("x{}", spell(x)),
            Sketch::Abs(x, body) => format!("(λx{}. {})", spell(*x), body.text(spell, premise)),
            Sketch::App(parts, _) => format!("({})", parts.iter().map(|part| part.text(spell, premise)).join(" ")),
            Sketch::Mu(a, b, body) => format!("(μa{}[a{}] {})", spell(*a), spell(*b), body.text(spell, premise)),
            &Sketch::Premise(number) => premise(number),
        }
    }

    fn steps(&self) -> String {
        match self {
            Sketch::Var(_) => "var".into(),
            Sketch::Abs(_, body) => format!("abs; {}", body.steps()),
            Sketch::App(parts, ty) => format!("app {ty} {{ {} }} {{ {} }}", parts[0].steps(), parts[1].steps()),
            Sketch::Mu(.., body) => format!("mu; {}", body.steps()),
            Sketch::Premise(number) => format!("premise {}", number + 1),
        }
    }
}

fn rule(sketch: &Sketch, premises: &[Premise], ty: &str) -> String {
    let mut text = String::from("context Γ, Δ; type A, B;\nrule r :\n");
    for (number, Premise { variables, ty }) in premises.iter().enumerate() {
        let own = variables.iter().map(|(x, ty)| format!(", x{x} : {ty}")).join("");
        text += &format!("  from Γ{own} ⊢ M{number} : {ty} | Δ\n");
    }
    let term = sketch.text(&|variable| variable, &|number| format!("M{number}"));
    text + &format!("  to Γ ⊢ {term} : {ty} | Δ\nproof {} qed\ntranslate r by (!, ?!) as step;\n", sketch.steps())
}

/// `plain` and `used`. The function for a premise has the variable `first_function` and its number.
fn typings(sketch: &Sketch, premises: &[Premise], ty: &str, first_function: usize, spelling: &[usize]) -> String {
    let spell = |variable: usize| spelling[variable];
    let instance = |ty: &str| ty.replace('A', "TheA").replace('B', "TheB");
    let mut context = Vec::new();
    for (number, Premise { variables, ty }) in premises.iter().enumerate() {
        let types = variables.iter().map(|(_, ty)| ty).chain([ty]).join(" → ");
        context.push(format!("x{} : {}", spell(first_function + number), instance(&types)));
    }
    let call = |number: usize| {
        let variables = [first_function + number].into_iter().chain(premises[number].variables.iter().map(|own| own.0));
        format!("({})", variables.map(|variable| format!("x{}", spell(variable))).join(" "))
    };
    let judgement = format!("{} ⊢ {} : {}", context.join(", "), sketch.text(&spell, &call), instance(ty));
    let shown =
        premises.iter().flat_map(|premise| premise.variables.iter().map(|own| &own.1[..]).chain([&premise.ty[..]]));
    let shown = shown.chain([ty]).join("");
    let given = ["A", "B"].iter().filter(|own| shown.contains(**own)).map(|own| format!("{own} = The{own}")).join(", ");
    format!(
        "type TheA = B → A; type TheB = A;
typing plain : {judgement} proof infer qed
typing used : {judgement} proof use r with {given}{} qed\n",
        " { infer }".repeat(premises.len())
    )
}

#[test]
fn a_use_of_a_rule_types_only_what_has_a_plain_derivation() {
    let mut captured_uses = Answers::default();
    for_seeds(100, |generator| {
        let ty = generator.pick(&["A", "A → B", "A → A → B"]);
        let depth = generator.rng.u32(1..5);
        let (hypotheses, continuations, premises) = Default::default();
        let mut sketcher = Sketcher { generator, hypotheses, continuations, variables: 0, premises };
        let sketch = sketcher.term(ty, depth);
        let Sketcher { premises, variables, .. } = sketcher;
        let rule = rule(&sketch, &premises, ty);

        // The names of the instance are those of the rule, shuffled.
        let mut spelling = Vec::from_iter(0..variables + premises.len());
        generator.rng.shuffle(&mut spelling);
        let typed = typings(&sketch, &premises, ty, variables, &spelling);
        let text = format!("{rule}{typed}translate used by (!?, ?) as image;");
        generator.fixture.assert_checks(&text);
        assert_kept(&mut generator.fixture, &text, &["r", "step", "used"]);

        // A binder takes the name of another variable, and may capture it.
        if variables > 0 {
            spelling[generator.rng.usize(..variables)] = generator.pick(&spelling);
            let text = rule + &typings(&sketch, &premises, ty, variables, &spelling);
            let [plain, used] = verdicts(&mut generator.fixture, &text, ["plain", "used"]);
            assert!(plain || !used, "{text}");
            captured_uses.note(used);
        }
    });
    assert!(captured_uses.rarer() >= 5, "{captured_uses:?}");
}
