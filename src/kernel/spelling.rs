//! A flat form written out as a list of tokens, with each level in a given order.

use super::{Few, Flat, Fusion, Name, Part, PartId, Scope, Tag, Var, count};
use crate::memory::deeper;

/// Something that must be given a place in its level.
#[derive(Clone, Copy, Debug)]
pub enum Ranked {
    Hidden(Var),
    Part(PartId),
}

/// A letter of a spelling. A part reads `Open subject? Binders? Hidden? (Fusion member…)… part… Close`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Token {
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

/// Parts are spelt as they lie in memory, which is much faster than as they are ranked. So the tokens are cut into
/// runs, each of which ends where the next one starts, and the runs are linked in the order of reading.
struct Run {
    start: usize,
    read_next: usize,
}

struct Speller<'f, R> {
    flat: &'f Flat,
    rank: R,
    /// The number of binders outside the binder of each variable in scope.
    levels: Scope<Var, u32>,
    tokens: Vec<Token>,
    runs: Vec<Run>,
}

impl Flat {
    /// Writes a part out. In a level, `rank` is asked about each hidden variable and each part, if there are several.
    pub fn spell(&self, part: &Part, rank: impl FnMut(Ranked) -> u32) -> Vec<Token> {
        let mut speller = Speller { flat: self, rank, levels: Scope::default(), tokens: Vec::new(), runs: Vec::new() };
        let mut run = speller.cut();
        speller.part(part);
        let end = speller.cut();
        let Speller { tokens, runs, .. } = speller;
        if end == 1 {
            return tokens;
        }
        let mut spelling = Vec::with_capacity(tokens.len());
        while run != end {
            spelling.extend_from_slice(&tokens[runs[run].start..runs[run + 1].start]);
            run = runs[run].read_next;
        }
        spelling
    }
}

impl<R: FnMut(Ranked) -> u32> Speller<'_, R> {
    fn token(&self, var: Var) -> Token {
        match self.levels.get(var) {
            Some(level) => Token::Bound(count(self.levels.depth()) - 1 - level),
            None => self.flat.free_name(var).map_or(Token::Outer(var), Token::Free),
        }
    }

    fn bind(&mut self, var: Var) {
        self.levels.bind(var, count(self.levels.depth()));
    }

    /// Starts a run, and returns its number.
    fn cut(&mut self) -> usize {
        self.runs.push(Run { start: self.tokens.len(), read_next: self.runs.len() + 1 });
        self.runs.len() - 1
    }

    /// The positions of the items in the order of their ranks, unless that is the order which they have.
    fn reorder(&mut self, items: &[u32], kind: fn(u32) -> Ranked) -> Option<impl Iterator<Item = usize> + use<R>> {
        let asked = if items.len() < 2 { &[] } else { items };
        let mut ranked: Vec<(u32, u32)> = asked.iter().map(|&item| (self.rank)(kind(item))).zip(0..).collect();
        (!ranked.is_sorted()).then(|| {
            ranked.sort_unstable();
            ranked.into_iter().map(|(_, position)| position as usize)
        })
    }

    fn part(&mut self, Part { tag, subject, binders, body }: &Part) {
        deeper(|| {
            self.tokens.push(Token::Open(*tag));
            self.tokens.extend(subject.map(|var| self.token(var)));
            self.tokens.extend((!binders.is_empty()).then_some(Token::Binders(count(binders.len()))));
            self.tokens.extend((!body.hidden.is_empty()).then_some(Token::Hidden(count(body.hidden.len()))));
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
            match self.reorder(&body.parts, Ranked::Part) {
                Some(order) => self.permuted(&body.parts, order),
                None => {
                    for &part in &body.parts {
                        self.part(&self.flat.parts[part as usize]);
                    }
                }
            }
            self.levels.leave(binders.len() + body.fusions.len() + body.hidden.len());
            self.tokens.push(Token::Close);
        });
    }

    fn permuted(&mut self, parts: &[PartId], order: impl Iterator<Item = usize>) {
        // The runs of the part at position `i` are those from `cuts[i]` to just before `cuts[i + 1]`.
        let mut cuts = Few::One([self.cut()]);
        for &part in parts {
            self.part(&self.flat.parts[part as usize]);
            cuts.push(self.cut());
        }
        let last = order.fold(cuts[0] - 1, |last, position| {
            self.runs[last].read_next = cuts[position];
            cuts[position + 1] - 1
        });
        self.runs[last].read_next = cuts[parts.len()];
    }

    /// Classes are disjoint, so their least members put them in order.
    fn fusions(&mut self, fusions: &[Fusion]) {
        let least = |fusion: &Fusion| fusion.members.iter().map(|&var| self.token(var)).min();
        let mut ordered: Vec<_> = fusions.iter().map(|fusion| (least(fusion), fusion)).collect();
        ordered.sort_unstable_by_key(|&(least, _)| least);
        for (_, fusion) in &ordered {
            self.tokens.push(Token::Fusion);
            let start = self.tokens.len();
            for &var in &fusion.members {
                self.tokens.push(self.token(var));
            }
            self.tokens[start..].sort_unstable();
        }
        for (_, fusion) in &ordered {
            self.bind(fusion.class);
        }
    }
}
