//! A flat form written out as a list of letters, with each level in a given order.
//!
//! A part is spelt `Open subject? Binders? Hidden? (Fusion member…)… part… Close`. So `(νx) x̄(y).y = z` is
//!
//! ```text
//! Open(Root) Hidden(1)  Open(Prefix) Bound(0) Binders(1) Fusion Bound(0) Free(z) Close  Close
//! ```
//!
//! **Why equal spellings mean equal flat forms**, up to the order of their lists and the numbers of bound variables.
//! A spelling can be read back in only one way. `Open` and `Close` give the tree. A variable after `Open` is the
//! subject, and one after `Fusion` a member. A part binds its binders, then the classes of its fusions, then its hidden
//! variables, and the letters say how many there are of each. An occurrence in the scope of one of them is spelt as a de
//! Bruijn index, which names exactly one binder. Any other is spelt by its name if it is free in the whole, and else by
//! its number. Numbers occur only when a fold compares two parts of one flat form, in which they mean the same. The
//! ranks only sort lists, so whatever they are, nothing is lost, added or moved to another level.
//!
//! By `flat.rs` and `sigma.rs`, flat forms that differ only so stand for equivalent processes or terms.

use super::flat::{Flat, Fusion, Part, PartId, Tag, Var};
use super::{Name, Scope, count};
use crate::memory::deeper;

/// Something that must be given a place in its level.
#[derive(Clone, Copy, Debug)]
pub enum Ranked {
    Hidden(Var),
    Part(PartId),
}

/// The ranks of some evidence, in turn. After the last they are 0, which keeps the written order.
pub(super) struct Ranks<'e>(&'e [u32]);

impl Ranks<'_> {
    pub fn new(ranks: &[u32]) -> Ranks<'_> {
        Ranks(ranks)
    }

    pub fn next(&mut self) -> u32 {
        self.0.split_off_first().copied().unwrap_or(0)
    }
}

/// A letter of a spelling.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Letter {
    Open(Tag),
    /// How many, if there are any.
    Binders(u32),
    Hidden(u32),
    Fusion,
    Close,
    /// A variable bound in the part that is spelt, as a de Bruijn index.
    Bound(u32),
    /// A variable bound around the part that is spelt.
    Outer(Var),
    Free(Name),
}

/// Letters that are written in one order, and read in another.
///
/// Speed: visiting the parts of a large level in the order of their ranks jumps about in memory. So they are spelt in
/// the order in which they lie. The tape is cut into *runs* between them, and each run says which is read after it.
/// Nothing is copied until the end, however deep the levels nest.
struct Tape {
    letters: Vec<Letter>,
    runs: Vec<TapeRun>,
}

/// It ends where the next run in the list starts.
struct TapeRun {
    start: usize,
    read_next: usize,
}

impl Tape {
    fn new() -> Tape {
        Tape { letters: Vec::new(), runs: vec![TapeRun { start: 0, read_next: 1 }] }
    }

    /// Ends a run, and returns the number of the one that starts here. Unless that is changed, it is read next.
    fn cut(&mut self) -> usize {
        let number = self.runs.len();
        self.runs.push(TapeRun { start: self.letters.len(), read_next: number + 1 });
        number
    }

    /// Has some stretches of the tape read in this order. Stretch `i` has the runs from `cuts[i]` to `cuts[i + 1] - 1`.
    /// Whatever order its runs are read in, it is entered by the first and left by the last.
    fn permute(&mut self, cuts: &[usize], order: &[usize]) {
        let mut previous = cuts[0] - 1;
        for &stretch in order {
            self.runs[previous].read_next = cuts[stretch];
            previous = cuts[stretch + 1] - 1;
        }
        self.runs[previous].read_next = cuts[order.len()];
    }

    fn read(mut self) -> Vec<Letter> {
        if self.runs.len() == 1 {
            return self.letters;
        }
        let end = self.cut();
        let mut spelling = Vec::with_capacity(self.letters.len());
        let mut run = 0;
        while run != end {
            spelling.extend_from_slice(&self.letters[self.runs[run].start..self.runs[run + 1].start]);
            run = self.runs[run].read_next;
        }
        spelling
    }
}

