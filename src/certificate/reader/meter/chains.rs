//! The cost of a calculation.

use super::{Meter, Read};
use crate::kernel::{Chain, Fact, Law, Link, Process, Reason, Rewrite, Signature, Store};

impl Meter {
    pub fn chain(&mut self, store: &mut Store, chain: &Chain) -> Read<()> {
        let mut start = chain.start;
        for Link { end, reason, .. } in &chain.links {
            match reason {
                Reason::Rewrites(rewrites, _) => {
                    self.flattening(store, [start, *end])?;
                    for (_, rewrite) in rewrites {
                        let sides = self.rewrite(store, &chain.hypotheses, rewrite)?;
                        self.flattening(store, sides)?;
                    }
                }
                Reason::Reactions(reactions, _) => {
                    self.run(store, start, reactions)?;
                    self.flattening(store, [*end])?;
                }
                Reason::Trusted => {}
            }
            start = *end;
        }
        Ok(())
    }

    /// Returns the two sides of a rewrite, whose sizes depend on its law. So they are built twice: here, and in the replay.
    fn rewrite(&mut self, store: &mut Store, hypotheses: &[Fact], rewrite: &Rewrite) -> Read<[Process; 2]> {
        match rewrite.law {
            Law::Hypothesis(_) => {}
            Law::Cited(calculation) => {
                let cited = store.calculation(calculation);
                self.visit(2 * cited.steps.len() as u64)?;
                self.build(cited.trusted.len() as u64)?;
            }
            Law::Garbage(process) => self.flattening(store, [process; 2])?,
        }
        if let Signature::Process { parameters, .. } = store.signature(rewrite.hole) {
            self.visit(parameters.len() as u64)?;
        }
        self.flattening(store, [rewrite.surrounding; 4])?;
        Ok(store.rewritten(hypotheses, rewrite)?.sides)
    }
}
