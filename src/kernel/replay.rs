//! The replay of evidence for `≡` and σ.
//!
//! Evidence says where to fold a replication, and in what order to list each level. The kernel spells both sides out
//! in that order and compares the spellings. Every order is a permutation, so wrong evidence can only make them differ.

use super::{
    Action, Checked, Flat, Fusion, Name, Part, PartId, Process, Refusal, Store, Tag, Term, Var, count, require,
};

/// `p ≡ q` or `M =σ N`, derived.
#[derive(Clone, Copy, Debug)]
pub struct Equation<T>(T, T);

impl<T> Equation<T> {
    pub fn sides(self) -> (T, T) {
        (self.0, self.1)
    }
}

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Evidence {
    pub left: Arrangement,
    pub right: Arrangement,
}

/// How to bring one side to the common spelling.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Arrangement {
    pub folds: Vec<Fold>,
    /// The answers to the questions of [`Flat::spell`], in the order asked.
    pub ranks: Vec<u32>,
}

/// One use of `α.(p | !α.p) ≡ !α.p`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Fold {
    /// The outer prefix.
    pub part: PartId,
    /// The position of the replication among the parts of its body.
    pub server: u32,
    /// The ranks that spell the replication that must be there, then those that spell the one that is.
    pub ranks: Vec<u32>,
}

/// Something that must be given a place in its level.
#[derive(Clone, Copy, Debug)]
pub enum Ranked {
    Hidden(Var),
    Part(PartId),
}

/// A letter of a spelling. A part reads `Open subject? Binders Hidden (Fusion member…)… part… Close`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Token {
    Open(Tag),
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

struct Speller<'f, R> {
    flat: &'f Flat,
    rank: R,
    /// The number of binders outside the binder of each variable in scope.
    levels: rustc_hash::FxHashMap<Var, u32>,
    tokens: Vec<Token>,
}

impl<R: FnMut(Ranked) -> u32> Speller<'_, R> {
    fn token(&self, var: Var) -> Token {
        match self.levels.get(&var) {
            Some(level) => Token::Bound(count(self.levels.len()) - 1 - level),
            None => self.flat.free_name(var).map_or(Token::Outer(var), Token::Free),
        }
    }

    fn bind(&mut self, var: Var) {
        self.levels.insert(var, count(self.levels.len()));
    }

    fn ordered(&mut self, items: &[u32], kind: fn(u32) -> Ranked) -> Vec<u32> {
        if items.len() < 2 {
            return items.to_vec();
        }
        let mut ranked: Vec<_> = items.iter().map(|&item| ((self.rank)(kind(item)), item)).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, item)| item).collect()
    }

    fn part(&mut self, Part { tag, subject, binders, body }: &Part) {
        self.tokens.push(Token::Open(*tag));
        self.tokens.extend(subject.map(|var| self.token(var)));
        self.tokens.extend([Token::Binders(count(binders.len())), Token::Hidden(count(body.hidden.len()))]);
        binders.iter().for_each(|&var| self.bind(var));
        self.fusions(&body.fusions);
        self.ordered(&body.hidden, Ranked::Hidden).into_iter().for_each(|var| self.bind(var));
        let flat = self.flat;
        self.ordered(&body.parts, Ranked::Part).into_iter().for_each(|part| self.part(&flat.parts[part as usize]));
        for var in binders.iter().chain(&body.hidden).chain(body.fusions.iter().map(|fusion| &fusion.class)) {
            self.levels.remove(var);
        }
        self.tokens.push(Token::Close);
    }

    /// Classes are disjoint, so their members alone put them in order.
    fn fusions(&mut self, fusions: &[Fusion]) {
        let spell = |fusion: &Fusion| (fusion.members.iter().map(|&var| self.token(var)).collect(), fusion.class);
        let mut spelt: Vec<(Vec<_>, Var)> = fusions.iter().map(spell).collect();
        spelt.iter_mut().for_each(|(members, _)| members.sort_unstable());
        spelt.sort_unstable();
        for (members, class) in spelt {
            self.tokens.push(Token::Fusion);
            self.tokens.extend(members);
            self.bind(class);
        }
    }
}

impl Flat {
    /// Writes a part out. In a level, `rank` is asked about each hidden variable and each part, if there are several.
    pub fn spell(&self, part: &Part, rank: impl FnMut(Ranked) -> u32) -> Vec<Token> {
        let mut speller = Speller { flat: self, rank, levels: Default::default(), tokens: Vec::new() };
        speller.part(part);
        speller.tokens
    }

    /// For a part `α.(p | s)`, where `s` is at position `server`: `!α.p` as it reads beside `p`, and `s`.
    ///
    /// There the equators of `p` already hold of the names from outside. So the subject becomes its class, a fusion
    /// of outer names alone is absorbed, and any other fuses its objects with the class that is there.
    pub fn fold_sides(&self, id: PartId, server: u32) -> Checked<(Part, &Part)> {
        let mut part = self.parts.get(id as usize).ok_or(Refusal::Evidence)?.clone();
        let Tag::Prefix(Action { output, replicated: false }) = part.tag else { return Err(Refusal::Evidence) };
        require((server as usize) < part.body.parts.len(), Refusal::Evidence)?;
        let server = part.body.parts.remove(server as usize);
        part.tag = Tag::Prefix(Action { output, replicated: true });
        let objects: rustc_hash::FxHashSet<_> = part.binders.iter().collect();
        part.body.fusions.retain_mut(|Fusion { class, members }| {
            if part.subject.is_some_and(|subject| members.contains(&subject)) {
                part.subject = Some(*class);
            }
            let all = members.len();
            members.retain(|member| objects.contains(member));
            members.extend((members.len() < all).then_some(*class));
            members.len() > 1
        });
        Ok((part, &self.parts[server as usize]))
    }

    /// Rewrites `α.(p | !α.p)` to `!α.p`.
    pub fn fold(&mut self, fold: &Fold) -> Checked<()> {
        let (expected, found) = self.fold_sides(fold.part, fold.server)?;
        let mut rank = answers(&fold.ranks);
        require(self.spell(&expected, &mut rank) == self.spell(found, &mut rank), Refusal::Evidence)?;
        let part = &mut self.parts[fold.part as usize];
        part.tag = expected.tag;
        part.body.parts = expected.body.parts;
        Ok(())
    }

    fn arrange(mut self, arrangement: &Arrangement) -> Checked<Vec<Token>> {
        arrangement.folds.iter().try_for_each(|fold| self.fold(fold))?;
        Ok(self.spell(&self.parts[self.root() as usize], answers(&arrangement.ranks)))
    }
}

/// Gives the ranks in turn, and then 0, which keeps the written order.
fn answers(ranks: &[u32]) -> impl FnMut(Ranked) -> u32 {
    let mut ranks = ranks.iter();
    move |_| ranks.next().copied().unwrap_or(0)
}

impl Store {
    pub fn congruent(&self, p: Process, q: Process, evidence: &Evidence) -> Checked<Equation<Process>> {
        let left = self.flatten(p)?.arrange(&evidence.left)?;
        require(left == self.flatten(q)?.arrange(&evidence.right)?, Refusal::Evidence).map(|()| Equation(p, q))
    }

    pub fn sigma_equivalent(&self, m: Term, n: Term, evidence: &Evidence) -> Checked<Equation<Term>> {
        let left = self.flatten_term(m)?.arrange(&evidence.left)?;
        require(left == self.flatten_term(n)?.arrange(&evidence.right)?, Refusal::Evidence).map(|()| Equation(m, n))
    }
}
