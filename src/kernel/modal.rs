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
        match self {
            Modality::Bang => Modality::WhyNot,
            Modality::WhyNot => Modality::Bang,
            Modality::Down => Modality::Up,
            Modality::Up => Modality::Down,
        }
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
        if let Some(gamma_prime) = self.delta.strip_suffix(&self.gamma[..]) {
            return Ok((gamma_prime, &[]));
        }
        let delta_prime = self.gamma.strip_suffix(&self.delta[..]).ok_or(Invalid::NoSuffix)?;
        Ok((&[], delta_prime))
    }

    pub fn validity(&self, logic: Logic) -> Result<(), Invalid> {
        use Modality::*;
        self.complements()?;
        let contains = |modality| self.gamma.contains(&modality) || self.delta.contains(&modality);
        let delta_start = self.delta[0];
        if self.gamma[0] != Bang {
            return Err(Invalid::GammaStart);
        }
        if contains(WhyNot) && delta_start != WhyNot {
            return Err(Invalid::WhyNotInside);
        }
        if contains(Up) && !matches!(delta_start, Up | WhyNot) {
            return Err(Invalid::UpInside);
        }
        if logic == Logic::Classical && delta_start != WhyNot {
            return Err(Invalid::DeltaStart);
        }
        Ok(())
    }
}
