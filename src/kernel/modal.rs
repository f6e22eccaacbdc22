//! Modalities, pairs of words, and when a pair is valid.

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Modality {
    /// `!`
    Bang,
    /// `?`
    WhyNot,
    /// `↓`
    Down,
    /// `↑`
    Up,
}

impl Modality {
    pub fn dual(self) -> Modality {
        [Modality::WhyNot, Modality::Bang, Modality::Up, Modality::Down][self as usize]
    }
}

/// A generalised modality, outermost letter first.
pub type Word = Vec<Modality>;

pub fn dual_word(word: &[Modality]) -> Word {
    word.iter().map(|modality| modality.dual()).collect()
}

/// The pair `(γ, δ)` of a modal translation.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Pair {
    pub gamma: Word,
    pub delta: Word,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Logic {
    Intuitionistic,
    Classical,
}

/// The first condition of validity that a pair fails.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Invalid {
    EmptyWord,
    NoSuffix,
    /// γ does not start with `!`.
    GammaStart,
    /// A word contains `?`, and δ does not start with `?`.
    WhyNotInside,
    /// A word contains `↑`, and δ starts with neither `↑` nor `?`.
    UpInside,
    /// The logic is classical, and δ does not start with `?`.
    DeltaStart,
}

impl Pair {
    /// The words γ' and δ' such that γ'γ = δ'δ, one of them empty. Terms have a translation exactly when they exist.
    pub fn complements(&self) -> Result<(&[Modality], &[Modality]), Invalid> {
        if self.gamma.is_empty() || self.delta.is_empty() {
            return Err(Invalid::EmptyWord);
        }
        match (self.delta.strip_suffix(&self.gamma[..]), self.gamma.strip_suffix(&self.delta[..])) {
            (Some(gamma_prime), _) => Ok((gamma_prime, &[])),
            (_, Some(delta_prime)) => Ok((&[], delta_prime)),
            _ => Err(Invalid::NoSuffix),
        }
    }

    pub fn validity(&self, logic: Logic) -> Result<(), Invalid> {
        use Modality::*;
        self.complements()?;
        let contains = |modality| self.gamma.contains(&modality) || self.delta.contains(&modality);
        match self.delta[0] {
            _ if self.gamma[0] != Bang => Err(Invalid::GammaStart),
            WhyNot => Ok(()),
            _ if contains(WhyNot) => Err(Invalid::WhyNotInside),
            Bang | Down if contains(Up) => Err(Invalid::UpInside),
            _ if logic == Logic::Classical => Err(Invalid::DeltaStart),
            _ => Ok(()),
        }
    }
}
