//! The replay of evidence for `A ≤ B`.

use super::{Atom, Binder, Checked, Connective, Formula, Modality, Refusal, Side, Store, require_arity};

/// `A ≤ B`, derived.
#[derive(Clone, Copy, Debug)]
pub struct Inclusion(Formula, Formula);

impl Inclusion {
    pub fn sides(self) -> (Formula, Formula) {
        (self.0, self.1)
    }
}

/// One line of evidence. A number is the position of an earlier line. The dual laws come from [`SubRule::Dual`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum SubRule {
    /// `A ≤ A`
    Reflexive(Formula),
    /// `A ≤ B` and `B ≤ C` give `A ≤ C`.
    Transitive(u32, u32),
    /// `A ≤ B` gives `B^⊥ ≤ A^⊥`.
    Dual(u32),
    /// `A ≤ B` and `C ≤ D` give `A • C ≤ B • D`.
    Binary(Connective, u32, u32),
    /// `A ≤ B` gives `†A ≤ †B`.
    Modal(Modality, u32),
    /// `!A ≤ ↓A`, from `A`.
    Serve(Formula),
    /// `A ∧ B ≤ A` or `A ∧ B ≤ B`, from `A ∧ B`.
    Project(Side, Formula),
    /// `A ≤ B` and `A ≤ C` give `A ≤ B ∧ C`.
    Meet(u32, u32),
    /// `∀X.A ≤ A[B/X]`, from `∀X.A` and `B`.
    Instance(Formula, Formula),
    /// `A ≤ B[Y/X]` gives `A ≤ ∀X.B`, where `Y` is free in neither.
    Generalise(u32, Formula, Atom),
    /// The unfolding of this fix point is below it.
    Fold(Formula),
    /// This fix point is below its unfolding.
    Unfold(Formula),
    /// `A[B/X] ≤ B` gives `μX.A ≤ B`.
    Induction(u32, Formula),
}

impl Store {
    /// Replays the evidence, and returns its last line.
    pub fn subtype(&mut self, evidence: &[SubRule]) -> Checked<Inclusion> {
        let mut lines = Vec::with_capacity(evidence.len());
        for &rule in evidence {
            let line = self.inclusion(rule, &lines)?;
            lines.push(line);
        }
        lines.pop().ok_or(Refusal::Premises)
    }

    /// The line that a rule adds to these.
    pub fn inclusion(&mut self, rule: SubRule, lines: &[Inclusion]) -> Checked<Inclusion> {
        let line = |position: u32| lines.get(position as usize).map(|line| line.sides()).ok_or(Refusal::Premises);
        let (below, above) = match rule {
            SubRule::Reflexive(a) => (a, a),
            SubRule::Transitive(i, j) => {
                let (a, b) = line(i)?;
                let (c, d) = line(j)?;
                self.require_same(b, c)?;
                (a, d)
            }
            SubRule::Dual(i) => {
                let (a, b) = line(i)?;
                (b.dual(), a.dual())
            }
            SubRule::Binary(connective, i, j) => {
                let (a, b) = line(i)?;
                let (c, d) = line(j)?;
                (self.binary(connective, a, c)?, self.binary(connective, b, d)?)
            }
            SubRule::Modal(modality, i) => {
                let (a, b) = line(i)?;
                (self.modal(&[modality], a)?, self.modal(&[modality], b)?)
            }
            SubRule::Serve(a) => (self.modal(&[Modality::Bang], a)?, self.modal(&[Modality::Down], a)?),
            SubRule::Project(side, meet) => (meet, side.of(self.operands(Connective::Meet, meet)?)),
            SubRule::Meet(i, j) => {
                let (a, b) = line(i)?;
                let (c, d) = line(j)?;
                self.require_same(a, c)?;
                (a, self.binary(Connective::Meet, b, d)?)
            }
            SubRule::Instance(general, witness) => (general, self.instantiate(Binder::Forall, general, witness)?),
            SubRule::Generalise(i, general, eigenvariable) => {
                let (a, b) = line(i)?;
                self.generalise(b, general, eigenvariable, [a])?;
                (a, general)
            }
            SubRule::Fold(fixed) => (self.unfold(fixed)?, fixed),
            SubRule::Unfold(fixed) => (fixed, self.unfold(fixed)?),
            SubRule::Induction(i, least) => {
                let (a, b) = line(i)?;
                let step = self.instantiate(Binder::Mu, least, b)?;
                self.require_same(a, step)?;
                (least, b)
            }
        };
        self.require_closed(below)?;
        require_arity(self.arity(below), self.arity(above))?;
        Ok(Inclusion(below, above))
    }
}
