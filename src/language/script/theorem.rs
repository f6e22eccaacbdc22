//! A derivation that `auto` found, as a theorem that stands alone.

use super::lines::needs_lines;
use super::{ByteCount, Writer};
use crate::calculus::Derivation;
use crate::kernel::{Checked, Entry, Process, Rule};

impl Writer<'_> {
    /// A whole theorem, after the declarations of the eigenvariables that it leaves free.
    pub fn theorem(
        &mut self,
        name: &str,
        process: Option<Process>,
        goal: &[Entry],
        derivation: &Derivation<Rule>,
    ) -> Checked<String> {
        let by_lines = needs_lines(goal, derivation);
        // All the sequents that will be written, and the statement last.
        let mut sequents = if by_lines { self.sequents(goal, derivation)? } else { Vec::new() };
        sequents.push(goal.to_vec());
        let declared = self.declare(&mut sequents)?;
        let objects = self.objects(derivation)?;
        let mut derivation = derivation.clone();
        for step in &mut derivation.steps {
            if let Rule::Exists { witness, .. } = &mut step.rule {
                *witness = self.store.substitute(*witness, &declared.written)?;
            }
        }
        let mut printer = self.printer();
        let goal = &sequents[sequents.len() - 1];
        let statement = match process {
            Some(process) => printer.judgement(process, goal),
            None => printer.sequent(goal),
        };
        let body = if by_lines {
            self.numbered(&mut printer, &derivation, &sequents, true)?
        } else {
            let block = self.block(&mut printer, &derivation, &objects)?;
            format!("proof\n  {}\nqed", block.text(2))
        };
        let text = format!("{}theorem {name} : {statement}\n{body}\n", declared.text);
        ByteCount::default().charge(&text)?;
        Ok(text)
    }
}
