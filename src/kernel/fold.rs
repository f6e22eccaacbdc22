//! One use of `α.(p | !α.p) ≡ !α.p` on a flat form.
//!
//! **Why a fold is sound.** Take a part `α.(p | s)`, where `s` is one part of its level and `p` is all the rest, with
//! the level's hidings and fusions. The law makes it `!α.p` if, there beside `p`, the part `s` is congruent to `!α.p`.
//! So the kernel works out how `!α.p` reads in that place, and compares its spelling with that of `s`.
//!
//! It reads as it does outside, except that the fusions of `p` hold there, so that all the members of one are written
//! as its class. In `u(y).(u = v | a = y | s)`, let the classes be `c` for `u, v` and `d` for `a, y`. Then `s` must be
//! `!c(y').d = y'`:
//!
//! - The subject `u` is written `c`.
//! - A fusion that has only members from outside, as `u = v` has, has become `c = c`, and is gone. The parts of the copy
//!   write `c` as before, which is now bound around the copy.
//! - A fusion with objects of `α` stays, since the copy has new objects. Its members from outside have become one, `d`.
//!
//! The copy uses the variables of `α.p` again for its own objects, hidden names and classes. That does no harm. A
//! spelling writes a variable that is bound inside it as an index, and any other by its number, so it keeps them apart.
//! So if `s` used an object or a hidden name of the part around it, its spelling would have that number, and would differ.

use super::flat::{Flat, Fusion, Level, Part, PartId, Tag, Var};
use super::spelling::Ranks;
use super::{Action, Checked, Refusal, require};
use rustc_hash::FxHashSet;

/// Where to fold, and the evidence that it may be done.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Fold {
    /// The outer prefix.
    pub part: PartId,
    /// The position of the replication among the parts of its body.
    pub server: u32,
    /// The ranks that spell the replication that must be there, then those that spell the one that is.
    pub ranks: Vec<u32>,
}

impl Flat {
    /// Rewrites `α.(p | !α.p)` to `!α.p`.
    pub fn fold(&mut self, fold: &Fold) -> Checked<()> {
        let (expected, found) = self.fold_sides(fold.part, fold.server)?;
        let mut ranks = Ranks::new(&fold.ranks);
        let expected_spelling = self.spell(&expected, |_| ranks.next());
        let found_spelling = self.spell(found, |_| ranks.next());
        require(expected_spelling == found_spelling, Refusal::Evidence)?;
        // In its own place it keeps its subject and its fusions.
        let part = &mut self.parts[fold.part as usize];
        part.tag = expected.tag;
        part.body.parts = expected.body.parts;
        Ok(())
    }

    /// For a part `α.(p | s)`, where `s` is at position `server`: `!α.p` as it reads beside `p`, and `s`.
    pub fn fold_sides(&self, id: PartId, server: u32) -> Checked<(Part, &Part)> {
        let Part { tag, subject, binders, body } = self.parts.get(id as usize).ok_or(Refusal::Evidence)?;
        let Tag::Prefix(Action { output, replicated: false }) = *tag else { return Err(Refusal::Evidence) };
        let &server = body.parts.get(server as usize).ok_or(Refusal::Evidence)?;
        let objects = binders.iter().copied().collect();
        let copy = Part {
            tag: Tag::Prefix(Action { output, replicated: true }),
            subject: subject.map(|var| written_beside(&body.fusions, var)),
            binders: binders.clone(),
            body: Level {
                hidden: body.hidden.clone(),
                fusions: body.fusions.iter().filter_map(|fusion| copy_beside(fusion, &objects)).collect(),
                parts: body.parts.iter().copied().filter(|&part| part != server).collect(),
            },
        };
        Ok((copy, &self.parts[server as usize]))
    }
}

/// How a variable from outside is written where these fusions hold.
fn written_beside(fusions: &[Fusion], var: Var) -> Var {
    fusions.iter().find(|fusion| fusion.members.contains(&var)).map_or(var, |fusion| fusion.class)
}

/// What is left of a fusion in a copy of its prefix, which stands where the fusion itself holds.
fn copy_beside(fusion: &Fusion, objects: &FxHashSet<Var>) -> Option<Fusion> {
    let mut members: Vec<_> = fusion.members.iter().copied().filter(|member| objects.contains(member)).collect();
    if members.is_empty() {
        return None;
    }
    let has_members_from_outside = members.len() < fusion.members.len();
    if has_members_from_outside {
        members.push(fusion.class);
    }
    Some(Fusion { class: fusion.class, members: members.into() })
}
