//! The structural rules, which λμ leaves implicit.
//!
//! Each occurrence of a variable gets a channel of its own. Two are contracted where their derivations meet, and a
//! variable that has none is weakened where it is bound. So no rule carries a context that it does not use.

use crate::calculus::{Derivation, Proved};
use crate::kernel::{At, Checked, Formula, Modality, Name, Refusal, Rule, Scope, Sort, Store};
use rustc_hash::FxHashMap;

pub type VariableId = usize;

struct Variable {
    /// The channel that it has in the end. Its first occurrence takes that one.
    channel: Name,
    formula: Formula,
    has_occurred: bool,
}

/// A theorem, and the channel of each variable that it has. It is boxed, to keep the frames of recursions small.
pub struct Piece(Box<(Proved<Rule>, FxHashMap<VariableId, Name>)>);

pub struct Builder<'s> {
    pub store: &'s mut Store,
    derivation: Derivation<Rule>,
    variables: Vec<Variable>,
    scope: Scope<(Sort, Name), VariableId>,
}

impl<'s> Builder<'s> {
    pub fn new(store: &'s mut Store) -> Builder<'s> {
        Builder { store, derivation: Derivation::default(), variables: Vec::new(), scope: Scope::default() }
    }

    pub fn finish(self, piece: Piece) -> (Derivation<Rule>, Proved<Rule>) {
        (self.derivation, piece.0.0)
    }

    /// Brings a variable into scope, as the entry `channel : formula`.
    pub fn bind(&mut self, variable: (Sort, Name), channel: Name, formula: Formula) -> VariableId {
        self.scope.bind(variable, self.variables.len());
        self.variables.push(Variable { channel, formula, has_occurred: false });
        self.variables.len() - 1
    }

    /// Ends the scope of the latest variable, and leaves its entry in the piece on its own channel.
    pub fn unbind(&mut self, piece: Piece, id: VariableId) -> Checked<Piece> {
        self.scope.leave(1);
        let mut piece = self.place(piece, id, self.variables[id].channel)?;
        piece.0.1.remove(&id);
        Ok(piece)
    }

    /// A channel for one more occurrence of a variable.
    pub fn occurrence(&mut self, variable: (Sort, Name)) -> Checked<(VariableId, Name)> {
        let id = self.scope.get(variable).ok_or(Refusal::Unbound)?;
        let Variable { channel, has_occurred, .. } = &mut self.variables[id];
        Ok((id, if std::mem::replace(has_occurred, true) { self.store.fresh_like(*channel) } else { *channel }))
    }

    /// Takes note that this channel of the piece is an occurrence of the variable.
    pub fn absorb(&mut self, mut piece: Piece, (id, channel): (VariableId, Name)) -> Checked<Piece> {
        let Some(other) = piece.0.1.insert(id, channel) else { return Ok(piece) };
        let into = if channel == self.variables[id].channel { channel } else { other };
        piece.0.1.insert(id, into);
        self.unary(Rule::Contract { left: other, right: channel, into }, piece)
    }

    /// The same piece, with the variable on this very channel.
    fn place(&mut self, mut piece: Piece, id: VariableId, channel: Name) -> Checked<Piece> {
        let other = piece.0.1.insert(id, channel);
        if other == Some(channel) {
            return Ok(piece);
        }
        let piece = self.unary(Rule::Weaken { channel, formula: self.variables[id].formula }, piece)?;
        other.into_iter().try_fold(piece, |piece, other| {
            self.unary(Rule::Contract { left: channel, right: other, into: channel }, piece)
        })
    }

    /// `left : A^⊥, right : A`
    #[inline(never)]
    pub fn axiom(&mut self, left: &[Name], right: &[Name], formula: Formula) -> Checked<Piece> {
        let proved =
            self.derivation.apply(self.store, Rule::Axiom { left: left.into(), right: right.into(), formula }, [])?;
        Ok(Piece(Box::new((proved, FxHashMap::default()))))
    }

    #[inline(never)]
    pub fn unary(&mut self, rule: Rule, mut piece: Piece) -> Checked<Piece> {
        piece.0.0 = self.derivation.apply(self.store, rule, [piece.0.0])?;
        Ok(piece)
    }

    /// A rule that puts two contexts side by side. The variables that they share are then contracted.
    #[inline(never)]
    fn binary(&mut self, rule: Rule, left: Piece, right: Piece) -> Checked<Piece> {
        let (p, first) = *left.0;
        let (q, second) = *right.0;
        let (large, small) = if first.len() >= second.len() { (first, second) } else { (second, first) };
        let piece = Piece(Box::new((self.derivation.apply(self.store, rule, [p, q])?, large)));
        small.into_iter().try_fold(piece, |piece, occurrence| self.absorb(piece, occurrence))
    }

    pub fn cut(&mut self, channel: Name, left: Piece, right: Piece) -> Checked<Piece> {
        self.binary(Rule::Cut { left: At::Channel(channel), right: At::Channel(channel) }, left, right)
    }

    pub fn tensor(&mut self, (x, left): (Name, Piece), (y, right): (Name, Piece)) -> Checked<Piece> {
        self.binary(Rule::Tensor { left: At::Channel(x), right: At::Channel(y) }, left, right)
    }

    pub fn par(&mut self, x: Name, y: Name, piece: Piece) -> Checked<Piece> {
        self.unary(Rule::Par { left: At::Channel(x), right: At::Channel(y) }, piece)
    }

    /// A rule whose premises have the same context. `rule` gets them once they do.
    #[inline(never)]
    pub fn additive(
        &mut self,
        mut pieces: [Piece; 2],
        rule: impl FnOnce(&Store, [&Proved<Rule>; 2]) -> Checked<Rule>,
    ) -> Checked<Piece> {
        let mut channels: Vec<_> =
            pieces.iter().flat_map(|piece| piece.0.1.iter().map(|(&id, &channel)| (id, channel))).collect();
        channels.sort_by_key(|&(id, channel)| (id, channel != self.variables[id].channel));
        channels.dedup_by_key(|&mut (id, _)| id);
        for (id, channel) in channels {
            let [left, right] = pieces;
            pieces = [self.place(left, id, channel)?, self.place(right, id, channel)?];
        }
        let [(p, open), (q, _)] = pieces.map(|piece| *piece.0);
        let rule = rule(self.store, [&p, &q])?;
        Ok(Piece(Box::new((self.derivation.apply(self.store, rule, [p, q])?, open))))
    }

    /// The channel to use under a protocol on `subject`. Under the empty word it is `subject` itself.
    pub fn under(&mut self, word: &[Modality], subject: Name, model: Name) -> Name {
        if word.is_empty() { subject } else { self.store.fresh_like(model) }
    }

    pub fn protocol(&mut self, word: &[Modality], subject: Name, first_object: Name, piece: Piece) -> Checked<Piece> {
        if word.is_empty() {
            return Ok(piece);
        }
        self.unary(Rule::Protocol { word: word.into(), at: At::Channel(first_object), subject }, piece)
    }
}
