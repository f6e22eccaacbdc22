//! The words of a modal translation, and the strategy that they implement.

use crate::kernel::{Checked, Modality, Pair, Refusal, Word};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Strategy {
    /// γ = δ'δ
    ByName,
    /// δ = γ'γ
    ByValue,
    /// γ = δ: by value, but a function runs beside its argument, and a pair or injection waits until it is taken apart.
    Parallel,
}

/// A pair, with the words γ' and δ' such that γ'γ = δ'δ.
#[derive(Clone)]
pub struct Protocols {
    pub pair: Pair,
    pub gamma_prime: Word,
    pub delta_prime: Word,
    pub strategy: Strategy,
}

impl Protocols {
    pub fn of(pair: &Pair) -> Checked<Protocols> {
        let (gamma_prime, delta_prime) = pair.complements().map_err(Refusal::Modal)?;
        let strategy = match (gamma_prime, delta_prime) {
            ([], []) => Strategy::Parallel,
            ([], _) => Strategy::ByName,
            _ => Strategy::ByValue,
        };
        Ok(Protocols { pair: pair.clone(), gamma_prime: gamma_prime.into(), delta_prime: delta_prime.into(), strategy })
    }

    /// The shorter of γ and δ: the protocol by which a function, a pair or an injection is used.
    pub fn core(&self) -> &[Modality] {
        if self.strategy == Strategy::ByValue { &self.pair.gamma } else { &self.pair.delta }
    }
}
