//! How the laws of `≡` and σ are written in a chain of steps.

use crate::engines::equiv::Law;

pub fn law_text(law: Law) -> &'static str {
    match law {
        Law::Replication => "!α.p ≡ α.(p | !α.p)",
        Law::Unit => "p | 1 ≡ p",
        Law::Scope => "(νx)(p | q) ≡ p | (νx)q",
        Law::UnusedHiding => "(νx)1 ≡ 1",
        Law::Substitution => "x = y | p[x/z] ≡ x = y | p[y/z]",
        Law::HiddenEquator => "(νx)(x = y) ≡ 1",
        Law::TrivialEquator => "x = x ≡ 1",
        Law::Commutativity => "p | q ≡ q | p, x = y ≡ y = x",
        Law::RenamingOfNames => "renaming of bound names",
        Law::LetPastArgument => "(λx.M)NP = (λx.(M)P)N",
        Law::LetPastAbstraction => "(λxy.M)N = λy.(λx.M)N",
        Law::OrderOfLets => "both σ laws, to reorder lets",
        Law::RenamingOfVariables => "renaming of bound variables",
    }
}