struct Speller<'f, R> {
    flat: &'f Flat,
    rank: R,
    /// For each variable in scope, the number of variables that were bound before it.
    levels: Scope<Var, u32>,
    tape: Tape,
}

impl Flat {
    /// Writes a part out. In a level, `rank` is asked about each hidden variable and each part, if there are several.
    pub fn spell(&self, part: &Part, rank: impl FnMut(Ranked) -> u32) -> Vec<Letter> {
        let mut speller = Speller { flat: self, rank, levels: Scope::default(), tape: Tape::new() };
        speller.part(part);
        speller.tape.read()
    }
}

impl<R: FnMut(Ranked) -> u32> Speller<'_, R> {
    fn letter(&self, var: Var) -> Letter {
        match self.levels.get(var) {
            Some(level) => Letter::Bound(count(self.levels.depth()) - 1 - level),
            None => self.flat.free_name(var).map_or(Letter::Outer(var), Letter::Free),
        }
    }

    fn write(&mut self, letter: Letter) {
        self.tape.letters.push(letter);
    }

    fn bind(&mut self, var: Var) {
        self.levels.bind(var, count(self.levels.depth()));
    }

    /// The positions of the items in the order of their ranks, unless that is the order which they have.
    fn reorder(&mut self, items: &[u32], kind: fn(u32) -> Ranked) -> Option<Vec<usize>> {
        if items.len() < 2 {
            return None;
        }
        let mut ranked = Vec::with_capacity(items.len());
        for (position, &item) in items.iter().enumerate() {
            ranked.push(((self.rank)(kind(item)), count(position)));
        }
        if ranked.is_sorted() {
            return None;
        }
        ranked.sort_unstable();
        Some(ranked.into_iter().map(|(_, position)| position as usize).collect())
    }

    fn part(&mut self, part: &Part) {
        deeper(|| {
            let outside = self.levels.depth();
            self.head(part);
            let parts = &part.body.parts;
            match self.reorder(parts, Ranked::Part) {
                Some(order) => self.permuted(parts, &order),
                None => {
                    for &id in parts {
                        self.part(&self.flat.parts[id as usize]);
                    }
                }
            }
            self.levels.leave_to(outside);
            self.write(Letter::Close);
        })
    }

    fn permuted(&mut self, parts: &[PartId], order: &[usize]) {
        let mut cuts = vec![self.tape.cut()];
        for &id in parts {
            self.part(&self.flat.parts[id as usize]);
            cuts.push(self.tape.cut());
        }
        self.tape.permute(&cuts, order);
    }

    /// Writes all that comes before the inner parts, and binds the variables that they see.
    #[inline(never)]
    fn head(&mut self, Part { tag, subject, binders, body }: &Part) {
        self.write(Letter::Open(*tag));
        if let Some(var) = *subject {
            self.write(self.letter(var));
        }
        if !binders.is_empty() {
            self.write(Letter::Binders(count(binders.len())));
        }
        if !body.hidden.is_empty() {
            self.write(Letter::Hidden(count(body.hidden.len())));
        }
        for &var in binders {
            self.bind(var);
        }
        self.fusions(&body.fusions);
        match self.reorder(&body.hidden, Ranked::Hidden) {
            Some(order) => {
                for position in order {
                    self.bind(body.hidden[position]);
                }
            }
            None => {
                for &var in &body.hidden {
                    self.bind(var);
                }
            }
        }
    }

    /// Fusions need no ranks: they share no member, so their least members put them in order.
    fn fusions(&mut self, fusions: &[Fusion]) {
        let least = |fusion: &Fusion| fusion.members.iter().map(|&var| self.letter(var)).min();
        let mut ordered: Vec<_> = fusions.iter().map(|fusion| (least(fusion), fusion)).collect();
        ordered.sort_unstable_by_key(|&(least, _)| least);
        for (_, fusion) in &ordered {
            self.write(Letter::Fusion);
            let start = self.tape.letters.len();
            for &var in &fusion.members {
                self.write(self.letter(var));
            }
            self.tape.letters[start..].sort_unstable();
        }
        // The members stand outside the scope of the classes.
        for (_, fusion) in &ordered {
            self.bind(fusion.class);
        }
    }
}
