//! A property that compares two deciders says little unless both answers come up.

/// How often a question was answered each way.
#[derive(Clone, Copy, Default, Debug)]
pub struct Answers {
    yes: u64,
    no: u64,
}

impl Answers {
    pub fn note(&mut self, answer: bool) {
        if answer {
            self.yes += 1;
        } else {
            self.no += 1;
        }
    }

    /// How often the rarer answer came up.
    pub fn rarer(self) -> u64 {
        self.yes.min(self.no)
    }
}
