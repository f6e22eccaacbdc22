//! The sides that a walk takes at each `∩`. Walking again with the next choices is how inference backtracks.

/// The choices of one walk, in the order in which it meets them.
#[derive(Clone, Default)]
pub struct Choices {
    /// The option taken at each, and how many it has.
    made: Vec<(usize, usize)>,
    met: usize,
}

impl Choices {
    /// The option that is set for the next choice, or else the first.
    pub fn take<T: Copy>(&mut self, options: &[T]) -> T {
        if self.met == self.made.len() {
            self.made.push((0, options.len()));
        }
        self.met += 1;
        options[self.made[self.met - 1].0]
    }

    /// For the walk after one that failed: the last choice that has another option takes it.
    pub fn next(mut self) -> Option<Choices> {
        while let Some((taken, options)) = self.made.pop() {
            if taken + 1 < options {
                self.made.push((taken + 1, options));
                return Some(Choices { made: self.made, met: 0 });
            }
        }
        None
    }
}
