//! Random goals for the searches. Formulas that are drawn apart hardly ever follow from each other, so each of these
//! makes its second formula from its first.
//!
//! They differ in what is known of the answer. Nothing is known of `sequent`, which tests refutations as much as
//! proofs. `entailment` is nearly always provable, and is text, so that it also has the `⊸` that only the language has.
//! `inclusions` are true, since the kernel derives them.

use super::Generator;
use super::formulas::{FormulaFamily, MODALITIES};
use crate::calculus::expression::bind;
use crate::kernel::{Binder, Connective, Formula, Inclusion, Shape, Side, SubRule};

/// Declares the atoms of [`Generator::entailment`].
pub const ENTAILMENT_ATOMS: &str = "atom X, Y : 1; atom P : 2; atom O : 0;";

impl Generator {
    /// The formula with some parts swapped or changed, so that it often follows from it, and often just fails to.
    pub fn disturbed(&mut self, family: &FormulaFamily, formula: Formula) -> Formula {
        let modality = self.pick(family.modalities);
        let roll = self.rng.u32(..8);
        if roll == 0 {
            return self.store().modal(&[modality], formula).unwrap();
        }
        let shape = self.store().shape(formula);
        let mut part = |part| self.disturbed(family, part);
        let shape = match shape {
            Shape::Modal(_, a) if roll == 1 => return part(a),
            Shape::Modal(own, a) => Shape::Modal(if roll == 2 { modality } else { own }, part(a)),
            Shape::Binary(connective, a, b) if roll < 5 => Shape::Binary(connective, part(b), part(a)),
            Shape::Binary(connective, a, b) => Shape::Binary(connective, part(a), part(b)),
            Shape::Atom { .. } | Shape::Bound { .. } | Shape::Binder(..) | Shape::Family { .. } | Shape::Context(_) => {
                shape
            }
        };
        self.store().formula(shape).unwrap()
    }

    /// The formulas of a sequent that is often provable, and often just fails to be.
    pub fn sequent(&mut self, family: &FormulaFamily) -> Vec<Formula> {
        let a = self.formula(family, 3);
        if self.rng.bool() {
            return vec![a.dual(), self.disturbed(family, a)];
        }
        let b = self.formula(family, 1);
        let both = self.store().binary(Connective::Tensor, a, b).unwrap();
        vec![a.dual(), b.dual(), self.disturbed(family, both)]
    }

    /// Two formulas as they are written, of which the second nearly always follows from the first.
    pub fn entailment(&mut self, depth: u32) -> [String; 2] {
        if depth == 0 {
            let literal = self.pick(&["X", "Y^", "P", "X", "O"]);
            return [literal.into(), literal.into()];
        }
        let [a, b] = self.entailment(depth - 1);
        let [c, d] = self.entailment(depth / 2);
        match self.rng.u32(..10) {
            0 | 1 => [format!("({a} * {c})"), format!("({d} * {b})")],
            2 => [format!("({b} -o {c})"), format!("({a} -o {d})")],
            3 => [format!("!{a}"), format!("(down {b} * !{b})")],
            4 => [a, format!("?{b}")],
            5 => [format!("(up {a} + up {c})"), format!("(up {d} + up {b})")],
            6 => [format!("(forall X:1. {a})"), format!("(forall X:1. {b})")],
            7 => [format!("(forall X:1. {a})"), b],
            8 => [format!("(!{a} /\\ !{c})"), format!("(?{a} \\/ !{d})")],
            _ => [format!("(nu S:1. !({a} * ?S))"), format!("down ({b} * ?(nu S:1. !({a} * ?S)))")],
        }
    }

    /// So many lines of `≤`, which the kernel derives by rules taken at random.
    pub fn inclusions(&mut self, count: usize) -> Vec<Inclusion> {
        let mut lines = Vec::new();
        while lines.len() < count {
            let rule = self.subtyping_rule(&lines);
            if let Ok(line) = self.store().inclusion(rule, &lines) {
                lines.push(line);
            }
        }
        lines
    }

    /// A rule that may or may not apply after these lines.
    fn subtyping_rule(&mut self, lines: &[Inclusion]) -> SubRule {
        let family = &FormulaFamily::OF_ARITY_ONE;
        let a = self.formula(family, 3);
        let b = self.formula(family, 1);
        let last = lines.len().saturating_sub(1) as u32;
        let i = self.rng.u32(..=last);
        let j = self.rng.u32(..=last);
        let (_, top) = lines.get(i as usize).map_or((a, a), |line| line.sides());
        let variable = self.atom(family);
        match self.rng.u32(..14) {
            0 => SubRule::Serve(b),
            1 => SubRule::Dual(i),
            2 => SubRule::Binary(self.pick(&[Connective::Par, Connective::Meet, Connective::Join]), i, j),
            3 => SubRule::Modal(self.pick(&MODALITIES), i),
            4 => SubRule::Project(Side::Right, top),
            5 => SubRule::Meet(i, j),
            6 => SubRule::Instance(top, b),
            7 => SubRule::Instance(bind(self.store(), Binder::Forall, variable, a).unwrap(), b),
            8 => SubRule::Generalise(i, bind(self.store(), Binder::Forall, variable, top).unwrap(), variable),
            9 => SubRule::Fold(a),
            10 => SubRule::Unfold(top),
            11 => SubRule::Unfold(a),
            _ => SubRule::Transitive(i, last),
        }
    }
}
