//! The sides that a walk takes at each `∩`. Walking again with the next choices is how inference backtracks.

/// The choices of one walk, in the order in which it meets them.
#[derive(Clone, Default)]
pub struct Choices {
    made: Vec<MadeChoice>,
    /// How many of them the walk has met.
    met: usize,
}

#[derive(Clone, Copy)]
struct MadeChoice {
    taken: usize,
    options: usize,
}

impl Choices {
    /// The option that is set for the next choice, or else the first.
    pub fn take<T: Copy>(&mut self, options: &[T]) -> T {
        if self.met == self.made.len() {
            self.made.push(MadeChoice { taken: 0, options: options.len() });
        }
        let choice = self.made[self.met];
        self.met += 1;
        options[choice.taken]
    }

    /// For the walk after one that failed: the last choice that has another option takes it.
    pub fn next(mut self) -> Option<Choices> {
        while let Some(MadeChoice { taken, options }) = self.made.pop() {
            if taken + 1 < options {
                self.made.push(MadeChoice { taken: taken + 1, options });
                return Some(Choices { made: self.made, met: 0 });
            }
        }
        None
    }
}
