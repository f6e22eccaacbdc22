//! One use of `α.(p | !α.p) ≡ !α.p` on a flat form.
//!
//! **Why a fold is sound.** Take a part `α.(νh⃗)(e | r | s)`, where `e` are the fusions of its level, `s` is one part,
//! and `r` are the others. Let `p` be `(νh⃗)(e | r)`. The kernel works out how `!α.p` reads beside `e`, and compares its
//! spelling with that of `s`. If they are equal, then `e | s ≡ e | !α.p`. And `!α.p` has none of `h⃗` free, so it may
//! leave their scope. The part is then `α.(p | !α.p)`, which the law makes `!α.p`.
//!
//! Beside `e`, all the members of a fusion are written as its class. A member is an object of `α`, or else *older*:
//! it is in scope around the part. In `u(y).(u = v | a = y | s)`, let the classes be `c` for `u, v` and `d` for `a, y`.
//! Then `s` must be `!c(y').d = y'`:
//!
//! - The subject `u` is written `c`.
//! - A fusion of older members only, as `u = v`, has become `c = c`, and is gone. The parts of the copy write `c` as
//!   before, which is now bound around the copy.
//! - A fusion with objects stays, since the copy has new objects. Its older members have become one, `d`.
//!
//! The copy uses the variables of `α.p` again for its own objects, hidden names and classes. That does no harm, since
//! a spelling writes each *occurrence* as an index if a binder inside it is in scope there, and otherwise by its number.
//! The members of a fusion stand outside the scope of its class, so as a member `d` is the outer one, and in the parts
//! of the copy it is the copy's own.
//!
//! So the only numbers in the spelling of the copy are those of older variables, and of classes with an older member,
//! for which they stand. If `s` used an object of `α`, one of `h⃗`, or a class of objects only, its spelling would have
//! that number, and would differ.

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

/// How an older variable is written where these fusions hold.
fn written_beside(fusions: &[Fusion], var: Var) -> Var {
    fusions.iter().find(|fusion| fusion.members.contains(&var)).map_or(var, |fusion| fusion.class)
}

/// What is left of a fusion in a copy of its prefix, which stands where the fusion itself holds.
fn copy_beside(fusion: &Fusion, objects: &FxHashSet<Var>) -> Option<Fusion> {
    let mut members: Vec<_> = fusion.members.iter().copied().filter(|member| objects.contains(member)).collect();
    if members.is_empty() {
        return None;
    }
    let has_older_members = members.len() < fusion.members.len();
    if has_older_members {
        members.push(fusion.class);
    }
    Some(Fusion { class: fusion.class, members: members.into() })
}
