//! What an unknown process, term or context stands for. `unknown.rs` puts them to use.

use super::{Checked, Key, Name, Pair, Refusal, Sort, Store, count};

/// An unknown process or term. Those with one signature are the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Unknown(u32);

impl Key for Unknown {
    fn index(self) -> u64 {
        self.0.into()
    }
}

/// What an unknown stands for.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Signature {
    Process {
        name: Name,
        parameters: Box<[Name]>,
    },
    Term {
        name: Name,
        variables: Box<[(Sort, Name)]>,
    },
    /// The process `⟦M⟧` of an unknown term. It takes a channel for each variable of `M`, and then that of the result.
    Translation {
        term: Unknown,
        pair: Pair,
    },
}

/// Any number of entries, hypotheses or continuations, on foreign names.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Context {
    pub name: Name,
    pub kind: ContextKind,
}

/// The entries that a context may have. Each kind allows fewer than the one before.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum ContextKind {
    /// `Γ`
    Any,
    /// `↑Γ`: each is a `↑` or a `?`.
    Up,
    /// `?Γ`
    WhyNot,
}

impl Store {
    pub fn unknown(&mut self, signature: Signature) -> Checked<Unknown> {
        if let Signature::Translation { term, .. } = signature {
            self.variables_of(term)?;
        }
        if let Some(&known) = self.unknowns.get(&signature) {
            return Ok(known);
        }
        let unknown = Unknown(count(self.signatures.len()));
        self.signatures.push(signature.clone());
        self.unknowns.insert(signature, unknown);
        Ok(unknown)
    }

    /// Whether it has made any.
    pub fn has_unknowns(&self) -> bool {
        !self.signatures.is_empty()
    }

    pub fn signature(&self, unknown: Unknown) -> &Signature {
        &self.signatures[unknown.0 as usize]
    }

    /// Those of an unknown that must be a term.
    pub fn variables_of(&self, unknown: Unknown) -> Checked<&[(Sort, Name)]> {
        let Signature::Term { variables, .. } = self.signature(unknown) else { return Err(Refusal::Shape) };
        Ok(variables)
    }
}
