//! Writing and verifying certificates.

use crate::calculus::print::Charset;
use crate::certificate::{self, Listing, Metering};
use crate::memory::{Shortage, attempt, with_first_stack};
use crate::session::Session;
use std::{fmt, io};

/// Why a certificate is not accepted, or cannot be written. `Display` says it in one sentence.
#[derive(Debug)]
pub struct Rejection(certificate::Rejection);

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the certificate {}", self.0)
    }
}

impl std::error::Error for Rejection {}

fn rejecting<T>(work: impl FnOnce() -> Result<T, certificate::Rejection>) -> Result<T, Rejection> {
    let no_memory = |Shortage| Err(certificate::Rejection::Unreadable(io::ErrorKind::OutOfMemory.into()));
    attempt(|| with_first_stack(work)).unwrap_or_else(no_memory).map_err(Rejection)
}

impl Session {
    /// A certificate of every theorem, typing, rule, translation, calculation and certifiable claim that has been `ok`
    /// in this session, those of imports too.
    ///
    /// # Errors
    /// If there is no such result, or the certificate would be larger than the format allows.
    pub fn certificate(&self) -> Result<Vec<u8>, Rejection> {
        if self.results().is_empty() {
            return Err(Rejection(certificate::Rejection::Empty));
        }
        rejecting(|| self.certify(self.results()))
    }
}

/// Replays a certificate with the kernel alone, and gives each statement that the kernel derived, as `pieq verify`
/// prints it. Compare them with what the author claims. The work is bounded by the length of the certificate.
///
/// ```
/// let mut session = pieq::Session::new();
/// session.check("a.lla", "type A; typing id : ⊢ λx. x : A → A proof infer qed");
/// let mut bytes = session.certificate()?;
/// assert_eq!(pieq::verify(&bytes)?, ["typing id : ⊢ λx. x : A → A"]);
///
/// bytes[30] ^= 1;
/// assert!(pieq::verify(&bytes).unwrap_err().to_string().contains("is damaged"));
/// # Ok::<(), pieq::Rejection>(())
/// ```
///
/// # Errors
/// Unless the kernel accepts the whole certificate, and it has a result.
pub fn verify(certificate: &[u8]) -> Result<Vec<String>, Rejection> {
    rejecting(|| {
        let verified = certificate::verify(certificate, Metering::Limited)?;
        verified.require_a_result()?;
        Ok(Listing::new(&verified, Charset::Unicode).collect())
    })
}
